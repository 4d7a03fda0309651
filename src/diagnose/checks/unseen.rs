//! `never-visible`: the text is right, but the customer has no chance to read it.

use std::time::Duration;

use crate::decode::Frame;
use crate::diagnose::fix::{Bench, Edit};
use crate::diagnose::{Advice, Code, Findings, Place};
use crate::dissector::{Dissectors, hex};
use crate::screen::Screen;

/// Nobody reads a message that stays for less.
pub(super) const FLASH: Duration = Duration::from_millis(100);
/// A screen that is blank for longer has not just been cleared for the next message.
const LONG_BLANK: Duration = Duration::from_secs(1);
/// The last message of a sale may be cleared at once, but not so many in a row.
const LEAST_FLASHES: u32 = 2;

#[derive(Default)]
pub(super) struct Unseen {
    /// The command that has made the screen dark, and how many characters have been written since.
    darkness: Option<(Place, Edit, usize)>,
    /// When the first text came since the screen was cleared.
    written_at: Option<Duration>,
    /// The command that has just cleared a message too soon.
    hasty_clear: Option<(Place, Edit)>,
    flashes: u32,
}

impl Unseen {
    /// `screen` has seen `frame`.
    #[inline(always)]
    pub fn check<'d>(
        &mut self,
        frame: &Frame<'_, 'd>,
        screen: &Screen,
        dissectors: &'d Dissectors,
        findings: &mut Findings,
    ) {
        if screen.picture().is_dark() {
            self.in_the_dark(frame, Bench::at(frame, dissectors), findings);
        } else if self.darkness.is_some() {
            self.darkness = None;
        }
        if let Some(now) = frame.time {
            self.time_messages(frame, now, Bench::at(frame, dissectors), findings);
        }
    }

    /// A host may paint one screen in the dark, and then light it.
    #[inline(never)]
    fn in_the_dark(&mut self, frame: &Frame<'_, '_>, bench: Bench<'_>, findings: &mut Findings) {
        let (place, edit, written) = self.darkness.get_or_insert_with(|| (frame.into(), Edit::instead_of(frame), 0));
        let (before, one_screen) = (*written, frame.set.rules.cell_count());
        *written = written.saturating_add(shown_text(frame).len());
        if before <= one_screen && *written > one_screen {
            findings.error(Code::NeverVisible, &*place, || {
                let fix = bench.leaving_out(*edit, "leave that command out, or light the screen again after writing");
                Advice::new("the host makes the screen dark here, and goes on writing to it", fix)
            });
        }
    }

    #[inline(never)]
    fn time_messages(&mut self, frame: &Frame<'_, '_>, now: Duration, bench: Bench<'_>, findings: &mut Findings) {
        if frame.op().wipes_screen() && frame.route.reaches_display() {
            // A clock of whole seconds cannot tell.
            match self.written_at.take().map(|then| now.saturating_sub(then) < FLASH && now.subsec_nanos() > 0) {
                Some(true) => self.hasty_clear = Some((frame.into(), Edit::instead_of(frame))),
                Some(false) => self.flashes = 0,
                None => {}
            }
        } else if self.written_at.is_none() && !shown_text(frame).is_empty() {
            self.written_at = Some(now);
            let Some((place, edit)) = self.hasty_clear.take() else { return };
            let was_left_blank = place.time.is_some_and(|then| now.saturating_sub(then) >= LONG_BLANK);
            self.flashes = if was_left_blank { self.flashes.saturating_add(1) } else { 0 };
            if self.flashes >= LEAST_FLASHES {
                findings.error(Code::NeverVisible, &place, || {
                    let clear = hex(&place.bytes);
                    let fix =
                        "clear before a message and not after it; look at what the program sends as it closes the port";
                    let message =
                        words!("{clear} clears each message as soon as it is written, and the screen stays blank");
                    Advice::new(message, bench.leaving_out(edit, fix))
                });
                findings.count_at_least(Code::NeverVisible, self.flashes);
            }
        }
    }
}

fn shown_text<'b>(frame: &Frame<'b, '_>) -> &'b [u8] {
    frame.text_bytes().filter(|_| frame.route.reaches_display()).unwrap_or_default().trim_ascii()
}
