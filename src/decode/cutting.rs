//! Decides where the next frame ends, without changing any state.

use super::cut::{Cut, Fault, WhatFollows};
use super::syntax::{LoneSelector, Remainder, Syntax};
use super::{Kind, Selectors};
use crate::dissector::{Body, Command, DLE, Fit, Found, NUL, Op, Route, Station, Validity, Viewpoint, is_control};

/// Longer text, and longer runs of NUL, come in pieces of this size.
pub(super) const MAX_TEXT: usize = 256;
/// Image data comes in pieces of this size.
const MAX_DATA: usize = 1024;
/// How far after a lone selector a receipt is looked for.
const RECEIPT_REACH: usize = 256;
/// No routing command is longer.
const MAX_SELECTOR: usize = 16;

impl<'d> Syntax<'d> {
    /// The frame that `input` starts with, or `None` if that depends on bytes to come. `input` is not empty.
    pub fn cut(&self, input: &[u8], follows: WhatFollows) -> Option<Cut<'d>> {
        let cut = match self.remainder {
            Some(remainder) => self.cut_remainder(remainder, input, follows)?,
            None => self.cut_fresh(input, follows)?,
        };
        if self.selectors == Selectors::Anywhere && self.route != Route::Display {
            return self.cut_at_selector(cut, input, follows);
        }
        Some(cut)
    }

    fn cut_fresh(&self, input: &[u8], follows: WhatFollows) -> Option<Cut<'d>> {
        let text = self.measure_text(input, follows)?;
        if text > 0 {
            return Some(Cut::bare(Kind::Text, text));
        }
        match self.find_before(input, follows) {
            Found::Command(command, _)
                if self.is_doubtful_selector(command) && !self.starts_receipt(&input[1..], follows)? =>
            {
                Some(Cut::bare(Kind::Unknown, 1))
            }
            Found::Command(command, fit) => {
                match command.on_slip.as_deref().filter(|_| self.station == Station::Slip) {
                    Some(on_slip) => self.cut_command(on_slip, self.grammar.fit(on_slip, input), input, follows),
                    None => self.cut_command(command, fit, input, follows),
                }
            }
            Found::Nothing(matched) => self.cut_unknown(matched, input, follows),
            Found::Prefix if input == [NUL] => follows.fault().map(|_| Cut::bare(Kind::Unknown, 1)),
            Found::Prefix => follows.fault().map(|fault| Cut::truncated(None, input.len(), fault)),
        }
    }

    fn is_doubtful_selector(&self, command: &Command) -> bool {
        command.is_weak_selector() && self.lone_selector == LoneSelector::NeedsReceipt && self.route == Route::Display
    }

    /// Whether `input` has something that only a receipt has, before anything that no receipt has.
    fn starts_receipt(&self, input: &[u8], follows: WhatFollows) -> Option<bool> {
        let mut printer = self.on_route(Route::Printer);
        printer.selectors = Selectors::Framed;
        let mut at = 0;
        while at < RECEIPT_REACH {
            // A pause settles nothing: the receipt may come after it.
            let follows = if follows == WhatFollows::Idle { WhatFollows::More } else { follows };
            let Some(rest) = input.get(at..).filter(|rest| !rest.is_empty()) else {
                return follows.settle_for(at == 0);
            };
            let cut = printer.cut(rest, follows)?;
            at += cut.length;
            // A display needs CR before LF, and its lines are no wider than it is.
            let is_wide = cut.length > self.set.rules.columns && !cut.length.is_multiple_of(self.set.rules.columns);
            let is_receipt_line = matches!((input.get(at), is_wide), (Some(b'\n'), _) | (Some(b'\r'), true));
            match (cut.kind, cut.command) {
                (Kind::Text, _) if is_receipt_line => return Some(true),
                (Kind::Text, _) => {}
                (Kind::Command, Some(_)) if cut.length == 1 => {}
                (Kind::Command, Some(command)) if cut.fault.is_none() => return Some(command.shape.prefix[0] != DLE),
                _ => break,
            }
        }
        Some(false)
    }

    /// Text runs up to a control byte, or up to printable bytes that turn out to be a command.
    fn measure_text(&self, input: &[u8], follows: WhatFollows) -> Option<usize> {
        for (length, &byte) in input.iter().enumerate().take(MAX_TEXT) {
            if self.grammar.is_no_character(byte) {
                return Some(length);
            }
            if !self.grammar.starts_command(byte) && self.attention().is_none_or(|code| code[0] != byte) {
                continue;
            }
            let rest = &input[length..];
            let after_attention = self.attention().is_some_and(|code| rest.starts_with(&code));
            let is_command = match self.find_before(rest, follows) {
                Found::Command(..) => true,
                Found::Nothing(_) => after_attention,
                Found::Prefix if follows == WhatFollows::More => return None,
                // In a pause, a closing `!` shows at once, unless every command of the set starts so.
                Found::Prefix if follows == WhatFollows::Idle => rest.len() > 1 || self.attention().is_some(),
                Found::Prefix => after_attention,
            };
            if is_command {
                return Some(length);
            }
        }
        if input.len() >= MAX_TEXT { Some(MAX_TEXT) } else { follows.settle_for(input.len()) }
    }

    fn cut_command(&self, command: &'d Command, fit: Fit, input: &[u8], follows: WhatFollows) -> Option<Cut<'d>> {
        let truncated = |length, fault| Some(Cut::truncated(Some(command), length, fault));
        let shape = &command.shape;
        let length = match fit {
            Fit::Whole(length) => length,
            Fit::Unterminated(length) => return truncated(length.max(1), Fault::Unterminated),
            Fit::Broken(length) => return truncated(length.max(1), Fault::Interrupted),
            Fit::Incomplete | Fit::Other => {
                let lacks_only_end =
                    matches!(shape.body, None | Some(Body::Text)) && input.len() >= shape.head_length(input);
                let fault = follows.fault()?;
                return truncated(
                    input.len(),
                    if lacks_only_end && fault == Fault::Ended { Fault::LeftOpen } else { fault },
                );
            }
        };
        let bytes = &input[..length];
        let fault = if let Some(worst) = command.worst_argument(bytes) {
            if worst.validity == Validity::OutOfRange && self.is_interruption(&input[worst.offset..], follows)? {
                return truncated(worst.offset.max(1), Fault::Interrupted);
            }
            Some(if worst.validity == Validity::OutOfRange { Fault::Argument } else { Fault::OtherForm })
        } else if command.reversed_range(bytes).is_some() {
            Some(Fault::Argument)
        } else {
            let characters = length - shape.head_length(input) - shape.terminator.len();
            command.limit.filter(|&limit| characters > limit).map(|_| Fault::TooLong)
        };
        Some(Cut { length, kind: Kind::Command, command: Some(command), fault })
    }

    /// Whether a byte that is no valid argument is rather the start of the host's next command.
    fn is_interruption(&self, rest: &[u8], follows: WhatFollows) -> Option<bool> {
        if self.viewpoint == Viewpoint::Display || !is_control(rest[0]) || rest[0] == NUL {
            return Some(false);
        }
        match self.find(rest) {
            Found::Command(next, fit) if next.shape.prefix.len() > 1 && fit != Fit::Incomplete => Some(true),
            Found::Command(next, _) if next.shape.prefix.len() > 1 => follows.settle_for(true),
            Found::Prefix => follows.settle_for(false),
            _ => Some(false),
        }
    }

    /// A display is assumed to drop what matched a prefix, and the first byte that did not.
    fn cut_unknown(&self, matched: usize, input: &[u8], follows: WhatFollows) -> Option<Cut<'d>> {
        for learnt in self.learnt.commands() {
            if input.starts_with(learnt) {
                return Some(Cut::bare(Kind::Unknown, learnt.len()));
            } else if learnt.starts_with(input) {
                follows.settle_for(())?;
            }
        }
        match input[0] {
            NUL if matched == 0 => {
                let run = input.iter().take(MAX_TEXT).take_while(|&&byte| byte == NUL).count();
                let cut = Cut::bare(Kind::Unknown, run);
                if run < input.len().min(MAX_TEXT + 1) || run == MAX_TEXT { Some(cut) } else { follows.settle_for(cut) }
            }
            // These two are far more often strays than prefixes, and must not take a letter with them.
            NUL | DLE if matched == 1 => Some(Cut::bare(Kind::Unknown, 1)),
            _ => {
                let restarts = |&next: &u8| is_control(next) && next != NUL && self.grammar.starts_command(next);
                if matched > 0 && self.viewpoint == Viewpoint::Host && input.get(matched).is_some_and(restarts) {
                    return Some(Cut::truncated(None, matched, Fault::Interrupted));
                }
                Some(Cut::bare(Kind::Unknown, input.len().min(matched + 1)))
            }
        }
    }

    fn cut_remainder(&self, remainder: Remainder<'d>, input: &[u8], follows: WhatFollows) -> Option<Cut<'d>> {
        if let Some(part) = remainder.next_part() {
            return self.cut_command(part, self.grammar.fit(part, input), input, follows);
        }
        let piece = remainder.data_left.min(MAX_DATA as u64) as usize;
        let cut = Cut { length: piece.min(input.len()), kind: Kind::Data, command: Some(remainder.owner), fault: None };
        if cut.length == piece { Some(cut) } else { follows.settle_for(Cut { fault: follows.fault(), ..cut }) }
    }

    /// Ends `cut` where a display that knows no printer commands would see a selector.
    fn cut_at_selector(&self, cut: Cut<'d>, input: &[u8], follows: WhatFollows) -> Option<Cut<'d>> {
        if cut.whole_command().is_some_and(|command| command.op == Op::Select) {
            return Some(cut);
        }
        let reach = &input[..input.len().min(cut.length + MAX_SELECTOR)];
        match self.set.selector_inside(reach, self.route).filter(|selector| selector.start < cut.length) {
            Some(selector) if selector.start == 0 => self.cut_fresh(input, follows),
            Some(selector) if cut.kind == Kind::Data => {
                Some(Cut { length: selector.start, fault: Some(Fault::Interrupted), ..cut })
            }
            Some(selector) => Some(Cut::truncated(cut.command, selector.start, Fault::Interrupted)),
            None if reach.len() < cut.length + MAX_SELECTOR => follows.settle_for(cut),
            None => Some(cut),
        }
    }
}
