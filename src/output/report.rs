//! A diagnosis, for people and as JSON.

use std::io::{self, Write};

use anstyle::Style;
use serde::Serialize;

use super::gallery::{ExhibitRecord, write_gallery};
use super::picture::{LEAST_ROOM, box_width, boxed, frame_lines};
use super::style::{self, Look, wrap};
use super::{clock, counted};
use crate::diagnose::{Code, Comparison, Finding, Likeness, Report, Severity};
use crate::dissector::hex;

/// What can be wrong though the bytes are right.
const BEYOND_THE_BYTES: [&str; 5] = [
    "the cable: the right port, and a straight cable or a null-modem one as the display needs",
    "the handshake lines: a host that waits for DSR or CTS, or a display that waits for DTR",
    "the baud rate and parity that the display is set to, usually 9600 8N1",
    "the power: many displays take it from pin 9 or from a second USB plug",
    "a display that hangs off a printer: it shows nothing until the host sends 1B 3D 02",
];

/// The most of a finding's bytes that are shown.
const MAX_BYTES: usize = 16;
/// The most different pictures that are listed for `--seen`.
const MAX_LIKENESSES: usize = 4;

#[derive(Serialize)]
pub(crate) struct ReportRecord<'a> {
    verdict: &'a str,
    healthy: bool,
    set: Option<&'a str>,
    mode: Option<&'a str>,
    findings: &'a [Finding],
    #[serde(skip_serializing_if = "Option::is_none")]
    meant: Option<Vec<String>>,
    shown: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    modes: Vec<ExhibitRecord<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    seen: &'a [Likeness],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    also_check: &'a [&'a str],
}

impl<'a> From<&'a Report> for ReportRecord<'a> {
    fn from(report: &'a Report) -> Self {
        Self {
            verdict: &report.verdict,
            healthy: report.is_healthy(),
            set: report.set.as_deref(),
            mode: report.mode.as_deref(),
            findings: &report.findings,
            meant: report.comparison.as_ref().map(|pair| pair.meant.all_rows()),
            shown: report
                .comparison
                .as_ref()
                .map(|pair| &pair.shown)
                .or(report.screen.as_ref())
                .cloned()
                .unwrap_or_default()
                .all_rows(),
            modes: report.modes.iter().map(ExhibitRecord::from).collect(),
            seen: &report.seen,
            also_check: if report.is_healthy() { &BEYOND_THE_BYTES } else { &[] },
        }
    }
}

pub(crate) fn write_report(mut out: impl Write, report: &Report, look: Look) -> io::Result<()> {
    // The verdict stays on one line, for scripts that take the first.
    let verdict_style = if report.is_healthy() { style::HEALTHY } else { style::BOLD };
    writeln!(out, "{}", look.paint(verdict_style, &report.verdict))?;
    let has_gallery = !report.modes.is_empty() && report.screen.is_some();
    match (&report.comparison, &report.screen) {
        (Some(comparison), _) => write_comparison(&mut out, comparison, look)?,
        (None, Some(screen)) if screen.rows_in_use() > 0 && !(has_gallery && report.is_healthy()) => {
            writeln!(out, "\n  The display {}", if report.is_healthy() { "should end on" } else { "shows" })?;
            boxed(screen, look).iter().try_for_each(|line| writeln!(out, "  {line}"))?;
        }
        (None, _) => {}
    }
    write_likenesses(&mut out, &report.seen, look)?;
    report.findings.iter().try_for_each(|finding| write_finding(&mut out, finding, look))?;
    if has_gallery {
        let (gap, other) = if report.findings.is_empty() { ("", "") } else { ("\n", " other") };
        writeln!(
            out,
            "{gap}If the display shows{} garbage, find it here:\n",
            if report.is_healthy() { "" } else { other }
        )?;
        write_gallery(&mut out, &report.modes, look)?;
        let next = "For the cure, add its mode: --mode escpos. If it is not here, type it as --seen.";
        write_prose(&mut out, look, style::PLAIN, "", next)?;
        write_prose(&mut out, look, style::PLAIN, "", "If the display is blank, run `poletap probe`.")?;
    } else if report.is_healthy() {
        writeln!(out, "\nIf the display is still wrong, check what bytes cannot show:")?;
        checklist(report).try_for_each(|item| write_prose(&mut out, look, style::PLAIN, "  - ", item))?;
    }
    Ok(())
}

fn write_comparison(out: &mut impl Write, comparison: &Comparison, look: Look) -> io::Result<()> {
    let width = box_width(&comparison.meant);
    writeln!(out, "\n  {:width$}    The display shows", "The host meant")?;
    let [meant, shown] = [&comparison.meant, &comparison.shown].map(|picture| frame_lines(picture, look));
    let blank = " ".repeat(width);
    (0..meant.len().max(shown.len())).try_for_each(|line| {
        let both = format!("  {}    {}", meant.get(line).unwrap_or(&blank), shown.get(line).unwrap_or(&blank));
        writeln!(out, "{}", both.trim_end())
    })
}

/// What is left to check when the bytes are healthy.
pub(super) fn checklist(report: &Report) -> impl Iterator<Item = &str> {
    let mode = "the display's mode: give it as --mode, or give what it shows as --seen";
    report.mode.is_none().then_some(mode).into_iter().chain(BEYOND_THE_BYTES)
}

/// The likeliest pictures, each with the modes and the page that show it.
pub(super) fn closest(ranking: &[Likeness]) -> Vec<(&Likeness, String)> {
    let mut groups: Vec<(&Likeness, String)> = Vec::new();
    for likeness in ranking.iter().filter(|likeness| likeness.similarity > 0.0) {
        let is_alike =
            |first: &Likeness| first.rows == likeness.rows && first.other_characters() == likeness.other_characters();
        match groups.iter_mut().find(|(first, _)| is_alike(first)) {
            Some((_, modes)) => modes.extend([", ", &likeness.mode]),
            None => groups.push((likeness, likeness.mode.clone())),
        }
    }
    groups.truncate(MAX_LIKENESSES);
    for (likeness, modes) in &mut groups {
        modes.extend(likeness.other_characters().map(|characters| format!(" on {characters}")));
    }
    groups
}

fn write_likenesses(out: &mut impl Write, ranking: &[Likeness], look: Look) -> io::Result<()> {
    let closest = closest(ranking);
    if !closest.is_empty() {
        writeln!(out, "\nThe modes that come closest to what you see:")?;
    }
    for (likeness, modes) in closest {
        let lead = format!("  {:3.0}%  ", 100.0 * likeness.similarity);
        write_prose(out, look, style::PLAIN, &lead, &modes)?;
        writeln!(out, "        │{}│", likeness.rows.join("│"))?;
    }
    Ok(())
}

fn write_finding(out: &mut impl Write, finding: &Finding, look: Look) -> io::Result<()> {
    let Finding { code, severity, count, offset, message, fix, .. } = finding;
    let times = if *count > 1 { format!(" ({})", counted(*count, "time")) } else { String::new() };
    let label = format!("{severity}[{code}]");
    if finding.caused_by.is_some() {
        // What follows from a garbled line, or is a mere note, needs no words of its own.
        let is_telling = *severity > Severity::Note && !finding.caused_by.is_some_and(Code::hides_the_meaning);
        let line = match is_telling {
            true => format!("{label} at offset {offset}{times}: {message}"),
            false => format!("{label} at offset {offset}{times}"),
        };
        return write_prose(out, look, style::FAINT, "  so:  ", &line);
    }

    writeln!(out)?;
    let heading = format!("{label}: {message}{times}");
    for (index, line) in wrap(&heading, look.prose_width().saturating_sub(2)).enumerate() {
        match line.strip_prefix(&label).filter(|_| index == 0) {
            Some(rest) => writeln!(out, "{}{}", look.paint(style::of_severity(*severity), &label), rest.trim_end())?,
            None => writeln!(out, "  {}", line.trim_end())?,
        }
    }
    let time = finding.time.map(|time| format!(", {}", clock(time))).unwrap_or_default();
    let more = if finding.bytes.len() > MAX_BYTES { " …" } else { "" };
    let bytes = hex(&finding.bytes[..finding.bytes.len().min(MAX_BYTES)]);
    write_prose(out, look, style::PLAIN, "  at:  ", &format!("offset {offset}{time}: {bytes}{more}"))?;
    write_prose(out, look, style::PLAIN, "  fix: ", fix)
}

/// Wraps `text`, with `lead` before its first line and as much space before the others.
pub(super) fn write_prose(out: &mut impl Write, look: Look, style: Style, lead: &str, text: &str) -> io::Result<()> {
    let indent = lead.chars().count();
    let lines = text.lines().flat_map(|line| wrap(line, look.prose_width().saturating_sub(indent).max(LEAST_ROOM)));
    for (index, line) in lines.enumerate() {
        let lead = if index == 0 { lead } else { "" };
        writeln!(out, "{lead:indent$}{}", look.paint(style, line.trim_end()))?;
    }
    Ok(())
}
