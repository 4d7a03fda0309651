//! Decides where the next frame ends, without changing any state.

use super::syntax::{Recovery, Sequel, Syntax};
use super::{Kind, Selectors};
use crate::dissector::{Body, Command, DLE, Fit, Found, NUL, Op, Route, Verdict, is_control};

/// Longer text, and longer runs of NUL, come in pieces of this size.
pub(super) const MAX_TEXT: usize = 256;
/// Image data comes in pieces of this size.
const MAX_DATA: usize = 1024;
/// No routing command is longer.
const MAX_SELECTOR: usize = 16;

/// What is wrong with a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// An argument is out of range, or a digit where a number belongs.
    Argument,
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
pub(super) enum Horizon {
    /// More bytes, so a frame that they could change must wait.
    More,
    /// More bytes, but not soon: only a command that is under way waits.
    Idle,
    /// Bytes that the capture lacks.
    Gap,
    End,
}

impl Horizon {
    /// The fault of a command that runs into this horizon, unless it can wait.
    fn fault(self) -> Option<Fault> {
        match self {
            Self::More | Self::Idle => None,
            Self::Gap => Some(Fault::Lost),
            Self::End => Some(Fault::Ended),
        }
    }

    /// `None` if it is better to wait for more bytes than to settle for `value`.
    fn settle_for<T>(self, value: T) -> Option<T> {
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
    fn bare(kind: Kind, length: usize) -> Self {
        Self { length, kind, command: None, fault: None }
    }

    fn truncated(command: Option<&'d Command>, length: usize, fault: Fault) -> Self {
        Self { length, kind: Kind::Truncated, command, fault: Some(fault) }
    }

    /// Its command, if it is a whole one.
    pub fn whole_command(&self) -> Option<&'d Command> {
        self.command.filter(|_| self.kind == Kind::Command)
    }
}

impl<'d> Syntax<'d> {
    /// The frame that `input` starts with, or `None` if that depends on bytes to come. `input` is not empty.
    pub fn cut(&self, input: &[u8], horizon: Horizon) -> Option<Cut<'d>> {
        let cut = match self.sequel {
            Some(sequel) => self.cut_sequel(sequel, input, horizon)?,
            None => self.cut_fresh(input, horizon)?,
        };
        if self.selectors == Selectors::Anywhere && self.route != Route::Display {
            return self.cut_at_selector(cut, input, horizon);
        }
        Some(cut)
    }

    fn cut_fresh(&self, input: &[u8], horizon: Horizon) -> Option<Cut<'d>> {
        let text = self.measure_text(input, horizon)?;
        if text > 0 {
            return Some(Cut::bare(Kind::Text, text));
        }
        match self.find(input) {
            Found::Command(command, fit) => self.cut_command(command, fit, input, horizon),
            Found::Nothing(matched) => self.cut_unknown(matched, input, horizon),
            Found::Prefix(Some(shorter)) if horizon != Horizon::More => {
                self.cut_command(shorter, Fit::Whole(input.len()), input, horizon)
            }
            Found::Prefix(_) if input == [NUL] => horizon.fault().map(|_| Cut::bare(Kind::Unknown, 1)),
            Found::Prefix(_) => horizon.fault().map(|fault| Cut::truncated(None, input.len(), fault)),
        }
    }

    /// Text runs up to a control byte, or up to printable bytes that turn out to be a command.
    fn measure_text(&self, input: &[u8], horizon: Horizon) -> Option<usize> {
        for (length, &byte) in input.iter().enumerate().take(MAX_TEXT) {
            if is_control(byte) {
                return Some(length);
            }
            if !self.grammar.starts_command(byte) && self.attention().is_none_or(|code| code[0] != byte) {
                continue;
            }
            let rest = &input[length..];
            let after_attention = self.attention().is_some_and(|code| rest.starts_with(&code));
            let is_command = match self.find(rest) {
                Found::Command(..) => true,
                Found::Nothing(_) => after_attention,
                Found::Prefix(_) if horizon == Horizon::More => return None,
                // In a pause, a closing `!` shows at once, unless every command of the set starts so.
                Found::Prefix(_) if horizon == Horizon::Idle => rest.len() > 1 || self.attention().is_some(),
                Found::Prefix(shorter) => after_attention || shorter.is_some(),
            };
            if is_command {
                return Some(length);
            }
        }
        if input.len() >= MAX_TEXT { Some(MAX_TEXT) } else { horizon.settle_for(input.len()) }
    }

    fn cut_command(&self, command: &'d Command, fit: Fit, input: &[u8], horizon: Horizon) -> Option<Cut<'d>> {
        let truncated = |length, fault| Some(Cut::truncated(Some(command), length, fault));
        let shape = &command.shape;
        let length = match fit {
            Fit::Whole(length) => length,
            Fit::Unterminated(length) => return truncated(length.max(1), Fault::Unterminated),
            Fit::Broken(length) => return truncated(length.max(1), Fault::Interrupted),
            Fit::Incomplete | Fit::Other => {
                let lacks_only_end =
                    matches!(shape.body, None | Some(Body::Text)) && input.len() >= shape.head_length();
                let fault = horizon.fault()?;
                return truncated(
                    input.len(),
                    if lacks_only_end && fault == Fault::Ended { Fault::LeftOpen } else { fault },
                );
            }
        };
        let bytes = &input[..length];
        let fault = if let Some((offset, reading)) = command.worst_argument(bytes) {
            if reading.verdict == Verdict::OutOfRange && self.is_interruption(&input[offset..], horizon)? {
                return truncated(offset.max(1), Fault::Interrupted);
            }
            Some(Fault::Argument)
        } else if command.reversed_range(bytes).is_some() {
            Some(Fault::Argument)
        } else {
            let characters = length - shape.head_length() - shape.terminator.len();
            command.limit.filter(|&limit| characters > limit).map(|_| Fault::TooLong)
        };
        Some(Cut { length, kind: Kind::Command, command: Some(command), fault })
    }

    /// Whether a byte that is no valid argument is rather the start of the host's next command.
    fn is_interruption(&self, rest: &[u8], horizon: Horizon) -> Option<bool> {
        if self.recovery == Recovery::AsDisplay || !is_control(rest[0]) || rest[0] == NUL {
            return Some(false);
        }
        match self.find(rest) {
            Found::Command(next, fit) if next.shape.prefix.len() > 1 && fit != Fit::Incomplete => Some(true),
            Found::Command(next, _) if next.shape.prefix.len() > 1 => horizon.settle_for(true),
            Found::Prefix(_) => horizon.settle_for(false),
            _ => Some(false),
        }
    }

    /// A display is assumed to drop what matched a prefix, and the first byte that did not.
    fn cut_unknown(&self, matched: usize, input: &[u8], horizon: Horizon) -> Option<Cut<'d>> {
        match input[0] {
            NUL if matched == 0 => {
                let run = input.iter().take(MAX_TEXT).take_while(|&&byte| byte == NUL).count();
                let cut = Cut::bare(Kind::Unknown, run);
                if run < input.len().min(MAX_TEXT + 1) || run == MAX_TEXT { Some(cut) } else { horizon.settle_for(cut) }
            }
            // These two are far more often strays than prefixes, and must not take a letter with them.
            NUL | DLE if matched == 1 => Some(Cut::bare(Kind::Unknown, 1)),
            _ => {
                let restarts = |&next: &u8| is_control(next) && next != NUL && self.grammar.starts_command(next);
                if matched > 0 && self.recovery == Recovery::AsHostMeant && input.get(matched).is_some_and(restarts) {
                    return Some(Cut::truncated(None, matched, Fault::Interrupted));
                }
                Some(Cut::bare(Kind::Unknown, input.len().min(matched + 1)))
            }
        }
    }

    fn cut_sequel(&self, sequel: Sequel<'d>, input: &[u8], horizon: Horizon) -> Option<Cut<'d>> {
        if let Some(part) = sequel.next_part() {
            return self.cut_command(part, self.grammar.fit(part, input), input, horizon);
        }
        let piece = sequel.data_left.min(MAX_DATA as u64) as usize;
        let cut = Cut { length: piece.min(input.len()), kind: Kind::Data, command: Some(sequel.owner), fault: None };
        if cut.length == piece { Some(cut) } else { horizon.settle_for(Cut { fault: horizon.fault(), ..cut }) }
    }

    /// Ends `cut` where a display that knows no printer commands would see a selector.
    fn cut_at_selector(&self, cut: Cut<'d>, input: &[u8], horizon: Horizon) -> Option<Cut<'d>> {
        if cut.whole_command().is_some_and(|command| command.op == Op::Select) {
            return Some(cut);
        }
        let reach = &input[..input.len().min(cut.length + MAX_SELECTOR)];
        match self.set.selector_inside(reach, self.route).filter(|selector| selector.start < cut.length) {
            Some(selector) if selector.start == 0 => self.cut_fresh(input, horizon),
            Some(selector) if cut.kind == Kind::Data => {
                Some(Cut { length: selector.start, fault: Some(Fault::Interrupted), ..cut })
            }
            Some(selector) => Some(Cut::truncated(cut.command, selector.start, Fault::Interrupted)),
            None if reach.len() < cut.length + MAX_SELECTOR => horizon.settle_for(cut),
            None => Some(cut),
        }
    }
}
