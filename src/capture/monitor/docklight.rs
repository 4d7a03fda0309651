//! Docklight's communication window and log files, in hex, decimal or ASCII.
//!
//! ```text
//! 14.03.2026 10:15:30.120 [TX] - 1B 40 0C
//! 14-Mar-26 10:15:30.120 [TX] - <ESC>@<FF>
//! ```

use std::time::Duration;

use crate::capture::collector::Collector;
use crate::capture::text::{Clock, Evidence, LineReader, LogLine, Margins, Sides, Tokens, clues, scan};
use crate::wire::Direction;

const TOKENS: Tokens = Tokens::ANGLE_NAMES;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Radix {
    /// Numbers of this radix and this many digits.
    Numbers(u32, usize),
    Ascii,
}

pub struct Docklight {
    view: Radix,
    margins: Margins,
    clock: Clock,
    sides: Sides,
    /// Who sent the latest entry and when, since it may go on over several lines.
    entry: Option<(Direction, Option<Duration>)>,
    is_after_line_end: bool,
}

/// The stamp, the channel and the data of a line that starts an entry.
fn entry(text: &str) -> Option<(&str, &str, &str)> {
    let (stamp, rest) = text.split_once('[')?;
    let (channel, data) = rest.split_once("] -")?;
    let stamp = stamp.trim_ascii();
    let is_plain = stamp.is_empty() && Sides::is_known(channel);
    (channel.len() <= 32 && (is_plain || clues::is_time(stamp)))
        .then(|| (stamp, channel, data.strip_prefix(' ').unwrap_or(data)))
}

/// The numbers that `text` starts with, and the rest.
fn numbers(mut text: &str, radix: u32, digits: usize) -> (Vec<u8>, &str) {
    let mut bytes = Vec::new();
    while let (word, rest) = scan::word(text)
        && let Some(byte) = scan::number(word, radix).filter(|_| word.len() == digits)
    {
        bytes.push(byte);
        text = rest;
    }
    (bytes, text.trim_ascii())
}

impl Docklight {
    pub fn new(head: &[LogLine]) -> Self {
        let lines = head.iter().filter(|line| entry(line.body()).is_some());
        let data = lines.clone().filter_map(|line| entry(line.body())).map(|(.., data)| data);
        let fits = |&(radix, digits): &(u32, usize)| {
            let numeric = data.clone().filter(|data| !numbers(data, radix, digits).0.is_empty());
            numeric.count() * 4 > data.clone().count() * 3
        };
        let numeric = [(16, 2), (10, 3), (2, 8)].into_iter().find(fits);
        Self {
            view: numeric.map_or(Radix::Ascii, |(radix, digits)| Radix::Numbers(radix, digits)),
            margins: Margins::of(lines, TOKENS),
            clock: Clock::default(),
            sides: Sides::default(),
            entry: None,
            is_after_line_end: false,
        }
    }
}

impl LineReader for Docklight {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        if line.is_blank() || scan::after(line.text(), "Docklight Log File").is_some() {
            return Some(Evidence::Neutral);
        }
        let text = self.margins.strip(line);
        let start = entry(text);
        let data = start.map_or(text, |(.., data)| data);
        let bytes = match self.view {
            Radix::Ascii => {
                // Docklight starts a new line after each line end in the traffic.
                let goes_on = self.is_after_line_end || TOKENS.bytes(data).next().is_some();
                (start.is_some() || goes_on).then(|| TOKENS.decode(line, data, collector))?
            }
            Radix::Numbers(radix, digits) => match numbers(data, radix, digits) {
                (bytes, "") => bytes,
                (bytes, rest) if start.is_some() && is_remark(rest) => {
                    collector.note(&format!("line {}: skipped a remark after the bytes", line.number));
                    // A remark that stands apart may itself start with a number.
                    data.split_once("  ").map_or(bytes, |(data, _)| numbers(data, radix, digits).0)
                }
                _ => return None,
            },
        };
        if let Some((stamp, channel, _)) = start {
            let time = self.clock.read(stamp, collector);
            self.entry = Some((self.sides.direction(channel, collector), time));
        }
        let (direction, time) = self.entry?;
        self.is_after_line_end = matches!(bytes.last(), Some(b'\n'));
        collector.data(direction, time, &bytes);
        Some(if start.is_some() { Evidence::Typical } else { Evidence::Neutral })
    }
}

/// Whether what follows the bytes is a user's remark, and not a damaged byte with more behind it.
fn is_remark(text: &str) -> bool {
    let (first, rest) = scan::word(text);
    let is_like_byte = |word: &str| word.len() <= 3 && word.contains(char::is_numeric);
    !is_like_byte(first)
        && (first.len() > 3 || rest.is_empty() || !rest.split(' ').all(|it| scan::hex_pair(it).is_some()))
}
