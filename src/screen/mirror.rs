//! The real display, which is fed the host's frames but reads their bytes in its own way.

use super::{Picture, Screen, Step, Steps};
use crate::decode::{Decoder, Frame, Options};
use crate::dissector::{CommandSet, Dissectors, Model, Op, Route, SetId};
use crate::wire::{Chunk, Direction};

#[derive(Clone)]
pub(crate) struct Mirror<'d> {
    dissectors: &'d Dissectors,
    /// Absent if nothing is known of the display, which is then taken to read the bytes as they are meant.
    decoder: Option<Decoder<'d>>,
    /// The mode that it is known to start in. Without one, it is in the host's set if it has that.
    mode: Option<&'d CommandSet>,
    /// The set of the host's latest frame.
    host_set: Option<SetId>,
    steps: Steps,
}

impl<'d> Mirror<'d> {
    pub fn new(dissectors: &'d Dissectors, options: Options<'d>, mode: Option<&'d CommandSet>) -> Self {
        let start = mode.or((dissectors.model() != Model::Generic).then(|| dissectors.factory_mode()));
        let decoder = start.map(|start| Decoder::new(dissectors, options.as_display_in(start)));
        Self { dissectors, decoder, mode, host_set: None, steps: Steps::new(Screen::as_meant(dissectors)) }
    }

    /// One that may show something other than the host means, if enough is known of the display for that.
    pub fn if_known(dissectors: &'d Dissectors, options: Options<'d>, mode: Option<&'d CommandSet>) -> Option<Self> {
        Some(Self::new(dissectors, options, mode)).filter(|mirror| mirror.decoder.is_some())
    }

    /// Takes the next frame, and gives `on_step` each picture that it puts an end to.
    pub fn push(&mut self, frame: &Frame<'_, 'd>, mut on_step: impl FnMut(Step)) {
        let mut play = |frame: &Frame<'_, 'd>| self.steps.apply(frame).into_iter().for_each(&mut on_step);
        let Some(decoder) = &mut self.decoder else { return play(frame) };
        if frame.direction == Direction::Device {
            return;
        }
        let earlier = self.host_set.replace(frame.set.id);
        if earlier.is_none() || (earlier != self.host_set && self.mode.is_none()) {
            decoder.flush(&mut play);
            let mode = self.mode.unwrap_or_else(|| self.dissectors.mode_for(frame.set));
            // A capture may start inside a receipt, whose selector the display has seen.
            let is_routed = mode.selector() == frame.set.selector() && frame.op() != Op::Select;
            decoder.assume(mode, if is_routed { frame.route } else { Route::Display });
        }
        decoder.push(Chunk::new(Direction::Host, frame.time, frame.bytes), play);
    }

    /// The line has fallen silent, so that the present picture counts too.
    pub fn settle(&mut self, mut on_step: impl FnMut(Step)) {
        if let Some(decoder) = &mut self.decoder {
            decoder.flush(|frame| self.steps.apply(frame).into_iter().for_each(&mut on_step));
        }
        self.steps.settle().into_iter().for_each(on_step);
    }

    /// The capture has ended, so that a string which is full shows though nothing closes it.
    pub fn finish(&mut self, mut on_step: impl FnMut(Step)) {
        if let Some(decoder) = &mut self.decoder {
            decoder.finish(|frame| self.steps.apply(frame).into_iter().for_each(&mut on_step));
        }
        self.settle(on_step);
    }

    /// What it would show if the line fell silent now.
    pub fn picture(&self) -> Picture {
        let mut screen = self.steps.screen().clone();
        if let Some(decoder) = self.decoder.as_ref().filter(|decoder| decoder.has_backlog()) {
            decoder.clone().flush(|frame| screen.apply(frame));
        }
        screen.picture().clone()
    }
}
