//! Tells damaged characters from sound ones in what a Unix terminal driver delivers.
//!
//! With PARMRK, a damaged character comes after `FF 00`, a break is `FF 00 00`, and a sound `FF` comes twice. What
//! the damage was, and that bytes were lost, shows only in the driver's counts.

use crate::system::ErrorCounts;
use crate::tap::connection::{Buffer, Reading};
use crate::wire::{CharacterFormat, LineFault, Parity};

const MARK: u8 = 0xFF;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Condition {
    Sound,
    Damaged,
    /// Damaged and all zeros, which is how a break looks.
    Blank,
}

/// Holds one read, and the start of a mark from the read before.
pub struct Marks {
    marked: Vec<u8>,
    taken: usize,
    /// How many bytes came before the port was told to mark.
    unmarked: usize,
    counts: Option<ErrorCounts>,
    /// What the counts last blamed for damage, and for a blank. They run ahead of the bytes, so this has to last.
    damage: LineFault,
    blank: Option<LineFault>,
    has_overrun: bool,
}

impl Marks {
    pub fn new(unmarked: usize, counts: Option<ErrorCounts>) -> Self {
        let (damage, blank) = (LineFault::Parity, Some(LineFault::Break));
        Self { marked: Vec::new(), taken: 0, unmarked, counts, damage, blank, has_overrun: false }
    }

    /// Takes a read, once [`Self::next`] has nothing left. `count` is called if the driver counts.
    pub fn add(&mut self, marked: &[u8], count: impl FnOnce() -> Option<ErrorCounts>) {
        self.marked.drain(..std::mem::take(&mut self.taken));
        self.marked.extend_from_slice(marked);
        let Some(before) = self.counts else { return };
        let now = *self.counts.insert(count().unwrap_or(before));
        self.has_overrun |= now.overruns != before.overruns;
        if now.parity != before.parity {
            (self.damage, self.blank) = (LineFault::Parity, None);
        } else if now.framing != before.framing {
            (self.damage, self.blank) = (LineFault::Framing, None);
        }
        if now.breaks != before.breaks {
            self.blank = Some(LineFault::Break);
        }
    }

    /// The next characters that are all in the same condition.
    pub fn next(&mut self, buffer: &mut Buffer, format: CharacterFormat) -> Option<Reading> {
        if std::mem::take(&mut self.has_overrun) {
            return Some(Reading::Fault(LineFault::Overrun, 0));
        }
        let (condition, ..) = self.peek()?;
        let mut count = 0;
        while count < buffer.len()
            && let Some((next, character, length)) = self.peek()
            && next == condition
        {
            buffer[count] = character;
            count += 1;
            self.taken += length;
            self.unmarked = self.unmarked.saturating_sub(length);
        }
        let damage = if format.parity == Parity::None { LineFault::Framing } else { self.damage };
        Some(match (condition, self.blank) {
            (Condition::Sound, _) => Reading::Bytes(count),
            (Condition::Blank, Some(fault)) => Reading::Fault(fault, 0),
            _ => Reading::Fault(damage, count),
        })
    }

    /// The next character, and how many bytes stand for it.
    fn peek(&self) -> Option<(Condition, u8, usize)> {
        match self.marked[self.taken..] {
            [byte, ..] if byte != MARK || self.unmarked > 0 => Some((Condition::Sound, byte, 1)),
            [] | [_] | [_, 0] => None,
            [_, MARK, ..] => Some((Condition::Sound, MARK, 2)),
            [_, 0, 0, ..] => Some((Condition::Blank, 0, 3)),
            [_, 0, byte, ..] => Some((Condition::Damaged, byte, 3)),
            [_, _, ..] => Some((Condition::Sound, MARK, 1)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tap::connection::READ_SIZE;

    const NONE: ErrorCounts = ErrorCounts { framing: 0, parity: 0, breaks: 0, overruns: 0 };

    fn read(marks: &mut Marks, format: &str, marked: &[u8], counts: ErrorCounts) -> String {
        marks.add(marked, || Some(counts));
        let (mut buffer, mut told) = ([0; READ_SIZE], String::new());
        while let Some(reading) = marks.next(&mut buffer, format.parse().unwrap()) {
            told += &match reading {
                Reading::Bytes(count) => buffer[..count].escape_ascii().to_string(),
                Reading::Fault(fault, count) => format!("<{fault}:{}>", buffer[..count].escape_ascii()),
            };
        }
        told
    }

    #[test]
    fn marks_are_undone_wherever_the_reads_are_cut() {
        let marked = b"a\xff\xff\x00b\xff\x00c\xff\x00\x00\xff\xffd";
        for size in 1..=marked.len() {
            let mut marks = Marks::new(0, None);
            let told: String = marked.chunks(size).map(|piece| read(&mut marks, "8N1", piece, NONE)).collect();
            assert_eq!(told, r"a\xff\x00b<framing error:c><break:>\xffd", "in pieces of {size}");
        }
    }

    #[test]
    fn the_counts_name_the_fault() {
        let (mut marks, mut counts) = (Marks::new(0, Some(NONE)), NONE);
        counts.framing += 3;
        assert_eq!(read(&mut marks, "7E1", b"\xff\x00a\xff\x00b", counts), "<framing error:ab>");
        assert_eq!(read(&mut marks, "7E1", b"\xff\x00\x00", counts), r"<framing error:\x00>");
        counts.parity += 1;
        assert_eq!(read(&mut marks, "7E1", b"\xff\x00c", counts), "<parity error:c>");
        counts.breaks += 1;
        assert_eq!(read(&mut marks, "7E1", b"\xff\x00\x00", counts), "<break:>");
        counts.overruns += 1;
        assert_eq!(read(&mut marks, "7E1", b"d", counts), "<overrun:>d");
    }

    #[test]
    fn what_came_before_the_marking_is_taken_as_it_is() {
        assert_eq!(read(&mut Marks::new(3, None), "8N1", b"\xff\x00a\xff\xff", NONE), r"\xff\x00a\xff");
    }
}
