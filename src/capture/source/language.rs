//! Guesses the language, as far as it changes what the same characters mean.

use crate::capture::text::{LogLine, clues, scan};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Basic,
    C,
    /// Or Java, where nothing tells them apart.
    CSharp,
    Java,
    JavaScript,
    Pascal,
    Php,
    PowerShell,
    Python,
    Shell,
    /// Read by the rules that most languages share.
    Unknown,
}

/// What gives a language away in an [`outline`], the surest first. A clue with a capital must match in case.
const CLUES: &[(Language, &[&str])] = &[
    (Language::Basic, &["\ndim ", "as byte", "as string", "&h0", "vbcr", "vblf", "vbnewline", "chr$(", "chrw("]),
    (Language::Basic, &[")&chr", "\"\"&", "&\"\"", "\nend sub", "new byte()", "\nprint#0", ".output="]),
    (Language::PowerShell, &["[char]", "[byte[]]", "[byte]0", "new-object", "$v.write(", "$v.writeline("]),
    (Language::Php, &["<?php", "fwrite($v", "fputs($v", "$v->", "\"\".chr(", ").chr(", "$v.="]),
    (Language::Shell, &["#!/bin/", "\necho", "\nstty ", "\nprintf ", "\nprintf\"", "\nprintf'", "\nprintf$", ">/dev/"]),
    (Language::Unknown, &["[]byte"]),
    (Language::Pascal, &[":=", "#0'", "'#0", "#0#0", "(#0", ",#0", "#0+", "+#0", "=#0", "($0", ",$0", "\nprocedure "]),
    (Language::Php, &["$v", ").\"\"", ").''", "\"\".\"\""]),
    (
        Language::JavaScript,
        &["buffer.from", "buffer.alloc", "uint8array", "fromcharcode", "require(", "textencoder", "``"],
    ),
    (
        Language::Python,
        &["\nimport serial", "\ndef ", "b''", "b\"\"", "f''", "f\"\"", "bytes(", "bytearray(", ".encode("],
    ),
    (Language::Java, &["getBytes(", "System.out", "outputstream", "DataOutputStream", "final "]),
    (
        Language::C,
        &[
            "#define",
            "#include",
            "unsigned char",
            "uint8_t",
            "Serial.",
            "sizeof",
            "char*",
            "printf(",
            "sprintf(",
            "fprintf(",
            "strlen(",
            "write(fd",
        ],
    ),
    (Language::CSharp, &[".Write(", ".WriteLine(", "Convert.", "Encoding.", "$\"\"", "byte[]", "(char)"]),
];

/// Words that a line of code can have many of in a row.
const KEYWORDS: &str = "and array as async begin byte byval char class const def dim do each else end extends final for \
                        from function if import in int integer new not of or override private protected public readonly \
                        return shared static string sub then throws to unsigned using var void while with";
/// A line with this many other words in a row is a sentence.
const SENTENCE: usize = 4;

/// What `033` and `027` are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LeadingZero {
    Octal,
    Decimal,
    Unsure,
}

#[derive(Clone, Copy)]
pub struct Dialect {
    pub language: Language,
    pub leading_zero: LeadingZero,
}

impl Dialect {
    pub fn of(head: &[LogLine]) -> Self {
        let outlines = head.iter().map(|line| outline(line.text())).filter(|it| !is_sentence(it) || it.contains('>'));
        let code = outlines.fold(String::new(), |code, line| code + "\n" + &line);
        let folded = code.to_ascii_lowercase();
        let has = |clue: &&str| {
            let text = if clue.contains(char::is_uppercase) { &code } else { &folded };
            text.match_indices(clue).any(|(at, _)| !(clue.starts_with(is_in_word) && text[..at].ends_with(is_in_word)))
        };
        let language = CLUES.iter().find(|(_, clues)| clues.iter().any(has)).map_or(Language::Unknown, |row| row.0);
        let leading_zero = match language {
            Language::C | Language::Java | Language::JavaScript | Language::Php => LeadingZero::Octal,
            Language::CSharp | Language::Unknown if has(&"033") => LeadingZero::Octal,
            Language::CSharp | Language::Unknown if !has(&"027") && !has(&"031") => LeadingZero::Unsure,
            _ => LeadingZero::Decimal,
        };
        Self { language, leading_zero }
    }
}

pub fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Whether a line is somebody's words about the code.
pub fn is_prose(line: &str) -> bool {
    // In Basic, the words after an apostrophe are a comment.
    is_sentence(&outline(line.split_once(" '").map_or(line, |(code, _)| code))) && !line.starts_with('\'')
}

fn is_sentence(outline: &str) -> bool {
    let is_plain = |word: &&str| {
        !word.is_empty()
            && word.chars().all(char::is_alphabetic)
            && !KEYWORDS.split(' ').any(|it| it.eq_ignore_ascii_case(word))
    };
    // Of a row of hex, no phrase is a sentence.
    let mut phrases = outline
        .split(|c| !is_in_word(c) && c != ' ')
        .filter(|it| it.contains(' ') && it.contains(|c: char| c.is_alphabetic() && !c.is_ascii_hexdigit()));
    !outline.contains([';', '=', '{']) && phrases.any(|it| it.split(' ').filter(is_plain).count() >= SENTENCE)
}

/// A line without its comment, the insides of its strings and needless spaces. `$name` is `$v`, and `#27` is `#0`.
fn outline(line: &str) -> String {
    let mut rest = &line[..line.floor_char_boundary(clues::MAX_LOOK)];
    let mut outline = String::new();
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let past_word = after.trim_start_matches(is_in_word);
        let (shown, next) = match first {
            '"' | '\'' | '`' => {
                outline.extend([first; 2]);
                ("", past_string(after, first))
            }
            '“' => ("\"\"", past_string(after, '”')),
            '‘' => ("''", past_string(after, '’')),
            '/' if after.starts_with('/') => break,
            '/' if after.starts_with('*') => (" ", after.split_once("*/").map_or("", |(_, rest)| rest)),
            '*' if outline.is_empty() => break,
            '#' if after.starts_with(|c: char| c.is_ascii_digit() || c == '$') => {
                ("#0", after.trim_start_matches('$').trim_start_matches(is_in_word))
            }
            '#' if !scan::starts_with_any(after, &["define", "include", "!/"]) => break,
            '$' if after.starts_with(char::is_numeric) => ("$0", past_word),
            '$' if after.starts_with(is_in_word) => ("$v", past_word),
            '&' if after.starts_with('&') => (";", &after[1..]),
            '&' if scan::after(after, "h").is_some_and(|it| scan::digits(it, 16).1 == past_word && it != past_word) => {
                ("&h0", past_word)
            }
            _ if first.is_whitespace() => {
                let next = after.trim_start();
                (if outline.ends_with(is_in_word) && next.starts_with(is_in_word) { " " } else { "" }, next)
            }
            _ => (&rest[..first.len_utf8()], after),
        };
        outline.push_str(shown);
        rest = next;
    }
    outline
}

fn past_string(text: &str, quote: char) -> &str {
    let mut characters = text.chars();
    while let Some(character) = characters.next().filter(|&it| it != quote) {
        if character == '\\' {
            characters.next();
        }
    }
    characters.as_str()
}
