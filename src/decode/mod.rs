//! Chunks to frames: framing, routing and detection. No I/O.
//!
//! A [`Decoder`] holds back what it cannot frame yet (`backlog`) and keeps the device's bytes in their place
//! (`replies`). The `framer` does the rest. Where to cut is the `syntax`'s to say (`cutting`), and the `machine` is
//! its answers, compiled. When the cuts stop making sense, `detect` chooses another set.

mod annotate;
mod backlog;
mod charsets;
mod cut;
mod cutting;
#[cfg(feature = "cli")]
mod decoding;
mod detect;
mod frame;
mod framer;
mod habits;
mod learnt;
mod machine;
mod opening;
mod replies;
mod scan;
mod score;
#[cfg(feature = "cli")]
mod stats;
mod survey;
mod syntax;

pub use annotate::Arg;
use backlog::{Backlog, TOP_UP};
pub(crate) use cut::Fault;
use cut::WhatFollows;
#[cfg(feature = "cli")]
pub(crate) use decoding::Decoding;
pub(crate) use frame::Stage;
pub use frame::{Frame, Kind};
use framer::Framer;
use replies::Replies;
#[cfg(feature = "cli")]
pub(crate) use stats::{Amount, CommandCounter, Counter, Stats};
#[cfg(feature = "cli")]
pub(crate) use survey::{Candidate, Detection};
pub(crate) use survey::{Certainty, Survey};

use crate::charset::{Charset, CodePage};
use crate::dissector::{CommandSet, Dissectors, Route, Viewpoint};
use crate::wire::{Chunk, Direction, Event};

/// Where a routing command counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Selectors {
    /// Only between printer commands, as the host means it.
    #[default]
    Framed,
    /// Even inside an image, as a display that knows no printer commands may see it.
    Anywhere,
}

/// How to decode. The default detects the command set.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'d> {
    set: Option<&'d CommandSet>,
    expected: Option<&'d CommandSet>,
    code_page: Option<CodePage>,
    selectors: Selectors,
    viewpoint: Viewpoint,
}

impl<'d> Options<'d> {
    /// Starts in `set`, and leaves it only at a command that switches sets.
    #[must_use]
    pub fn set(self, set: &'d CommandSet) -> Self {
        Self { set: Some(set), ..self }
    }

    /// Reads as a display in `mode` would: it knows only the commands of its model, and one that is cut short
    /// swallows the start of the next.
    #[must_use]
    pub fn as_display_in(self, mode: &'d CommandSet) -> Self {
        Self { viewpoint: Viewpoint::Display, ..self.set(mode) }
    }

    /// Has detection prefer `set` unless the bytes speak for another.
    #[must_use]
    pub(crate) fn expecting(self, set: &'d CommandSet) -> Self {
        Self { expected: Some(set), ..self }
    }

    /// Gives the display's code page at power-on.
    #[must_use]
    pub fn code_page(self, page: CodePage) -> Self {
        Self { code_page: Some(page), ..self }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn given_set(self) -> Option<&'d CommandSet> {
        self.set
    }

    pub(crate) fn power_on_page(self) -> Option<CodePage> {
        self.code_page
    }

    /// Says where a routing command counts.
    #[must_use]
    pub fn selectors(self, selectors: Selectors) -> Self {
        Self { selectors, ..self }
    }
}

/// Splits the traffic of one line into frames.
///
/// Frames borrow from the chunks pushed; only those that straddle two chunks, and the bytes that detection
/// is still weighing, are copied. How the traffic is cut into chunks never changes the frames, and nothing
/// is allocated for a frame.
#[derive(Clone)]
pub struct Decoder<'d> {
    framer: Framer<'d>,
    backlog: Backlog,
    replies: Replies,
}

impl<'d> Decoder<'d> {
    /// A decoder at the start of a capture. Any set in `options` must be one of `dissectors`.
    pub fn new(dissectors: &'d Dissectors, options: Options<'d>) -> Self {
        Self { framer: Framer::new(dissectors, &options), backlog: Backlog::new(), replies: Replies::new() }
    }

    /// Takes the next bytes, and gives `sink` each frame that no later byte can change.
    #[inline]
    pub fn push(&mut self, chunk: Chunk<'_>, mut sink: impl FnMut(&Frame<'_, 'd>)) {
        if chunk.direction == Direction::Device {
            let host_bytes = self.framer.offset + self.backlog.bytes().len() as u64;
            return self.replies.push(chunk, host_bytes, &self.framer.blank_frame(None), &mut sink);
        }
        let mut input = chunk.bytes;
        while !self.backlog.bytes().is_empty() && !input.is_empty() {
            let (top_up, rest) = input.split_at(input.len().min(TOP_UP));
            self.backlog.extend(self.framer.offset, top_up, chunk.time);
            self.frame_backlog(WhatFollows::More, &mut sink);
            let left = self.backlog.bytes().len();
            if left <= top_up.len() {
                // What is left lies in the caller's slice too, and is better read from there.
                self.backlog.consume(left, self.framer.offset);
                input = &input[top_up.len() - left..];
            } else {
                input = rest;
            }
        }
        if !input.is_empty() {
            self.replies.release(self.framer.offset, &self.framer.blank_frame(None), &mut sink);
            let used =
                self.framer.run(input, chunk.time, WhatFollows::More, &mut sink, |frame| self.replies.watch(frame));
            self.backlog.extend(self.framer.offset, &input[used..], chunk.time);
        }
    }

    /// For a live line that has fallen idle: gives out pending text under the best guess so far.
    ///
    /// A command that is under way still waits for its end.
    pub fn flush(&mut self, mut sink: impl FnMut(&Frame<'_, 'd>)) {
        self.drain(WhatFollows::Idle, &mut sink);
    }

    /// Ends the capture, and gives out all that is pending.
    pub fn finish(&mut self, mut sink: impl FnMut(&Frame<'_, 'd>)) {
        self.drain(WhatFollows::End, &mut sink);
    }

    /// Takes what a source reports: pushes data, flushes when it is idle, and starts afresh after a gap.
    #[inline]
    pub fn event(&mut self, event: Event<'_>, mut sink: impl FnMut(&Frame<'_, 'd>)) {
        match event {
            Event::Data(chunk) => self.push(chunk, sink),
            // What happens on the line comes after the bytes so far.
            Event::Idle | Event::Line(..) => self.flush(sink),
            Event::Gap(Direction::Host) => {
                self.drain(WhatFollows::Gap, &mut sink);
                self.framer.syntax.remainder = None;
            }
            _ => {}
        }
    }

    /// Goes on in the set `mode` and on `route`, whatever the bytes so far have said.
    pub(crate) fn assume(&mut self, mode: &'d CommandSet, route: Route) {
        self.framer.syntax = self.framer.syntax.in_set(mode).on_route(route);
    }

    pub(crate) fn assume_charset(&mut self, charset: Charset) {
        self.framer.charsets.assume(charset);
    }

    /// The next frame, as far as it is known without its bytes.
    pub(crate) fn next_frame(&self) -> Frame<'static, 'd> {
        self.framer.blank_frame(None)
    }

    /// Whether some of the host's bytes are in no frame yet.
    pub(crate) fn has_backlog(&self) -> bool {
        !self.backlog.bytes().is_empty()
    }

    fn drain(&mut self, follows: WhatFollows, sink: &mut dyn FnMut(&Frame<'_, 'd>)) {
        self.frame_backlog(follows, sink);
        self.replies.release(u64::MAX, &self.framer.blank_frame(None), sink);
    }

    fn frame_backlog(&mut self, follows: WhatFollows, sink: &mut dyn FnMut(&Frame<'_, 'd>)) {
        let Self { framer, backlog, replies } = self;
        let used = framer.run(
            backlog.bytes(),
            None,
            follows,
            &mut |frame| {
                replies.release(frame.offset, frame, sink);
                replies.watch(frame);
                sink(&Frame { time: backlog.time_at(frame.offset), ..*frame });
            },
            |_| {},
        );
        backlog.consume(used, framer.offset);
    }
}
