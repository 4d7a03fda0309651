//! Follows the screens that the host means.

use super::mending::Mender;
use super::{Outbox, Reader};
use crate::decode::{Frame, Kind};
use crate::dissector::{Dissectors, Op};

/// The most text that is held back.
const MAX_HELD: usize = 512;

pub struct Meaning<'d> {
    reader: Reader,
    mender: Mender,
    /// Text that more may be added to, and its first frame. Its encoding shows only in whole words.
    held: Vec<u8>,
    held_frame: Option<Frame<'static, 'd>>,
    /// Whether the host has done anything since the screen was last presented.
    has_news: bool,
}

impl<'d> Meaning<'d> {
    pub fn new(dissectors: &Dissectors, reader: Reader) -> Self {
        Self { reader, mender: Mender::new(dissectors), held: Vec::new(), held_frame: None, has_news: false }
    }

    /// Takes a frame for the display, and shows any screen that it puts an end to.
    pub fn take(&mut self, frame: &Frame<'_, 'd>, outbox: &mut Outbox<'d>) {
        self.has_news |=
            matches!(frame.kind, Kind::Text | Kind::Command | Kind::Truncated) && frame.op() != Op::StatusRequest;
        if frame.kind == Kind::Text {
            self.held_frame.get_or_insert(frame.with_bytes(&[]));
            self.held.extend(frame.bytes);
            if self.held.len() >= MAX_HELD {
                self.release(self.whole_words().unwrap_or(self.held.len()), outbox);
            }
        } else {
            self.release(self.held.len(), outbox);
            self.reader.notice(frame);
            play(frame, &mut self.reader, &mut self.mender, outbox);
        }
    }

    pub fn holds_a_screenful(&self) -> bool {
        self.held_frame.is_some_and(|frame| self.held.len() >= frame.set.rules.cell_count())
    }

    /// Shows the screen as it is now.
    pub fn present(&mut self, outbox: &mut Outbox<'d>) {
        if !std::mem::take(&mut self.has_news) {
            return;
        }
        if self.held.is_ascii() || self.holds_a_screenful() {
            let length = if self.held.is_ascii() { self.held.len() } else { self.whole_words().unwrap_or(0) };
            self.release(length, outbox);
        }
        self.mender.settle();
        // The last character may be only half there, so the text is played on a copy, and again when it has ended.
        match self.held_frame {
            Some(frame) => {
                let mut preview = self.mender.clone();
                play(&frame.with_bytes(&self.held), &mut self.reader, &mut preview, outbox);
                outbox.show(preview.screen().picture());
            }
            None => outbox.show(self.mender.screen().picture()),
        }
    }

    /// How much of the held text comes before its last word. No encoding has a byte below 40 inside a character.
    fn whole_words(&self) -> Option<usize> {
        self.held.iter().rposition(|&byte| byte < b'@').map(|last| last + 1)
    }

    fn release(&mut self, length: usize, outbox: &mut Outbox<'d>) {
        if let Some(frame) = self.held_frame.filter(|_| length > 0) {
            play(&frame.with_bytes(&self.held[..length]), &mut self.reader, &mut self.mender, outbox);
            self.held.drain(..length);
            self.held_frame.take_if(|_| self.held.is_empty());
        }
    }
}

fn play(frame: &Frame<'_, '_>, reader: &mut Reader, mender: &mut Mender, outbox: &mut Outbox<'_>) {
    let meant = reader.read(frame, mender.screen(), &mut outbox.caveats);
    if let Some(ended) = mender.play(frame, meant.as_deref(), &mut outbox.caveats) {
        outbox.show(&ended.picture);
    }
}
