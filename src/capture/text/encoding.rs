//! How a text was saved.

use encoding_rs::{Decoder, UTF_8, UTF_16BE, UTF_16LE};

use super::{Lines, LogLine};
use crate::capture::sniff::Extent;

/// What an editor makes of the accented letters of DOS code pages, when it takes them for
/// Windows-1252 and saves them as Unicode. No till means to show these.
const MISREAD_LETTERS: &str = "‚ƒ†‡ˆ‰‹›˜";

/// The character encoding and the line ends of a text.
#[derive(Clone, Copy)]
pub struct Encoding {
    utf16: Option<&'static encoding_rs::Encoding>,
    /// The length of the byte-order mark.
    pub(super) mark: usize,
    /// Whether characters beyond ASCII were single bytes before an editor saved them as Unicode.
    pub(super) is_converted: bool,
    pub(super) line_end: u8,
}

impl Encoding {
    pub fn of(head: &[u8]) -> Self {
        let (encoding, mark) = encoding_rs::Encoding::for_bom(head).unwrap_or((unmarked(head), 0));
        let utf16 = (encoding != UTF_8).then_some(encoding);
        let has = |byte| memchr::memchr(byte, head).is_some();
        let line_end = if has(b'\r') && !has(b'\n') { b'\r' } else { b'\n' };
        let is_converted = mark > 0 || utf16.is_some() || has_misread_letters(head);
        Self { utf16, mark, is_converted, line_end }
    }

    /// Whether the text starts with a byte-order mark, as files do and traffic does not.
    pub fn is_marked(self) -> bool {
        self.mark > 0
    }

    /// The lines in the first bytes of the text.
    pub fn head_lines(self, head: &[u8], extent: Extent) -> Vec<LogLine<'static>> {
        let mut all = Vec::new();
        let mut keep = |line: LogLine| all.push(line.to_sample());
        let mut lines = Lines::new(self);
        lines.push(head, &mut keep);
        match extent {
            Extent::Whole => lines.finish(&mut keep),
            Extent::Start => lines.cut(&mut keep),
        }
        all
    }

    pub(super) fn decoder(self) -> Option<Decoder> {
        self.utf16.map(encoding_rs::Encoding::new_decoder_without_bom_handling)
    }
}

/// UTF-16 without a mark shows by the zero in every other byte.
fn unmarked(head: &[u8]) -> &'static encoding_rs::Encoding {
    let units = &head.as_chunks::<2>().0[..(head.len() / 2).min(64)];
    let is_mostly =
        |test: fn(&&[u8; 2]) -> bool| units.len() >= 4 && units.iter().filter(test).count() * 4 > units.len() * 3;
    if is_mostly(|unit| matches!(unit, [1..=0xff, 0])) {
        UTF_16LE
    } else if is_mostly(|unit| matches!(unit, [0, 1..=0xff])) {
        UTF_16BE
    } else {
        UTF_8
    }
}

fn has_misread_letters(head: &[u8]) -> bool {
    let is_misread = |c| ('\u{80}'..='\u{9f}').contains(&c) || MISREAD_LETTERS.contains(c);
    // The head may end inside a character.
    let valid = head.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    valid.len() + 3 >= head.len() && valid.chars().filter(|c| !c.is_ascii()).any(is_misread)
}
