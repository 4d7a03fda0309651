//! Every mode's picture, on one page of a terminal.

use std::io::{self, Write};

use serde::Serialize;

use super::picture::{box_width, row_lines};
use super::style::{self, Look, wrap};
use crate::diagnose::Exhibit;

/// The room for the names beside a picture, when two stand side by side.
const NAMES_WIDTH: usize = 15;
/// With more rows of pictures than this, the lines between them go.
const MOST_SPACED: usize = 6;

#[derive(Serialize)]
pub(super) struct ExhibitRecord<'a> {
    modes: &'a [String],
    rows: Vec<String>,
    right: bool,
}

impl<'a> From<&'a Exhibit> for ExhibitRecord<'a> {
    fn from(exhibit: &'a Exhibit) -> Self {
        Self { modes: &exhibit.modes, rows: exhibit.picture.all_rows(), right: exhibit.is_right }
    }
}

/// As in "right: cd5220, escpos-cd5220".
pub(super) fn caption(exhibit: &Exhibit) -> String {
    format!("{}{}", if exhibit.is_right { "right: " } else { "" }, exhibit.modes.join(", "))
}

pub(super) fn write_gallery(out: &mut impl Write, exhibits: &[Exhibit], look: Look) -> io::Result<()> {
    let width = exhibits.iter().map(|exhibit| box_width(&exhibit.picture)).max().unwrap_or_default();
    let abreast = (look.prose_width() / (width + NAMES_WIDTH + 3)).clamp(1, 2);
    let names_width = (look.prose_width() / abreast).saturating_sub(width + 3).max(NAMES_WIDTH);
    let is_spaced = exhibits.len().div_ceil(abreast) <= MOST_SPACED;
    for band in exhibits.chunks(abreast) {
        let blocks: Vec<_> = band.iter().map(|exhibit| block(exhibit, width, names_width, look)).collect();
        let height = blocks.iter().map(Vec::len).max().unwrap_or_default();
        let rows = band.iter().map(|exhibit| exhibit.picture.rows.len()).max().unwrap_or_default();
        for line in 0..height.max(rows + usize::from(is_spaced)) {
            let blank = " ".repeat(width + names_width + 3);
            let parts: String = blocks.iter().map(|block| block.get(line).unwrap_or(&blank).as_str()).collect();
            writeln!(out, "{}", parts.trim_end())?;
        }
    }
    Ok(())
}

/// The lines of one picture with its names, all equally wide.
fn block(exhibit: &Exhibit, width: usize, names_width: usize, look: Look) -> Vec<String> {
    let (rows, caption) = (row_lines(&exhibit.picture, look), caption(exhibit));
    let names: Vec<_> = wrap(&caption, names_width + 1).map(str::trim_end).collect();
    let style = if exhibit.is_right { style::HEALTHY } else { style::PLAIN };
    let line = |index: usize| {
        let (row, padding) = rows.get(index).map_or(("", width), |row| (row, width - box_width(&exhibit.picture)));
        let name = names.get(index).unwrap_or(&"");
        let gap = names_width.saturating_sub(name.len());
        format!("  {row}{:padding$} {}{:gap$}", "", look.paint(style, name), "")
    };
    (0..rows.len().max(names.len())).map(line).collect()
}
