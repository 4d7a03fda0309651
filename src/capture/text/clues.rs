//! Signs that a line belongs to a log, whatever its format.

use super::clock::Stamp;
use super::{Tokens, row, scan};

/// How much of a line is looked at.
const MAX_LOOK: usize = 1024;
/// No row of a display has this many bytes' worth of hex by chance.
const LONG: usize = 10;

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
        // Numbers alone are prices, and letters alone are words.
        let is_mixed =
            |word: &str| word.contains(char::is_alphabetic) && word.contains(char::is_numeric);
        let mixed = words().filter(|word| hex_word(word, &mut bytes)).filter(|it| is_mixed(it));
        if mixed.count() == 0 {
            bytes.clear();
        }
        let is_number = |word: &&str| word.len() <= 6 && scan::number::<u32>(word, 16).is_some();
        let numbers = words().filter(is_number).count();

        let commands =
            |tokens: &Tokens| tokens.bytes(text).filter(|&byte| is_command(byte)).count();
        let escapes = text.matches("\\x").count() + Tokens::ALL.iter().map(commands).sum::<usize>();
        // An escape or a prefix says more than a pair of digits.
        let marked = 3 * escapes + text.matches("0x").count();
        Self {
            length: marked + bytes.len().max(if numbers >= 8 { LONG } else { 0 }),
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
    let start = text.trim_start_matches(['[', '(', '"']);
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

/// Whether `text` is a date, with or without a time.
pub fn is_date(text: &str) -> bool {
    let lengths: Vec<_> = text.splitn(4, '-').map(str::len).collect();
    let is_bare =
        matches!(lengths[..], [4, 2, 2] | [2, 2, 4]) && !text.contains(char::is_alphabetic);
    is_bare || (is_time(text) && text.contains(' '))
}

/// Whether the line is base64, a row of some dump, the start of a web page or an XML file, or one
/// of poletap's own JSON lines.
pub fn is_from_document(text: &str) -> bool {
    let is_base64 = text.len() >= 60
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(&byte))
        && text.contains(char::is_numeric)
        && text.contains(char::is_lowercase)
        && text.contains(char::is_uppercase);
    is_base64
        || text.starts_with("0000000 ")
        || scan::starts_with_any(
            text,
            &["<?xml", "<!doctype", "<html", "{\"type\":\"frame\"", "peers:"],
        )
}
