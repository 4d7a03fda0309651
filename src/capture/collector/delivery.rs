//! The last step before the caller's sink.

use std::{io, mem};

use crate::capture::Error;
use crate::wire::{Direction, Event};

/// The most notes and warnings about one capture.
const MAX_MESSAGES: usize = 40;

/// A device that sends this many times more than its host is probably the host.
const TALKATIVE: u64 = 8;

pub type Sink<'a> = &'a mut dyn FnMut(Event<'_>) -> io::Result<()>;

/// Passes events on, without repeats of those that need saying only once.
pub struct Delivery<'a> {
    sink: Sink<'a>,
    failure: Option<Error>,
    said: Vec<String>,
    /// The kinds of thing in the capture that were passed over.
    unread: Vec<&'static str>,
    is_lossy: bool,
    host: SideCount,
    device: SideCount,
}

#[derive(Default)]
struct SideCount {
    bytes: u64,
    in_gap: bool,
}

impl<'a> Delivery<'a> {
    pub fn new(sink: Sink<'a>) -> Self {
        let (host, device) = Default::default();
        Self { sink, failure: None, said: Vec::new(), unread: Vec::new(), is_lossy: false, host, device }
    }

    pub fn send(&mut self, event: Event) {
        let is_news = match event {
            Event::Data(chunk) => {
                let side = self.side(chunk.direction);
                *side = SideCount { bytes: side.bytes + chunk.bytes.len() as u64, in_gap: false };
                true
            }
            Event::Gap(direction) => !mem::replace(&mut self.side(direction).in_gap, true),
            Event::Lossy => !mem::replace(&mut self.is_lossy, true),
            Event::Note(message) | Event::Warning(message) => self.admit(message),
            Event::Line(..) | Event::Idle => true,
        };
        if is_news {
            self.deliver(event);
        }
    }

    pub fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }

    pub fn unread(&mut self, what: &'static str) {
        if !self.unread.contains(&what) {
            self.unread.push(what);
        }
    }

    /// For a capture that gave no bytes: fails if that may be because of what was passed over.
    pub fn check_unread(&self) -> Result<(), Error> {
        if self.unread.is_empty() { Ok(()) } else { Err(Error::Unread { holds: self.unread.join("; ") }) }
    }

    pub fn check(&mut self) -> Result<(), Error> {
        self.failure.take().map_or(Ok(()), Err)
    }

    pub fn finish(mut self) -> Result<(), Error> {
        let (host, device) = (self.host.bytes, self.device.bytes);
        if host == 0 && device == 0 {
            self.check()?;
            self.check_unread()?;
            self.send(Event::Warning("the capture holds no traffic"));
        } else if device / TALKATIVE > host || host == 0 {
            self.send(Event::Warning(&format!(
                "the host sent {host} bytes and the device {device}; if the capture has the two \
                 sides the other way round, use --swap-directions"
            )));
        }
        self.check()
    }

    fn side(&mut self, direction: Direction) -> &mut SideCount {
        match direction {
            Direction::Host => &mut self.host,
            Direction::Device => &mut self.device,
        }
    }

    fn admit(&mut self, message: &str) -> bool {
        if self.said.len() > MAX_MESSAGES || self.said.iter().any(|said| said == message) {
            return false;
        }
        self.said.push(message.to_owned());
        if self.said.len() > MAX_MESSAGES {
            self.deliver(Event::Warning("further messages about this capture are left out"));
        }
        self.said.len() <= MAX_MESSAGES
    }

    fn deliver(&mut self, event: Event) {
        if self.failure.is_none() {
            self.failure = (self.sink)(event).err().map(Error::Sink);
        }
    }
}
