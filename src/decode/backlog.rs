//! The bytes that cannot be framed yet, with their times. Nothing else is ever copied.

use std::time::Duration;

use super::detect::OPENING;
use crate::dissector::MAX_COMMAND;

/// How many bytes are added at a time, so that decoding soon returns to the caller's slice.
pub(super) const TOP_UP: usize = 256;
/// A command may wait for the end of another that interrupts it.
const MAX_BACKLOG: usize = 2 * MAX_COMMAND + OPENING + TOP_UP;

#[derive(Clone)]
pub(super) struct Backlog {
    bytes: Vec<u8>,
    /// Where each run of bytes with one time starts in the host's stream.
    times: Vec<(u64, Option<Duration>)>,
}

impl Backlog {
    pub fn new() -> Self {
        Self { bytes: Vec::with_capacity(MAX_BACKLOG), times: Vec::with_capacity(MAX_BACKLOG) }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Adds `bytes` behind those held, which start at `offset`.
    pub fn extend(&mut self, offset: u64, bytes: &[u8], time: Option<Duration>) {
        if !bytes.is_empty() && self.times.last().is_none_or(|&(_, last)| last != time) {
            self.times.push((offset + self.bytes.len() as u64, time));
        }
        self.bytes.extend_from_slice(bytes);
        debug_assert!(self.bytes.len() <= MAX_BACKLOG);
    }

    pub fn time_at(&self, offset: u64) -> Option<Duration> {
        self.times.get(self.run_at(offset))?.1
    }

    /// Drops the first `count` bytes, after which the rest start at `offset`.
    pub fn consume(&mut self, count: usize, offset: u64) {
        self.bytes.drain(..count);
        let stale = if self.bytes.is_empty() { self.times.len() } else { self.run_at(offset) };
        self.times.drain(..stale);
    }

    fn run_at(&self, offset: u64) -> usize {
        self.times.partition_point(|&(start, _)| start <= offset).saturating_sub(1)
    }
}
