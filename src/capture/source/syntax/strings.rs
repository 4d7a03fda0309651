//! The insides of strings: escapes, and the expressions that some languages put there.

use std::mem;

use super::token::Token;
use crate::capture::source::language::{Language, is_in_word};
use crate::capture::source::value::Cell;
use crate::capture::text::{escape, scan};

/// A longer string is given out as several that follow each other.
const MAX_PIECE: usize = 4096;
/// The longest expression inside a string.
const MAX_HOLE: usize = 200;

const GREEDY_HEX: &str = "in C and C#, `\\x` also takes a third hex digit, so this string does not hold the bytes that \
                          it seems to; it is read as it was meant, with two. End the string after the escape";
const NO_ESCAPES: &str = "this string is sent with its backslashes as they stand, since they escape nothing here";
const NO_ESCAPE_E: &str = "`\\e` is read as ESC, as it was meant, but this language does not have it; write `\\x1b`";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Escapes {
    /// Only the quote, which is written twice.
    None,
    /// Only the quote and the backslash.
    Quote,
    Backslash,
    /// As `Backslash`, but octal is `\0` and three more digits.
    Echo,
    Backtick,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holes {
    None,
    /// `{name}`
    Braces,
    /// `${name}`
    DollarBraces,
    /// `$name`, `${name}` or `{$name}`
    Dollar,
}

/// How one string is written.
#[derive(Clone, Copy)]
pub struct Quoting {
    /// `None` if it runs to the end of the text.
    pub end: Option<char>,
    pub escapes: Escapes,
    pub holes: Holes,
}

pub enum Piece<'a> {
    Token(Token),
    /// The code in a hole.
    Hole(&'a str),
}

impl Quoting {
    /// The string that `text` opens, and what follows its quote.
    pub fn split(text: &str, language: Language) -> Option<(Self, &str)> {
        let prefix = text.bytes().take(2).take_while(|byte| b"bBfFrRuUL@$".contains(byte)).count();
        let (prefix, rest) = text.split_at(prefix);
        let quote = rest.chars().next().filter(|it| matches!(it, '"' | '\'' | '`'))?;
        let (escapes, holes) = match (language, quote) {
            (Language::Basic, '\'') => return None,
            (Language::Basic | Language::Pascal, _) | (Language::PowerShell, '\'') => (Escapes::None, Holes::None),
            (Language::PowerShell, _) => (Escapes::Backtick, Holes::Dollar),
            (Language::Php, '\'') => (Escapes::Quote, Holes::None),
            (Language::Php, _) => (Escapes::Backslash, Holes::Dollar),
            (_, '`') => (Escapes::Backslash, Holes::DollarBraces),
            _ if prefix.contains(['@', 'r', 'R']) => (Escapes::None, Holes::None),
            _ => (Escapes::Backslash, Holes::None),
        };
        let holes = if prefix.contains(['f', 'F', '$']) { Holes::Braces } else { holes };
        Some((Self { end: Some(quote), escapes, holes }, &rest[1..]))
    }

    /// Gives out the string that `text` is the inside of. Returns what follows it, or `None` if it does not end.
    pub fn read<'a>(self, mut text: &'a str, language: Language, each: &mut dyn FnMut(Piece<'a>)) -> Option<&'a str> {
        let mut cells = Vec::new();
        let rest = loop {
            let Some(first) = text.chars().next() else { break None };
            let after = &text[first.len_utf8()..];
            let is_doubled = after.starts_with(first);
            if Some(first) == self.end && !(is_doubled && matches!(self.escapes, Escapes::None | Escapes::Backtick)) {
                break Some(after);
            }
            if cells.len() == MAX_PIECE {
                each(Piece::Token(Token::Text(mem::take(&mut cells))));
            }
            let (cell, rest) =
                if Some(first) == self.end || (self.holes == Holes::Braces && is_doubled && "{}".contains(first)) {
                    (Cell::of(first), &after[1..])
                } else if let Some((code, rest)) = self.hole(text) {
                    each(Piece::Token(Token::Text(mem::take(&mut cells))));
                    each(Piece::Hole(code));
                    text = rest;
                    continue;
                } else {
                    let mut doubt = |doubt| each(Piece::Token(Token::Doubt(doubt)));
                    self.escape(text, language, &mut doubt).unwrap_or((Cell::of(first), after))
                };
            cells.push(cell);
            text = rest;
        };
        each(Piece::Token(Token::Text(cells)));
        rest
    }

    /// The code in the hole that `text` starts with, and the rest.
    pub fn hole(self, text: &str) -> Option<(&str, &str)> {
        let within = |open: &str, close: char| {
            let inside = text.strip_prefix(open)?;
            let end = inside[..inside.floor_char_boundary(MAX_HOLE)].find(close)?;
            Some((&inside[..end], &inside[end + 1..]))
        };
        match self.holes {
            Holes::None => None,
            Holes::Braces => within("{", '}'),
            Holes::DollarBraces => within("${", '}'),
            Holes::Dollar => {
                within("${", '}').or_else(|| within("{$", '}')).or_else(|| within("$(", ')')).or_else(|| {
                    let name = text.strip_prefix('$')?;
                    let rest = name.trim_start_matches(is_in_word);
                    (rest.len() < name.len()).then(|| (&name[..name.len() - rest.len()], rest))
                })
            }
        }
    }

    fn escape<'a>(
        self,
        text: &'a str,
        language: Language,
        doubt: &mut dyn FnMut(&'static str),
    ) -> Option<(Cell, &'a str)> {
        let after = text.strip_prefix(if self.escapes == Escapes::Backtick { '`' } else { '\\' })?;
        let (letter, rest) = after.split_at_checked(1)?;
        let byte = |(byte, rest)| (Cell::Byte(byte), rest);
        match (self.escapes, letter) {
            (Escapes::Quote, "'" | "\\") | (Escapes::Backslash | Escapes::Backtick, "$" | "`" | "/") => {
                Some(byte((letter.as_bytes()[0], rest)))
            }
            (Escapes::None | Escapes::Quote, _) => {
                if scan::starts_with_any(after, &["x0", "x1", "03", "u00"]) || matches!(letter, "r" | "n" | "f") {
                    doubt(NO_ESCAPES);
                }
                None
            }
            (Escapes::Backtick, _) => Some(byte((escape::character(&format!("\\{letter}"))?, rest))),
            (Escapes::Echo, "0") => coded(rest, 8, 0..=3),
            (_, "x" | "X" | "u" | "U") if rest.starts_with('{') => {
                coded(&rest[1..], 16, 1..=6).and_then(|(cell, rest)| Some((cell, rest.strip_prefix('}')?)))
            }
            (_, "u" | "U") => coded(rest, 16, 8..=8)
                .filter(|_| letter == "U" && rest.starts_with("000"))
                .or_else(|| coded(rest, 16, 4..=4)),
            (_, "x" | "X") => {
                let is_greedy = matches!(language, Language::C | Language::CSharp) && coded(rest, 16, 3..=3).is_some();
                if is_greedy && !rest.starts_with("00") {
                    doubt(GREEDY_HEX);
                }
                coded(rest, 16, if is_greedy && rest.starts_with("00") { 3..=4 } else { 1..=2 })
            }
            _ => {
                if letter == "e" && matches!(language, Language::Python | Language::JavaScript | Language::Java) {
                    doubt(NO_ESCAPE_E);
                }
                escape::split(text).map(byte)
            }
        }
    }
}

/// The character whose code `text` starts with, in so many digits.
fn coded(text: &str, radix: u32, digits: std::ops::RangeInclusive<usize>) -> Option<(Cell, &str)> {
    let values = text.bytes().take(*digits.end()).map_while(|byte| char::from(byte).to_digit(radix));
    let (length, code) =
        values.fold((0, 0), |(length, code), digit| (length + 1, code * i64::from(radix) + i64::from(digit)));
    digits.contains(&length).then(|| (Cell::coded(code), &text[length..]))
}
