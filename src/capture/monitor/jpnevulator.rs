//! `jpnevulator --read --timing-print`. Without times, its output is plain hex or a dump.
//!
//! ```text
//! 2026-03-14 10:15:30.918820: /dev/ttyS0
//! 1B 40 0C
//! ```

use crate::capture::collector::Collector;
use crate::capture::text::row::{Offset, Rows};
use crate::capture::text::{Blocks, Clock, Evidence, LineReader, LogLine, Sides, scan};

#[derive(Default)]
pub struct Jpnevulator {
    blocks: Blocks,
    clock: Clock,
    sides: Sides,
    has_rows: bool,
}

impl LineReader for Jpnevulator {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        if let Some(seen) = self.blocks.row(text, collector) {
            self.has_rows = true;
            return Some(seen);
        }
        let (time, rest) = self.clock.split(text, collector)?;
        let (port, rest) = scan::word(rest.strip_prefix(':')?);
        // Other loggers put their bytes on the line of the time.
        let has_bytes = Rows::default().parse(rest).is_some() || Offset::split(rest).is_some();
        if has_bytes || scan::hex_pair(port).is_some() {
            return None;
        }
        let direction = self.sides.direction(format!("{port} {rest}").trim_ascii_end(), collector);
        self.blocks.open(direction, Some(time), collector);
        Some(Evidence::Typical)
    }

    fn is_convinced(&self) -> bool {
        self.has_rows
    }
}
