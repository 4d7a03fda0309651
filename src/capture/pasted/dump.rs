//! Dumps whose rows start with an offset: xxd, hexdump, od, Format-Hex, certutil.

use std::mem;

use super::cells::{Cells, Row};
use super::layout::Layout;
use crate::capture::Error;
use crate::capture::collector::Collector;
use crate::capture::text::row::Offset;
use crate::capture::text::{Evidence, LineReader, LogLine, scan};
use crate::wire::Direction::Host;

/// The most bytes that all the `*` rows of a dump may stand for, in MiB.
const MAX_REPEATED_MIB: u64 = 256;
/// How many repeated bytes are given out at once.
const REPEAT_SIZE: usize = 64 * 1024;

const HEADINGS: &[&str] = &["Path:", "Label:", "Offset", "------", "00 01 02 03 04 05 06 07"];

const ROWS_MISSING: &str = "rows are missing from the dump: its offsets skip ahead";
const OPEN_REPEAT: &str = "the dump ends in a `*` row without the offset that says how often the \
                           row before repeats";
const UNSURE_RADIX: Error = Error::NotTraffic {
    what: "a dump whose offsets could be octal, decimal or hex, so that its `*` row could stand for more or fewer bytes",
    advice: "dump with `od -v` or `hexdump -C`",
};
const UNSURE_ORDER: &str = "these groups are read in the order written; if they come from `xxd -e`, each is \
                            reversed, so dump without `-e`";

pub struct Dump {
    cells: Cells,
    layout: Layout,
    /// The latest row, of which `least` bytes have been given out, and its offset.
    row: Row,
    offset: Option<u64>,
    next_row: Row,
    repeats: bool,
    repeated: u64,
}

impl Dump {
    pub fn new(head: &[LogLine]) -> Self {
        let layout = Layout::of(head);
        Self {
            cells: Cells::new(layout.style, layout.has_text),
            layout,
            row: Row::default(),
            offset: None,
            next_row: Row::default(),
            repeats: false,
            repeated: 0,
        }
    }

    /// Ends the latest row, now that the next is known to start at `next`.
    fn advance(&mut self, next: u64, line: &LogLine, collector: &mut Collector) -> Evidence {
        let Some(offset) = self.offset.replace(next) else { return Evidence::Typical };
        let repeats = mem::take(&mut self.repeats) && !self.row.bytes.is_empty();
        match next.checked_sub(offset) {
            Some(distance) if self.row.may_have(distance) => {
                collector.data(Host, None, &self.row.bytes[self.row.least..distance as usize]);
            }
            Some(distance) if repeats && distance > self.row.bytes.len() as u64 => {
                self.repeat(distance, line, collector);
            }
            distance => {
                self.end_row(collector);
                if distance.is_some_and(|distance| distance > self.row.shown as u64) {
                    collector.warning(&format!("line {}: {ROWS_MISSING}", line.number));
                    collector.interruption();
                } else if next > 0 {
                    collector.warning(&format!("line {}: the dump's offsets go back", line.number));
                }
                return Evidence::Neutral;
            }
        }
        Evidence::Typical
    }

    fn repeat(&mut self, distance: u64, line: &LogLine, collector: &mut Collector) {
        self.repeated = self.repeated.saturating_add(distance);
        if self.repeated > MAX_REPEATED_MIB << 20 {
            let error = Error::TooManyRepeats { line: line.number, limit_mib: MAX_REPEATED_MIB };
            return collector.fail(error);
        }
        if self.layout.is_radix_unsure {
            return collector.fail(UNSURE_RADIX);
        }
        let row = &self.row.bytes;
        collector.data(Host, None, &row[self.row.least..]);
        let mut left = distance as usize - row.len();
        let block = row.repeat(left.min(REPEAT_SIZE).div_ceil(row.len()));
        while left > 0 {
            let length = left.min(block.len());
            collector.data(Host, None, &block[..length]);
            left -= length;
        }
    }

    fn end_row(&self, collector: &mut Collector) {
        collector.data(Host, None, &self.row.bytes[self.row.least..self.row.shown]);
    }

    /// The value of `offset`. A live dump may show its radix only after the first rows.
    fn position(&mut self, offset: Offset) -> Option<u64> {
        if self.row.shown > 0 && !self.repeats && self.offset == Some(0) {
            let fits = |&radix: &u32| offset.value(radix).is_some_and(|at| self.row.may_have(at));
            self.layout.radix = [self.layout.radix, 16, 8, 10].into_iter().find(fits).unwrap_or(self.layout.radix);
        }
        offset.value(self.layout.radix)
    }
}

impl LineReader for Dump {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        if text == "*" {
            self.repeats = true;
            return Some(Evidence::Neutral);
        }
        let row = Offset::split(text).filter(|(it, _)| it.digits.len() >= self.layout.offset_digits);
        let Some((offset, cells)) = row else {
            return scan::starts_with_any(text, HEADINGS).then_some(Evidence::Neutral);
        };
        let position = self.position(offset)?;
        // A number on its own ends a dump, and starts none, unless it is a row of spaces.
        if cells.is_empty() && self.offset.is_none() && position > 0 {
            return None;
        }
        self.cells.parse(cells, &mut self.next_row)?;
        if self.layout.is_order_unsure {
            collector.caution(UNSURE_ORDER);
        }
        let seen = self.advance(position, line, collector);
        mem::swap(&mut self.row, &mut self.next_row);
        collector.data(Host, None, &self.row.bytes[..self.row.least]);
        Some(seen)
    }

    fn finish(&mut self, collector: &mut Collector) {
        self.end_row(collector);
        if self.repeats {
            collector.gap(Host, OPEN_REPEAT);
        }
    }

    fn is_convinced(&self) -> bool {
        self.layout.is_convincing
    }
}
