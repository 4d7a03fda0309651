//! Logs that a programmer wrote for one program, with a mark for the direction before the bytes.
//!
//! ```text
//! >>> 0x1B 0x40
//! 2026-03-14 10:15:30,120 DEBUG COM3 sent 3 bytes: b'\x1b@\x0c'
//! [10:15:30.300] RX: 12
//! ```

mod mark;
mod payload;

use std::time::Duration;

use payload::Payload;

use super::windows;
use crate::capture::collector::{Collector, Rank};
use crate::capture::pasted::{doubts, numbers};
use crate::capture::text::row::{Offset, Rows};
use crate::capture::text::{Clock, Evidence, LineReader, LogLine, clues, scan};
use crate::wire::Direction;

/// How far into a line its mark may stand.
const MAX_LABEL: usize = 160;

const COUNTED: &str = "each entry starts with the number of bytes that follow it, which is read as a byte too; if the \
                       program did not send it, cut it off";

#[derive(Default)]
pub struct Marked {
    clock: Clock,
    rows: Rows,
    is_decimal: bool,
    /// Why the numbers may not mean what they seem to.
    doubt: Option<String>,
    /// Who sent the latest entry and when, while rows of hex may still belong to it.
    open: Option<(Direction, Option<Duration>)>,
    /// Points for the format: a line with both a mark and bytes says more than a heading above them.
    evidence: usize,
}

/// A line with a mark.
struct Entry<'a> {
    direction: Direction,
    /// What stands before the end of the mark, and after it.
    label: &'a str,
    rest: &'a str,
}

impl<'a> Entry<'a> {
    fn new(text: &'a str) -> Option<Self> {
        let start = &text[..text.floor_char_boundary(MAX_LABEL)];
        // Neither a comment, nor a string, nor the text beside some bytes says who sent them.
        let ends = ["//", "# ", "\\", "|."].map(|it| start.find(it).unwrap_or(start.len()));
        let start = &start[..ends.into_iter().min()?];
        let (direction, end) = mark::find(start)?;
        let (label, rest) = text.split_at(end);
        let is_after_bytes =
            label.split(' ').filter(|word| scan::hex_pair(word).is_some()).any(clues::has_letter_and_digit);
        (!is_after_bytes).then_some(Self { direction, label, rest })
    }
}

impl Marked {
    pub fn new(head: &[LogLine]) -> Self {
        let payloads: Vec<_> = head.iter().filter_map(|line| Payload::find(Entry::new(line.text())?.rest)).collect();
        let digits = payloads.iter().filter_map(|it| if let Payload::Digits(text) = it { Some(*text) } else { None });
        let words = digits.clone().flat_map(numbers::words);
        let is_all_digits = digits.count() == payloads.len();
        let is_decimal = is_all_digits && words.clone().any(|word| word.len() != 2);
        let doubt = doubts::decimal_reading(words)
            .filter(|_| is_all_digits)
            .map(|it| doubts::maybe_decimal(&it, "log them as a list: [27, 64]"));
        let is_counted =
            |it: &Payload| it.bytes(is_decimal).is_some_and(|it| it.len() > 1 && usize::from(it[0]) == it.len() - 1);
        let doubt = doubt.or((payloads.len() > 1 && payloads.iter().all(is_counted)).then(|| COUNTED.into()));
        Self { is_decimal, doubt, ..Self::default() }
    }

    fn time(&mut self, entry: &Entry, collector: &mut Collector) -> Option<Duration> {
        let mut stamps =
            [entry.label, entry.rest].into_iter().map(|it| it.trim_start_matches(['[', '(', '"', ']', ' ', '\t']));
        let stamp = stamps.find(|it| it.starts_with(char::is_numeric) && clues::starts_with_time(it))?;
        // Bytes with colons between them can look like a time, but nothing follows them.
        self.clock.split(stamp, collector).filter(|(_, rest)| !rest.is_empty() && !rest.starts_with(':')).map(|it| it.0)
    }

    fn entry(&mut self, text: &str, collector: &mut Collector) -> Option<Evidence> {
        let entry = Entry::new(text)?;
        let payload = Payload::find(entry.rest);
        let bytes = match &payload {
            Some(payload) => payload.bytes(self.is_decimal)?,
            None if is_heading(entry.rest) => Vec::new(),
            None => return None,
        };
        let time = self.time(&entry, collector);
        if let Some(port) =
            text[..text.floor_char_boundary(MAX_LABEL)].split(['[', ']', ':', ',']).find_map(windows::port_in)
        {
            collector.enter(port, Rank::Serial);
        }
        if let Some(doubt) = self.doubt.take() {
            collector.warning(&doubt);
        }
        self.evidence += payload.as_ref().map_or(0, |it| 2 * usize::from(it.is_telling()));
        self.evidence += usize::from(self.open.is_some() && payload.is_none());
        self.open = Some((entry.direction, time));
        collector.data(entry.direction, time, &bytes);
        Some(if payload.is_some() { Evidence::Typical } else { Evidence::Neutral })
    }
}

/// Whether what follows a mark announces bytes on the next line.
fn is_heading(rest: &str) -> bool {
    rest.ends_with(':')
        || rest.chars().all(|c| c.is_ascii_punctuation() || matches!(c, ' ' | '\t'))
        || scan::contains(rest, " bytes") && rest.len() < 16
}

impl LineReader for Marked {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        (!text.is_empty()).then_some(())?;
        if let Some((direction, time)) = self.open
            && !self.is_decimal
            && Entry::new(text)
                .is_none_or(|_| Offset::split(text).is_some() || scan::hex_pair(scan::word(text).0).is_some())
            && let Some(bytes) = self.rows.parse_after_offset(text)
        {
            self.evidence += usize::from(self.evidence == 1 && direction == Direction::Host);
            collector.data(direction, time, bytes);
            return Some(Evidence::Typical);
        }
        self.entry(text, collector).or_else(|| {
            // The program logs other things too.
            let is_other =
                clues::starts_with_time(text) && Entry::new(text).is_none() && !clues::Spelling::of(text).is_telling();
            is_other.then(|| self.open = None).map(|()| Evidence::Neutral)
        })
    }

    fn is_convinced(&self) -> bool {
        self.evidence >= 2
    }
}
