//! Follows the screens that the host means.

use super::mending::Mender;
use super::{Outbox, Reader, Suspect};
use crate::decode::{Frame, Kind};
use crate::dissector::{Dissectors, Op};
use crate::screen::Picture;

/// The most text that is held back.
const MAX_HELD: usize = 512;

#[derive(Clone)]
pub struct Meaning<'d> {
    mender: Mender,
    /// Text that more may be added to, and its first frame. Its encoding shows only in whole words.
    held: Vec<u8>,
    held_frame: Option<Frame<'static, 'd>>,
    /// Until the host does something to the screen, the display is left as it is.
    has_begun: bool,
    /// The last frame, if the port may have damaged it.
    pub suspect: Option<Suspect<'d>>,
}

impl<'d> Meaning<'d> {
    pub fn new(dissectors: &Dissectors) -> Self {
        Self { mender: Mender::new(dissectors), held: Vec::new(), held_frame: None, has_begun: false, suspect: None }
    }

    /// Takes a frame for the display, and shows any screen that it puts an end to.
    pub fn take(&mut self, frame: &Frame<'_, 'd>, reader: &mut Reader, outbox: &mut Outbox<'d>) {
        self.has_begun |= !matches!(frame.op(), Op::Unknown | Op::Data | Op::StatusRequest);
        if frame.kind != Kind::Text {
            self.release(self.held.len(), reader, outbox);
            reader.notice(frame);
            return play(frame, reader, &mut self.mender, outbox);
        }
        self.held_frame.get_or_insert(frame.with_bytes(&[]));
        self.held.extend(frame.bytes);
        if self.held.len() >= MAX_HELD {
            // No encoding has a byte below 40 inside a character.
            let whole_words = self.held.iter().rposition(|&byte| byte < b'@').map(|last| last + 1);
            self.release(whole_words.unwrap_or(self.held.len()), reader, outbox);
        }
    }

    /// The screen, if no more text comes.
    pub fn picture(&mut self, reader: &mut Reader, outbox: &mut Outbox<'d>) -> Option<&Picture> {
        self.release(self.held.len(), reader, outbox);
        self.has_begun.then(|| self.mender.screen().picture())
    }

    fn release(&mut self, length: usize, reader: &mut Reader, outbox: &mut Outbox<'d>) {
        let Some(frame) = self.held_frame else { return };
        play(&frame.with_bytes(&self.held[..length]), reader, &mut self.mender, outbox);
        self.held.drain(..length);
        self.held_frame = (!self.held.is_empty()).then_some(Frame { offset: frame.offset + length as u64, ..frame });
    }
}

fn play(frame: &Frame<'_, '_>, reader: &mut Reader, mender: &mut Mender, outbox: &mut Outbox<'_>) {
    let meant = reader.read(frame, mender.screen(), &mut outbox.caveats);
    if let Some(ended) = mender.play(frame, meant.as_deref(), &mut outbox.caveats) {
        outbox.show(&ended.picture, frame.offset);
    }
}
