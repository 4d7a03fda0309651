//! Signs that a line belongs to a log, whatever its format.

use super::clock::Stamp;
use super::{Tokens, scan};

/// How much of a line is looked at.
const MAX_LOOK: usize = 1024;

/// About how many bytes the line spells out, in hex, as escapes or in brackets.
pub fn spelled_bytes(text: &str) -> usize {
    let text = &text[..text.floor_char_boundary(MAX_LOOK)];
    let words = text.split([' ', '\t', ',', ';', '"', '\'', '[', ']', '(', ')', '=', '>', '|']);
    let (mut count, mut is_hex) = (0, false);
    for word in words {
        let bare = scan::after(word, "0x").unwrap_or(word);
        // A time or a date has three groups.
        let groups = bare.split([':', '-']);
        let is_list = groups.clone().count() != 3 || bare.contains(char::is_alphabetic);
        if is_list
            && groups.clone().all(|it| it.len() % 2 == 0 && scan::digits(it, 16).1.is_empty())
        {
            count += groups.map(|group| group.len() / 2).sum::<usize>();
            count += usize::from(bare.len() < word.len());
            // Numbers alone are prices, and letters alone are words.
            is_hex |= word.contains(char::is_alphabetic) && word.contains(char::is_numeric);
        }
    }
    let is_number = |word: &&str| word.len() <= 6 && scan::number::<u32>(word, 16).is_some();
    let numbers = text.split([' ', '\t', ',']).filter(is_number).count();
    let commands = |tokens: &Tokens| tokens.bytes(text).filter(|&byte| is_command(byte)).count();
    let escapes = text.matches("\\x").count() + Tokens::ALL.iter().map(commands).sum::<usize>();
    // One such escape says as much as three pairs of digits.
    3 * escapes
        + if numbers >= 8 {
            count.max(numbers)
        } else if is_hex {
            count
        } else {
            0
        }
}

/// Whether the line spells out more bytes than prose does by chance.
pub fn spells_bytes(text: &str) -> bool {
    spelled_bytes(text) >= 3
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
    (!whole.is_empty() && decimals > 4)
        || Stamp::split(start).is_some_and(|(_, rest)| rest.len() > 4 && text.len() > 20)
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
