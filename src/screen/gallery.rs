//! What the start of a capture looks like to its host, and on a display in any mode.

use super::{Mirror, Picture, Screen, Steps};
use crate::decode::{Decoder, Frame, Options};
use crate::dissector::{CommandSet, Dissectors};
use crate::wire::{Chunk, Direction};

/// So many frames are kept, with so many bytes in all.
const MAX_FRAMES: usize = 1024;
const MAX_BYTES: usize = 32 * 1024;
/// So many of the pictures that they lead to are kept.
const MAX_PICTURES: usize = 24;

/// The host's first frames, kept so that they can be played again.
#[derive(Clone, Default)]
pub(crate) struct Opening<'d> {
    /// Each without its bytes, but with their number.
    frames: Vec<(Frame<'static, 'd>, usize)>,
    bytes: Vec<u8>,
}

/// The pictures on one display at the moments when the host has finished one.
#[derive(Clone, Debug)]
pub(crate) struct Film {
    pub pictures: Vec<Picture>,
}

impl<'d> Opening<'d> {
    /// That of a host which sends `bytes`.
    pub fn of(dissectors: &'d Dissectors, options: Options<'d>, bytes: &[u8]) -> Self {
        let (mut opening, mut decoder) = (Self::default(), Decoder::new(dissectors, options));
        decoder.push(Chunk::host(bytes), |frame| opening.add(frame));
        decoder.flush(|frame| opening.add(frame));
        opening
    }

    /// Whether a display in `mode` knows each of its commands.
    pub fn is_understood_in(&self, mode: &'d CommandSet) -> bool {
        self.frames().all(|frame| frame.display_command().is_none_or(|command| mode.understands(command, frame.bytes)))
    }

    #[inline(always)]
    pub fn add(&mut self, frame: &Frame<'_, 'd>) {
        if !self.is_full() && frame.direction == Direction::Host {
            self.frames.push((frame.with_bytes(&[]), frame.bytes.len()));
            self.bytes.extend_from_slice(frame.bytes);
        }
    }

    pub fn is_full(&self) -> bool {
        self.frames.len() == MAX_FRAMES || self.bytes.len() >= MAX_BYTES
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn frames(&self) -> impl Iterator<Item = Frame<'_, 'd>> {
        let mut rest = &self.bytes[..];
        self.frames.iter().map_while(move |(frame, length)| Some(frame.with_bytes(rest.split_off(..*length)?)))
    }

    /// The pictures that the host means, and before which of its frames each is finished.
    fn moments(&self, dissectors: &Dissectors) -> Vec<(usize, Picture)> {
        let mut steps = Steps::new(Screen::as_meant(dissectors));
        let ended = self.frames().enumerate().filter_map(|(index, frame)| Some((index, steps.apply(&frame)?.picture)));
        let mut moments: Vec<_> = ended.filter(|(_, picture)| picture.rows_in_use() > 0).take(MAX_PICTURES).collect();
        if moments.is_empty() || (moments.len() < MAX_PICTURES && !self.is_full()) {
            moments.push((self.frames.len(), steps.screen().picture().clone()));
        }
        moments
    }

    /// The film that the host means, and that of a display in each of `modes`.
    pub fn films(
        &self,
        dissectors: &'d Dissectors,
        options: Options<'d>,
        modes: &[&'d CommandSet],
    ) -> (Film, Vec<Film>) {
        let (ends, meant): (Vec<_>, Vec<_>) = self.moments(dissectors).into_iter().unzip();
        let film = |&mode: &&'d CommandSet| {
            let (mut mirror, mut frames) =
                (Mirror::new(dissectors, options, Some(mode)), self.frames().enumerate().peekable());
            let picture = |&end: &usize| {
                while let Some((_, frame)) = frames.next_if(|&(index, _)| index < end) {
                    mirror.push(&frame, drop);
                }
                if frames.peek().is_none() {
                    mirror.finish(drop)
                } else {
                    mirror.settle(drop)
                };
                mirror.picture()
            };
            Film { pictures: ends.iter().map(picture).collect() }
        };
        (Film { pictures: meant }, modes.iter().map(film).collect())
    }
}

impl Film {
    /// Whether a customer reads the same in both, from first to last.
    pub fn reads_as(&self, other: &Self) -> bool {
        self.pictures.iter().zip(&other.pictures).all(|(own, other)| own.reads_as(other))
    }
}
