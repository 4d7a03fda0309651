//! pyserial's `spy://` handler.
//!
//! ```text
//! 000000.051 TX   0000  1B 40 0C                                          .@.
//! 000000.052 DTR  active
//! ```

use crate::capture::collector::Collector;
use crate::capture::settings;
use crate::capture::text::row::{Offset, Rows};
use crate::capture::text::{Evidence, LineReader, LogLine, scan, seconds};
use crate::wire::Direction;

/// Calls that put nothing on the line.
const OTHER_CALLS: &[&str] = &["Q-RX", "Q-TX", "BRK", "RI", "CD"];

#[derive(Default)]
pub struct Pyserial {
    rows: Rows,
}

impl LineReader for Pyserial {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let (stamp, rest) = scan::word(line.text());
        let time = Some(seconds(stamp).filter(|_| stamp.len() >= 10)?);
        let (call, rest) = scan::word(rest);
        let direction = match call.to_ascii_uppercase().as_str() {
            "TX" => Direction::Host,
            "RX" if rest.eq_ignore_ascii_case("<empty>") => return Some(Evidence::Typical),
            "RX" => Direction::Device,
            call if OTHER_CALLS.contains(&call) => return Some(Evidence::Typical),
            signal => {
                let raised = rest.eq_ignore_ascii_case("active");
                collector.line(time, Some(settings::level(signal.parse().ok()?, raised)));
                return Some(Evidence::Typical);
            }
        };
        collector.data(direction, time, self.rows.parse(Offset::split(rest)?.1)?);
        Some(Evidence::Typical)
    }
}
