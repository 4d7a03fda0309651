//! A run of bytes with one meaning.

use std::ops::Range;
use std::time::Duration;

use super::Fault;
use crate::charset::Charset;
use crate::dissector::{Command, CommandSet, Op, Param, Route, Value};
use crate::wire::Direction;

/// What sort of bytes a frame holds.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumCount, strum::EnumIter, strum::IntoStaticStr,
)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// A whole command, though its arguments may be out of range.
    Command,
    /// Characters to show or print.
    Text,
    /// A piece of an image, or bytes from the device.
    Data,
    /// Bytes that start no command of the set.
    Unknown,
    /// A command that breaks off or lacks its terminator.
    Truncated,
}

impl Kind {
    /// The name that JSON uses.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// Whether the display acts on a frame now, or stores it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Stage {
    #[default]
    Live,
    /// Inside a macro definition, up to and including the command that ends it.
    Macro,
}

/// A command, a run of text or a piece of data. Every byte of the input is in exactly one frame.
///
/// A frame borrows its bytes for `'b` and its tables for `'d`. Its arguments, text and summary are
/// worked out only when asked for.
#[derive(Clone, Copy, Debug)]
pub struct Frame<'b, 'd> {
    pub(crate) offset: u64,
    pub(crate) time: Option<Duration>,
    pub(crate) bytes: &'b [u8],
    pub(crate) direction: Direction,
    pub(crate) route: Route,
    pub(crate) set: &'d CommandSet,
    pub(crate) kind: Kind,
    /// For data, the command that announced it or asked for it.
    pub(crate) command: Option<&'d Command>,
    pub(crate) fault: Option<Fault>,
    pub(crate) charset: Charset,
    pub(crate) stage: Stage,
    /// For a status byte, the number of the request that it answers.
    pub(crate) answers: Option<u8>,
}

impl<'b, 'd> Frame<'b, 'd> {
    /// The position of its first byte among all that its side has sent.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// When its first byte was read, if the source says.
    pub fn time(&self) -> Option<Duration> {
        self.time
    }

    /// Its bytes as they were on the line.
    pub fn bytes(&self) -> &'b [u8] {
        self.bytes
    }

    /// Who sent it.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// Where it goes. A routing command has the route that it selects.
    pub fn route(&self) -> Route {
        self.route
    }

    /// The display's command set at this point.
    pub fn set(&self) -> &'d CommandSet {
        self.set
    }

    /// What sort of bytes it holds.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// What it does, or would do if it were whole.
    #[inline]
    pub fn op(&self) -> Op {
        match (self.kind, self.command) {
            (Kind::Command | Kind::Truncated, Some(command)) => command.op,
            (Kind::Text, _) => Op::Text,
            (Kind::Data, _) if self.answers.is_some() => Op::Status,
            (Kind::Data, _) => Op::Data,
            _ => Op::Unknown,
        }
    }

    /// Whether it is unknown, cut short, or has an argument or string that its command does not allow.
    pub fn is_faulty(&self) -> bool {
        self.kind == Kind::Unknown || self.fault.is_some()
    }

    /// The same frame with other bytes, such as none so that it can be kept.
    pub(crate) fn with_bytes<'new>(&self, bytes: &'new [u8]) -> Frame<'new, 'd> {
        let &Self { offset, time, direction, route, set, kind, command, fault, charset, stage, answers, .. } = self;
        Frame { offset, time, bytes, direction, route, set, kind, command, fault, charset, stage, answers }
    }

    /// Its command, if it is one, whole or not.
    pub(crate) fn own_command(&self) -> Option<&'d Command> {
        self.command.filter(|_| self.kind != Kind::Data)
    }

    /// Its command, if that is one of the set's own, and tells a display more than a line end does.
    #[inline(always)]
    pub(crate) fn display_command(&self) -> Option<&'d Command> {
        let is_for_display = |command: &&Command| self.route.reaches_display() || command.op == Op::Select;
        let command = self.own_command().filter(is_for_display)?;
        (!command.is_line_end() && command.op != Op::StatusRequest && self.set.has(command)).then_some(command)
    }

    /// Where the text or data of its command lies in its bytes.
    pub(crate) fn body_range(&self) -> Option<Range<usize>> {
        let shape = &self.own_command()?.shape;
        let closing = if self.kind == Kind::Command { shape.terminator.len() } else { 0 };
        let (start, end) = (shape.head_length(self.bytes), self.bytes.len() - closing);
        (shape.body.is_some() && start <= end).then_some(start..end)
    }

    /// Where its text lies in its bytes, if it has any.
    #[inline(always)]
    pub(crate) fn text_range(&self) -> Option<Range<usize>> {
        match self.own_command() {
            None => (self.kind == Kind::Text).then_some(0..self.bytes.len()),
            Some(command) if command.shape.has_text() => self.body_range(),
            Some(_) => None,
        }
    }

    #[inline(always)]
    pub(crate) fn text_bytes(&self) -> Option<&'b [u8]> {
        self.text_range().map(|range| &self.bytes[range])
    }

    /// The first argument that `pick` accepts.
    pub(crate) fn operand<T>(&self, pick: impl Fn(Value) -> Option<T>) -> Option<T> {
        self.own_command()?.operand(self.bytes, pick)
    }

    pub(crate) fn number(&self, param: Param) -> Option<u32> {
        self.own_command()?.number(self.bytes, param)
    }
}
