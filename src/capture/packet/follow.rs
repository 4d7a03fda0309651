//! Wireshark's Follow Stream as a hex dump, and tshark's `-z follow` as hex, raw or ascii.
//!
//! What the second end sent is indented.

use super::tcp::Telnet;
use crate::capture::collector::{Collector, Rank};
use crate::capture::text::row::{self, Offset, Rows};
use crate::capture::text::{Evidence, LineReader, LogLine, scan};
use crate::wire::Direction;

const DOTS: &str = "a stream followed as ASCII shows control bytes as `.`, so commands are lost; \
                    follow it as hex, or give poletap the pcap file itself";
const ROWS_MISSING: &str = "rows are missing from the stream: its offsets skip ahead";

#[derive(Clone, Copy, Default)]
enum Rendering {
    /// What the window shows, which comes without a banner.
    #[default]
    Dump,
    Raw,
    /// With who is sending, and how many of their bytes are still to come.
    Ascii(Direction, usize),
}

#[derive(Default)]
pub struct Follow {
    view: Rendering,
    /// How far the first end's lines are indented.
    margin: usize,
    rows: Rows,
    telnet: Telnet,
    /// How many bytes the host and the device have sent.
    sent: [u64; 2],
    has_banner: bool,
    /// How many rows of the host and of the device started where the one before ended.
    joined: [usize; 2],
}

impl Follow {
    pub fn new(head: &[LogLine]) -> Self {
        let rows = head.iter().filter(|line| offset(line.text()).is_some());
        Self { margin: rows.map(LogLine::indent).min().unwrap_or_default(), ..Self::default() }
    }

    fn banner(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        if let Some(mode) = scan::after(text, "Follow: ") {
            let view = match mode.split_once(',')?.1.to_ascii_lowercase().as_str() {
                "hex" => Rendering::Dump,
                "raw" => Rendering::Raw,
                "ascii" | "utf-8" => Rendering::Ascii(Direction::Host, 0),
                _ => return None,
            };
            *self = Self { view, margin: line.indent(), has_banner: true, ..Self::default() };
        } else if let Some(server) = scan::after(text, "Node 1: ").filter(|_| self.has_banner) {
            collector.enter(server, Rank::Serial);
        } else if text.len() > 20 && text.bytes().all(|byte| byte == b'=') {
            return Some(Evidence::Neutral);
        } else if !(self.has_banner && scan::starts_with_any(text, &["Filter: ", "Node 0: "])) {
            return None;
        }
        Some(Evidence::Typical)
    }

    fn dump_row(&mut self, text: &str, from: Direction, collector: &mut Collector) -> Option<Evidence> {
        let (offset, cells) = offset(text)?;
        let bytes = self.rows.parse(cells)?;
        let sent = &mut self.sent[from as usize];
        if offset > *sent && *sent > 0 {
            collector.gap(from, ROWS_MISSING);
        }
        self.joined[from as usize] += usize::from(offset == *sent);
        *sent = offset.saturating_add(bytes.len() as u64);
        self.telnet.push(from, None, bytes, collector);
        Some(Evidence::Typical)
    }
}

fn offset(text: &str) -> Option<(u64, &str)> {
    let (offset, cells) = Offset::split(text).filter(|(it, _)| it.digits.len() == 8 && !it.has_colon)?;
    Some((offset.value(16)?, cells))
}

impl LineReader for Follow {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        if let Rendering::Ascii(from, due @ 1..) = self.view {
            let bytes = line.raw().as_bytes();
            let bytes = &bytes[..bytes.len().min(due)];
            collector.lossy(DOTS);
            collector.data(from, None, bytes);
            self.view = Rendering::Ascii(from, due - bytes.len());
            return Some(Evidence::Typical);
        }
        if line.is_blank() {
            return None;
        }
        self.banner(line, collector).or_else(|| {
            let from = if line.indent() > self.margin { Direction::Device } else { Direction::Host };
            match self.view {
                Rendering::Dump => return self.dump_row(line.text(), from, collector),
                Rendering::Raw => self.telnet.push(from, None, &row::plain(line.text())?, collector),
                Rendering::Ascii(..) => self.view = Rendering::Ascii(from, scan::number(line.text(), 10)?),
            }
            Some(Evidence::Typical)
        })
    }

    /// With one side only and no banner, it is a dump like any other.
    fn is_convinced(&self) -> bool {
        self.has_banner || self.joined.iter().all(|&rows| rows > 0)
    }
}
