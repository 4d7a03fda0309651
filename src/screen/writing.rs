//! How text and strings become cells.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::panel::Panel;
use super::picture::Part;
use super::stamp::Stamp;
use super::{Cell, Meant, Motion, Position, Screen};
use crate::charset::{Charset, NationalSet};
use crate::decode::{Frame, Kind};
use crate::dissector::{Op, State, Value, is_control};

/// The rows that a command names, as far as the screen has them.
#[inline]
pub(super) fn named_rows(frame: &Frame<'_, '_>) -> Option<Range<usize>> {
    let (rows, count) = (frame.operand(Value::try_as_rows)?.indices(), frame.set.rules.rows);
    Some(*rows.start()..count.min(rows.end() + 1)).filter(|rows| !rows.is_empty())
}

fn characters<'a>(text: &'a [u8], charset: Charset, meant: Meant<'a>) -> impl Iterator<Item = (&'a [u8], char)> {
    charset.decode(if meant.is_some() { &[] } else { text }).chain(meant.unwrap_or_default().iter().copied())
}

pub(super) fn text_of(cells: impl Iterator<Item = Cell>) -> String {
    cells.filter(|cell| cell.part != Part::Right).map(|cell| cell.as_char()).collect()
}

impl Screen {
    pub(super) fn cell(&self, code: u8, character: char, frame: &Frame<'_, '_>) -> Cell {
        let Charset { page, national } = frame.charset;
        let is_in_user_table =
            if code.is_ascii() { national == NationalSet::UserDefined } else { page.is_user_defined() };
        let needs_no_switch = || !frame.set.commands.iter().any(|command| command.op == Op::UseGlyphs);
        let glyph = match is_in_user_table {
            true => self.glyphs.get(code).or(self.memory.glyphs.get(code)),
            false => self.glyphs.get(code).filter(|_| self.pen.glyphs.map_or_else(needs_no_switch, State::is_on)),
        };
        Cell {
            code,
            character,
            glyph,
            reverse: self.pen.reverse.is_on(),
            flashing: self.pen.flash.is_on(),
            ..Cell::BLANK
        }
    }

    /// The cells of one character, which takes these `bytes`.
    fn cells(&self, bytes: &[u8], character: char, frame: &Frame<'_, '_>) -> ArrayVec<Cell, 2> {
        match *bytes {
            [left, right] => [(left, Part::Left), (right, Part::Right)]
                .map(|(code, part)| Cell { part, glyph: None, ..self.cell(code, character, frame) })
                .into(),
            [code] if frame.set.shows(code) => [self.cell(code, character, frame)].into_iter().collect(),
            _ => ArrayVec::new(),
        }
    }

    /// What makes the cells of `text`, if each byte takes one and none is a glyph, as is usual.
    #[inline(always)]
    fn stamp_for(
        &self,
        text: &[u8],
        frame: &Frame<'_, '_>,
        meant: Meant<'_>,
    ) -> Option<Stamp<impl Fn(u8) -> char + use<>>> {
        let has_only_characters = match frame.set.has_few_characters() {
            true => text.iter().all(|&byte| frame.set.shows(byte)),
            false => frame.kind == Kind::Text || !text.iter().fold(false, |found, &byte| found | is_control(byte)),
        };
        let is_plain =
            has_only_characters && meant.is_none() && self.glyphs.is_empty() && self.memory.glyphs.is_empty();
        let read = frame.charset.reader().filter(|_| is_plain)?;
        let pattern = Cell { reverse: self.pen.reverse.is_on(), flashing: self.pen.flash.is_on(), ..Cell::BLANK };
        Some(Stamp { pattern, read })
    }

    pub(super) fn write_text(&mut self, frame: &Frame<'_, '_>, meant: Meant<'_>) {
        if let Some(stamp) = self.stamp_for(frame.bytes, frame, meant) {
            return self.panel.write_all(frame.bytes, &stamp);
        }
        for (bytes, character) in characters(frame.bytes, frame.charset, meant) {
            self.cells(bytes, character, frame).into_iter().for_each(|cell| self.panel.write(cell));
        }
    }

    pub(super) fn write_string(&mut self, frame: &Frame<'_, '_>, meant: Meant<'_>) -> Option<()> {
        let (command, text) = (frame.command?, frame.text_bytes()?);
        let text = &text[..text.len().min(command.limit.unwrap_or(usize::MAX))];
        if let Some(stamp) = self.stamp_for(text, frame, meant) {
            let (cells, mut rest) = (text.iter().map(|&code| stamp.cell(code)), text);
            return self.place_string(frame, cells, |panel, row| panel.stamp_row(row, &mut rest, &stamp));
        }
        // The parts of a Logic Controls marquee show as one.
        let cells = characters(text, frame.charset, meant).flat_map(|(bytes, character)| {
            if bytes == [0x1C] { self.cells(b" ", ' ', frame) } else { self.cells(bytes, character, frame) }
        });
        let cells: Vec<_> = cells.collect();
        let mut rest = cells.iter().copied();
        self.place_string(frame, rest.clone(), |panel, row| panel.fill_row(row, &mut rest))
    }

    /// `fill` puts the next of the `cells` in a row.
    #[inline]
    fn place_string(
        &mut self,
        frame: &Frame<'_, '_>,
        cells: impl Iterator<Item = Cell> + Clone,
        mut fill: impl FnMut(&mut Panel, usize),
    ) -> Option<()> {
        let command = frame.command?;
        for row in named_rows(frame)? {
            if command.op == Op::SaveText {
                self.memory.demo_text[row] = cells.clone().collect();
                continue;
            }
            fill(&mut self.panel, row);
            self.panel.move_to(Position { row, column: 0 });
            self.panel.return_carriage();
            self.fleeting[row] = command.fleeting;
            let text = || Some(text_of(cells.clone())).filter(|text| !text.is_empty());
            self.panel.picture.rows[row].motion = match command.op {
                Op::Marquee => text().map(Motion::Marquee),
                Op::MarqueeOnce => text().map(Motion::MarqueeOnce),
                _ => None,
            };
        }
        if command.string_mode {
            self.string_mode.get_or_insert(self.panel.mode());
        }
        Some(())
    }
}
