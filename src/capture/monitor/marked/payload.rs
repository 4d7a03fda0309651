//! Finds the bytes among the lengths, ports and remarks that a programmer logs with them.

use crate::capture::pasted::{hex, numbers};
use crate::capture::sense;
use crate::capture::text::{Tokens, clues, escape, row, scan};

/// How many words may stand between the mark and the bytes.
const MAX_LABELS: usize = 10;

/// Words that announce bytes, where others make a sentence that happens to end in a number.
const LABELS: &[&str] = &[
    "byte", "data", "hex", "raw", "cmd", "command", "frame", "packet", "buf", "len", "to", "from", "port", "com",
    "dev", "tty", "serial", "display", "vfd", "pc", "host", "pos",
];
/// How what follows the bytes may start.
const TRAILERS: &[&str] = &["[", "(", "|", "#", "//", "\"", "'", "- ", "len", "size", "ascii", "text"];
const PUNCTUATION: [char; 10] = [' ', '\t', ':', '=', '>', '-', ']', ')', ',', ';'];

pub enum Payload<'a> {
    /// Digits without a letter or a prefix among them, whose radix only the whole log can tell.
    Digits(&'a str),
    Bytes(Vec<u8>),
}

impl<'a> Payload<'a> {
    /// The bytes in what follows a mark.
    pub fn find(text: &'a str) -> Option<Self> {
        let (mut text, mut is_sentence) = (text.trim_start_matches(PUNCTUATION), false);
        for _ in 0..MAX_LABELS {
            if let Some(payload) = Self::at_start(text) {
                return (!is_sentence || payload.is_telling()).then_some(payload);
            }
            let (word, rest) = text.split_once([' ', '\t', '=', ','])?;
            let rest = rest.trim_start_matches(PUNCTUATION);
            // To skip a byte would hide the damage behind it.
            (scan::hex_pair(word.trim_start_matches("0x")).is_none() || scan::after(rest, "byte").is_some())
                .then_some(())?;
            let letters = word.trim_matches(|c: char| !c.is_alphabetic());
            is_sentence |= !letters.is_empty() && !scan::starts_with_any(letters, LABELS);
            text = rest;
        }
        None
    }

    pub fn bytes(&self, is_decimal: bool) -> Option<Vec<u8>> {
        match self {
            Self::Digits(digits) if is_decimal => numbers::list(digits, 10),
            Self::Digits(digits) => row::plain(&digits.replace(',', " ")),
            Self::Bytes(bytes) => Some(bytes.clone()),
        }
    }

    /// Whether it is more than a number.
    pub fn is_telling(&self) -> bool {
        match self {
            Self::Digits(text) => numbers::words(text).count() >= 3,
            Self::Bytes(bytes) => bytes.len() >= 3 || sense::has_command(bytes),
        }
    }

    fn at_start(text: &'a str) -> Option<Self> {
        let (payload, rest) = Self::string(text).or_else(|| Self::numbers(text)).or_else(|| Self::notation(text))?;
        let rest = rest.trim_start_matches([' ', '\t', ',', ';']);
        // In `1234 [COM3] 0C`, the bytes are still to come.
        let has_more = rest
            .rsplit_once([']', ')'])
            .is_some_and(|(_, last)| hex::bytes_of(last.trim_matches(PUNCTUATION)).is_some());
        let is_over = rest.is_empty() || (scan::starts_with_any(rest, TRAILERS) && !has_more);
        is_over.then_some(payload)
    }

    /// `b'\x1b@'`, `"\x1b@"` or `\x1b@`.
    fn string(text: &'a str) -> Option<(Self, &'a str)> {
        let bare = text.strip_prefix("bytearray(").unwrap_or(text);
        let quoted = bare.strip_prefix(['b', 'B']).unwrap_or(bare);
        let quote = quoted.chars().next().filter(|quote| matches!(quote, '"' | '\''));
        let inside = if quote.is_some() { &quoted[1..] } else { text.starts_with('\\').then_some(text)? };
        let mut bytes = Vec::new();
        let rest = escape::string(inside, quote, &mut bytes, |part, bytes| bytes.extend(part.as_bytes()))?;
        let rest = quote.map_or(Some(rest), |quote| rest.strip_prefix(quote))?.trim_start_matches(')');
        // Plain text in plain quotes could as well be hex, or have lost its control bytes.
        let is_exact = quoted.len() < bare.len() || inside.contains('\\');
        is_exact.then_some((Self::Bytes(bytes), rest))
    }

    /// Numbers of one byte each, or one word of hex.
    fn numbers(text: &'a str) -> Option<(Self, &'a str)> {
        let bracketed = [('[', ']'), ('{', '}'), ('"', '"'), ('\'', '\'')]
            .iter()
            .find_map(|&(open, close)| text.strip_prefix(open)?.split_once(close));
        let (list, rest) = bracketed.unwrap_or_else(|| split_numbers(text));
        let list = list.trim_ascii();
        if list.contains(|c: char| c.is_ascii_digit())
            && !list.contains(['(', '[', '<'])
            && numbers::list(list, 10).is_some()
        {
            // A list in brackets is source code's, and so decimal.
            let is_printed = bracketed.is_some() && list.contains(',');
            return Some((if is_printed { Self::Bytes(numbers::list(list, 10)?) } else { Self::Digits(list) }, rest));
        }
        let mut widths = list.split_ascii_whitespace().map(|word| word.trim_end_matches(',').len());
        let is_uniform = widths.next().is_some_and(|first| widths.all(|width| width == first));
        let is_hex = is_uniform && !clues::is_time(list) && !clues::is_date(list) && !list.ends_with([':', ')', ']']);
        let bytes = hex::bytes_of(list).filter(|_| is_hex)?;
        // A text column may stand there without anything around it.
        let is_mirrored = row::Rows::default().parse(text).is_some_and(|row| row == bytes)
            && text.strip_prefix(list).is_some_and(|it| it.starts_with("  "));
        Some((Self::Bytes(bytes), if is_mirrored { "" } else { rest }))
    }

    /// `<ESC>@<FF>`, to the end of the line.
    fn notation(text: &'a str) -> Option<(Self, &'a str)> {
        let starts = |tokens: &Tokens| matches!(tokens.parts(text).next(), Some(("", Some(..0x20))));
        let is_count = text.split_once(' ').is_some_and(|(first, _)| {
            first.matches(['<', '[', '{']).count() == 1
                && first.ends_with(['>', ']', '}'])
                && !first.contains(char::is_alphabetic)
        });
        let tokens = Tokens::all()
            .filter(|it| !it.is_decimal() && !is_count)
            .filter(starts)
            .max_by_key(|it| it.bytes(text).count())?;
        let bytes = tokens.parts(text).flat_map(|(between, byte)| between.bytes().chain(byte));
        Some((Self::Bytes(bytes.collect()), ""))
    }
}

/// The words at the start of `text` that could each be a byte, or else its first word. And the rest.
fn split_numbers(text: &str) -> (&str, &str) {
    const GAPS: [char; 3] = [' ', '\t', ','];
    let is_byte = |word: &&str| {
        let word = word.trim_matches(GAPS);
        let is_decimal = word.len() <= "-128".len() && word.parse::<i16>().is_ok();
        word.is_empty() || is_decimal || scan::hex_pair(scan::after(word, "0x").unwrap_or(word)).is_some()
    };
    match text.split_inclusive(GAPS).take_while(is_byte).map(str::len).sum() {
        0 => text.split_at(text.find([' ', '\t']).unwrap_or(text.len())),
        length => text.split_at(length),
    }
}
