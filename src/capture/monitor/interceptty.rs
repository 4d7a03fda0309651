//! interceptty, a byte to a line, or in rows through interceptty-nicedump.
//!
//! ```text
//! < 0x40 (@)
//! <  1b 40 0c | @
//! ```

use crate::Direction;
use crate::capture::report::Report;
use crate::capture::text::{Line, LineReader, Seen, row, scan};

pub struct Interceptty;

impl LineReader for Interceptty {
    fn line(&mut self, line: &Line, report: &mut Report) -> Option<Seen> {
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
        report.data(direction, None, &bytes);
        Some(Seen::Typical)
    }
}
