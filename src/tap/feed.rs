//! The live view's end of the tap.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::Notify;

use super::queue::Queue;
use crate::wire::Event;

/// How much longer than a batch takes to gather the line must be silent to count as idle.
const SILENCE: Duration = Duration::from_millis(40);
/// How long traffic may flow before the reader is told to show what it holds back.
const LONGEST_BURST: Duration = Duration::from_millis(100);

/// The events of a running tap. However slowly they are taken, forwarding goes on.
pub struct Feed {
    pub(super) queue: Arc<Queue>,
    pub(super) stopper: Stopper,
}

/// Asks the tap to stop, as Ctrl-C does, from any thread.
#[derive(Clone, Default)]
pub struct Stopper(pub(super) Arc<Notify>);

impl Stopper {
    pub fn stop(&self) {
        self.0.notify_one();
    }
}

impl Feed {
    pub fn stopper(&self) -> Stopper {
        self.stopper.clone()
    }

    /// Gives every event to `sink`, until the tap stops or `sink` fails.
    ///
    /// [`Event::Idle`] follows each burst after a short silence, and punctuates a long one, so that
    /// nothing waits to be shown for more than 200 ms. What `sink` was too slow for becomes an
    /// [`Event::Gap`] and a warning that says how much it was.
    pub fn read(&self, mut sink: impl FnMut(Event<'_>) -> io::Result<()>) -> io::Result<()> {
        let mut burst_start: Option<Instant> = None;
        while let Some(batch) = self.queue.take(burst_start.map_or(Duration::MAX, |_| SILENCE)) {
            let start = *burst_start.get_or_insert_with(Instant::now);
            batch.events().try_for_each(&mut sink)?;
            if let Some(amount) = batch.skipped.amount() {
                let warning = format!("the live view fell behind the line and skipped {amount}");
                sink(Event::Warning(&warning))?;
            }
            if batch.is_empty() || start.elapsed() >= LONGEST_BURST {
                burst_start = None;
                sink(Event::Idle)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tap::queue::Item;

    #[test]
    fn a_line_that_is_never_silent_still_falls_idle() {
        let feed = Feed { queue: Arc::new(Queue::new(1 << 20)), stopper: Stopper::default() };
        let refill = || feed.queue.push(Item::Note("more".into()));
        refill();
        let mut batches = 0;
        let read = feed.read(|event| {
            batches += 1;
            assert!(batches < 50, "no idle event came");
            if event == Event::Idle {
                feed.queue.close()
            } else {
                refill()
            }
            Ok(())
        });
        read.unwrap();
    }
}
