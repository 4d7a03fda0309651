//! Shows every frame to every check. There is a file for each family of findings.

mod commands;
mod encoding;
mod foreign;
mod habits;
mod layout;
mod line;
mod mode;
mod newlines;
mod pages;
mod parameters;
mod routing;
mod spelling;
mod string_mode;
mod text_run;

pub(super) use pages::selection;

use super::infer::seen;
use super::{Findings, HostHabit, Place, Sighting};
use crate::charset::CodePage;
use crate::decode::{Frame, Kind, Options, Survey};
use crate::dissector::{CommandSet, Dissectors};
use crate::screen::{Outcome, Picture, Screen, Steps};
use crate::wire::{Direction, Event};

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
    /// The set of the latest frame, and the offset of the next.
    pub latest: (&'d CommandSet, u64),
    /// The first text outside ASCII, and the page that it was read in.
    pub first_accent: Option<(Place, CodePage)>,
    pub seen: Option<seen::Seen>,

    pub mode: mode::ModeCheck<'d>,
    line: line::LineCheck,
    routing: routing::Routing,
    newlines: newlines::Newlines,
    foreign: foreign::Foreign,
    host: HostHabit,
    wide_text: encoding::WideText,
    pages: pages::Pages,
    layout: layout::Layout<'d>,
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
            latest: (dissectors.most_common(), 0),
            first_accent: None,
            seen: None,
            mode: mode::ModeCheck::new(dissectors, options, mode),
            line: Default::default(),
            routing: Default::default(),
            newlines: Default::default(),
            foreign: Default::default(),
            host: HostHabit::default(),
            wide_text: Default::default(),
            pages: pages::Pages::new(dissectors.model(), options.power_on_page()),
            layout: layout::Layout::new(mode),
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
        if frame.direction == Direction::Device {
            return;
        }
        let Self { dissectors, findings, .. } = self;
        self.latest = (frame.set, frame.offset + frame.bytes.len() as u64);
        let was_alarmed = findings.is_alarmed();
        self.survey.add(frame);
        if let Some(seen) = &mut self.seen {
            seen.add(frame);
        }
        if let Some(command) = frame.command.filter(|command| frame.kind == Kind::Command && !command.is_line_end()) {
            let is_string = !command.shape.terminator.is_empty();
            self.host = self.host.max(if is_string { HostHabit::ClosedAString } else { HostHabit::SentCommands });
        }
        self.mode.check(frame, findings);
        self.routing.check(frame, dissectors, findings);
        self.newlines.check(frame, findings);
        commands::check(frame, self.host, dissectors, findings);
        parameters::check(frame, findings);
        if frame.route.reaches_display() {
            if self.first_accent.is_none() && frame.text_bytes().is_some_and(|text| !text.is_ascii()) {
                self.first_accent = Some((frame.into(), frame.charset.page.standard));
            }
            let screen = self.steps.screen();
            self.foreign.check(frame, findings);
            spelling::check(frame, self.host, dissectors, findings);
            self.wide_text.check(frame, findings);
            encoding::check(frame, findings);
            self.pages.check(frame, screen, findings);
            self.layout.check(frame, screen, findings);
            self.wear.check(frame, findings);
            self.repaints.check(frame, screen, findings);
        }
        self.line.check(frame, findings);

        let (outcome, ended) = self.steps.play(frame);
        if outcome == Outcome::IgnoredInStringMode {
            string_mode::report(frame, findings);
        }
        if was_alarmed && self.troubled_picture.is_none() {
            self.troubled_picture = ended.map(|step| step.picture).filter(|picture| picture.rows_in_use() > 0);
        }
    }

    pub fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Gap(Direction::Host) => {
                self.findings.excuse_gap(self.latest.1);
                (self.layout, self.routing) = (layout::Layout::new(self.given_mode), Default::default());
            }
            Event::Lossy => self.findings.excuse_all(),
            Event::Line(_, event) => self.line.event(event),
            Event::Idle => self.line.judge(&mut self.findings),
            _ => {}
        }
    }

    pub fn finish(&mut self) {
        self.layout.finish(self.steps.screen(), &mut self.findings);
        self.routing.finish(self.latest.0, &mut self.findings);
        self.line.judge(&mut self.findings);
        self.mode.finish();
    }
}
