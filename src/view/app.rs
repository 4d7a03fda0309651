//! What the view shows, and how keys and traffic change that.

use std::io;

use super::action::{Action, Sheet};
use super::diagnoser::{Status, Update};
use super::timeline::{EntryPlace, Goal, Moment, Timeline, Way};
use super::viewport::Viewport;
use crate::decode::Decoding;
use crate::diagnose::Code;
use crate::dissector::CommandSet;

/// Where the traffic comes from, with its name.
pub enum Origin {
    Capture(String),
    Tap(String),
}

/// What the selection does as traffic comes in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    /// It goes to the first screen, once there is one.
    Opening,
    Fixed,
    Following,
}

pub struct App {
    pub origin: Origin,
    pub status: Status,
    pub timeline: Timeline,
    pub viewport: Viewport,
    pub anchor: Anchor,
    /// The open sheet, and how far it is scrolled.
    pub sheet: Option<(Sheet, usize)>,
    /// Why the last key did nothing.
    pub notice: Option<&'static str>,
    /// Why no more traffic is taken in.
    pub failure: Option<anyhow::Error>,
    pub has_quit: bool,
    /// How many lines the displays took when they were last drawn.
    pub displays_height: u16,
    /// The mode that the findings are for.
    pub given_mode: Option<&'static CommandSet>,
    modes: &'static [CommandSet],
    /// The kind of finding that was last gone to.
    visited: Option<Code>,
    /// The first page that has grown since the viewport was filled.
    grown: Option<usize>,
}

impl App {
    pub fn new(decoding: Decoding, mode: Option<&'static CommandSet>, origin: Origin) -> Self {
        Self {
            anchor: if matches!(origin, Origin::Tap(_)) { Anchor::Following } else { Anchor::Opening },
            origin,
            status: Status::default(),
            timeline: Timeline::new(decoding, mode),
            viewport: Viewport::new(),
            sheet: None,
            notice: None,
            failure: None,
            given_mode: mode,
            modes: decoding.dissectors.sets(),
            visited: None,
            grown: None,
            has_quit: false,
            displays_height: 5,
        }
    }

    /// A capture that failed before its first frame has nothing to show but the error.
    pub fn is_over(&self) -> bool {
        self.has_quit || (self.failure.is_some() && self.status.frames == 0)
    }

    pub fn is_growing(&self) -> bool {
        self.failure.is_none() && self.status.verdict.is_none()
    }

    pub fn update(&mut self, Update { items, tags, status }: Update) -> anyhow::Result<()> {
        self.grown.get_or_insert(self.timeline.last_page());
        if let Some(status) = status {
            self.status = status;
        }
        self.timeline.append(&items, tags)
    }

    /// Brings the window up to date, at this `height`, and gives the moment of its selected entry.
    pub fn settle(&mut self, height: usize) -> io::Result<Moment> {
        self.viewport.height = height.max(1);
        if let Some(page) = self.grown.take() {
            self.viewport.refresh(page, &mut self.timeline)?;
            let anchor = self.anchor;
            match anchor {
                Anchor::Opening if self.seek(None, Way::Forward, Goal::Step)? => {
                    self.anchor = Anchor::Fixed;
                }
                // The frame that is being read in full must not change under the reader.
                Anchor::Following if !matches!(self.sheet, Some((Sheet::Frame, _))) => {
                    self.seek(None, Way::Back, self.viewport.filter)?;
                }
                _ => {}
            }
        }
        self.viewport.fill(&mut self.timeline)?;
        // A filter hides frames, but a display that is followed must still show them.
        let latest = EntryPlace { page: self.timeline.last_page(), index: usize::MAX };
        let is_live = self.anchor == Anchor::Following && self.is_growing();
        let selected = self.viewport.position().filter(|_| !is_live);
        self.timeline.moment(selected.unwrap_or(latest))
    }

    pub fn act(&mut self, action: Action) -> io::Result<()> {
        self.notice = None;
        match (action, &mut self.sheet) {
            (Action::Quit, _) | (Action::Close, None) => self.has_quit = true,
            (Action::Escape | Action::Close, sheet) => *sheet = None,
            (Action::Toggle(wanted), sheet) => {
                *sheet = sheet.is_none_or(|(open, _)| open != wanted).then_some((wanted, 0));
            }
            (Action::Entry(way), Some((_, scroll))) => scroll_by(scroll, way, 1),
            (Action::Page(way), Some((_, scroll))) => scroll_by(scroll, way, self.viewport.height),
            (Action::End(way), Some((_, scroll))) => scroll_by(scroll, way, usize::MAX),
            (Action::Entry(way), None) => self.step(way, 1)?,
            (Action::Page(way), None) => self.step(way, self.viewport.height)?,
            (Action::End(way), None) => {
                self.seek(None, way.opposite(), self.viewport.filter)?;
                self.anchor = if way == Way::Forward { Anchor::Following } else { Anchor::Fixed };
            }
            (Action::Screen(way), _) => self.go(way, Goal::Step, "no more screens that way")?,
            (Action::Finding(way), _) => self.go(way, Goal::Finding, "no more findings that way")?,
            (Action::KindOfFinding(way), _) => self.visit_finding(way)?,
            (Action::Mode(way), _) => self.switch_mode(way)?,
            (Action::Route, _) => self.switch_filter()?,
        }
        Ok(())
    }

    fn step(&mut self, way: Way, count: usize) -> io::Result<()> {
        if (self.anchor, way) != (Anchor::Following, Way::Forward) {
            self.anchor = Anchor::Fixed;
        }
        (0..count).try_for_each(|_| self.viewport.step(way, &mut self.timeline))
    }

    fn go(&mut self, way: Way, goal: Goal, otherwise: &'static str) -> io::Result<()> {
        if self.seek(self.viewport.position(), way, goal)? {
            self.anchor = Anchor::Fixed;
        } else {
            self.notice = Some(otherwise);
        }
        Ok(())
    }

    /// Selects what [`Timeline::find`] finds, and says whether there was anything.
    fn seek(&mut self, from: Option<EntryPlace>, way: Way, goal: Goal) -> io::Result<bool> {
        let Some(row) = self.timeline.find(from, way, goal)? else { return Ok(false) };
        self.viewport.jump(row, &mut self.timeline)?;
        Ok(true)
    }

    fn visit_finding(&mut self, way: Way) -> io::Result<()> {
        let findings = &self.status.findings;
        let next = match findings.iter().position(|finding| Some(finding.code) == self.visited) {
            Some(index) => findings.get(way.round(index, findings.len())),
            None => way.next(&mut findings.iter()),
        };
        match next.map(|finding| (finding.code, finding.offset)) {
            Some((code, offset)) => {
                self.seek(None, Way::Forward, Goal::First(code, offset))?;
                (self.visited, self.anchor) = (Some(code), Anchor::Fixed);
            }
            None => self.notice = Some("there are no findings"),
        }
        Ok(())
    }

    /// The place after the last mode is that of a display that understands the host.
    fn switch_mode(&mut self, way: Way) -> io::Result<()> {
        let current = self.timeline.mode().map_or(self.modes.len(), |mode| mode.id.index());
        self.timeline.set_mode(self.modes.get(way.round(current, self.modes.len() + 1)))
    }

    fn switch_filter(&mut self) -> io::Result<()> {
        let filter = match self.viewport.filter {
            Goal::Any => Goal::Display,
            Goal::Display => Goal::Printer,
            _ => Goal::Any,
        };
        self.viewport.set_filter(filter, &mut self.timeline)?;
        if self.anchor == Anchor::Following {
            self.seek(None, Way::Back, filter)?;
        }
        Ok(())
    }
}

fn scroll_by(scroll: &mut usize, way: Way, lines: usize) {
    *scroll = match way {
        Way::Forward => scroll.saturating_add(lines),
        Way::Back => scroll.saturating_sub(lines),
    };
}
