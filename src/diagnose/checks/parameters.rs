//! Arguments that are out of range, and what the host probably meant by them.

use crate::decode::{Fault, Frame};
use crate::diagnose::fix::{Bench, Edit, Fix};
use crate::diagnose::{Advice, Code, Findings, Severity, Words};
use crate::dissector::{Argument, Command, Dissectors, Label, OffScreen, Op, Param, Reading, Validity, hex};

/// The most valid values that a message lists.
const MAX_LISTED: usize = 8;

#[inline(always)]
pub(super) fn check<'d>(frame: &Frame<'_, 'd>, dissectors: &'d Dissectors, findings: &mut Findings) {
    match (frame.own_command(), frame.fault) {
        (Some(command), Some(Fault::Argument | Fault::OtherForm)) => {
            Mistake { frame, command, bench: Bench::at(frame, dissectors) }.report(findings);
        }
        (Some(command), None) if command.op == Op::MoveTo && frame.set.rules.off_screen == OffScreen::Nearest => {
            beyond_the_last_row(frame, findings)
        }
        _ => {}
    }
}

fn beyond_the_last_row(frame: &Frame<'_, '_>, findings: &mut Findings) {
    let rows = frame.set.rules.rows;
    if let Some(row) = frame.number(Param::Row).filter(|&row| row as usize > rows) {
        findings.warning(Code::BadParameter, frame, || {
            let fix =
                "if the display has more rows, give its --model; if not, set the POS program to a smaller display";
            Advice::new(words!("the host goes to row {row}, but on a screen of {rows} rows that is the last"), fix)
        });
    }
}

struct Mistake<'a, 'd> {
    frame: &'a Frame<'a, 'd>,
    command: &'d Command,
    bench: Bench<'d>,
}

impl Mistake<'_, '_> {
    fn report(&self, findings: &mut Findings) {
        let Self { frame, command, .. } = *self;
        let cap = if frame.set.has(command) { Severity::Error } else { Severity::Note };
        let mnemonic = &command.mnemonic;
        let Some(worst) = command.worst_argument(frame.bytes) else {
            return findings.raise(cap, Code::BadParameter, frame, || {
                Advice::new(self.complaint(), "give the lower end of the range first")
            });
        };
        let Reading { raw, argument: Argument { name, .. }, .. } = worst;
        let is_digit = u8::try_from(raw).is_ok_and(|byte| byte.is_ascii_digit());
        let from_digits =
            || self.rewritten(|argument, byte| if argument.accepts(byte) { byte } else { byte.wrapping_sub(b'0') });
        if worst.validity == Validity::OtherForm {
            let code = if is_digit { Code::AsciiParameter } else { Code::BadParameter };
            findings.raise(cap.min(Severity::Warning), code, frame, || {
                let fix = if is_digit { send("the number itself", from_digits()) } else { self.as_digit(worst) };
                Advice::new(words!(self.complaint(), "; only some displays take it"), fix)
            });
        } else if is_digit && worst.argument.wants_binary_number() {
            findings.raise(cap, Code::AsciiParameter, frame, || {
                let digit = char::from(raw as u8);
                let example = || self.tried(command.encode(&[], &[])?).map(|fix| fix.words.into());
                let fix = send("each number as one binary byte, not as text", from_digits().or_else(example));
                Advice::new(words!("{mnemonic} has the digit '{digit}' ({raw:02X}) as its {name}"), fix)
            });
        } else {
            if raw == u32::from(b'?') {
                findings.raise(cap, Code::LossyEncoding, frame, || {
                    let message = words!("{mnemonic} has '?' (3F) as its {name}, where a byte from 80 up was replaced");
                    Advice::new(
                        message,
                        "write commands as an array of bytes, not as a string that the port encodes as ASCII",
                    )
                });
            }
            findings.raise(cap, Code::BadParameter, frame, || {
                Advice::new(self.complaint(), self.correction(worst.argument))
            });
        }
    }

    fn complaint(&self) -> Words {
        let (mnemonic, complaint) = (&self.command.mnemonic, self.frame.complaint(self.command, Fault::Argument));
        words!("{mnemonic}: {complaint}")
    }

    /// `bytes` in place of the frame's, if the display takes them.
    fn tried(&self, bytes: Vec<u8>) -> Option<Fix> {
        self.bench.try_bytes(Edit::instead_of(self.frame), bytes, |_| true)
    }

    /// The frame's bytes with `change` made to each argument.
    fn rewritten(&self, change: impl Fn(&Argument, u8) -> u8) -> Option<Fix> {
        let mut bytes = self.frame.bytes.to_vec();
        for Reading { offset, argument, .. } in self.command.shape.readings(self.frame.bytes) {
            bytes[offset] = change(argument, bytes[offset]);
        }
        self.tried(bytes)
    }

    /// The whole command for each of the choices.
    fn as_digit(&self, Reading { argument, .. }: Reading<'_>) -> Fix {
        let choice = |(_, label): &(u8, Label)| {
            let bytes = self.command.encode(&[(argument.param?, label.value)], &[])?;
            self.bench.play(&bytes).map(|_| format!("{} for {}", hex(&bytes), label.text))
        };
        let choices = argument.labels.iter().filter_map(choice).take(MAX_LISTED).collect::<Vec<_>>().join(", ");
        let remedies =
            self.rewritten(|argument, byte| if argument.accepts(byte) { byte } else { byte.wrapping_add(b'0') });
        Fix { words: words!("send the digit: {choices}"), ..remedies.unwrap_or("".into()) }
    }

    /// Tries the usual mistakes in turn.
    fn correction(&self, argument: &Argument) -> Fix {
        let counts_from_one = |argument: &Argument| {
            argument.labels.is_empty() && argument.range.as_ref().is_some_and(|range| *range.start() == 1)
        };
        let from_zero = || {
            let all = self.rewritten(|argument, byte| byte.saturating_add(counts_from_one(argument).into()));
            let zeros = || self.rewritten(|argument, byte| byte.max(counts_from_one(argument).into()));
            all.or_else(zeros).map(|fix| send("numbers that count from 1, not from 0", Some(fix)))
        };
        // People mix up rows and columns, but hardly hours and minutes.
        let swapped = || {
            let [first, second] = self.command.shape.readings(self.frame.bytes).collect::<Vec<_>>()[..] else {
                return None;
            };
            let mut bytes = self.frame.bytes.to_vec();
            bytes.swap(first.offset, second.offset);
            let (a, b) = (&first.argument.name, &second.argument.name);
            let fix = self.tried(bytes).filter(|_| self.command.op == Op::MoveTo)?;
            Some(fix.after(words!("send the {a} first and the {b} second: ")))
        };
        let offset = || {
            let fix = self.rewritten(|argument, byte| (i32::from(byte) - argument.add) as u8)?;
            Some(send("the number with its offset added", Some(fix)))
        };
        swapped().or_else(from_zero).or_else(offset).unwrap_or_else(|| {
            let (name, values) = (&argument.name, argument.valid_values(MAX_LISTED));
            words!("send one of these as the {name}: {values}").into()
        })
    }
}

fn send(what: &str, bytes: Option<Fix>) -> Fix {
    bytes.map_or_else(|| words!("send {what}").into(), |bytes| bytes.after(words!("send {what}: ")))
}
