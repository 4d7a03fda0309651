//! slsnif, whose numbers are decimal, or hex with `-x`.
//!
//! ```text
//! Host   --> <ESC> (027) @ (064)
//! ```

use crate::capture::collector::Collector;
use crate::capture::text::{Evidence, LineReader, LogLine, scan};
use crate::wire::Direction;

pub struct Slsnif;

impl LineReader for Slsnif {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let (side, items) = line.text().split_once("-->")?;
        let direction = match side.trim_ascii_end() {
            side if side.eq_ignore_ascii_case("Host") => Direction::Host,
            side if side.eq_ignore_ascii_case("Device") => Direction::Device,
            _ => return None,
        };
        // What is shown before a number is one character or a name, and never in parentheses.
        let words = items.split_ascii_whitespace();
        let numbers = words.filter_map(|word| word.strip_prefix('(')?.strip_suffix(')'));
        let bytes: Vec<u8> = numbers.map(byte).collect::<Option<_>>()?;
        (!bytes.is_empty() && items.ends_with(')')).then(|| collector.data(direction, None, &bytes))?;
        Some(Evidence::Typical)
    }
}

fn byte(digits: &str) -> Option<u8> {
    scan::hex_pair(digits).or_else(|| scan::number(digits, 10))
}
