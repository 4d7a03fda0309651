//! Text that lands in the wrong place: rows that overflow, feeds after a wrap, messages that pile up.

use std::time::Duration;

use super::text_run::{TextRun, clearing};
use crate::decode::{Frame, Kind};
use crate::diagnose::fix::{Bench, Edit};
use crate::diagnose::{Advice, Code, Findings, Severity, captured, quoted};
use crate::dissector::{
    CellKind, Command, CommandSet, Dissectors, MAX_COLUMNS, MAX_ROWS, Mode, Op, Param, RowEnd, Value,
};
use crate::screen::{Position, Screen};

/// Text that comes this much later is a new message.
const PAUSE: Duration = Duration::from_secs(1);

/// A fault of the last run that shows only if more text follows before the screen is cleared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Threat {
    /// The text filled its row, and the cursor has wrapped.
    Wrapped,
    FeedAfterWrap,
    /// The text spilled into the next row, which the host is about to use.
    Spill,
    /// LF has come without CR.
    FeedAlone,
}

/// Where the last run of text stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Open,
    Ended(Option<Threat>),
}

pub(super) struct Layout<'d> {
    dissectors: &'d Dissectors,
    /// The last run. It is kept in place, since most end without a fault.
    run: Option<TextRun<'d>>,
    stage: Stage,
    /// How many lines have ended since the cursor was last put somewhere.
    lines: usize,
    has_anchored: bool,
    /// The host has written a whole row, so a short one at the end of the capture may have been cut off.
    pads_rows: bool,
    /// Bare lines suit a display that scrolls, so they are a fault only if the mode is known.
    bare_lines: Severity,
}

impl<'d> Layout<'d> {
    pub fn new(dissectors: &'d Dissectors, mode: Option<&CommandSet>) -> Self {
        let bare_lines = if mode.is_some() { Severity::Warning } else { Severity::Note };
        Self {
            dissectors,
            run: None,
            stage: Stage::Ended(None),
            lines: 0,
            has_anchored: false,
            pads_rows: false,
            bare_lines,
        }
    }

    /// `screen` has not seen `frame` yet.
    #[inline(always)]
    pub fn check(&mut self, frame: &Frame<'_, 'd>, screen: &Screen, findings: &mut Findings) {
        match (frame.kind, frame.command) {
            (Kind::Text, _) => self.text(frame, screen, findings),
            (Kind::Unknown, _) => self.lines += usize::from(frame.bytes == b"\n"),
            (Kind::Command | Kind::Truncated, Some(command)) => self.command(frame, command, screen, findings),
            _ => {}
        }
    }

    pub fn finish(&mut self, screen: &Screen, findings: &mut Findings) {
        if let Some(run) = self.run.take().filter(|_| self.stage == Stage::Open) {
            if !self.pads_rows {
                run.check_leftover(screen, findings);
            }
            run.check_length(self.has_anchored, findings);
        }
    }

    #[inline(always)]
    fn command(&mut self, frame: &Frame<'_, 'd>, command: &Command, screen: &Screen, findings: &mut Findings) {
        let op = command.op;
        if command.shape.has_text() && frame.kind == Kind::Command {
            long_string(frame, command, Bench::at(frame, self.dissectors), findings);
        }
        self.lines += usize::from(op == Op::CursorDown && frame.bytes == b"\n");
        let clears = op.wipes_screen()
            || matches!(
                op,
                Op::ClearRow | Op::ClearCells | Op::ClearToEnd | Op::EraseRowEnd | Op::WriteRow | Op::SwitchSet
            );
        let interrupts = matches!(
            op,
            Op::Backspace | Op::MarkedCharacter | Op::Character | Op::Mode | Op::Marquee | Op::DefineMacro
        );
        if !(clears || interrupts || op.moves_cursor() || op.positions_cursor()) {
            return;
        }
        let is_new_line = matches!(op, Op::CursorDown | Op::RowStart);
        self.stage = Stage::Ended(match (self.stage, &self.run) {
            (Stage::Open, Some(run)) => {
                self.pads_rows |= run.length >= frame.set.rules.columns;
                let target = || op.positions_cursor().then(|| target(frame, screen)).flatten();
                let is_unfinished = screen.cursor().column > 0 && !(clears || interrupts);
                if is_unfinished
                    && !target().is_some_and(|target| target.column > 0 && target.row == screen.cursor().row)
                {
                    run.check_leftover(screen, findings);
                }
                run.check_length(self.has_anchored, findings);
                let next_row = Position { row: run.start.row + 1, column: 0 };
                match op {
                    Op::CursorDown if run.has_wrapped(screen) => Some(Threat::FeedAfterWrap),
                    Op::RowStart if run.has_wrapped(screen) => Some(Threat::Wrapped),
                    _ if run.spills_by_accident() && (is_new_line || target() == Some(next_row)) => Some(Threat::Spill),
                    _ => (frame.bytes == b"\n" && screen.cursor().column > 0).then_some(Threat::FeedAlone),
                }
            }
            (Stage::Ended(Some(Threat::Wrapped)), _) if op == Op::CursorDown => Some(Threat::FeedAfterWrap),
            (Stage::Ended(Some(Threat::FeedAlone)), _) if op == Op::RowStart => None,
            (Stage::Ended(threat), _) => threat.filter(|_| is_new_line),
            (Stage::Open, None) => None,
        });
        if clears || op.positions_cursor() {
            (self.lines, self.has_anchored) = (0, true);
        }
    }

    fn text(&mut self, frame: &Frame<'_, 'd>, screen: &Screen, findings: &mut Findings) {
        let rules = &frame.set.rules;
        let Some(mode @ (Mode::Overwrite | Mode::Vertical)) =
            screen.plain_mode().filter(|_| rules.cells == CellKind::Characters)
        else {
            return;
        };
        // A screenful of blanks clears as well as any command.
        let wiping = if frame.bytes.len() >= rules.cell_count() && rules.row_end == RowEnd::NextRow {
            memchr::memmem::rfind(frame.bytes, &BLANKS[..rules.cell_count()])
        } else {
            None
        };
        if wiping.is_none_or(|at| at > 0) {
            self.write(
                &frame.with_bytes(
                    &frame.bytes[..wiping.map_or(frame.bytes.len(), |at| frame.bytes[..at].trim_ascii_end().len())],
                ),
                mode,
                screen,
                findings,
            );
        }
        if wiping.is_some() {
            if let Some(run) = self.run.as_ref().filter(|_| self.stage == Stage::Open) {
                run.check_length(true, findings);
            }
            (self.stage, self.lines, self.has_anchored) = (Stage::Ended(None), 0, true);
        }
    }

    #[inline(always)]
    fn write(&mut self, frame: &Frame<'_, 'd>, mode: Mode, screen: &Screen, findings: &mut Findings) {
        let (rules, has_words) = (&frame.set.rules, || frame.bytes.iter().any(|&byte| byte != b' '));
        let threat = if let Stage::Ended(threat) = self.stage { threat } else { None };
        match (threat, &self.run) {
            (Some(Threat::FeedAfterWrap), Some(run)) if has_words() => run.report_feed(frame.offset, findings),
            (Some(Threat::FeedAlone), Some(run)) if has_words() => {
                run.report_missing_return(screen.cursor().column, findings)
            }
            (Some(Threat::Spill), Some(run)) => {
                run.report_overflow(Severity::Error, "and what spills is then overwritten", findings)
            }
            _ => {}
        }
        let has_paused = |run: &TextRun<'_>| {
            run.last_time.zip(frame.time).is_some_and(|(then, now)| now.saturating_sub(then) > PAUSE)
        };
        // Typing comes a character at a time.
        let is_message = self.stage == Stage::Open && frame.bytes.len() > 3 && screen.cursor().column > 0;
        self.lines += usize::from(is_message && self.run.as_ref().is_some_and(has_paused));
        let bench = Bench::at(frame, self.dissectors);
        if self.lines >= rules.rows
            && mode == Mode::Overwrite
            && !frame.bytes.len().is_multiple_of(rules.columns)
            && has_words()
        {
            let severity = if self.has_anchored { Severity::Note } else { self.bare_lines };
            findings.raise(severity, Code::NoClear, frame, || {
                let message = words!(
                    captured(frame.summary()),
                    " is one line more than the screen has, and nothing has cleared the others"
                );
                Advice::new(message, clearing(bench, frame.offset))
            });
        }
        let run = self.run.get_or_insert_with(|| TextRun::new(bench));
        if self.stage != Stage::Open {
            run.restart(frame, bench, screen.cursor());
            (run.mode, run.is_displaced) = (mode, threat.is_some_and(|threat| threat != Threat::Wrapped));
        }
        run.extend(frame.bytes);
        (run.end_offset, run.last_time, self.stage) =
            (frame.offset + frame.bytes.len() as u64, frame.time, Stage::Open);
    }
}

const BLANKS: [u8; MAX_ROWS * MAX_COLUMNS] = [b' '; _];

/// Where a positioning command puts the cursor.
fn target(frame: &Frame<'_, '_>, screen: &Screen) -> Option<Position> {
    let index = |param| Some((frame.number(param)? as usize).saturating_sub(1));
    let by_cell = || Some(screen.picture().position(frame.number(Param::Cell)? as usize));
    by_cell().or_else(|| Some(Position { row: index(Param::Row)?, column: index(Param::Column)? }))
}

/// A string with more than its command takes, or than its rows hold.
#[inline]
fn long_string(frame: &Frame<'_, '_>, command: &Command, bench: Bench<'_>, findings: &mut Findings) -> Option<()> {
    let (range, rules) = (frame.text_range()?, &frame.set.rules);
    let text = Some(&frame.bytes[range.clone()]).filter(|text| text.len() > rules.columns || frame.fault.is_some())?;
    let rows =
        frame.operand(Value::try_as_rows).filter(|_| command.op == Op::WriteRow).map(|rows| rows.indices().count());
    let points = if rules.cells == CellKind::Digits {
        text.iter().filter(|&&byte| byte == b'.' || !frame.set.shows(byte)).count()
    } else {
        0
    };
    let limit = rows.map(|rows| rows * rules.columns + points).into_iter().chain(command.limit).min()?;
    let lost = text.get(limit..).filter(|lost| !lost.is_empty())?;
    findings.raise(
        if lost.trim_ascii().is_empty() { Severity::Note } else { Severity::Error },
        Code::LineOverflow,
        frame,
        || {
            let (mnemonic, length) = (&command.mnemonic, text.len());
            let message = words!(
                "{mnemonic} has room for {limit} characters but gets {length}, so ",
                quoted(frame.charset.read(lost)),
                " is lost"
            );
            let excess = Edit { offset: frame.offset + (range.start + limit) as u64, replaces: lost.len() as u64 };
            Advice::new(
                message,
                bench.leaving_out(
                    excess,
                    words!("cut the string to {limit} bytes, after any change of encoding or spelling"),
                ),
            )
        },
    );
    Some(())
}
