//! Works out from the clock how many characters have yet to leave.
//!
//! A driver's own count leaves out the FIFO of the UART and the buffer of a USB adapter, which may hold more than a
//! busy display has room for.

use std::time::Duration;

use tokio::time::Instant;

/// How much later than by the clock the last character may leave, having had to cross the USB first.
const LAG: Duration = Duration::from_millis(20);

/// Each method takes the time that one character needs.
#[derive(Default)]
pub struct Meter {
    /// When the line falls idle.
    done: Option<Instant>,
}

impl Meter {
    pub fn add(&mut self, count: usize, character: Duration) {
        let now = Instant::now();
        self.done = Some(self.done.map_or(now, |done| done.max(now)) + time_of(count, character));
    }

    pub fn backlog(&self, character: Duration) -> usize {
        let ahead = self.done.map_or(Duration::ZERO, |done| done.saturating_duration_since(Instant::now()));
        characters_in(ahead, character)
    }

    /// Corrects the clock for a port that is faster than its rate, as a virtual one is.
    pub fn limit(&mut self, count: usize, character: Duration) {
        self.done = self.done.map(|done| done.min(Instant::now() + time_of(count, character)));
    }

    /// Whether the last character has surely left.
    pub fn has_settled(&self) -> bool {
        self.done.is_none_or(|done| done.elapsed() >= LAG)
    }
}

/// Rounded up.
pub fn characters_in(time: Duration, character: Duration) -> usize {
    time.as_nanos().div_ceil(character.as_nanos().max(1)).try_into().unwrap_or(usize::MAX)
}

pub fn time_of(count: usize, character: Duration) -> Duration {
    character.saturating_mul(count.try_into().unwrap_or(u32::MAX))
}
