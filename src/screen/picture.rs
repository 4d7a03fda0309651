//! What a customer sees at one moment.

use arrayvec::ArrayVec;

use super::Glyph;
use crate::dissector::{CellKind, Lamp, MAX_COLUMNS, MAX_ROWS, Mark, Rules};

/// Stands for a user-defined glyph in text.
const GLYPH_STAND_IN: char = '▒';

/// A cell's place, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Position {
    pub row: usize,
    pub column: usize,
}

/// How much of a character a cell holds. One of two bytes takes two cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Whole,
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(16))]
pub(crate) struct Cell {
    /// The byte that was written.
    pub code: u8,
    /// That byte in the code page of the time.
    pub character: char,
    pub part: Part,
    /// Shows in place of the character.
    pub glyph: Option<Glyph>,
    pub mark: Option<Mark>,
    pub reverse: bool,
    pub flashing: bool,
}

impl Cell {
    pub const BLANK: Self = Self {
        code: b' ',
        character: ' ',
        part: Part::Whole,
        glyph: None,
        mark: None,
        reverse: false,
        flashing: false,
    };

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
    pub cells: ArrayVec<Cell, MAX_COLUMNS>,
    pub blinking: bool,
    pub motion: Option<Motion>,
}

/// What a customer sees at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub(crate) rows: ArrayVec<Row, MAX_ROWS>,
    pub(crate) kind: CellKind,
    /// Absent while it is hidden.
    pub(crate) cursor: Option<Position>,
    /// In percent.
    pub(crate) brightness: u32,
    pub(crate) light: Light,
    /// The markers under the columns.
    pub(crate) annunciators: [bool; MAX_COLUMNS],
    /// Those of [`LAMPS`] that are lit.
    pub(crate) lamps: [bool; LAMPS.len()],
}

/// The lamps of a price display.
pub(crate) const LAMPS: [Lamp; 5] = [Lamp::Price, Lamp::Total, Lamp::Paid, Lamp::Change, Lamp::Thanks];

impl Default for Picture {
    /// A blank screen of two rows of twenty.
    fn default() -> Self {
        Self::of_size(2, 20, CellKind::Characters)
    }
}

impl Picture {
    pub(crate) fn blank(rules: &Rules) -> Self {
        Self::of_size(rules.rows, rules.columns, rules.cells)
    }

    fn of_size(rows: usize, columns: usize, kind: CellKind) -> Self {
        let row = Row { cells: std::iter::repeat_n(Cell::BLANK, columns).collect(), blinking: false, motion: None };
        Self {
            rows: std::iter::repeat_n(row, rows).collect(),
            kind,
            cursor: None,
            brightness: 100,
            light: Light::Steady,
            annunciators: [false; MAX_COLUMNS],
            lamps: [false; LAMPS.len()],
        }
    }

    /// Makes it blank, as it was new.
    pub(super) fn reset(&mut self) {
        for row in &mut self.rows {
            row.cells.fill(Cell::BLANK);
            (row.blinking, row.motion) = (false, None);
        }
        (self.cursor, self.brightness, self.light) = (None, 100, Light::Steady);
        (self.annunciators, self.lamps) = ([false; _], [false; _]);
    }

    /// The first two of [`Picture::all_rows`]. On a display with one row, the second is empty.
    pub fn rows(&self) -> [String; 2] {
        let mut rows = self.all_rows().into_iter();
        std::array::from_fn(|_| rows.next().unwrap_or_default())
    }

    /// Each row, with a character for each cell. A user-defined glyph is `▒`, and a dark screen is blank.
    ///
    /// A character of two bytes stands for two cells, and a price display has its points between its digits.
    pub fn all_rows(&self) -> Vec<String> {
        let text = |row| {
            let point = |cell: &Cell| (self.kind == CellKind::Digits && cell.mark.is_some()).then_some('.');
            self.characters(row).flat_map(|(_, cell)| std::iter::once(cell.as_char()).chain(point(&cell))).collect()
        };
        (0..self.rows.len()).map(text).collect()
    }

    /// The characters that show in `row`, each with its column. Half of one that takes two cells shows nothing.
    pub(crate) fn characters(&self, row: usize) -> impl Iterator<Item = (usize, Cell)> {
        let cells = self.visible_cells(row);
        let part = |column: usize| cells.get(column).map(|cell| cell.part);
        cells.iter().enumerate().filter_map(move |(column, &cell)| match cell.part {
            Part::Right if part(column.wrapping_sub(1)) == Some(Part::Left) => None,
            Part::Left if part(column + 1) == Some(Part::Right) => Some((column, cell)),
            Part::Whole => Some((column, cell)),
            Part::Left | Part::Right => Some((column, Cell::BLANK)),
        })
    }

    pub(crate) fn columns(&self) -> usize {
        self.rows[0].cells.len()
    }

    /// Whether nothing shows, whatever the cells hold.
    pub(crate) fn is_dark(&self) -> bool {
        self.light == Light::Dark || self.brightness == 0
    }

    pub(crate) fn visible_cells(&self, row: usize) -> &[Cell] {
        if self.is_dark() { &[Cell::BLANK; MAX_COLUMNS][..self.columns()] } else { &self.rows[row].cells }
    }

    pub(crate) fn cell(&self, at: Position) -> &Cell {
        &self.rows[at.row].cells[at.column]
    }

    /// The place of the cell with this number, counted from 0 along the rows.
    pub(crate) fn position(&self, cell: usize) -> Position {
        Position { row: cell / self.columns(), column: cell % self.columns() }
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = Position> {
        (0..self.rows.len() * self.columns()).map(|cell| self.position(cell))
    }

    /// How many rows show something.
    pub(crate) fn rows_in_use(&self) -> usize {
        (0..self.rows.len()).filter(|&row| !self.visible_cells(row).iter().all(Cell::is_blank)).count()
    }

    /// Whether a customer reads the same on both, however large they are.
    pub(crate) fn reads_as(&self, other: &Self) -> bool {
        let words = |picture: &Self| {
            let mut rows = picture.all_rows();
            let is_number = self.kind == CellKind::Digits || other.kind == CellKind::Digits;
            rows.iter_mut().for_each(|row| *row = if is_number { row.trim() } else { row.trim_end() }.to_owned());
            rows.resize(MAX_ROWS, String::new());
            rows
        };
        words(self) == words(other)
    }
}
