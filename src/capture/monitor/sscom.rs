//! SSCOM 5 with time stamps and hex display.
//!
//! ```text
//! [10:15:30.120]发→◇1B 40 0C □
//! [10:15:30.300]收←◆12
//! ```

use crate::capture::collector::Collector;
use crate::capture::text::{Clock, Evidence, LineReader, LogLine, row};
use crate::wire::Direction;

/// Each marker as Unicode, and as its GBK bytes appear in a line that is not UTF-8.
const MARKERS: [(&str, Direction); 8] = [
    ("发→◇", Direction::Host),
    ("OUT→◇", Direction::Host),
    ("收←◆", Direction::Device),
    ("IN←◆", Direction::Device),
    ("\u{b7}\u{a2}\u{a1}\u{fa}\u{a1}\u{f3}", Direction::Host),
    ("OUT\u{a1}\u{fa}\u{a1}\u{f3}", Direction::Host),
    ("\u{ca}\u{d5}\u{a1}\u{fb}\u{a1}\u{f4}", Direction::Device),
    ("IN\u{a1}\u{fb}\u{a1}\u{f4}", Direction::Device),
];
const END_MARKERS: [char; 3] = ['□', '\u{a1}', '\u{f5}'];

#[derive(Default)]
pub struct Sscom {
    clock: Clock,
}

impl LineReader for Sscom {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let (stamp, rest) = line.text().strip_prefix('[')?.split_once(']')?;
        let (data, direction) = MARKERS.iter().find_map(|&(marker, side)| Some((rest.strip_prefix(marker)?, side)))?;
        let bytes = row::plain(data.trim_end_matches(END_MARKERS))?;
        let time = self.clock.read(stamp, collector);
        collector.data(direction, time, &bytes);
        Some(Evidence::Typical)
    }
}
