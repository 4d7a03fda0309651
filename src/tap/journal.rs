//! Where the forwarder writes down what happens, for the live view and the recording.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::queue::{Item, Queue};
use super::remark::Remark;
use crate::wire::{Direction, LineEvent, LineFault};

/// No method waits for a reader.
#[derive(Clone)]
pub struct Journal {
    pub live: Arc<Queue>,
    pub recording: Option<Arc<Queue>>,
}

impl Journal {
    pub fn data(&self, direction: Direction, time: Duration, bytes: &[u8]) {
        self.keep(Item::Data(direction, time, bytes.into()));
    }

    pub fn line(&self, event: LineEvent<'static>) {
        self.keep(Item::Line(now(), event));
    }

    pub fn fault(&self, direction: Direction, fault: LineFault, bytes: &[u8]) {
        self.keep(Item::Fault(direction, now(), fault, bytes.into()));
        if fault == LineFault::Overrun {
            self.keep(Item::Gap(direction));
        }
    }

    pub fn status(&self, side: Direction, status: &str) {
        self.keep(Item::Status(now(), format!("{}: {status}", side.name())));
    }

    pub fn note(&self, note: String) {
        self.live.push(Item::Note(note));
    }

    pub fn warning(&self, warning: String) {
        self.live.push(Item::Warning(warning));
    }

    pub fn remark(&self, remark: Remark) {
        match remark {
            Remark::Note(note) => self.note(note),
            Remark::Warning(warning) => self.warning(warning),
        }
    }

    /// Lets the readers come to their end.
    pub fn close(&self) {
        self.recording.iter().chain([&self.live]).for_each(|queue| queue.close());
    }

    fn keep(&self, item: Item) {
        if let Some(recording) = &self.recording {
            recording.push(item.clone());
        }
        self.live.push(item);
    }
}

/// The time since 1970.
pub fn now() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}
