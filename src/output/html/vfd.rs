//! Draws a picture as a vacuum fluorescent display, in SVG. A unit is the pitch of the dots.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::{self, Display};

use super::escape::escaped;
use super::font::Dots;
use crate::dissector::Mark;
use crate::screen::{COLUMNS, Cell, Glyph, Light, Picture, Position, ROWS};

const CELL_WIDTH: usize = Glyph::WIDTH + 2;
const CELL_HEIGHT: usize = Glyph::HEIGHT + 4;
const MARGIN: usize = 4;
const WIDTH: usize = COLUMNS * CELL_WIDTH + 2 * MARGIN - 3;
const HEIGHT: usize = ROWS * CELL_HEIGHT + 2 * MARGIN - 2;
/// The dimmest screen must still be readable on a page.
const LEAST_OPACITY: u32 = 40;

/// Draws screens, and defines each shape that they use once for the whole page.
#[derive(Default)]
pub(super) struct Vfd {
    shapes: RefCell<BTreeMap<Dots, usize>>,
}

impl Vfd {
    /// The screen under a `title`, with all that a still picture cannot show in words.
    pub fn figure(&self, title: &str, picture: &Picture) -> impl Display {
        fmt::from_fn(move |f| {
            let [top, bottom] = picture.rows();
            write!(
                f,
                "<figure><figcaption>{}</figcaption><svg class=\"vfd\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" \
                 role=\"img\" aria-label=\"{}\"><use href=\"#unlit\"/>",
                escaped(title),
                escaped(format_args!("Top row: {top}. Bottom row: {bottom}."))
            )?;
            if picture.light != Light::Dark {
                self.lights(f, picture)?;
            }
            copyable_row(f, 0, &top)?;
            copyable_row(f, 1, &bottom)?;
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
            f.write_str("<path id=\"unlit\" class=\"unlit\" d=\"")?;
            for at in (0..ROWS * COLUMNS).map(Position::of_cell) {
                write!(f, "{}", path(Dots::default().inverted(), corner(at)))?;
            }
            writeln!(f, "\"/>")?;
            self.shapes
                .borrow()
                .iter()
                .try_for_each(|(&dots, id)| writeln!(f, "<path id=\"d{id}\" d=\"{}\"/>", path(dots, (0, 0))))
        })
    }

    fn lights(&self, f: &mut fmt::Formatter<'_>, picture: &Picture) -> fmt::Result {
        let opacity = LEAST_OPACITY + (100 - LEAST_OPACITY) * picture.brightness.min(100) / 100;
        write!(f, "<g class=\"lit\" opacity=\"{opacity}%\">")?;
        for at in (0..ROWS * COLUMNS).map(Position::of_cell) {
            let cell = picture.cell(at);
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
        for column in (0..COLUMNS).filter(|&column| picture.annunciators[column]) {
            let (x, y) = corner(Position { row: ROWS - 1, column });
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
            write!(f, "<text x=\"{}\" y=\"{}\"{class}>{}</text>", x + 2, y + 3, escaped(cell.character))
        })
    }

    fn id(&self, dots: Dots) -> usize {
        let mut shapes = self.shapes.borrow_mut();
        let next = shapes.len();
        *shapes.entry(dots).or_insert(next)
    }
}

/// Invisible text over the dots, so that a row can be searched for and copied.
fn copyable_row(f: &mut fmt::Formatter<'_>, row: usize, text: &str) -> fmt::Result {
    let (x, y) = corner(Position { row, column: 0 });
    let (x, y, length) = (x - 1, y + 3, COLUMNS * CELL_WIDTH - 1);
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
