//! UartAssist and NetAssist in their log mode.
//!
//! ```text
//! [2026-03-14 10:15:30.120]# SEND HEX>
//! 1B 40 0C
//!
//! [2026-03-14 10:15:30.300]# RECV HEX/1 from 10.0.0.9 :4001 <<<
//! 12
//! ```

use crate::capture::collector::{Collector, Rank};
use crate::capture::text::{Blocks, Clock, Evidence, LineReader, LogLine, row, scan};
use crate::wire::Direction;

const TEXT: &str =
    "entries logged as ASCII do not show control bytes or line ends; choose HEX for sending and receiving";

#[derive(Default)]
pub struct UartAssist {
    blocks: Blocks,
    clock: Clock,
    is_text: bool,
}

impl UartAssist {
    fn heading(&mut self, text: &str, collector: &mut Collector) -> Option<Evidence> {
        let (stamp, rest) = text.strip_prefix('[')?.split_once("]#")?;
        let (verb, rest) = scan::word(rest);
        let verbs = [("SEND", Direction::Host), ("RECV", Direction::Device)];
        let (_, direction) = verbs.into_iter().find(|(it, _)| it.eq_ignore_ascii_case(verb))?;
        let hex = scan::after(rest, "HEX");
        let rest = hex.or_else(|| scan::after(rest, "ASCII"))?;
        let (length, rest) = scan::digits(rest.trim_start_matches('/'), 10);
        let (peer, data) = rest.split_once(['<', '>']).unwrap_or((rest, ""));

        let time = self.clock.read(stamp, collector);
        self.blocks.close(collector);
        // Only some of the entries about one peer name it, so they cannot be told apart by it.
        collector.enter("the port", Rank::Serial);
        collector.describe(scan::word(peer).1.trim_ascii());
        self.blocks.open(direction, time, collector);
        self.is_text = hex.is_none();
        if let Some(length) = scan::number(length, 10).filter(|_| !self.is_text) {
            self.blocks.expect(length);
        }
        if let Some(bytes) = row::plain(data.trim_start_matches(['<', '>'])) {
            self.blocks.bytes(&bytes, collector);
        }
        Some(Evidence::Typical)
    }
}

impl LineReader for UartAssist {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        if line.is_blank() {
            return None;
        }
        self.heading(line.text(), collector).or_else(|| {
            if !self.is_text {
                return self.blocks.bytes(&row::plain(line.text())?, collector);
            }
            let mut bytes = Vec::new();
            collector.lossy(TEXT);
            line.literal(line.body(), &mut bytes, collector);
            self.blocks.bytes(&bytes, collector)
        })
    }

    fn finish(&mut self, collector: &mut Collector) {
        self.blocks.close(collector);
    }
}
