//! One row of a table, compiled.

use super::{Body, Content, Formula, Label, Op, Param, Reading, Shape, Validity, Value};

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

impl Command {
    /// The first argument, sent in `bytes` or implied, that `pick` accepts.
    pub fn operand<T>(&self, bytes: &[u8], pick: impl Fn(Value) -> Option<T>) -> Option<T> {
        self.operands(bytes).find_map(|(_, value)| pick(value))
    }

    /// The numeric argument `param`, sent in `bytes` or implied.
    pub fn number(&self, bytes: &[u8], param: Param) -> Option<u32> {
        self.operands(bytes).find(|&(found, _)| found == param)?.1.try_as_number()
    }

    fn operands(&self, bytes: &[u8]) -> impl Iterator<Item = (Param, Value)> {
        let sent = self.shape.readings(bytes).filter_map(|reading| Some((reading.argument.param?, reading.value?)));
        sent.chain(self.implied.iter().map(|(param, label)| (*param, label.value)))
    }

    /// The argument in `bytes` that is furthest from valid, with its offset.
    pub fn worst_argument(&self, bytes: &[u8]) -> Option<(usize, Reading<'_>)> {
        let readings = self.shape.arguments().map(|(offset, _)| offset).zip(self.shape.readings(bytes));
        let faulty = readings.filter(|(_, reading)| reading.validity != Validity::Valid);
        faulty.min_by_key(|(_, reading)| std::cmp::Reverse(reading.validity))
    }

    /// Two arguments in `bytes` that give a range backwards.
    pub fn reversed_range(&self, bytes: &[u8]) -> Option<(Param, Param)> {
        self.ranges().find(|&(low, high)| {
            self.number(bytes, low).zip(self.number(bytes, high)).is_some_and(|(low, high)| low > high)
        })
    }

    fn ranges(&self) -> impl Iterator<Item = (Param, Param)> {
        let is_sent = |param| self.shape.arguments().any(|(_, argument)| argument.param == Some(param));
        ORDERED.into_iter().filter(move |&(_, high)| is_sent(high))
    }

    /// Its length, if it always has the same and a byte at a time tells whether it is valid.
    pub fn plain_length(&self) -> Option<usize> {
        let is_plain = self.shape.body.is_none()
            && self.stream.is_none()
            && self.then.is_none()
            && self.ranges().next().is_none()
            && self.shape.arguments().all(|(_, argument)| argument.width.bytes() == 1);
        is_plain.then(|| self.shape.head_length() + self.shape.terminator.len())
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

    /// The bytes that send this command with `operands`, and `text` if it takes a string.
    ///
    /// An argument that is not given takes its lowest valid value. `None` means that it cannot be said so.
    pub fn encode(&self, operands: &[(Param, Value)], text: &[u8]) -> Option<Vec<u8>> {
        let wanted = |param| operands.iter().find(|&&(given, _)| Some(given) == param).map(|&(_, value)| value);
        if self.implied.iter().any(|(param, label)| wanted(Some(*param)).is_some_and(|value| value != label.value)) {
            return None;
        }
        let mut bytes = self.shape.prefix.clone();
        for field in &self.shape.fields {
            bytes.push(match &field.content {
                Content::Literal(byte) => *byte,
                Content::Argument(argument) if argument.width.bytes() > 1 => return None,
                Content::Argument(argument) => match wanted(argument.param) {
                    Some(value) => argument.encode(value)?,
                    None => (0..=u8::MAX).find(|&byte| argument.accepts(byte))?,
                },
            });
        }
        match self.shape.body {
            None => {}
            Some(Body::Text) => bytes.extend(text),
            Some(_) => return None,
        }
        bytes.extend(&self.shape.terminator);
        Some(bytes)
    }
}
