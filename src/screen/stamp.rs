//! The quick way from text to cells.

use super::picture::Cell;

/// Makes cells that differ only in their code, and in the character that it is `read` as.
pub(super) struct Stamp<R> {
    pub pattern: Cell,
    pub read: R,
}

impl<R: Fn(u8) -> char> Stamp<R> {
    pub fn cell(&self, code: u8) -> Cell {
        Cell { code, character: (self.read)(code), ..self.pattern }
    }

    /// Out of line, the pattern is copied whole and not field by field.
    #[inline(never)]
    pub fn press(&self, places: &mut [Cell], codes: &[u8]) {
        for (place, &code) in places.iter_mut().zip(codes) {
            *place = self.pattern;
            (place.code, place.character) = (code, (self.read)(code));
        }
    }
}
