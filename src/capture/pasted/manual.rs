//! Commands as a manual spells them: `ESC Q A "Total 3.50" CR`, `US $ 01h 02h`.

use crate::capture::collector::Collector;
use crate::capture::text::{Evidence, LineReader, LogLine, clues, named, row, scan};
use crate::dissector::ESC;
use crate::wire::Direction::Host;

/// What manuals write in place of an argument.
const PLACEHOLDERS: &[&str] = &["n", "m", "x", "y", "n1", "n2", "nL", "nH", "d1", "d2", "dn", "dk"];

const BARE_NUMBERS: &str = "bare numbers are read as the values of bytes, and pairs of digits as hex; write \"1\" for \
                            the character, or 01h to leave no doubt";

#[derive(Default)]
pub struct Manual {
    is_convinced: bool,
}

#[derive(Clone, Copy)]
enum Word<'a> {
    Name(u8),
    /// A number that says its radix, or needs none.
    Code(u8),
    /// A number that could be meant otherwise.
    Number(u8),
    /// One character, or any in quotes.
    Exact(&'a str),
    /// Text without quotes.
    Text(&'a str),
    Placeholder(&'a str),
}

impl<'a> Word<'a> {
    /// `word`, after the words `before` it on its line.
    fn new(word: &'a str, before: &[Self]) -> Self {
        let is_in_text = matches!(before, [.., Self::Text(_)]) && !matches!(before, [.., Self::Name(ESC), _]);
        let is_selector = matches!(before, [.., Self::Name(ESC | 0x1c | 0x1d | 0x1f)]);
        // After `ESC [`, numbers are written out in digits.
        let command = before.iter().rposition(|it| matches!(it, Self::Name(_))).map_or(before, |at| &before[at..]);
        let is_in_ansi = matches!(command, [Self::Name(ESC), Self::Exact("["), ..]);
        // In the midst of text, `can` and `us` are words.
        let name = named(word)
            .filter(|_| !is_in_text || word.len() == 2 && word != "us" || !word.contains(char::is_lowercase));
        let marked = scan::after(word, "0x").or_else(|| word.strip_suffix(['h', 'H']).filter(|it| it.len() == 2));
        let is_hex = word.len() == 2 && (word.starts_with('0') || clues::has_letter_and_digit(word));
        let is_placeholder = PLACEHOLDERS.contains(&word) || word.contains("...") || word.contains('…');
        match (name, marked.and_then(|digits| scan::number(digits, 16))) {
            (Some(byte), _) => Self::Name(byte),
            (_, Some(byte)) => Self::Code(byte),
            _ if is_in_ansi && word.starts_with(char::is_numeric) => Self::Exact(word),
            _ if is_in_text => Self::Text(word),
            _ if is_placeholder && !is_selector => Self::Placeholder(word),
            _ if word.len() == 1 && (is_selector || !word.contains(char::is_numeric)) => Self::Exact(word),
            _ if is_hex => scan::hex_pair(word).map_or(Self::Text(word), Self::Code),
            _ => match scan::number::<u8>(word, 10) {
                Some(_) if word.len() == 2 => scan::hex_pair(word).map_or(Self::Text(word), Self::Number),
                number => number.map_or(Self::Text(word), Self::Number),
            },
        }
    }
}

fn words(mut text: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    while !text.is_empty() && !text.starts_with("//") {
        let quoted = ['"', '\''].iter().find_map(|&quote| text.strip_prefix(quote)?.split_once(quote));
        let (word, rest) = quoted.map_or_else(
            || {
                let (word, rest) = scan::word(text);
                let is_listed = word.len() > 1 && !matches!(words.last(), Some(Word::Text(_)));
                (
                    Word::new(word.strip_suffix(',').filter(|it| is_listed && it.len() <= 4).unwrap_or(word), &words),
                    rest,
                )
            },
            |(inside, rest)| (Word::Exact(inside), rest.trim_start_matches([',', ' ', '\t'])),
        );
        words.push(word);
        text = rest;
    }
    words
}

impl LineReader for Manual {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        (line.text().len() <= clues::MAX_LOOK && !line.has_control_bytes()).then_some(())?;
        let is_listed = line.text().split_once([',', '+']).is_some_and(|(first, _)| named(first).is_some());
        let text = if is_listed && !line.text().contains(' ') {
            line.text().replace([',', '+'], " ")
        } else {
            line.text().into()
        };
        let words = words(&text);
        let is_quoted = line.text().starts_with(['"', '\'']);
        (is_quoted || matches!(words.first()?, Word::Name(_))).then_some(())?;
        // `US $ 5.00` and `SUB TOTAL` are what tills show, and `FF 40` is hex.
        let is_spelled = row::plain(&text).is_none() && !words.iter().any(|word| matches!(word, Word::Text(_)));
        self.is_convinced |= words.windows(2).any(|pair| match pair {
            [Word::Name(ESC), _] => true,
            [Word::Name(_), Word::Exact(_) | Word::Name(_)] | [Word::Exact(_), Word::Name(_)] => is_spelled,
            _ => false,
        });

        let mut bytes = Vec::new();
        for (at, &word) in words.iter().enumerate() {
            match word {
                Word::Name(byte) | Word::Code(byte) => bytes.push(byte),
                Word::Number(byte) => {
                    collector.caution(BARE_NUMBERS);
                    bytes.push(byte);
                }
                Word::Exact(text) => line.literal(text, &mut bytes, collector),
                Word::Text(text) => {
                    if matches!(words[..at], [.., before, Word::Text(_)] if !matches!(before, Word::Name(ESC))) {
                        collector.note("words without quotes are read as text, with one space between them");
                        bytes.push(b' ');
                    }
                    line.literal(text, &mut bytes, collector);
                }
                Word::Placeholder(name) => {
                    collector.data(Host, None, &std::mem::take(&mut bytes));
                    collector
                        .warning(&format!("line {}: `{name:.20}` stands for a value that is not given", line.number));
                    collector.interruption();
                }
            }
        }
        collector.data(Host, None, &bytes);
        Some(Evidence::Typical)
    }

    fn is_convinced(&self) -> bool {
        self.is_convinced
    }
}
