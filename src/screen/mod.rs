//! One emulator for every command set and size of screen. docs/screen.md lists what it assumes.

mod gallery;
mod glyph;
mod memory;
mod mirror;
mod operations;
mod panel;
mod picture;
mod regions;
#[cfg(feature = "cli")]
mod remarks;
mod stamp;
mod steps;
mod writing;

use std::time::Duration;

pub(crate) use gallery::Opening;
pub(crate) use glyph::Glyph;
use glyph::Glyphs;
use memory::Memory;
pub(crate) use mirror::Mirror;
use panel::Panel;
pub use picture::Picture;
pub(crate) use picture::{Cell, Light, Motion, Position};
#[cfg(feature = "cli")]
pub(crate) use picture::{LAMPS, Part};
use regions::Cells;
pub(crate) use steps::{Step, Steps};

use crate::decode::{Fault, Frame, Kind, Stage};
use crate::dissector::{Command, CommandSet, Dissectors, MAX_ROWS, Mode, Op, Route, SetId, State, Viewpoint};
use crate::wire::Direction;

/// What became of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Obeyed,
    /// It was not for the display, or made no sense to it.
    Passed,
    /// It is well formed, but asks for what the screen cannot do.
    Refused,
    IgnoredInStringMode,
    IgnoredInSelfTest,
}

/// What a frame's text means, if not what its code page says: each character, with a byte for each of its cells.
pub(crate) type Meant<'a> = Option<&'a [(&'a [u8], char)]>;

/// How text is written.
#[derive(Clone, Copy, Debug, Default)]
struct Pen {
    reverse: State,
    flash: State,
    /// Absent until the host says, since some sets use a glyph as soon as it is defined.
    glyphs: Option<State>,
    cursor: State,
}

/// A display that frames are played on.
#[derive(Clone, Debug)]
pub struct Screen {
    panel: Panel,
    pen: Pen,
    glyphs: Glyphs,
    memory: Memory,
    /// In string mode: the mode before it.
    string_mode: Option<Mode>,
    /// The rows whose marquee ends at the next command.
    fleeting: [bool; 2],
    /// Hours and minutes.
    clock: (u32, u32),
    set: Option<SetId>,
    /// When a self-test ends, if the capture has times.
    deaf_until: Option<Duration>,
    /// The last command that left the cursor hidden has not been undone.
    hides_cursor: bool,
    viewpoint: Viewpoint,
}

impl Screen {
    /// A display of the model that `dissectors` are for, just switched on. It ignores what the model lacks.
    pub fn new(dissectors: &Dissectors) -> Self {
        Self { viewpoint: Viewpoint::Display, ..Self::as_meant(dissectors) }
    }

    /// The display that the host has in mind, which obeys every command.
    pub(crate) fn as_meant(dissectors: &Dissectors) -> Self {
        Self {
            panel: Panel::new(Mode::default(), dissectors.factory_mode().rules),
            pen: Pen::default(),
            glyphs: Glyphs::new(),
            memory: Memory::new(),
            string_mode: None,
            fleeting: [false; 2],
            clock: (0, 0),
            set: None,
            deaf_until: None,
            hides_cursor: false,
            viewpoint: Viewpoint::Host,
        }
    }

    /// What the customer sees now.
    pub fn picture(&self) -> &Picture {
        &self.panel.picture
    }

    /// Plays `frame`. One that is not for the display changes nothing.
    pub fn apply(&mut self, frame: &Frame<'_, '_>) {
        self.play(frame);
    }

    #[inline(always)]
    pub(crate) fn play(&mut self, frame: &Frame<'_, '_>) -> Outcome {
        self.play_as(frame, None)
    }

    #[inline(always)]
    pub(crate) fn play_as(&mut self, frame: &Frame<'_, '_>, meant: Meant<'_>) -> Outcome {
        (self.panel.written, self.panel.touched) = Default::default();
        if frame.direction == Direction::Device || !frame.route.reaches_display() {
            return Outcome::Passed;
        }
        if self.set != Some(frame.set.id) {
            self.change_set(frame.set);
        }
        let is_lacked = |command| !(frame.set.is_on_model && frame.set.obeys(command));
        if !makes_sense(frame) || (self.viewpoint == Viewpoint::Display && frame.command.is_some_and(is_lacked)) {
            return Outcome::Passed;
        }
        if self.deaf_until.zip(frame.time).is_some_and(|(until, now)| now < until) {
            return Outcome::IgnoredInSelfTest;
        }
        if self.string_mode.is_some() && !frame.command.is_some_and(is_allowed_in_string_mode) {
            return Outcome::IgnoredInStringMode;
        }
        if self.fleeting != [false; _] {
            self.end_fleeting_marquees(frame);
        }
        let is_recorded = frame.stage == Stage::Macro && !ends_macro(frame.op());
        let done = if is_recorded { self.record(frame, meant) } else { self.perform(frame, meant) };
        if let Some(command) = frame.command {
            let lasts = self.hides_cursor && !matches!(command.op, Op::Mode | Op::Cursor | Op::Reset);
            self.hides_cursor = command.hides_cursor || lasts;
        }
        let shows_cursor = self.pen.cursor.is_on() && self.string_mode.is_none() && !self.hides_cursor;
        self.panel.picture.cursor = shows_cursor.then(|| self.panel.cursor());
        done.map_or(Outcome::Refused, |()| Outcome::Obeyed)
    }

    /// Performs `frame` on the panel of the macro that is being defined.
    #[cold]
    fn record(&mut self, frame: &Frame<'_, '_>, meant: Meant<'_>) -> Option<()> {
        let Some(mut recording) = self.memory.macro_panel.take() else { return self.perform(frame, meant) };
        std::mem::swap(&mut self.panel, &mut recording);
        let done = self.perform(frame, meant);
        std::mem::swap(&mut self.panel, &mut recording);
        self.memory.macro_panel = Some(recording);
        done
    }

    pub(crate) fn cursor(&self) -> Position {
        self.panel.cursor()
    }

    /// The mode that the next character is written in, unless a window changes the rules.
    pub(crate) fn plain_mode(&self) -> Option<Mode> {
        let has_windows = self.panel.has_had_windows && self.panel.windows.iter().any(Option::is_some);
        (!has_windows && self.string_mode.is_none()).then(|| self.panel.mode())
    }

    /// Whether the host has given `code` a glyph of its own.
    pub(crate) fn has_glyph(&self, code: u8) -> bool {
        self.glyphs.get(code).is_some()
    }

    /// The first set gives the power-on state. The screen survives a later change, but string mode does not.
    #[inline(never)]
    fn change_set(&mut self, set: &CommandSet) {
        let [old, new] = [self.panel.rules, set.rules].map(|rules| (rules.rows, rules.columns, rules.cells));
        if old != new {
            (self.panel, self.memory.macro_panel, self.fleeting) =
                (Panel::new(Mode::default(), set.rules), None, [false; 2]);
        }
        self.panel.rules = set.rules;
        let is_untouched = |it: &Self| it.panel.mode() == Mode::default() && it.picture().rows_in_use() == 0;
        if self.set.replace(set.id).is_none() || is_untouched(self) {
            self.panel.modes = [set.power_on.mode; MAX_ROWS];
            self.pen.cursor = set.power_on.cursor;
        }
        if !set.commands.iter().any(|command| command.string_mode) {
            self.string_mode = None;
        }
    }

    #[cold]
    fn end_fleeting_marquees(&mut self, frame: &Frame<'_, '_>) {
        if matches!(frame.op(), Op::Marquee | Op::Select | Op::EnterSet) {
            return;
        }
        for row in (0..self.fleeting.len()).rev() {
            if std::mem::take(&mut self.fleeting[row]) {
                self.panel.clear_row(row);
                self.panel.move_to(Position { row, column: 0 });
            }
        }
    }
}

/// A display drops a command with a value out of range, and waits for the end of a string unless it is full.
#[inline(always)]
fn makes_sense(frame: &Frame<'_, '_>) -> bool {
    let is_full = || {
        frame
            .command
            .and_then(|command| command.limit)
            .zip(frame.text_bytes())
            .is_some_and(|(limit, text)| text.len() >= limit)
    };
    match (frame.kind, frame.fault) {
        (Kind::Text, _) => true,
        (Kind::Command, None | Some(Fault::TooLong | Fault::OtherForm)) => {
            frame.route != Route::Both || frame.command.is_some_and(|command| frame.set.has(command))
        }
        (Kind::Truncated, Some(Fault::Unterminated | Fault::LeftOpen)) => is_full(),
        (Kind::Truncated, Some(Fault::Lost)) => frame.text_bytes().is_some(),
        _ => false,
    }
}

fn is_allowed_in_string_mode(command: &Command) -> bool {
    command.is_setup()
        || matches!(
            command.op,
            Op::WriteRow | Op::Marquee | Op::Clear | Op::ClearRow | Op::Select | Op::SwitchSet | Op::StatusRequest
        )
}

fn ends_macro(op: Op) -> bool {
    matches!(op, Op::DefineMacro | Op::RunMacro | Op::Reset | Op::SelfTest | Op::SwitchSet)
}
