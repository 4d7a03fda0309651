//! Rewrites a line of shell as the calls that other languages would have.
//!
//! `echo -e "\x0cHi" > /dev/ttyS0` becomes `ttyS0.write("\x0cHi" "\n");`.

use std::mem;

use super::lexer::Each;
use super::strings::{Escapes, Holes, Piece, Quoting};
use super::token::{Hole, Token};
use crate::capture::source::language::{Language, is_in_word};
use crate::capture::source::value::cells;
use crate::capture::text::scan;

/// The most words and pieces of words in a line.
const MAX_PARTS: usize = 4096;

const VARIABLES: Quoting = Quoting { end: None, escapes: Escapes::None, holes: Holes::Dollar };

/// A piece of a word, after the shell has taken its quotes off.
#[derive(Clone)]
enum Part<'a> {
    Text(String),
    /// The inside of `$'...'`.
    Escaped(&'a str),
    Variable(&'a str),
}

enum Word<'a> {
    Parts(Vec<Part<'a>>),
    /// One of `>`, `|` and `;`.
    Operator(char),
}

impl Word<'_> {
    /// How it starts, to know a command, an option or a port by.
    fn start(&self) -> &str {
        match self {
            Self::Parts(parts) => match parts.first() {
                Some(Part::Text(text)) => text,
                Some(Part::Variable(text) | Part::Escaped(text)) => text,
                None => "",
            },
            Self::Operator(_) => "",
        }
    }

    fn give(&self, escapes: Escapes, each: Each) {
        let Self::Parts(parts) = self else { return };
        each(Token::Text(Vec::new()));
        for part in parts {
            let (text, escapes) = match part {
                Part::Text(text) => (text.as_str(), escapes),
                Part::Escaped(text) => (*text, Escapes::Backslash),
                Part::Variable(name) => {
                    each(Token::Hole(Box::new(Hole {
                        tokens: vec![Token::Name((*name).into())],
                        style: String::new(),
                    })));
                    continue;
                }
            };
            Quoting { end: None, escapes, holes: Holes::None }.read(text, Language::Shell, &mut |piece| {
                if let Piece::Token(token) = piece {
                    each(token);
                }
            });
        }
    }
}

pub fn line(text: &str, each: Each) {
    let text = text.strip_prefix("$ ").unwrap_or(text);
    let Some(words) = words(text) else { return [Token::Text(cells("\r")), Token::Junk].into_iter().for_each(each) };
    // The Windows prompt echoes all that stands before the `>`, quotes and spaces too.
    if let Some((said, port)) = scan::after(text, "echo ").and_then(|it| it.rsplit_once('>'))
        && scan::after(port.trim().trim_start_matches(['\\', '.']), "com").is_some()
    {
        return call(Some(port.trim()), "write", each, |each| each(Token::Text(cells(&format!("{said}\r\n")))));
    }
    for command in words.split(|word| matches!(word, Word::Operator(';'))) {
        self::command(command, each);
        each(Token::Symbol(";"));
    }
}

fn command(words: &[Word], each: Each) {
    let skipped =
        words.iter().take_while(|it| ["sudo", "do", "then", "export", "local", "{"].contains(&it.start())).count();
    let words = &words[skipped..];
    let (own, onward) =
        words.split_at(words.iter().position(|it| matches!(it, Word::Operator(_))).unwrap_or(words.len()));
    let Some((name, arguments)) = own.split_first() else { return };
    let port = onward.last().map(Word::start);
    match name.start().to_ascii_lowercase().as_str() {
        "echo" | "printf" if onward.iter().any(|word| word.start() == "xxd") => {
            call(port, "writehex", each, |each| {
                arguments.last().into_iter().for_each(|it| it.give(Escapes::None, each))
            });
        }
        "echo" => call(port, "write", each, |each| echo(arguments, each)),
        "printf" => call(port, "printf", each, |each| {
            for (at, argument) in arguments.iter().enumerate() {
                argument.give(if at == 0 { Escapes::Backslash } else { Escapes::None }, each);
                each(Token::Symbol(","));
            }
        }),
        _ => match (name.start().split_once('='), name) {
            (Some((variable, start)), Word::Parts(parts)) if variable.chars().all(is_in_word) => {
                [Token::Name(variable.into()), Token::Symbol("=")].into_iter().for_each(&mut *each);
                // Its escapes are left for the `echo -e` or `printf` that uses it.
                Word::Parts(vec![Part::Text(start.to_owned())]).give(Escapes::Backslash, each);
                Word::Parts(parts[1..].to_vec()).give(Escapes::Backslash, each);
            }
            _ if port.is_some_and(|it| it.starts_with("/dev/tty")) => {
                call(port, "write", each, |each| each(Token::Name(name.start().into())));
            }
            _ => each(Token::Name(name.start().into())),
        },
    }
}

fn echo(arguments: &[Word], each: Each) {
    let is_option = |word: &&Word| {
        word.start().strip_prefix('-').is_some_and(|it| !it.is_empty() && it.trim_matches(['n', 'e', 'E']).is_empty())
    };
    let (options, said) = arguments.split_at(arguments.iter().take_while(is_option).count());
    let has = |letter| options.iter().any(|option| option.start().contains(letter));
    for (at, word) in said.iter().enumerate() {
        each(Token::Text(cells(if at > 0 { " " } else { "" })));
        word.give(if has('e') { Escapes::Echo } else { Escapes::None }, each);
    }
    each(Token::Text(cells(if has('n') { "" } else { "\n" })));
}

fn call(port: Option<&str>, name: &str, each: Each, arguments: impl FnOnce(Each)) {
    let start = [
        Token::Name(port.unwrap_or("stdout").into()),
        Token::Symbol("."),
        Token::Name(name.into()),
        Token::Symbol("("),
    ];
    start.into_iter().for_each(&mut *each);
    arguments(each);
    each(Token::Symbol(")"));
}

/// `None` if a quote is left open, or the line is too long.
fn words(mut text: &str) -> Option<Vec<Word<'_>>> {
    let (mut words, mut parts, mut is_quoted) = (Vec::new(), Vec::new(), false);
    while let Some(first) = text.chars().next() {
        (words.len() + parts.len() < MAX_PARTS).then_some(())?;
        let after = &text[first.len_utf8()..];
        let (literal, rest) = match (first, is_quoted) {
            ('"', _) => {
                is_quoted = !is_quoted;
                ("", after)
            }
            ('\'', false) => after.split_once('\'')?,
            ('\\', _) if !is_quoted || after.starts_with(['"', '\\', '$', '`']) => {
                after.split_at(after.ceil_char_boundary(1))
            }
            ('#', false) if parts.is_empty() => break,
            ('$', _) if let Some((part, rest)) = expansion(text, is_quoted) => {
                parts.push(part);
                text = rest;
                continue;
            }
            (' ' | '\t' | '>' | '|' | ';' | '&', false) => {
                words.extend((!parts.is_empty()).then(|| Word::Parts(mem::take(&mut parts))));
                let operator = if text.starts_with("&&") { ';' } else { first };
                words.extend(">|;".contains(operator).then_some(Word::Operator(operator)));
                text = after;
                continue;
            }
            _ => (&text[..first.len_utf8()], after),
        };
        match parts.last_mut() {
            Some(Part::Text(before)) => before.push_str(literal),
            _ if literal.is_empty() && rest.starts_with('$') => {}
            _ => parts.push(Part::Text(literal.to_owned())),
        }
        text = rest;
    }
    words.extend((!parts.is_empty()).then_some(Word::Parts(parts)));
    (!is_quoted).then_some(words)
}

/// What a `$` starts, and the rest.
fn expansion(text: &str, is_quoted: bool) -> Option<(Part<'_>, &str)> {
    if let Some(escaped) = text.strip_prefix("$'").filter(|_| !is_quoted) {
        return escaped.split_once('\'').map(|(inside, rest)| (Part::Escaped(inside), rest));
    }
    let (code, rest) = VARIABLES.hole(text)?;
    let printed =
        code.strip_prefix("printf ").map(|it| it.trim_matches(['\'', '"'])).filter(|it| !it.contains(['%', '$']));
    Some((printed.map_or(Part::Variable(code), Part::Escaped), rest))
}
