//! The summaries of `detect` and `stats`, for people.

use std::io::{self, Write};

use comfy_table::{CellAlignment, ContentArrangement, Table, presets};

use super::style::{self, Look};
use super::{counted, report::write_prose};
use crate::decode::{Amount, Candidate, Certainty, Detection, Stats};

/// A table that fits the terminal, with the `numeric` columns to the right.
pub(super) fn table(look: Look, header: &[&str], numeric: &[usize]) -> Table {
    let mut table = Table::new();
    table.force_no_tty().load_style(presets::UTF8_BORDERS_ONLY).set_header(header);
    if let Some(width) = look.width {
        table.set_content_arrangement(ContentArrangement::Dynamic).set_width(width.try_into().unwrap_or(u16::MAX));
    }
    for (_, column) in table.column_iter_mut().enumerate().filter(|(index, _)| numeric.contains(index)) {
        column.set_cell_alignment(CellAlignment::Right);
    }
    table
}

pub(crate) fn write_detection(mut out: impl Write, detection: &Detection<'_>, look: Look) -> io::Result<()> {
    let &Detection { commands, unknown, confidence, change_count, .. } = detection;
    let verdict = match (detection.set, &detection.tied[..]) {
        (None, _) if detection.certainty == Certainty::OnlyText => {
            "The set cannot be told: there is text, but no command that belongs to one set.".to_owned()
        }
        (None, _) => "The bytes fit no command set that poletap knows. Try `poletap diagnose`.".to_owned(),
        (Some(set), tied) if detection.tied_draw_alike == Some(true) => format!(
            "The host speaks {set} (confidence {confidence:.2}). The bytes fit {} as well, but that does not matter: \
             the screens are the same.",
            tied.join(" and ")
        ),
        (Some(set), []) => format!("The host speaks {set} (confidence {confidence:.2})."),
        (Some(set), tied) => format!(
            "The host speaks {set}, or {}: the bytes fit each equally well (confidence {confidence:.2}).",
            tied.join(", or ")
        ),
    };
    write_prose(&mut out, look, style::BOLD, "", &verdict)?;
    for change in &detection.changes {
        writeln!(out, "At offset {} it changes from {} to {}.", change.offset, change.from, change.to)?;
    }
    if let Some(more) = change_count.checked_sub(detection.changes.len() as u64).filter(|&more| more > 0) {
        writeln!(out, "It changes {} more.", counted(more, "time"))?;
    }
    if unknown > 0 {
        writeln!(out, "Not read as a command: {}.", counted(unknown, "control sequence"))?;
    }
    if commands == 0 {
        return Ok(());
    }

    let mut table = table(look, &["set", "explains", "such as", "lacks"], &[1]);
    for Candidate { set, explained, asked_for, evidence, lacks, .. } in &detection.candidates {
        let evidence: Vec<_> =
            asked_for.then_some("a switch to it").into_iter().chain(evidence.iter().copied()).collect();
        table.add_row([(*set).to_owned(), format!("{explained} of {commands}"), evidence.join(", "), lacks.join(", ")]);
    }
    writeln!(out, "\n{table}")
}

pub(crate) fn write_stats(mut out: impl Write, stats: &Stats<'_>, look: Look) -> io::Result<()> {
    let Amount { frames, bytes } = stats.total;
    let span = stats.seconds.map(|seconds| format!(" over {seconds:.3} s")).unwrap_or_default();
    let headline =
        format!("{} in {}{span}, {} faulty.", counted(bytes, "byte"), counted(frames, "frame"), stats.faulty);
    writeln!(out, "{}\n", look.paint(style::BOLD, headline))?;

    let mut totals = table(look, &["traffic", "frames", "bytes"], &[1, 2]);
    let routes = stats.routes.iter().map(|(route, amount)| (format!("to {route}"), amount));
    let device = (stats.device.frames > 0).then(|| ("from device".to_owned(), &stats.device));
    let kinds = stats.kinds.iter().map(|(kind, amount)| (format!("as {kind}"), amount));
    for (name, amount) in routes.chain(device).chain(kinds) {
        totals.add_row([name, amount.frames.to_string(), amount.bytes.to_string()]);
    }
    writeln!(out, "{totals}")?;

    let mut commands = table(look, &["command", "op", "route", "frames"], &[3]);
    for command in stats.commands.iter().flatten() {
        commands.add_row([command.mnemonic, command.op, command.route, &command.frames.to_string()]);
    }
    if commands.is_empty() { Ok(()) } else { writeln!(out, "{commands}") }
}
