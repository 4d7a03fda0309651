//! The layout of a command after its prefix, and the nom parser that measures it on the wire.

use std::sync::Arc;

use nom::bytes::streaming::{tag, take, take_while_m_n};
use nom::combinator::verify;
use nom::error::{ErrorKind, ParseError};
use nom::number::streaming::u8 as byte;
use nom::{Err, IResult, Parser};

use super::argument::MAX_DIGITS;
use super::{Argument, Formula, Reading, Validity, Width};

/// The longest command. It holds a full QR code or a full set of glyphs.
pub(crate) const MAX_COMMAND: usize = 8192;
/// A string that has not met its terminator ends after this many bytes.
pub(crate) const MAX_STRING: usize = 255;
/// No device has wider glyphs; a greater width withdraws the command.
const MAX_GLYPH_WIDTH: u8 = 16;
const MAX_TAB_STOPS: usize = 32;

/// A prefix, fields, at most one part of varying size, and closing bytes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    /// The bytes that every such command starts with.
    pub prefix: Vec<u8>,
    pub fields: Vec<Field>,
    pub body: Option<Body>,
    pub terminator: Vec<u8>,
}

#[derive(Clone, Debug)]
pub(crate) enum Field {
    Literal(u8),
    Argument(Arc<Argument>),
}

/// Its formulas know an argument by its index in [`Shape::fields`].
#[derive(Clone, Debug)]
pub(crate) enum Body {
    /// Runs to the terminator.
    Text,
    CountedText(Formula<usize>),
    Data(Formula<usize>),
    Glyphs {
        count: Formula<usize>,
        height: Formula<usize>,
    },
    Stops,
}

/// How bytes that start with a shape's prefix fit the rest of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    /// The command is this long.
    Whole(usize),
    /// The command is this long, but its terminator is missing.
    Unterminated(usize),
    /// The command breaks off after this many bytes.
    Broken(usize),
    /// The bytes are some other command.
    Other,
    /// More bytes must come to tell.
    Incomplete,
}

/// Why parsing stopped, and how many bytes were left.
enum Stop {
    Unterminated(usize),
    Broken(usize),
    Other,
}

impl ParseError<&[u8]> for Stop {
    fn from_error_kind(rest: &[u8], _: ErrorKind) -> Self {
        Self::Broken(rest.len())
    }

    fn append(_: &[u8], _: ErrorKind, other: Self) -> Self {
        other
    }
}

type Parsed<'a> = IResult<&'a [u8], (), Stop>;

impl Shape {
    /// The length of everything before the body, if it is always the same.
    pub fn fixed_head(&self) -> Option<usize> {
        let widths =
            self.fields.iter().map(|field| field.argument().map_or(Some(1), |argument| argument.width.bytes()));
        Some(self.prefix.len() + widths.sum::<Option<usize>>()?)
    }

    /// The length of everything before the body of `command`.
    #[inline]
    pub fn head_length(&self, command: &[u8]) -> usize {
        self.fields.iter().fold(self.prefix.len(), |offset, field| offset + field.length(command, offset))
    }

    pub fn arguments(&self) -> impl Iterator<Item = &Argument> {
        self.fields.iter().filter_map(Field::argument)
    }

    /// Each field with its offset in `command`.
    fn places<'a>(&'a self, command: &[u8]) -> impl Iterator<Item = (usize, &'a Field)> {
        self.fields.iter().scan(self.prefix.len(), |next, field| {
            let offset = std::mem::replace(next, *next + field.length(command, *next));
            Some((offset, field))
        })
    }

    /// Each argument with its offset in `command`.
    #[inline]
    pub fn placed_arguments<'a>(&'a self, command: &[u8]) -> impl Iterator<Item = (usize, &'a Argument)> {
        self.places(command).filter_map(|(offset, field)| Some((offset, field.argument()?)))
    }

    /// The arguments that `command` is long enough to hold.
    pub fn readings<'a>(&'a self, command: &[u8]) -> impl Iterator<Item = Reading<'a>> {
        self.placed_arguments(command).map_while(|(offset, argument)| argument.read(command, offset))
    }

    /// The argument that is its field number `index`, if `command` is long enough to hold it.
    #[inline]
    pub fn reading(&self, index: usize, command: &[u8]) -> Option<Reading<'_>> {
        let (offset, field) = self.places(command).nth(index)?;
        field.argument()?.read(command, offset)
    }

    pub fn has_text(&self) -> bool {
        matches!(self.body, Some(Body::Text | Body::CountedText(_)))
    }

    /// Works out `formula` from the arguments of `command`.
    pub fn count(&self, formula: &Formula<usize>, command: &[u8]) -> u64 {
        formula.count(&|&index| self.reading(index, command).map_or(0, |reading| reading.raw))
    }

    /// Measures the command that `input` starts with. A string ends early at a byte that `interrupts`.
    pub fn fit(&self, input: &[u8], interrupts: impl Fn(u8) -> bool) -> Fit {
        match self.parse(input, interrupts) {
            Ok((rest, ())) => Fit::Whole(input.len() - rest.len()),
            Err(Err::Incomplete(_)) => Fit::Incomplete,
            Err(Err::Error(stop) | Err::Failure(stop)) => match stop {
                Stop::Unterminated(left) => Fit::Unterminated(input.len() - left),
                Stop::Broken(left) => Fit::Broken(input.len() - left),
                Stop::Other => Fit::Other,
            },
        }
    }

    fn parse<'a>(&self, command: &'a [u8], interrupts: impl Fn(u8) -> bool) -> Parsed<'a> {
        let (mut input, _) = take(self.prefix.len()).parse(command)?;
        for field in &self.fields {
            (input, ()) = field.parse(input).map_err(|error| error.map(|stop| self.after_digits(stop, input)))?;
        }
        let room = MAX_COMMAND - (command.len() - input.len()) - self.terminator.len();
        let counted = |formula| match usize::try_from(self.count(formula, command)) {
            Ok(count) if count <= room => Ok(count),
            _ => Err(Err::Error(Stop::Broken(input.len()))),
        };
        let input = match &self.body {
            None => input,
            Some(Body::Text) => {
                let in_string = |byte| self.terminator.first() != Some(&byte) && !interrupts(byte);
                take_while_m_n(0, MAX_STRING, in_string).parse(input)?.0
            }
            Some(Body::CountedText(count) | Body::Data(count)) => take(counted(count)?).parse(input)?.0,
            Some(Body::Glyphs { count, height }) => glyphs(input, counted(count)?, counted(height)?, room)?.0,
            Some(Body::Stops) => tab_stops(input)?.0,
        };
        let (input, _) = tag(&self.terminator[..])
            .parse(input)
            .map_err(|error: Err<Stop>| error.map(|_| self.after_digits(Stop::Unterminated(input.len()), input)))?;
        Ok((input, ()))
    }

    /// Commands with decimal arguments share their start, and only the letter after the digits tells them apart.
    fn after_digits(&self, stop: Stop, rest: &[u8]) -> Stop {
        let is_another = self.body.is_none() && rest.first().is_some_and(u8::is_ascii_graphic);
        if is_another && self.fixed_head().is_none() { Stop::Other } else { stop }
    }
}

impl Field {
    #[inline]
    fn length(&self, command: &[u8], offset: usize) -> usize {
        self.argument().map_or(1, |argument| argument.width.bytes_in(command.get(offset..).unwrap_or_default()))
    }

    pub fn argument(&self) -> Option<&Argument> {
        match self {
            Field::Argument(argument) => Some(argument),
            Field::Literal(_) => None,
        }
    }

    fn parse<'a>(&self, input: &'a [u8]) -> Parsed<'a> {
        let (rest, _) = match self {
            Field::Literal(literal) => tag(&[*literal][..]).parse(input)?,
            Field::Argument(argument) if argument.width == Width::TwoDigits => {
                verify(take(2_usize), |digits: &[u8]| digits.iter().all(u8::is_ascii_digit)).parse(input)?
            }
            Field::Argument(argument) => match argument.width.bytes() {
                Some(length) => take(length).parse(input)?,
                None => take_while_m_n(1, MAX_DIGITS, |byte: u8| byte.is_ascii_digit()).parse(input)?,
            },
        };
        let strict = self.argument().filter(|argument| argument.strict);
        match strict.and_then(|argument| argument.read(input, 0)) {
            Some(reading) if reading.validity == Validity::OutOfRange => Err(Err::Error(Stop::Other)),
            _ => Ok((rest, ())),
        }
    }
}

fn glyphs(mut input: &[u8], count: usize, height: usize, mut room: usize) -> Parsed<'_> {
    for _ in 0..count {
        let fits = |&width: &u8| width <= MAX_GLYPH_WIDTH && usize::from(width) * height < room;
        let (columns, width) = verify(byte, fits).parse(input)?;
        let size = usize::from(width) * height;
        (input, _) = take(size).parse(columns)?;
        room -= 1 + size;
    }
    Ok((input, ()))
}

fn tab_stops(mut input: &[u8]) -> Parsed<'_> {
    let mut previous = 0;
    for stops in 0.. {
        match byte(input)? {
            (rest, 0) => return Ok((rest, ())),
            (rest, stop) if stop > previous && stops < MAX_TAB_STOPS => (input, previous) = (rest, stop),
            _ => break,
        }
    }
    Ok((input, ()))
}
