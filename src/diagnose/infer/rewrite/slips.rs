//! The slips by which a command in a manual becomes other bytes in a program.

use std::cmp::Reverse;

use super::{After, Change, Rewrite, rewrite};
use crate::dissector::{Command, CommandSet, ESC, Fit, Found, Route, is_control};

/// The most bytes of a command that are read through a slip, before any text.
const MAX_HEAD: usize = 8;
/// So many bytes that no text would have by chance must fit. One command such as `ESC Q A … CR` has them.
const LEAST_EVIDENCE: usize = 4;
/// In a long sale, messages will start with this many bytes of some command or other.
const BY_CHANCE: usize = 2;
const US: u8 = 0x1F;

/// Reads the byte of a command that has this index from the start of what was sent, and says how many bytes that took.
type Reader = fn(usize, &[u8]) -> Option<(u8, usize)>;

pub struct Slip {
    read: Reader,
    reach: Reach,
    /// What has become of the command.
    pub what: &'static str,
    pub cure: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Commands,
    TextToo,
}

const fn of_commands(read: Reader, what: &'static str, cure: &'static str) -> Slip {
    Slip { read, reach: Reach::Commands, what, cure }
}

const fn of_all(read: Reader, what: &'static str, cure: &'static str) -> Slip {
    Slip { read, reach: Reach::TextToo, what, cure }
}

const NOT_HEX: &str = "write ESC as 27 or as 0x1B, never as 0x27";
const KEEP_CASE: &str = "keep each letter in the case that the manual gives";
const AS_BYTES: &str = "write from an array of bytes, and not integers: in C#, BinaryWriter.Write((byte)27)";
const NO_LEAD: &str = "send its first byte too. If the program does, look for what drops it: a text filter, a printer \
                       driver, or a port that is opened for each message";

/// Of slips that explain as much, the earliest is named.
static SLIPS: [Slip; 13] = [
    of_commands(|_, sent| one(sent, |byte| reread(byte, 16, 10)), "with its decimal numbers written as hex", NOT_HEX),
    of_commands(
        |index, sent| control(index, sent, |byte| reread(byte, 16, 10)),
        "with a decimal number written as hex",
        NOT_HEX,
    ),
    of_commands(
        |index, sent| control(index, sent, |byte| reread(byte, 8, 10)),
        "with a decimal number read as octal",
        "write ESC as \\x1B or \\033: in most languages \\27 and 027 are octal",
    ),
    of_commands(
        |index, sent| one(sent, |byte| if index == 0 || byte < 0x0E { Some(byte) } else { reread(byte, 10, 16) }),
        "with its hex numbers written as decimal",
        "mark the manual's numbers as hex: 0x40 or &H40, not 40",
    ),
    of_commands(|_, sent| one(sent, |byte| Some(byte.to_ascii_uppercase())), "in small letters", KEEP_CASE),
    of_commands(|_, sent| one(sent, |byte| Some(byte.to_ascii_lowercase())), "in capitals", KEEP_CASE),
    of_commands(spaced, "with spaces between its bytes", "leave them out: a manual has them only for the reader"),
    of_commands(|index, sent| led_by(ESC, index, sent), "without its ESC", NO_LEAD),
    of_commands(|index, sent| led_by(US, index, sent), "without its US", NO_LEAD),
    of_all(|_, sent| unit(sent, |byte| [byte, 0, 0, 0], 0), "with four bytes for each", AS_BYTES),
    of_all(|_, sent| unit(sent, |byte| [0, 0, 0, byte], 3), "with four bytes for each", AS_BYTES),
    of_all(|_, sent| unit(sent, |byte| [byte, 0], 0), "with two bytes for each", AS_BYTES),
    of_all(
        |_, sent| unit(sent, |byte| [byte, byte], 0),
        "with every byte twice",
        "turn the echo off, on the port and in the terminal program. If the display is right, the log has both directions",
    ),
];

fn one(sent: &[u8], read: impl Fn(u8) -> Option<u8>) -> Option<(u8, usize)> {
    Some((read(*sent.first()?)?, 1))
}

/// Only the first byte and control bytes are `read`: the letters of the command were written as letters.
fn control(index: usize, sent: &[u8], read: impl Fn(u8) -> Option<u8>) -> Option<(u8, usize)> {
    one(sent, |byte| if index == 0 || is_control(byte) { read(byte) } else { Some(byte) })
}

/// The digits of `byte` in the base `taken_in`, as a number in the base `meant_in`.
fn reread(byte: u8, taken_in: u8, meant_in: u8) -> Option<u8> {
    let (high, low) = (byte / taken_in, byte % taken_in);
    (high.max(low) < taken_in.min(meant_in)).then(|| high * meant_in + low)
}

fn spaced(index: usize, sent: &[u8]) -> Option<(u8, usize)> {
    match *sent {
        [b' ', byte, ..] if index > 0 => Some((byte, 2)),
        _ => one(sent, Some),
    }
}

fn led_by(lead: u8, index: usize, sent: &[u8]) -> Option<(u8, usize)> {
    if index == 0 { Some((lead, 0)) } else { one(sent, Some) }
}

/// A byte that is sent as `spell` gives it, which has it at `place`.
fn unit<const N: usize>(sent: &[u8], spell: fn(u8) -> [u8; N], place: usize) -> Option<(u8, usize)> {
    let unit = sent.first_chunk::<N>()?;
    (*unit == spell(unit[place])).then_some((unit[place], N))
}

/// The command that a change gives, unless it gives a character.
pub type Mended<'d> = Option<&'d Command>;

/// The slips that explain `sent` as commands of one of `sets`, the best first.
pub fn guesses<'d>(sets: &[&'d CommandSet], sent: &[u8]) -> Vec<(&'static Slip, Rewrite<'d, Mended<'d>>)> {
    let guesses = sets.iter().flat_map(|&set| {
        SLIPS
            .iter()
            .filter_map(move |slip| Some((slip, rewrite(set, sent, |at, after| slip.change_at(set, sent, at, after))?)))
    });
    let mut guesses: Vec<_> = guesses.filter(|(_, it)| evidence(it, sent) >= LEAST_EVIDENCE).collect();
    guesses.sort_by_key(|(_, it)| Reverse(evidence(it, sent)));
    guesses
}

impl Slip {
    fn change_at<'d>(&self, set: &'d CommandSet, sent: &[u8], at: usize, after: After) -> Option<Change<Mended<'d>>> {
        let rest = &sent[at..];
        let (meant, length, why) = match self.command(set, rest) {
            Some((command, meant, length)) => (meant, length, Some(command)),
            None => self.character(rest).map(|(byte, length)| (vec![byte], length, None))?,
        };
        // The end of a word and a CR or a clear may spell a command, as "EUR" and 0C do.
        let is_in_text = after == After::Text && why.is_some() && is_innocent(set, &rest[..length]);
        let is_change = meant != rest[..length] && length > 0 && !is_in_text;
        is_change.then_some(Change { sent: at..at + length, meant, why })
    }

    /// The sound command that `sent` starts with if it is read through the slip, its bytes, and how many stand for them.
    fn command<'d>(&self, set: &'d CommandSet, sent: &[u8]) -> Option<(&'d Command, Vec<u8>, usize)> {
        let grammar = set.grammar(Route::Display);
        let (mut meant, mut taken) = (Vec::new(), 0);
        let command = loop {
            let (byte, length) = (self.read)(meant.len(), &sent[taken..]).filter(|_| meant.len() < MAX_HEAD)?;
            if meant.is_empty() && !is_control(byte) {
                return None;
            }
            meant.push(byte);
            taken += length;
            match grammar.find(&meant, None) {
                Found::Command(command, Fit::Whole(_)) => break command,
                Found::Command(command, _) if command.shape.has_text() => break command,
                Found::Command(_, Fit::Incomplete) | Found::Prefix => {}
                _ => return None,
            }
        };
        if command.shape.has_text() {
            while let Some((byte, length)) = self.in_string(&sent[taken..]) {
                meant.push(byte);
                taken += length;
            }
            let as_sent = (*sent.get(taken)?, 1);
            let is_terminator = |&(byte, _): &(u8, usize)| command.shape.terminator == [byte];
            let (byte, length) = (self.read)(meant.len(), &sent[taken..]).filter(is_terminator).unwrap_or(as_sent);
            meant.push(byte);
            taken += length;
        }
        let is_sound = grammar.fit(command, &meant) == Fit::Whole(meant.len()) && command.is_in_range(&meant);
        is_sound.then_some((command, meant, taken))
    }

    /// The next character of a string, whether or not the slip has reached it.
    fn in_string(&self, sent: &[u8]) -> Option<(u8, usize)> {
        self.character(sent).or_else(|| one(sent, |byte| (!is_control(byte)).then_some(byte)))
    }

    fn character(&self, sent: &[u8]) -> Option<(u8, usize)> {
        (self.read)(1, sent).filter(|&(byte, _)| self.reach == Reach::TextToo && !is_control(byte))
    }
}

/// Whether `sent` is sound as it is: text, and commands of one byte.
fn is_innocent(set: &CommandSet, sent: &[u8]) -> bool {
    let is_command = |byte| matches!(set.grammar(Route::Display).find(&[byte], None), Found::Command(_, Fit::Whole(_)));
    sent.iter().all(|&byte| !is_control(byte) || is_command(byte))
}

/// How many bytes of the mended commands could have been wrong, and are right. A repeat proves nothing more.
fn evidence(rewrite: &Rewrite<'_, Mended<'_>>, all_sent: &[u8]) -> usize {
    let (mut heads, mut evidence) = (Vec::new(), 0);
    for Change { sent, meant, why } in &rewrite.changes {
        let Some(Command { shape, .. }) = why.filter(|command| command.shape.prefix.len() > 1) else { continue };
        let head = &meant[..shape.head_length(meant)];
        // A capture that starts late lacks the first byte of a command too.
        if heads.contains(&head) || (sent.start == 0 && sent.len() < meant.len()) {
            continue;
        }
        heads.push(head);
        let arguments = shape.arguments().filter(|argument| argument.is_constrained()).count();
        let has_sibling = rewrite.kept.iter().any(|kept| kept.shape.prefix.starts_with(&shape.prefix[..2]));
        let fixed = shape.prefix.len() + arguments + shape.terminator.len() + usize::from(has_sibling);
        // Padding counts too, and a byte that is missing does not.
        let fitting = fixed + sent.len() - meant.len();
        if fitting > BY_CHANCE || !is_innocent(rewrite.set, &all_sent[sent.clone()]) {
            evidence += fitting;
        }
    }
    evidence
}
