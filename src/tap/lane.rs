//! Carries the bytes of one direction.
//!
//! What the receiver takes at once goes straight through. The rest waits in a backlog while the sender is read on,
//! which keeps the times in the journal true, and a change of rate in its place among the bytes.

use std::cell::{Cell, RefCell};
use std::convert::Infallible;
use std::time::Duration;

use tokio::select;
use tokio::sync::Notify;
use tokio::time::{Instant, MissedTickBehavior, interval, sleep, timeout};

use super::Role;
use super::backlog::{Backlog, Parcel};
use super::connection::{Buffer, POLL_PERIOD, READ_SIZE, Reading};
use super::end::End;
use super::filter::{Filter, PAUSE};
use super::journal::{self, Journal};
use super::pacing::Pacing;
use super::port::Port;
use crate::wire::{Direction, LineEvent};

/// How often to look for a new rate that no bytes have come with.
const GLANCE_PERIOD: Duration = Duration::from_millis(250);
/// At a stop, the silence which shows that all that the sender wrote has been read.
const QUIET: Duration = Duration::from_millis(50);
/// How long a stop reads from a sender that does not fall silent.
const LAST_CALL: Duration = Duration::from_millis(500);
/// The most bytes that it reads.
const LAST_BYTES: u64 = 4 << 20;
/// How long a stop waits for a receiver that takes nothing.
const STALL: Duration = Duration::from_secs(2);
/// How long a stop may take without a word.
const SILENT_WAIT: Duration = Duration::from_millis(300);

/// How a lane treats what it reads.
#[derive(Clone, Copy)]
pub struct Rules {
    pub role: Role,
    pub pacing: Pacing,
    /// Whether the receiver takes the rate that the sender sets on a virtual port.
    pub follows_baud: bool,
}

/// [`Self::take_in`] and [`Self::hand_on`] must run side by side.
pub struct Lane<'a> {
    from: &'a Port,
    to: &'a Port,
    journal: &'a Journal,
    rules: Cell<Rules>,
    is_filtered: bool,
    backlog: RefCell<Backlog>,
    /// The bytes that have left the backlog and are being written.
    in_hand: Cell<usize>,
    /// Whether all that was read has been written.
    is_idle: Cell<bool>,
    filled: Notify,
    emptied: Notify,
}

impl<'a> Lane<'a> {
    pub fn new([from, to]: [&'a Port; 2], rules: Rules, filter: Option<Box<dyn Filter>>, journal: &'a Journal) -> Self {
        Self {
            from,
            to,
            journal,
            rules: Cell::new(rules),
            is_filtered: filter.is_some(),
            backlog: RefCell::new(Backlog::new(filter)),
            in_hand: Cell::new(0),
            is_idle: Cell::new(true),
            filled: Notify::new(),
            emptied: Notify::new(),
        }
    }

    /// Reads the sender. Dropping the future loses nothing.
    pub async fn take_in(&self) -> Infallible {
        let mut buffer = [0; READ_SIZE];
        let mut glance = interval(GLANCE_PERIOD);
        glance.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut awaits_pause = false;
        loop {
            while self.backlog.borrow().is_full() {
                self.emptied.notified().await;
            }
            select! {
                biased;
                reading = self.from.read(&mut buffer) => {
                    self.take(reading, &buffer).await;
                    awaits_pause = self.is_filtered;
                }
                () = sleep(PAUSE), if awaits_pause => {
                    self.queue(Parcel::Pause);
                    awaits_pause = false;
                }
                _ = glance.tick(), if self.sender_chooses_baud() => self.follow_baud(),
            }
        }
    }

    /// Writes the backlog to the receiver.
    pub async fn hand_on(&self) -> Infallible {
        let mut known = self.to.reconnections.get();
        loop {
            if self.is_filtered {
                while !self.to.is_ready() {
                    sleep(POLL_PERIOD).await;
                }
                if std::mem::replace(&mut known, self.to.reconnections.get()) != known {
                    self.with_backlog(Backlog::device_is_new);
                }
            }
            let parcel = self.with_backlog(Backlog::pop);
            self.is_idle.set(parcel.is_none());
            self.emptied.notify_one();
            match parcel {
                Some(Parcel::Bytes(bytes)) => self.write(&bytes).await,
                Some(Parcel::Baud(baud)) => self.to.set_baud(baud).await,
                Some(Parcel::Pause) => {}
                None => select! {
                    () = self.filled.notified() => {}
                    () = self.to.changed() => {}
                },
            }
        }
    }

    /// Takes over from [`Self::take_in`] at a stop. Delivers what the sender has written, until that stalls or `hurry`
    /// is ready, and says how many bytes are left.
    pub async fn finish(&self, hurry: impl Future<Output = ()>) -> u64 {
        self.take_last(LAST_CALL).await;
        if self.rules.get().role == Role::ListenOnly {
            return 0;
        }
        self.queue(Parcel::Pause);
        select! {
            () = self.run_dry() => {}
            () = hurry => {}
        }
        // What was written meanwhile is only recorded and counted, or a busy host could put off the end for ever.
        self.rules.update(|rules| Rules { role: Role::ListenOnly, ..rules });
        let late = self.take_last(QUIET).await;
        late + (self.with_backlog(Backlog::abandon) + self.in_hand.get() + self.to.queued()) as u64
    }

    /// Reads until the sender is silent, but for no longer than `limit`, and says how many bytes came.
    async fn take_last(&self, limit: Duration) -> u64 {
        let (mut buffer, start, before) = ([0; READ_SIZE], Instant::now(), self.from.received.get());
        let taken = || self.from.received.get() - before;
        while taken() < LAST_BYTES
            && start.elapsed() < limit
            && let Ok(reading) = timeout(QUIET, self.from.read(&mut buffer)).await
        {
            self.take(reading, &buffer).await;
        }
        taken()
    }

    async fn run_dry(&self) {
        let (mut before, mut progress) = (0, Instant::now());
        let mut notice = Some(progress + SILENT_WAIT);
        while progress.elapsed() < STALL {
            let left = self.backlog.borrow().bytes() + self.in_hand.get() + self.to.unsent();
            if left == 0 && self.is_idle.get() {
                return;
            }
            if std::mem::replace(&mut before, left) != left {
                progress = Instant::now();
            }
            if notice.take_if(|due| left > 1 && *due <= Instant::now()).is_some() {
                self.journal.note(format!("delivering the last {left} bytes; Ctrl-C ends at once"));
            }
            sleep(POLL_PERIOD).await;
        }
    }

    /// Never waits.
    async fn take(&self, reading: Reading, buffer: &Buffer) {
        self.follow_baud();
        let (time, Rules { role, pacing, .. }) = (journal::now(), self.rules.get());
        let bytes = match reading {
            Reading::Bytes(count) => &buffer[..count],
            Reading::Fault(fault, count) => return self.journal.fault(self.from.side, fault, &buffer[..count]),
        };
        if role == Role::Inline {
            let is_direct = self.is_idle.get() && !self.is_filtered;
            let written = if is_direct { self.to.try_write(bytes, pacing).await } else { 0 };
            if written < bytes.len() {
                self.queue(Parcel::Bytes(bytes[written..].to_vec()));
            }
        }
        self.journal.data(self.from.side, time, bytes);
    }

    async fn write(&self, mut bytes: &[u8]) {
        self.in_hand.set(bytes.len());
        while !bytes.is_empty() {
            bytes = &bytes[self.to.write(bytes, self.rules.get().pacing).await..];
            self.in_hand.set(bytes.len());
        }
    }

    fn sender_chooses_baud(&self) -> bool {
        self.from.side == Direction::Host && matches!(self.from.end, End::Pty(_))
    }

    fn follow_baud(&self) {
        if self.sender_chooses_baud()
            && let Some(baud) = self.from.newly_chosen_baud()
        {
            self.journal.line(LineEvent::Baud(baud));
            if self.rules.get().follows_baud {
                self.queue(Parcel::Pause);
                self.queue(Parcel::Baud(baud));
            }
        }
    }

    fn queue(&self, parcel: Parcel) {
        self.with_backlog(|backlog| backlog.push(parcel));
        self.is_idle.set(false);
        self.filled.notify_one();
    }

    /// Passes on what the filter has to say about `act`.
    fn with_backlog<T>(&self, act: impl FnOnce(&mut Backlog) -> T) -> T {
        let mut backlog = self.backlog.borrow_mut();
        let outcome = act(&mut backlog);
        while let Some(remark) = backlog.take_remark() {
            self.journal.remark(remark);
        }
        outcome
    }
}
