//! Turns the host's bytes into frames, as far as they allow.

use std::time::Duration;

use super::charsets::Charsets;
use super::cut::{Cut, WhatFollows};
use super::detect::Detector;
use super::scan::{BLOCK, text_length};
use super::syntax::Syntax;
use super::{Frame, Kind, Options};
use crate::dissector::{Command, Dissectors, NUL, Op, Quick, is_control};
use crate::wire::Direction;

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
        let detector = || Detector::new(dissectors.sets().len(), options.expected.map(|set| set.id));
        Self {
            syntax: Syntax::new(dissectors, options),
            offset: 0,
            charsets: Charsets::new(options.code_page, dissectors.factory_mode().rules.reset_page),
            detector: options.set.is_none().then(detector),
        }
    }

    /// Gives `sink` the frames at the start of `input`, and returns how many bytes they take.
    ///
    /// `on_rare` then gets those that the hot loop does not take, such as status requests.
    #[inline]
    pub fn run(
        &mut self,
        input: &[u8],
        time: Option<Duration>,
        follows: WhatFollows,
        sink: &mut impl FnMut(&Frame<'_, 'd>),
        mut on_rare: impl FnMut(&Frame<'_, 'd>),
    ) -> usize {
        let mut rest = input;
        loop {
            let is_deciding = self.detector.as_ref().is_some_and(Detector::is_due);
            if let Some(lead) = self.syntax.quick_lead().filter(|_| !is_deciding) {
                rest = self.run_quickly(rest, time, lead, sink);
            }
            let Some(frame) = self.next_frame(rest, time, follows) else {
                return input.len() - rest.len();
            };
            rest = &rest[frame.bytes.len()..];
            sink(&frame);
            on_rare(&frame);
        }
    }

    /// The hot loop. It gives out the same frames as [`Framer::next_frame`] would, for as long as they are
    /// sound and change no state, which is nearly always. Text that holds `lead` is left to that.
    #[inline(never)]
    fn run_quickly<'b>(
        &mut self,
        mut input: &'b [u8],
        time: Option<Duration>,
        lead: u8,
        sink: &mut impl FnMut(&Frame<'_, 'd>),
    ) -> &'b [u8] {
        let (quick, blank) = (self.syntax.grammar.quick(), self.blank_frame(time));
        let reset_matters = !self.charsets.are_as_after_reset(self.syntax.route);
        let end = self.offset + input.len() as u64;
        let machine = &*quick.fixed;
        while let Some(block) = input.first_chunk::<BLOCK>() {
            let offset = end - input.len() as u64;
            let command = |command, length| Frame {
                offset,
                bytes: &input[..length],
                kind: Kind::Command,
                command: Some(command),
                ..blank
            };
            let length = if is_control(block[0])
                && let Some((fixed, length)) = block.first_chunk().and_then(|start| machine.find(start))
            {
                if reset_matters && fixed.op == Op::Reset {
                    break;
                }
                sink(&command(fixed, length));
                length
            } else if !is_control(block[0])
                && let Some(length) = text_length(input, lead)
            {
                sink(&Frame { offset, bytes: &input[..length], kind: Kind::Text, ..blank });
                length
            } else if let Some((string, length)) = quick_string(quick, input) {
                sink(&command(string, length));
                length
            } else {
                break;
            };
            input = &input[length..];
        }
        self.offset = end - input.len() as u64;
        input
    }

    /// Any frame at all, with all that follows from it.
    fn next_frame<'b>(
        &mut self,
        input: &'b [u8],
        time: Option<Duration>,
        follows: WhatFollows,
    ) -> Option<Frame<'b, 'd>> {
        let cut = self.next_cut(input, follows)?;
        let bytes = &input[..cut.length];
        let mut frame =
            Frame { bytes, kind: cut.kind, command: cut.command, fault: cut.fault, ..self.blank_frame(time) };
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

    fn next_cut(&mut self, input: &[u8], follows: WhatFollows) -> Option<Cut<'d>> {
        if input.is_empty() {
            return None;
        }
        let Some(detector) = &mut self.detector else { return self.syntax.cut(input, follows) };
        if !detector.is_due() {
            let cut = self.syntax.cut(input, follows)?;
            if !detector.doubts(&self.syntax, &cut, &input[..cut.length], self.offset) {
                return Some(cut);
            }
        }
        self.syntax = detector.decide(self.syntax, input, self.offset, follows)?;
        let cut = self.syntax.cut(input, follows);
        if cut.is_none() && follows == WhatFollows::Idle {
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
            charset: self.charsets.on(self.syntax.route, self.syntax.set),
            stage: self.charsets.stage(),
            answers: None,
        }
    }
}

/// The string command that `input` starts with, and its length, if it is closed and within its limit.
#[inline(never)]
fn quick_string<'d>(quick: &'d Quick, input: &[u8]) -> Option<(&'d Command, usize)> {
    let (command, start) = quick.strings.find(input.first_chunk()?)?;
    let text = text_length(&input[start..], NUL)?;
    let is_sound =
        input[start + text] == command.shape.terminator[0] && command.limit.is_none_or(|limit| text <= limit);
    is_sound.then_some((command, start + text + 1))
}
