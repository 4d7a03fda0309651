//! Rows of hex, with or without a text column beside them.

use nom::bytes::complete::tag_no_case;
use nom::character::complete::{char, hex_digit1};
use nom::combinator::opt;

use super::scan;

/// The most bytes in a row that has a text column, which is also xxd's limit.
const MAX_ROW: usize = 256;

/// The value of each hex digit, and `NOT_HEX` for any other byte.
const NIBBLES: [u8; 256] = {
    let mut table = [NOT_HEX; 256];
    let mut value = 0;
    while value < 16 {
        let digit = b"0123456789abcdef"[value as usize];
        table[digit as usize] = value;
        table[digit.to_ascii_uppercase() as usize] = value;
        value += 1;
    }
    table
};
const NOT_HEX: u8 = 0xff;

/// Appends the pairs of hex digits that `text` starts with, and returns the rest.
pub fn pairs<'a>(text: &'a str, bytes: &mut Vec<u8>) -> &'a str {
    let mut taken = 0;
    for &[high, low] in text.as_bytes().as_chunks().0 {
        let (high, low) = (NIBBLES[usize::from(high)], NIBBLES[usize::from(low)]);
        if high | low == NOT_HEX {
            break;
        }
        bytes.push(high << 4 | low);
        taken += 2;
    }
    &text[taken..]
}

/// Appends the groups of pairs that `text` starts with, and returns what follows the last.
pub fn groups<'a>(mut text: &'a str, bytes: &mut Vec<u8>) -> &'a str {
    while let Some(rest) = group(text, bytes) {
        text = rest;
    }
    text
}

/// The bytes of a text that is nothing but groups of pairs.
pub fn plain(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len() / 2);
    groups(text, &mut bytes).trim_ascii().is_empty().then_some(bytes)
}

fn group<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let before = bytes.len();
    let rest = pairs(text.trim_ascii_start(), bytes);
    if bytes.len() > before && rest.bytes().next().is_none_or(|next| next.is_ascii_whitespace()) {
        return Some(rest);
    }
    bytes.truncate(before);
    None
}

/// The position that a row starts with.
#[derive(Clone, Copy)]
pub struct Offset<'a> {
    pub digits: &'a str,
    pub has_colon: bool,
}

impl<'a> Offset<'a> {
    /// The offset that `text` starts with, and the rest with its white space.
    pub fn split(text: &'a str) -> Option<(Self, &'a str)> {
        let offset = (opt(tag_no_case("0x")), hex_digit1, opt(char(':')));
        let ((_, digits, colon), rest) = scan::run(offset, text)?;
        let is_whole = rest.bytes().next().is_none_or(|next| next.is_ascii_whitespace());
        ((4..=16).contains(&digits.len()) && is_whole).then_some((Self { digits, has_colon: colon.is_some() }, rest))
    }

    pub fn value(self, radix: u32) -> Option<u64> {
        scan::number(self.digits, radix)
    }
}

/// Reads the rows of one log.
///
/// A text column can look like more hex, and its place is lost once tabs or runs of spaces have
/// been changed. So it is known by its content: it repeats the letters and digits of the bytes.
#[derive(Default)]
pub struct Rows {
    bytes: Vec<u8>,
    /// For each group, how many bytes it ends after, and how much of the row is left.
    ends: Vec<(usize, usize)>,
    /// Whether each group is a little-endian word.
    pub is_swapped: bool,
    /// Whether the log is known to have a text column.
    pub has_text: bool,
    mirrored: usize,
}

impl Rows {
    /// How many rows had a text column that proved their letters and digits right.
    pub fn mirrored(&self) -> usize {
        self.mirrored
    }

    /// The bytes of a row, which has at least one.
    pub fn parse(&mut self, row: &str) -> Option<&[u8]> {
        let row = row.trim_ascii();
        let rest = self.read_groups(row);
        let length = self.mirrored_length(row).or_else(|| {
            // Some loggers show letters for high bytes, and some rows are edited by hand.
            let fits = rest.trim_ascii().chars().count() <= self.bytes.len() + 2;
            (rest.is_empty() || (gap(rest) >= 2 && fits)).then_some(self.bytes.len())
        })?;
        (length > 0).then(|| &self.bytes[..length])
    }

    /// The bytes of a row that may start with an offset, where single bytes follow it.
    pub fn parse_after_offset(&mut self, row: &str) -> Option<&[u8]> {
        self.parse(Offset::split(row).map_or(row, |(_, rest)| rest))
    }

    fn read_groups<'a>(&mut self, mut row: &'a str) -> &'a str {
        self.bytes.clear();
        self.ends.clear();
        let mut start = 0;
        while let Some(rest) = group(row, &mut self.bytes) {
            if self.is_swapped {
                self.bytes[start..].reverse();
            }
            (start, row) = (self.bytes.len(), rest);
            if start <= MAX_ROW {
                self.ends.push((start, rest.len()));
            }
        }
        row
    }

    fn mirrored_length(&mut self, row: &str) -> Option<usize> {
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric();
        let candidates = self.ends.iter().rev().filter(|&&(_, left)| left > 0);
        for &(length, left) in candidates {
            let (bytes, rest) = (&self.bytes[..length], &row[row.len() - left..]);
            let column = rest.trim_ascii_start();
            if column.len() > 4 * length + 4 {
                return None;
            }
            // Hex that goes on after the usual space, or after the two in the middle of a row, is
            // more likely hex than text that happens to match.
            let (first_length, first_left) = self.ends[0];
            let usual = if length == first_length { 1 } else { gap(&row[row.len() - first_left..]) };
            let is_set_off = gap(rest) > usual + usize::from(length == 8);
            let may_be_text = is_set_off || length == self.bytes.len() || length == 16 || self.has_text;
            let fold = |byte: &u8| byte.to_ascii_lowercase();
            let shown = column.as_bytes().iter().filter(|byte| is_word(byte)).map(fold);
            if may_be_text && shown.eq(bytes.iter().filter(|byte| is_word(byte)).map(fold)) {
                self.mirrored += usize::from(bytes.iter().any(is_word));
                self.has_text = true;
                return Some(length);
            }
        }
        None
    }
}

/// How wide the white space is that `text` starts with.
fn gap(text: &str) -> usize {
    let blanks = text.bytes().take_while(u8::is_ascii_whitespace);
    blanks.map(|blank| if blank == b'\t' { 4 } else { 1 }).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(row: &str) -> Option<Vec<u8>> {
        Rows::default().parse(row).map(<[u8]>::to_vec)
    }

    #[test]
    fn a_text_column_that_looks_like_hex_is_not_data() {
        assert_eq!(parse("3132 3334     1234").unwrap(), b"1234");
        assert_eq!(parse("61 62 20 63 64\tab cd").unwrap(), b"ab cd");
        assert_eq!(parse("20 20 31 32      12").unwrap(), b"  12");
    }

    #[test]
    fn hex_that_looks_like_a_text_column_is_data() {
        assert_eq!(parse("31 32 12").unwrap(), b"12\x12");
        assert_eq!(parse("31\t32\t12").unwrap(), b"12\x12");
        assert_eq!(parse("20 20 20 20 20 20 32 30  20").unwrap(), b"      20 ");
    }

    #[test]
    fn a_damaged_row_is_refused_whole() {
        assert_eq!(parse("1b 40 zz 1b 51 41   .@..QA"), None);
        assert_eq!(parse("1b 40 0 1b 51 41"), None);
    }
}
