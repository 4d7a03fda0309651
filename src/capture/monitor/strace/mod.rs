//! strace, with any of `-f`, `-t`, `-x`, `-y`, `-s` and `-e write=`.
//!
//! ```text
//! openat(AT_FDCWD, "/dev/ttyUSB0", O_RDWR|O_NOCTTY) = 3
//! write(3, "\33@\f", 3)                   = 3
//! ```

mod call;
mod descriptors;
mod terminal;

use std::collections::BTreeMap;
use std::time::Duration;

use call::{Call, Entry};
use descriptors::{Descriptors, File};

use crate::capture::collector::{Collector, Rank};
use crate::capture::text::row::{self, Offset};
use crate::capture::text::{Clock, Evidence, LineReader, LogLine, scan};
use crate::wire::Direction;

/// The most text that is kept of calls that other threads have interrupted.
const MAX_UNFINISHED: usize = 4 << 20;
/// The most bytes of one call that are kept from its dump.
const MAX_DUMP: usize = 4 << 20;
/// What is counted for keeping a call, beside its text.
const CALL_OVERHEAD: usize = 128;

/// Calls that show a text to be a trace, as a line such as `total(2) = 7` does not.
const COMMON_CALLS: &[&str] =
    &["execve", "open", "openat", "close", "read", "write", "writev", "ioctl", "sendto", "futex"];

const CUT: &str = "strace shows only the first bytes of long strings, so the rest are missing; \
                   capture with `strace -s 65535`";
const TOO_MANY_CALLS: &str = "too many calls in the trace never finish; some bytes may be missing";

#[derive(Default)]
pub struct Strace {
    clock: Clock,
    descriptors: Descriptors,
    /// The start of each process's interrupted call, and when it was made.
    unfinished: BTreeMap<Option<u32>, (String, Option<Duration>)>,
    unfinished_size: usize,
    /// The latest transfer, if its string was cut and a dump of it may follow.
    cut: Option<PendingCall>,
    /// The start of a line that goes on after a message of strace's own.
    broken_line: String,
    is_convinced: bool,
}

struct PendingCall {
    direction: Direction,
    time: Option<Duration>,
    length: usize,
    shown: Vec<u8>,
    dumped: Vec<u8>,
}

impl Strace {
    fn entry(&mut self, entry: &Entry, collector: &mut Collector) -> Option<()> {
        let unfinished = entry.text.strip_suffix("<unfinished ...>");
        if let Some(start) = unfinished.or_else(|| entry.text.strip_suffix("<detached ...>")) {
            self.suspend(entry, start, collector);
        } else if let Some(resumed) = entry.text.strip_prefix("<... ") {
            let (name, rest) = resumed.split_once(" resumed>")?;
            if let Some((start, time)) = self.resume(entry.process, name) {
                // Bytes leave when a write starts, and have arrived when a read ends.
                let time = if name.contains("write") { time } else { entry.time };
                self.call(&Call::parse(&(start + rest))?, entry.process, time, collector);
            }
        } else if entry.text.starts_with("+++ ") {
            self.descriptors.exit(entry.process);
        } else if !entry.text.starts_with("--- ") {
            self.call(&Call::parse(entry.text)?, entry.process, entry.time, collector);
        }
        Some(())
    }

    fn suspend(&mut self, entry: &Entry, start: &str, collector: &mut Collector) {
        if self.unfinished_size > MAX_UNFINISHED {
            collector.warning(TOO_MANY_CALLS);
            self.unfinished.clear();
            self.unfinished_size = 0;
        }
        self.resume(entry.process, "");
        self.unfinished_size += start.len() + CALL_OVERHEAD;
        self.unfinished.insert(entry.process, (start.to_owned(), entry.time));
    }

    /// On standard error, a process is named only while there are several.
    fn resume(&mut self, process: Option<u32>, name: &str) -> Option<(String, Option<Duration>)> {
        let by_name = || {
            let mut calls = self.unfinished.iter().take(16).filter(|(_, (it, _))| it.starts_with(name));
            calls.find(|(owner, _)| owner.is_none() || process.is_none()).map(|(owner, _)| *owner)
        };
        let is_own = name.is_empty() || self.unfinished.contains_key(&process);
        let call = self.unfinished.remove(&if is_own { process } else { by_name()? })?;
        self.unfinished_size -= call.0.len() + CALL_OVERHEAD;
        Some(call)
    }

    fn call(&mut self, call: &Call, process: Option<u32>, time: Option<Duration>, collector: &mut Collector) {
        self.is_convinced |= COMMON_CALLS.contains(&call.name);
        let direction = match call.name {
            "write" | "writev" | "pwrite64" | "send" | "sendto" => Direction::Host,
            "read" | "readv" | "recv" | "recvfrom" => Direction::Device,
            "ioctl" if terminal::is_control(call) => {
                if let Some(file) = self.descriptors.terminal(call, process) {
                    collector.enter(&file.name, file.rank);
                    terminal::collector(call, time, collector);
                }
                return;
            }
            _ => return self.descriptors.follow(call, process),
        };
        let Some(File { name, rank }) = self.descriptors.file(call, process) else { return };
        // What a program reads from its files is of no interest, and there is a lot of it.
        if call.has_failed() || (direction == Direction::Device && rank == Rank::Other) {
            return;
        }
        let (mut shown, is_cut) = call.strings();
        let length = call.result.unwrap_or(shown.len() + usize::from(is_cut));
        shown.truncate(length);
        if length > 0 {
            collector.enter(&name, rank);
        }
        if shown.len() == length {
            collector.data(direction, time, &shown);
        } else {
            self.cut = Some(PendingCall { direction, time, length, shown, dumped: Vec::new() });
        }
    }

    fn dump_row(&mut self, row: &str) -> Option<Evidence> {
        let cells = Offset::split(row.trim_ascii_start())?.1;
        if let Some(cut) = self.cut.as_mut().filter(|cut| cut.dumped.len() < MAX_DUMP) {
            let mut rows = row::Rows::default();
            cut.dumped.extend(rows.parse(cells.strip_suffix('|').unwrap_or(cells))?);
        }
        Some(Evidence::Typical)
    }

    fn end_transfer(&mut self, collector: &mut Collector) {
        let Some(PendingCall { direction, time, length, shown, dumped }) = self.cut.take() else {
            return;
        };
        let bytes = if dumped.len() > shown.len() { dumped } else { shown };
        collector.data(direction, time, &bytes[..bytes.len().min(length)]);
        if bytes.len() < length {
            collector.gap(direction, CUT);
        }
    }
}

impl LineReader for Strace {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        if let Some(row) = text.strip_prefix('|') {
            return self.dump_row(row);
        }
        if text.is_empty() || (text.starts_with("* ") && text.contains(" in buffer ")) {
            return Some(Evidence::Neutral);
        }
        self.end_transfer(collector);
        // On standard error, strace announces a new thread in the middle of another's line.
        let announcement = text.rsplit_once("strace: Process ").filter(|_| text.ends_with("attached"));
        if let Some((start, _)) = announcement.filter(|(start, _)| !start.is_empty()) {
            start.clone_into(&mut self.broken_line);
            return Some(Evidence::Typical);
        }
        if scan::after(text, "strace: ").is_some() {
            self.is_convinced = true;
            return Some(Evidence::Typical);
        }
        let mended = (!self.broken_line.is_empty())
            .then(|| std::mem::take(&mut self.broken_line) + line.body().trim_ascii_end());
        let entry = Entry::parse(mended.as_deref().unwrap_or(text), &mut self.clock, collector);
        self.entry(&entry, collector).map(|()| Evidence::Typical)
    }

    fn idle(&mut self, _start: &LogLine, collector: &mut Collector) {
        self.end_transfer(collector);
    }

    fn finish(&mut self, collector: &mut Collector) {
        self.end_transfer(collector);
        // A write that blocks until the trace ends is often the very fault.
        for (process, (start, time)) in std::mem::take(&mut self.unfinished) {
            if let Some(call) = Call::parse(&(start + ") = ?")) {
                self.call(&call, process, time, collector);
                self.end_transfer(collector);
            }
        }
    }

    fn is_convinced(&self) -> bool {
        self.is_convinced
    }
}
