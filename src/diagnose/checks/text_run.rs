//! A run of text on the screen, and the ways in which it can go wrong where the customer sees it.

use std::time::Duration;

use crate::decode::Frame;
use crate::diagnose::fix::{Bench, Edit, Fix};
use crate::diagnose::{Advice, Code, Findings, Place, Severity, Words, quoted};
use crate::dissector::{Mode, RowEnd};
use crate::encode::Setting;
use crate::screen::{Position, Screen};

/// Text that was written without moving the cursor in between.
#[derive(Clone)]
pub(super) struct TextRun<'d> {
    pub place: Place,
    pub bench: Bench<'d>,
    pub start: Position,
    pub length: usize,
    /// How many blanks it starts with, and how many it ends with.
    pub leading_blanks: usize,
    pub trailing_blanks: usize,
    /// The offset after its last byte.
    pub end_offset: u64,
    pub mode: Mode,
    pub last_time: Option<Duration>,
    /// An earlier fault has put the cursor in the wrong place.
    pub is_displaced: bool,
}

impl<'d> TextRun<'d> {
    pub fn new(bench: Bench<'d>) -> Self {
        Self {
            place: Place::default(),
            bench,
            start: Position::default(),
            length: 0,
            leading_blanks: 0,
            trailing_blanks: 0,
            end_offset: 0,
            mode: Mode::default(),
            last_time: None,
            is_displaced: false,
        }
    }

    /// Empties it for the text that starts with `frame`, which is quicker than to make another.
    #[inline]
    pub fn restart(&mut self, frame: &Frame<'_, '_>, bench: Bench<'d>, start: Position) {
        (self.place.offset, self.place.time, self.bench, self.start) = (frame.offset, frame.time, bench, start);
        (self.length, self.leading_blanks, self.trailing_blanks) = (0, 0, 0);
        self.place.bytes.clear();
    }

    #[inline]
    pub fn extend(&mut self, text: &[u8]) {
        let is_blank = |byte: &&u8| **byte == b' ';
        let trailing = text.iter().rev().take_while(is_blank).count();
        if self.leading_blanks == self.length {
            self.leading_blanks += text.iter().take_while(is_blank).count();
        }
        self.trailing_blanks = trailing + if trailing == text.len() { self.trailing_blanks } else { 0 };
        self.length += text.len();
        self.place.extend(text);
    }

    fn columns(&self) -> usize {
        self.bench.mode.rules.columns
    }

    /// How many cells there are from its start to where the cursor comes round again.
    fn room(&self) -> usize {
        let rules = &self.bench.mode.rules;
        let rows = if rules.row_end == RowEnd::SameRow { 1 } else { rules.rows - self.start.row };
        rows * rules.columns - self.start.column
    }

    /// The column after its last character, as if the row went on for ever.
    fn end(&self) -> usize {
        self.start.column + self.length
    }

    fn text(&self) -> Words {
        quoted(self.bench.charset.read(&self.place.bytes))
    }

    /// What fits in its first row, and what does not.
    fn split(&self) -> (&[u8], &[u8]) {
        self.place.bytes.split_at((self.columns() - self.start.column).min(self.place.bytes.len()))
    }

    /// Whether it has filled a row with something to read, and the cursor has gone on to the next.
    pub fn has_wrapped(&self, screen: &Screen) -> bool {
        let goes_on = self.bench.mode.rules.row_end == RowEnd::NextRow && screen.cursor().column == 0;
        goes_on && self.end().is_multiple_of(self.columns()) && self.trailing_blanks < self.length.min(self.columns())
    }

    /// A host that means to fill both rows pads the first.
    pub fn spills_by_accident(&self) -> bool {
        if self.end() <= self.columns() || self.length >= self.room() {
            return false;
        }
        let (row, spill) = self.split();
        let is_pushed_price = spill.starts_with(b" ") && spill.last().is_some_and(u8::is_ascii_digit);
        !spill.trim_ascii().is_empty() && (!row.ends_with(b"  ") || is_pushed_price)
    }

    #[inline]
    pub fn check_length(&self, has_anchored: bool, findings: &mut Findings) {
        let rules = &self.bench.mode.rules;
        let (room, stays_in_row) = (self.room(), rules.row_end == RowEnd::SameRow);
        let is_in_whole_rows = self.start.column == 0 && self.length.is_multiple_of(rules.columns) && !stays_in_row;
        if (self.mode != Mode::Overwrite && !stays_in_row)
            || is_in_whole_rows
            || (has_anchored && self.end() <= rules.columns)
        {
            return;
        }
        let (row, spill) = self.split();
        // Blanks that come round do harm only if they land on text.
        let overrun = self.length.saturating_sub(room);
        let wipes_text = overrun > self.leading_blanks || self.start.row > 0 && !stays_in_row;
        let overruns =
            overrun > self.trailing_blanks || (overrun > 0 && wipes_text && self.leading_blanks < self.length);
        let is_pile = self.length - self.trailing_blanks > rules.cell_count() + rules.columns
            || (!has_anchored && (overruns || joins_messages(row)));
        if is_pile {
            findings.warning(Code::NoClear, &self.place, || {
                Advice::new(
                    words!("messages follow each other with nothing between them: ", self.text()),
                    Fix::from(clearing(self.bench, 0).words),
                )
            });
        }
        let splits_word =
            matches!((row, spill), ([.., b'a'..=b'z'], [b'a'..=b'z', ..]) | ([.., b'A'..=b'Z'], [b'A'..=b'Z', ..]));
        if overruns {
            let outcome =
                if stays_in_row { "and comes round over its own start" } else { "and wraps round into the top row" };
            self.report_overflow(Severity::Error, outcome, findings);
        } else if splits_word || (1..=3).contains(&spill.trim_ascii_end().len()) {
            self.report_overflow(Severity::Note, "and is split across the two, which may be meant", findings);
        }
    }

    /// New text that stops short of the old text's end runs into it.
    #[inline]
    pub fn check_leftover(&self, screen: &Screen, findings: &mut Findings) {
        let at = screen.cursor();
        let is_short =
            self.start.column == 0 && (3..self.room()).contains(&self.length) && at.column > 0 && !self.is_displaced;
        let ends_in_word = self.trailing_blanks == 0 && self.place.bytes.last() != Some(&b':');
        if is_short && ends_in_word && !screen.picture().cell(at).is_blank() {
            findings.warning(Code::NoClear, &self.place, || {
                let (row, columns) = (quoted(screen.picture().all_rows()[at.row].trim_end()), self.columns());
                let blanks = vec![b' '; columns - at.column];
                let padding =
                    self.bench.try_bytes(Edit::before(self.end_offset), blanks, |_| true).map(|fix| fix.remedies);
                let words = words!("pad every row to {columns} characters, or ", clearing(self.bench, 0).words);
                let message = words!(self.text(), " leaves the end of an older text standing: ", row);
                Advice::new(message, Fix { words, remedies: padding.unwrap_or_default() })
            });
        }
    }

    pub fn report_overflow(&self, severity: Severity, outcome: &str, findings: &mut Findings) {
        findings.raise(severity, Code::LineOverflow, &self.place, || {
            let (length, columns, room) = (self.length, self.columns(), self.columns() - self.start.column);
            let message = words!(self.text(), " has {length} characters for a row with room for {room}, {outcome}");
            let excess = (length.saturating_sub(room) as u64).min(self.end_offset);
            let fix = words!("cut each row to {columns} bytes, after any change of encoding or spelling");
            Advice::new(
                message,
                self.bench.leaving_out(Edit { offset: self.end_offset - excess, replaces: excess }, fix),
            )
        });
    }

    /// The line end after it reaches up to `next_text`.
    pub fn report_feed(&self, next_text: u64, findings: &mut Findings) {
        let (severity, outcome) = match self.mode {
            Mode::Overwrite => (Severity::Error, "back to the row just written"),
            _ => (Severity::Warning, "on by a second row, scrolling the text away"),
        };
        findings.raise(severity, Code::WrapThenNewline, &self.place, || {
            let message = words!(self.text(), " fills its row and the cursor wraps, so the LF moves it {outcome}");
            let line_end = Edit { offset: self.end_offset, replaces: next_text - self.end_offset };
            let moving = self.bench.try_setting(line_end, Setting::Place(Position { row: 1, column: 0 }));
            let moving = moving.map(|fix| fix.after(words!(", or go to the second row with ")));
            Advice::new(
                message,
                moving
                    .into_iter()
                    .fold(self.bench.leaving_out(line_end, "send no line end after a full row"), Fix::and),
            )
        });
    }

    /// LF alone has followed it, and the next text starts at `column`.
    pub fn report_missing_return(&self, column: usize, findings: &mut Findings) {
        findings.error(Code::MissingReturn, &self.place, || {
            let column = column + 1;
            let message = words!(
                self.text(),
                " ends with LF alone, which keeps the column, so the next row starts at column {column}"
            );
            let fix = self.bench.try_bytes(Edit { offset: self.end_offset, replaces: 1 }, b"\r\n".to_vec(), |it| {
                it.screen.cursor().column == 0
            });
            Advice::new(
                message,
                fix.map_or("put the cursor at the start of each row".into(), |fix| {
                    fix.after(words!("end each row with "))
                }),
            )
        });
    }
}

/// A price that runs straight into a capitalised word, in the middle of a row.
fn joins_messages(row: &[u8]) -> bool {
    row.windows(5).any(|five| matches!(five, [b'.' | b',', b'0'..=b'9', b'0'..=b'9', b'A'..=b'Z', b'a'..=b'z']))
}

/// How to start the message at `offset` afresh.
pub(super) fn clearing(bench: Bench<'_>, offset: u64) -> Fix {
    let title = &bench.mode.title;
    match bench.try_setting(Edit::before(offset), Setting::Blank) {
        Some(fix) => fix.after(words!("send ")).and(" before each message to clear the screen"),
        None => words!("send each row in one of the row commands of {title}").into(),
    }
}
