//! Chooses the frames that the page lists: the opening, the end, and those around the first findings.
//!
//! Frames are held back for a while, since a finding wants those before it, and may be raised late.

use std::collections::VecDeque;
use std::ops::Range;

use crate::decode::Frame;
use crate::diagnose::{Code, Severity, Sighting};
use crate::wire::Direction;

/// How many frames are held back.
const DELAY: usize = 1024;
/// How many frames are listed before and after a finding, and at the end.
pub(super) const CONTEXT: u64 = 24;
/// How many findings have their frames listed wherever they are.
const MAX_EXCERPTS: usize = 24;
/// How many of those may be notes.
const MAX_NOTE_EXCERPTS: usize = 6;

/// The findings on one line of the page, each code once.
#[derive(Clone, Default)]
pub(super) struct Marks(pub Vec<(Code, Severity)>);

impl Marks {
    pub fn add(&mut self, code: Code, severity: Severity) {
        match self.0.iter_mut().find(|(known, _)| *known == code) {
            Some((_, worst)) => *worst = severity.max(*worst),
            None => self.0.push((code, severity)),
        }
    }

    pub fn worst(&self) -> Option<Severity> {
        self.0.iter().map(|&(_, severity)| severity).max()
    }
}

/// A frame that has its own copy of its bytes.
pub(super) struct DelayedFrame<'d> {
    /// Counted from 0.
    pub number: u64,
    pub marks: Marks,
    frame: Frame<'static, 'd>,
    bytes: Vec<u8>,
}

impl<'d> DelayedFrame<'d> {
    pub fn frame(&self) -> Frame<'_, 'd> {
        self.frame.with_bytes(&self.bytes)
    }
}

#[derive(Default)]
pub(super) struct Selection<'d> {
    delayed: VecDeque<DelayedFrame<'d>>,
    count: u64,
    excerpts: Vec<Range<u64>>,
    /// The buffer of the frame that left last, for the next to use.
    spare: Vec<u8>,
}

impl<'d> Selection<'d> {
    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn push(&mut self, frame: &Frame<'_, 'd>) {
        let mut bytes = std::mem::take(&mut self.spare);
        bytes.clear();
        bytes.extend_from_slice(frame.bytes);
        let frame = frame.with_bytes(&[]);
        self.delayed.push_back(DelayedFrame { number: self.count, marks: Marks::default(), frame, bytes });
        self.count += 1;
    }

    /// Marks the frame that `sighting` points at, or else the oldest that is still held.
    pub fn mark(&mut self, sighting: &Sighting) {
        let starts_by = |delayed: &DelayedFrame<'_>| {
            delayed.frame.direction == Direction::Host && delayed.frame.offset <= sighting.offset
        };
        let index = self.delayed.iter().rposition(starts_by).unwrap_or(0);
        let Some(delayed) = self.delayed.get_mut(index) else { return };
        delayed.marks.add(sighting.code, sighting.severity);
        let limit = if sighting.severity == Severity::Note { MAX_NOTE_EXCERPTS } else { MAX_EXCERPTS };
        if sighting.is_first && self.excerpts.len() < limit {
            self.excerpts.push(delayed.number.saturating_sub(CONTEXT)..delayed.number + CONTEXT + 1);
        }
    }

    /// Gives `sink` the frames that have waited long enough, each with whether it is in an excerpt.
    pub fn release(&mut self, sink: impl FnMut(&DelayedFrame<'d>, bool)) {
        self.release_down_to(DELAY, sink);
    }

    pub fn finish(&mut self, sink: impl FnMut(&DelayedFrame<'d>, bool)) {
        self.excerpts.push(self.count.saturating_sub(CONTEXT)..self.count);
        self.release_down_to(0, sink);
    }

    fn release_down_to(&mut self, length: usize, mut sink: impl FnMut(&DelayedFrame<'d>, bool)) {
        while self.delayed.len() > length
            && let Some(delayed) = self.delayed.pop_front()
        {
            sink(&delayed, self.excerpts.iter().any(|excerpt| excerpt.contains(&delayed.number)));
            self.spare = delayed.bytes;
        }
    }
}
