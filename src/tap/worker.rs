//! A thread that may get stuck, and is then left behind.

use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Instant;

pub struct Worker<T>(Receiver<T>);

impl<T: Send + 'static> Worker<T> {
    pub fn spawn(work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || sender.send(work()).ok());
        Self(receiver)
    }

    /// What the work gave, if it is done by `deadline`.
    pub fn finish_by(self, deadline: Instant) -> Option<T> {
        self.0.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()
    }
}
