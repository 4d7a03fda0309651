//! `cursor-visible`: the set starts with a cursor, and the host leaves it so.

use crate::decode::Frame;
use crate::diagnose::fix::{Bench, Edit};
use crate::diagnose::{Advice, Code, Findings, Place};
use crate::dissector::{Op, State};
use crate::encode::Setting;
use crate::screen::Screen;

#[derive(Default)]
pub(super) enum Cursor {
    /// Nothing has shown whether it is on.
    #[default]
    Unknown,
    /// A reset has turned it on, and this text has been written since.
    Reset(Option<Place>),
    /// The host has a mind of its own about it.
    Commanded,
}

impl Cursor {
    /// `screen` has seen `frame`.
    #[inline(always)]
    pub fn check(&mut self, frame: &Frame<'_, '_>, screen: &Screen) {
        match (frame.op(), &mut *self) {
            (Op::Cursor, _) => *self = Self::Commanded,
            (Op::Reset, Self::Unknown) if screen.picture().cursor.is_some() => *self = Self::Reset(None),
            (Op::Text, Self::Reset(text @ None)) if frame.route.reaches_display() => *text = Some(frame.into()),
            _ => {}
        }
    }

    /// Some shops like it, so it is a note.
    pub fn finish(&self, bench: Bench<'_>, findings: &mut Findings) {
        let Self::Reset(Some(text)) = self else { return };
        let Some(hiding) = bench.try_setting(Edit::before(text.offset), Setting::Cursor(State::Off)) else { return };
        findings.note(Code::CursorVisible, text, || {
            let title = &bench.mode.title;
            Advice::new(
                words!("a reset turns the cursor on in {title}, and the host never hides it"),
                hiding.after(words!("after every reset, send ")),
            )
        });
    }
}
