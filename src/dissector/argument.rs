//! One argument of a command: its width, its range and what its values mean.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use serde::Deserialize;

use super::{Label, Param, Value};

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
    /// As many decimal digits as there are.
    Decimal,
}

/// The most digits of a [`Width::Decimal`].
pub(super) const MAX_DIGITS: usize = 3;

impl Width {
    /// How many bytes it takes, if that is always the same.
    pub fn bytes(self) -> Option<usize> {
        match self {
            Self::OneByte => Some(1),
            Self::TwoBytes | Self::TwoDigits => Some(2),
            Self::FourBytes => Some(4),
            Self::Decimal => None,
        }
    }

    /// How many bytes it takes at the start of `bytes`.
    pub fn bytes_in(self, bytes: &[u8]) -> usize {
        let digits = || bytes.iter().take(MAX_DIGITS).take_while(|byte| byte.is_ascii_digit()).count();
        self.bytes().unwrap_or_else(|| digits().max(1))
    }

    /// `raw` as a message gives it: digits as they are sent, and bytes in hex.
    pub fn name(self, raw: u32) -> String {
        match self {
            Self::TwoDigits | Self::Decimal => raw.to_string(),
            _ => format!("{raw:02X}"),
        }
    }

    /// The bytes that are `raw` on the wire.
    fn spell(self, raw: u32) -> Vec<u8> {
        match self {
            Self::TwoDigits => format!("{raw:02}").into_bytes(),
            Self::Decimal => raw.to_string().into_bytes(),
            _ => raw.to_le_bytes().into_iter().take(self.bytes().unwrap_or_default()).collect(),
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
    /// It is what the manual prints, but 01 is as good.
    Usual,
    /// It is what the manual prints. 01 is obeyed, but some displays would not.
    Expected,
}

/// How well a value suits its argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Validity {
    Valid,
    /// A digit for a number, or a number for a digit, which only some displays take.
    OtherForm,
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
    /// The bits that count.
    pub mask: u32,
    pub digits: Digits,
    /// A value out of range means that this is some other command.
    pub strict: bool,
    /// In order of number. If there are any, other numbers are out of range.
    pub labels: Vec<(u8, Label)>,
    /// What each byte means, worked out when the first is asked for.
    pub meanings: OnceLock<Box<[Option<Value>; 256]>>,
}

/// An argument as one frame has it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading<'a> {
    pub argument: &'a Argument,
    /// From the start of the command.
    pub offset: usize,
    /// The value on the wire.
    pub raw: u32,
    pub validity: Validity,
    pub label: Option<&'a Label>,
    /// Absent if the argument has no meaning for `raw`.
    pub value: Option<Value>,
}

impl Argument {
    /// Reads the argument at `offset` in `command`, if that holds all of it.
    #[inline]
    pub fn read(&self, command: &[u8], offset: usize) -> Option<Reading<'_>> {
        if self.width == Width::OneByte {
            return Some(Reading { offset, ..self.interpret((*command.get(offset)?).into()) });
        }
        let rest = command.get(offset..)?;
        let bytes = rest.get(..self.width.bytes_in(rest))?;
        let raw = match self.width {
            Width::TwoDigits | Width::Decimal => {
                bytes.iter().fold(0, |number, digit| number * 10 + u32::from(digit & 0x0F))
            }
            _ => bytes.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte)),
        };
        Some(Reading { offset, ..self.interpret(raw) })
    }

    /// The [`Reading::value`] of [`Self::read`], for less.
    #[inline]
    pub fn value(&self, command: &[u8], offset: usize) -> Option<Value> {
        if self.width != Width::OneByte {
            return self.read(command, offset)?.value;
        }
        let all = || Box::new(std::array::from_fn(|byte| self.interpret(byte as u32).value));
        self.meanings.get_or_init(all)[usize::from(*command.get(offset)?)]
    }

    #[inline]
    pub fn interpret(&self, raw: u32) -> Reading<'_> {
        let digit = self.as_digit(raw);
        let sent = digit.unwrap_or(raw & self.mask);
        let number = sent.checked_add_signed(self.add);
        let label = number.and_then(|number| self.label(number));
        let value = if self.labels.is_empty() { number.map(Value::Number) } else { label.map(|label| label.value) };
        let validity = if value.is_none() || !self.in_range(sent) {
            Validity::OutOfRange
        } else if matches!((digit, self.digits), (Some(_), Digits::Flagged) | (None, Digits::Expected)) {
            Validity::OtherForm
        } else {
            Validity::Valid
        };
        Reading { argument: self, offset: 0, raw, validity, label, value }
    }

    pub fn accepts(&self, byte: u8) -> bool {
        self.interpret(byte.into()).validity == Validity::Valid
    }

    /// Whether it takes small numbers, and no digit.
    pub fn wants_binary_number(&self) -> bool {
        (0..10).any(|number| self.accepts(number)) && !(b'0'..=b'9').any(|digit| self.accepts(digit))
    }

    /// Whether some values are out of range, so that a valid one says something about the set.
    pub fn is_constrained(&self) -> bool {
        let takes_every_byte = self.labels.len() > usize::from(u8::MAX) || self.mask != u32::MAX;
        self.range.is_some() || !(self.labels.is_empty() || takes_every_byte)
    }

    /// The bytes that mean `value`, in the form that the manual prints. Without a value, any valid one.
    pub fn encode(&self, value: Option<Value>) -> Option<Vec<u8>> {
        let means_it = |reading: &Reading<'_>| {
            reading.validity == Validity::Valid && value.is_none_or(|value| reading.value == Some(value))
        };
        let is_unusual = |raw| matches!(self.digits, Digits::Usual | Digits::Expected) && raw < u32::from(b'0');
        let readings = (0..=u8::MAX.into()).map(|raw| self.interpret(raw)).filter(means_it);
        let best =
            readings.min_by_key(|reading| (is_unusual(reading.raw), reading.label.is_some_and(Label::is_qualified)))?;
        Some(self.width.spell(best.raw))
    }

    /// Its valid bytes in words: each with its meaning, unless there are more than `most_labels`.
    pub fn valid_values(&self, most_labels: usize) -> String {
        if let Some(range) = self.range.as_ref().filter(|_| self.width != Width::OneByte) {
            return format!("{} to {}", range.start(), range.end());
        }
        let is_listed = |&byte: &u8| {
            self.accepts(byte) && (self.as_digit(byte.into()).is_none() || self.digits == Digits::Expected)
        };
        let valid: Vec<u8> = (0..=u8::MAX).filter(is_listed).collect();
        let name = |byte: &u8| self.width.name((*byte).into());
        let labelled = |byte: &u8| Some(format!("{} = {}", name(byte), self.interpret((*byte).into()).label?.text));
        let labels = valid.iter().map(labelled).collect::<Option<Vec<_>>>().filter(|_| valid.len() <= most_labels);
        let runs = valid.chunk_by(|a, b| a.checked_add(1) == Some(*b)).map(|run| match run {
            [first, .., last] => format!("{} to {}", name(first), name(last)),
            _ => run.iter().map(name).collect(),
        });
        let digits =
            if matches!(self.digits, Digits::Accepted | Digits::Usual) { ", or the same as digits" } else { "" };
        labels.unwrap_or_else(|| runs.collect()).join(", ") + digits
    }

    /// Vendors count on past `9` through `:` and the capitals.
    #[inline]
    fn as_digit(&self, raw: u32) -> Option<u32> {
        let number = raw.checked_sub(b'0'.into()).filter(|&number| number < 0x20 && self.digits != Digits::Refused)?;
        let fits = if self.labels.is_empty() { self.in_range(number) } else { self.label(number).is_some() };
        (fits && self.label(raw).is_none()).then_some(number)
    }

    fn in_range(&self, sent: u32) -> bool {
        self.range.as_ref().is_none_or(|range| range.contains(&sent))
    }

    #[inline]
    fn label(&self, number: u32) -> Option<&Label> {
        let index = self.labels.binary_search_by_key(&number, |&(key, _)| key.into()).ok()?;
        Some(&self.labels[index].1)
    }
}
