//! What a display is meant to show, before it is fitted to one.

use crate::dissector::{CellKind, MAX_COLUMNS, Mark};
use crate::screen::{Cell, LAMPS, Light, Motion, Part, Picture, Position};

/// Like a [`Picture`], but of any size, and with one cell for a character however many bytes it will take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scene {
    pub rows: Vec<SceneRow>,
    pub kind: CellKind,
    pub cursor: Option<Position>,
    /// In percent.
    pub brightness: u32,
    pub light: Light,
    pub annunciators: [bool; MAX_COLUMNS],
    pub lamps: [bool; LAMPS.len()],
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SceneRow {
    pub cells: Vec<Cell>,
    pub blinking: bool,
    pub motion: Option<Motion>,
}

pub(super) fn plain(character: char) -> Cell {
    Cell { character, ..Cell::BLANK }
}

/// What a mark would be as text.
pub(super) fn punctuation(mark: Mark) -> char {
    match mark {
        Mark::Point => '.',
        Mark::Comma => ',',
        Mark::Semicolon => ';',
    }
}

impl Scene {
    /// These rows, and nothing besides.
    pub fn of(rows: impl IntoIterator<Item = SceneRow>) -> Self {
        Self { rows: rows.into_iter().collect(), ..Self::from(&Picture::default()) }
    }
}

impl From<&Picture> for Scene {
    /// A dark screen has blank rows, so that it is dark also on a display that cannot be switched off.
    fn from(picture: &Picture) -> Self {
        let &Picture { kind, cursor, brightness, light, annunciators, lamps, .. } = picture;
        let row = |index: usize| SceneRow {
            cells: picture.characters(index).map(|(_, cell)| Cell { code: b' ', part: Part::Whole, ..cell }).collect(),
            blinking: picture.rows[index].blinking,
            motion: picture.rows[index].motion.clone().filter(|_| !picture.is_dark()),
        };
        Self { rows: (0..picture.rows.len()).map(row).collect(), kind, cursor, brightness, light, annunciators, lamps }
    }
}

impl SceneRow {
    pub fn still(text: &str) -> Self {
        Self { cells: text.chars().map(plain).collect(), ..Self::default() }
    }

    pub fn scrolling(text: &str) -> Self {
        Self { motion: (!text.is_empty()).then(|| Motion::Marquee(text.to_owned())), ..Self::still(text) }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.motion.is_none() && self.cells.iter().all(Cell::is_blank)
    }

    /// Its characters, with its marks among them.
    pub(super) fn text(&self) -> String {
        self.cells.iter().flat_map(|cell| std::iter::once(cell.as_char()).chain(cell.mark.map(punctuation))).collect()
    }

    pub(super) fn marquee(&self) -> Option<&str> {
        match &self.motion {
            Some(Motion::Marquee(text) | Motion::MarqueeOnce(text)) => Some(text),
            _ => None,
        }
    }
}
