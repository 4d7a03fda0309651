//! Any set in, any set out.
//!
//! ```text
//! host ─▶ decoder ─┬─▶ meaning ─ pictures ─▶ painter ─┬─▶ outbox ─▶ display
//!                  └─────────── receipts ─────────────┘
//! ```
//!
//! No command for the display crosses over, only the pictures that they lead to. So neither text nor a stored setting
//! of the host's can reach the display as a command.
//!
//! A live line cannot wait until the decoder is sure, and a decision that is forced in the middle of a command would
//! be wrong for good. So a copy of the decoder looks ahead, and the outbox passes over what it has had already.

mod meaning;
mod mending;
mod newlines;
mod outbox;
mod reading;
#[cfg(test)]
mod tests;

use self::meaning::Meaning;
use self::newlines::Suspect;
use self::outbox::Outbox;
pub use self::outbox::Screens;
use self::reading::Reader;
use super::{Caveat, Mistake, Pole};
use crate::charset::CodePage;
use crate::decode::{Decoder, Frame, Kind, Options};
use crate::dissector::{CommandSet, Dissectors, FF, Op, Route};
use crate::screen::Picture;
use crate::wire::{Chunk, Direction, Event};

/// At a pause, the decoder has to decide on so many bytes. That bounds the work of looking ahead.
const ENOUGH_TO_DECIDE: u64 = 1024;
/// A screen that changes at each of so many calls of [`Translator::hurry`] is shown as it is.
const MAX_HURRIES: u32 = 16;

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
    meaning: Meaning<'d>,
    relay: Relay<'d>,
    /// How many bytes the host has sent, and how many of those the decoder is sure of.
    heard: u64,
    framed: u64,
    /// The screen at the last [`Translator::hurry`], and for how many of those it has kept changing.
    glimpse: Option<Picture>,
    hurries: u32,
}

/// What the decoder and its copies share.
struct Relay<'d> {
    reader: Reader,
    outbox: Outbox<'d>,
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
        Self {
            decoder: Decoder::new(source.dissectors, source.options),
            meaning: Meaning::new(source.dissectors),
            relay: Relay { reader: Reader::new(source), outbox: Outbox::new(pole, screens) },
            heard: 0,
            framed: 0,
            glimpse: None,
            hurries: 0,
        }
    }

    /// Takes the host's bytes, and its pauses and gaps.
    pub fn event(&mut self, event: Event<'_>) {
        let is_for_decoder = match event {
            Event::Data(Chunk { direction: Direction::Host, bytes, .. }) => {
                self.heard += bytes.len() as u64;
                true
            }
            Event::Idle => self.heard - self.framed >= ENOUGH_TO_DECIDE,
            _ => event == Event::Gap(Direction::Host),
        };
        if is_for_decoder {
            self.decoder.event(event, |frame| {
                self.framed = end_of(frame);
                self.relay.frame(frame, &mut self.meaning);
            });
        }
        if event == Event::Idle {
            self.glimpse = self.look_ahead();
            self.show_glimpse();
        }
    }

    /// For a host that never pauses: a screen that it has left alone since the last call counts as complete.
    pub fn hurry(&mut self) {
        let glimpse = self.look_ahead();
        self.hurries += 1;
        if std::mem::replace(&mut self.glimpse, glimpse) == self.glimpse || self.hurries >= MAX_HURRIES {
            self.show_glimpse();
        }
    }

    /// The host has sent its last byte.
    pub fn finish(&mut self) {
        self.decoder.finish(|frame| self.relay.frame(frame, &mut self.meaning));
        self.event(Event::Idle);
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

    /// Relays what the decoder holds back as if no more came, and gives the screen that this leads to.
    fn look_ahead(&mut self) -> Option<Picture> {
        let (mut meaning, may_print) =
            (self.meaning.clone(), self.relay.outbox.has_passed_any() || self.sees_a_receipt());
        self.decoder.clone().flush(|frame| {
            if frame.route == Route::Printer && frame.op() != Op::Select && !may_print {
                return;
            }
            // A receipt's last character may turn out to be the start of a selector.
            let is_doubtful = (frame.kind, frame.route, end_of(frame)) == (Kind::Text, Route::Printer, self.heard)
                && frame.bytes.last().is_some_and(|&last| frame.set.grammar(Route::Printer).starts_command(last));
            self.relay
                .frame(&frame.with_bytes(&frame.bytes[..frame.bytes.len() - usize::from(is_doubtful)]), &mut meaning);
        });
        meaning.picture(&mut self.relay.reader, &mut self.relay.outbox).cloned()
    }

    /// What is printed cannot be taken back, and a selector of one byte may be there by chance.
    fn sees_a_receipt(&self) -> bool {
        let mut is_sure = false;
        self.decoder.clone().flush(|frame| {
            let prints = (frame.op().is_for_receipts() || frame.op() == Op::StatusRequest) && frame.bytes != [FF];
            is_sure |= frame.route.reaches_printer() && (prints || frame.set.selector().is_some_and(|it| it.len() > 1));
        });
        is_sure
    }

    fn show_glimpse(&mut self) {
        self.hurries = 0;
        if let Some(picture) = &self.glimpse {
            self.relay.outbox.show(picture, self.heard);
        }
    }
}

fn end_of(frame: &Frame<'_, '_>) -> u64 {
    frame.offset + frame.bytes.len() as u64
}

impl<'d> Relay<'d> {
    fn frame(&mut self, frame: &Frame<'_, 'd>, meaning: &mut Meaning<'d>) {
        let mut earlier = std::mem::replace(&mut meaning.suspect, Suspect::of(frame));
        match earlier.as_mut().and_then(|suspect| suspect.complete(frame)) {
            Some(mended) => {
                self.outbox.caveats.add(Caveat::Mended(Mistake::ReturnBeforeFeed));
                mended.iter().filter(|frame| !frame.bytes.is_empty()).for_each(|frame| self.pass_on(frame, meaning));
            }
            None => self.pass_on(frame, meaning),
        }
    }

    fn pass_on(&mut self, frame: &Frame<'_, 'd>, meaning: &mut Meaning<'d>) {
        let Self { reader, outbox } = self;
        if frame.op() == Op::Select {
            if let Some(picture) = meaning.picture(reader, outbox) {
                outbox.show(picture, frame.offset);
            }
            return outbox.follow(frame);
        }
        if frame.route.reaches_display() {
            meaning.take(frame, reader, outbox);
        }
        match frame.route {
            Route::Printer | Route::Both => outbox.print(frame),
            Route::Display => self.beside_the_screen(frame),
            Route::None if frame.op() == Op::StatusRequest => outbox.ask(frame),
            Route::None => {}
        }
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
