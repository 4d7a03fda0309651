//! Brings a scene onto a display.
//!
//! The scene is cut down to what the display can do (`fit`, `amount`), and its characters become bytes (`pages`,
//! `letters`, `glyphs`). Each change is then tried on an emulated twin of the display (`draft`), in one way after
//! another, and the first that has the effect wanted is kept (`start`, `lights`, `rows`, `motion`).

mod amount;
mod draft;
mod fit;
mod glyphs;
mod letters;
mod lights;
mod motion;
mod pages;
mod rows;
mod start;
#[cfg(test)]
pub(super) mod tests;

use self::draft::Draft;
use self::letters::{Letter, Typesetter};
use self::pages::Pages;
use super::{Caveat, Caveats, Feature, Phrasebook, Pole, Scene};
use crate::dissector::CellKind;
use crate::screen::Position;

/// Keeps one display showing the latest scene, with no more bytes than the change takes.
pub struct Painter<'d> {
    book: Phrasebook<'d>,
    pages: Pages<'d>,
    draft: Draft<'d>,
    /// What the display shows. Absent if that is not known.
    shown: Option<Scene>,
    /// A cell that the last scene wrote.
    last_written: Option<Position>,
    parts_scenes: bool,
}

impl<'d> Painter<'d> {
    /// For a display that may be in any state.
    pub fn new(pole: Pole<'d>) -> Self {
        let book = Phrasebook::new(pole);
        let (pages, draft) = (Pages::new(&book), Draft::new(pole));
        Self { book, pages, draft, shown: None, last_written: None, parts_scenes: false }
    }

    /// Has each scene start by writing over the last. In a file, nothing else tells a reader where one ends.
    pub(super) fn parting_scenes(self) -> Self {
        Self { parts_scenes: true, ..self }
    }

    /// The display may have been disturbed, so the next scene is painted from the start.
    pub(super) fn distrust(&mut self) {
        self.shown = None;
    }

    /// Another display has taken its place.
    pub(super) fn forget(&mut self) {
        (self.draft, self.shown) = (Draft::new(self.book.pole), None);
    }

    /// The bytes that take the display to `scene`.
    pub fn paint(&mut self, scene: &Scene, caveats: &mut Caveats) -> Vec<u8> {
        let scene = fit::fitted(scene, &self.book, caveats);
        if self.shown.as_ref() == Some(&scene) {
            return Vec::new();
        }
        if self.shown.is_none() {
            start::afresh(&mut self.draft, &self.book, &self.pages);
        }
        let mut lines = Typesetter::new(&scene, &self.book, &self.pages, self.draft.page).lines(&scene, caveats);
        if glyphs::are_in_the_way(&self.draft, &lines) {
            start::afresh(&mut self.draft, &self.book, &self.pages);
        }
        glyphs::define(&mut self.draft, &self.book, &mut lines);
        lights::set(&mut self.draft, &self.book, &scene, caveats);
        // Another maker's display may have shown a part of that as text.
        let has_dialect = self.draft.doubts.iter().any(|doubt| matches!(doubt, Caveat::Dialect { .. }));
        if has_dialect && scene.kind == CellKind::Characters {
            self.draft.blank(&self.book);
        }

        if !self.write_rows(&scene, &lines) {
            self.draft.blank(&self.book);
            self.draft.is_stale = true;
            if !self.write_rows(&scene, &lines) {
                caveats.add(Caveat::Unwritable);
            }
        }
        motion::set(&mut self.draft, &self.book, &self.pages, &scene, &lines, caveats);
        if scene.cursor.is_some_and(|at| !self.draft.attempt(|draft| draft.go_to(&self.book, at))) {
            caveats.add(Caveat::Lacks(Feature::Cursor));
        }
        caveats.add_all(self.draft.doubts.drain(..));
        self.shown = Some(scene);
        self.draft.take_bytes()
    }

    /// The bytes that put `codes` on the top row as they are, in whatever page the display is in.
    pub(super) fn paint_codes(mut self, codes: &[u8]) -> Vec<u8> {
        start::afresh(&mut self.draft, &self.book, &self.pages);
        let mut lines = vec![Vec::new(); self.book.pole.mode.rules.rows];
        lines[0] = letters::of_codes(codes, self.book.pole.power_on_charset());
        for (row, line) in lines.iter().enumerate() {
            rows::write(&mut self.draft, &self.book, &self.pages, row, line, None);
        }
        self.draft.take_bytes()
    }

    /// Writes the rows that stand still, and says whether all came out right.
    fn write_rows(&mut self, scene: &Scene, lines: &[Vec<Letter>]) -> bool {
        let seam = self.last_written.take().filter(|_| self.parts_scenes);
        let mut still: Vec<usize> = (0..lines.len()).filter(|&row| !motion::fills(&scene.rows[row])).collect();
        still.sort_by_key(|&row| seam.is_none_or(|at| at.row != row));
        let mut are_right = true;
        for row in still {
            let again = seam.filter(|at| at.row == row).map(|at| at.column);
            are_right &= rows::write(&mut self.draft, &self.book, &self.pages, row, &lines[row], again);
            self.last_written = self.last_written.or(self.draft.written.take());
        }
        self.draft.is_stale = false;
        are_right
    }
}
