//! Where readers put what they find.

mod choice;
mod conversation;
mod delivery;

use std::time::Duration;

use choice::Choice;
pub use conversation::{Conversation, Rank};
use delivery::{Delivery, Sink};

use super::{Error, Options};
use crate::wire::{Chunk, Direction, Event, LineEvent};

/// Takes what a reader finds, and passes on those of the chosen conversation.
///
/// No call fails, which keeps readers simple: the first failure is kept for [`Self::check`], and
/// whatever follows it is dropped.
pub struct Collector<'a> {
    delivery: Delivery<'a>,
    choice: Choice,
    swap_directions: bool,
    /// Who sent the latest bytes, as the reader named them.
    speaker: Direction,
}

impl<'a> Collector<'a> {
    pub fn new(options: &Options, sink: Sink<'a>) -> Self {
        Self::with(Choice::new(options.conversation.clone()), options, sink)
    }

    /// A collector that only counts each conversation's bytes.
    pub fn survey(options: &Options, sink: Sink<'a>) -> Self {
        Self::with(Choice::none(), options, sink)
    }

    fn with(choice: Choice, options: &Options, sink: Sink<'a>) -> Self {
        let swap_directions = options.swap_directions;
        Self { delivery: Delivery::new(sink), choice, swap_directions, speaker: Direction::Host }
    }

    /// Says which conversation the next events belong to. Its rank only ever rises.
    pub fn enter(&mut self, name: &str, rank: Rank) {
        self.choice.enter(name, rank, &mut self.delivery);
    }

    /// Raises the rank of the current conversation.
    pub fn promote(&mut self, rank: Rank) {
        if let Some(current) = self.choice.current_mut() {
            current.rank = current.rank.max(rank);
        }
    }

    /// Adds to the current conversation's name what is known about it.
    pub fn describe(&mut self, description: &str) {
        if let Some(current) = self.choice.current_mut() {
            description.clone_into(&mut current.description);
        }
    }

    pub fn data(&mut self, direction: Direction, time: Option<Duration>, bytes: &[u8]) {
        if !bytes.is_empty() {
            self.speaker = direction;
            self.choice.data(Chunk::new(self.turned(direction), time, bytes), &mut self.delivery);
        }
    }

    pub fn line(&mut self, time: Option<Duration>, event: Option<LineEvent<'static>>) {
        if let Some(event) = event {
            self.choice.event(Event::Line(time, event), &mut self.delivery);
        }
    }

    /// Bytes are missing here, for a `reason` that is given once.
    pub fn gap(&mut self, direction: Direction, reason: &'static str) {
        self.caution(reason);
        self.choice.event(Event::Gap(self.turned(direction)), &mut self.delivery);
    }

    /// Bytes are missing here from whoever spoke last. The caller says why.
    pub fn interruption(&mut self) {
        self.choice.event(Event::Gap(self.turned(self.speaker)), &mut self.delivery);
    }

    /// The next bytes may be placeholders, for a `reason` that is given once.
    pub fn lossy(&mut self, reason: &'static str) {
        self.caution(reason);
        self.choice.event(Event::Lossy, &mut self.delivery);
    }

    /// A warning that matters only if the current conversation is the one being read.
    pub fn caution(&mut self, message: &'static str) {
        self.choice.event(Event::Warning(message), &mut self.delivery);
    }

    /// An event from one of our own recordings.
    pub fn recorded(&mut self, event: Event) {
        match event {
            Event::Data(chunk) => self.data(chunk.direction, chunk.time, chunk.bytes),
            Event::Gap(direction) => self.delivery.send(Event::Gap(self.turned(direction))),
            Event::Line(time, LineEvent::Fault { direction, fault, bytes }) => self
                .delivery
                .send(Event::Line(time, LineEvent::Fault { direction: self.turned(direction), fault, bytes })),
            other => self.delivery.send(other),
        }
    }

    pub fn note(&mut self, message: &str) {
        self.delivery.send(Event::Note(message));
    }

    pub fn warning(&mut self, message: &str) {
        self.delivery.send(Event::Warning(message));
    }

    /// The capture holds `what`, which is passed over. It is named if the capture turns out to hold nothing else.
    pub fn unread(&mut self, what: &'static str) {
        self.delivery.unread(what);
    }

    pub fn fail(&mut self, error: Error) {
        self.delivery.fail(error);
    }

    pub fn check(&mut self) -> Result<(), Error> {
        self.delivery.check()
    }

    /// Chooses a conversation now if one will do, because someone is watching.
    pub fn settle(&mut self) {
        self.choice.settle(&mut self.delivery);
    }

    pub fn idle(&mut self) {
        self.settle();
        self.delivery.send(Event::Idle);
    }

    pub fn finish(mut self) -> Result<(), Error> {
        self.choice.finish(&mut self.delivery);
        self.delivery.finish()
    }

    pub fn conversations(self) -> Result<Vec<Conversation>, Error> {
        let list = self.choice.into_list();
        if list.is_empty() { self.delivery.check_unread().map(|()| list) } else { Ok(list) }
    }

    fn turned(&self, direction: Direction) -> Direction {
        if self.swap_directions { direction.opposite() } else { direction }
    }
}
