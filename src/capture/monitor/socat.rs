//! `socat -x`, `-v` or both, with or without the notices of `-d`.
//!
//! ```text
//! > 2026/03/14 10:15:30.000197964  length=3 from=0 to=2
//!  1b 40 0c
//! ```

use std::time::Duration;

use nom::bytes::complete::tag_no_case;
use nom::character::complete::{space1, u64, usize};
use nom::sequence::preceded;

use crate::capture::collector::Collector;
use crate::capture::text::{Blocks, Clock, Evidence, LineReader, LogLine, escape, row, scan};
use crate::wire::Direction;

const DOTS: &str = "`socat -v` shows most control bytes and all bytes above 7F as `.`, so commands \
                    are lost; capture with `socat -x`";
const BLOCKS_MISSING: &str = "transfers are missing from the log: socat's byte count skips ahead";

#[derive(Default)]
pub struct Socat {
    /// Whether the bytes are shown as text only.
    is_text: bool,
    blocks: Blocks,
    clock: Clock,
    /// Whether nine digits after the second are nanoseconds. Some versions pad microseconds.
    has_nanoseconds: bool,
    /// Where the next transfer of the host and of the device should start.
    next: [Option<u64>; 2],
}

struct Heading<'a> {
    /// With `-v`, the end of the transfer before, which has no line end of its own.
    before: &'a str,
    direction: Direction,
    stamp: &'a str,
    length: usize,
    from: u64,
}

impl<'a> Heading<'a> {
    fn find(text: &'a str) -> Option<Self> {
        let arrow = memchr::memrchr2(b'>', b'<', text.as_bytes())?;
        let (stamp, counts) = scan::around(&text[arrow + 1..], "length=")?;
        let from = preceded((space1, tag_no_case("from=")), u64);
        let ((length, from), _) = scan::run((usize, from), counts)?;
        let is_first_address = text[arrow..].starts_with('>');
        let direction = if is_first_address { Direction::Host } else { Direction::Device };
        Some(Self { before: &text[..arrow], direction, stamp: stamp.trim_ascii(), length, from })
    }
}

impl Socat {
    pub fn new(head: &[LogLine]) -> Self {
        let lines: Vec<_> = head.iter().filter(|line| !line.is_blank()).collect();
        let firsts = lines.windows(2).filter(|pair| Heading::find(pair[0].text()).is_some());
        let is_hex = |line: &LogLine| scan::hex_pair(scan::word(line.text()).0).is_some();
        let (hex, text): (Vec<_>, Vec<_>) = firsts.partition(|pair| is_hex(pair[1]));
        Self { is_text: text.len() > hex.len(), ..Self::default() }
    }

    fn open(&mut self, heading: &Heading, collector: &mut Collector) {
        let time = self.clock.read(heading.stamp, collector).map(|it| self.unpadded(it, heading.stamp));
        self.blocks.open(heading.direction, time, collector);
        self.blocks.expect(heading.length);
        let end = heading.from.saturating_add(heading.length as u64);
        let expected = self.next[heading.direction as usize].replace(end);
        if expected.is_some_and(|expected| heading.from > expected) {
            collector.gap(heading.direction, BLOCKS_MISSING);
        }
    }

    fn unpadded(&mut self, time: Duration, stamp: &str) -> Duration {
        let has_nine_digits = stamp.rsplit('.').next().is_some_and(|digits| digits.len() == 9);
        self.has_nanoseconds |= has_nine_digits && time.subsec_millis() > 0;
        if has_nine_digits && !self.has_nanoseconds {
            Duration::new(time.as_secs(), time.subsec_nanos() * 1000)
        } else {
            time
        }
    }

    fn text(&mut self, mut text: &str, collector: &mut Collector) -> Option<Evidence> {
        let mut bytes = Vec::new();
        while let Some(first) = text.chars().next() {
            let plain = (u8::try_from(first).unwrap_or(b'.'), &text[first.len_utf8()..]);
            let (byte, rest) = escape::split(text).unwrap_or(plain);
            // A real CR is written as an escape, so this one came with a change of line ends.
            bytes.extend((first != '\r').then_some(byte));
            text = rest;
        }
        bytes.truncate(self.blocks.due());
        (!bytes.is_empty()).then(|| collector.lossy(DOTS))?;
        self.blocks.bytes(&bytes, collector)
    }

    fn hex(&mut self, text: &str, collector: &mut Collector) -> Option<Evidence> {
        let has_column = text.contains("  ") || text.contains('\t');
        let plain = if has_column { None } else { row::plain(text) };
        let seen = plain.and_then(|bytes| self.blocks.bytes(&bytes, collector));
        seen.or_else(|| self.blocks.row(text, collector))
    }
}

impl LineReader for Socat {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        if let Some(heading) = Heading::find(line.body()) {
            if self.is_text {
                self.text(heading.before, collector);
            }
            self.open(&heading, collector);
            Some(Evidence::Typical)
        } else if self.is_text && self.blocks.due() > 0 {
            self.text(line.raw(), collector)
        } else if text.is_empty() || text == "--" {
            Some(Evidence::Neutral)
        } else {
            self.hex(text, collector).or_else(|| scan::contains(text, " socat[").then_some(Evidence::Typical))
        }
    }

    fn finish(&mut self, collector: &mut Collector) {
        self.blocks.close(collector);
    }
}
