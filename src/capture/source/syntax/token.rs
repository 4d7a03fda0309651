//! The pieces that code is made of.

use std::rc::Rc;

use super::Statement;
use crate::capture::source::value::{Cell, Value};

/// How many tokens of an expression are spelled out to name it.
const MAX_SPELLED: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
}

impl Bracket {
    pub const ALL: [Self; 3] = [Self::Round, Self::Square, Self::Curly];

    pub fn symbols(self) -> (&'static str, &'static str) {
        match self {
            Self::Round => ("(", ")"),
            Self::Square => ("[", "]"),
            Self::Curly => ("{", "}"),
        }
    }
}

pub enum Token {
    /// The start of a line. Statements no longer have these.
    Line {
        number: u64,
        indent: usize,
    },
    Name(Rc<str>),
    Number {
        value: i64,
        radix: u32,
    },
    Fraction(f64),
    Character(Cell),
    Text(Vec<Cell>),
    /// An expression inside a string, between the texts before and after it.
    Hole(Box<Hole>),
    Symbol(&'static str),
    Group(Bracket, Vec<Token>),
    /// Braces that hold statements, and not a list.
    Block(Vec<Statement>),
    /// A warning about what was just read. It goes no further than the reader.
    Doubt(&'static str),
    /// Something that no language has.
    Junk,
}

pub struct Hole {
    pub tokens: Vec<Token>,
    /// Its width and alignment, as in `:>20` or `,-20`.
    pub style: String,
}

impl Token {
    pub fn is(&self, symbol: &str) -> bool {
        matches!(self, Self::Symbol(own) if *own == symbol)
    }

    pub fn is_any(&self, symbols: &[&str]) -> bool {
        matches!(self, Self::Symbol(own) if symbols.contains(own))
    }

    pub fn name(&self) -> Option<&str> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }

    /// Whether it is one of `words`, in any case.
    pub fn is_word(&self, words: &[&str]) -> bool {
        self.name().is_some_and(|name| words.iter().any(|word| word.eq_ignore_ascii_case(name)))
    }

    /// Whether `test` holds for it, or for any token inside it.
    pub fn any(&self, test: &mut dyn FnMut(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Group(_, tokens) => tokens.iter().any(|token| token.any(test)),
                Self::Hole(hole) => hole.tokens.iter().any(|token| token.any(test)),
                Self::Block(statements) => statements.iter().any(|statement| statement.any(test)),
                _ => false,
            }
    }
}

/// What stands between the commas.
pub fn parts(tokens: &[Token]) -> impl Iterator<Item = &[Token]> + Clone {
    tokens.split(|token| token.is_any(&[",", ";"])).filter(|part| !part.is_empty())
}

/// About what `tokens` looked like, to name them in a message.
pub fn spelling(tokens: &[Token]) -> Rc<str> {
    let mut text = String::new();
    for token in tokens.iter().take(MAX_SPELLED) {
        match token {
            Token::Name(name) if text.ends_with(char::is_alphanumeric) => text += &format!(" {name:.40}"),
            Token::Name(name) => text += &format!("{name:.40}"),
            Token::Number { value, .. } => text += &value.to_string(),
            Token::Fraction(number) => text += &number.to_string(),
            Token::Symbol(symbol) => text += symbol,
            Token::Text(cells) => {
                let start = Value::Text(cells.iter().take(MAX_SPELLED).cloned().collect());
                text += &format!("{:?}", start.string().unwrap_or_default());
            }
            Token::Group(bracket, inside) => {
                let (open, close) = bracket.symbols();
                text += &format!("{open}{:.40}{close}", spelling(inside));
            }
            _ => text += "...",
        }
    }
    text.into()
}
