//! Puts a frame into words.

use std::fmt::{self, Display, Write};

use super::cut::Fault;
use super::{Frame, Kind, Stage, replies};
use crate::dissector::{Command, Label, Op, Param, Phrase, Reading, Route, Rules, Validity, Value, hex, spelled};
use crate::wire::Direction;

/// The most bytes of an unknown command that its mnemonic spells out.
const MAX_SPELLED: usize = 4;

/// The value of a command's argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arg<'d> {
    /// A column, a percentage, a baud rate.
    Number(u32),
    /// A choice, such as `on` or `cp850`.
    Word(&'d str),
    /// A byte that the command gives no meaning.
    Invalid(u32),
}

impl<'d> Arg<'d> {
    fn of_label(label: &'d Label) -> Self {
        label.word().parse().map_or(Self::Word(label.word()), Self::Number)
    }

    fn of_reading(reading: Reading<'d>) -> Self {
        match (reading.label, reading.value) {
            (Some(label), _) => Self::of_label(label),
            (None, Some(Value::Number(number))) => Self::Number(number),
            _ => Self::Invalid(reading.raw),
        }
    }
}

impl<'d> Frame<'_, 'd> {
    /// Its name as manuals write it, such as `US $`.
    pub fn mnemonic(&self) -> impl Display {
        fmt::from_fn(|f| match (self.kind, self.own_command()) {
            (_, Some(command)) => f.write_str(&command.mnemonic),
            (Kind::Text | Kind::Data, _) => f.write_str(self.op().name()),
            _ if self.is_padding() => f.write_str("NUL"),
            _ => spelled(&self.bytes[..self.bytes.len().min(MAX_SPELLED)]).fmt(f),
        })
    }

    /// Its arguments by name, those that its prefix implies included.
    pub fn args(&self) -> impl Iterator<Item = (&'d str, Arg<'d>)> {
        self.own_command().into_iter().flat_map(|command| {
            let sent = command.shape.readings(self.bytes).map(|read| (&*read.argument.name, Arg::of_reading(read)));
            command.implied.iter().map(|(param, label)| (param.into(), Arg::of_label(label))).chain(sent)
        })
    }

    /// Its text, read through the code page and national set in force. It holds no control characters.
    pub fn text(&self) -> Option<impl Display> {
        let bytes = self.text_bytes()?;
        Some(fmt::from_fn(move |f| self.charset.decode(bytes).try_for_each(|(_, character)| f.write_char(character))))
    }

    /// What it means, such as `cursor to column 1, row 2`, followed by any text in quotes.
    pub fn summary(&self) -> impl Display {
        fmt::from_fn(|f| {
            self.meaning().fmt(f)?;
            self.text().map_or(Ok(()), |text| write!(f, "\"{text}\""))
        })
    }

    /// The summary up to its text.
    pub(crate) fn meaning(&self) -> impl Display {
        fmt::from_fn(|f| match (self.kind, self.command) {
            _ if self.direction == Direction::Device => replies::explain(self, f),
            (Kind::Text, _) => Ok(()),
            (Kind::Data, _) => self.explain_data(f),
            (_, Some(command)) => self.explain_command(command, f),
            _ if self.is_padding() && self.bytes.len() > 1 => {
                write!(f, "{} stray NUL bytes", self.bytes.len())
            }
            (Kind::Truncated, None) => f.write_str("the start of a command, cut short"),
            _ if self.route == Route::Printer => f.write_str("not a printer command"),
            _ => write!(f, "not a command in {}", self.set.title),
        })
    }

    /// Whether it is a run of NUL that means nothing.
    pub(crate) fn is_padding(&self) -> bool {
        self.kind == Kind::Unknown && self.bytes.iter().all(|&byte| byte == 0)
    }

    fn explain_data(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = if self.command.is_some_and(|command| command.op == Op::Image) { "image data" } else { "data" };
        let noun = if self.bytes.len() == 1 { "byte" } else { "bytes" };
        write!(f, "{} {noun} of {what}", self.bytes.len())?;
        if let Some(selector) = self.set.selector_inside(self.bytes, self.route) {
            write!(f, ", with the selector {} inside", hex(&self.bytes[selector]))?;
        }
        self.fault.map_or(Ok(()), |_| f.write_str(" [cut short]"))
    }

    fn explain_command(&self, command: &Command, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if command.op == Op::DefineMacro {
            f.write_str(if self.stage == Stage::Macro { "end of " } else { "start of " })?;
        }
        for phrase in &command.summary {
            match phrase {
                Phrase::Words(words) => f.write_str(words)?,
                Phrase::Argument(index) => {
                    write_argument(command.shape.reading(*index, self.bytes), &self.set.rules, f)?
                }
            }
        }
        if let Some(fault) = self.fault {
            write!(f, " [{}]", self.complaint(command, fault))?;
        }
        if self.text_range().is_some() { f.write_char(' ') } else { Ok(()) }
    }

    /// What is wrong with a faulty command, in a few words.
    pub(crate) fn complaint(&self, command: &Command, fault: Fault) -> impl Display {
        fmt::from_fn(move |f| match fault {
            Fault::Argument | Fault::OtherForm => {
                match (command.worst_argument(self.bytes), command.reversed_range(self.bytes)) {
                    (Some(Reading { validity: Validity::OtherForm, raw, .. }), _) => match raw.checked_sub(b'0'.into())
                    {
                        Some(number) => write!(f, "{raw:02X} is a digit, where {number:02X} belongs"),
                        None => write!(f, "{raw:02X} is binary, where the digit {:02X} belongs", raw + u32::from(b'0')),
                    },
                    (Some(Reading { argument, raw, .. }), _) => {
                        write!(f, "{} {} is out of range", argument.name, argument.width.name(raw))
                    }
                    (None, Some((low, high))) => write!(f, "{low} is beyond {high}"),
                    (None, None) => Ok(()),
                }
            }
            Fault::TooLong => write!(f, "longer than {}", command.limit.unwrap_or_default()),
            Fault::Unterminated | Fault::LeftOpen => write!(f, "no closing {}", spelled(&command.shape.terminator)),
            Fault::Interrupted => f.write_str("cut short"),
            Fault::Ended => f.write_str("cut short by the end of the capture"),
            Fault::Lost => f.write_str("the capture lacks the rest"),
        })
    }
}

/// An argument as a summary shows it.
fn write_argument(reading: Option<Reading<'_>>, screen: &Rules, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Some(reading) = reading else { return f.write_char('?') };
    match (reading.label, reading.value, reading.argument.param) {
        (Some(label), ..) => f.write_str(&label.text),
        (_, Some(Value::Number(cell)), Some(Param::Cell | Param::LastCell))
            if (cell as usize) < screen.cell_count() =>
        {
            write!(f, "column {}, row {}", cell as usize % screen.columns + 1, cell as usize / screen.columns + 1)
        }
        (_, Some(Value::Number(code)), Some(Param::Code | Param::LastCode | Param::First | Param::Second)) => {
            match char::from_u32(code).filter(char::is_ascii_graphic) {
                Some(character) => write!(f, "'{character}'"),
                None => write!(f, "{code:02X}"),
            }
        }
        (_, Some(Value::Number(number)), Some(Param::Hour | Param::Minute)) => {
            write!(f, "{number:02}")
        }
        (_, Some(Value::Number(number)), _) => write!(f, "{number}"),
        _ => f.write_char('?'),
    }
}
