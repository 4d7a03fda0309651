//! Recovers state that the host set up before the capture began.

use super::Kind;
use super::cut::{Cut, WhatFollows};
use super::syntax::Syntax;
use crate::dissector::{Attention, Found, Op, Route, is_control};

/// How many lines must start with the same two symbols for them to count as an attention code.
const LEAST_HEADED_LINES: usize = 3;
/// At least one in so many bytes of an image is neither text nor a command.
const BYTES_PER_SENSELESS: usize = 16;
/// Dots spell a display's command less often than once in so many bytes, and a sale more often.
const BYTES_PER_ACCIDENT: usize = 64;
/// How many commands must follow an image without a fault for its end to be believed.
const LEAST_AFTER_IMAGE: usize = 2;
/// Symbols that shop text seldom starts with.
const CODE_SYMBOLS: &[u8] = b"!\"#$%&'@[\\]^_`{|}~";

/// An attention code that was changed earlier shows as the head of every line.
pub(super) fn with_likely_attention<'d>(syntax: Syntax<'d>, window: &[u8]) -> Syntax<'d> {
    let Some(usual) = syntax.attention().filter(|code| !is_control(code[0])) else { return syntax };
    if window.windows(2).any(|pair| pair == usual) {
        return syntax;
    }
    let lines =
        || window.split(|&byte| byte == b'\r').map(|line| &line[line.iter().take_while(|&&b| b == 0).count()..]);
    let is_code = |code: &Attention| code[0] != code[1] && code.iter().all(|byte| CODE_SYMBOLS.contains(byte));
    let heads_lines = |changed: &Syntax<'_>| {
        lines().filter(|line| matches!(changed.find(line), Found::Command(..))).count() >= LEAST_HEADED_LINES
    };
    let code = lines().skip(1).take(2).filter_map(|line| line.first_chunk().copied()).find(is_code);
    code.map(|code| syntax.with_attention(code)).filter(heads_lines).unwrap_or(syntax)
}

/// The printer was already selected if the capture opens with a receipt that a selector then ends.
pub(super) fn inside_receipt<'d>(syntax: Syntax<'d>, opening: &[u8]) -> Option<Syntax<'d>> {
    let sets = std::iter::once(syntax.set).chain(syntax.dissectors.sets());
    let ends = sets.filter_map(|set| Some((set, set.selector_inside(opening, Route::Printer)?.start)));
    let (set, end) = ends.min_by_key(|&(_, end)| end)?;
    let (display, receipt) = (syntax.in_set(set), &opening[..end]);
    inside_image(display, receipt).or_else(|| among_lines(display, receipt))
}

fn among_lines<'d>(display: Syntax<'d>, receipt: &[u8]) -> Option<Syntax<'d>> {
    let (mut rest, mut prints) = (receipt, false);
    while !rest.is_empty() {
        let cut = display.cut(rest, WhatFollows::End)?;
        let shows = cut.whole_command().filter(|command| cut.fault.is_none() && !command.is_line_end());
        let length = match (shows, display.dissectors.receipt_command(rest)) {
            // Both devices have these.
            (Some(command), _) if matches!(command.op, Op::Reset | Op::CodePage | Op::NationalSet) => cut.length,
            // Only a capture that starts inside an image has single control bytes that mean nothing.
            (Some(_), _) if cut.length > 1 || rest.len() == receipt.len() => return None,
            (None, Some((command, length))) => {
                prints |= !command.is_line_end();
                length
            }
            _ => cut.length,
        };
        rest = rest.get(length..).unwrap_or_default();
    }
    prints.then(|| display.on_route(Route::Printer))
}

/// An image whose header was missed reaches up to where the printer's commands begin to make sense.
fn inside_image<'d>(display: Syntax<'d>, receipt: &[u8]) -> Option<Syntax<'d>> {
    let printer = display.on_route(Route::Printer);
    let starts_command = |&at: &usize| matches!(printer.find(&receipt[at..]), Found::Command(command, _) if command.shape.prefix.len() > 1);
    let length = (0..receipt.len()).filter(starts_command).find(|&at| reads_cleanly(printer, &receipt[at..]))?;

    let (mut senseless, mut accidents) = (0, 0);
    for at in 0..length {
        match (receipt[at], display.find(&receipt[at..])) {
            (_, Found::Command(command, _)) if command.shape.prefix.len() > 1 => accidents += 1,
            (0x00 | 0xFF, _) | (..0x20, Found::Nothing(_)) => senseless += 1,
            _ => {}
        }
    }
    let is_image = senseless > length / BYTES_PER_SENSELESS && accidents <= length / BYTES_PER_ACCIDENT;
    let mut commands = display.dissectors.printer_commands().iter();
    let image = commands.find(|command| command.op == Op::Image && command.stream.is_some())?;
    is_image.then(|| printer.inside_data(image, length))
}

fn reads_cleanly(mut printer: Syntax<'_>, mut rest: &[u8]) -> bool {
    let mut commands = 0;
    while !rest.is_empty() {
        let is_sound = |cut: &Cut<'_>| cut.kind != Kind::Unknown && cut.fault.is_none();
        let Some(cut) = printer.cut(rest, WhatFollows::End).filter(is_sound) else { return false };
        commands += usize::from(cut.kind == Kind::Command && cut.length > 1);
        printer.advance(&cut, &rest[..cut.length]);
        rest = &rest[cut.length..];
    }
    commands >= LEAST_AFTER_IMAGE && printer.remainder.is_none()
}
