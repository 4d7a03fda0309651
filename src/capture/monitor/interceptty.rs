//! interceptty, a byte to a line, or in rows through interceptty-nicedump.
//!
//! ```text
//! < 0x40 (@)
//! <  1b 40 0c | @
//! ```

use crate::capture::collector::Collector;
use crate::capture::text::{Evidence, LineReader, LogLine, row, scan};
use crate::wire::Direction;

pub struct Interceptty;

impl LineReader for Interceptty {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        // The arrows point the other way from socat's.
        let (direction, rest) = match scan::word(line.text()) {
            ("<", rest) => (Direction::Host, rest),
            (">", rest) => (Direction::Device, rest),
            _ => return None,
        };
        let bytes = match scan::after(rest, "0x").map(scan::word) {
            Some((digits, shown)) if shown.is_empty() || shown.starts_with('(') => {
                vec![scan::hex_pair(digits)?]
            }
            Some(_) => return None,
            None => row::plain(rest.split_once('|')?.0)?,
        };
        collector.data(direction, None, &bytes);
        Some(Evidence::Typical)
    }
}
