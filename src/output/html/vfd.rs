//! Draws a picture as a vacuum fluorescent display, in SVG. A unit is the pitch of the dots.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

use super::escape::escaped;
use super::font::Dots;
use crate::dissector::{CellKind, Mark};
use crate::screen::{Cell, Glyph, LAMPS, Light, Part, Picture, Position};

const CELL_WIDTH: usize = Glyph::WIDTH + 2;
const CELL_HEIGHT: usize = Glyph::HEIGHT + 4;
const MARGIN: usize = 4;
/// The room under a price display for its lamps.
const LAMP_HEIGHT: usize = 6;
/// The dimmest screen must still be readable on a page.
const LEAST_OPACITY: u32 = 40;

/// Draws screens, and defines each shape that they use once for the whole page.
#[derive(Default)]
pub(super) struct Vfd {
    shapes: RefCell<BTreeMap<Dots, usize>>,
    /// The rows and columns of each size of screen.
    sizes: RefCell<BTreeSet<(usize, usize)>>,
}

impl Vfd {
    /// The screen under a `title`, with all that a still picture cannot show in words.
    pub fn figure(&self, title: &str, picture: &Picture) -> impl Display {
        fmt::from_fn(move |f| {
            let (texts, rows, columns) = (picture.all_rows(), picture.rows.len(), picture.columns());
            self.sizes.borrow_mut().insert((rows, columns));
            let has_lamps = picture.kind == CellKind::Digits;
            let width = columns * CELL_WIDTH + 2 * MARGIN - 3;
            let height = rows * CELL_HEIGHT + 2 * MARGIN - 2 + if has_lamps { LAMP_HEIGHT } else { 0 };
            let spoken =
                texts.iter().enumerate().map(|(row, text)| format!("{}: {text}.", capitalised(&picture.row_name(row))));
            write!(
                f,
                "<figure><figcaption>{}</figcaption><svg class=\"vfd{}\" viewBox=\"0 0 {width} {height}\" \
                 role=\"img\" aria-label=\"{}\"><use href=\"#unlit-{rows}x{columns}\"/>",
                escaped(title),
                if has_lamps { " price" } else { "" },
                escaped(spoken.collect::<Vec<_>>().join(" "))
            )?;
            if !picture.is_dark() {
                self.lights(f, picture)?;
            }
            if has_lamps {
                lamps(f, picture, width)?;
            }
            texts.iter().enumerate().try_for_each(|(row, text)| copyable_row(f, row, columns, text))?;
            f.write_str("</svg>")?;
            match picture.remarks().join("; ") {
                remarks if remarks.is_empty() => {}
                remarks => write!(f, "<p class=\"remarks\">{}</p>", escaped(remarks))?,
            }
            f.write_str("</figure>")
        })
    }

    /// What the figures so far refer to.
    pub fn definitions(&self) -> impl Display {
        fmt::from_fn(|f| {
            for &(rows, columns) in self.sizes.borrow().iter() {
                write!(f, "<path id=\"unlit-{rows}x{columns}\" class=\"unlit\" d=\"")?;
                for at in (0..rows).flat_map(|row| (0..columns).map(move |column| Position { row, column })) {
                    write!(f, "{}", path(Dots::default().inverted(), corner(at)))?;
                }
                writeln!(f, "\"/>")?;
            }
            self.shapes
                .borrow()
                .iter()
                .try_for_each(|(&dots, id)| writeln!(f, "<path id=\"d{id}\" d=\"{}\"/>", path(dots, (0, 0))))
        })
    }

    fn lights(&self, f: &mut fmt::Formatter<'_>, picture: &Picture) -> fmt::Result {
        let opacity = LEAST_OPACITY + (100 - LEAST_OPACITY) * picture.brightness.min(100) / 100;
        write!(f, "<g class=\"lit\" opacity=\"{opacity}%\">")?;
        let characters = |row| picture.characters(row).map(move |(column, cell)| (Position { row, column }, cell));
        for (at, ref cell) in (0..picture.rows.len()).flat_map(characters) {
            let is_blinking = picture.light != Light::Steady || picture.rows[at.row].blinking;
            if cell.is_blank() {
                continue;
            } else if is_blinking || cell.flashing {
                write!(f, "<g class=\"blink\">{}</g>", self.cell(cell, corner(at)))?;
            } else {
                self.cell(cell, corner(at)).fmt(f)?;
            }
        }
        if let Some((x, y)) = picture.cursor.map(corner) {
            write!(f, "<path class=\"blink\" d=\"M{x} {}.4h4\"/>", y + Glyph::HEIGHT)?;
        }
        for column in (0..picture.columns()).filter(|&column| picture.annunciators[column]) {
            let (x, y) = corner(Position { row: picture.rows.len() - 1, column });
            write!(f, "<use href=\"#annunciator\" x=\"{x}\" y=\"{y}\"/>")?;
        }
        f.write_str("</g>")
    }

    fn cell(&self, cell: &Cell, (x, y): (usize, usize)) -> impl Display {
        fmt::from_fn(move |f| {
            let mut place = |id: &dyn Display| write!(f, "<use href=\"#{id}\" x=\"{x}\" y=\"{y}\"/>");
            let glyph = cell.glyph.map(|glyph| Dots::from_fn(|at, row| glyph.is_lit(at, row)));
            let known = glyph.or_else(|| Dots::of_character(cell.character));
            let dots = known.unwrap_or_default();
            place(&format_args!("d{}", self.id(if cell.reverse { dots.inverted() } else { dots })))?;
            // Dark strokes that run out of a cell cannot be read without light around them.
            if cell.reverse {
                place(&"surround")?;
            }
            match cell.mark {
                Some(Mark::Point) => place(&"point")?,
                Some(Mark::Comma) => place(&"comma")?,
                Some(Mark::Semicolon) => place(&"semicolon")?,
                None => {}
            }
            if known.is_some() {
                return Ok(());
            }
            // The browser's own fonts stand in for ours.
            let class = if cell.reverse { " class=\"reverse\"" } else { "" };
            let centre = x + 2 + if cell.part == Part::Left { CELL_WIDTH / 2 } else { 0 };
            write!(f, "<text x=\"{}\" y=\"{}\"{class}>{}</text>", centre, y + 3, escaped(cell.character))
        })
    }

    fn id(&self, dots: Dots) -> usize {
        let mut shapes = self.shapes.borrow_mut();
        let next = shapes.len();
        *shapes.entry(dots).or_insert(next)
    }
}

/// The names of a price display's lamps, side by side under its digits.
fn lamps(f: &mut fmt::Formatter<'_>, picture: &Picture, width: usize) -> fmt::Result {
    LAMPS.iter().zip(picture.lamps).enumerate().try_for_each(|(index, (lamp, is_lit))| {
        let (x, y) = ((2 * index + 1) * width / (2 * LAMPS.len()), MARGIN + CELL_HEIGHT + LAMP_HEIGHT / 3);
        write!(f, "<text class=\"lamp{}\" x=\"{x}\" y=\"{y}\">{lamp}</text>", if is_lit { " on" } else { "" })
    })
}

fn capitalised(words: &str) -> String {
    words[..1].to_uppercase() + &words[1..]
}

/// Invisible text over the dots, so that a row can be searched for and copied.
fn copyable_row(f: &mut fmt::Formatter<'_>, row: usize, columns: usize, text: &str) -> fmt::Result {
    let (x, y) = corner(Position { row, column: 0 });
    let (x, y, length) = (x - 1, y + 3, columns * CELL_WIDTH - 1);
    write!(f, "<text class=\"copy\" x=\"{x}\" y=\"{y}\" textLength=\"{length}\">{}</text>", escaped(text))
}

/// The centre of a cell's top left dot.
fn corner(at: Position) -> (usize, usize) {
    (MARGIN + at.column * CELL_WIDTH, MARGIN + at.row * CELL_HEIGHT)
}

/// A dot is a very short line with square ends. One of no length at all would vanish in a PDF.
fn path(dots: Dots, (x, y): (usize, usize)) -> impl Display {
    fmt::from_fn(move |f| dots.lit().try_for_each(|(column, row)| write!(f, "M{} {}h.01", x + column, y + row)))
}
