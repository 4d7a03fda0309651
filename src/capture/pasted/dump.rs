//! Dumps whose rows start with an offset: xxd, hexdump, od, Format-Hex, certutil.
//!
//! These programs do not say which of them wrote a dump, and the same digits mean different
//! things in each. The first rows are read in every way, and their offsets show which is right.

use std::mem;

use super::cells::{Cells, Row, Style};
use crate::Direction::Host;
use crate::capture::Error;
use crate::capture::report::Report;
use crate::capture::text::row::Offset;
use crate::capture::text::{Line, LineReader, Seen, scan};

/// The most bytes that all the `*` rows of a dump may stand for, in MiB.
const MAX_REPEATED_MIB: u64 = 256;
/// How many repeated bytes are given out at once.
const REPEAT_SIZE: usize = 64 * 1024;
/// How many rows the layout is worked out from.
const SAMPLE_ROWS: usize = 48;

const HEADINGS: &[&str] = &["Path:", "Label:", "Offset", "------", "00 01 02 03 04 05 06 07"];

const ROWS_MISSING: &str = "rows are missing from the dump: its offsets skip ahead";
const OPEN_REPEAT: &str = "the dump ends in a `*` row without the offset that says how often the \
                           row before repeats";
const UNSURE_RADIX: &str = "the dump's offsets could be hex (hexdump) or octal (od), so its `*` row \
                            may be expanded wrongly; dump with `hexdump -C` instead";

pub struct Dump {
    cells: Cells,
    radix: u32,
    is_radix_unsure: bool,
    is_convinced: bool,
    /// The latest row, of which `least` bytes have been given out, and its offset.
    row: Row,
    offset: Option<u64>,
    next_row: Row,
    repeats: bool,
    repeated: u64,
}

impl Dump {
    pub fn new(head: &[Line]) -> Self {
        let starts = head.iter().filter(|line| line.ends).filter_map(|it| Offset::split(it.text()));
        let sample: Vec<_> = starts.take(SAMPLE_ROWS).collect();
        let fits: Vec<_> = layouts(sample.first()).map(|it| (it, Fit::of(it, &sample))).collect();
        let best = fits.iter().rev().max_by_key(|(_, fit)| fit.score());
        let ((style, radix), fit) = best.copied().unwrap_or(((Style::Hex, 16), Fit::default()));

        let is_rival = |&((other_style, other_radix), other): &(Layout, Fit)| {
            other_style == style && other_radix == 8 && radix == 16 && other.score() == fit.score()
        };
        let first = sample.first();
        let starts_at_zero = first.is_some_and(|(offset, cells)| {
            offset.value(16) == Some(0) && scan::word(cells).0.len() != offset.digits.len()
        });
        let is_marked =
            first.is_some_and(|(offset, _)| offset.has_colon && offset.digits.len() > 6);
        Self {
            cells: Cells::new(style),
            radix,
            is_radix_unsure: first.is_some_and(is_like_od) && fits.iter().any(is_rival),
            is_convinced: fit.rows > 0
                && (fit.joined * 2 >= fit.rows || fit.mirrored > 0 || starts_at_zero || is_marked),
            row: Row::default(),
            offset: None,
            next_row: Row::default(),
            repeats: false,
            repeated: 0,
        }
    }

    /// Ends the latest row, now that the next is known to start at `next`.
    fn advance(&mut self, next: u64, line: &Line, report: &mut Report) -> Seen {
        let Some(offset) = self.offset.replace(next) else { return Seen::Typical };
        let repeats = mem::take(&mut self.repeats) && !self.row.bytes.is_empty();
        match next.checked_sub(offset) {
            Some(distance) if holds(&self.row, distance) => {
                report.data(Host, None, &self.row.bytes[self.row.least..distance as usize]);
            }
            Some(distance) if repeats && distance > self.row.bytes.len() as u64 => {
                self.repeat(distance, line, report);
            }
            distance => {
                self.end_row(report);
                if distance.is_some_and(|distance| distance > self.row.shown as u64) {
                    report.warning(&format!("line {}: {ROWS_MISSING}", line.number));
                    report.interruption();
                } else if next > 0 {
                    report.warning(&format!("line {}: the dump's offsets go back", line.number));
                }
                return Seen::Neutral;
            }
        }
        Seen::Typical
    }

    fn repeat(&mut self, distance: u64, line: &Line, report: &mut Report) {
        self.repeated = self.repeated.saturating_add(distance);
        if self.repeated > MAX_REPEATED_MIB << 20 {
            let error = Error::TooManyRepeats { line: line.number, limit_mib: MAX_REPEATED_MIB };
            return report.fail(error);
        }
        if self.is_radix_unsure {
            report.caution(UNSURE_RADIX);
        }
        let row = &self.row.bytes;
        report.data(Host, None, &row[self.row.least..]);
        let mut left = distance as usize - row.len();
        let block = row.repeat(left.min(REPEAT_SIZE).div_ceil(row.len()));
        while left > 0 {
            let length = left.min(block.len());
            report.data(Host, None, &block[..length]);
            left -= length;
        }
    }

    fn end_row(&self, report: &mut Report) {
        report.data(Host, None, &self.row.bytes[self.row.least..self.row.shown]);
    }

    /// The value of `offset`. A live dump may show its radix only after the first rows.
    fn position(&mut self, offset: Offset) -> Option<u64> {
        if self.is_radix_unsure && !self.repeats && self.offset == Some(0) {
            let fits = |&radix: &u32| offset.value(radix).is_some_and(|at| holds(&self.row, at));
            self.radix = [self.radix, 8, 10].into_iter().find(fits).unwrap_or(self.radix);
        }
        offset.value(self.radix)
    }
}

impl LineReader for Dump {
    fn line(&mut self, line: &Line, report: &mut Report) -> Option<Seen> {
        let text = line.text();
        if text == "*" {
            self.repeats = true;
            return Some(Seen::Neutral);
        }
        let Some((offset, cells)) = Offset::split(text) else {
            return scan::starts_with_any(text, HEADINGS).then_some(Seen::Neutral);
        };
        let position = self.position(offset)?;
        // A number on its own ends a dump, and starts none, unless it is a row of spaces.
        if cells.is_empty() && self.offset.is_none() && position > 0 {
            return None;
        }
        self.cells.parse(cells, &mut self.next_row)?;
        let seen = self.advance(position, line, report);
        mem::swap(&mut self.row, &mut self.next_row);
        report.data(Host, None, &self.row.bytes[..self.row.least]);
        Some(seen)
    }

    fn finish(&mut self, report: &mut Report) {
        self.end_row(report);
        if self.repeats {
            report.gap(Host, OPEN_REPEAT);
        }
    }

    fn is_convinced(&self) -> bool {
        self.is_convinced
    }
}

/// A style of cells, and the radix of the offsets.
type Layout = (Style, u32);

/// An offset and what follows it.
type Sample<'a> = (Offset<'a>, &'a str);

/// Every layout, with those first that are usual for a dump which starts like `first`.
fn layouts(first: Option<&Sample>) -> impl Iterator<Item = Layout> {
    use Style::{Characters, DecimalBytes, Hex, HexWords, OctalBytes, OctalWords};
    let is_od = first.is_some_and(is_like_od);
    let has_words = first.is_some_and(|(_, cells)| scan::word(cells).0.len() > 2);
    let styles: &[Style] = match (is_od, has_words) {
        (true, true) => &[OctalWords, OctalBytes, DecimalBytes, Characters, HexWords, Hex],
        (true, false) => &[DecimalBytes, Characters, Hex],
        (false, _) => &[Hex, HexWords],
    };
    styles.iter().flat_map(move |&style| {
        let radixes = if is_od && style != HexWords { [8, 16, 10] } else { [16, 8, 10] };
        radixes.map(|radix| (style, radix))
    })
}

/// Whether the offset is written as od and plain hexdump do.
fn is_like_od((offset, _): &Sample) -> bool {
    !offset.has_colon && matches!(offset.digits.len(), 6 | 7)
}

/// Whether the row can be `length` bytes long.
fn holds(row: &Row, length: u64) -> bool {
    (row.least as u64..=row.bytes.len() as u64).contains(&length)
}

/// How well a layout explains the first rows.
#[derive(Clone, Copy, Default)]
struct Fit {
    rows: usize,
    /// Rows that start where the row before ends.
    joined: usize,
    /// Rows that start a whole number of rows further on, as they do after a `*`.
    aligned: usize,
    mirrored: usize,
}

impl Fit {
    fn of((style, radix): Layout, sample: &[Sample]) -> Self {
        let (mut cells, mut row, mut fit) = (Cells::new(style), Row::default(), Self::default());
        let mut previous = None;
        for &(offset, text) in sample {
            let position = offset.value(radix);
            let distance =
                position.zip(previous).and_then(|(at, from): (u64, u64)| at.checked_sub(from));
            if let Some(distance) = distance.filter(|&distance| distance > 0) {
                fit.joined += usize::from(holds(&row, distance));
                let is_aligned = distance.is_multiple_of(row.bytes.len() as u64) || text.is_empty();
                fit.aligned += usize::from(is_aligned);
            }
            previous = position.filter(|_| cells.parse(text, &mut row).is_some());
            fit.rows += usize::from(previous.is_some() && !text.is_empty());
        }
        Self { mirrored: cells.rows.mirrored(), ..fit }
    }

    fn score(self) -> usize {
        2 * (self.rows + self.joined + self.mirrored) + self.aligned
    }
}
