//! `never-visible`: in vertical scroll mode, the end of the bottom row pushes the top row off the screen.

use std::time::Duration;

use super::unseen::FLASH;
use crate::decode::{Frame, Kind};
use crate::diagnose::fix::{Bench, Edit, Fix};
use crate::diagnose::{Advice, Code, Findings, Place, Severity};
use crate::dissector::{Dissectors, Mode, Op, RowEnd};
use crate::encode::Setting;
use crate::screen::{Position, Screen};

#[derive(Default)]
pub(super) struct Scrolling<'d> {
    top_row: TopRow<'d>,
    /// Where the last frame has left the cursor.
    cursor: Position,
    /// The offset after the command that has last set the mode. Without one, the host may have done so before the capture.
    mode_set_at: Option<u64>,
}

#[derive(Default)]
enum TopRow<'d> {
    /// It is blank, or the host means it to scroll.
    #[default]
    Spent,
    /// It has been written for the message in hand, at this time.
    Fresh(Option<Duration>),
    /// It has gone and left the bottom row blank, which is a fault unless text follows there.
    Lost(Box<Loss<'d>>),
}

struct Loss<'d> {
    cause: Cause,
    place: Place,
    bench: Bench<'d>,
    mode_set_at: Option<u64>,
}

#[derive(Clone, Copy)]
enum Cause {
    LastCell,
    LineFeed,
}

impl<'d> Scrolling<'d> {
    /// `screen` has seen `frame`.
    #[inline(always)]
    pub fn check(
        &mut self,
        frame: &Frame<'_, 'd>,
        screen: &Screen,
        dissectors: &'d Dissectors,
        findings: &mut Findings,
    ) {
        if screen.plain_mode() == Some(Mode::Vertical) && frame.route.reaches_display() {
            self.follow(frame, screen, dissectors, findings);
        }
    }

    #[inline(always)]
    fn follow(&mut self, frame: &Frame<'_, 'd>, screen: &Screen, dissectors: &'d Dissectors, findings: &mut Findings) {
        let (rules, op) = (&frame.set.rules, frame.op());
        let before = std::mem::replace(&mut self.cursor, screen.cursor());
        let has_words = frame.kind == Kind::Text && !frame.bytes.trim_ascii().is_empty();
        if op.wipes_screen() || op == Op::Mode || (has_words && before.row == 0) {
            self.finish(findings);
            self.top_row = if has_words { TopRow::Fresh(frame.time) } else { TopRow::Spent };
        }
        if matches!(op, Op::Reset | Op::Mode) {
            self.mode_set_at = Some(frame.offset + frame.bytes.len() as u64);
        }
        let end = before.row * rules.columns + before.column + frame.bytes.len();
        let has_gone_on = rules.row_end == RowEnd::NextRow && self.cursor.column == 0;
        let cause = match op {
            Op::CursorDown if before.row + 1 == rules.rows => Some(Cause::LineFeed),
            Op::Text if end == rules.cell_count() && has_gone_on => Some(Cause::LastCell),
            Op::Text if end > rules.cell_count() || (has_words && matches!(self.top_row, TopRow::Lost(_))) => None,
            _ => return,
        };
        let was_read = |then: Option<Duration>| then.zip(frame.time).is_some_and(|(then, now)| now > then + FLASH);
        self.top_row = match (&self.top_row, cause) {
            (&TopRow::Fresh(time), Some(cause)) if !was_read(time) && rules.rows > 1 => {
                let (place, bench) = (frame.into(), Bench::at(frame, dissectors));
                TopRow::Lost(Box::new(Loss { cause, place, bench, mode_set_at: self.mode_set_at }))
            }
            _ => TopRow::Spent,
        };
    }

    /// The message in hand has ended.
    #[inline]
    pub fn finish(&mut self, findings: &mut Findings) {
        if let TopRow::Lost(loss) = std::mem::take(&mut self.top_row) {
            loss.report(findings);
        }
    }
}

impl Loss<'_> {
    #[cold]
    fn report(&self, findings: &mut Findings) {
        let (severity, what, other_cure) = match self.cause {
            Cause::LastCell => (Severity::Error, "a character in the last cell", "leave the last cell empty"),
            // A host that means its lines to scroll sends the same, with a pause that the capture may not show.
            Cause::LineFeed => (Severity::Warning, "LF after the bottom row", "send no line end after the bottom row"),
        };
        let may_overwrite = self.mode_set_at.is_none() && self.bench.mode.commands.iter().any(|it| it.op == Op::Mode);
        findings.raise(if may_overwrite { Severity::Note } else { severity }, Code::NeverVisible, &self.place, || {
            let edit = Edit::before(self.mode_set_at.unwrap_or_default());
            let fix = match self.bench.try_setting(edit, Setting::Overwrite) {
                Some(fix) => fix.after(words!("{other_cure}, or select overwrite mode after every reset with ")),
                None => Fix::from(other_cure),
            };
            Advice::new(words!("in vertical scroll mode, {what} scrolls the top row away at once"), fix)
        });
    }
}
