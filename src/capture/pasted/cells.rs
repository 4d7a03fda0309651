//! The ways in which dump programs write the bytes of a row.

use crate::capture::text::row::Rows;
use crate::capture::text::{escape, scan};

/// How many columns od gives a character or a decimal byte.
const CELL_WIDTH: usize = 4;
/// How many bytes od puts in a row.
const OD_ROW: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Groups of hex digits in the order of the stream.
    Hex,
    /// Little-endian words in hex: `hexdump`, `od -x`, `xxd -e`.
    HexWords,
    /// Little-endian words in octal: `od`.
    OctalWords,
    /// `od -b`.
    OctalBytes,
    /// `od -tu1`.
    DecimalBytes,
    /// `xxd -b`.
    Bits,
    /// `od -c`.
    Characters,
}

/// The bytes of a row, whose end only the next offset makes certain.
#[derive(Default)]
pub struct Row {
    pub bytes: Vec<u8>,
    /// The row has at least this many: the last word may be padded.
    pub least: usize,
    /// The row shows this many: `od -c` shows a space as nothing, so more may follow.
    pub shown: usize,
}

impl Row {
    pub fn may_have(&self, length: u64) -> bool {
        (self.least as u64..=self.bytes.len() as u64).contains(&length)
    }
}

pub struct Cells {
    style: Style,
    pub rows: Rows,
}

impl Cells {
    pub fn new(style: Style, has_text: bool) -> Self {
        let mut rows = Rows::default();
        (rows.is_swapped, rows.has_text) = (style == Style::HexWords, has_text);
        Self { style, rows }
    }

    /// Reads what follows a row's offset, which is nothing after the last row.
    pub fn parse(&mut self, text: &str, row: &mut Row) -> Option<()> {
        let bytes = &mut row.bytes;
        bytes.clear();
        let mut padding = 0;
        match self.style {
            _ if text.is_empty() => {}
            Style::Hex => bytes.extend(self.rows.parse(text)?),
            Style::HexWords => {
                bytes.extend(self.rows.parse(text)?);
                padding = (scan::word(text).0.len() / 2).saturating_sub(1);
            }
            Style::OctalWords => {
                for word in text.split_ascii_whitespace() {
                    bytes.extend(exactly::<u16>(word, 6, 8)?.to_le_bytes());
                }
                padding = 1;
            }
            Style::OctalBytes => {
                for word in text.split_ascii_whitespace() {
                    bytes.push(exactly(word, 3, 8)?);
                }
            }
            Style::Bits => {
                let cells = text.split_ascii_whitespace();
                bytes.extend(cells.map_while(|cell| exactly::<u8>(cell, 8, 2)));
                bytes.first()?;
            }
            Style::DecimalBytes => fixed_cells(text, bytes, |cell| scan::number(cell, 10))?,
            Style::Characters => fixed_cells(text, bytes, character)?,
        }
        row.shown = bytes.len();
        row.least = row.shown.saturating_sub(padding);
        if self.style == Style::Characters {
            bytes.resize(row.shown.max(OD_ROW), b' ');
        }
        Some(())
    }
}

fn exactly<T: TryFrom<u64>>(word: &str, digits: usize, radix: u32) -> Option<T> {
    scan::number(word, radix).filter(|_| word.len() == digits)
}

fn fixed_cells(text: &str, bytes: &mut Vec<u8>, read: fn(&str) -> Option<u8>) -> Option<()> {
    for start in (0..text.len()).step_by(CELL_WIDTH) {
        let cell = text.get(start..start + CELL_WIDTH)?.strip_prefix(' ')?;
        bytes.push(read(cell.trim_ascii_start())?);
    }
    Some(())
}

fn character(cell: &str) -> Option<u8> {
    if cell.is_empty() { Some(b' ') } else { exactly(cell, 3, 8).or_else(|| escape::character(cell)) }
}
