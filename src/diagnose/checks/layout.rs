//! Text that lands in the wrong place: rows that overflow, feeds after a wrap, messages that pile up.

use std::time::Duration;

use super::text_run::{TextRun, clearing};
use crate::decode::{Fault, Frame, Kind};
use crate::diagnose::{Advice, Code, Findings, Place, Severity};
use crate::dissector::{CommandSet, Mode, Op, Param};
use crate::screen::{Position, Screen};

const COLUMNS: usize = 20;
const ROWS: usize = 2;

/// Text that comes this much later is a new message.
const PAUSE: Duration = Duration::from_secs(1);

/// A fault that shows only if more text follows before the screen is cleared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Threat {
    /// The text filled its row, and the cursor has wrapped.
    Wrapped,
    FeedAfterWrap,
    /// The text spilled into the bottom row, which the host is about to use.
    Spill,
}

pub(super) struct Layout<'d> {
    run: Option<TextRun<'d>>,
    threat: Option<(Threat, TextRun<'d>)>,
    /// How many lines have ended since the cursor was last put somewhere.
    lines: usize,
    has_anchored: bool,
    /// Bare lines suit a display that scrolls, so they are a fault only if the mode is known.
    bare_lines: Severity,
}

impl<'d> Layout<'d> {
    pub fn new(mode: Option<&CommandSet>) -> Self {
        let bare_lines = if mode.is_some() { Severity::Warning } else { Severity::Note };
        Self { run: None, threat: None, lines: 0, has_anchored: false, bare_lines }
    }

    /// `screen` has not seen `frame` yet.
    pub fn check(&mut self, frame: &Frame<'_, 'd>, screen: &Screen, findings: &mut Findings) {
        let op = frame.op();
        if frame.fault == Some(Fault::TooLong) {
            long_string(frame, findings);
        }
        if frame.kind == Kind::Text {
            return self.text(frame, screen, findings);
        }
        let is_dropped_line_end = frame.kind == Kind::Unknown && frame.bytes == b"\n";
        self.lines += usize::from(is_dropped_line_end || (op == Op::CursorDown && frame.bytes == b"\n"));
        let clears = matches!(
            op,
            Op::Clear | Op::Reset | Op::ClearRow | Op::ClearCells | Op::ClearToEnd | Op::WriteRow | Op::SwitchSet
        );
        let interrupts = matches!(op, Op::Backspace | Op::MarkedCharacter | Op::Mode | Op::Marquee | Op::DefineMacro);
        if !(clears || interrupts || op.moves_cursor() || op.positions_cursor()) {
            return;
        }

        let target = op.positions_cursor().then(|| target(frame));
        let is_new_line = matches!(op, Op::CursorDown | Op::RowStart);
        self.threat = match self.threat.take() {
            Some((Threat::Wrapped, run)) if op == Op::CursorDown => Some((Threat::FeedAfterWrap, run)),
            threat => threat.filter(|_| is_new_line),
        };
        if let Some(run) = self.run.take() {
            let reuses_bottom_row =
                is_new_line || target.flatten().is_some_and(|target| target.row == 1 && target.column == 0);
            let continues_row =
                target.flatten().is_some_and(|target| target.column > 0 && target.row == screen.cursor().row);
            if !(clears || interrupts || continues_row) {
                run.check_leftover(screen, findings);
            }
            let threat = if run.has_wrapped(screen) && is_new_line {
                Some(if op == Op::CursorDown { Threat::FeedAfterWrap } else { Threat::Wrapped })
            } else {
                (reuses_bottom_row && run.spills_by_accident()).then_some(Threat::Spill)
            };
            run.check_length(self.has_anchored, findings);
            self.threat = threat.map(|threat| (threat, run));
        }
        if clears || target.is_some() {
            (self.lines, self.has_anchored) = (0, true);
        }
    }

    pub fn finish(&mut self, screen: &Screen, findings: &mut Findings) {
        if let Some(run) = self.run.take() {
            run.check_leftover(screen, findings);
            run.check_length(self.has_anchored, findings);
        }
    }

    fn text(&mut self, frame: &Frame<'_, 'd>, screen: &Screen, findings: &mut Findings) {
        let Some(mode @ (Mode::Overwrite | Mode::Vertical)) = screen.plain_mode() else { return };
        let is_displaced = self.threat.as_ref().is_some_and(|(threat, _)| *threat != Threat::Wrapped);
        match self.threat.take() {
            Some((Threat::FeedAfterWrap, run)) => run.report_feed(findings),
            Some((Threat::Spill, run)) => {
                run.report_overflow(Severity::Error, "and what spills is then overwritten", findings)
            }
            _ => {}
        }
        let has_paused = |run: &TextRun<'_>| {
            run.last_time.zip(frame.time).is_some_and(|(then, now)| now.saturating_sub(then) > PAUSE)
        };
        // Typing comes a character at a time.
        let is_message = frame.bytes.len() > 3 && screen.cursor().column > 0;
        self.lines += usize::from(is_message && self.run.as_ref().is_some_and(has_paused));
        if self.lines >= ROWS && mode == Mode::Overwrite && !frame.bytes.len().is_multiple_of(COLUMNS) {
            let severity = if self.has_anchored { Severity::Note } else { self.bare_lines };
            findings.raise(severity, Code::NoClear, frame, || {
                Advice::new(
                    format!("{} is a third line, and nothing has cleared the first two", frame.summary()),
                    clearing(frame.set),
                )
            });
        }
        let run = self.run.get_or_insert_with(|| TextRun {
            place: Place { offset: frame.offset, time: frame.time, ..Place::default() },
            set: frame.set,
            charset: frame.charset,
            start: screen.cursor(),
            length: 0,
            mode,
            last_time: None,
            is_displaced,
        });
        run.place.extend(frame.bytes);
        (run.length, run.last_time) = (run.length + frame.bytes.len(), frame.time);
    }
}

/// Where a positioning command puts the cursor.
fn target(frame: &Frame<'_, '_>) -> Option<Position> {
    let index = |param| (frame.number(param)? as usize).checked_sub(1);
    let by_cell = || {
        frame.number(Param::Cell).map(|cell| Position { row: cell as usize / COLUMNS, column: cell as usize % COLUMNS })
    };
    by_cell().or_else(|| Some(Position { row: index(Param::Row)?, column: index(Param::Column)? }))
}

fn long_string(frame: &Frame<'_, '_>, findings: &mut Findings) -> Option<()> {
    let (text, limit) = (frame.text_bytes()?, frame.command?.limit?);
    let severity = if text[limit..].trim_ascii().is_empty() { Severity::Note } else { Severity::Error };
    findings.raise(severity, Code::LineOverflow, frame, || {
        let lost = frame.charset.read(&text[limit..]);
        let message =
            format!("{} takes {limit} characters but gets {}, so \"{lost}\" is lost", frame.mnemonic(), text.len());
        Advice::new(message, format!("cut the string to {limit} bytes, after any change of encoding or spelling"))
    });
    Some(())
}
