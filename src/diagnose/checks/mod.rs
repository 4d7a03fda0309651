//! Shows each frame to the checks that it could matter to. There is a file for each family of findings.

mod commands;
mod cursor;
mod encoding;
mod foreign;
mod habits;
mod ignored;
mod layout;
mod line;
mod marks;
mod mode;
mod national;
mod newlines;
mod pages;
mod parameters;
mod protocols;
mod routing;
mod scrolling;
mod signatures;
mod spelling;
mod stray;
mod text_run;
mod throughout;
mod unseen;

pub(super) use line::line_advice;
use marks::Marks;

use super::fix::Bench;
use super::infer::likeness::Seen;
use super::{Findings, HostHabit, Sighting};
use crate::decode::{Frame, Kind, Options, Survey};
use crate::dissector::{CommandSet, Dissectors, Op, Route};
use crate::screen::{Opening, Picture, Screen, Steps};
use crate::wire::{Direction, Event};

/// A host that shows where the cursor is at all does so within this many bytes.
const LATEST_START: u64 = 256;

pub(super) struct Checks<'d> {
    pub dissectors: &'d Dissectors,
    pub options: Options<'d>,
    pub given_mode: Option<&'d CommandSet>,
    pub findings: Findings,
    /// As the host means it.
    pub steps: Steps,
    /// The first picture after the first finding above a note.
    pub troubled_picture: Option<Picture>,
    pub survey: Survey<'d>,
    pub opening: Opening<'d>,
    /// The set of the latest frame, and the offset of the next.
    pub latest: (&'d CommandSet, u64),
    pub seen: Option<Seen>,
    /// The source has warned that it may have been misread.
    pub is_source_in_doubt: bool,

    pub mode: mode::ModeCheck<'d>,
    pub line: line::LineCheck<'d>,
    pub pages: pages::Pages<'d>,
    host: HostHabit,
    routing: routing::Routing,
    newlines: newlines::Newlines,
    foreign: foreign::Foreign,
    protocols: protocols::Protocols,
    wide_text: encoding::WideText,
    glitches: stray::Glitches,
    feeds: stray::FeedsAfterMoves,
    layout: layout::Layout<'d>,
    cursor: cursor::Cursor,
    ignored: ignored::Ignored,
    unseen: unseen::Unseen,
    scrolling: scrolling::Scrolling<'d>,
    wear: habits::Wear,
    repaints: habits::Repaints,
}

impl<'d> Checks<'d> {
    pub fn new(dissectors: &'d Dissectors, options: Options<'d>, mode: Option<&'d CommandSet>) -> Self {
        Self {
            dissectors,
            options,
            given_mode: mode,
            findings: Findings::new(),
            steps: Steps::new(Screen::as_meant(dissectors)),
            troubled_picture: None,
            survey: Survey::new(dissectors),
            opening: Opening::default(),
            latest: (dissectors.most_common(), 0),
            seen: None,
            is_source_in_doubt: false,
            mode: mode::ModeCheck::new(dissectors, options, mode),
            line: line::LineCheck::new(Bench::new(dissectors, mode.unwrap_or(dissectors.factory_mode()))),
            pages: pages::Pages::new(dissectors, options.power_on_page()),
            host: HostHabit::default(),
            routing: Default::default(),
            newlines: Default::default(),
            foreign: Default::default(),
            protocols: Default::default(),
            wide_text: Default::default(),
            glitches: Default::default(),
            feeds: Default::default(),
            layout: layout::Layout::new(dissectors, mode),
            cursor: Default::default(),
            ignored: Default::default(),
            unseen: Default::default(),
            scrolling: Default::default(),
            wear: Default::default(),
            repaints: Default::default(),
        }
    }

    /// The findings that `check` raises.
    pub fn sightings(&mut self, check: impl FnOnce(&mut Self)) -> &[Sighting] {
        self.findings.sightings.get_or_insert_default().clear();
        check(self);
        self.findings.sightings.as_deref().unwrap_or_default()
    }

    pub fn frame(&mut self, frame: &Frame<'_, 'd>) {
        match (frame.direction, frame.route, frame.kind, frame.command, frame.fault) {
            (Direction::Device, ..) => {}
            // Most frames are of these two sorts. Each gets its own copy of the checks, less those that it cannot fail.
            (_, Route::Display, Kind::Text, None, None) => self.check(frame),
            (_, Route::Display, Kind::Command, Some(command), None) if command.shape.body.is_none() => {
                self.check(frame)
            }
            _ => self.check(frame),
        }
    }

    #[inline(always)]
    fn check(&mut self, frame: &Frame<'_, 'd>) {
        self.latest = (frame.set, frame.offset + frame.bytes.len() as u64);
        let was_alarmed = self.findings.is_alarmed();
        self.survey.add(frame);
        self.opening.add(frame);
        if let Some(seen) = &mut self.seen {
            seen.add(frame);
        }
        if self.findings.awaits_start() {
            self.look_for_start(frame);
        }
        let text = frame.text_bytes().filter(|_| frame.route.reaches_display()).map(|text| (text, Marks::of(text)));
        self.check_commands(frame);
        if frame.route.reaches_display() {
            self.wide_text.check(frame, &mut self.findings);
            self.foreign.check(frame, text.map(|(_, marks)| marks), &mut self.findings);
            self.glitches.check(frame, text, self.dissectors, &mut self.findings);
            self.feeds.check(frame, self.dissectors, &mut self.findings);
            self.pages.follow(frame);
            if let Some((text, marks)) = text {
                self.check_text(frame, text, marks);
            }
            self.layout.check(frame, self.steps.screen(), &mut self.findings);
        }
        self.line.check(frame, &mut self.findings);
        self.play(frame, was_alarmed);
    }

    #[cold]
    fn look_for_start(&mut self, frame: &Frame<'_, 'd>) {
        let op = frame.op();
        let starts_afresh = op.wipes_screen() || op.positions_cursor() || matches!(op, Op::WriteRow | Op::Select);
        if starts_afresh && !frame.is_faulty() {
            self.findings.start_at(frame.offset);
        } else if frame.offset > LATEST_START {
            self.findings.stop_awaiting_start();
        }
    }

    #[inline(always)]
    fn check_commands(&mut self, frame: &Frame<'_, 'd>) {
        let Self { dissectors, findings, .. } = self;
        if let Some(command) = frame.command.filter(|command| frame.kind == Kind::Command && !command.is_line_end()) {
            let is_string = !command.shape.terminator.is_empty();
            self.host = self.host.max(if is_string { HostHabit::ClosedAString } else { HostHabit::SentCommands });
            self.wear.check(frame, command, findings);
        }
        self.mode.check(frame, &self.opening, findings);
        self.routing.check(frame, dissectors, findings);
        self.newlines.check(frame, dissectors, findings);
        commands::check(frame, self.host, dissectors, findings);
        parameters::check(frame, dissectors, findings);
    }

    fn check_text(&mut self, frame: &Frame<'_, 'd>, text: &[u8], marks: Marks) {
        let (dissectors, findings, screen) = (self.dissectors, &mut self.findings, self.steps.screen());
        spelling::check(frame, text, marks, self.host, dissectors, findings);
        if marks.has(Marks::QUESTION) {
            encoding::check_question_marks(frame, text, findings);
        }
        if marks.has(Marks::NATIONAL) {
            national::check(frame, text, dissectors, findings);
        }
        if marks.has(Marks::HIGH) {
            self.protocols.check(frame, text, findings);
        }
        if marks.has(Marks::HIGH) && !self.glitches.explain_high_bytes() {
            self.pages.check(frame, screen, findings);
        }
        if frame.set.is_picky_about_text() {
            stray::check_characters(frame, text, dissectors, findings);
        }
        self.repaints.check(frame, text, screen, findings);
    }

    #[inline(always)]
    fn play(&mut self, frame: &Frame<'_, 'd>, was_alarmed: bool) {
        // Which pictures count matters only until the telling one is found.
        let outcome = if self.troubled_picture.is_none() && was_alarmed {
            let (outcome, ended) = self.steps.play(frame);
            self.troubled_picture = ended.map(|step| step.picture).filter(|picture| picture.rows_in_use() > 0);
            outcome
        } else {
            self.steps.play_unwatched(frame)
        };
        self.ignored.check(frame, outcome, self.dissectors, &mut self.findings);
        self.cursor.check(frame, self.steps.screen());
        self.unseen.check(frame, self.steps.screen(), self.dissectors, &mut self.findings);
        self.scrolling.check(frame, self.steps.screen(), self.dissectors, &mut self.findings);
    }

    pub fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Gap(Direction::Host) => {
                self.findings.excuse_gap(self.latest.1);
                self.layout = layout::Layout::new(self.dissectors, self.given_mode);
                (self.routing, self.scrolling) = Default::default();
            }
            Event::Warning(_) => self.is_source_in_doubt = true,
            Event::Lossy => self.findings.excuse_all(),
            Event::Line(time, event) => self.line.event(event, (self.latest.1, time), &mut self.findings),
            Event::Idle => self.line.judge(&mut self.findings),
            _ => {}
        }
    }

    pub fn finish(&mut self) {
        let bench = Bench::new(self.dissectors, self.latest.0);
        self.layout.finish(self.steps.screen(), &mut self.findings);
        self.scrolling.finish(&mut self.findings);
        self.routing.finish(bench, &mut self.findings);
        if self.findings.awaits_start() {
            self.findings.stop_awaiting_start();
        }
        if !self.protocols.has_found_one() {
            self.line.judge(&mut self.findings);
        }
        signatures::check(&self.opening, &mut self.findings);
        let rewritten = throughout::check(self.dissectors, self.given_mode, &self.opening, &mut self.findings);
        protocols::check_wrapping(&self.opening, &mut self.findings);
        protocols::check_fit(self.survey.finish().certainty, &self.opening, &mut self.findings);
        self.pages.finish(&mut self.findings);
        self.cursor.finish(bench, &mut self.findings);
        self.mode.finish(&self.opening, &mut self.findings);
        if rewritten.is_some() {
            self.mode.comparison = rewritten.filter(|pictures| !pictures.meant.reads_as(&pictures.shown));
        }
    }
}
