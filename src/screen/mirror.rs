//! A display in a mode of its own, kept in step with the frames as the host means them.

use crate::decode::{Decoder, Options};
use crate::dissector::{CommandSet, Dissectors};
use crate::screen::{Picture, Screen};
use crate::wire::{Chunk, Direction, Event};

#[derive(Clone)]
pub(crate) struct Mirror<'d> {
    decoder: Decoder<'d>,
    screen: Screen,
}

impl<'d> Mirror<'d> {
    pub fn new(dissectors: &'d Dissectors, options: Options<'d>, mode: &'d CommandSet) -> Self {
        let decoder = Decoder::new(dissectors, options.as_display_in(mode));
        Self { decoder, screen: Screen::new(dissectors) }
    }

    /// Takes the bytes of the next frame.
    pub fn push(&mut self, direction: Direction, bytes: &[u8]) {
        if direction == Direction::Host {
            self.event(Event::Data(Chunk::host(bytes)));
        }
    }

    fn event(&mut self, event: Event<'_>) {
        self.decoder.event(event, |frame| self.screen.apply(frame));
    }

    /// What it would show if the line fell silent now.
    pub fn picture(&self) -> Picture {
        let mut silent = self.clone();
        silent.event(Event::Idle);
        silent.screen.picture().clone()
    }
}
