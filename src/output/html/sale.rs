//! Watches a capture go by, and keeps the lines and screens that the page steps through.

use std::ops::Range;
use std::time::Duration;

use super::privacy::{self, Reach, Receipts};
use super::selection::{DelayedFrame, Marks, Selection};
use crate::decode::{Frame, Kind, Options};
use crate::diagnose::{Code, Sighting};
use crate::dissector::{CommandSet, Dissectors, Op, Route, hex};
use crate::screen::{Mirror, Picture, Screen, Steps};
use crate::wire::Direction;

/// The opening of the capture is listed up to this many lines,
const MAX_OPENING_LINES: usize = 800;
/// or this many screens.
const MAX_OPENING_STEPS: usize = 100;
/// A picture is replaced within this many bytes of being finished, or is not marked as finished.
const LONGEST_STEP: u64 = 32 * 1024;
/// The most bytes of a frame that are given in hex.
const MAX_HEX: usize = 32;
/// The most characters of a frame's summary.
const MAX_SUMMARY: usize = 300;

/// A row of the page's tables: a frame, or all the frames of a receipt that is left out.
pub(super) struct ListedFrames {
    /// The numbers of its frames.
    pub frames: Range<u64>,
    /// Where its bytes lie in their direction's stream.
    pub span: Range<u64>,
    pub time: Option<Duration>,
    pub direction: Direction,
    pub route: Route,
    pub words: Description,
    pub marks: Marks,
    /// The screen after it, as the host means it and as a display in the given mode shows it.
    pub meant: Picture,
    pub shown: Option<Picture>,
    /// Whether a customer would have seen that screen.
    pub ends_step: bool,
}

pub(super) enum Description {
    Frame {
        hex: String,
        mnemonic: String,
        summary: String,
        has_content: bool,
    },
    /// What the receipt consists of, each operation once.
    Receipt(Vec<Op>),
}

/// The bounded part of a capture that goes into a page.
pub(crate) struct Sale<'d> {
    selection: Selection<'d>,
    excerpter: Excerpter<'d>,
}

/// All that is known when the capture has ended.
#[derive(Default)]
pub(super) struct Excerpts {
    pub lines: Vec<ListedFrames>,
    pub frames: u64,
    pub host_bytes: u64,
    pub device_bytes: u64,
    pub reach: Reach,
}

/// Plays every frame, and makes lines of those that are listed.
struct Excerpter<'d> {
    receipts: Receipts,
    steps: Steps,
    step_count: usize,
    /// Beyond this offset, no listed frame can turn out to have finished a picture.
    watched_until: u64,
    mirror: Option<Mirror<'d>>,
    /// The last frame was data that broke off, so the rest may follow on another route.
    has_spilled: bool,
    kept: Excerpts,
}

impl<'d> Sale<'d> {
    pub fn new(
        dissectors: &'d Dissectors,
        options: Options<'d>,
        mode: Option<&'d CommandSet>,
        receipts: Receipts,
    ) -> Self {
        let excerpter = Excerpter {
            receipts,
            steps: Steps::new(Screen::as_meant(dissectors)),
            step_count: 0,
            watched_until: 0,
            mirror: Mirror::if_known(dissectors, options, mode),
            has_spilled: false,
            kept: Excerpts::default(),
        };
        Self { selection: Selection::default(), excerpter }
    }

    /// Takes what [`crate::diagnose::Diagnosis::event_marked`] gives.
    pub fn watch(&mut self, frame: Option<&Frame<'_, 'd>>, sightings: &[Sighting]) {
        if let Some(frame) = frame {
            self.selection.push(frame);
        }
        for sighting in sightings {
            self.selection.mark(sighting);
            if sighting.code == Code::PrinterDataOnDisplay {
                self.excerpter.note_reach(Reach::Display);
            }
        }
        self.selection.release(|delayed, is_wanted| self.excerpter.play(delayed, is_wanted));
    }

    pub(super) fn finish(mut self) -> Excerpts {
        self.selection.finish(|delayed, is_wanted| self.excerpter.play(delayed, is_wanted));
        Excerpts { frames: self.selection.count(), ..self.excerpter.kept }
    }
}

impl<'d> Excerpter<'d> {
    fn play(&mut self, delayed: &DelayedFrame<'d>, is_wanted: bool) {
        let frame = delayed.frame();
        let is_receipt = self.receipts == Receipts::LeftOut && privacy::is_receipt(&frame, self.kept.reach);
        self.count(&frame, is_receipt);
        if is_wanted || self.is_in_opening() {
            self.watched_until = frame.offset + LONGEST_STEP;
        }
        if is_receipt {
            self.show(&frame.with_bytes(&privacy::masked_bytes(&frame)));
        } else {
            self.show(&frame);
        }
        if is_wanted || self.is_in_opening() {
            self.list(delayed, is_receipt);
        }
    }

    fn is_in_opening(&self) -> bool {
        self.kept.lines.len() < MAX_OPENING_LINES && self.step_count < MAX_OPENING_STEPS
    }

    fn count(&mut self, frame: &Frame<'_, '_>, is_receipt: bool) {
        let end = frame.offset + frame.bytes.len() as u64;
        if frame.direction == Direction::Device {
            self.kept.device_bytes = end;
            return;
        }
        self.kept.host_bytes = end;
        if is_receipt && privacy::has_content(frame) {
            self.note_reach(if frame.route == Route::Both { Reach::Both } else { Reach::Printer });
        }
        if self.has_spilled && frame.op() == Op::Select && frame.route.reaches_display() {
            self.note_reach(Reach::Display);
        }
        self.has_spilled = is_receipt && frame.kind != Kind::Command && frame.fault.is_some();
    }

    fn note_reach(&mut self, reach: Reach) {
        if self.receipts == Receipts::LeftOut {
            self.kept.reach = self.kept.reach.max(reach);
        }
    }

    fn show(&mut self, frame: &Frame<'_, 'd>) {
        if let Some(mirror) = &mut self.mirror {
            mirror.push(frame, drop);
        }
        if frame.offset > self.watched_until {
            self.steps.play_unwatched(frame);
            return;
        }
        let Some(step) = self.steps.apply(frame) else { return };
        self.step_count += 1;
        let mut lines = self.kept.lines.iter_mut().rev().filter(|line| line.is_from_host());
        let last = lines.find(|line| line.span.start <= step.offset);
        if let Some(line) = last.filter(|line| line.span.contains(&step.offset)) {
            line.ends_step = true;
        }
    }

    fn list(&mut self, delayed: &DelayedFrame<'d>, is_receipt: bool) {
        let frame = delayed.frame();
        let line = ListedFrames {
            frames: delayed.number..delayed.number + 1,
            span: frame.offset..frame.offset + frame.bytes.len() as u64,
            time: frame.time,
            direction: frame.direction,
            route: frame.route,
            words: if is_receipt { Description::Receipt(vec![frame.op()]) } else { Description::of(&frame) },
            marks: delayed.marks.clone(),
            meant: self.steps.screen().picture().clone(),
            shown: self.mirror.as_ref().map(Mirror::picture),
            ends_step: false,
        };
        match self.kept.lines.last_mut().filter(|last| last.is_continued_by(&line)) {
            Some(last) => last.extend(line, frame.op()),
            None => self.kept.lines.push(line),
        }
    }
}

impl ListedFrames {
    pub fn is_from_host(&self) -> bool {
        self.direction == Direction::Host
    }

    pub fn is_receipt(&self) -> bool {
        matches!(self.words, Description::Receipt(_))
    }

    fn is_continued_by(&self, next: &Self) -> bool {
        let is_alike = (self.direction, self.route) == (next.direction, next.route);
        let is_adjacent = self.frames.end == next.frames.start && !self.ends_step;
        self.is_receipt() && next.is_receipt() && is_alike && is_adjacent
    }

    fn extend(&mut self, next: Self, op: Op) {
        (self.frames.end, self.span.end) = (next.frames.end, next.span.end);
        (self.meant, self.shown) = (next.meant, next.shown);
        next.marks.0.into_iter().for_each(|(code, severity)| self.marks.add(code, severity));
        if let Description::Receipt(ops) = &mut self.words
            && !ops.contains(&op)
        {
            ops.push(op);
        }
    }
}

impl Description {
    fn of(frame: &Frame<'_, '_>) -> Self {
        let mut summary = frame.summary().to_string();
        if let Some((end, _)) = summary.char_indices().nth(MAX_SUMMARY) {
            summary.replace_range(end.., "…");
        }
        Self::Frame {
            hex: abridged_hex(frame.bytes),
            mnemonic: frame.mnemonic().to_string(),
            summary,
            has_content: privacy::has_content(frame),
        }
    }
}

pub(super) fn abridged_hex(bytes: &[u8]) -> String {
    match bytes.split_at_checked(MAX_HEX) {
        Some((first, [_, ..])) => format!("{} …", hex(first)),
        _ => hex(bytes).to_string(),
    }
}
