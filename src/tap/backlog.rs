//! What has been read from one end and not yet written to the other.

use std::collections::VecDeque;

use super::filter::Filter;
use super::remark::Remark;

/// How many bytes are read ahead of a slow receiver. Beyond that the sender waits.
const READ_AHEAD: usize = 8 * 1024;

/// One thing that the sender did.
#[derive(Debug, PartialEq, Eq)]
pub enum Parcel {
    Bytes(Vec<u8>),
    /// It set its port to this rate.
    Baud(u32),
    /// It fell silent.
    Pause,
}

impl Parcel {
    fn length(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::Baud(_) | Self::Pause => 0,
        }
    }
}

/// Parcels in their order, on their way through the filter if there is one.
#[derive(Default)]
pub struct Backlog {
    parcels: VecDeque<Parcel>,
    bytes: usize,
    filter: Option<Box<dyn Filter>>,
}

impl Backlog {
    pub fn new(filter: Option<Box<dyn Filter>>) -> Self {
        Self { filter, ..Self::default() }
    }

    /// How many bytes wait, apart from those that the filter holds.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn is_full(&self) -> bool {
        self.bytes.max(self.parcels.len()) >= READ_AHEAD
    }

    pub fn push(&mut self, parcel: Parcel) {
        self.bytes += parcel.length();
        self.parcels.push_back(parcel);
        self.feed_filter();
    }

    /// What the receiver is to get next.
    pub fn pop(&mut self) -> Option<Parcel> {
        loop {
            let mut filtered = Vec::new();
            self.filter.iter_mut().for_each(|filter| filter.pull(&mut filtered));
            if !filtered.is_empty() {
                self.feed_filter();
                return Some(Parcel::Bytes(filtered));
            }
            let parcel = self.parcels.pop_front()?;
            if let Some(parcel) = self.through_filter(parcel) {
                return Some(parcel);
            }
        }
    }

    /// Gives up on all that waits, and says how many bytes the receiver misses.
    pub fn abandon(&mut self) -> usize {
        self.parcels.clear();
        let mut held = Vec::new();
        if let Some(filter) = &mut self.filter {
            filter.pause();
            filter.pull(&mut held);
        }
        std::mem::take(&mut self.bytes) + held.len()
    }

    pub fn device_is_new(&mut self) {
        self.filter.iter_mut().for_each(|filter| filter.device_is_new());
    }

    pub fn take_remark(&mut self) -> Option<Remark> {
        self.filter.as_mut()?.take_remark()
    }

    /// Stops at a change of rate, which has to wait for what the filter holds.
    fn feed_filter(&mut self) {
        while self.filter.as_ref().is_some_and(|filter| !filter.is_full())
            && let Some(parcel) = self.parcels.pop_front_if(|parcel| !matches!(parcel, Parcel::Baud(_)))
        {
            self.through_filter(parcel);
        }
    }

    /// Accounts for a parcel that has left the queue, and gives it back unless the filter takes it.
    fn through_filter(&mut self, parcel: Parcel) -> Option<Parcel> {
        self.bytes -= parcel.length();
        match (&mut self.filter, parcel) {
            (Some(filter), Parcel::Bytes(bytes)) => filter.push(&bytes),
            (Some(filter), Parcel::Pause) => filter.pause(),
            (_, parcel) => return Some(parcel),
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives out whole words in capitals, and is full with four letters.
    #[derive(Default)]
    struct Shout {
        held: Vec<u8>,
        complete: usize,
    }

    impl Filter for Shout {
        fn push(&mut self, from_host: &[u8]) {
            self.held.extend(from_host.to_ascii_uppercase());
        }

        fn pause(&mut self) {
            self.complete = self.held.len();
        }

        fn pull(&mut self, to_device: &mut Vec<u8>) {
            to_device.extend(self.held.drain(..std::mem::take(&mut self.complete)));
        }

        fn is_full(&self) -> bool {
            self.held.len() >= 4
        }

        fn device_is_new(&mut self) {}
    }

    fn bytes(text: &str) -> Parcel {
        Parcel::Bytes(text.into())
    }

    fn shouting(parcels: impl IntoIterator<Item = Parcel>) -> Backlog {
        let mut backlog = Backlog::new(Some(Box::new(Shout::default())));
        parcels.into_iter().for_each(|parcel| backlog.push(parcel));
        backlog
    }

    fn emptied(mut backlog: Backlog) -> Vec<Parcel> {
        std::iter::from_fn(|| backlog.pop()).collect()
    }

    #[test]
    fn a_change_of_rate_keeps_its_place_behind_what_the_filter_holds() {
        let backlog = shouting([bytes("a"), Parcel::Pause, Parcel::Baud(2400), bytes("b"), Parcel::Pause]);
        assert_eq!(emptied(backlog), [bytes("A"), Parcel::Baud(2400), bytes("B")]);
    }

    #[test]
    fn a_full_filter_holds_up_the_host_but_cannot_jam_the_line() {
        let long = "s".repeat(READ_AHEAD);
        assert!(!shouting([bytes("tea"), bytes(&long)]).is_full());
        let backlog = shouting([bytes("teas"), bytes(&long), Parcel::Pause]);
        assert!(backlog.is_full());
        assert_eq!(emptied(backlog), [bytes(&format!("teas{long}").to_uppercase())]);
    }

    #[test]
    fn what_is_abandoned_is_counted_on_both_sides_of_the_filter() {
        assert_eq!(shouting([bytes("milk"), bytes("tea")]).abandon(), 7);
    }
}
