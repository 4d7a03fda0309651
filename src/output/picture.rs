//! The screen, drawn in text and written as JSON.

use anstyle::{Effects, Style};
use serde::Serialize;

use super::style::{self, Look};
use crate::screen::{COLUMNS, Cell, Glyph, Light, Motion, Picture, Position, ROWS};

/// The width of a drawn screen.
pub(crate) const BOX_WIDTH: usize = COLUMNS + 2;

/// The four lines of a screen in its frame.
pub(crate) fn frame_lines(picture: &Picture, look: Look) -> [String; 4] {
    let row = |row| {
        let cells = picture.visible_cells(row).iter().enumerate().map(|(column, cell)| {
            let has_cursor = picture.cursor == Some(Position { row, column });
            look.paint(cell_style(cell, has_cursor), one_cell_wide(cell.as_char())).to_string()
        });
        format!("│{}│", cells.collect::<String>())
    };
    let annunciators: String = picture.annunciators.iter().map(|&is_lit| if is_lit { '▼' } else { '─' }).collect();
    [format!("┌{}┐", "─".repeat(COLUMNS)), row(0), row(1), format!("└{annunciators}┘")]
}

/// A screen in its frame, with all that the frame cannot show beside it.
pub(crate) fn boxed(picture: &Picture, look: Look) -> Vec<String> {
    let mut lines = frame_lines(picture, look).to_vec();
    let remarks = picture.remarks();
    let room = look.prose_width().saturating_sub(2 * BOX_WIDTH).max(BOX_WIDTH);
    for (index, remark) in remarks.iter().flat_map(|remark| style::wrap(remark, room)).enumerate() {
        if lines.len() == index + 1 {
            lines.push(" ".repeat(BOX_WIDTH));
        }
        lines[index + 1] += &format!("  {}", look.paint(style::FAINT, remark.trim_end()));
    }
    lines
}

fn cell_style(cell: &Cell, has_cursor: bool) -> Style {
    let effects = Effects::new().set(Effects::INVERT, cell.reverse).set(Effects::UNDERLINE, has_cursor);
    Style::new().effects(effects.set(Effects::ITALIC, cell.flashing))
}

/// Keeps the frame straight: an accent gets a base, and a character that is too wide gives way.
pub(crate) fn one_cell_wide(character: char) -> String {
    match unicode_width::UnicodeWidthChar::width(character) {
        Some(1) => character.into(),
        Some(0) => format!(" {character}"),
        _ => "□".to_owned(),
    }
}

/// A picture in JSON. Columns and rows count from 1.
#[derive(Serialize)]
pub(crate) struct PictureRecord {
    rows: [String; ROWS],
    brightness: u32,
    light: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    blink_ms: Option<u32>,
    cursor: Option<PositionRecord>,
    annunciators: Vec<usize>,
    blinking_rows: Vec<usize>,
    marquees: [Option<String>; ROWS],
    /// Only those that are more than a character.
    cells: Vec<CellRecord>,
    remarks: Vec<String>,
}

#[derive(Serialize)]
struct PositionRecord {
    column: usize,
    row: usize,
}

#[derive(Serialize)]
struct CellRecord {
    #[serde(flatten)]
    place: PositionRecord,
    reverse: bool,
    flashing: bool,
    mark: Option<String>,
    /// Seven rows of `#` and `.`.
    glyph: Option<[String; Glyph::HEIGHT]>,
}

impl From<Position> for PositionRecord {
    fn from(position: Position) -> Self {
        Self { column: position.column + 1, row: position.row + 1 }
    }
}

impl From<&Picture> for PictureRecord {
    fn from(picture: &Picture) -> Self {
        let (light, blink_ms) = match picture.light {
            Light::Steady => ("steady", None),
            Light::Blinking(period) => ("blinking", Some(period)),
            Light::Dark => ("dark", None),
        };
        let marquees = picture.rows.each_ref().map(|row| match &row.motion {
            Some(Motion::Marquee(text) | Motion::MarqueeOnce(text)) => Some(text.clone()),
            _ => None,
        });
        Self {
            rows: picture.rows(),
            brightness: picture.brightness,
            light,
            blink_ms,
            cursor: picture.cursor.map(PositionRecord::from),
            annunciators: (1..=COLUMNS).filter(|column| picture.annunciators[column - 1]).collect(),
            blinking_rows: (1..=ROWS).filter(|row| picture.rows[row - 1].blinking).collect(),
            marquees,
            cells: (0..ROWS * COLUMNS)
                .map(Position::of_cell)
                .filter_map(|at| cell_record(at, picture.cell(at)))
                .collect(),
            remarks: picture.remarks(),
        }
    }
}

fn cell_record(position: Position, cell: &Cell) -> Option<CellRecord> {
    let dots = |glyph: Glyph| {
        std::array::from_fn(|row| {
            (0..Glyph::WIDTH).map(|column| if glyph.is_lit(column, row) { '#' } else { '.' }).collect()
        })
    };
    let &Cell { reverse, flashing, mark, glyph, .. } = cell;
    (reverse || flashing || mark.is_some() || glyph.is_some()).then(|| CellRecord {
        place: position.into(),
        reverse,
        flashing,
        mark: mark.map(|mark| mark.to_string()),
        glyph: glyph.map(dots),
    })
}
