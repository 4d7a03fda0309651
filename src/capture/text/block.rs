//! Logs in which a heading says who spoke and when, and rows of hex follow.

use std::time::Duration;

use super::Evidence;
use super::row::Rows;
use crate::capture::collector::Collector;
use crate::wire::Direction;

const SHORT_BLOCK: &str = "the log shows fewer bytes of some transfers than it counts; it was cut \
                           or edited, or the monitor limits what it shows";

#[derive(Default)]
pub struct Blocks {
    open: Option<Block>,
    rows: Rows,
}

struct Block {
    direction: Direction,
    time: Option<Duration>,
    /// How many bytes are still to come, if the log has said.
    due: Option<usize>,
}

impl Blocks {
    pub fn open(&mut self, direction: Direction, time: Option<Duration>, collector: &mut Collector) {
        self.close(collector);
        self.open = Some(Block { direction, time, due: None });
    }

    /// The open block has this many bytes.
    pub fn expect(&mut self, length: usize) {
        if let Some(block) = &mut self.open {
            block.due = Some(length);
        }
    }

    pub fn row(&mut self, row: &str, collector: &mut Collector) -> Option<Evidence> {
        self.open.as_mut()?.take(self.rows.parse_after_offset(row)?, collector)
    }

    /// Takes bytes that the reader has parsed itself, unless they are more than are due.
    pub fn bytes(&mut self, bytes: &[u8], collector: &mut Collector) -> Option<Evidence> {
        self.open.as_mut()?.take(bytes, collector)
    }

    /// How many bytes of the open block are still to come.
    pub fn due(&self) -> usize {
        self.open.as_ref().and_then(|block| block.due).unwrap_or_default()
    }

    pub fn close(&mut self, collector: &mut Collector) {
        if let Some(Block { direction, due: Some(1..), .. }) = self.open.take() {
            collector.gap(direction, SHORT_BLOCK);
        }
    }
}

impl Block {
    fn take(&mut self, bytes: &[u8], collector: &mut Collector) -> Option<Evidence> {
        if let Some(due) = &mut self.due {
            *due = due.checked_sub(bytes.len())?;
        }
        collector.data(self.direction, self.time, bytes);
        Some(Evidence::Typical)
    }
}
