//! A run of text on the screen, and the ways in which it can go wrong.

use std::time::Duration;

use crate::charset::Charset;
use crate::diagnose::{Advice, Code, Findings, Place, Severity};
use crate::dissector::{CommandSet, Mode, Op, Param, Value, hex};
use crate::screen::{Position, Screen};

const COLUMNS: usize = 20;
const ROWS: usize = 2;

const CELLS: usize = ROWS * COLUMNS;

/// Text that was written without moving the cursor in between.
#[derive(Clone)]
pub(super) struct TextRun<'d> {
    pub place: Place,
    pub set: &'d CommandSet,
    pub charset: Charset,
    pub start: Position,
    pub length: usize,
    pub mode: Mode,
    pub last_time: Option<Duration>,
    /// An earlier fault has put the cursor in the wrong place.
    pub is_displaced: bool,
}

impl TextRun<'_> {
    /// The column after its last character, as if the row went on for ever.
    fn end(&self) -> usize {
        self.start.column + self.length
    }

    fn text(&self) -> String {
        self.charset.read(&self.place.bytes)
    }

    /// What fits in its first row, and what does not.
    fn split(&self) -> (&[u8], &[u8]) {
        self.place.bytes.split_at((COLUMNS - self.start.column).min(self.place.bytes.len()))
    }

    pub fn has_wrapped(&self, screen: &Screen) -> bool {
        self.end().is_multiple_of(COLUMNS) && screen.cursor().column == 0
    }

    /// A host that means to fill both rows pads the first.
    pub fn spills_by_accident(&self) -> bool {
        let (row, spill) = self.split();
        let is_pushed_price = spill.starts_with(b" ") && spill.last().is_some_and(u8::is_ascii_digit);
        let spills = self.start.row == 0 && (COLUMNS + 1..CELLS).contains(&self.end());
        spills && !spill.trim_ascii().is_empty() && (!row.ends_with(b"  ") || is_pushed_price)
    }

    pub fn check_length(&self, has_anchored: bool, findings: &mut Findings) {
        let is_in_whole_rows = self.start.column == 0 && self.length.is_multiple_of(COLUMNS);
        if self.mode != Mode::Overwrite || is_in_whole_rows {
            return;
        }
        let (row, spill) = self.split();
        let overruns_screen = self.start.row * COLUMNS + self.start.column + self.length > CELLS;
        let is_pile = self.length > CELLS + COLUMNS || (!has_anchored && (overruns_screen || joins_messages(row)));
        if is_pile {
            findings.warning(Code::NoClear, self.place.clone(), || {
                Advice::new(
                    format!("messages follow each other with nothing between them: \"{}\"", self.text()),
                    clearing(self.set),
                )
            });
        }
        let splits_word =
            matches!((row, spill), ([.., b'a'..=b'z'], [b'a'..=b'z', ..]) | ([.., b'A'..=b'Z'], [b'A'..=b'Z', ..]));
        if overruns_screen {
            self.report_overflow(Severity::Error, "and wraps round into the top row", findings);
        } else if splits_word || (1..=3).contains(&spill.trim_ascii_end().len()) {
            self.report_overflow(Severity::Note, "and is split across the two, which may be meant", findings);
        }
    }

    /// New text that stops short of the old text's end runs into it.
    pub fn check_leftover(&self, screen: &Screen, findings: &mut Findings) {
        let at = screen.cursor();
        let is_short =
            self.start.column == 0 && (3..CELLS).contains(&self.length) && at.column > 0 && !self.is_displaced;
        let ends_in_word = self.place.bytes.last().is_some_and(|&last| last != b' ' && last != b':');
        if self.mode == Mode::Overwrite && is_short && ends_in_word && !screen.picture().cell(at).is_blank() {
            findings.warning(Code::NoClear, self.place.clone(), || {
                let message = format!(
                    "\"{}\" leaves the end of an older text standing: \"{}\"",
                    self.text(),
                    screen.picture().all_rows()[at.row].trim_end()
                );
                Advice::new(message, format!("pad every row to {COLUMNS} characters, or {}", clearing(self.set)))
            });
        }
    }

    pub fn report_overflow(&self, severity: Severity, outcome: &str, findings: &mut Findings) {
        findings.raise(severity, Code::LineOverflow, self.place.clone(), || {
            let room = COLUMNS - self.start.column;
            let message =
                format!("\"{}\" has {} characters for a row with room for {room}, {outcome}", self.text(), self.length);
            Advice::new(message, format!("cut each row to {COLUMNS} bytes, after any change of encoding or spelling"))
        });
    }

    pub fn report_feed(&self, findings: &mut Findings) {
        let (severity, outcome) = match self.mode {
            Mode::Overwrite => (Severity::Error, "back to the row just written"),
            _ => (Severity::Warning, "on by a second row, scrolling the text away"),
        };
        findings.raise(severity, Code::WrapThenNewline, self.place.clone(), || {
            let message =
                format!("\"{}\" fills its row and the cursor wraps, so the LF moves it {outcome}", self.text());
            let number = |param, number| (param, Value::Number(number));
            let by_row = self.set.encode(Op::MoveTo, &[number(Param::Column, 1), number(Param::Row, 2)]);
            let bytes = by_row.or_else(|| self.set.encode(Op::MoveToCell, &[number(Param::Cell, COLUMNS as u32)]));
            let or_move =
                bytes.map(|bytes| format!(", or go to the bottom row with {}", hex(&bytes))).unwrap_or_default();
            Advice::new(message, format!("send no line end after a full row{or_move}"))
        });
    }
}

/// A price that runs straight into a capitalised word, in the middle of a row.
fn joins_messages(row: &[u8]) -> bool {
    row.windows(5).any(|five| matches!(five, [b'.' | b',', b'0'..=b'9', b'0'..=b'9', b'A'..=b'Z', b'a'..=b'z']))
}

/// How to start a message afresh in `set`.
pub(super) fn clearing(set: &CommandSet) -> String {
    let all_cells = [(Param::Cell, Value::Number(0)), (Param::LastCell, Value::Number(CELLS as u32 - 1))];
    let ways = [(Op::Clear, &[][..]), (Op::ClearCells, &all_cells), (Op::Reset, &[])];
    match ways.into_iter().find_map(|(op, operands)| set.encode(op, operands)) {
        Some(bytes) => format!("send {} before each message to clear the screen", hex(&bytes)),
        None => format!("send each row in one of the row commands of {}", set.title),
    }
}
