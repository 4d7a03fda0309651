//! Sysinternals Portmon, with a line for each request, or one more for its completion.
//!
//! ```text
//! 9  0.00011399  pos.exe  IRP_MJ_WRITE  Serial0  SUCCESS  Length 3: 1B 40 0C
//! ```

use std::collections::VecDeque;
use std::time::Duration;

use super::windows::{self, Request};
use crate::capture::collector::{Collector, Rank};
use crate::capture::text::{Clock, Evidence, LineReader, LogLine, row, scan, seconds};
use crate::wire::Direction;

/// The most reads that are remembered until they complete.
const MAX_WAITING: usize = 64;

const DOTS: &str = "Portmon's ASCII mode shows control bytes as `.`, so commands are lost; turn on \
                    Options > Show Hex and capture again";
const CUT: &str = "Portmon shows only the start of long transfers; raise Edit > Max Output Bytes \
                   and capture again";

#[derive(Default)]
pub struct Portmon {
    is_text: bool,
    clock: Clock,
    /// The numbers and ports of reads whose bytes will be on a later line.
    waiting: VecDeque<(u64, String)>,
}

/// `Length 3: 1B 40 0C`: how many bytes there were, and those that are shown.
fn transfer(details: &str) -> Option<(usize, &str)> {
    let (length, rest) = scan::digits(scan::around(details, "Length ")?.1, 10);
    let shown = rest.strip_prefix(':')?;
    Some((scan::number(length, 10)?, shown.strip_prefix(' ').unwrap_or(shown)))
}

impl Portmon {
    pub fn new(head: &[LogLine]) -> Self {
        let transfers = head.iter().filter_map(|line| transfer(line.text()));
        let shown = transfers.filter(|(_, shown)| !shown.is_empty());
        let is_hex = |&(length, shown): &(usize, &str)| {
            shown.len() != length && shown.split_ascii_whitespace().all(|it| scan::hex_pair(it).is_some())
        };
        let (hex, text): (Vec<_>, Vec<_>) = shown.partition(is_hex);
        Self { is_text: text.len() > hex.len(), ..Self::default() }
    }

    fn data(
        &self,
        line: &LogLine,
        direction: Direction,
        time: Option<Duration>,
        collector: &mut Collector,
    ) -> Option<()> {
        let (length, shown) = transfer(line.body())?;
        let mut bytes = Vec::new();
        if self.is_text {
            line.literal(shown.trim_end_matches('\t'), &mut bytes, collector);
            bytes.truncate(length);
            collector.lossy(DOTS);
        } else {
            bytes = row::plain(shown).filter(|bytes| bytes.len() <= length)?;
        }
        collector.data(direction, time, &bytes);
        if bytes.len() < length {
            collector.gap(direction, CUT);
        }
        Some(())
    }
}

impl LineReader for Portmon {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let (number, rest) = scan::word(line.text());
        let number = scan::number(number, 10)?;
        // Without Clock Time, this column is how long the request took.
        let has_duration = seconds(scan::word(rest).0).is_some();
        let stamp = if has_duration { None } else { self.clock.split(rest, collector) };
        let time = stamp.map(|(time, _)| time);

        // The name of the process may have spaces, and the bytes may spell anything.
        let fields = scan::around(rest, "Length ").map_or(rest, |(fields, _)| fields);
        let mut words = fields.split_ascii_whitespace().skip_while(|word| !windows::is_name(word));
        let Some(request) = words.next().and_then(Request::named_in) else {
            (has_duration || time.is_some()).then_some(())?;
            let read = self.waiting.iter().position(|&(waiting, _)| waiting == number);
            if let Some((_, port)) = read.and_then(|index| self.waiting.remove(index))
                && transfer(rest).is_some()
            {
                collector.enter(&port, Rank::Serial);
                self.data(line, Direction::Device, time, collector)?;
            }
            return Some(Evidence::Neutral);
        };

        let port = words.next()?;
        collector.enter(port, Rank::Serial);
        match request {
            Request::Write => self.data(line, Direction::Host, time, collector)?,
            Request::Read if transfer(rest).is_some() => {
                self.data(line, Direction::Device, time, collector)?;
            }
            Request::Read => {
                self.waiting.truncate(MAX_WAITING);
                self.waiting.push_front((number, format!("{port:.64}")));
            }
            other => collector.line(time, other.described(rest)),
        }
        Some(Evidence::Typical)
    }
}
