//! The screen, drawn in text and written as JSON.

use anstyle::{Effects, Style};
use serde::Serialize;

use super::style::{self, Look};
use crate::dissector::CellKind;
use crate::screen::{Cell, Glyph, Light, Motion, Part, Picture, Position};

/// The least room that words beside a screen get.
pub(crate) const LEAST_ROOM: usize = 22;

/// How many columns of a terminal one cell takes. A digit has its point beside it.
pub(crate) fn cell_width(picture: &Picture) -> usize {
    if picture.kind == CellKind::Digits { 2 } else { 1 }
}

/// The width of a screen in its frame.
pub(crate) fn box_width(picture: &Picture) -> usize {
    picture.columns() * cell_width(picture) + 2
}

/// Each row between the sides of its frame.
pub(crate) fn row_lines(picture: &Picture, look: Look) -> Vec<String> {
    let row = |row| {
        let cells = picture.characters(row).map(|(column, cell)| {
            let has_cursor = picture.cursor == Some(Position { row, column });
            let mut text = fitted(cell.as_char(), if cell.part == Part::Left { 2 } else { 1 });
            text.extend((picture.kind == CellKind::Digits).then(|| cell.mark.map_or(' ', |_| '.')));
            look.paint(cell_style(&cell, has_cursor), text).to_string()
        });
        format!("│{}│", cells.collect::<String>())
    };
    (0..picture.rows.len()).map(row).collect()
}

/// The lines of a screen in its frame. The bottom edge has the annunciators, or the lamps that are lit.
pub(crate) fn frame_lines(picture: &Picture, look: Look) -> Vec<String> {
    let width = box_width(picture) - 2;
    let lamps: Vec<_> = picture.lit_lamps().map(|lamp| lamp.to_string()).collect();
    let edge: String = match lamps.is_empty() {
        true => {
            picture.annunciators.iter().take(picture.columns()).map(|&is_lit| if is_lit { '▼' } else { '─' }).collect()
        }
        false => format!(" {} ", lamps.join(" ")),
    };
    [vec![format!("┌{:─<width$}┐", "")], row_lines(picture, look), vec![format!("└{edge:─^width$.width$}┘")]].concat()
}

/// A screen in its frame, with all that the frame cannot show beside it.
pub(crate) fn boxed(picture: &Picture, look: Look) -> Vec<String> {
    let mut lines = frame_lines(picture, look);
    let remarks = picture.remarks();
    let room = look.prose_width().saturating_sub(2 * LEAST_ROOM).max(LEAST_ROOM);
    for (index, remark) in remarks.iter().flat_map(|remark| style::wrap(remark, room)).enumerate() {
        if lines.len() == index + 1 {
            lines.push(" ".repeat(box_width(picture)));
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
fn fitted(character: char, cells: usize) -> String {
    match unicode_width::UnicodeWidthChar::width(character) {
        Some(0) => format!("{:cells$}{character}", ""),
        Some(width) if width <= cells => format!("{character}{:1$}", "", cells - width),
        _ => format!("{:cells$}", '□'),
    }
}

/// A picture in JSON. Columns and rows count from 1.
#[derive(Serialize)]
pub(crate) struct PictureRecord {
    rows: Vec<String>,
    brightness: u32,
    light: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    blink_ms: Option<u32>,
    cursor: Option<PositionRecord>,
    annunciators: Vec<usize>,
    blinking_rows: Vec<usize>,
    lamps: Vec<String>,
    marquees: Vec<Option<String>>,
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
        let marquees = picture.rows.iter().map(|row| match &row.motion {
            Some(Motion::Marquee(text) | Motion::MarqueeOnce(text)) => Some(text.clone()),
            _ => None,
        });
        Self {
            rows: picture.all_rows(),
            brightness: picture.brightness,
            light,
            blink_ms,
            cursor: picture.cursor.map(PositionRecord::from),
            annunciators: (1..=picture.columns()).filter(|column| picture.annunciators[column - 1]).collect(),
            blinking_rows: (1..=picture.rows.len()).filter(|row| picture.rows[row - 1].blinking).collect(),
            lamps: picture.lit_lamps().map(|lamp| lamp.to_string()).collect(),
            marquees: marquees.collect(),
            cells: picture.positions().filter_map(|at| cell_record(at, picture.cell(at))).collect(),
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
