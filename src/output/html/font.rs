//! Characters as five by seven dots.

use embedded_graphics::geometry::{OriginDimensions, Point};
use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{self, MonoFont};

use crate::screen::Glyph;

/// Their capitals are five by seven, where those of the fonts called 5x7 are four by six.
const FONTS: [&MonoFont<'_>; 11] = [
    &mono_font::iso_8859_1::FONT_6X10,
    &mono_font::iso_8859_2::FONT_6X10,
    &mono_font::iso_8859_3::FONT_6X10,
    &mono_font::iso_8859_4::FONT_6X10,
    &mono_font::iso_8859_5::FONT_6X10,
    &mono_font::iso_8859_7::FONT_6X10,
    &mono_font::iso_8859_9::FONT_6X10,
    &mono_font::iso_8859_10::FONT_6X10,
    &mono_font::iso_8859_13::FONT_6X10,
    &mono_font::iso_8859_15::FONT_6X10,
    &mono_font::iso_8859_16::FONT_6X10,
];
/// The empty rows above a capital in those fonts.
const HEADROOM: usize = 1;

/// A byte for each row, with the left dot in bit 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Dots([u8; Glyph::HEIGHT]);

impl Dots {
    /// `None` for a character that the fonts lack.
    pub fn of_character(character: char) -> Option<Self> {
        let from_fonts = || FONTS.iter().find_map(|font| rows(font, character)).map(fitted);
        redrawn(character).or_else(|| block(character)).or_else(from_fonts)
    }

    pub fn from_fn(is_lit: impl Fn(usize, usize) -> bool) -> Self {
        Self(std::array::from_fn(|row| packed(|column| is_lit(column, row))))
    }

    pub fn inverted(self) -> Self {
        Self::from_fn(|column, row| !self.is_lit(column, row))
    }

    /// The column and row of each lit dot.
    pub fn lit(self) -> impl Iterator<Item = (usize, usize)> {
        let all = (0..Glyph::HEIGHT).flat_map(|row| (0..Glyph::WIDTH).map(move |at| (at, row)));
        all.filter(move |&(column, row)| self.is_lit(column, row))
    }

    fn is_lit(self, column: usize, row: usize) -> bool {
        self.0[row] >> column & 1 == 1
    }
}

fn packed(is_lit: impl Fn(usize) -> bool) -> u8 {
    (0..Glyph::WIDTH).map(|column| u8::from(is_lit(column)) << column).sum()
}

/// The fonts' point is a small cross, which makes a price look like a sum; and some of their descenders,
/// once lifted, pass for capitals.
fn redrawn(character: char) -> Option<Dots> {
    let rows = match character {
        '.' => ["", "", "", "", "", " ##", " ##"],
        ',' => ["", "", "", "", " ##", "  #", " #"],
        ':' => ["", " ##", " ##", "", " ##", " ##", ""],
        ';' => ["", " ##", " ##", "", " ##", "  #", " #"],
        'g' => ["", " ####", "#   #", "#   #", " ####", "    #", " ###"],
        'p' => ["", "", "####", "#   #", "####", "#", "#"],
        'q' => ["", "", " ####", "#   #", " ####", "    #", "    #"],
        'y' => ["", "", "#   #", "#   #", " ####", "    #", " ###"],
        _ => return None,
    };
    Some(Dots::from_fn(|column, row| rows[row].as_bytes().get(column) == Some(&b'#')))
}

/// The block elements of the DOS pages, which hosts draw bars with.
fn block(character: char) -> Option<Dots> {
    let is_lit: fn(usize, usize) -> bool = match character {
        '█' => |_, _| true,
        '▀' => |_, row| row < 3,
        '▄' => |_, row| row > 3,
        '▌' => |column, _| column < 3,
        '▐' => |column, _| column > 1,
        '■' => |column, row| (1..4).contains(&column) && (2..5).contains(&row),
        '░' => |column, row| (column + 2 * row) % 4 == 0,
        '▒' => |column, row| (column + row) % 2 == 0,
        '▓' => |column, row| (column + 2 * row) % 4 != 0,
        '─' => |_, row| row == 3,
        '│' => |column, _| column == 2,
        _ => return None,
    };
    Some(Dots::from_fn(is_lit))
}

fn rows(font: &MonoFont<'_>, character: char) -> Option<Vec<u8>> {
    let index = font.glyph_mapping.index(character);
    // A font gives its question mark for what it lacks.
    if character != '?' && index == font.glyph_mapping.index('?') {
        return None;
    }
    let (width, height) = (font.character_size.width as usize, font.character_size.height as usize);
    let per_line = font.image.size().width as usize / width;
    let (left, top) = (index % per_line * width, index / per_line * height);
    let is_lit =
        |x: usize, y: usize| font.image.pixel(Point::new(x as i32, y as i32)).is_some_and(|colour| colour.is_on());
    Some((top..top + height).map(|y| packed(|column| is_lit(left + column, y))).collect())
}

/// Lifts a descender into the cell, as a real display does, and shortens a letter under an accent.
fn fitted(mut rows: Vec<u8>) -> Dots {
    while rows.len() > HEADROOM + Glyph::HEIGHT && rows.last() == Some(&0) {
        rows.pop();
    }
    while rows.len() > Glyph::HEIGHT {
        let margin = [0, rows.len() - 1].into_iter().find(|&at| rows[at] == 0);
        let repeated = || rows.windows(2).rposition(|pair| pair[0] == pair[1]);
        let empty = || rows.iter().position(|&row| row == 0);
        let spare = margin.or_else(repeated).or_else(empty).unwrap_or(0);
        rows.remove(spare);
    }
    Dots(std::array::from_fn(|row| rows[row]))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn drawn(character: char) -> String {
        let dots = Dots::of_character(character).unwrap();
        let row = |row| (0..5).map(|at| if dots.is_lit(at, row) { '#' } else { '.' }).collect();
        (0..7).map(row).collect::<Vec<String>>().join(" ")
    }

    #[test]
    fn a_capital_fills_the_cell_and_a_descender_is_lifted() {
        assert_eq!(drawn('H'), "#...# #...# #...# ##### #...# #...# #...#");
        assert_eq!(drawn('р'), "#.##. ##..# #...# ##..# #.##. #.... #....");
    }

    #[test]
    fn characters_stay_distinct() {
        let characters: Vec<char> = (' '..='~').chain("ÄÖÜÉÈéèäñçß€£ЖжΩč".chars()).collect();
        let shapes: BTreeSet<_> = characters.iter().map(|&it| drawn(it)).collect();
        assert_eq!(shapes.len(), characters.len());
    }

    #[test]
    fn a_missing_character_is_not_a_question_mark() {
        assert_eq!(Dots::of_character('茶'), None);
    }
}
