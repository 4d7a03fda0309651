//! The length that some libraries write before each string.

use super::{Change, Rewrite, rewrite};
use crate::dissector::{CommandSet, is_control};

/// Any control byte below this is the length of what follows often enough by chance.
const SHORTEST: usize = 3;
/// Nobody sends a display more at once.
const LONGEST: usize = 0x7F;

/// How many bytes a string has.
pub type Length = usize;

/// One way to write a length, as the bytes before and after its low one.
pub struct Framing {
    zeros: (usize, usize),
    /// What writes it so.
    pub writer: &'static str,
}

/// The longest first, since the zeros of one pass for padding around another.
static FRAMINGS: [Framing; 5] = [
    Framing { zeros: (3, 0), writer: "Qt's QDataStream" },
    Framing { zeros: (0, 3), writer: "a message protocol" },
    Framing { zeros: (1, 0), writer: "Java's writeUTF" },
    Framing { zeros: (0, 1), writer: "a message protocol" },
    Framing { zeros: (0, 0), writer: ".NET's BinaryWriter or Delphi's ShortString" },
];

/// The ways in which all text of `sent` has its length before it, with commands of one of `sets` between.
pub fn guesses<'d>(sets: &[&'d CommandSet], sent: &[u8]) -> Vec<(&'static Framing, Rewrite<'d, Length>)> {
    let guesses = FRAMINGS.iter().flat_map(|framing| {
        let guess = move |&set| Some((framing, rewrite(set, sent, |at, _| framing.change_at(sent, at))?));
        sets.iter().filter_map(guess)
    });
    let is_telling = |change: &&Change<Length>| match (change.sent.start, sent[change.sent.start]) {
        // These come before text in any case, and a host's texts are often all as long.
        (_, b'\n'..=b'\r') => false,
        // A capture may start anywhere in a text.
        (0, first) => is_control(first),
        _ => true,
    };
    guesses.filter(|(_, it)| it.loose_text == 0 && it.changes.iter().filter(is_telling).count() >= 2).collect()
}

impl Framing {
    pub fn width(&self) -> usize {
        self.zeros.0 + 1 + self.zeros.1
    }

    fn change_at(&self, sent: &[u8], at: usize) -> Option<Change<Length>> {
        let (string, after) = self.string(&sent[at..])?;
        let ends_there = after.first().is_none_or(|&next| is_control(next)) || self.string(after).is_some();
        let end = sent.len() - after.len();
        ends_there.then(|| Change { sent: at..end, meant: string.to_vec(), why: string.len() })
    }

    /// The line of text or the message that `sent` starts with the length of, and what comes after that.
    fn string<'s>(&self, sent: &'s [u8]) -> Option<(&'s [u8], &'s [u8])> {
        let (prefix, rest) = sent.split_at_checked(self.width())?;
        let length = usize::from(prefix[self.zeros.0]);
        let (string, after) = rest.split_at_checked(length)?;
        let is_length = (SHORTEST..=LONGEST).contains(&length) && prefix.iter().filter(|&&byte| byte != 0).count() == 1;
        let is_text = || !string.trim_ascii_end().iter().copied().any(is_control);
        // A message is told from a command with some bytes after it by the next one's length.
        let is_message = || length > 0x0D && is_control(string[0]) && (after.is_empty() || self.starts_message(after));
        (is_length && (is_text() || is_message())).then_some((string, after))
    }

    fn starts_message(&self, sent: &[u8]) -> bool {
        sent.get(self.width()).is_some_and(|&first| is_control(first))
    }
}
