//! Undoes what a port that turns 0A into 0D 0A makes of a cursor move with a 10 in it.

use arrayvec::ArrayVec;

use crate::decode::{Fault, Frame, Kind};
use crate::dissector::{Op, Route, is_control};

/// No longer command moves the cursor.
const MAX_MOVE: usize = 8;

/// A move that has an argument of 0D, without that byte. The next byte may show that the port has put it there.
#[derive(Clone)]
pub struct Suspect<'d> {
    frame: Frame<'static, 'd>,
    bytes: ArrayVec<u8, MAX_MOVE>,
    /// What that next byte must be, unless the 0A has come already.
    awaits: Option<u8>,
}

impl<'d> Suspect<'d> {
    pub fn of(frame: &Frame<'_, 'd>) -> Option<Self> {
        let is_move = (frame.kind, frame.route) == (Kind::Command, Route::Display)
            && matches!(frame.op(), Op::MoveTo | Op::MoveToCell);
        let (start, feed, awaits) = match (frame.bytes, frame.fault) {
            _ if !is_move => return None,
            ([start @ .., b'\r', b'\n'], Some(Fault::Argument)) => (start, Some(b'\n'), None),
            ([start @ .., b'\r'], _) => (start, None, Some(b'\n')),
            _ => return None,
        };
        let bytes = start.iter().copied().chain(feed).take(MAX_MOVE).collect();
        Some(Self { frame: Frame { fault: None, ..frame.with_bytes(&[]) }, bytes, awaits })
    }

    /// The move that is meant if `next` has its last byte, and the rest of `next`, which is then text.
    pub fn complete<'b>(&'b mut self, next: &Frame<'b, 'd>) -> Option<[Frame<'b, 'd>; 2]> {
        let (&last, text) = next.bytes.split_first()?;
        self.bytes.try_push(last).ok()?;
        let is_meant = self.awaits.is_none_or(|feed| feed == last)
            && self.frame.command?.is_in_range(&self.bytes)
            && !text.iter().copied().any(is_control);
        let text =
            Frame { kind: Kind::Text, command: None, fault: None, offset: next.offset + 1, ..next.with_bytes(text) };
        is_meant.then(|| [self.frame.with_bytes(&self.bytes), text])
    }
}
