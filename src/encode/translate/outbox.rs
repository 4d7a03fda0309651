//! The bytes on their way to the display: screens and receipts, each under its selector.

use super::end_of;
use crate::decode::{Frame, Kind};
use crate::dissector::{Fit, Found, Op, Route, Viewpoint};
use crate::encode::{Caveat, Caveats, Painter, Pole, Scene, Setting};
use crate::screen::Picture;

/// How many bytes may wait before the host has to.
const MAX_WAITING: usize = 4096;
/// No selector is longer.
const MAX_SELECTOR: usize = 16;

/// Which of the host's screens the display gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Screens {
    /// For a file.
    Every,
    /// For a live line: one that is outdated before the display is ready for it is never sent.
    Latest,
}

pub struct Outbox<'d> {
    pub painter: Painter<'d>,
    pub caveats: Caveats,
    pole: Pole<'d>,
    screens: Screens,
    /// Those of the display and of the printer, if it passes anything on.
    selectors: Option<[Vec<u8>; 2]>,
    bytes: Vec<u8>,
    /// What is selected before those bytes, and after them.
    first_route: Route,
    route: Route,
    latest: Option<Scene>,
    is_due: bool,
    /// How far into the host's bytes the latest screen was, and up to where they have been passed on.
    shown_until: u64,
    passed_until: u64,
    /// More of a printer's command may follow, and nothing may come between.
    is_in_command: bool,
    /// The end of the receipt so far, in case a selector straddles two frames.
    receipt_tail: Vec<u8>,
}

impl<'d> Outbox<'d> {
    pub fn new(pole: Pole<'d>, screens: Screens) -> Self {
        let [display, printer] = [Route::Display, Route::Printer].map(|route| Setting::Route(route).spell(pole.mode));
        let painter = Painter::new(pole);
        Self {
            painter: if screens == Screens::Every { painter.parting_scenes() } else { painter },
            caveats: Caveats::default(),
            pole,
            screens,
            selectors: display.zip(printer).map(|(display, printer)| [display.bytes, printer.bytes]),
            bytes: Vec::new(),
            first_route: Route::Display,
            route: Route::Display,
            latest: None,
            is_due: false,
            shown_until: 0,
            passed_until: 0,
            is_in_command: false,
            receipt_tail: Vec::new(),
        }
    }

    /// Takes the screen as it is after `offset` bytes from the host, unless it has had a later one.
    pub fn show(&mut self, picture: &Picture, offset: u64) {
        if offset < self.shown_until {
            return;
        }
        (self.latest, self.is_due, self.shown_until) = (Some(picture.into()), true, offset);
        if self.screens == Screens::Every {
            self.paint();
        }
    }

    /// Takes the host's `selector`. The printer is selected only once there is something to print.
    pub fn follow(&mut self, selector: &Frame<'_, '_>) {
        if selector.offset >= self.passed_until {
            self.is_in_command = false;
            if selector.route == Route::Display {
                self.select(Route::Display);
            }
        }
    }

    /// Passes a part of a receipt on as it is.
    pub fn print(&mut self, frame: &Frame<'_, '_>) {
        let Some(new) = self.unpassed(frame) else { return };
        if self.selectors.is_none() {
            return self.caveats.add(Caveat::NoPrinter);
        }
        // A screen that came before a long receipt should not wait for it, unless the line is behind as it is.
        if self.bytes.is_empty() {
            self.paint();
        }
        self.select(Route::Printer);
        self.bytes.extend(new);
        self.passed_until = end_of(frame);
        self.is_in_command =
            frame.kind == Kind::Data || frame.command.is_some_and(|it| it.stream.is_some() || it.then.is_some());
        self.watch_for_selector(&frame.with_bytes(new));
    }

    /// Passes on a command that leaves the screen alone, if it means the same to the display or to the printer.
    pub fn ask(&mut self, frame: &Frame<'_, '_>) {
        let Some(command) = frame.command.filter(|_| frame.offset >= self.passed_until) else { return };
        let found = self.pole.mode.grammar_from(Viewpoint::Display, Route::Display).find_at_the_end(frame.bytes, None);
        let whole = Fit::Whole(frame.bytes.len());
        if matches!(found, Found::Command(own, fit) if fit == whole && own.op == command.op && !own.stored) {
            self.select(Route::Display);
            self.bytes.extend(frame.bytes);
            self.passed_until = end_of(frame);
        } else if command.op == Op::StatusRequest && self.selectors.is_some() {
            self.print(frame);
            self.select(Route::Display);
        } else {
            self.caveats.add(Caveat::Withheld(command.mnemonic.clone()));
        }
    }

    pub fn pull(&mut self, to_display: &mut Vec<u8>) {
        self.paint();
        to_display.append(&mut self.bytes);
        self.first_route = self.route;
    }

    pub fn has_passed_any(&self) -> bool {
        self.passed_until > 0
    }

    pub fn is_full(&self) -> bool {
        self.bytes.len() >= MAX_WAITING
    }

    pub fn display_is_new(&mut self) {
        self.painter.forget();
        self.is_due = true;
        if let Some([_, printer]) = self.selectors.as_ref().filter(|_| self.first_route == Route::Printer) {
            self.bytes.splice(..0, printer.iter().copied());
            self.first_route = Route::Display;
        }
    }

    fn unpassed<'b>(&self, frame: &Frame<'b, '_>) -> Option<&'b [u8]> {
        let passed = usize::try_from(self.passed_until.saturating_sub(frame.offset)).ok()?;
        frame.bytes.get(passed..).filter(|new| !new.is_empty())
    }

    fn paint(&mut self) {
        let Some(scene) = self.latest.as_ref().filter(|_| self.is_due && !self.is_in_command) else { return };
        let bytes = self.painter.paint(scene, &mut self.caveats);
        self.is_due = false;
        if !bytes.is_empty() {
            self.select(Route::Display);
            self.bytes.extend(bytes);
        }
    }

    fn select(&mut self, route: Route) {
        if let Some([display, printer]) = self.selectors.as_ref().filter(|_| self.route != route) {
            self.bytes.extend(if route == Route::Printer { printer } else { display });
            self.route = route;
            self.receipt_tail.clear();
        }
    }

    /// A receipt that was written for another set may hold this one's selector.
    fn watch_for_selector(&mut self, frame: &Frame<'_, '_>) {
        let tail = &mut self.receipt_tail;
        let start = tail.len();
        tail.extend(frame.bytes);
        let found = self.pole.mode.selector_inside(tail, Route::Printer);
        tail.drain(..found.as_ref().map_or(tail.len().saturating_sub(MAX_SELECTOR), |found| found.end));
        let Some(found) = found else { return };
        self.caveats.add(Caveat::SelectorInReceipt);
        self.painter.distrust();
        self.is_due = true;
        // Outside a printer's command, every display obeys it.
        if frame.kind != Kind::Data && found.end == start + frame.bytes.len() && !self.is_in_command {
            self.route = Route::Display;
        }
    }
}
