//! Any set in, any set out.
//!
//! ```text
//! host ─▶ decoder ─┬─▶ meaning ─ pictures ─▶ painter ─┬─▶ outbox ─▶ display
//!                  └─────────── receipts ─────────────┘
//! ```
//!
//! No command for the display crosses over, only the pictures that they lead to. So neither text nor a stored setting
//! of the host's can reach the display as a command.

mod meaning;
mod mending;
mod outbox;
mod reading;
#[cfg(test)]
mod tests;

use self::meaning::Meaning;
use self::outbox::Outbox;
pub use self::outbox::Screens;
use self::reading::Reader;
use super::{Caveat, Pole};
use crate::charset::CodePage;
use crate::decode::{Decoder, Frame, Kind, Options};
use crate::dissector::{CommandSet, Dissectors, Op, Route};
use crate::wire::{Chunk, Direction, Event};

/// All that is known of the host.
#[derive(Clone, Copy)]
pub struct Source<'d> {
    /// The tables of the model that it is written for.
    pub dissectors: &'d Dissectors,
    pub options: Options<'d>,
    /// The page that its text is in, whatever it selects.
    pub page: Option<CodePage>,
}

/// Takes what a host sends, and gives what has the same effect on another display.
pub struct Translator<'d> {
    decoder: Decoder<'d>,
    relay: Relay<'d>,
}

struct Relay<'d> {
    meaning: Meaning<'d>,
    outbox: Outbox<'d>,
    /// Whether the host has done anything to the screen since the last [`Translator::hurry`].
    is_busy: bool,
}

/// A whole capture, rewritten for a display in `mode`.
pub fn translate_capture(dissectors: &Dissectors, from_host: &[u8], mode: &CommandSet) -> Vec<u8> {
    let source = Source { dissectors, options: Options::default(), page: None };
    let (mut translator, mut bytes) =
        (Translator::new(source, Pole::new(dissectors, mode), Screens::Every), Vec::new());
    translator.event(Event::Data(Chunk::host(from_host)));
    translator.finish();
    translator.pull(&mut bytes);
    bytes
}

impl<'d> Translator<'d> {
    pub fn new(source: Source<'d>, pole: Pole<'d>, screens: Screens) -> Self {
        let meaning = Meaning::new(source.dissectors, Reader::new(source));
        let relay = Relay { meaning, outbox: Outbox::new(pole, screens), is_busy: false };
        Self { decoder: Decoder::new(source.dissectors, source.options), relay }
    }

    /// Takes the host's bytes, and its pauses and gaps.
    pub fn event(&mut self, event: Event<'_>) {
        if matches!(event, Event::Data(Chunk { direction: Direction::Host, .. }) | Event::Gap(_) | Event::Idle) {
            self.decoder.event(event, |frame| self.relay.frame(frame));
        }
        if event == Event::Idle {
            self.relay.present();
        }
    }

    /// For a host that never pauses: a screen that it has left alone since the last call counts as complete.
    pub fn hurry(&mut self) {
        self.decoder.flush(|frame| self.relay.frame(frame));
        if !std::mem::take(&mut self.relay.is_busy) || self.relay.meaning.holds_a_screenful() {
            self.relay.present();
        }
    }

    /// The host has sent its last byte.
    pub fn finish(&mut self) {
        self.decoder.finish(|frame| self.relay.frame(frame));
        self.relay.present();
    }

    /// Appends what the display should get now.
    pub fn pull(&mut self, to_display: &mut Vec<u8>) {
        self.relay.outbox.pull(to_display);
    }

    /// Whether so much waits to be pulled that the host should wait too.
    pub fn is_full(&self) -> bool {
        self.relay.outbox.is_full()
    }

    /// The display may have been switched off and on, so the next screen is painted in full.
    pub fn distrust_display(&mut self) {
        self.relay.outbox.painter.distrust();
    }

    /// The display has just been connected, and is to get the present screen.
    pub fn display_is_new(&mut self) {
        self.relay.outbox.display_is_new();
    }

    /// The next thing that the user has not been told.
    pub fn take_caveat(&mut self) -> Option<Caveat> {
        self.relay.outbox.caveats.take()
    }
}

impl<'d> Relay<'d> {
    fn frame(&mut self, frame: &Frame<'_, 'd>) {
        if frame.op() == Op::Select {
            if frame.kind == Kind::Command {
                self.present();
                self.outbox.follow(frame.route);
            }
            return;
        }
        if frame.route.reaches_display() {
            self.is_busy |= !(frame.op() == Op::StatusRequest || matches!(frame.kind, Kind::Unknown | Kind::Data));
            self.meaning.take(frame, &mut self.outbox);
        }
        match frame.route {
            Route::Printer | Route::Both => self.outbox.print(frame),
            Route::Display => self.beside_the_screen(frame),
            Route::None if frame.op() == Op::StatusRequest => self.outbox.ask(frame),
            Route::None => {}
        }
    }

    fn present(&mut self) {
        self.meaning.present(&mut self.outbox);
    }

    /// Deals with what a frame for the display does besides changing the picture.
    fn beside_the_screen(&mut self, frame: &Frame<'_, 'd>) {
        if frame.kind == Kind::Unknown && !frame.is_padding() && frame.bytes != b"\n" && frame.bytes != b"\r" {
            self.outbox.caveats.add(Caveat::Senseless);
        }
        let Some(command) = frame.command.filter(|_| frame.kind == Kind::Command) else { return };
        let is_withheld =
            command.stored || matches!(command.op, Op::SwitchSet | Op::SelfTest | Op::Setting | Op::Query);
        match command.op {
            Op::StatusRequest | Op::Query | Op::Drawer if !command.is_setup() => self.outbox.ask(frame),
            _ if is_withheld => self.outbox.caveats.add(Caveat::Withheld(command.mnemonic.clone())),
            _ => {}
        }
    }
}
