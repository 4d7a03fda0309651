//! One argument of a command: its width, its range and what its values mean.

use std::ops::RangeInclusive;

use serde::Deserialize;

use super::{Label, Param, Value, hex};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Width {
    #[default]
    OneByte,
    /// Low byte first.
    TwoBytes,
    /// Low byte first.
    FourBytes,
    /// Two decimal digits in ASCII.
    TwoDigits,
}

impl Width {
    pub fn bytes(self) -> usize {
        match self {
            Self::OneByte => 1,
            Self::TwoBytes | Self::TwoDigits => 2,
            Self::FourBytes => 4,
        }
    }
}

/// What becomes of the digit `1` where the byte 01 belongs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Digits {
    /// It is read as 31.
    #[default]
    Refused,
    /// It is as good as 01.
    Accepted,
    /// It is obeyed, but some displays would not.
    Flagged,
}

/// How well a value suits its argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Validity {
    Valid,
    /// A digit that only some displays take for its number.
    Digit,
    OutOfRange,
}

#[derive(Clone, Debug)]
pub(crate) struct Argument {
    pub name: Box<str>,
    /// What the command's operation knows it as.
    pub param: Option<Param>,
    pub width: Width,
    /// Of the value on the wire.
    pub range: Option<RangeInclusive<u32>>,
    /// Turns the value on the wire into the number meant.
    pub add: i32,
    pub digits: Digits,
    /// A value out of range means that this is some other command.
    pub strict: bool,
    /// In order of number. If there are any, other numbers are out of range.
    pub labels: Vec<(u8, Label)>,
}

/// An argument as one frame has it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading<'a> {
    pub argument: &'a Argument,
    /// The value on the wire.
    pub raw: u32,
    pub validity: Validity,
    pub label: Option<&'a Label>,
    /// Absent if the argument has no meaning for `raw`.
    pub value: Option<Value>,
}

impl Argument {
    /// Reads the argument from the start of `bytes`, if they hold all of it.
    pub fn read(&self, bytes: &[u8]) -> Option<Reading<'_>> {
        let bytes = bytes.get(..self.width.bytes())?;
        let raw = match self.width {
            Width::TwoDigits => bytes.iter().fold(0, |number, digit| number * 10 + u32::from(digit & 0x0F)),
            _ => bytes.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte)),
        };
        Some(self.interpret(raw))
    }

    pub fn interpret(&self, raw: u32) -> Reading<'_> {
        let digit = self.as_digit(raw);
        let sent = digit.unwrap_or(raw);
        let number = sent.checked_add_signed(self.add);
        let label = number.and_then(|number| self.label(number));
        let value = if self.labels.is_empty() { number.map(Value::Number) } else { label.map(|label| label.value) };
        let validity = if value.is_none() || !self.in_range(sent) {
            Validity::OutOfRange
        } else if digit.is_some() && self.digits == Digits::Flagged {
            Validity::Digit
        } else {
            Validity::Valid
        };
        Reading { argument: self, raw, validity, label, value }
    }

    pub fn accepts(&self, byte: u8) -> bool {
        self.interpret(byte.into()).validity == Validity::Valid
    }

    /// Whether some values are out of range, so that a valid one says something about the set.
    pub fn is_constrained(&self) -> bool {
        let takes_every_byte = self.labels.len() > usize::from(u8::MAX);
        self.range.is_some() || !(self.labels.is_empty() || takes_every_byte)
    }

    /// The lowest byte that means `value`.
    pub fn encode(&self, value: Value) -> Option<u8> {
        (0..=u8::MAX).find(|&byte| self.accepts(byte) && self.interpret(byte.into()).value == Some(value))
    }

    /// Its valid bytes in words: each with its meaning, unless there are more than `most_labels`.
    pub fn valid_values(&self, most_labels: usize) -> String {
        if let Some(range) = self.range.as_ref().filter(|_| self.width != Width::OneByte) {
            return format!("{} to {}", range.start(), range.end());
        }
        let is_listed = |&byte: &u8| self.accepts(byte) && self.as_digit(byte.into()).is_none();
        let valid: Vec<u8> = (0..=u8::MAX).filter(is_listed).collect();
        let labelled = |&byte: &u8| Some(format!("{byte:02X} = {}", self.interpret(byte.into()).label?.text));
        let labels = valid.iter().map(labelled).collect::<Option<Vec<_>>>().filter(|_| valid.len() <= most_labels);
        let runs = valid.chunk_by(|a, b| a.checked_add(1) == Some(*b)).map(|run| match run {
            [first, .., last] => format!("{first:02X} to {last:02X}"),
            _ => hex(run).to_string(),
        });
        let digits = if self.digits == Digits::Accepted { ", or the same as digits" } else { "" };
        labels.unwrap_or_else(|| runs.collect()).join(", ") + digits
    }

    /// Vendors count on past `9` through `:` and the capitals.
    fn as_digit(&self, raw: u32) -> Option<u32> {
        let number = raw.checked_sub(b'0'.into()).filter(|&number| number < 0x20 && self.digits != Digits::Refused)?;
        let fits = if self.labels.is_empty() { self.in_range(number) } else { self.label(number).is_some() };
        (fits && self.label(raw).is_none()).then_some(number)
    }

    fn in_range(&self, sent: u32) -> bool {
        self.range.as_ref().is_none_or(|range| range.contains(&sent))
    }

    fn label(&self, number: u32) -> Option<&Label> {
        let index = self.labels.binary_search_by_key(&number, |&(key, _)| key.into()).ok()?;
        Some(&self.labels[index].1)
    }
}
