//! `jpnevulator --read --timing-print`. Without times, its output is plain hex or a dump.
//!
//! ```text
//! 2026-03-14 10:15:30.918820: /dev/ttyS0
//! 1B 40 0C
//! ```

use crate::capture::report::Report;
use crate::capture::text::row::{Offset, Rows};
use crate::capture::text::{Blocks, Clock, Line, LineReader, Seen, Sides, scan};

#[derive(Default)]
pub struct Jpnevulator {
    blocks: Blocks,
    clock: Clock,
    sides: Sides,
    has_rows: bool,
}

impl LineReader for Jpnevulator {
    fn line(&mut self, line: &Line, report: &mut Report) -> Option<Seen> {
        let text = line.text();
        if let Some(seen) = self.blocks.row(text, report) {
            self.has_rows = true;
            return Some(seen);
        }
        let (time, rest) = self.clock.split(text, report)?;
        let (port, rest) = scan::word(rest.strip_prefix(':')?);
        // Other loggers put their bytes on the line of the time.
        let has_bytes = Rows::default().parse(rest).is_some() || Offset::split(rest).is_some();
        if has_bytes || scan::hex_pair(port).is_some() {
            return None;
        }
        let direction = self.sides.direction(format!("{port} {rest}").trim_ascii_end(), report);
        self.blocks.open(direction, Some(time), report);
        Some(Seen::Typical)
    }

    fn is_convinced(&self) -> bool {
        self.has_rows
    }
}
