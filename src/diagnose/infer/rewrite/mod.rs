//! Works back from bytes that are wrong in one way throughout to those that the programmer meant.
//!
//! Each guess rewrites the start of the capture for one set, and holds only if that leaves nothing but commands and text.

pub mod lengths;
pub mod slips;

use std::ops::Range;

use crate::dissector::{Command, CommandSet, Fit, Found, Op, Route, Value, is_control};

/// So many bytes from the start of a capture are rewritten.
const SAMPLE: usize = 512;

/// The start of a capture as it may have been meant.
pub struct Rewrite<'d, Why> {
    pub set: &'d CommandSet,
    pub bytes: Vec<u8>,
    /// How many of the host's bytes they stand for.
    pub sent: usize,
    pub changes: Vec<Change<Why>>,
    /// The commands of two bytes or more that needed no change.
    kept: Vec<&'d Command>,
    /// How many characters are in no change and no command.
    loose_text: usize,
}

/// Some of the host's bytes, and what was meant by them.
pub struct Change<Why> {
    pub sent: Range<usize>,
    pub meant: Vec<u8>,
    pub why: Why,
}

/// What comes before a place.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    Command,
    Text,
}

/// Goes through `sent`, and asks `change_at` wherever no long command starts. `None` if junk remains.
fn rewrite<'d, Why>(
    set: &'d CommandSet,
    sent: &[u8],
    change_at: impl Fn(usize, After) -> Option<Change<Why>>,
) -> Option<Rewrite<'d, Why>> {
    let mut done = Rewrite { set, bytes: Vec::new(), sent: 0, changes: Vec::new(), kept: Vec::new(), loose_text: 0 };
    let mut after = After::Command;
    while done.sent < sent.len().min(SAMPLE) {
        let rest = &sent[done.sent..];
        let found = set.grammar(Route::Display).find(rest, None);
        let sound = match found {
            Found::Command(command, Fit::Whole(length)) if command.is_in_range(rest) => Some((command, length)),
            _ => None,
        };
        let change = if matches!(sound, Some((_, 2..))) { None } else { change_at(done.sent, after) };
        let (meant, length) = match (&change, sound, found) {
            (Some(change), ..) => (&change.meant[..], change.sent.len()),
            (_, Some((command, length)), _) => {
                done.kept.extend((length > 1).then_some(command));
                (&rest[..length], length)
            }
            (.., Found::Prefix | Found::Command(_, Fit::Incomplete)) => break,
            _ if is_control(rest[0]) => return None,
            _ => {
                done.loose_text += 1;
                (&rest[..1], 1)
            }
        };
        if leaves_the_display(set, meant) {
            break;
        }
        after = if change.is_some() || sound.is_some() { After::Command } else { After::Text };
        done.bytes.extend(meant);
        done.sent += length;
        done.changes.extend(change);
    }
    (!done.changes.is_empty()).then_some(done)
}

/// What follows may be an image, in which anything can be found.
fn leaves_the_display(set: &CommandSet, bytes: &[u8]) -> bool {
    matches!(set.grammar(Route::Display).find(bytes, None), Found::Command(command, _)
        if command.op == Op::Select && command.operand(bytes, Value::try_as_route) != Some(Route::Display))
}
