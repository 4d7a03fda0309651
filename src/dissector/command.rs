//! One row of a table, compiled.

use super::{Body, Field, Fit, Formula, Label, Op, Param, Reading, Shape, Validity, Value, is_control};

/// Pairs of arguments of which the first may not be the greater.
const ORDERED: [(Param, Param); 4] = [
    (Param::Left, Param::Right),
    (Param::Top, Param::Bottom),
    (Param::Cell, Param::LastCell),
    (Param::Code, Param::LastCode),
];

/// Everything that is known about one command.
#[derive(Debug)]
pub(crate) struct Command {
    /// Counts up from 0 across all tables.
    pub id: u16,
    /// The table that it is written in.
    pub table: Box<str>,
    pub mnemonic: Box<str>,
    /// Its bytes as the table gives them.
    pub pattern: Box<str>,
    pub op: Op,
    pub shape: Shape,
    /// Arguments that the command's own bytes imply, such as the row of `ESC Q A`.
    pub implied: Vec<(Param, Label)>,
    pub summary: Vec<Phrase>,
    /// The most characters that its string may have.
    pub limit: Option<usize>,
    /// How many bytes of data follow in frames of their own.
    pub stream: Option<Formula<usize>>,
    /// Further parts that follow it, and how many.
    pub then: Option<(Formula<usize>, Box<Command>)>,
    /// It writes to EEPROM.
    pub stored: bool,
    /// It puts the display in string mode.
    pub string_mode: bool,
    /// Its marquee ends at the next command.
    pub fleeting: bool,
    /// It hides the cursor as well.
    pub hides_cursor: bool,
    /// Its glyphs take the place of all earlier ones.
    pub replaces_glyphs: bool,
    /// The one maker whose displays are known to have it.
    pub dialect: Option<Box<str>>,
    /// The form that it has while a printer prints on its slip station.
    pub on_slip: Option<Box<Command>>,
    /// Why its meaning is a guess.
    pub doubt: Option<Box<str>>,
}

/// A piece of a summary.
#[derive(Debug)]
pub(crate) enum Phrase {
    Words(Box<str>),
    /// By its index in [`Shape::fields`].
    Argument(usize),
}

impl PartialEq for Command {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Command {
    /// The first argument, sent in `bytes` or implied, that `pick` accepts.
    #[inline]
    pub fn operand<T>(&self, bytes: &[u8], pick: impl Fn(Value) -> Option<T>) -> Option<T> {
        let mut sent = self.shape.placed_arguments(bytes).filter(|(_, argument)| argument.param.is_some());
        let implied = || self.implied.iter().find_map(|(_, label)| pick(label.value));
        sent.find_map(|(offset, argument)| pick(argument.value(bytes, offset)?)).or_else(implied)
    }

    /// The numeric argument `param`, sent in `bytes` or implied.
    #[inline]
    pub fn number(&self, bytes: &[u8], param: Param) -> Option<u32> {
        match self.shape.placed_arguments(bytes).find(|(_, argument)| argument.param == Some(param)) {
            Some((offset, argument)) => argument.value(bytes, offset)?.try_as_number(),
            None => self.implied.iter().find(|&&(implied, _)| implied == param)?.1.value.try_as_number(),
        }
    }

    /// Its arguments that an operation acts on, sent in `bytes` or implied.
    pub fn operands(&self, bytes: &[u8]) -> impl Iterator<Item = (Param, Value)> {
        let sent = self.shape.readings(bytes).filter_map(|reading| Some((reading.argument.param?, reading.value?)));
        sent.chain(self.implied.iter().map(|(param, label)| (*param, label.value)))
    }

    /// The argument in `bytes` that is furthest from valid.
    #[inline]
    pub fn worst_argument(&self, bytes: &[u8]) -> Option<Reading<'_>> {
        let mut worst = None::<Reading<'_>>;
        for reading in self.shape.readings(bytes) {
            match reading.validity {
                Validity::OutOfRange => return Some(reading),
                Validity::OtherForm => worst = worst.or(Some(reading)),
                Validity::Valid => {}
            }
        }
        worst
    }

    /// Whether a display obeys it with the arguments in `bytes`.
    pub fn is_in_range(&self, bytes: &[u8]) -> bool {
        self.shape.readings(bytes).all(|reading| reading.validity != Validity::OutOfRange)
    }

    /// Two arguments in `bytes` that give a range backwards.
    pub fn reversed_range(&self, bytes: &[u8]) -> Option<(Param, Param)> {
        self.ranges().find(|&(low, high)| {
            self.number(bytes, low).zip(self.number(bytes, high)).is_some_and(|(low, high)| low > high)
        })
    }

    fn ranges(&self) -> impl Iterator<Item = (Param, Param)> {
        let is_sent = |param| self.shape.arguments().any(|argument| argument.param == Some(param));
        ORDERED.into_iter().filter(move |&(_, high)| is_sent(high))
    }

    /// Its length, if it always has the same and a byte at a time tells whether it is valid.
    pub fn plain_length(&self) -> Option<usize> {
        let is_plain = self.shape.body.is_none()
            && self.stream.is_none()
            && self.then.is_none()
            && self.ranges().next().is_none()
            && self.shape.arguments().all(|argument| argument.width.bytes() == Some(1));
        is_plain.then(|| self.shape.prefix.len() + self.shape.fields.len() + self.shape.terminator.len())
    }

    /// Whether it is a bare CR or LF, which plain text has too.
    pub fn is_line_end(&self) -> bool {
        matches!(self.shape.prefix[..], [b'\r' | b'\n']) && self.shape.fields.is_empty()
    }

    /// Whether it is one of the vendors' STX commands, which work in every set.
    pub fn is_setup(&self) -> bool {
        &*self.table == "setup"
    }

    /// Whether it changes the route with a single byte, which may well be there by chance.
    pub fn is_weak_selector(&self) -> bool {
        self.op == Op::Select && self.plain_length() == Some(1)
    }

    /// The bytes that send this command with `operands`, and `body` if it takes text or data.
    ///
    /// An argument that is not given takes a valid value. `None` means that it cannot be said so.
    pub fn encode(&self, operands: &[(Param, Value)], body: &[u8]) -> Option<Vec<u8>> {
        let wanted = |param| operands.iter().find(|&&(given, _)| Some(given) == param).map(|&(_, value)| value);
        if self.implied.iter().any(|(param, label)| wanted(Some(*param)).is_some_and(|value| value != label.value)) {
            return None;
        }
        let mut bytes = self.shape.prefix.clone();
        for (index, field) in self.shape.fields.iter().enumerate() {
            let counts_body =
                matches!(&self.shape.body, Some(Body::CountedText(Formula::Argument(count))) if *count == index);
            match field {
                Field::Literal(byte) => bytes.push(*byte),
                Field::Argument(argument) if counts_body => {
                    bytes.extend(argument.encode(Some(Value::Number(body.len().try_into().ok()?)))?)
                }
                Field::Argument(argument) => bytes.extend(argument.encode(wanted(argument.param))?),
            }
        }
        if self.shape.body.is_some() {
            bytes.extend(body);
        }
        bytes.extend(&self.shape.terminator);
        let is_whole = self.shape.fit(&bytes, is_control) == Fit::Whole(bytes.len());
        (is_whole && self.stream.is_none() && self.then.is_none()).then_some(bytes)
    }
}
