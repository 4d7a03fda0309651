//! The user's answers, which may come while the probe is still sending.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// The most bytes of one answer.
const MAX_ANSWER: u64 = 1024;

pub struct Keyboard {
    lines: Receiver<String>,
    /// A line that has been looked at, and not yet taken.
    next: Option<String>,
}

impl Keyboard {
    pub fn new() -> Self {
        let (sender, lines) = mpsc::sync_channel(0);
        thread::spawn(move || {
            let mut line = Vec::new();
            while matches!(io::stdin().lock().take(MAX_ANSWER).read_until(b'\n', &mut line), Ok(1..))
                && sender.send(String::from_utf8_lossy(&line).trim().to_owned()).is_ok()
            {
                line.clear();
            }
        });
        Self { lines, next: None }
    }

    /// Lets `time` pass, unless the next answer has come and `is_final`. Says whether it has.
    pub fn wait(&mut self, time: Duration, is_final: impl Fn(&str) -> bool) -> bool {
        if self.next.is_none() {
            match self.lines.recv_timeout(time) {
                Ok(line) => self.next = Some(line),
                Err(RecvTimeoutError::Timeout) => return false,
                Err(RecvTimeoutError::Disconnected) => {}
            }
        }
        let is_over = self.next.as_deref().is_some_and(is_final);
        thread::sleep(if is_over { Duration::ZERO } else { time });
        is_over
    }

    /// The next answer. There is none once the input has ended.
    pub fn answer(&mut self) -> Option<String> {
        self.next.take().or_else(|| self.lines.recv().ok())
    }
}
