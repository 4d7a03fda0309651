//! Hands what happened to a thread that may be slow, without ever waiting for it.

use std::mem;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::wire::{Chunk, Direction, Event, LineEvent, LineFault};

/// How long items gather while traffic flows. Waking a thread for each read would cost the
/// forwarder more than the read itself, and could push it off its core.
const GATHER: Duration = Duration::from_millis(20);
/// What an item takes beyond its contents.
const ITEM_OVERHEAD: usize = 96;
/// The room beyond a full queue that is kept for warnings.
const WARNING_RESERVE: usize = 16 * 1024;

/// An event that owns its contents.
#[derive(Clone, Debug)]
pub enum Item {
    Data(Direction, Duration, Arc<[u8]>),
    Line(Duration, LineEvent<'static>),
    Fault(Direction, Duration, LineFault, Arc<[u8]>),
    Gap(Direction),
    Status(Duration, String),
    Note(String),
    Warning(String),
}

impl Item {
    pub fn event(&self) -> Event<'_> {
        match self {
            Self::Data(direction, time, bytes) => Event::Data(Chunk::new(*direction, Some(*time), bytes)),
            Self::Line(time, event) => Event::Line(Some(*time), *event),
            &Self::Fault(direction, time, fault, ref bytes) => {
                Event::Line(Some(time), LineEvent::Fault { direction, fault, bytes })
            }
            Self::Gap(direction) => Event::Gap(*direction),
            Self::Status(time, status) => Event::Line(Some(*time), LineEvent::Status(status)),
            Self::Note(note) => Event::Note(note),
            Self::Warning(warning) => Event::Warning(warning),
        }
    }

    fn size(&self) -> usize {
        ITEM_OVERHEAD
            + match self {
                Self::Data(.., bytes) | Self::Fault(.., bytes) => bytes.len(),
                Self::Line(..) | Self::Gap(_) => 0,
                Self::Status(_, text) | Self::Note(text) | Self::Warning(text) => text.len(),
            }
    }
}

/// What there was no room for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Skipped {
    host_bytes: u64,
    device_bytes: u64,
    others: u64,
}

impl Skipped {
    fn add(&mut self, item: &Item) {
        match item {
            Item::Data(Direction::Host, _, bytes) => self.host_bytes += bytes.len() as u64,
            Item::Data(Direction::Device, _, bytes) => self.device_bytes += bytes.len() as u64,
            _ => self.others += 1,
        }
    }

    fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// How much it was, in words, if it was anything.
    pub fn amount(&self) -> Option<String> {
        let bytes = self.host_bytes + self.device_bytes;
        (!self.is_empty()).then(|| match self.others {
            0 => format!("{bytes} bytes"),
            others => format!("{bytes} bytes and {others} other events"),
        })
    }

    fn gaps(&self) -> impl Iterator<Item = Event<'_>> {
        [(Direction::Host, self.host_bytes), (Direction::Device, self.device_bytes)]
            .into_iter()
            .filter_map(|(direction, bytes)| (bytes > 0).then_some(Event::Gap(direction)))
    }
}

/// Items in their order, and what was skipped after them.
#[derive(Debug, Default)]
pub struct Batch {
    items: Vec<Item>,
    size: usize,
    pub skipped: Skipped,
}

impl Batch {
    pub fn is_empty(&self) -> bool {
        self.items.is_empty() && self.skipped.is_empty()
    }

    /// The items, and then a gap for each direction that lost bytes.
    pub fn events(&self) -> impl Iterator<Item = Event<'_>> {
        self.items.iter().map(Item::event).chain(self.skipped.gaps())
    }
}

#[derive(Default)]
struct Shared {
    batch: Batch,
    closed: bool,
    /// The size of batch at which the sleeping reader wants to be woken.
    wake_at: Option<usize>,
}

/// A queue with one reader, who takes all that has gathered at once.
pub struct Queue {
    state: Mutex<Shared>,
    wake: Condvar,
    capacity: usize,
}

impl Queue {
    /// A queue that holds about `capacity` bytes.
    pub fn new(capacity: usize) -> Self {
        Self { state: Mutex::default(), wake: Condvar::new(), capacity }
    }

    /// Adds `item`, or counts it as skipped.
    pub fn push(&self, item: Item) {
        let mut state = self.lock();
        if state.closed {
            return;
        }
        let reserve = if matches!(item, Item::Warning(_)) { WARNING_RESERVE } else { 0 };
        if state.batch.size >= self.capacity + reserve {
            return state.batch.skipped.add(&item);
        }
        state.batch.size += item.size();
        state.batch.items.push(item);
        let size = state.batch.size;
        if state.wake_at.take_if(|wake_at| size >= *wake_at).is_some() {
            drop(state);
            self.wake.notify_one();
        }
    }

    /// Ends the queue. What it holds can still be taken.
    pub fn close(&self) {
        self.lock().closed = true;
        self.wake.notify_one();
    }

    /// The next batch, which is empty if nothing came for a moment and then for `patience`.
    /// `None` once the queue is closed and empty.
    pub fn take(&self, patience: Duration) -> Option<Batch> {
        let state = self.wait(self.lock(), self.capacity / 16, GATHER);
        let mut state = self.wait(state, 1, patience);
        let batch = mem::take(&mut state.batch);
        (!(state.closed && batch.is_empty())).then_some(batch)
    }

    fn wait<'a>(&self, mut state: MutexGuard<'a, Shared>, size: usize, timeout: Duration) -> MutexGuard<'a, Shared> {
        state.wake_at = Some(size);
        let too_little = |state: &mut Shared| !state.closed && state.batch.size < size;
        let woken = self.wake.wait_timeout_while(state, timeout, too_little);
        let (mut state, _) = woken.unwrap_or_else(PoisonError::into_inner);
        state.wake_at = None;
        state
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn data(direction: Direction, length: usize) -> Item {
        Item::Data(direction, Duration::ZERO, vec![b'x'; length].into())
    }

    #[test]
    fn a_full_queue_counts_what_it_skips_and_still_takes_warnings() {
        let queue = Queue::new(1000);
        let (kept, warning) = (data(Direction::Host, 1000), Item::Warning("disk full".into()));
        let status = Item::Status(Duration::ZERO, "closed".into());
        for item in [&kept, &data(Direction::Device, 7), &status, &warning] {
            queue.push(item.clone());
        }
        let batch = queue.take(Duration::ZERO).unwrap();
        let events: Vec<_> = batch.events().collect();
        assert_eq!(events, [kept.event(), warning.event(), Event::Gap(Direction::Device)]);
        assert_eq!(batch.skipped.amount().unwrap(), "7 bytes and 1 other events");

        queue.push(kept.clone());
        assert!(queue.take(Duration::ZERO).unwrap().events().eq([kept.event()]));
    }

    #[test]
    fn a_closed_queue_gives_up_what_it_holds_and_then_ends() {
        let queue = Queue::new(1000);
        queue.push(data(Direction::Host, 1));
        queue.close();
        queue.push(data(Direction::Host, 1));
        assert_eq!(queue.take(Duration::MAX).unwrap().events().count(), 1);
        assert!(queue.take(Duration::MAX).is_none());
    }
}
