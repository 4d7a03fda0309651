//! One emulator of the 2×20 display for every command set. docs/screen.md lists what it assumes.

mod glyph;
mod memory;
mod mirror;
mod operations;
mod panel;
mod picture;
#[cfg(feature = "cli")]
mod remarks;
mod steps;

pub(crate) use glyph::Glyph;
use glyph::Glyphs;
use memory::Memory;
pub(crate) use mirror::Mirror;
use panel::{Cells, Panel};
pub use picture::Picture;
pub(crate) use picture::{COLUMNS, Cell, Light, Motion, Position, ROWS};
#[cfg(feature = "cli")]
pub(crate) use steps::Step;
pub(crate) use steps::Steps;

use crate::decode::{Fault, Frame, Kind, Stage};
use crate::dissector::{Behaviour, Command, CommandSet, Dissectors, Mode, Op, Route, SetId, State};
use crate::wire::Direction;

/// What became of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Obeyed,
    /// It was not for the display, or made no sense to it.
    Passed,
    IgnoredInStringMode,
}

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
    fleeting: [bool; ROWS],
    /// Hours and minutes.
    clock: (u32, u32),
    set: Option<SetId>,
    rules: Behaviour,
}

impl Screen {
    /// A display of the model that `dissectors` are for, just switched on.
    pub fn new(dissectors: &Dissectors) -> Self {
        let rules = *dissectors.behaviour();
        Self {
            panel: Panel::new(Mode::default(), rules),
            pen: Pen::default(),
            glyphs: Glyphs::new(),
            memory: Memory::new(),
            string_mode: None,
            fleeting: [false; ROWS],
            clock: (0, 0),
            set: None,
            rules,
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

    pub(crate) fn play(&mut self, frame: &Frame<'_, '_>) -> Outcome {
        (self.panel.written, self.panel.touched) = Default::default();
        if frame.direction == Direction::Device || !frame.route.reaches_display() {
            return Outcome::Passed;
        }
        if self.set != Some(frame.set.id) {
            self.change_set(frame.set);
        }
        if !makes_sense(frame) {
            return Outcome::Passed;
        }
        if self.string_mode.is_some() && !frame.command.is_some_and(is_allowed_in_string_mode) {
            return Outcome::IgnoredInStringMode;
        }
        self.end_fleeting_marquees(frame);
        match self.memory.macro_panel.take() {
            Some(mut recording) if frame.stage == Stage::Macro && !ends_macro(frame.op()) => {
                std::mem::swap(&mut self.panel, &mut recording);
                self.perform(frame);
                std::mem::swap(&mut self.panel, &mut recording);
                self.memory.macro_panel = Some(recording);
            }
            recording => {
                self.memory.macro_panel = recording;
                self.perform(frame);
            }
        }
        self.panel.picture.cursor =
            (self.pen.cursor.is_on() && self.string_mode.is_none()).then(|| self.panel.cursor());
        Outcome::Obeyed
    }

    pub(crate) fn cursor(&self) -> Position {
        self.panel.cursor()
    }

    /// The mode that the next character is written in, unless a window changes the rules.
    pub(crate) fn plain_mode(&self) -> Option<Mode> {
        let has_windows = self.panel.windows.iter().any(Option::is_some);
        (!has_windows && self.string_mode.is_none()).then(|| self.panel.mode())
    }

    /// Whether the host has given `code` a glyph of its own.
    pub(crate) fn has_glyph(&self, code: u8) -> bool {
        self.glyphs.get(code).is_some()
    }

    /// The first set gives the power-on state. The screen survives a later change, but string mode does not.
    fn change_set(&mut self, set: &CommandSet) {
        if self.set.replace(set.id).is_none()
            || self.picture().rows_in_use() == 0 && self.panel.mode() == Mode::default()
        {
            self.panel.modes = [set.power_on.mode; ROWS];
            self.pen.cursor = set.power_on.cursor;
        }
        if !set.commands.iter().any(|command| command.string_mode) {
            self.string_mode = None;
        }
    }

    fn end_fleeting_marquees(&mut self, frame: &Frame<'_, '_>) {
        if matches!(frame.op(), Op::Marquee | Op::Select) {
            return;
        }
        for row in (0..ROWS).rev() {
            if std::mem::take(&mut self.fleeting[row]) {
                self.panel.clear_row(row);
                self.panel.move_to(Position { row, column: 0 });
            }
        }
    }
}

/// A display drops a command with a value out of range, and waits for the end of a string unless it is full.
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
        (Kind::Command, None | Some(Fault::TooLong)) => {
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
