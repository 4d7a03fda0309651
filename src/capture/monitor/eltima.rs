//! Serial Port Monitor by Eltima, now Electronic Team: its dump view and its table export.

use super::windows::{self, Request};
use crate::capture::collector::{Collector, Rank};
use crate::capture::text::{Blocks, Clock, Evidence, LineReader, LogLine, Table, row, scan};
use crate::wire::{Direction, LineEvent};

const CUT: &str = "the table shows only the start of long transfers; export the dump view instead";

/// ```text
/// [14/03/2026 10:15:30] Written data (COM3)
///     1b 40 0c                                          .@.
/// ```
#[derive(Default)]
pub struct EltimaDump {
    blocks: Blocks,
    clock: Clock,
}

impl LineReader for EltimaDump {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let Some(heading) = line.text().strip_prefix('[') else {
            return self.blocks.row(line.text(), collector);
        };
        let (stamp, what) = heading.split_once(']')?;
        let what = what.trim_start_matches([' ', '\t', '-']);
        scan::starts_with_any(what, &["Written data", "Read data", "Open port", "Close port"]).then_some(())?;
        let time = self.clock.read(stamp, collector);
        self.blocks.close(collector);
        collector.enter(windows::port_in(what).unwrap_or("the port"), Rank::Serial);
        match scan::word(what).0.to_ascii_lowercase().as_str() {
            "written" => self.blocks.open(Direction::Host, time, collector),
            "read" => self.blocks.open(Direction::Device, time, collector),
            "open" => collector.line(time, Some(LineEvent::Status("port opened"))),
            _ => collector.line(time, Some(LineEvent::Status("port closed"))),
        }
        Some(Evidence::Typical)
    }
}

/// ```text
/// #;Time;Function;Direction;Status;Data;Data (chars);Data length;Req. length;Port;Comments;
/// 7;14/03/2026 10:15:30;IRP_MJ_WRITE;DOWN;;1b 40 0c ;".@.";3;3;COM3;;
/// ```
#[derive(Default)]
pub struct EltimaTable {
    table: Option<Table>,
    clock: Clock,
    /// Whether the table has writes on their way down to the driver. They come back up as copies.
    has_writes_down: bool,
}

impl LineReader for EltimaTable {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let Some(table) = &self.table else {
            self.table = Some(Table::new(line.body(), &["function", "direction", "data"])?);
            return Some(Evidence::Typical);
        };
        let cells = table.row(line.body(), "datachars");
        if cells.is_empty() {
            return Some(Evidence::Neutral);
        }
        let request = Request::named_in(cells.get("function"))?;
        let is_down = scan::after(cells.get("direction").trim_ascii(), "down").is_some();
        let bytes = row::plain(cells.get("data"))?;
        let time = self.clock.read(cells.get("time"), collector);
        collector.enter(windows::port_in(cells.get("port")).unwrap_or("the port"), Rank::Serial);
        self.has_writes_down |= request == Request::Write && is_down && !bytes.is_empty();

        let direction = match request {
            Request::Write if is_down == self.has_writes_down => Direction::Host,
            Request::Read if !is_down => Direction::Device,
            other => {
                collector.line(time, other.encoded(&bytes).filter(|_| is_down));
                return Some(Evidence::Typical);
            }
        };
        collector.data(direction, time, &bytes);
        let length = scan::number::<usize>(cells.get("datalength"), 10);
        if !bytes.is_empty() && length.is_some_and(|length| length > bytes.len()) {
            collector.gap(direction, CUT);
        }
        Some(Evidence::Typical)
    }
}
