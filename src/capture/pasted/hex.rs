//! Bytes in hex, with any usual separator or prefix, or none.

use crate::capture::collector::Collector;
use crate::capture::text::row::{self, Rows};
use crate::capture::text::{Evidence, LineReader, LogLine, clues, scan};
use crate::wire::Direction::Host;

const PREFIXES: &[&str] = &["0x", "\\x", "&h", "$", "%"];
const COMMENTS: &[&str] = &["//", "/*", "# "];

const LOST_REPEATS: &str = "a `*` row stands for repeats that a dump without offsets does not \
                            count; dump with `od -v`";
const MAYBE_SWAPPED: &str = "these rows of 16-bit words are read in the order written; if they \
                             come from `od -An -x`, each pair of bytes is swapped, so dump with \
                             `-tx1`";
const MAYBE_DECIMAL: &str = "these numbers are read as hex, but none has a letter and 27 is ESC in \
                             decimal; if they are decimal, write them as a list: [27, 64]";

#[derive(Default)]
pub struct Hex {
    rows: Rows,
    bytes: Vec<u8>,
    /// How many bytes of the current line were given out while it was unfinished.
    given: usize,
    /// Whether colons are between bytes, and not in times.
    has_colons: bool,
    /// Why the numbers may not mean what they seem to.
    doubt: Option<&'static str>,
    is_convinced: bool,
}

impl Hex {
    pub fn new(head: &[LogLine]) -> Self {
        let mut words = head.iter().flat_map(|line| line.text().split(' '));
        let is_colon_hex = |word: &str| match word.matches(':').count() {
            0 => false,
            colons => (colons > 3 || word.contains(char::is_alphabetic)) && is_hex(word),
        };
        Self { has_colons: words.any(is_colon_hex), doubt: doubt(head), ..Self::default() }
    }

    /// Whether the line starts with a date, a time or a word, which would read as hex too.
    fn is_remark(&self, text: &str) -> bool {
        let first = scan::word(text).0;
        let is_word = matches!(first.as_bytes(), [b'A'..=b'F', b'a'..=b'f', b'a'..=b'f', ..]);
        is_word || clues::is_date(first) || (!self.has_colons && clues::starts_with_time(text))
    }

    fn parse(&mut self, text: &str) -> Option<()> {
        self.bytes.clear();
        let may_have_column = text.contains('\t') || text.contains("  ");
        if !may_have_column && row::groups(text, &mut self.bytes).is_empty() {
            return Some(());
        }
        self.bytes.clear();
        match self.rows.parse(text) {
            Some(bytes) => self.bytes.extend(bytes),
            None => separated(text, &mut self.bytes)?,
        }
        Some(())
    }

    /// Prices and words such as CAFE are hex too, so it takes more than that.
    fn is_telling(&self, text: &str) -> bool {
        let bytes = &self.bytes;
        let is_mixed = text.split(' ').any(clues::has_letter_and_digit);
        let is_in_pairs = text.len() + 1 >= 3 * bytes.len();
        let is_text = bytes.iter().all(|byte| matches!(byte, b' '..=b'~'));
        let enough = match (is_mixed, is_in_pairs) {
            (true, _) if bytes.iter().copied().any(clues::is_command) => 1,
            (true, true) => 3,
            (true, false) | (false, true) => 4,
            (false, false) if is_text => 8,
            (false, false) => 16,
        };
        bytes.len() >= enough
    }
}

impl LineReader for Hex {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let given = std::mem::take(&mut self.given);
        let text = line.text();
        if text == "*" {
            collector.gap(Host, LOST_REPEATS);
            return Some(Evidence::Neutral);
        }
        if is_terminal_status(text) || scan::starts_with_any(text, COMMENTS) {
            return Some(Evidence::Neutral);
        }
        if line.starts && self.is_remark(text) {
            return None;
        }
        self.parse(text)?;
        if self.bytes.is_empty() {
            return Some(Evidence::Neutral);
        }
        if let Some(doubt) = self.doubt {
            collector.caution(doubt);
        }
        self.is_convinced = self.is_convinced || self.is_telling(text);
        collector.data(Host, None, self.bytes.get(given..).unwrap_or_default());
        Some(Evidence::Typical)
    }

    /// Terminals write a byte's digits as it arrives, and end the line much later.
    fn idle(&mut self, start: &LogLine, collector: &mut Collector) {
        let text = start.text();
        let is_plain = !text.contains('\t') && !text.contains("  ");
        if let Some(bytes) = row::plain(text).filter(|bytes| is_plain && bytes.len() > self.given) {
            collector.data(Host, None, &bytes[self.given..]);
            self.given = bytes.len();
        }
    }

    fn is_convinced(&self) -> bool {
        self.is_convinced
    }
}

fn is_hex(text: &str) -> bool {
    !text.is_empty() && separated(text, &mut Vec::new()).is_some()
}

fn doubt(head: &[LogLine]) -> Option<&'static str> {
    let mut rows = head.iter().filter(|line| is_hex(line.text()));
    let mut words = rows.clone().flat_map(|line| line.text().split([' ', ',']));
    let first = rows.next()?;
    if first.indent() == 1 && first.text().split(' ').all(|word| word.len() == 4) {
        return Some(MAYBE_SWAPPED);
    }
    let is_decimal = words.clone().all(|word| scan::digits(word, 10).1.is_empty());
    (is_decimal && words.any(|word| word == "27")).then_some(MAYBE_DECIMAL)
}

/// The bytes of a text that is all hex, or else the first word that is not.
#[cfg(feature = "cli")]
pub fn hex_bytes(text: &str) -> Result<Vec<u8>, &str> {
    let mut bytes = Vec::new();
    for line in text.lines() {
        if separated(line, &mut bytes).is_none() {
            let mut words = line.split([' ', '\t', ',']);
            return Err(words.find(|word| separated(word, &mut bytes).is_none()).unwrap_or(line));
        }
    }
    Ok(bytes)
}

/// Appends the bytes of a line that has nothing but hex, separators and a comment.
fn separated(mut text: &str, bytes: &mut Vec<u8>) -> Option<()> {
    // One dot is a price.
    let has_dots = memchr::memchr_iter(b'.', text.as_bytes()).nth(2).is_some();
    let is_separator = |c| {
        matches!(c, ' ' | '\t' | '\r' | ',' | ';' | ':' | '-' | '_' | '|' | '"' | '\'')
            || matches!(c, '(' | ')' | '[' | ']' | '{' | '}' | '<' | '>')
            || (c == '.' && has_dots)
    };
    text = scan::after(text, "<Buffer").unwrap_or(text);
    // An arrow or a label before the bytes says something that only the logger's reader knows.
    let (first, rest) = scan::word(text);
    let is_arrow = first.contains(['<', '>']) && first.trim_matches(['<', '>', '-']).is_empty();
    if !rest.is_empty() && (is_arrow || first.ends_with(':')) {
        return None;
    }
    loop {
        text = text.trim_start_matches(is_separator);
        let before = bytes.len();
        let rest = row::pairs(text, bytes);
        if bytes.len() > before {
            text = rest.strip_prefix(['h', 'H']).unwrap_or(rest);
        } else if text.is_empty() || (before > 0 && scan::starts_with_any(text, COMMENTS)) {
            return Some(());
        } else {
            text = prefixed(PREFIXES.iter().find_map(|prefix| scan::after(text, prefix))?, bytes)?;
        }
    }
}

/// After a prefix, a single digit is a byte too.
fn prefixed<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let (mut digits, rest) = scan::digits(text, 16);
    if rest.starts_with(['x', 'X']) {
        digits = digits.strip_suffix('0')?;
    }
    if digits.len() == 1 {
        bytes.push(scan::number(digits, 16)?);
    } else if digits.is_empty() || !row::pairs(digits, bytes).is_empty() {
        return None;
    }
    Some(&text[digits.len()..])
}

/// Whether this is one of the coloured lines that tio prints around the bytes.
fn is_terminal_status(text: &str) -> bool {
    text.starts_with("\x1b[") && text.ends_with("\x1b[0m")
}
