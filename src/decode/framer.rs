//! Turns the host's bytes into frames, as far as they allow.

use std::ptr;
use std::time::Duration;

use super::charsets::{CharsetChange, Charsets};
use super::cut::{Cut, Fault, WhatFollows};
use super::detect::Detector;
use super::habits::Doubt;
use super::machine::{Machine, Match, Nature, Outcome};
use super::scan::{BLOCK, ROW, Stops};
use super::syntax::Syntax;
use super::{Frame, Kind, Options};
use crate::dissector::{Dissectors, MAX_STRING, Op, is_control};
use crate::wire::Direction;

pub(super) struct Framer<'d> {
    pub syntax: Syntax<'d>,
    /// Of the next frame.
    pub offset: u64,
    pub charsets: Charsets,
    detector: Option<Detector>,
    machine: Option<Box<Machine<'d>>>,
}

/// Most copies are only kept or flushed, so one gets a machine only when it needs it.
impl Clone for Framer<'_> {
    fn clone(&self) -> Self {
        Self { charsets: self.charsets.clone(), detector: self.detector.clone(), machine: None, ..*self }
    }
}

impl<'d> Framer<'d> {
    pub fn new(dissectors: &'d Dissectors, options: &Options<'d>) -> Self {
        let detector = || Detector::new(dissectors.sets().len(), options.expected.map(|set| set.id));
        Self {
            syntax: Syntax::new(dissectors, options),
            offset: 0,
            charsets: Charsets::new(options.code_page, dissectors.factory_mode().rules.reset_page),
            detector: options.set.is_none().then(detector),
            machine: Some(Machine::new()),
        }
    }

    /// Gives `sink` the frames at the start of `input`, and returns how many bytes they take.
    ///
    /// `on_rare` then gets those that the machine leaves to the parser, such as status requests.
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
            if rest.len() >= BLOCK && !self.detector.as_ref().is_some_and(Detector::is_due) {
                rest = self.run_machine(rest, time, sink);
            }
            let Some(frame) = self.next_frame(rest, time, follows) else {
                return input.len() - rest.len();
            };
            rest = &rest[frame.bytes.len()..];
            sink(&frame);
            on_rare(&frame);
        }
    }

    /// The hot loop. It gives out the same frames as [`Framer::next_frame`] would, up to one that needs the parser
    /// or a decision.
    #[inline(never)]
    fn run_machine<'b>(
        &mut self,
        mut input: &'b [u8],
        time: Option<Duration>,
        sink: &mut impl FnMut(&Frame<'_, 'd>),
    ) -> &'b [u8] {
        let (mut blank, end) = (self.blank_frame(time), self.offset + input.len() as u64);
        let machine = &mut **self.machine.get_or_insert_with(Machine::new);
        let Some(entered) = machine.enter(&self.syntax) else { return input };
        let mut state = entered;
        // Tills send the same reset before every message, and only the first of a series changes anything.
        let mut in_force = ptr::null();
        'frames: loop {
            let (stops, tree) = (&machine.state(state).stops, machine.tree(state));
            // Most frames change nothing, and this loop keeps all that they need in registers.
            let (block, found) = loop {
                let Some(block) = input.first_chunk::<BLOCK>().and_then(|block| block.first_chunk()) else {
                    break 'frames;
                };
                let unread = Unread { input, end, blank };
                input = if is_control(block[0]) {
                    match tree.find(block) {
                        Some(Match::Sound(length, command)) => {
                            let input = unread.give(sink, length, Nature { kind: Kind::Command, command, fault: None });
                            // A row mostly follows, and here that is one branch and not three.
                            if stops.is_one_row(input) {
                                Unread { input, ..unread }.give(sink, ROW, Nature::TEXT)
                            } else {
                                input
                            }
                        }
                        Some(Match::Plain(length, &nature)) => unread.give(sink, length, nature),
                        other => break (block, other),
                    }
                } else if stops.is_one_row(input) {
                    unread.give(sink, ROW, Nature::TEXT)
                } else if let Some(length) = stops.text_length(input) {
                    unread.give(sink, length, Nature::TEXT)
                } else {
                    break (block, tree.find(block));
                };
            };
            let offset = end - input.len() as u64;
            let unread = Unread { input, end, blank };
            let is_moved_by = |doubt, detector: &Option<Detector>| match (doubt, detector) {
                (Some(Doubt::Before(fault)), Some(detector)) => detector.is_moved_by(fault, blank.set.id, offset),
                _ => false,
            };
            let length = match found {
                Some(Match::Other(head, &Outcome::String { command, end, limit, if_open })) => {
                    let (body, command) = (&input[head..], Some(command));
                    let text =
                        if Stops::CONTROLS.is_one_row(body) { Some(ROW) } else { Stops::CONTROLS.text_length(body) };
                    let Some(text) = text.filter(|&text| text <= MAX_STRING) else {
                        break;
                    };
                    let is_open =
                        || if_open.is_some() && machine.state(state).syntax.grammar.starts_command(body[text]);
                    let (length, kind, fault) = if body[text] == end {
                        (head + text + 1, Kind::Command, (text > limit.into()).then_some(Fault::TooLong))
                    } else if is_open() && !is_moved_by(if_open, &self.detector) {
                        (head + text, Kind::Truncated, Some(Fault::Unterminated))
                    } else {
                        break;
                    };
                    unread.give(sink, length, Nature { kind, command, fault });
                    length
                }
                Some(Match::Other(_, Outcome::Frame(decided))) if is_moved_by(decided.doubt, &self.detector) => break,
                Some(Match::Other(_, Outcome::Frame(decided)))
                    if decided.stays_in(state) || ptr::eq(decided, in_force) =>
                {
                    unread.give(sink, decided.length.into(), decided.nature);
                    decided.length.into()
                }
                Some(Match::Other(_, Outcome::Frame(decided))) => {
                    in_force = if decided.is_idempotent() { decided } else { ptr::null() };
                    let (length, next) = (usize::from(decided.length), machine.state(decided.next));
                    sink(&routed(unread.frame(length, decided.nature), &next.syntax));
                    if let Some(change) = &decided.charsets {
                        self.charsets.apply(change);
                    }
                    (state, blank.set, blank.route) = (decided.next, next.syntax.set, next.syntax.route);
                    (blank.charset, blank.stage) = (self.charsets.on(blank.route, blank.set), self.charsets.stage());
                    if let (Some(Doubt::After(switch)), Some(detector)) = (decided.doubt, &mut self.detector) {
                        detector.notice_switch(switch, blank.set.id, offset + length as u64);
                        if detector.is_due() {
                            input = &input[length..];
                            break;
                        }
                    }
                    length
                }
                Some(_) => break,
                None => {
                    let Some(()) = machine.compile(state, block) else { break };
                    0
                }
            };
            input = &input[length..];
        }
        if state != entered {
            self.syntax = machine.state(state).syntax;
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
        let (cut, doubt) = self.next_cut(input, follows)?;
        let bytes = &input[..cut.length];
        let frame = Frame { bytes, kind: cut.kind, command: cut.command, fault: cut.fault, ..self.blank_frame(time) };
        self.offset += cut.length as u64;
        if let Some(change) = CharsetChange::by(&self.syntax, &cut, bytes) {
            self.charsets.apply(&change);
        }
        self.syntax.advance(&cut, bytes);
        if let (Some(Doubt::After(switch)), Some(detector)) = (doubt, &mut self.detector) {
            detector.notice_switch(switch, self.syntax.set.id, self.offset);
        }
        Some(routed(frame, &self.syntax))
    }

    fn next_cut(&mut self, input: &[u8], follows: WhatFollows) -> Option<(Cut<'d>, Option<Doubt>)> {
        if input.is_empty() {
            return None;
        }
        let Some(detector) = &mut self.detector else { return Some((self.syntax.cut(input, follows)?, None)) };
        let cut_in = |syntax: &Syntax<'d>| {
            syntax.cut(input, follows).map(|cut| (cut, Doubt::about(syntax, &cut, &input[..cut.length])))
        };
        if !detector.is_due() {
            match cut_in(&self.syntax)? {
                (_, Some(Doubt::Before(fault))) if detector.is_moved_by(fault, self.syntax.set.id, self.offset) => {
                    detector.notice_fault(fault)
                }
                undoubted => return Some(undoubted),
            }
        }
        self.syntax = detector.decide(self.syntax, input, self.offset, follows)?;
        let cut = cut_in(&self.syntax);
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

/// What the hot loop has yet to frame.
#[derive(Clone, Copy)]
struct Unread<'b, 'd> {
    input: &'b [u8],
    /// The offset after its last byte.
    end: u64,
    blank: Frame<'b, 'd>,
}

impl<'b, 'd> Unread<'b, 'd> {
    #[inline(always)]
    fn frame(self, length: usize, Nature { kind, command, fault }: Nature<'d>) -> Frame<'b, 'd> {
        let (offset, bytes) = (self.end - self.input.len() as u64, &self.input[..length]);
        Frame { offset, bytes, kind, command, fault, ..self.blank }
    }

    /// Gives `sink` the first frame, and returns the bytes after it.
    #[inline(always)]
    fn give(self, sink: &mut impl FnMut(&Frame<'_, 'd>), length: usize, nature: Nature<'d>) -> &'b [u8] {
        sink(&self.frame(length, nature));
        &self.input[length..]
    }
}

/// A routing command has the route that it selects, which is that of the syntax `after` it.
#[inline(always)]
fn routed<'b, 'd>(frame: Frame<'b, 'd>, after: &Syntax<'d>) -> Frame<'b, 'd> {
    if frame.kind == Kind::Command && frame.op() == Op::Select { Frame { route: after.route, ..frame } } else { frame }
}
