//! How much sense some bytes make in one command set.
//!
//! A set earns points for each byte that it explains and loses them for each that it cannot. Text is free.

use super::Kind;
use super::cut::{Cut, Fault, WhatFollows};
use super::learnt::Learnt;
use super::syntax::Syntax;
use crate::dissector::{Command, CommandSet, ESC, FF, NUL, Op, Route, Validity, Value, is_control};

/// How many bytes each set is tried on.
pub(super) const WINDOW: usize = 256;
/// A capture that starts inside a command has up to this many bytes of it.
const RAGGED_START: usize = 4;

pub(super) type Points = i32;

const CONTROL_BYTE: Points = 4;
/// A printable byte in a prefix is less likely to be there by chance than a control byte.
const PRINTABLE_BYTE: Points = 5;
const UNKNOWN: Points = -6;
/// So many control bytes start a command in the usual sets.
const USUAL_LEADS: Points = 12;
/// For NUL, and for the end of a command that the capture missed the start of.
const STRAY: Points = -1;
const RECEIPT_ON_DISPLAY: Points = -2;
const RECEIPT_ON_PRINTER: Points = 4;
/// For what is likely a parameter of the unknown command before it.
const AFTER_UNKNOWN: Points = -2;
/// So many bytes after an unknown command may be its parameters.
pub(super) const PARAMETERS: usize = 4;
const DAMAGED: Points = -5;
/// For the set that a switch command asks for.
pub(super) const ASKED_FOR: Points = 10;

/// For each place in a window, the points of the frames that start before it.
pub(super) type Totals = [Points; WINDOW + 1];

/// Where a window lies in its stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WindowPlace {
    Start,
    Later,
}

/// The totals of `window`, and the unknown commands that it has given away.
pub(super) fn score(mut syntax: Syntax<'_>, window: &[u8], place: WindowPlace) -> (Totals, Learnt) {
    let mut totals = [0; WINDOW + 1];
    let (mut at, mut total, mut parameters_until) = (0, 0, 0);
    while at < window.len() {
        let rest = &window[at..];
        let Some(mut cut) = syntax.cut(rest, WhatFollows::End) else { break };
        // In a set without ESC, the rest of ESC @ would pass for text.
        if let Some(reset) = rest
            .get(..2)
            .filter(|two| cut.kind == Kind::Unknown && cut.length == 1 && syntax.dissectors.is_common_reset(two))
        {
            syntax.learnt.add(reset);
            cut.length = reset.len();
        }
        let is_ragged = place == WindowPlace::Start && at < RAGGED_START && total <= 0;
        let (points, length) = match (misdirected(&syntax, &cut, rest), cut.kind, cut.length) {
            (Some(found), ..) => found,
            (_, kind, length)
                if syntax.route == Route::Display && syntax.dissectors.is_common_reset(&rest[..length]) =>
            {
                (if kind == Kind::Command { CONTROL_BYTE } else { STRAY }, length)
            }
            (_, Kind::Unknown, length) if is_ragged && rest[0] != ESC => (STRAY, length),
            (_, Kind::Unknown, 1) if at < parameters_until => {
                (AFTER_UNKNOWN.max(frame_points(&syntax, &cut, window, at)), 1)
            }
            (_, Kind::Unknown, length @ 2..) if rest[0] != NUL => {
                parameters_until = at + length + PARAMETERS;
                (UNKNOWN, syntax.learn(rest, length).unwrap_or(length))
            }
            (_, _, length) => (frame_points(&syntax, &cut, window, at), length),
        };
        // A driver may ask for one set and speak another, so that is not followed here.
        if cut.command.is_none_or(|command| command.op != Op::SwitchSet) {
            syntax.advance(&cut, &window[at..at + cut.length]);
        }
        total += points;
        let end = at.saturating_add(length).min(window.len());
        totals[at + 1..=end].fill(total);
        at = end;
    }
    totals[at + 1..].fill(total);
    (totals, syntax.learnt)
}

/// How many bytes of `window` belong to the fault that it starts with, and so are no faults of their own.
pub(super) fn likely_length(syntax: &Syntax<'_>, window: &[u8]) -> usize {
    let Some(cut) = syntax.cut(window, WhatFollows::End) else { return 1 };
    match (misdirected(syntax, &cut, window), cut.kind, cut.length) {
        (Some((_, length)), ..) => length,
        (None, Kind::Unknown, length @ 2..) if window[0] != NUL => {
            let is_parameter = |&(index, &byte): &(usize, &u8)| byte != ESC && (index < PARAMETERS || is_control(byte));
            length + window[length..].iter().enumerate().take_while(is_parameter).count()
        }
        _ => 1,
    }
}

/// The points and the true length of a faulty frame that is a sound command for the other device.
///
/// To send it to the wrong one is a mistake within a set, not a sign of another set.
fn misdirected(syntax: &Syntax<'_>, cut: &Cut<'_>, rest: &[u8]) -> Option<(Points, usize)> {
    if cut.kind != Kind::Unknown && cut.fault.is_none() || matches!(rest[0], b'\r' | b'\n' | FF | NUL) {
        return None;
    }
    if syntax.route != Route::Printer {
        return syntax.dissectors.receipt_command(rest).map(|(_, length)| (RECEIPT_ON_DISPLAY, length));
    }
    let display = syntax.on_route(Route::Display);
    let cut = display.cut(rest, WhatFollows::End).filter(|cut| cut.fault.is_none())?;
    Some((command_points(&display, cut.whole_command()?, &cut, rest), cut.length))
}

fn frame_points(syntax: &Syntax<'_>, cut: &Cut<'_>, window: &[u8], at: usize) -> Points {
    let bytes = &window[at..at + cut.length];
    match (cut.kind, cut.command) {
        (Kind::Text, _) if syntax.route != Route::Printer => text_points(syntax.set, bytes),
        (Kind::Text | Kind::Data, _) => 0,
        _ if matches!(bytes, [b'\r' | b'\n']) => 0,
        (_, Some(command)) if syntax.route == Route::Printer && command.op != Op::Select => {
            if cut.length > 1 && cut.fault.is_none() { RECEIPT_ON_PRINTER } else { 0 }
        }
        (_, Some(command)) if bytes[0] == NUL => nul_command(command, window, at),
        (_, Some(command)) => command_points(syntax, command, cut, &window[at..]),
        _ if cut.fault == Some(Fault::Ended) => Points::from(cut.length > 1),
        _ if bytes[0] == NUL => STRAY,
        // Else a set in which most control bytes are commands would win on noise.
        _ => UNKNOWN.min(UNKNOWN * syntax.grammar.control_leads() as Points / USUAL_LEADS),
    }
}

/// Text is free, but for characters that no host would send to a display in `set`.
fn text_points(set: &CommandSet, text: &[u8]) -> Points {
    let unfit = text.iter().filter(|&&byte| set.is_picky_about_text() && !set.has_character(byte));
    let points =
        unfit.map(|&byte| if is_control(byte) && !matches!(byte, NUL | b'\r' | b'\n') { UNKNOWN } else { STRAY });
    points.sum()
}

/// NUL and a letter move the cursor on a POS7300, but far more often they are UTF-16 or two C strings.
fn nul_command(command: &Command, window: &[u8], at: usize) -> Points {
    let follows_text = at > 0 && !is_control(window[at - 1]);
    let starts_word =
        window.get(at + command.shape.prefix.len()).is_some_and(|&next| next.is_ascii_alphabetic() || next == NUL);
    if follows_text && starts_word { STRAY } else { 0 }
}

/// Whether `US B`, say, is more likely a lone `US` before the word "Bread".
fn starts_word(command: &Command, rest: &[u8]) -> bool {
    command.shape.prefix.len() == 2 && rest.get(1..4).is_some_and(|word| word.iter().all(u8::is_ascii_alphabetic))
}

fn command_points(syntax: &Syntax<'_>, command: &Command, cut: &Cut<'_>, rest: &[u8]) -> Points {
    let bytes = &rest[..cut.length];
    if command.is_line_end() || command.is_weak_selector() {
        return 0;
    }
    let shape = &command.shape;
    let closing = shape.terminator.iter().filter(|&&byte| cut.kind == Kind::Command && byte != b'\r');
    let literals = shape.prefix.iter().chain(closing);
    let mut points: Points = literals.map(|&byte| if is_control(byte) { CONTROL_BYTE } else { PRINTABLE_BYTE }).sum();
    if shape.has_text() {
        points += text_points(
            syntax.set,
            bytes
                .get(
                    shape.head_length(bytes)
                        ..bytes.len() - usize::from(cut.kind == Kind::Command) * shape.terminator.len(),
                )
                .unwrap_or_default(),
        );
    }
    if starts_word(command, rest) {
        points -= PRINTABLE_BYTE - STRAY;
    }
    for reading in shape.readings(bytes) {
        let is_small = reading.raw < 0x20;
        points += match (reading.validity, reading.argument.is_constrained()) {
            (Validity::Valid | Validity::OtherForm, true) => 1 + 2 * Points::from(is_small),
            (Validity::Valid | Validity::OtherForm, false) => 2 * Points::from(is_small),
            // Counting from 0 and sending digits are mistakes made within a set.
            (Validity::OutOfRange, _) if is_small => 0,
            (Validity::OutOfRange, _) if matches!(reading.raw, 0x30..=0x39) => STRAY,
            (Validity::OutOfRange, _) => UNKNOWN,
        };
    }
    if matches!(cut.fault, Some(Fault::Unterminated | Fault::LeftOpen | Fault::Interrupted)) {
        points += DAMAGED;
    }
    if command.op == Op::SwitchSet && command.operand(bytes, Value::try_as_set) == Some(syntax.set.id) {
        points += ASKED_FOR;
    }
    // A combined set explains all that its halves do, so it pays a little for whatever only one of them has.
    let in_half = |&half| syntax.dissectors.by_id(half).has(command);
    let is_borrowed = syntax.set.is_combined() && !syntax.set.parents.iter().all(in_half);
    points - Points::from(is_borrowed) - Points::from(command.dialect.is_some())
}
