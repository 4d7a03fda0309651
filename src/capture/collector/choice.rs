//! Picks one conversation in a single pass, by holding events back until it is clear which.

use std::collections::HashMap;
use std::mem;
use std::time::Duration;

use super::conversation::{Conversation, Rank};
use super::delivery::Delivery;
use crate::capture::Error;
use crate::wire::{Chunk, Direction, Event};

/// The most memory that events take while they wait for the choice.
const MAX_HELD: usize = 4 << 20;
/// The most conversations that are told apart. Half of the places are kept for likely ones.
const MAX_CONVERSATIONS: usize = 4096;
/// The most conversations that a message names.
const MAX_NAMED: usize = 5;
/// The longest name, in bytes.
const MAX_NAME: usize = 200;

/// The name of the conversation in a capture that names none.
const ONLY: &str = "the capture";
/// The name shared by the conversations that found no place.
const OVERFLOW: &str = "all others";

const START_DROPPED: &str = "the start of this conversation went by before it was chosen; \
                             name it with --conversation to read all of it";

enum Stance {
    /// Waiting for the conversation that the user named.
    Wanted(String),
    /// Holding events back.
    Open,
    /// Reading the conversation at this index, as the user asked.
    Named(usize),
    /// Reading the conversation at this index, as the likeliest.
    Guessed(usize),
    /// Reading none.
    Survey,
}

enum HeldEvent {
    Data(Direction, Option<Duration>, Box<[u8]>),
    Other(Event<'static>),
}

impl HeldEvent {
    fn size(&self) -> usize {
        const OVERHEAD: usize = 2 * size_of::<(usize, HeldEvent)>();
        match self {
            Self::Data(_, _, bytes) => OVERHEAD + bytes.len(),
            Self::Other(_) => OVERHEAD,
        }
    }
}

pub struct Choice {
    state: Stance,
    all: Vec<Conversation>,
    by_name: HashMap<String, usize>,
    current: Option<usize>,
    held: Vec<(usize, HeldEvent)>,
    held_size: usize,
    /// For each conversation, whether events of it were dropped to make room.
    is_incomplete: Vec<bool>,
}

impl Choice {
    pub fn new(wanted: Option<String>) -> Self {
        Self { state: wanted.map_or(Stance::Open, Stance::Wanted), ..Self::none() }
    }

    pub fn none() -> Self {
        Self {
            state: Stance::Survey,
            all: Vec::new(),
            by_name: HashMap::new(),
            current: None,
            held: Vec::new(),
            held_size: 0,
            is_incomplete: Vec::new(),
        }
    }

    pub fn enter(&mut self, name: &str, rank: Rank, delivery: &mut Delivery) -> usize {
        let name = &name[..name.floor_char_boundary(MAX_NAME)];
        let current = self.current.filter(|&index| self.all[index].name == name);
        let index = match current.or_else(|| self.by_name.get(name).copied()) {
            Some(index) => index,
            None if name == OVERFLOW || self.has_room_for(rank) => self.add(name, rank),
            None => {
                if rank > Rank::Other {
                    delivery.send(Event::Warning("the capture has too many conversations to list"));
                }
                return self.enter(OVERFLOW, Rank::Other, delivery);
            }
        };
        self.all[index].rank = self.all[index].rank.max(rank);
        self.current = Some(index);
        index
    }

    pub fn current_mut(&mut self) -> Option<&mut Conversation> {
        self.all.get_mut(self.current?)
    }

    pub fn data(&mut self, chunk: Chunk, delivery: &mut Delivery) {
        let index = self.current(delivery);
        self.all[index].count(chunk);
        if matches!(self.state, Stance::Open) {
            self.hold(index, HeldEvent::Data(chunk.direction, chunk.time, chunk.bytes.into()), delivery);
        } else if self.chosen() == Some(index) {
            delivery.send(Event::Data(chunk));
        }
    }

    pub fn event(&mut self, event: Event<'static>, delivery: &mut Delivery) {
        match self.current {
            Some(index) if matches!(self.state, Stance::Open) => {
                self.hold(index, HeldEvent::Other(event), delivery);
            }
            Some(index) if self.chosen() != Some(index) => {}
            _ => delivery.send(event),
        }
    }

    pub fn settle(&mut self, delivery: &mut Delivery) {
        if matches!(self.state, Stance::Open)
            && let Some(index) = self.likeliest().filter(|&index| self.all[index].is_promising())
        {
            self.guess(index, delivery);
        }
    }

    pub fn finish(&mut self, delivery: &mut Delivery) {
        match (&self.state, self.likeliest()) {
            (Stance::Wanted(name), _) => delivery.fail(Error::NoSuchConversation(name.clone())),
            (Stance::Open, Some(best)) => self.guess(best, delivery),
            (Stance::Open, None) if self.active() > 0 => {
                let named = self.all.iter().filter(|it| it.has_traffic()).take(MAX_NAMED);
                let names: Vec<_> = named.map(Conversation::to_string).collect();
                delivery.send(Event::Note(&format!("the capture holds {}", names.join("; "))));
                delivery.fail(Error::NoSerialTraffic);
            }
            (Stance::Open, None) if !self.all.is_empty() => self.release(0, delivery),
            (&Stance::Guessed(read), Some(best)) if self.all[best].likelihood() > self.all[read].likelihood() => {
                let best = &self.all[best];
                delivery.send(Event::Warning(&format!(
                    "{best} turned out likelier to be the display; read it with --conversation {}",
                    best.number
                )));
            }
            (&Stance::Guessed(read), _) => self.announce(read, delivery),
            _ => {}
        }
    }

    pub fn into_list(mut self) -> Vec<Conversation> {
        if let Some(index) = self.likeliest() {
            self.all[index].is_likeliest = true;
        }
        self.all
    }

    fn has_room_for(&self, rank: Rank) -> bool {
        self.all.len() < if rank == Rank::Other { MAX_CONVERSATIONS / 2 } else { MAX_CONVERSATIONS }
    }

    fn add(&mut self, name: &str, rank: Rank) -> usize {
        let index = self.all.len();
        let conversation = Conversation::new(index + 1, name, rank);
        if matches!(&self.state, Stance::Wanted(wanted) if conversation.answers_to(wanted)) {
            self.state = Stance::Named(index);
        }
        self.all.push(conversation);
        self.is_incomplete.push(false);
        self.by_name.insert(name.to_owned(), index);
        index
    }

    /// A reader that names no conversation has only one, so nothing is held back.
    fn current(&mut self, delivery: &mut Delivery) -> usize {
        self.current.unwrap_or_else(|| {
            let index = self.enter(ONLY, Rank::Serial, delivery);
            if matches!(self.state, Stance::Open) {
                self.state = Stance::Named(index);
            }
            index
        })
    }

    fn chosen(&self) -> Option<usize> {
        match self.state {
            Stance::Named(index) | Stance::Guessed(index) => Some(index),
            Stance::Wanted(_) | Stance::Open | Stance::Survey => None,
        }
    }

    fn active(&self) -> usize {
        self.all.iter().filter(|conversation| conversation.has_traffic()).count()
    }

    fn likeliest(&self) -> Option<usize> {
        let candidates = self.all.iter().rev().filter(|conversation| conversation.is_candidate());
        let best = candidates.max_by_key(|it| (it.likelihood(), it.host_bytes))?;
        Some(best.number - 1)
    }

    fn hold(&mut self, index: usize, held: HeldEvent, delivery: &mut Delivery) {
        if self.is_incomplete[index] && self.all[index].rank == Rank::Other {
            return;
        }
        self.held_size += held.size();
        self.held.push((index, held));
        if self.held_size <= MAX_HELD {
            return;
        }
        self.drop_held(|conversation| conversation.rank == Rank::Other);
        if self.held_size > MAX_HELD / 2 {
            match self.likeliest() {
                Some(best) => self.guess(best, delivery),
                None => self.drop_held(|_| true),
            }
        }
    }

    fn drop_held(&mut self, is_expendable: impl Fn(&Conversation) -> bool) {
        for (index, held) in self.held.extract_if(.., |(index, _)| is_expendable(&self.all[*index])) {
            self.is_incomplete[index] = true;
            self.held_size -= held.size();
        }
    }

    fn guess(&mut self, index: usize, delivery: &mut Delivery) {
        let chosen = &self.all[index];
        if chosen.rank == Rank::Other {
            let message = format!("found no serial port; {chosen} is read for its content alone");
            delivery.send(Event::Warning(&message));
        }
        self.announce(index, delivery);
        if self.is_incomplete[index] {
            delivery.send(Event::Warning(START_DROPPED));
            delivery.send(Event::Gap(Direction::Host));
        }
        self.release(index, delivery);
    }

    /// Said again at the end if rivals have turned up since; the outlet drops a mere repeat.
    fn announce(&self, index: usize, delivery: &mut Delivery) {
        if let (chosen, count @ 2..) = (&self.all[index], self.active()) {
            delivery.send(Event::Note(&format!(
                "reading {chosen}, the likeliest of {count} conversations; \
                 see --list-conversations and --conversation"
            )));
        }
    }

    fn release(&mut self, chosen: usize, delivery: &mut Delivery) {
        self.state = Stance::Guessed(chosen);
        for (_, held) in mem::take(&mut self.held).iter().filter(|(index, _)| *index == chosen) {
            delivery.send(match held {
                HeldEvent::Data(direction, time, bytes) => Event::Data(Chunk::new(*direction, *time, bytes)),
                HeldEvent::Other(event) => *event,
            });
        }
    }
}
