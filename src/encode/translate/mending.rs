//! Plays the host's frames on the screen that it has in mind, and puts right the mistakes whose meaning is clear.

use crate::decode::{Fault, Frame, Kind};
use crate::dissector::{CellKind, Dissectors, Mode, Op, Reading, RowEnd, Validity};
use crate::encode::{Caveat, Caveats, Mistake};
use crate::screen::{Meant, Outcome, Screen, Step, Steps};

/// What the latest frames were, as far as it matters to a line end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Latest {
    /// Text from the start of a row.
    Line,
    /// That, and then LF.
    LineAndFeed,
    /// Text that filled its row, so that the cursor has moved on by itself.
    FullRow,
    Other,
}

#[derive(Clone)]
pub struct Mender {
    steps: Steps,
    latest: Latest,
    feeds_after_full_rows: bool,
}

impl Mender {
    pub fn new(dissectors: &Dissectors) -> Self {
        Self { steps: Steps::new(Screen::as_meant(dissectors)), latest: Latest::Other, feeds_after_full_rows: false }
    }

    pub fn screen(&self) -> &Screen {
        self.steps.screen()
    }

    /// Plays `frame`, and gives the picture that it puts an end to.
    pub fn play(&mut self, frame: &Frame<'_, '_>, meant: Meant<'_>, caveats: &mut Caveats) -> Option<Step> {
        if frame.kind == Kind::Text {
            return self.text(frame, meant, caveats);
        }
        let is_feed = frame.op() == Op::CursorDown && frame.bytes == b"\n";
        let latest = std::mem::replace(&mut self.latest, Latest::Other);
        match latest {
            // After the last row, LF may be meant to bring the cursor back, unless one comes after every row.
            Latest::FullRow if is_feed && (self.screen().cursor().row > 0 || self.feeds_after_full_rows) => {
                self.feeds_after_full_rows = true;
                caveats.add(Caveat::Mended(Mistake::FeedAfterWrap));
                return None;
            }
            Latest::FullRow if frame.op() == Op::RowStart => self.latest = latest,
            Latest::Line if is_feed => self.latest = Latest::LineAndFeed,
            _ => {}
        }

        let numbers = with_numbers_for_digits(frame);
        let frame = &match &numbers {
            Some(bytes) => {
                caveats.add(Caveat::Mended(Mistake::DigitForNumber));
                Frame { fault: None, ..frame.with_bytes(bytes) }
            }
            None if is_open_string(frame) => {
                caveats.add(Caveat::Mended(Mistake::OpenString));
                // A string whose end is lost shows as far as it goes.
                Frame { fault: Some(Fault::Lost), ..*frame }
            }
            None => *frame,
        };
        let (outcome, ended) = self.steps.play_as(frame, meant);
        if outcome == Outcome::IgnoredInStringMode && matches!(frame.op(), Op::MoveTo | Op::MoveToCell) {
            caveats.add(Caveat::Mended(Mistake::MoveInStringMode));
            self.steps.leave_string_mode();
            return ended.or(self.steps.apply(frame));
        }
        ended
    }

    fn text(&mut self, frame: &Frame<'_, '_>, meant: Meant<'_>, caveats: &mut Caveats) -> Option<Step> {
        let mut ended = None;
        if self.latest == Latest::LineAndFeed
            && self.screen().cursor().column > 0
            && let Some(command) = frame.set.commands.iter().find(|it| it.op == Op::RowStart && it.is_line_end())
        {
            caveats.add(Caveat::Mended(Mistake::FeedWithoutReturn));
            ended = self.steps.apply(&Frame { kind: Kind::Command, command: Some(command), ..frame.with_bytes(b"\r") });
        }
        let is_line = self.screen().cursor().column == 0 || self.latest == Latest::Line;
        let ended = self.steps.play_as(frame, meant).1.or(ended);

        let rules = frame.set.rules;
        let wraps = matches!(self.screen().plain_mode(), Some(Mode::Overwrite | Mode::Vertical))
            && (rules.row_end, rules.cells) == (RowEnd::NextRow, CellKind::Characters);
        self.latest = match self.screen().cursor().column {
            0 if wraps && (self.latest == Latest::Line || !frame.bytes.trim_ascii().is_empty()) => Latest::FullRow,
            1.. if is_line => Latest::Line,
            _ => Latest::Other,
        };
        ended
    }
}

fn is_open_string(frame: &Frame<'_, '_>) -> bool {
    matches!(frame.fault, Some(Fault::Unterminated | Fault::LeftOpen))
        && frame.text_bytes().is_some_and(|text| !text.is_empty())
}

/// The frame's bytes with 01 for the digit `1` and so on, if only that makes it name a place on the screen.
fn with_numbers_for_digits(frame: &Frame<'_, '_>) -> Option<Vec<u8>> {
    let command = frame.command.filter(|_| frame.kind == Kind::Command && frame.fault == Some(Fault::Argument))?;
    let mut bytes = frame.bytes.to_vec();
    for Reading { offset, validity, .. } in command.shape.readings(frame.bytes) {
        if validity == Validity::OutOfRange {
            bytes[offset] = char::from(bytes[offset]).to_digit(10)? as u8;
        }
    }
    let is_valid = command.is_in_range(&bytes) && command.reversed_range(&bytes).is_none();
    let is_place = command.op.moves_cursor() || matches!(command.op, Op::Window | Op::ScrollWindow | Op::Annunciator);
    (is_valid && is_place).then_some(bytes)
}
