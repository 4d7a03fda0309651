//! Lists of bytes in decimal or octal, signed or not.

use super::hex;
use crate::capture::collector::Collector;
use crate::capture::sense;
use crate::capture::text::{Evidence, LineReader, LogLine, clues, scan};
use crate::wire::Direction::Host;

const SEPARATORS: [char; 12] = [' ', '\t', ',', ';', '[', ']', '{', '}', '(', ')', '<', '>'];

/// Without a command, it takes a row of this many numbers to be more than quantities and prices.
const LONG_ROW: usize = 8;

pub struct Numbers {
    radix: u32,
    is_convinced: bool,
}

impl Numbers {
    pub fn decimal(head: &[LogLine]) -> Self {
        let rows = head.iter().map(LogLine::text);
        // Pairs of digits stay hex, and so does a text with any row that can only be that.
        let is_never_hex = rows.clone().filter(|it| list(it, 10).is_some()).flat_map(words).any(|word| word.len() != 2);
        let has_hex = rows
            .clone()
            .any(|it| words(it).take(LONG_ROW).any(|word| word.len() == 2 && clues::has_letter_and_digit(word)));
        Self { radix: 10, is_convinced: is_never_hex && !has_hex && is_telling(head, 10) && !is_octal(head) }
    }

    pub fn octal(head: &[LogLine]) -> Self {
        Self { radix: 8, is_convinced: is_octal(head) && is_telling(head, 8) }
    }
}

impl LineReader for Numbers {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        if line.text() == "*" {
            collector.gap(Host, hex::LOST_REPEATS);
            return Some(Evidence::Neutral);
        }
        let bytes = list(line.text(), self.radix)?;
        collector.data(Host, None, &bytes);
        Some(if bytes.is_empty() { Evidence::Neutral } else { Evidence::Typical })
    }

    fn is_convinced(&self) -> bool {
        self.is_convinced
    }
}

/// The bytes of a line that has nothing but numbers, separators and a comment.
pub fn list(text: &str, radix: u32) -> Option<Vec<u8>> {
    let byte = |word: &str| match word.strip_prefix('-') {
        Some(magnitude) => scan::number::<u8>(magnitude, radix).filter(|&it| it <= 128).map(u8::wrapping_neg),
        None => scan::number(word, radix).filter(|_| word.len() <= 3),
    };
    words(text).map(byte).collect()
}

/// The list in what JavaScript prints of an array: `Uint8Array(2) [27, 64]` or `{"type":"Buffer","data":[27,64]}`.
fn without_label(text: &str) -> &str {
    let is_label = |label: &str| {
        (label.starts_with("Uint8Array(") && label.ends_with(") "))
            || label.replace(' ', "") == r#"{"type":"Buffer","data":"#
    };
    text.split_once('[').filter(|(label, _)| is_label(label)).map_or(text, |(_, list)| list)
}

/// The words of a line, up to its comment.
pub fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    without_label(text)
        .split(SEPARATORS)
        .filter(|word| !word.is_empty())
        .take_while(|word| *word != "#" && !word.starts_with("//"))
}

fn rows(head: &[LogLine], radix: u32) -> Vec<Vec<u8>> {
    head.iter().filter_map(|line| list(line.text(), radix)).collect()
}

fn is_telling(head: &[LogLine], radix: u32) -> bool {
    let rows = rows(head, radix);
    let (bytes, longest) = (rows.concat(), rows.iter().map(Vec::len).max().unwrap_or_default());
    let is_traffic = sense::is_plausible(&bytes) && (sense::has_escape(&bytes) || (longest >= 3 && bytes[0] < b' '));
    let is_signed = head.iter().any(|line| line.text().contains(", -") && list(line.text(), radix).is_some());
    longest >= LONG_ROW || is_signed || (is_traffic && (longest > 1 || sense::score(&bytes) > 0))
}

/// Whether the numbers have three digits each, as in `od -An -b`, and make more sense in octal.
fn is_octal(head: &[LogLine]) -> bool {
    let (octal, decimal) = (rows(head, 8).concat(), rows(head, 10).concat());
    let mut numbers = head.iter().map(LogLine::text).filter(|it| list(it, 8).is_some()).flat_map(words);
    numbers.all(|word| word.len() == 3) && (octal.len(), sense::score(&octal)) > (decimal.len(), sense::score(&decimal))
}
