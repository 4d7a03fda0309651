//! What an expression stands for.

use std::rc::Rc;

const MAX_DECIMALS: usize = 9;

/// One place in a string or an array.
#[derive(Clone, PartialEq, Eq)]
pub enum Cell {
    Byte(u8),
    /// A character beyond ASCII, which has not been encoded yet.
    Letter(char),
    /// Any number of bytes, from the expression that is spelled like this.
    Unknown(Rc<str>),
}

impl Cell {
    pub fn of(character: char) -> Self {
        u8::try_from(character).ok().filter(u8::is_ascii).map_or(Self::Letter(character), Self::Byte)
    }

    /// `Chr(130)` and `\u0082` are how a program asks for the byte.
    pub fn coded(code: i64) -> Self {
        match u32::try_from(code).ok().and_then(char::from_u32) {
            Some(letter @ '\u{100}'..) => Self::Letter(letter),
            _ => Self::byte(code),
        }
    }

    /// A byte, be it signed or sign-extended.
    fn byte(number: i64) -> Self {
        match number {
            -0x80..=0xff | 0xffff_ff80..=0xffff_ffff => Self::Byte(number.to_le_bytes()[0]),
            _ => Self::Unknown(number.to_string().into()),
        }
    }

    pub fn is_known(&self) -> bool {
        !matches!(self, Self::Unknown(_))
    }

    /// Whether it is a byte that text does not have, or a carriage return.
    pub fn is_control(&self) -> bool {
        matches!(self, Self::Byte(..0x09 | 0x0b..0x20))
    }
}

pub fn cells(text: &str) -> Vec<Cell> {
    text.chars().map(Cell::of).collect()
}

#[derive(Clone)]
pub enum Value {
    Number(i64),
    /// A number to calculate with, and text to print.
    Character(Cell),
    Text(Vec<Cell>),
    Bytes(Vec<Cell>),
    /// A list of strings: all their cells, and how many each has.
    Words(Vec<Cell>, Rc<[usize]>),
    /// A price, most likely.
    Fraction(f64),
    /// .NET's, which writes more than the bytes that it is given.
    BinaryWriter,
    /// What a loop counts with.
    Counter(Rc<str>),
    /// The expression that is spelled like this.
    Unknown(Rc<str>),
}

impl Value {
    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self::Bytes(bytes.iter().copied().map(Cell::Byte).collect())
    }

    /// What it is in an array, where 65 is `A`.
    pub fn into_bytes(self) -> Vec<Cell> {
        match self {
            Self::Number(number) => vec![Cell::byte(number)],
            other => other.into_text(),
        }
    }

    /// What it is in a string, where 65 is `65`.
    pub fn into_text(self) -> Vec<Cell> {
        match self {
            Self::Number(number) => cells(&number.to_string()),
            Self::Character(cell) => vec![cell],
            // How it prints without a style is up to the language.
            Self::Fraction(number) => vec![Cell::Unknown(number.to_string().into())],
            Self::Text(cells) | Self::Bytes(cells) | Self::Words(cells, _) => cells,
            Self::BinaryWriter => vec![Cell::Unknown("BinaryWriter".into())],
            Self::Counter(name) | Self::Unknown(name) => vec![Cell::Unknown(name)],
        }
    }

    /// Its cells, if it is a character, a string or an array.
    pub fn data(&self) -> Option<&[Cell]> {
        match self {
            Self::Character(cell) => Some(std::slice::from_ref(cell)),
            Self::Text(cells) | Self::Bytes(cells) | Self::Words(cells, _) => Some(cells),
            Self::Number(_) | Self::Fraction(_) | Self::BinaryWriter | Self::Counter(_) | Self::Unknown(_) => None,
        }
    }

    /// Its elements, if it is an array, a string or a list and their number is known.
    pub fn items(&self) -> Option<Vec<Self>> {
        let characters = self.data()?.iter().cloned().map(Self::Character);
        match self {
            Self::Words(cells, lengths) => {
                let mut rest = &cells[..];
                lengths.iter().map(|&length| Some(Self::Text(rest.split_off(..length)?.to_vec()))).collect()
            }
            Self::Bytes(_) => characters.map(|it| it.number().map(Self::Number)).collect(),
            _ => self.length().map(|_| characters.collect()),
        }
    }

    /// With so many decimals, if it is a number. The point may be a comma in the till's locale.
    pub fn with_decimals(&self, decimals: usize) -> Option<Vec<Cell>> {
        let number = match *self {
            Self::Fraction(number) => number,
            Self::Number(number) => number as f64,
            _ => return None,
        };
        (decimals <= MAX_DECIMALS).then(|| cells(&format!("{number:.decimals$}")))
    }

    pub fn has_controls(&self) -> bool {
        self.data().is_some_and(|cells| cells.iter().any(Cell::is_control))
    }

    pub fn length(&self) -> Option<usize> {
        self.data().filter(|cells| cells.iter().all(Cell::is_known)).map(<[Cell]>::len)
    }

    pub fn number(&self) -> Option<i64> {
        match *self {
            Self::Number(number) => Some(number),
            Self::Character(Cell::Byte(byte)) => Some(byte.into()),
            _ => None,
        }
    }

    /// Its number, or that of its only character.
    pub fn code(&self) -> Option<i64> {
        if let Some(&[Cell::Byte(byte)]) = self.data() { Some(byte.into()) } else { self.number() }
    }

    pub fn count(&self) -> Option<usize> {
        if let Self::Number(number) = *self { number.try_into().ok() } else { None }
    }

    /// Its characters, if they are all known.
    pub fn string(&self) -> Option<String> {
        let character = |cell: &Cell| match *cell {
            Cell::Byte(byte) => Some(char::from(byte)),
            Cell::Letter(letter) => Some(letter),
            Cell::Unknown(_) => None,
        };
        self.data()?.iter().map(character).collect()
    }
}
