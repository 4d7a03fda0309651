//! HHD's serial monitors: the request view, whose labels are translated, and the packet view.
//!
//! ```text
//! Request: 14.03.2026 10:15:30.12064 (+1.2031 seconds)
//!  1B 40 0C                                          .@.
//!
//! 000007: Write Request (DOWN), 2026-03-14 10:15:30.1200000 +0.0000000 (1. Device: (COM3))
//! Buffer size: 0x3 bytes
//!  1B 40 0C                                          .@.
//! ```

use std::time::Duration;

use super::windows::{self, Request};
use crate::capture::collector::{Collector, Rank};
use crate::capture::text::{Blocks, Clock, Evidence, LineReader, LogLine, Sides, clues, scan};
use crate::wire::Direction;

/// The most text that is kept about one packet.
const MAX_DETAILS: usize = 512;

#[derive(Default)]
pub struct Hhd {
    blocks: Blocks,
    clock: Clock,
    sides: Sides,
    /// The current packet, if it carries no traffic.
    control: Option<Control>,
    has_rows: bool,
}

struct Control {
    time: Option<Duration>,
    /// What is said about it on its way down to the driver.
    details: Option<String>,
}

impl Hhd {
    fn close(&mut self, collector: &mut Collector) {
        self.blocks.close(collector);
        if let Some(Control { time, details: Some(details) }) = self.control.take() {
            collector.line(time, Request::named_in(&details).and_then(|it| it.described(&details)));
        }
    }

    fn packet_heading(&mut self, text: &str, collector: &mut Collector) -> Option<Evidence> {
        let (number, rest) = text.split_once(':')?;
        scan::number::<u64>(number, 10)?;
        let down = scan::around(rest, "(DOWN),");
        let (kind, rest) = down.or_else(|| scan::around(rest, "(UP),"))?;
        let time = self.clock.split(rest, collector).map(|(time, _)| time);
        self.close(collector);
        collector.enter(windows::port_in(rest).unwrap_or("the port"), Rank::Serial);
        match (scan::word(kind).0.to_ascii_lowercase().as_str(), down) {
            ("write", Some(_)) => self.blocks.open(Direction::Host, time, collector),
            ("read", None) => self.blocks.open(Direction::Device, time, collector),
            _ => self.control = Some(Control { time, details: down.map(|_| String::new()) }),
        }
        self.has_rows = true;
        Some(Evidence::Typical)
    }

    fn request_heading(&mut self, text: &str, collector: &mut Collector) -> Option<Evidence> {
        let (label, rest) = text.split_once(':').filter(|(it, _)| !it.contains(char::is_numeric))?;
        let (time, rest) = self.clock.split(rest, collector)?;
        // Only the first may lack the time since the one before, but so does a dated title.
        (rest.starts_with("(+") || Sides::is_known(label)).then(|| self.close(collector))?;
        let direction = self.sides.direction(label.trim_ascii(), collector);
        // The milliseconds are followed by two digits that never change.
        let time = Duration::new(time.as_secs(), time.subsec_millis() * 1_000_000);
        self.blocks.open(direction, Some(time), collector);
        Some(Evidence::Typical)
    }

    fn detail(&mut self, text: &str, collector: &mut Collector) -> Option<Evidence> {
        if let Some(control) = &mut self.control {
            if clues::Spelling::of(text).is_telling() {
                collector.unread("bytes in packets that are neither writes nor reads");
            }
            if let Some(details) = control.details.as_mut().filter(|it| it.len() < MAX_DETAILS) {
                details.extend([text, " "]);
            }
        } else if let Some(size) = scan::after(text, "Buffer size: 0x") {
            self.blocks.expect(scan::number(scan::word(size).0, 16)?);
        } else if !scan::starts_with_any(text, &["Status:", "Port opened", "Port closed"]) {
            return None;
        }
        Some(Evidence::Neutral)
    }
}

impl LineReader for Hhd {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        if let Some(seen) = self.packet_heading(text, collector) {
            return Some(seen);
        }
        if let Some(seen) = self.blocks.row(text, collector) {
            self.has_rows = true;
            return Some(seen);
        }
        self.detail(text, collector).or_else(|| self.request_heading(text, collector))
    }

    fn finish(&mut self, collector: &mut Collector) {
        self.close(collector);
    }

    fn is_convinced(&self) -> bool {
        self.has_rows
    }
}
