//! The little that devices send back, above all the printer's answers to `DLE EOT`.

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use arrayvec::ArrayVec;

use super::{Frame, Kind, Stage};
use crate::dissector::{Op, Route, spelled};
use crate::wire::{Chunk, Direction};

/// The most bytes in one frame from the device.
const MAX_REPLY: usize = 32;
/// The most replies that wait for the host's earlier frames to be given out.
const MAX_WAITING: usize = 64;
/// The most status requests that are remembered without an answer.
const MAX_REQUESTS: usize = 4;

const XON: u8 = 0x11;
const XOFF: u8 = 0x13;

type Bits = &'static [(u8, &'static str)];

/// For each request from 1 to 4: its name, what it says when all is well, and its bits.
const STATUSES: [(&str, &str, Bits); 4] = [
    ("printer", "online", &[(0x08, "offline"), (0x04, "drawer pin 3 high")]),
    (
        "offline",
        "no cause",
        &[(0x04, "cover open"), (0x08, "feed button pressed"), (0x20, "stopped, out of paper"), (0x40, "error")],
    ),
    (
        "error",
        "no error",
        &[(0x04, "mechanical error"), (0x08, "cutter error"), (0x20, "unrecoverable error"), (0x40, "passing error")],
    ),
    ("paper", "paper present", &[(0x0C, "paper near its end"), (0x60, "out of paper")]),
];

fn is_status(byte: u8) -> bool {
    byte & 0x93 == 0x12
}

#[derive(Clone)]
struct Reply {
    /// How many bytes the host had sent by then.
    host_bytes: u64,
    time: Option<Duration>,
    bytes: ArrayVec<u8, MAX_REPLY>,
}

/// Keeps the device's bytes in their place among the host's frames, which may be held back.
#[derive(Clone)]
pub(super) struct Replies {
    waiting: VecDeque<Reply>,
    /// The numbers of the status requests that await an answer, the oldest first.
    requests: ArrayVec<u8, MAX_REQUESTS>,
    offset: u64,
}

impl Replies {
    pub fn new() -> Self {
        Self { waiting: VecDeque::with_capacity(MAX_WAITING), requests: ArrayVec::new(), offset: 0 }
    }

    /// Notes a frame from the host that may be answered.
    #[inline]
    pub fn watch(&mut self, frame: &Frame<'_, '_>) {
        if frame.op() == Op::StatusRequest
            && let Some(&number) = frame.bytes.last()
        {
            // A host that asks the same again has given up on the earlier answer.
            self.requests.retain(|&mut earlier| earlier != number);
            if self.requests.is_full() {
                self.requests.remove(0);
            }
            self.requests.push(number);
        }
    }

    /// Queues `chunk`, which came after `host_bytes` from the host. `context` has the current set and route.
    pub fn push<'d>(
        &mut self,
        chunk: Chunk<'_>,
        host_bytes: u64,
        context: &Frame<'_, 'd>,
        sink: &mut dyn FnMut(&Frame<'_, 'd>),
    ) {
        for &byte in chunk.bytes {
            let open = self.waiting.back_mut().filter(|reply| reply.host_bytes == host_bytes);
            if open.is_some_and(|reply| reply.bytes.try_push(byte).is_ok()) {
                continue;
            }
            while self.waiting.len() == MAX_WAITING || self.is_due(context.offset) {
                self.release_one(context, sink);
            }
            self.waiting.push_back(Reply { host_bytes, time: chunk.time, bytes: [byte].into_iter().collect() });
        }
    }

    /// Gives out the replies that came before the host's byte at `offset`.
    pub fn release<'d>(&mut self, offset: u64, context: &Frame<'_, 'd>, sink: &mut dyn FnMut(&Frame<'_, 'd>)) {
        while self.is_due(offset) {
            self.release_one(context, sink);
        }
    }

    fn is_due(&self, offset: u64) -> bool {
        self.waiting.front().is_some_and(|reply| reply.host_bytes <= offset)
    }

    fn release_one<'d>(&mut self, context: &Frame<'_, 'd>, sink: &mut dyn FnMut(&Frame<'_, 'd>)) {
        let Some(reply) = self.waiting.pop_front() else { return };
        let mut rest = &reply.bytes[..];
        while let [first, ..] = *rest {
            let answers = if is_status(first) { self.requests.pop_at(0) } else { None };
            let length = if answers.is_some() || matches!(first, XON | XOFF) { 1 } else { rest.len() };
            let (bytes, later) = rest.split_at(length);
            sink(&Frame {
                offset: self.offset,
                time: reply.time,
                direction: Direction::Device,
                route: answers.map_or(context.route, |_| Route::Printer),
                kind: Kind::Data,
                command: None,
                fault: None,
                stage: Stage::Live,
                answers,
                ..context.with_bytes(bytes)
            });
            self.offset += length as u64;
            rest = later;
        }
    }
}

/// The summary of a frame from the device.
pub(super) fn explain(frame: &Frame<'_, '_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let status = frame.answers.and_then(|number| STATUSES.get(usize::from(number).checked_sub(1)?));
    match (frame.bytes, status) {
        ([byte], Some((name, all_well, bits))) => {
            write!(f, "{name} status: ")?;
            if bits.iter().all(|(mask, _)| byte & mask == 0) {
                return f.write_str(all_well);
            }
            for (index, (_, meaning)) in bits.iter().filter(|(mask, _)| byte & mask != 0).enumerate() {
                write!(f, "{}{meaning}", if index == 0 { "" } else { ", " })?;
            }
            Ok(())
        }
        ([XON], _) => f.write_str("XON: the device is ready for more"),
        ([XOFF], _) => f.write_str("XOFF: the device asks the host to wait"),
        (&[byte], _) if is_status(byte) => f.write_str("looks like a printer's status byte"),
        ([b'W', b'#', ..], _) => f.write_str("the display has entered set-up"),
        ([b'W', b'$', rest @ ..], _) => write!(f, "memory switch: {}", spelled(rest)),
        (bytes, _) => write!(f, "reply: {}", spelled(bytes)),
    }
}
