//! How surprising some bytes are as the traffic of a display, in no one command set.

use crate::language::{Bits, Word, least_cost, plain_letter_cost};

/// A byte that could be any.
pub const RANDOM_BYTE: Bits = 8.0;
/// A byte that is the one before it again, in a rule of signs or in noise.
pub const REPEAT: Bits = 2.0;

/// The sorts of byte.
#[derive(Clone, Copy)]
enum Class {
    Small,
    Capital,
    Digit,
    Space,
    Point,
    Sign,
    RareSign,
    /// Starts a command in some set.
    Introducer,
    /// Ends a line, clears, or is a very small number.
    UsualControl,
    Control,
    High,
}

/// What the bytes so far lead one to expect.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Context {
    #[default]
    Control,
    Introducer,
    Command,
    Space,
    Spaces,
    Digit,
    Point,
    Small(u8),
    Capital(u8),
    Capitals(u8),
    Sign(u8),
    High,
}

impl Class {
    fn of(byte: u8) -> Self {
        match byte {
            b'a'..=b'z' => Self::Small,
            b'A'..=b'Z' => Self::Capital,
            b'0'..=b'9' => Self::Digit,
            b' ' => Self::Space,
            b'.' | b',' | b':' => Self::Point,
            b'!' | b'#'..=b'/' | b';' | b'=' | b'?' | b'@' | b'[' => Self::Sign,
            b'"'..=0x7F => Self::RareSign,
            0x04 | 0x10 | 0x1B | 0x1F => Self::Introducer,
            0x00..=0x02 | 0x0A..=0x0D => Self::UsualControl,
            ..0x20 => Self::Control,
            0x80.. => Self::High,
        }
    }
}

impl Context {
    /// The cost of `byte` here, and the context after it.
    pub fn then(self, byte: u8) -> (Bits, Self) {
        let class = Class::of(byte);
        let within_class = match (class, self) {
            (_, Self::Sign(sign)) if sign == byte => return (REPEAT, self),
            (Class::Small | Class::Capital, Self::Introducer) => 4.7,
            (Class::Small | Class::Capital, _) => plain_letter_cost(self.letter(), byte),
            (Class::Space, _) => 0.0,
            (Class::Introducer, _) if byte == 0x1B => 1.0,
            (Class::Point, _) => 1.6,
            (Class::Introducer | Class::UsualControl, _) => 2.7,
            (Class::Digit, _) => 3.3,
            (Class::Sign | Class::RareSign | Class::Control, _) => 4.2,
            (Class::High, _) => 7.0,
        };
        let next = match (class, self) {
            (_, Self::Introducer) => Self::Command,
            (Class::Small, _) => Self::Small(byte),
            (Class::Capital, Self::Capital(_) | Self::Capitals(_)) => Self::Capitals(byte),
            (Class::Capital, _) => Self::Capital(byte),
            (Class::Digit, _) => Self::Digit,
            (Class::Space, Self::Space | Self::Spaces) => Self::Spaces,
            (Class::Space, _) => Self::Space,
            (Class::Point, Self::Digit) => Self::Point,
            (Class::Point | Class::Sign | Class::RareSign, _) => Self::Sign(byte),
            (Class::Introducer, _) => Self::Introducer,
            (Class::UsualControl | Class::Control, _) => Self::Control,
            (Class::High, _) => Self::High,
        };
        (within_class - (Bits::from(self.shares()[class as usize]) / 1000.0).log2(), next)
    }

    fn letter(self) -> Option<u8> {
        match self {
            Self::Small(letter) | Self::Capital(letter) | Self::Capitals(letter) => Some(letter),
            _ => None,
        }
    }

    /// Of a thousand bytes here, about how many are of each [`Class`]. These are estimates.
    #[rustfmt::skip]
    fn shares(self) -> [u16; 11] {
        match self {
            //                    a-z  A-Z  0-9  space .,:  sign rare intro usual ctrl high
            Self::Control =>     [ 50, 220,  90,  90,    5,  40,   5, 200,  200,   60,  40],
            Self::Introducer =>  [150, 290,  30,  10,    5, 240,  20,  10,  100,  140,   5],
            Self::Command =>     [ 40, 220, 170,  40,    5,  20,   5, 160,  220,  100,  20],
            Self::Space =>       [130, 180, 200, 360,    5,  30,   3,  20,   20,    5,  47],
            Self::Spaces =>      [ 10,  40, 130, 750,    1,  10,   1,  25,   15,    5,  13],
            Self::Digit =>       [ 20,  70, 380, 130,  200,  35,   3,  70,   60,   20,  12],
            Self::Point =>       [ 10,  10, 900,  40,    5,  10,   2,   8,    8,    2,   5],
            Self::Small(_) =>    [760,  10,   7, 125,   20,  10,   2,  22,   22,    5,  17],
            Self::Capital(_) =>  [500, 320,  30,  50,   10,  10,   2,  35,   20,    5,  18],
            Self::Capitals(_) => [ 30, 700,  15, 140,   20,  10,   2,  30,   30,    5,  18],
            Self::Sign(_) =>     [ 80, 120, 250, 170,   20,  60,  10,  50,   70,   20,  20],
            Self::High =>        [100,  50,  10, 120,   10,  10,   5,  20,   20,    5, 650],
        }
    }
}

/// The cost of each byte, with no knowledge of the letters outside ASCII.
pub fn costs(bytes: &[u8]) -> impl Iterator<Item = Bits> {
    bytes.iter().scan(Context::default(), |context, &byte| {
        let cost;
        (cost, *context) = context.then(byte);
        Some(cost)
    })
}

/// What `bytes` cost in the encoding and language that suit them best. This is far slower than [`costs`].
pub fn cost_as_language(bytes: &[u8]) -> Bits {
    let costs: Vec<Bits> = costs(bytes).collect();
    let words: Vec<Word<'_>> = Word::all_in(bytes).collect();
    let as_bytes: Bits = words.iter().flat_map(|word| &costs[word.start..][..word.bytes.len()]).sum();
    costs.iter().sum::<Bits>() - (as_bytes - least_cost(&words)).max(0.0)
}
