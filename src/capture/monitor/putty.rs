//! A PuTTY log of all session output: the bytes as they came, under a banner for each session.

use crate::capture::collector::Collector;
use crate::capture::text::{Evidence, LineReader, LogLine, scan};
use crate::wire::Direction::Host;

const RULE: &str = "=~=~=~=~=~=~=~=~=~=~=~=";

#[derive(Default)]
pub struct Putty {
    has_started: bool,
    /// How many bytes of the current line were given out while it was unfinished.
    given: usize,
}

impl Putty {
    fn give(&mut self, line: &LogLine, part: &str, collector: &mut Collector) {
        let mut bytes = Vec::new();
        line.literal(part, &mut bytes, collector);
        collector.data(Host, None, bytes.get(self.given..).unwrap_or_default());
        self.given = bytes.len();
    }
}

/// What comes before the banner that ends `text`. A session starts where the last one stopped.
fn before_banner(text: &str) -> Option<&str> {
    let (before, _) = scan::around(text.trim_ascii_end().strip_suffix(RULE)?, " PuTTY log ")?;
    before.strip_suffix(RULE)
}

impl LineReader for Putty {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let before = before_banner(line.raw());
        if self.has_started {
            self.give(line, before.unwrap_or(line.raw()), collector);
        } else {
            before.filter(|before| before.trim_ascii().is_empty())?;
        }
        (self.has_started, self.given) = (true, 0);
        Some(if before.is_some() { Evidence::Typical } else { Evidence::Neutral })
    }

    fn idle(&mut self, start: &LogLine, collector: &mut Collector) {
        if self.has_started {
            self.give(start, start.raw(), collector);
        }
    }
}
