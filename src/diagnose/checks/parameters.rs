//! Arguments that are out of range, and what the host probably meant by them.

use crate::decode::{Fault, Frame};
use crate::diagnose::{Advice, Code, Findings, Severity};
use crate::dissector::{Argument, Command, Reading, Validity, hex};

/// The most valid values that a message lists.
const MAX_LISTED: usize = 8;

pub(super) fn check(frame: &Frame<'_, '_>, findings: &mut Findings) {
    let Some(command) = frame.own_command().filter(|_| matches!(frame.fault, Some(Fault::Argument | Fault::OtherForm)))
    else {
        return;
    };
    let cap = if frame.set.has(command) { Severity::Error } else { Severity::Note };
    let complaint = || format!("{}: {}", command.mnemonic, frame.complaint(command, Fault::Argument));
    let Some(worst) = command.worst_argument(frame.bytes) else {
        return findings.raise(cap, Code::BadParameter, frame, || {
            Advice::new(complaint(), "give the lower end of the range first")
        });
    };
    let from_digits =
        rewritten(frame, command, |argument, byte| if argument.accepts(byte) { byte } else { byte.wrapping_sub(b'0') });

    if worst.validity == Validity::OtherForm {
        findings.raise(cap.min(Severity::Warning), Code::AsciiParameter, frame, || {
            Advice::new(complaint() + "; only some displays take it", send("the number itself", from_digits))
        });
    } else if is_digit_for_number(worst) {
        findings.raise(cap, Code::AsciiParameter, frame, || {
            let digit = char::from(worst.raw as u8);
            let message = format!(
                "{} has the digit '{digit}' ({:02X}) as its {}",
                command.mnemonic, worst.raw, worst.argument.name
            );
            let example = from_digits.or_else(|| command.encode(&[], &[]));
            Advice::new(message, send("each number as one binary byte, not as text", example))
        });
    } else {
        if worst.raw == u32::from(b'?') {
            findings.raise(cap, Code::LossyEncoding, frame, || {
                let message = format!(
                    "{} has '?' (3F) as its {}, where a byte from 80 up was replaced",
                    command.mnemonic, worst.argument.name
                );
                Advice::new(
                    message,
                    "write commands as an array of bytes, not as a string that the port encodes as ASCII",
                )
            });
        }
        findings.raise(cap, Code::BadParameter, frame, || {
            Advice::new(complaint(), correction(frame, command, worst.argument))
        });
    }
}

fn is_digit_for_number(reading: Reading<'_>) -> bool {
    u8::try_from(reading.raw).is_ok_and(|byte| byte.is_ascii_digit())
        && (0..10).any(|number| reading.argument.accepts(number))
        && !(b'0'..=b'9').any(|digit| reading.argument.accepts(digit))
}

fn send(what: &str, bytes: Option<Vec<u8>>) -> String {
    bytes.map_or_else(|| format!("send {what}"), |bytes| format!("send {what}: {}", hex(&bytes)))
}

/// The frame's bytes with `change` made to each argument, if that makes them all valid.
fn rewritten(frame: &Frame<'_, '_>, command: &Command, change: impl Fn(&Argument, u8) -> u8) -> Option<Vec<u8>> {
    let mut bytes = frame.bytes.to_vec();
    for Reading { offset, argument, .. } in command.shape.readings(frame.bytes) {
        bytes[offset] = change(argument, bytes[offset]);
    }
    is_valid(command, &bytes).then_some(bytes)
}

fn is_valid(command: &Command, bytes: &[u8]) -> bool {
    command.worst_argument(bytes).is_none() && command.reversed_range(bytes).is_none()
}

/// Tries the usual mistakes in turn.
fn correction(frame: &Frame<'_, '_>, command: &Command, argument: &Argument) -> String {
    let counts_from_one = |argument: &Argument| {
        argument.labels.is_empty() && argument.range.as_ref().is_some_and(|range| *range.start() == 1)
    };
    let from_zero = || {
        let all = rewritten(frame, command, |argument, byte| byte.saturating_add(counts_from_one(argument).into()));
        let zeros = || rewritten(frame, command, |argument, byte| byte.max(counts_from_one(argument).into()));
        all.or_else(zeros).map(|bytes| ("numbers that count from 1, not from 0", bytes))
    };
    let swapped = || {
        let [(first, a), (second, b)] =
            command.shape.readings(frame.bytes).map(|it| (it.offset, it.argument)).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let mut bytes = frame.bytes.to_vec();
        bytes.swap(first, second);
        is_valid(command, &bytes)
            .then(|| format!("send the {} first and the {} second: {}", a.name, b.name, hex(&bytes)))
    };
    let offset = || {
        let bytes = rewritten(frame, command, |argument, byte| (i32::from(byte) - argument.add) as u8)?;
        Some(("the number with its offset added", bytes))
    };
    let by_number = || from_zero().or_else(offset).map(|(what, bytes)| send(what, Some(bytes)));
    swapped()
        .or_else(by_number)
        .unwrap_or_else(|| format!("send one of these as the {}: {}", argument.name, argument.valid_values(MAX_LISTED)))
}
