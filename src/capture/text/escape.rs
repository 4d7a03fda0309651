//! Backslash escapes, as C and Python write them.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::take_while_m_n;
use nom::character::complete::{anychar, char, one_of};
use nom::sequence::preceded;

use super::scan::{self, Parsed};

/// The byte that the escape at the start of `text` stands for, and the rest.
pub fn split(text: &str) -> Option<(u8, &str)> {
    scan::run(preceded(char('\\'), alt((hex, octal, anychar.map_opt(named)))), text)
}

/// The byte that all of `text` stands for, as one character or one escape.
pub fn character(text: &str) -> Option<u8> {
    match text.as_bytes() {
        &[byte] => Some(byte),
        _ => split(text).filter(|(_, rest)| rest.is_empty()).map(|(byte, _)| byte),
    }
}

/// Appends a string's bytes up to `quote`, and returns what follows from the quote on, which is
/// nothing if the string does not end. `literal` appends what is written without escapes.
pub fn string<'a>(
    mut text: &'a str,
    quote: Option<char>,
    bytes: &mut Vec<u8>,
    mut literal: impl FnMut(&str, &mut Vec<u8>),
) -> Option<&'a str> {
    loop {
        let end = text.find(|c| c == '\\' || Some(c) == quote).unwrap_or(text.len());
        literal(&text[..end], bytes);
        if !text[end..].starts_with('\\') {
            return Some(&text[end..]);
        }
        let (byte, rest) = split(&text[end..])?;
        bytes.push(byte);
        text = rest;
    }
}

fn hex(text: &str) -> Parsed<'_, u8> {
    let digits = || take_while_m_n(2, 2, |c: char| c.is_ascii_hexdigit());
    let prefix = alt((one_of("xX"), (char('u'), char('0'), char('0')).map(|_| 'u')));
    preceded(prefix, digits().map_opt(scan::hex_pair)).parse(text)
}

fn octal(text: &str) -> Parsed<'_, u8> {
    take_while_m_n(1, 3, |c: char| c.is_digit(8)).map_opt(|it| scan::number(it, 8)).parse(text)
}

fn named(letter: char) -> Option<u8> {
    Some(match letter {
        'a' => 0x07,
        'b' => 0x08,
        't' => b'\t',
        'n' => b'\n',
        'v' => 0x0b,
        'f' => 0x0c,
        'r' => b'\r',
        'e' => 0x1b,
        '\\' | '\'' | '"' | '?' => letter as u8,
        _ => return None,
    })
}
