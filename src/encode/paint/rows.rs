//! Writes a row that stands still, in the first way that works.

use std::ops::Range;

use super::{Draft, Letter, Pages, letters};
use crate::dissector::{CellKind, Effect, Op, Param, TextStyle, Value};
use crate::encode::Phrasebook;
use crate::encode::phrasebook::{named, number, state};
use crate::screen::{Cell, Motion, Part, Picture, Position};

/// The ways to write a row, the most sparing first.
#[derive(Clone, Copy)]
enum Way {
    /// Go to the cells that differ, and write those.
    InPlace,
    /// The same, in a row that must first be told to let the cursor move.
    Unlocked,
    /// One command with the text inside.
    String,
    /// Blank the row, and write it from its start.
    Cleared,
    /// Write all of it from its start, where the row before may have left the cursor.
    Whole,
}

struct RowWriter<'a, 'd> {
    book: &'a Phrasebook<'d>,
    pages: &'a Pages<'d>,
    row: usize,
    line: Vec<Letter>,
}

/// Makes `row` show `line`, and says whether it does. The column `again` is written even if it is right.
pub fn write<'d>(
    draft: &mut Draft<'d>,
    book: &Phrasebook<'d>,
    pages: &Pages<'d>,
    row: usize,
    line: &[Letter],
    again: Option<usize>,
) -> bool {
    let rules = book.pole.mode.rules;
    if rules.cells == CellKind::Digits {
        return write_amount(draft, book, line);
    }
    let line = line.iter().copied().chain(std::iter::repeat(Letter::BLANK)).take(rules.columns).collect();
    let writer = RowWriter { book, pages, row, line };
    let before = draft.picture().clone();
    let span = if draft.is_stale { 0..rules.columns } else { writer.span(&before, again) };
    span.is_empty()
        || [Way::InPlace, Way::Unlocked, Way::String, Way::Cleared, Way::Whole].into_iter().any(|way| {
            draft.attempt(|draft| {
                writer.write(draft, way, span.clone())?;
                writer.is_right(&before, draft.picture()).then_some(())
            })
        })
}

fn write_amount<'d>(draft: &mut Draft<'d>, book: &Phrasebook<'d>, line: &[Letter]) -> bool {
    let amount: Vec<u8> = line.iter().map(|letter| letter.cell.code).filter(|&code| code != b' ').collect();
    let is_shown = |picture: &Picture| picture.all_rows().concat().replace(' ', "").as_bytes() == amount;
    (!draft.is_stale && is_shown(draft.picture()))
        || draft.attempt(|draft| {
            let string = book.string(Op::WriteRow, 0, &amount).filter(|_| !amount.is_empty());
            if draft.say(book, string).is_none() {
                draft.blank(book);
                draft.write(&amount);
            }
            is_shown(draft.picture()).then_some(())
        })
}

impl<'d> RowWriter<'_, 'd> {
    /// The columns to write: from the first that differs to the end of the last word that does.
    fn span(&self, shown: &Picture, again: Option<usize>) -> Range<usize> {
        let Some(cells) = self.still_cells(shown) else { return 0..self.line.len() };
        let differs = |&column: &usize| again == Some(column) || !self.line[column].shows_in(&cells[column]);
        let mut columns = (0..self.line.len()).filter(differs);
        let Some(first) = columns.next() else { return 0..0 };
        let last = columns.next_back().unwrap_or(first);
        let rest_of_word = self.line[last..].iter().take_while(|letter| !letter.cell.is_blank()).count();
        let is_second_half = self.line[first].cell.part == Part::Right;
        first - usize::from(is_second_half)..last + rest_of_word.max(1)
    }

    /// The row's cells, unless something that moves has taken their place.
    fn still_cells<'p>(&self, picture: &'p Picture) -> Option<&'p [Cell]> {
        let row = picture.rows.get(self.row).filter(|row| row.cells.len() == self.line.len())?;
        matches!(row.motion, None | Some(Motion::Rotating)).then_some(&row.cells)
    }

    fn is_right(&self, before: &Picture, after: &Picture) -> bool {
        let shows_line = |cells: &[Cell]| self.line.iter().zip(cells).all(|(letter, cell)| letter.shows_in(cell));
        let mut others = before.rows.iter().zip(&after.rows).enumerate().filter(|&(row, _)| row != self.row);
        self.still_cells(after).is_some_and(shows_line)
            && others.all(|(_, (before, after))| {
                before.motion.is_some() || before.cells.iter().zip(&after.cells).all(|(a, b)| a == b)
            })
    }

    fn write(&self, draft: &mut Draft<'d>, way: Way, span: Range<usize>) -> Option<()> {
        let (book, row, columns) = (self.book, self.row, self.line.len());
        let span = match way {
            Way::InPlace => draft.go_to(book, Position { row, column: span.start }).map(|()| span)?,
            Way::Unlocked => {
                draft.say(
                    book,
                    book.say(Op::RowEffect, &[named(row)?, (Param::Effect, Value::Effect(Effect::Overwrite))]),
                )?;
                return self.write(draft, Way::InPlace, span);
            }
            Way::Whole => {
                let start = Position { row, column: 0 };
                (draft.screen().cursor() == start || draft.go_to(book, start).is_some()).then_some(0..columns)?
            }
            Way::Cleared => {
                let cells = [number(Param::Cell, row * columns), number(Param::LastCell, (row + 1) * columns - 1)];
                draft.say(book, book.say(Op::ClearCells, &cells))?;
                0..self.line.iter().rposition(|letter| !letter.cell.is_blank()).map_or(0, |last| last + 1)
            }
            Way::String => {
                letters::prepare_start(&self.line, draft, book, self.pages);
                let text: Vec<u8> = self.line.iter().map(|letter| letter.cell.code).collect();
                draft.written = Some(Position { row, column: 0 });
                return draft.say(book, book.string(Op::WriteRow, row, &text));
            }
        };
        draft.written = (!span.is_empty()).then_some(Position { row, column: span.start });
        self.run(draft, &self.line[span])?;
        // Text that ends as a command starts shows only once something else has come.
        if draft.is_waiting() { draft.go_to(book, Position { row, column: 0 }) } else { Some(()) }
    }

    fn run(&self, draft: &mut Draft<'d>, letters: &[Letter]) -> Option<()> {
        let mut pen = Cell::BLANK;
        letters::prepare_start(letters, draft, self.book, self.pages);
        for letter @ Letter { cell, .. } in letters {
            letter.prepare(draft, self.book, self.pages);
            self.restyle(draft, &std::mem::replace(&mut pen, *cell), cell)?;
            match cell.mark {
                Some(mark) => {
                    let operands = [number(Param::Code, cell.code.into()), (Param::Mark, Value::Mark(mark))];
                    draft.say(self.book, self.book.say(Op::MarkedCharacter, &operands))?;
                }
                None => draft.write(&[cell.code]),
            }
        }
        self.restyle(draft, &pen, &Cell::BLANK)
    }

    /// Goes from writing in the style of `old` to that of `new`.
    fn restyle(&self, draft: &mut Draft<'d>, old: &Cell, new: &Cell) -> Option<()> {
        let book = self.book;
        let style = |style| book.say(Op::StyleText, &[(Param::Style, Value::Style(style))]);
        let aspects = [
            (Op::Reverse, TextStyle::Reverse, old.reverse, new.reverse),
            (Op::Flash, TextStyle::Flashing, old.flashing, new.flashing),
        ];
        // Where each has no switch of its own, only plain text ends them, and it ends both.
        let starts_plain = aspects.iter().any(|&(op, _, was_on, is_on)| was_on && !is_on && !book.has(op));
        if starts_plain {
            draft.say(book, style(TextStyle::Plain))?;
        }
        for (op, name, was_on, is_on) in aspects {
            if is_on != (was_on && !starts_plain) {
                draft.say(book, book.say(op, &[state(is_on)]).or_else(|| style(name)))?;
            }
        }
        Some(())
    }
}
