//! User-defined characters of five by seven dots.

use crate::decode::Frame;
use crate::dissector::{GlyphTop, Op, Packing, Param, Value};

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
pub(super) struct Glyphs(Option<Box<[Option<Glyph>; 256]>>);

impl Glyphs {
    pub fn new() -> Self {
        Self(None)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn get(&self, code: u8) -> Option<Glyph> {
        self.0.as_ref()?[usize::from(code)]
    }

    /// Takes in a command that defines or deletes glyphs.
    pub fn change(&mut self, frame: &Frame<'_, '_>) -> Option<()> {
        if frame.op() == Op::DeleteGlyphs || frame.command?.replaces_glyphs {
            *self = Self::new();
        }
        match frame.op() {
            Op::DefineGlyphs => self.define(frame, frame.set.rules.glyph_top)?,
            Op::DeleteGlyph => self.delete(frame.number(Param::Code)? as u8),
            _ => {}
        }
        Some(())
    }

    fn delete(&mut self, code: u8) {
        self.0.iter_mut().for_each(|glyphs| glyphs[usize::from(code)] = None);
    }

    fn define(&mut self, frame: &Frame<'_, '_>, top: GlyphTop) -> Option<()> {
        let packing = frame.operand(Value::try_as_packing)?;
        let first = frame.number(Param::Code)? as usize;
        let by_count = || Some((first + frame.number(Param::Count)? as usize).checked_sub(1)?.min(0xFF));
        let last = frame.number(Param::LastCode).map(|last| last as usize).or_else(by_count).unwrap_or(first);
        let height = frame.number(Param::Height).map_or(1, |height| height as usize);
        let mut data = &frame.bytes[frame.body_range()?];
        for slot in self.0.get_or_insert_with(|| Box::new([None; 256])).get_mut(first..=last)? {
            let size = match packing {
                Packing::SizedColumns => usize::from(*data.split_off_first()?) * height,
                _ => Glyph::WIDTH,
            };
            *slot = Some(Glyph::unpack(data.split_off(..size)?, packing, height, top));
        }
        Some(())
    }
}
