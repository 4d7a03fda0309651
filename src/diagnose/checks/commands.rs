//! Commands that are unknown, cut short or left open.

use super::stray;
use crate::decode::{Fault, Frame, Kind};
use crate::diagnose::fix::{Bench, Edit, Fix};
use crate::diagnose::{Advice, Code, Findings, HostHabit, Severity, captured};
use crate::dissector::{Command, CommandSet, Dissectors, Fit, Found, Op, Route, hex, spelled};
use crate::encode::Setting;

#[inline(always)]
pub(super) fn check<'d>(frame: &Frame<'_, 'd>, host: HostHabit, dissectors: &'d Dissectors, findings: &mut Findings) {
    let cap = if frame.route.reaches_display() { Severity::Error } else { Severity::Note };
    let bench = Bench::at(frame, dissectors);
    match (frame.kind, frame.command, frame.fault) {
        (Kind::Command, Some(command), _) if frame.route.reaches_display() => whole(frame, command, bench, findings),
        (Kind::Text, ..) if frame.route.reaches_display() && is_filler(frame.bytes) => {
            stray::report(frame, Severity::Note, bench, findings)
        }
        (Kind::Unknown, ..) => unknown(frame, bench, cap, findings),
        (_, _, Some(Fault::Lost)) => {}
        (Kind::Truncated, _, Some(Fault::LeftOpen)) if host == HostHabit::ClosedAString => ended(frame, findings),
        (Kind::Truncated, Some(command), Some(Fault::Unterminated | Fault::LeftOpen)) => {
            unterminated(frame, command, bench, cap, findings)
        }
        (Kind::Truncated | Kind::Data, _, Some(Fault::Ended)) => ended(frame, findings),
        (Kind::Truncated, ..) => interrupted(frame, cap, findings),
        _ => {}
    }
}

fn is_filler(text: &[u8]) -> bool {
    text.len() > 1 && text.iter().all(|&byte| byte == 0xFF)
}

fn unknown(frame: &Frame<'_, '_>, bench: Bench<'_>, cap: Severity, findings: &mut Findings) {
    let is_line_end = matches!(frame.bytes, [b'\r' | b'\n']);
    let severity = if is_line_end { Severity::Note } else { cap.min(Severity::Warning) };
    let is_command_somewhere = frame.bytes.len() > 1 || bench.dissectors.is_usual_command(frame.bytes[0]);
    if is_line_end || frame.is_padding() || !is_command_somewhere {
        return stray::report(frame, severity, bench, findings);
    }
    findings.raise(severity, Code::UnknownCommand, frame, || {
        let name = captured(frame.mnemonic());
        if frame.route == Route::Printer {
            let message = words!(name, " is not a printer command that poletap knows");
            return Advice::new(message, "look it up in the printer's manual; its parameters are decoded as text");
        }
        let has_it = |set: &&CommandSet| match set.grammar(Route::Display).find(frame.bytes, None) {
            Found::Command(command, fit) => {
                !command.is_weak_selector() && (frame.bytes.len() > 1 || fit == Fit::Whole(1))
            }
            Found::Prefix => frame.bytes.len() > 1,
            Found::Nothing(_) => false,
        };
        let others = bench.dissectors.sets().iter().filter(|set| set.id != frame.set.id && !set.is_combined());
        let owners = others.filter(has_it).map(CommandSet::title).take(3).collect::<Vec<_>>().join(" or ");
        let fix = match owners.is_empty() {
            true => words!(
                "leave it out, unless the display's own manual has it; a file given with --dissector can describe it"
            ),
            false => words!("it may be meant for {owners}: check the display type that the POS program is set to"),
        };
        let title = &frame.set.title;
        Advice::new(words!(name, " is not a command in {title}"), bench.leaving_out(Edit::instead_of(frame), fix))
    });
}

fn unterminated(frame: &Frame<'_, '_>, command: &Command, bench: Bench<'_>, cap: Severity, findings: &mut Findings) {
    let Command { mnemonic, shape, .. } = command;
    // Some displays end a string by themselves when it is full.
    let is_full = frame.text_bytes().zip(command.limit).is_some_and(|(text, limit)| text.len() == limit);
    let severity = cap.min(if is_full { Severity::Warning } else { Severity::Error });
    findings.raise(severity, Code::MissingTerminator, frame, || {
        let (name, bytes) = (spelled(&shape.terminator), hex(&shape.terminator));
        let whole = [frame.bytes.strip_suffix(b"\n").unwrap_or(frame.bytes), &shape.terminator].concat();
        let example = bench.try_bytes(Edit::instead_of(frame), whole, |_| true).map(|fix| fix.after(words!(": ")));
        let fix = example.into_iter().fold(Fix::from(words!("end it with {bytes}")), Fix::and);
        Advice::new(words!("{mnemonic} is not closed by {name}, so the display goes on waiting"), fix)
    });
}

fn ended(frame: &Frame<'_, '_>, findings: &mut Findings) {
    findings.note(Code::TruncatedCommand, frame, || {
        let fix = "nothing, if the capture stopped there; if the host did, have it flush the port before closing it";
        Advice::new(words!("the capture ends in the middle of ", captured(frame.mnemonic())), fix)
    });
}

fn interrupted(frame: &Frame<'_, '_>, cap: Severity, findings: &mut Findings) {
    findings.raise(cap, Code::TruncatedCommand, frame, || {
        let message =
            words!(captured(frame.mnemonic()), " breaks off, so the display takes the next bytes for the rest of it");
        let fix = match frame.command {
            Some(Command { pattern, .. }) => {
                words!("send all of it: {pattern}; a 00 among its bytes may be ending a C string early")
            }
            None => words!("send the whole command, or leave this byte out"),
        };
        Advice::new(message, fix)
    });
}

#[inline(always)]
fn whole(frame: &Frame<'_, '_>, command: &Command, bench: Bench<'_>, findings: &mut Findings) {
    let (mnemonic, set) = (&command.mnemonic, frame.set);
    if let Some(doubt) = &command.doubt {
        findings.note(Code::UnknownCommand, frame, || {
            let usual =
                (command.op == Op::Clear).then(|| bench.try_setting(Edit::instead_of(frame), Setting::Blank)).flatten();
            let (bytes, meaning) = (&command.pattern, frame.meaning());
            let fix = usual.map_or("try it on the display".into(), |fix| fix.after(words!("send ")).and(" instead"));
            Advice::new(words!("{bytes} is taken to {meaning}, but {doubt}"), fix)
        });
    }
    // A printable attention code cannot end a string, so the next command ends up inside it.
    let holds_next = |text: &[u8]| {
        text.contains(&b'\n')
            || text.windows(3).any(|three| three[..2] == frame.bytes[..2] && three[2].is_ascii_digit())
    };
    if set.attention.is_some() && frame.text_bytes().is_some_and(holds_next) {
        findings.error(Code::MissingTerminator, frame, || {
            let message = words!("{mnemonic} runs on into the next line, because no CR closes it");
            Advice::new(message, "end every line with 0D (CR), and not with 0A (LF)")
        });
    }
}
