//! Signs that a line belongs to a log, whatever its format.

use super::clock::Stamp;
use super::{Tokens, row, scan};

/// How much of a line is looked at.
pub const MAX_LOOK: usize = 1024;
/// No row of a display has this many bytes' worth of hex by chance.
const LONG: usize = 10;

/// A row of a receipt has fewer numbers than this.
const MANY_NUMBERS: usize = 8;

const OPENERS: [char; 3] = ['[', '(', '"'];
const SEPARATORS: [char; 13] = [' ', '\t', ',', ';', '"', '\'', '[', ']', '(', ')', '=', '>', '|'];

/// The bytes that a line seems to spell out, in hex, as escapes or in brackets.
#[derive(Clone, Copy)]
pub struct Spelling {
    /// About how many there are.
    pub length: usize,
    has_command: bool,
}

impl Spelling {
    pub fn of(text: &str) -> Self {
        let text = &text[..text.floor_char_boundary(MAX_LOOK)];
        let words = || text.split(SEPARATORS);
        let mut bytes = Vec::new();
        let hex_words: Vec<_> = words().filter(|word| hex_word(word, &mut bytes)).collect();
        if !hex_words.into_iter().any(has_letter_and_digit) {
            bytes.clear();
        }
        let is_number = |word: &&str| word.len() <= 6 && scan::number::<u32>(word, 16).is_some();
        let numbers = words().filter(is_number).count();

        // A long word may have been cut at an odd digit.
        let is_run = words().any(|word| scan::digits(word, 16).0.len() > MAX_LOOK / 2);

        let commands = |tokens: Tokens| tokens.bytes(text).filter(|&byte| is_command(byte)).count();
        let escapes =
            text.matches("\\x").count() + Tokens::all().filter(|it| !it.is_decimal()).map(commands).sum::<usize>();
        // An escape or a prefix says more than a pair of digits.
        let marked = 3 * escapes + text.matches("0x").count();
        Self {
            length: marked + bytes.len().max(if numbers >= MANY_NUMBERS || is_run { LONG } else { 0 }),
            has_command: escapes > 0 || bytes.into_iter().any(is_command),
        }
    }

    /// Whether it is more than prices and article numbers are by chance.
    pub fn is_telling(self) -> bool {
        self.is_long() || (self.length >= 3 && self.has_command)
    }

    pub fn is_long(self) -> bool {
        self.length >= LONG
    }
}

/// Appends the bytes of a word that is all hex, and says whether it is.
fn hex_word(word: &str, bytes: &mut Vec<u8>) -> bool {
    let groups = scan::after(word, "0x").unwrap_or(word).split([':', '-']);
    let is_time_or_date = groups.clone().count() == 3 && !word.contains(char::is_alphabetic);
    let spelled: Option<Vec<_>> = groups.map(row::plain).collect();
    spelled.filter(|_| !is_time_or_date).map(|groups| bytes.extend(groups.concat())).is_some()
}

/// Whether `byte` is one that nearly all display traffic has, and whose hex has a letter.
pub fn is_command(byte: u8) -> bool {
    matches!(byte, 0x0a..=0x0d | 0x1b..=0x1f)
}

/// Whether the line starts with a time, and says more after it than fits beside a display's clock.
pub fn is_stamped_entry(text: &str) -> bool {
    let start = text.trim_start_matches(OPENERS);
    let (whole, rest) = scan::digits(start, 10);
    // No price or weight has so many decimals.
    let decimals = rest.strip_prefix('.').map_or(0, |rest| scan::digits(rest, 10).0.len());
    let has_clock = || Stamp::split(start).is_some_and(|(_, it)| it.len() > 4 && text.len() > 20);
    !whole.is_empty() && (decimals > 4 || has_clock())
}

/// Whether `text` is a time, with or without its date.
pub fn is_time(text: &str) -> bool {
    Stamp::split(text).is_some_and(|(_, rest)| rest.is_empty())
}

pub fn starts_with_time(text: &str) -> bool {
    let start = text.trim_start_matches(OPENERS);
    start.bytes().take(40).any(|byte| byte == b':') && Stamp::split(start).is_some()
}

/// Whether `word` is a date with dashes.
pub fn is_date(word: &str) -> bool {
    let shape = || word.bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte });
    shape().eq(*b"0000-00-00") || shape().eq(*b"00-00-0000")
}

/// Numbers alone are prices, and letters alone are words.
pub fn has_letter_and_digit(word: &str) -> bool {
    word.contains(char::is_alphabetic) && word.contains(char::is_numeric)
}
