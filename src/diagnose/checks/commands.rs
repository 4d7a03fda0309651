//! Commands that are unknown, cut short or left open, and the stray bytes between them.

use crate::decode::{Fault, Frame, Kind};
use crate::diagnose::{Advice, Code, Findings, HostHabit, Severity, abridged};
use crate::dissector::{Command, CommandSet, Dissectors, ESC, Fit, Found, Model, Route, hex, spelled};

/// A capture that starts inside a command has up to this many bytes of it.
const RAGGED_START: u64 = 4;

pub(super) fn check(frame: &Frame<'_, '_>, host: HostHabit, dissectors: &Dissectors, findings: &mut Findings) {
    let cap = if frame.route.reaches_display() { Severity::Error } else { Severity::Note };
    let is_ragged = frame.offset < RAGGED_START && host == HostHabit::SentOnlyText && frame.bytes[0] != ESC;
    match (frame.kind, frame.command, frame.fault) {
        (Kind::Unknown, ..) => unknown(frame, dissectors, if is_ragged { Severity::Note } else { cap }, findings),
        (_, _, Some(Fault::Lost)) => {}
        (Kind::Truncated, _, Some(Fault::LeftOpen)) if host == HostHabit::ClosedAString => ended(frame, findings),
        (Kind::Truncated, Some(command), Some(Fault::Unterminated | Fault::LeftOpen)) => {
            unterminated(frame, command, cap, findings)
        }
        (Kind::Truncated | Kind::Data, _, Some(Fault::Ended)) => ended(frame, findings),
        (Kind::Truncated, None, _) if is_ragged && frame.bytes.len() == 1 => {
            interrupted(frame, Severity::Note, findings)
        }
        (Kind::Truncated, ..) => interrupted(frame, cap, findings),
        (Kind::Command, Some(command), _) if frame.route.reaches_display() => {
            whole(frame, command, dissectors.model(), findings)
        }
        (Kind::Text, ..) if frame.route.reaches_display() && is_filler(frame.bytes) => {
            stray(frame, Severity::Note, findings)
        }
        _ => {}
    }
}

fn is_filler(text: &[u8]) -> bool {
    text.len() > 1 && text.iter().all(|&byte| byte == 0xFF)
}

fn unknown(frame: &Frame<'_, '_>, dissectors: &Dissectors, cap: Severity, findings: &mut Findings) {
    let is_line_end = matches!(frame.bytes, [b'\r' | b'\n']);
    let severity = if is_line_end { Severity::Note } else { cap.min(Severity::Warning) };
    let has_it = |set: &&CommandSet| match set.grammar(Route::Display).find(frame.bytes, None) {
        Found::Command(command, fit) => !command.is_weak_selector() && (frame.bytes.len() > 1 || fit == Fit::Whole(1)),
        Found::Prefix => frame.bytes.len() > 1,
        Found::Nothing(_) => false,
    };
    let owners = || dissectors.sets().iter().filter(|set| set.id != frame.set.id && !set.is_combined()).filter(has_it);
    if is_line_end || frame.is_padding() || (frame.bytes.len() == 1 && owners().next().is_none()) {
        return stray(frame, severity, findings);
    }
    findings.raise(severity, Code::UnknownCommand, frame, || {
        if frame.route == Route::Printer {
            let message = format!("{} is not a printer command that poletap knows", frame.mnemonic());
            return Advice::new(message, "look it up in the printer's manual; its parameters are decoded as text");
        }
        let message = format!("{} is not a command in {}", frame.mnemonic(), frame.set.title);
        let owners: Vec<_> = owners().map(CommandSet::title).take(3).collect();
        let fix = match owners[..] {
            [] => "leave it out, unless the display's own manual has it; a file given with --dissector can describe it"
                .to_owned(),
            _ => format!(
                "it may be meant for {}: check the display type that the POS program is set to",
                owners.join(" or ")
            ),
        };
        Advice::new(message, fix)
    });
}

fn stray(frame: &Frame<'_, '_>, severity: Severity, findings: &mut Findings) {
    findings.raise(severity, Code::StrayBytes, frame, || {
        let byte = spelled(&frame.bytes[..1]);
        let fix = match frame.bytes[0] {
            0 => {
                "send only the bytes of the text or command, without a C string's terminator or the rest of its buffer"
            }
            b'\r' | b'\n' => "write without a line end: Write, not WriteLine",
            _ => "leave it out, and check the length that the host gives when it writes",
        };
        Advice::new(
            format!("{byte} means nothing in {}; some displays show it as a blank or a symbol", frame.set.title),
            fix,
        )
    });
}

fn unterminated(frame: &Frame<'_, '_>, command: &Command, cap: Severity, findings: &mut Findings) {
    let terminator = &command.shape.terminator;
    // Some displays end a string by themselves when it is full.
    let is_full = frame.text_bytes().zip(command.limit).is_some_and(|(text, limit)| text.len() == limit);
    let severity = cap.min(if is_full { Severity::Warning } else { Severity::Error });
    findings.raise(severity, Code::MissingTerminator, frame, || {
        let message =
            format!("{} is not closed by {}, so the display goes on waiting", command.mnemonic, spelled(terminator));
        let whole = [frame.bytes.strip_suffix(b"\n").unwrap_or(frame.bytes), terminator].concat();
        Advice::new(message, format!("end it with {}: {}", hex(terminator), abridged(&whole)))
    });
}

fn ended(frame: &Frame<'_, '_>, findings: &mut Findings) {
    findings.note(Code::TruncatedCommand, frame, || {
        let fix = "nothing, if the capture stopped there; if the host did, have it flush the port before closing it";
        Advice::new(format!("the capture ends in the middle of {}", frame.mnemonic()), fix)
    });
}

fn interrupted(frame: &Frame<'_, '_>, cap: Severity, findings: &mut Findings) {
    findings.raise(cap, Code::TruncatedCommand, frame, || {
        let message =
            format!("{} breaks off, so the display takes the next bytes for the rest of it", frame.mnemonic());
        let fix = match frame.command {
            Some(command) => {
                format!("send all of it: {}; a 00 among its bytes may be ending a C string early", command.pattern)
            }
            None => "send the whole command, or leave this byte out".to_owned(),
        };
        Advice::new(message, fix)
    });
}

fn whole(frame: &Frame<'_, '_>, command: &Command, model: Model, findings: &mut Findings) {
    if let Some(doubt) = &command.doubt {
        findings.note(Code::UnknownCommand, frame, || {
            let usual = frame.set.encode(command.op, &[]).map(|bytes| format!("send {} instead", hex(&bytes)));
            let message = format!("{} is taken to {}, but {doubt}", hex(frame.bytes), frame.meaning());
            Advice::new(message, usual.unwrap_or_else(|| "try it on the display".to_owned()))
        });
    } else if !frame.set.obeys(command) && !command.is_line_end() && frame.set.has(command) {
        findings.warning(Code::UnknownCommand, frame, || {
            let message = format!("the {model} manual does not list {} in {}", command.mnemonic, frame.set.title);
            Advice::new(message, format!("leave it out, or check that the display really is a {model}"))
        });
    }
    // A printable attention code cannot end a string, so the next command ends up inside it.
    let holds_next = |text: &[u8]| {
        text.contains(&b'\n')
            || text.windows(3).any(|three| three[..2] == frame.bytes[..2] && three[2].is_ascii_digit())
    };
    if frame.set.attention.is_some() && frame.text_bytes().is_some_and(holds_next) {
        findings.error(Code::MissingTerminator, frame, || {
            let message = format!("{} runs on into the next line, because no CR closes it", command.mnemonic);
            Advice::new(message, "end every line with 0D (CR), and not with 0A (LF)")
        });
    }
}
