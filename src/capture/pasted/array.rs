//! Arrays in source code: `xxd -i`, Wireshark's C arrays, lists in Python, C# or Java.

use crate::capture::collector::Collector;
use crate::capture::text::{Evidence, LineReader, LogLine, escape, scan};
use crate::wire::Direction;

#[derive(Default)]
pub struct Array {
    /// Who sent the bytes of the array that is open.
    open: Option<Direction>,
    count: usize,
    has_commas: bool,
}

impl LineReader for Array {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        let (direction, items) = match self.open {
            Some(direction) => (direction, text),
            // xxd follows an array with its length.
            None if self.count > 0 && scan::contains(text, "_len") => return Some(Evidence::Neutral),
            None => match opening(text)? {
                (name, items) if name.contains("peer1_") => (Direction::Device, items),
                (_, items) => (Direction::Host, items),
            },
        };
        let mut bytes = Vec::new();
        let rest = elements(items, &mut bytes)?;
        if !rest.trim_matches([']', '}', ')', ';', ',', ' ']).is_empty() {
            return None;
        }
        self.open = rest.is_empty().then_some(direction);
        self.count += bytes.len();
        self.has_commas |= items.contains(',');
        collector.data(direction, None, &bytes);
        Some(Evidence::Typical)
    }

    fn is_convinced(&self) -> bool {
        self.count >= 2 && self.has_commas
    }
}

/// What comes before and after the bracket that opens an array.
fn opening(text: &str) -> Option<(&str, &str)> {
    let value = text.find('=').map_or(0, |at| at + 1);
    let at = value + text[value..].find('{').or_else(|| text[value..].find('['))?;
    let before = text[..at].trim_ascii_end();
    let is_code = value > 0 || before.is_empty() || before.ends_with(['(', ']', ')']);
    is_code.then(|| (before, &text[at + 1..]))
}

/// Appends the elements that `text` starts with, and returns the rest from the closing bracket on.
fn elements<'a>(mut text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    loop {
        text = text.trim_start_matches([' ', '\t', ',']);
        if let Some(comment) = text.strip_prefix("/*") {
            text = comment.split_once("*/")?.1;
        } else if let Some(value) = text.strip_prefix("(byte)") {
            text = value;
        } else if text.starts_with("//") || text.starts_with('#') {
            return Some("");
        } else if text.is_empty() || text.starts_with([']', '}']) {
            return Some(text);
        } else {
            let (byte, rest) = element(text)?;
            // Numbers with only spaces between them are hex in brackets, not source code.
            let next = rest.trim_ascii_start().bytes().next();
            next.is_none_or(|next| b",]}/#".contains(&next)).then(|| bytes.push(byte))?;
            text = rest;
        }
    }
}

fn element(text: &str) -> Option<(u8, &str)> {
    if let Some(quoted) = text.strip_prefix('\'') {
        let plain = || quoted.split_at_checked(1).map(|(it, rest)| (it.as_bytes()[0], rest));
        let (byte, rest) = escape::split(quoted).or_else(plain)?;
        return Some((byte, rest.strip_prefix('\'')?));
    }
    if let Some(magnitude) = text.strip_prefix('-') {
        let (digits, rest) = scan::digits(magnitude, 10);
        return Some((scan::number::<u8>(digits, 10)?.wrapping_neg(), rest));
    }
    let hex = scan::after(text, "0x").or_else(|| scan::after(text, "&h"));
    let radix = if hex.is_some() { 16 } else { 10 };
    let (digits, rest) = scan::digits(hex.unwrap_or(text), radix);
    let is_octal = hex.is_none() && digits.len() > 2 && digits.starts_with('0');
    Some((scan::number(digits, if is_octal { 8 } else { radix })?, rest))
}
