//! What a customer sees at one moment.

use super::Glyph;
use crate::dissector::Mark;

pub(crate) const COLUMNS: usize = 20;
pub(crate) const ROWS: usize = 2;

/// Stands for a user-defined glyph in text.
const GLYPH_STAND_IN: char = '▒';

/// A cell's place, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Position {
    pub row: usize,
    pub column: usize,
}

impl Position {
    pub fn of_cell(cell: usize) -> Self {
        Self { row: cell / COLUMNS, column: cell % COLUMNS }
    }

    pub fn cell(self) -> usize {
        self.row * COLUMNS + self.column
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    /// The byte that was written.
    pub code: u8,
    /// That byte in the code page of the time.
    pub character: char,
    /// Shows in place of the character.
    pub glyph: Option<Glyph>,
    pub mark: Option<Mark>,
    pub reverse: bool,
    pub flashing: bool,
}

impl Cell {
    pub const BLANK: Self =
        Self { code: b' ', character: ' ', glyph: None, mark: None, reverse: false, flashing: false };

    pub fn is_blank(&self) -> bool {
        *self == Self::BLANK
    }

    /// The nearest that text comes to it.
    pub fn as_char(&self) -> char {
        if self.glyph.is_some() { GLYPH_STAND_IN } else { self.character }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Light {
    #[default]
    Steady,
    /// On for so many milliseconds, and off for as many.
    Blinking(u32),
    /// Off, though it keeps its contents.
    Dark,
}

/// How a row moves by itself. Its cells show where it starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    Marquee(String),
    MarqueeOnce(String),
    Clock,
    /// The row's own contents go round.
    Rotating,
    /// Both rows roll vertically.
    Rolling,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub cells: [Cell; COLUMNS],
    pub blinking: bool,
    pub motion: Option<Motion>,
}

/// What a customer sees at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub(crate) rows: [Row; ROWS],
    /// Absent while it is hidden.
    pub(crate) cursor: Option<Position>,
    /// In percent.
    pub(crate) brightness: u32,
    pub(crate) light: Light,
    /// The markers under the columns.
    pub(crate) annunciators: [bool; COLUMNS],
}

impl Default for Picture {
    fn default() -> Self {
        let row = Row { cells: [Cell::BLANK; COLUMNS], blinking: false, motion: None };
        Self {
            rows: [row.clone(), row],
            cursor: None,
            brightness: 100,
            light: Light::Steady,
            annunciators: [false; COLUMNS],
        }
    }
}

impl Picture {
    /// The two rows, of 20 characters each. A user-defined glyph is `▒`, and a dark screen is blank.
    pub fn rows(&self) -> [String; 2] {
        std::array::from_fn(|row| self.visible_cells(row).iter().map(Cell::as_char).collect())
    }

    pub(crate) fn visible_cells(&self, row: usize) -> &[Cell; COLUMNS] {
        if self.light == Light::Dark { &[Cell::BLANK; COLUMNS] } else { &self.rows[row].cells }
    }

    pub(crate) fn cell(&self, at: Position) -> &Cell {
        &self.rows[at.row].cells[at.column]
    }

    /// How many rows show something.
    pub(crate) fn rows_in_use(&self) -> usize {
        (0..ROWS).filter(|&row| !self.visible_cells(row).iter().all(Cell::is_blank)).count()
    }
}
