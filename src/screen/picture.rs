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

    /// In words, all that [`Picture::rows`] cannot show.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        match self.light {
            Light::Steady => {}
            Light::Blinking(period) => remarks.push(format!("blinks every {period} ms")),
            Light::Dark => remarks.push("switched off".to_owned()),
        }
        if self.brightness != 100 {
            remarks.push(format!("brightness {}%", self.brightness));
        }
        for (row, name) in self.rows.iter().zip(["top row", "bottom row"]) {
            remarks.extend(row.remarks().map(|remark| format!("{name}: {remark}")));
        }
        remarks.extend(columns(self.annunciators.into_iter()).map(|columns| format!("annunciator at {columns}")));
        remarks.extend(self.cursor.map(|at| format!("cursor at column {}, row {}", at.column + 1, at.row + 1)));
        remarks
    }
}

impl Row {
    fn remarks(&self) -> impl Iterator<Item = String> {
        let motion = self.motion.as_ref().map(|motion| match motion {
            Motion::Marquee(text) => format!("scrolls \"{text}\""),
            Motion::MarqueeOnce(text) => format!("scrolls \"{text}\" once"),
            Motion::Clock => "the clock runs".to_owned(),
            Motion::Rotating => "rotates".to_owned(),
            Motion::Rolling => "rolls".to_owned(),
        });
        let cells_with =
            |what: &str, has: fn(&Cell) -> bool| Some(format!("{what} at {}", columns(self.cells.iter().map(has))?));
        let features = [
            self.blinking.then(|| "blinks".to_owned()),
            motion,
            cells_with("reverse", |cell| cell.reverse),
            cells_with("flashing", |cell| cell.flashing),
            cells_with("point", |cell| matches!(cell.mark, Some(Mark::Point | Mark::Semicolon))),
            cells_with("comma", |cell| matches!(cell.mark, Some(Mark::Comma | Mark::Semicolon))),
            cells_with("user-defined glyph", |cell| cell.glyph.is_some()),
        ];
        features.into_iter().flatten()
    }
}

/// The chosen columns as in `columns 1-3, 7`, if there are any.
fn columns(chosen: impl Iterator<Item = bool>) -> Option<String> {
    let numbers: Vec<usize> = (1..).zip(chosen).filter_map(|(number, is_chosen)| is_chosen.then_some(number)).collect();
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    let noun = if numbers.len() == 1 { "column" } else { "columns" };
    (!numbers.is_empty()).then(|| format!("{noun} {}", runs.collect::<Vec<_>>().join(", ")))
}
