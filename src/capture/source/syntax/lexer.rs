//! Cuts lines into tokens.

use std::mem;

use super::strings::{Escapes, Holes, Piece, Quoting};
use super::token::{Hole, Token};
use super::{Tree, shell};
use crate::capture::source::language::{self, Dialect, Language, LeadingZero, is_in_word};
use crate::capture::source::value::Cell;
use crate::capture::text::{LogLine, scan};

/// The longer ones first.
const SYMBOLS: &[&str] = &[
    "...", ":=", "+=", "-=", "&=", ".=", "==", "!=", "<=", ">=", "<>", "=>", "<<", ">>", "&&", "||", "++", "--", "(",
    ")", "[", "]", "{", "}", ",", ";", ":", "=", "+", "-", "*", "/", "%", "&", "|", "^", "~", "!", "?", "<", ">", ".",
    "@", "#",
];
/// What may follow the digits of a number, to give its type.
const SUFFIXES: &[&str] = &["", "u", "l", "ul", "u8", "_u8", "uy", "us"];
/// How many holes may be inside each other.
const MAX_HOLES: usize = 3;

const MAYBE_OCTAL: &str =
    "a number with a leading zero is read as decimal, as in C# and Basic; in C and Java it is octal";

pub type Each<'a> = &'a mut dyn FnMut(Token);

pub struct Lexer {
    dialect: Dialect,
    /// What the previous line, or piece of a line, left open.
    open: Open,
    /// How many holes the text is inside.
    depth: usize,
}

#[derive(Clone, Copy, Default)]
enum Open {
    #[default]
    Nothing,
    /// The line ended in a mark that joins it to the next.
    Statement,
    /// A comment that ends with this.
    Comment(&'static str),
    String(Quoting),
}

impl Lexer {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, open: Open::Nothing, depth: 0 }
    }

    pub fn is_prose(&self, line: &str) -> bool {
        let is_comment = matches!(self.open, Open::Comment(_)) || scan::after(line, "rem ").is_some();
        !is_comment && self.dialect.language != Language::Shell && !is_bare_string(line) && language::is_prose(line)
    }

    pub fn line(&mut self, line: &LogLine, each: Each) {
        let mut characters = line.characters();
        // Word processors and blogs curl the quotes.
        if characters.contains(['“', '‘']) && !characters.contains(['"', '\'']) {
            characters = characters.replace(['“', '”'], "\"").replace(['‘', '’'], "'").into();
        }
        // Forums escape them, and the ampersand of Basic.
        if characters.contains("&quot;") || characters.contains(" &amp; ") {
            characters = characters
                .replace("&quot;", "\"")
                .replace("&lt;", "<")
                .replace("&gt;", ">")
                .replace("&amp;", "&")
                .into();
        }
        let mut text = characters.as_ref();
        if line.starts && !matches!(self.open, Open::Statement) {
            each(Token::Line { number: line.number, indent: line.indent() });
        }
        if line.starts && matches!(self.open, Open::Nothing) {
            text = self.start(text.trim_start(), each);
        }
        self.code(text, each);
        if let (Open::String(quoting), true) = (self.open, line.ends) {
            self.open = Open::Nothing;
            if quoting.end.is_some() {
                // The bracket that it swallowed would keep all later lines in this statement.
                [Token::Junk, Token::Symbol(")")].into_iter().for_each(each);
            }
        }
    }

    /// Reads what only the start of a line can be, and returns the rest.
    fn start<'a>(&mut self, text: &'a str, each: Each) -> &'a str {
        let language = self.dialect.language;
        if language == Language::Shell {
            shell::line(text, each);
            ""
        } else if let Some(definition) = scan::after(text, "#define ") {
            let (name, value) = scan::word(definition);
            [Token::Name(name.into()), Token::Symbol("=")].into_iter().for_each(each);
            value
        } else if matches!(language, Language::Unknown | Language::Python) && is_bare_string(text) {
            self.open = Open::String(Quoting { end: None, escapes: Escapes::Backslash, holes: Holes::None });
            text
        } else if scan::after(text, "rem ").is_some() {
            ""
        } else {
            // Python's prompt is no arrow if a statement follows it, and the number of a line is no byte.
            let is_statement = |it: &&str| it.starts_with(is_in_word) && it.contains(['(', '=']);
            let numbered = Some(scan::digits(text, 10))
                .filter(|(number, rest)| !number.is_empty() && rest.starts_with([' ', '\t']));
            let numbered = numbered.map(|(_, rest)| rest.trim_start()).filter(|it| it.ends_with([';', ')', '{']));
            text.strip_prefix(">>> ")
                .or(numbered)
                .filter(is_statement)
                .or_else(|| scan::after(text, "<?php"))
                .unwrap_or(text)
        }
    }

    fn code(&mut self, mut text: &str, each: Each) {
        let mut is_after_value = false;
        loop {
            text = match mem::take(&mut self.open) {
                Open::Nothing | Open::Statement => text,
                Open::Comment(end) => match text.split_once(end) {
                    Some((_, rest)) => rest,
                    None => return self.open = Open::Comment(end),
                },
                Open::String(quoting) => match self.string(quoting, text, each) {
                    Some(rest) => rest,
                    None => return self.open = Open::String(quoting),
                },
            }
            .trim_start();
            if text.is_empty() || self.is_comment(text, is_after_value) {
                return;
            }
            if text.strip_prefix(['_', '\\']).is_some_and(|rest| rest.trim_start().is_empty()) {
                return self.open = Open::Statement;
            }
            let rest = self.token(text, each);
            is_after_value = text.starts_with([')', '}']);
            text = rest;
        }
    }

    fn is_comment(&self, text: &str, is_after_value: bool) -> bool {
        match (text.as_bytes(), self.dialect.language) {
            ([b'/', b'/', ..], _) | ([b'\'', ..], Language::Basic) => true,
            ([b'#', b'0'..=b'9' | b'$', ..], Language::Pascal | Language::Basic) => false,
            ([b'#', ..], _) => true,
            // One line of Visual Basic can look just like C#.
            ([b'\'', ..], Language::CSharp | Language::Unknown) => {
                self.character(text).is_none() && (is_after_value || !text[1..].contains('\''))
            }
            _ => false,
        }
    }

    /// Reads one token, or opens a string or a comment. Returns the rest.
    fn token<'a>(&mut self, text: &'a str, each: Each) -> &'a str {
        let language = self.dialect.language;
        let comments = [("/*", "*/"), ("\"\"\"", "\"\"\""), ("'''", "'''"), ("{", "}"), ("(*", "*)")];
        let known = match language {
            Language::Pascal => &comments[3..],
            Language::Python => &comments[1..3],
            _ => &comments[..1],
        };
        if let Some((rest, end)) = known.iter().find_map(|&(start, end)| Some((text.strip_prefix(start)?, end))) {
            if language == Language::Python {
                each(Token::Name("a string of several lines".into()));
            }
            self.open = Open::Comment(end);
            return rest;
        }
        let (token, rest) = if let Some(character) = self.character(text) {
            character
        } else if let Some((quoting, rest)) = Quoting::split(text, language) {
            self.open = Open::String(quoting);
            return rest;
        } else {
            self.number(text, each).or_else(|| self.name(text)).unwrap_or_else(|| symbol(text, language))
        };
        each(token);
        rest
    }

    /// `'A'` where that is a number too, and Pascal's `#27`.
    fn character<'a>(&self, text: &'a str) -> Option<(Token, &'a str)> {
        match self.dialect.language {
            Language::Pascal => {
                let code = text.strip_prefix('#')?;
                let (radix, code) = code.strip_prefix('$').map_or((10, code), |hex| (16, hex));
                let (digits, rest) = scan::digits(code, radix);
                Some((Token::Text(vec![Cell::coded(scan::number(digits, radix)?)]), rest))
            }
            language @ (Language::C | Language::CSharp | Language::Java | Language::Unknown) => {
                let inside = text.strip_prefix('\'')?;
                let start = &inside[..inside.floor_char_boundary(r"\u{001b}'".len())];
                let quoting = Quoting { end: Some('\''), escapes: Escapes::Backslash, holes: Holes::None };
                let mut cells = Vec::new();
                let rest = quoting.read(start, language, &mut |piece| {
                    if let Piece::Token(Token::Text(text)) = piece {
                        cells = text;
                    }
                })?;
                let [cell] = cells.try_into().ok()?;
                Some((Token::Character(cell), &inside[start.len() - rest.len()..]))
            }
            _ => None,
        }
    }

    fn number<'a>(&self, text: &'a str, each: Each) -> Option<(Token, &'a str)> {
        let own: &[_] = match self.dialect.language {
            Language::Basic => &[("&h", 16), ("&o", 8)],
            Language::Pascal => &[("$", 16)],
            _ => &[],
        };
        let mut prefixes = [("0x", 16), ("0b", 2), ("0o", 8)].iter().chain(own);
        let prefixed = prefixes.find_map(|&(prefix, radix)| Some((scan::after(text, prefix)?, radix)));
        let (body, mut radix) =
            prefixed.filter(|&(body, radix)| body.starts_with(|c: char| c.is_digit(radix))).unwrap_or((text, 10));
        let (mut digits, after) = scan::digits(body, radix);
        (!digits.is_empty()).then_some(())?;
        if let Some(fraction) = after.strip_prefix('.').filter(|it| it.starts_with(char::is_numeric)) {
            let rest = fraction.trim_start_matches(is_in_word);
            let number = text[..text.len() - rest.len()].trim_end_matches(char::is_alphabetic);
            return Some((number.parse().map_or(Token::Junk, Token::Fraction), rest));
        }
        let rest = after.trim_start_matches(is_in_word);
        let word = &body[..body.len() - rest.len()];
        if let Some(hex) = word.strip_suffix(['h', 'H']) {
            (digits, radix) = (hex, 16);
        } else if !SUFFIXES.iter().any(|it| it.eq_ignore_ascii_case(&word[digits.len()..])) {
            return Some((Token::Junk, rest));
        } else if radix == 10 && digits.len() > 2 && digits.starts_with('0') && !digits.contains(['8', '9']) {
            match self.dialect.leading_zero {
                LeadingZero::Octal => radix = 8,
                LeadingZero::Unsure if !digits.starts_with("00") => each(Token::Doubt(MAYBE_OCTAL)),
                LeadingZero::Unsure | LeadingZero::Decimal => {}
            }
        }
        Some((scan::number(digits, radix).map_or(Token::Junk, |value| Token::Number { value, radix }), rest))
    }

    /// A name, without the `$` that some languages put before or after it.
    fn name<'a>(&self, text: &'a str) -> Option<(Token, &'a str)> {
        let text = text.strip_prefix('$').filter(|it| !it.starts_with(char::is_numeric)).unwrap_or(text);
        let rest = text.trim_start_matches(is_in_word);
        let token = Token::Name(text.get(..text.len() - rest.len()).filter(|name| !name.is_empty())?.into());
        Some(match self.dialect.language {
            Language::Basic => (token, rest.strip_prefix('$').unwrap_or(rest)),
            // Pascal's blocks are told by their indentation.
            Language::Pascal if token.is_word(&["begin", "var", "const"]) => (Token::Symbol(";"), rest),
            _ => (token, rest.strip_prefix('!').filter(|it| it.starts_with(['[', '('])).unwrap_or(rest)),
        })
    }

    fn string<'a>(&self, quoting: Quoting, text: &'a str, each: Each) -> Option<&'a str> {
        quoting.read(text, self.dialect.language, &mut |piece| match piece {
            Piece::Token(token) => each(token),
            Piece::Hole(code) => each(self.hole(code, quoting.holes)),
        })
    }

    fn hole(&self, code: &str, holes: Holes) -> Token {
        let end = code.rfind([')', ']']).unwrap_or_default();
        let style = code[end..].find([':', ',']).filter(|_| holes == Holes::Braces);
        let (code, style) = code.split_at(style.map_or(code.len(), |at| end + at));
        let mut tree = Tree::default();
        if self.depth < MAX_HOLES {
            Self { depth: self.depth + 1, ..Self::new(self.dialect) }.code(code, &mut |token| tree.push(token));
        }
        Token::Hole(Box::new(Hole { tokens: tree.take(), style: style.to_owned() }))
    }
}

fn symbol(text: &str, language: Language) -> (Token, &str) {
    // From here on a dot always picks a member, and `~` joins strings as PHP's dot does.
    let spellings: &[_] = match language {
        Language::Php => &[("->", "."), ("::", "."), (".=", ".="), ("...", "..."), (".", "~")],
        Language::Basic => &[(":=", ":="), (":", ";"), (";", "~"), ("&=", "&="), ("&", "~")],
        _ => &[("->", "."), ("::", "."), ("?.", ".")],
    };
    let mut all = spellings.iter().copied().chain(SYMBOLS.iter().map(|&symbol| (symbol, symbol)));
    let known = all.find_map(|(spelling, symbol)| Some((Token::Symbol(symbol), text.strip_prefix(spelling)?)));
    known.unwrap_or((Token::Junk, &text[text.ceil_char_boundary(1)..]))
}

/// Whether the line is the inside of a string, as `\x1b@Hello` is.
fn is_bare_string(line: &str) -> bool {
    line.split_once('\\').is_some_and(|(before, escape)| {
        let is_text = before.chars().all(|c| c.is_alphanumeric() || " .,!#$@".contains(c));
        before.is_empty()
            || (is_text && !before.contains("# ") && scan::starts_with_any(escape, &["x0", "x1", "03", "u00"]))
    })
}
