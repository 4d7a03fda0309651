//! Small parsers. Words match in either case, since logs get retyped and converted.

use nom::{IResult, Parser};

/// The result of a parser that has no more to say about a failure than that it failed.
pub type Parsed<'a, T> = IResult<&'a str, T, ()>;

/// What `parser` makes of the start of `text`, and the rest.
pub fn run<'a, T>(mut parser: impl Parser<&'a str, Output = T, Error = ()>, text: &'a str) -> Option<(T, &'a str)> {
    parser.parse(text).ok().map(|(rest, value)| (value, rest))
}

/// What follows `prefix`, if `text` starts with it.
pub fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

pub fn starts_with_any(text: &str, prefixes: &[&str]) -> bool {
    prefixes.iter().any(|prefix| after(text, prefix).is_some())
}

/// What comes before and after the first `marker`.
pub fn around<'a>(text: &'a str, marker: &str) -> Option<(&'a str, &'a str)> {
    let first = *marker.as_bytes().first()?;
    memchr::memchr2_iter(first.to_ascii_lowercase(), first.to_ascii_uppercase(), text.as_bytes())
        .find_map(|at| Some((text.get(..at)?, after(&text[at..], marker)?)))
}

pub fn contains(text: &str, marker: &str) -> bool {
    around(text, marker).is_some()
}

/// The first word, and the rest from its next word on.
pub fn word(text: &str) -> (&str, &str) {
    let text = text.trim_ascii_start();
    let end = text.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(text.len());
    (&text[..end], text[end..].trim_ascii_start())
}

/// The digits in `radix` that `text` starts with, and the rest.
pub fn digits(text: &str, radix: u32) -> (&str, &str) {
    text.split_at(text.bytes().take_while(|&byte| char::from(byte).is_digit(radix)).count())
}

/// All of `text` as a number without a sign.
pub fn number<T: TryFrom<u64>>(text: &str, radix: u32) -> Option<T> {
    let value = u64::from_str_radix(text, radix).ok().filter(|_| !text.starts_with('+'))?;
    value.try_into().ok()
}

/// The decimal number after `label`, past a colon or an equals sign.
pub fn labelled<T: TryFrom<u64>>(text: &str, label: &str) -> Option<T> {
    number(digits(value_of(text, label)?, 10).0, 10)
}

/// What follows `label`, past a colon or an equals sign.
pub fn value_of<'a>(text: &'a str, label: &str) -> Option<&'a str> {
    Some(around(text, label)?.1.trim_start_matches([':', '=', ' ', '\t']))
}

/// Exactly two hex digits.
pub fn hex_pair(text: &str) -> Option<u8> {
    number(text, 16).filter(|_| text.len() == 2)
}
