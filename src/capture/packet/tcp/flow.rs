//! Puts the segments of one direction of a connection back in order.

use std::collections::BTreeMap;
use std::time::Duration;

/// The most memory for segments that wait for an earlier one, before it is given up as lost.
const MAX_WAITING: usize = 1 << 20;
/// What is counted for keeping a segment, beside its bytes.
const OVERHEAD: usize = 128;
/// A segment that has not come this long after those behind it is not going to.
const MAX_DELAY: Duration = Duration::from_secs(60);

#[derive(Clone, Copy)]
pub struct Segment<'a> {
    pub sequence: u32,
    pub time: Option<Duration>,
    pub bytes: &'a [u8],
    /// How many more bytes it had than were captured.
    pub missing: usize,
}

pub enum Piece<'a> {
    Bytes(Option<Duration>, &'a [u8]),
    Gap,
    /// Bytes from before the first that were seen have come too late to be given out.
    Early,
}

type Each<'a> = &'a mut dyn FnMut(Piece<'_>);

#[derive(Default)]
pub struct Flow {
    /// The sequence number of the first byte.
    first: Option<u32>,
    /// How many bytes have been given out or given up.
    position: u64,
    /// Segments by their position.
    ahead: BTreeMap<u64, Kept>,
    waiting: usize,
    latest: Option<Duration>,
}

struct Kept {
    time: Option<Duration>,
    bytes: Box<[u8]>,
    missing: usize,
}

impl Flow {
    /// Takes the sequence number of the SYN.
    pub fn start_at(&mut self, sequence: u32) {
        self.first.get_or_insert(sequence.wrapping_add(1));
    }

    pub fn starts_at(&self, sequence: u32) -> bool {
        self.first.is_none_or(|first| first == sequence.wrapping_add(1))
    }

    pub fn waiting(&self) -> usize {
        self.waiting
    }

    pub fn push(&mut self, segment: Segment, each: Each) {
        let Segment { sequence, time, bytes, missing } = segment;
        let next = self.first.get_or_insert(sequence).wrapping_add(self.position as u32);
        let distance = i64::from(sequence.wrapping_sub(next).cast_signed());
        let start = self.position.cast_signed() + distance;
        // A keep-alive repeats one byte, which may be the one before the first.
        if start < 0 && bytes.len() > 1 {
            each(Piece::Early);
        }
        if distance > 0 {
            self.keep(start.cast_unsigned(), Kept { time, bytes: bytes.into(), missing });
        } else {
            self.give(distance.unsigned_abs(), segment, each);
        }
        let oldest = self.ahead.first_key_value().and_then(|(_, kept)| kept.time);
        let delay = time.zip(oldest).map(|(now, oldest)| now.saturating_sub(oldest));
        self.release(each);
        if self.waiting > MAX_WAITING || delay > Some(MAX_DELAY) {
            self.flush(each);
        }
    }

    pub fn flush(&mut self, each: Each) {
        while let Some((&start, _)) = self.ahead.first_key_value() {
            each(Piece::Gap);
            self.position = start;
            self.release(each);
        }
    }

    fn keep(&mut self, start: u64, kept: Kept) {
        if self.ahead.get(&start).is_none_or(|earlier| earlier.bytes.len() < kept.bytes.len()) {
            self.waiting += kept.bytes.len() + OVERHEAD;
            let replaced = self.ahead.insert(start, kept);
            self.waiting -= replaced.map_or(0, |it| it.bytes.len() + OVERHEAD);
        }
    }

    /// Gives out the waiting segments whose turn has come.
    fn release(&mut self, each: Each) {
        while let Some(entry) = self.ahead.first_entry().filter(|it| *it.key() <= self.position) {
            let (start, Kept { time, bytes, missing }) = entry.remove_entry();
            self.waiting -= bytes.len() + OVERHEAD;
            let segment = Segment { sequence: 0, time, bytes: &bytes, missing };
            self.give(self.position - start, segment, each);
        }
    }

    /// Gives out a segment without its first `seen` bytes.
    fn give(&mut self, seen: u64, Segment { time, bytes, missing, .. }: Segment, each: Each) {
        let fresh = usize::try_from(seen).ok().and_then(|seen| bytes.get(seen..)).unwrap_or_default();
        if !fresh.is_empty() {
            // The receiver gets no byte before those ahead of it.
            self.latest = self.latest.max(time);
            each(Piece::Bytes(self.latest, fresh));
        }
        let length = (bytes.len() + missing) as u64;
        if missing > 0 && length > seen {
            each(Piece::Gap);
        }
        self.position += length.saturating_sub(seen);
    }
}
