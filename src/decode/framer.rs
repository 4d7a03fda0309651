//! Turns the host's bytes into frames, as far as they allow.

use std::time::Duration;

use super::charsets::Charsets;
use super::cut::{Cut, Horizon};
use super::detect::Detector;
use super::syntax::Syntax;
use super::{Frame, Kind, Options};
use crate::Direction;
use crate::dissector::{Dissectors, Op};

#[derive(Clone)]
pub(super) struct Framer<'d> {
    pub syntax: Syntax<'d>,
    /// Of the next frame.
    pub offset: u64,
    charsets: Charsets,
    detector: Option<Detector>,
}

impl<'d> Framer<'d> {
    pub fn new(dissectors: &'d Dissectors, options: &Options<'d>) -> Self {
        let set = options.set.or(options.expected).unwrap_or(dissectors.most_common());
        let detector =
            || Detector::new(dissectors.sets().len(), options.expected.map(|set| set.id));
        Self {
            syntax: Syntax::new(dissectors, set, options.recovery, options.selectors),
            offset: 0,
            charsets: Charsets::new(options.code_page, dissectors.behaviour().reset_page),
            detector: options.set.is_none().then(detector),
        }
    }

    /// Gives out the frames at the start of `input`, and returns how many bytes they take.
    #[inline]
    pub fn run(
        &mut self,
        input: &[u8],
        time: Option<Duration>,
        horizon: Horizon,
        sink: &mut impl FnMut(&Frame<'_, 'd>),
    ) -> usize {
        let mut rest = input;
        loop {
            rest = self.run_quickly(rest, time, sink);
            let Some(frame) = self.next_frame(rest, time, horizon) else {
                return input.len() - rest.len();
            };
            rest = &rest[frame.bytes.len()..];
            sink(&frame);
        }
    }

    /// Gives out frames for as long as they change no state, which is nearly always.
    #[inline(always)]
    fn run_quickly<'b>(
        &mut self,
        mut input: &'b [u8],
        time: Option<Duration>,
        sink: &mut impl FnMut(&Frame<'_, 'd>),
    ) -> &'b [u8] {
        let is_deciding = self.detector.as_ref().is_some_and(Detector::is_due);
        let Some(lead) = self.syntax.quick_lead().filter(|_| !is_deciding) else { return input };
        let syntax = self.syntax;
        let mut frame = self.blank_frame(time);
        while let Some(Cut { length, kind, command, .. }) = syntax.quick_cut(input, lead) {
            let (bytes, rest) = input.split_at(length);
            sink(&Frame { bytes, kind, command, ..frame });
            frame.offset += length as u64;
            input = rest;
        }
        self.offset = frame.offset;
        input
    }

    /// Any frame at all, with all that follows from it.
    fn next_frame<'b>(
        &mut self,
        input: &'b [u8],
        time: Option<Duration>,
        horizon: Horizon,
    ) -> Option<Frame<'b, 'd>> {
        let cut = self.next_cut(input, horizon)?;
        let bytes = &input[..cut.length];
        let mut frame = Frame {
            bytes,
            kind: cut.kind,
            command: cut.command,
            fault: cut.fault,
            ..self.blank_frame(time)
        };
        self.offset += cut.length as u64;
        self.syntax.advance(&cut, bytes);
        if let Some(command) = cut.whole_command().filter(|command| command.op.steers_decoding()) {
            match command.op {
                Op::Select => frame.route = self.syntax.route,
                _ => self.charsets.follow(&frame, command),
            }
            if let Some(detector) = &mut self.detector {
                detector.notice(&cut, self.offset);
            }
        }
        Some(frame)
    }

    fn next_cut(&mut self, input: &[u8], horizon: Horizon) -> Option<Cut<'d>> {
        if input.is_empty() {
            return None;
        }
        let Some(detector) = &mut self.detector else { return self.syntax.cut(input, horizon) };
        if !detector.is_due() {
            let cut = self.syntax.cut(input, horizon)?;
            if !detector.doubts(&self.syntax, &cut, &input[..cut.length], self.offset) {
                return Some(cut);
            }
        }
        self.syntax = detector.decide(self.syntax, input, self.offset, horizon)?;
        let cut = self.syntax.cut(input, horizon);
        if cut.is_none() && horizon == Horizon::Idle {
            detector.reconsider();
        }
        cut
    }

    /// A frame at the current place, still without its bytes.
    pub fn blank_frame(&self, time: Option<Duration>) -> Frame<'static, 'd> {
        Frame {
            offset: self.offset,
            time,
            bytes: &[],
            direction: Direction::Host,
            route: self.syntax.route,
            set: self.syntax.set,
            kind: Kind::Data,
            command: None,
            fault: None,
            charset: self.charsets.on(self.syntax.route),
            stage: self.charsets.stage(),
            answers: None,
        }
    }
}
