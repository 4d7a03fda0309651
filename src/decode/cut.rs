//! The extent and nature of a frame, before it is given out.

use super::Kind;
use crate::dissector::Command;

/// What is wrong with a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// An argument is out of range.
    Argument,
    /// An argument is a digit where a number belongs, or the reverse. It is obeyed.
    OtherForm,
    /// Its string has more characters than the display takes.
    TooLong,
    /// Something else comes where its terminator belongs.
    Unterminated,
    /// The capture ends where its terminator might have come.
    LeftOpen,
    /// Something else starts in the middle of it.
    Interrupted,
    /// The capture ends in the middle of it.
    Ended,
    /// The capture has a gap in the middle of it.
    Lost,
}

/// What may follow the bytes at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WhatFollows {
    /// More bytes, so a frame that they could change must wait.
    More,
    /// More bytes, but not soon: only a command that is under way waits.
    Idle,
    /// Bytes that the capture lacks.
    Gap,
    End,
}

impl WhatFollows {
    /// The fault of a command that runs into this, unless it can wait.
    pub fn fault(self) -> Option<Fault> {
        match self {
            Self::More | Self::Idle => None,
            Self::Gap => Some(Fault::Lost),
            Self::End => Some(Fault::Ended),
        }
    }

    /// `None` if it is better to wait for more bytes than to settle for `value`.
    pub fn settle_for<T>(self, value: T) -> Option<T> {
        (self != Self::More).then_some(value)
    }
}

/// The extent and nature of one frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cut<'d> {
    pub length: usize,
    pub kind: Kind,
    pub command: Option<&'d Command>,
    pub fault: Option<Fault>,
}

impl<'d> Cut<'d> {
    pub fn bare(kind: Kind, length: usize) -> Self {
        Self { length, kind, command: None, fault: None }
    }

    pub fn truncated(command: Option<&'d Command>, length: usize, fault: Fault) -> Self {
        Self { length, kind: Kind::Truncated, command, fault: Some(fault) }
    }

    /// Its command, if it is a whole one.
    pub fn whole_command(&self) -> Option<&'d Command> {
        self.command.filter(|_| self.kind == Kind::Command)
    }
}
