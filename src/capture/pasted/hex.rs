//! Bytes in hex, with any usual separator or prefix, or none.

use super::doubts;
use crate::capture::collector::Collector;
use crate::capture::sense;
use crate::capture::text::row::{self, Rows};
use crate::capture::text::{Evidence, LineReader, LogLine, clues, scan};
use crate::wire::Direction::Host;

const PREFIXES: &[&str] = &["0x", "\\x", "&h", "$", "%"];
const COMMENTS: &[&str] = &["//", "/*", "# "];

const ASK_FOR_DECIMAL: &str = "put them in brackets, as in [27, 64], or use --input decimal";
pub const LOST_REPEATS: &str = "a `*` row stands for repeats that a dump without offsets does not \
                            count; dump with `od -v`";

#[derive(Default)]
pub struct Hex {
    rows: Rows,
    bytes: Vec<u8>,
    /// How many bytes of the current line were given out while it was unfinished.
    given: usize,
    /// Whether colons are between bytes, and not in times.
    has_colons: bool,
    /// Why the numbers may not mean what they seem to.
    doubt: Option<String>,
    printf: Option<Printf>,
    is_convinced: bool,
}

impl Hex {
    pub fn new(head: &[LogLine]) -> Self {
        let mut words = head.iter().flat_map(|line| line.text().split(' '));
        let is_colon_hex = |word: &str| match word.matches(':').count() {
            0 => false,
            colons => (colons > 3 || word.contains(char::is_alphabetic)) && bytes_of(word).is_some(),
        };
        let rows = || head.iter().map(LogLine::text).filter(|text| bytes_of(text).is_some());
        let decimal = doubts::decimal_reading(rows().flat_map(self::words));
        Self {
            has_colons: words.any(is_colon_hex),
            is_convinced: decimal.as_deref().is_some_and(|bytes| sense::score(bytes) > 0),
            doubt: decimal
                .map(|bytes| doubts::maybe_decimal(&bytes, ASK_FOR_DECIMAL))
                .or_else(|| doubts::maybe_swapped(head)),
            printf: Printf::of(head),
            ..Self::default()
        }
    }

    /// Whether the line starts with a date, a time or a word, which would read as hex too.
    fn is_remark(&self, text: &str) -> bool {
        let first = scan::word(text).0;
        let is_word = matches!(first.as_bytes(), [b'A'..=b'F', b'a'..=b'f', b'a'..=b'f', ..]);
        is_word || clues::is_date(first) || (!self.has_colons && clues::starts_with_time(text))
    }

    fn parse(&mut self, text: &str) -> Option<()> {
        let is_read = self.parse_pairs(text).is_some();
        if self.printf.is_none() {
            return is_read.then_some(());
        }
        if !is_read || memchr::memmem::find(&self.bytes, &[0xff; 3]).is_some() {
            match self.printf.and_then(|printf| printf.bytes(text)).filter(|bytes| !bytes.is_empty()) {
                Some(bytes) => self.bytes = bytes,
                None => is_read.then_some(())?,
            }
        }
        Some(())
    }

    fn parse_pairs(&mut self, text: &str) -> Option<()> {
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
        if let Some(doubt) = self.doubt.take() {
            collector.warning(&doubt);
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

/// The bytes of a line that is all hex.
pub fn bytes_of(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    separated(text, &mut bytes).map(|()| bytes).filter(|bytes| !bytes.is_empty())
}

/// The first word that keeps `text` from being hex.
pub fn first_stranger(text: &str) -> Option<&str> {
    text.split([' ', '\t', ',']).find(|word| separated(word, &mut Vec::new()).is_none())
}

/// The words of a line, without their prefixes and the line's comment.
fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    let words = text.split([' ', '\t', ',', '[', ']']).filter(|word| !word.is_empty());
    words.take_while(|word| !word.starts_with(['/', '#'])).map(|word| scan::after(word, "0x").unwrap_or(word))
}

/// How a program prints one byte at a time.
#[derive(Clone, Copy)]
struct Printf {
    /// With `%x` and not `%02x`.
    drops_zeros: bool,
}

impl Printf {
    /// The style of `head`, if each of its words is one byte.
    fn of(head: &[LogLine]) -> Option<Self> {
        let lenient = Self { drops_zeros: true };
        let rows = head.iter().map(LogLine::text).filter(|text| lenient.bytes(text).is_some());
        let mut words = rows.flat_map(words);
        let short = words.clone().filter(|word| word.len() <= 2).count();
        let has_zeros = words.clone().any(|word| word.len() == 2 && word.starts_with('0'));
        let is_hex = words.any(clues::has_letter_and_digit);
        (short > 0).then_some(Self { drops_zeros: is_hex && !has_zeros })
    }

    fn bytes(self, text: &str) -> Option<Vec<u8>> {
        let byte = |word: &str| match word.len() {
            1 if !self.drops_zeros => None,
            1 | 2 => scan::number(word, 16),
            // A signed byte that was widened on its way to the printing.
            8 | 16 => {
                let (sign, pair) = word.split_at_checked(word.len() - 2)?;
                scan::hex_pair(pair).filter(|&byte| byte >= 0x80 && sign.trim_matches(['f', 'F']).is_empty())
            }
            _ => None,
        };
        words(text).map(byte).collect()
    }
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
    // A dash with a digit on only its right is a sign.
    let bytes_around = |at: usize| (text.as_bytes()[..at].last(), text.as_bytes().get(at + 1));
    let is_sign = |at| matches!(bytes_around(at), (None | Some(b' ' | b',' | b'['), Some(b'0'..=b'9')));
    let code = text.split(['#', '/']).next().unwrap_or(text);
    if memchr::memchr_iter(b'-', code.as_bytes()).any(is_sign) {
        return None;
    }
    // An arrow or a label before the bytes says something that only the logger's reader knows.
    let (first, rest) = scan::word(text);
    let is_arrow = first.contains(['<', '>']) && first.trim_matches(['<', '>', '-']).is_empty();
    if !rest.is_empty() && (is_arrow || first.ends_with(':')) {
        return None;
    }
    loop {
        // Assemblers and Basic start a comment with what could also be a separator.
        let comment = ["; ", "' "].iter().find_map(|it| text.trim_ascii_start().strip_prefix(it));
        if text.starts_with(' ')
            && !bytes.is_empty()
            && comment.is_some_and(|it| scan::hex_pair(scan::word(it).0).is_none())
        {
            return Some(());
        }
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
