//! A ser2net trace with `trace-hexdump`, with or without times.
//!
//! ```text
//! 2026/03/14 10:15:30 tcp  1b 40 0c                 |.@.|
//! ```

use crate::capture::collector::Collector;
use crate::capture::text::{Clock, Evidence, LineReader, LogLine, row, scan};
use crate::wire::{Direction, LineEvent};

#[derive(Default)]
pub struct Ser2net {
    clock: Clock,
}

impl LineReader for Ser2net {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        let is_stamped = text.starts_with(|c: char| c.is_ascii_digit());
        let stamp = if is_stamped { Some(self.clock.split(text, collector)?) } else { None };
        let time = stamp.map(|(time, _)| time);
        let (source, rest) = scan::word(stamp.map_or(text, |(_, rest)| rest));
        let direction = match source.to_ascii_lowercase().as_str() {
            "tcp" => Direction::Host,
            "term" => Direction::Device,
            "open" if rest.starts_with('(') => {
                collector.line(time, Some(LineEvent::Status("connection opened")));
                return Some(Evidence::Typical);
            }
            "close" if rest.ends_with(')') => return Some(Evidence::Neutral),
            _ => return None,
        };
        collector.data(direction, time, &row::plain(rest.split_once('|')?.0)?);
        Some(Evidence::Typical)
    }
}
