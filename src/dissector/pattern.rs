//! The little language of a row's `bytes`, as in `1B 26 code last <data: 5 * (last - code + 1)>`.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n, take_while1};
use nom::character::complete::{char, multispace0, multispace1, one_of, u32};
use nom::combinator::{all_consuming, eof, map_res, peek, value, verify};
use nom::multi::many1;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

/// The longest pattern, which also bounds the nesting of its sums.
const MAX_PATTERN: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Byte(u8),
    Argument(&'a str),
    /// Text up to the byte that follows it.
    Text,
    /// Rising tab stops, through NUL.
    Stops,
    CountedText(Formula<&'a str>),
    Data(Formula<&'a str>),
    /// So many glyphs, each a width and then `height` bytes a column.
    Glyphs(Formula<&'a str>),
    /// Data that may be too long for one frame, and follows in frames of its own.
    Stream(Formula<&'a str>),
}

/// A count that is worked out from arguments, each known by a `Name`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula<Name> {
    Number(u32),
    Argument(Name),
    Combined(Box<Self>, Operator, Box<Self>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
}

impl<Name> Formula<Name> {
    /// The same formula, with its arguments known by other names.
    pub fn rename<New, E>(&self, rename: &impl Fn(&Name) -> Result<New, E>) -> Result<Formula<New>, E> {
        Ok(match self {
            Self::Number(number) => Formula::Number(*number),
            Self::Argument(name) => Formula::Argument(rename(name)?),
            Self::Combined(left, operator, right) => {
                Formula::Combined(Box::new(left.rename(rename)?), *operator, Box::new(right.rename(rename)?))
            }
        })
    }

    /// Its value; a count below zero is zero.
    pub fn count(&self, look_up: &impl Fn(&Name) -> u32) -> u64 {
        self.evaluate(look_up).try_into().unwrap_or(0)
    }

    fn evaluate(&self, look_up: &impl Fn(&Name) -> u32) -> i64 {
        match self {
            Self::Number(number) => (*number).into(),
            Self::Argument(name) => look_up(name).into(),
            Self::Combined(left, operator, right) => {
                let combine = match operator {
                    Operator::Add => i64::saturating_add,
                    Operator::Subtract => i64::saturating_sub,
                    Operator::Multiply => i64::saturating_mul,
                };
                combine(left.evaluate(look_up), right.evaluate(look_up))
            }
        }
    }
}

pub(super) fn parse_pattern(text: &str) -> Result<Vec<Token<'_>>, String> {
    let expected = "a hex byte such as 1B, an argument's name, or a part such as <text> or <data: 5>";
    whole(text, many1(terminated(token, alt((multispace1, eof)))), expected)
}

pub(super) fn parse_formula(text: &str) -> Result<Formula<&str>, String> {
    whole(text, sum, "numbers and arguments joined by +, - and *")
}

fn whole<'a, T>(
    text: &'a str,
    parser: impl Parser<&'a str, Output = T, Error = nom::error::Error<&'a str>>,
    expected: &str,
) -> Result<T, String> {
    if text.len() > MAX_PATTERN {
        return Err(format!("a pattern has at most {MAX_PATTERN} characters"));
    }
    match all_consuming(parser).parse(text.trim()) {
        Ok((_, parsed)) => Ok(parsed),
        Err(nom::Err::Error(error)) if !error.input.is_empty() => {
            Err(format!("cannot read `{}`: expected {expected}", error.input))
        }
        Err(_) => Err(format!("expected {expected}")),
    }
}

fn token(input: &str) -> IResult<&str, Token<'_>> {
    let byte = map_res(take_while_m_n(2, 2, |c: char| c.is_ascii_hexdigit()), |hex| u8::from_str_radix(hex, 16));
    let counted = |opening| delimited(tag(opening), sum, char('>'));
    alt((
        terminated(byte, peek(alt((multispace1, eof)))).map(Token::Byte),
        name.map(Token::Argument),
        value(Token::Text, tag("<text>")),
        value(Token::Stops, tag("<stops>")),
        counted("<text:").map(Token::CountedText),
        counted("<data:").map(Token::Data),
        counted("<glyphs:").map(Token::Glyphs),
        counted("<stream:").map(Token::Stream),
    ))
    .parse(input)
}

fn name(input: &str) -> IResult<&str, &str> {
    let word = take_while1(|c: char| c.is_ascii_alphanumeric() || c == '_');
    verify(word, |word: &str| word.starts_with(|c: char| c.is_ascii_lowercase())).parse(input)
}

type Parsed<'a> = IResult<&'a str, Formula<&'a str>>;

fn sum(input: &str) -> Parsed<'_> {
    chain(input, "+-", product)
}

fn product(input: &str) -> Parsed<'_> {
    chain(input, "*", factor)
}

fn factor(input: &str) -> Parsed<'_> {
    let bracketed = delimited(char('('), sum, char(')'));
    let factor = alt((u32.map(Formula::Number), name.map(Formula::Argument), bracketed));
    terminated(preceded(multispace0, factor), multispace0).parse(input)
}

/// Operands joined from the left by any of `symbols`.
fn chain<'a>(input: &'a str, symbols: &str, operand: fn(&'a str) -> Parsed<'a>) -> Parsed<'a> {
    let (mut input, mut left) = operand(input)?;
    while let Ok((rest, (symbol, right))) = (one_of(symbols), operand).parse(input) {
        let operator = match symbol {
            '+' => Operator::Add,
            '-' => Operator::Subtract,
            _ => Operator::Multiply,
        };
        (input, left) = (rest, Formula::Combined(Box::new(left), operator, Box::new(right)));
    }
    Ok((input, left))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_may_start_like_a_hex_byte() {
        let tokens = [Token::Byte(0x1B), Token::Argument("device"), Token::Text, Token::Byte(0x0D)];
        assert_eq!(parse_pattern(" 1b device  <text> 0D").unwrap(), tokens);
    }

    #[test]
    fn formulas_follow_the_usual_precedence() {
        let count = |text| parse_formula(text).unwrap().count(&|_| 10);
        assert_eq!(count("2 + 3 * n"), 32);
        assert_eq!(count("5 * (n - 7 + 1)"), 20);
        assert_eq!(count("3 - n"), 0);
    }

    #[test]
    fn a_mistake_is_quoted() {
        assert!(parse_pattern("1B ESC").unwrap_err().starts_with("cannot read `ESC`"));
    }
}
