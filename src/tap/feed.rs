//! The live view's end of the tap.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Notify;

use super::queue::Queue;
use crate::Event;

/// How much longer than a batch takes to gather the line must be silent to count as idle.
const SILENCE: Duration = Duration::from_millis(40);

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
    /// [`Event::Idle`] follows each burst after a short silence. What `sink` was too slow for
    /// becomes an [`Event::Gap`] and a warning that says how much it was.
    pub fn read(&self, mut sink: impl FnMut(Event<'_>) -> io::Result<()>) -> io::Result<()> {
        let mut patience = Duration::MAX;
        while let Some(batch) = self.queue.take(patience) {
            batch.events().try_for_each(&mut sink)?;
            if let Some(amount) = batch.skipped.amount() {
                let warning = format!("the live view fell behind the line and skipped {amount}");
                sink(Event::Warning(&warning))?;
            }
            patience = if batch.is_empty() { Duration::MAX } else { SILENCE };
            if batch.is_empty() {
                sink(Event::Idle)?;
            }
        }
        Ok(())
    }
}
