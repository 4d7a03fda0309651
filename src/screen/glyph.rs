//! User-defined characters of five by seven dots.

use crate::decode::Frame;
use crate::dissector::{GlyphTop, Packing, Param, Value};

/// A byte for each column, with the top dot in bit 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Glyph([u8; Glyph::WIDTH]);

impl Glyph {
    pub const WIDTH: usize = 5;
    pub const HEIGHT: usize = 7;

    #[cfg(feature = "cli")]
    pub fn is_lit(self, column: usize, row: usize) -> bool {
        self.0[column] >> row & 1 == 1
    }

    fn from_dots(is_lit: impl Fn(usize, usize) -> bool) -> Self {
        Self(std::array::from_fn(|column| (0..Self::HEIGHT).map(|row| u8::from(is_lit(column, row)) << row).sum()))
    }

    /// `data` has `height` bytes for each column, of which the first holds all seven dots.
    fn unpack(data: &[u8], packing: Packing, height: usize, top: GlyphTop) -> Self {
        let bit = |byte: usize, bit: usize| data.get(byte).is_some_and(|byte| byte >> bit & 1 == 1);
        Self::from_dots(|column, row| {
            let dot = row * Self::WIDTH + column;
            match (packing, top) {
                (Packing::RowsHighBitFirst, _) => bit(dot / 8, 7 - dot % 8),
                (Packing::RowsLowBitFirst, _) => bit(dot / 8, dot % 8),
                (_, GlyphTop::High) => bit(column * height, Self::HEIGHT - 1 - row),
                (_, GlyphTop::Low) => bit(column * height, row),
            }
        })
    }
}

/// The glyph that each byte has been given.
#[derive(Clone, Debug)]
pub(super) struct Glyphs(Box<[Option<Glyph>; 256]>);

impl Glyphs {
    pub fn new() -> Self {
        Self(Box::new([None; 256]))
    }

    pub fn get(&self, code: u8) -> Option<Glyph> {
        self.0[usize::from(code)]
    }

    pub fn delete(&mut self, code: u8) {
        self.0[usize::from(code)] = None;
    }

    /// Takes in a `define-glyphs` command.
    pub fn define(&mut self, frame: &Frame<'_, '_>, top: GlyphTop) -> Option<()> {
        let packing = frame.operand(Value::try_as_packing)?;
        let first = frame.number(Param::Code)? as usize;
        let last = frame.number(Param::LastCode).map_or(first, |last| last as usize);
        let height = frame.number(Param::Height).map_or(1, |height| height as usize);
        let mut data = &frame.bytes[frame.body_range()?];
        for slot in self.0.get_mut(first..=last)? {
            let size = match packing {
                Packing::SizedColumns => usize::from(*data.split_off_first()?) * height,
                _ => Glyph::WIDTH,
            };
            *slot = Some(Glyph::unpack(data.split_off(..size)?, packing, height, top));
        }
        Some(())
    }
}
