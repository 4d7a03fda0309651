//! Turns events into a listing of frames, for `decode` and for the tap's live output.

use std::io::{self, Write};

use super::destination::Destination;
use crate::decode::{Decoder, Decoding, Frame};
use crate::diagnose::{Diagnosis, Sighting};
use crate::dissector::{CommandSet, Op};
use crate::output::{FrameFormat, FrameWriter, Look};
use crate::screen::Mirror;
use crate::wire::{Direction, Event};

/// The device whose frames are wanted.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Only {
    /// What the display acts on
    Display,
    /// What reaches the printer, and its replies
    Printer,
}

enum Analysis {
    Frames(Box<Decoder<'static>>),
    Findings(Box<Diagnosis<'static>>),
}

pub struct Listing<W> {
    decoding: Decoding,
    analysis: Analysis,
    lister: Lister<W>,
}

struct Lister<W> {
    writer: FrameWriter<W>,
    only: Option<Only>,
    /// A display that is drawn whenever it changes.
    display: Option<Box<Mirror<'static>>>,
    on_line_change: Option<fn(&Frame<'_, '_>)>,
}

/// Standard output, if it suits `format`.
pub fn standard_output(format: FrameFormat) -> anyhow::Result<Destination> {
    if format == FrameFormat::Pcap { Destination::binary_output() } else { Ok(Destination::standard_output()) }
}

impl<W: Write> Listing<W> {
    pub fn new(decoding: Decoding, output: W, format: FrameFormat, look: Look) -> io::Result<Self> {
        let analysis = Analysis::Frames(Box::new(Decoder::new(decoding.dissectors, decoding.options)));
        let lister =
            Lister { writer: FrameWriter::new(output, format, look)?, only: None, display: None, on_line_change: None };
        Ok(Self { decoding, analysis, lister })
    }

    pub fn only(mut self, only: Option<Only>) -> Self {
        self.lister.only = only;
        self
    }

    /// Marks what is wrong, on a display in `mode`.
    pub fn with_findings(self, mode: Option<&'static CommandSet>) -> Self {
        let diagnosis = Diagnosis::new(self.decoding.dissectors, self.decoding.options, mode);
        Self { analysis: Analysis::Findings(Box::new(diagnosis)), ..self }
    }

    /// Draws the screen of a display in `mode` whenever it changes.
    pub fn with_display(mut self, mode: Option<&'static CommandSet>) -> Self {
        self.lister.display = Some(Box::new(Mirror::new(self.decoding.dissectors, self.decoding.options, mode)));
        self
    }

    /// Calls `react` for each command that changes the display's baud rate, parity or data bits.
    pub fn on_line_change(mut self, react: fn(&Frame<'_, '_>)) -> Self {
        self.lister.on_line_change = Some(react);
        self
    }

    /// Lists what `event` completes. Output is passed on when the source is idle, or when much has gathered.
    pub fn event(&mut self, event: Event<'_>) -> io::Result<()> {
        let lister = &mut self.lister;
        match &mut self.analysis {
            Analysis::Frames(decoder) => decoder.event(event, |frame| lister.frame(frame, &[])),
            Analysis::Findings(diagnosis) => diagnosis.event_marked(event, |frame, marks| lister.marked(frame, marks)),
        }
        lister.writer.event(event);
        if let Some(display) = lister.display.as_mut().filter(|_| event == Event::Idle) {
            display.settle(|step| lister.writer.screen(&step.picture));
        }
        if event == Event::Idle { self.flush() } else { lister.writer.check() }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.lister.writer.flush()
    }

    pub fn finish(self) -> io::Result<()> {
        let Self { analysis, mut lister, .. } = self;
        match analysis {
            Analysis::Frames(mut decoder) => decoder.finish(|frame| lister.frame(frame, &[])),
            Analysis::Findings(mut diagnosis) => diagnosis.end_marked(|frame, marks| lister.marked(frame, marks)),
        }
        lister.writer.flush()
    }
}

impl<W: Write> Lister<W> {
    #[inline]
    fn frame(&mut self, frame: &Frame<'_, '_>, sightings: &[Sighting]) {
        let is_wanted = self.only.is_none_or(|only| match only {
            Only::Display => frame.route.reaches_display(),
            Only::Printer => frame.route.reaches_printer(),
        });
        if is_wanted {
            self.writer.frame(frame, sightings);
        }
    }

    fn marked(&mut self, frame: Option<&Frame<'_, 'static>>, sightings: &[Sighting]) {
        let Some(frame) = frame else { return self.writer.findings(sightings) };
        if let Some(display) = &mut self.display {
            display.push(frame, |step| self.writer.screen(&step.picture));
        }
        self.frame(frame, sightings);
        let changes_line = frame.direction == Direction::Host && matches!(frame.op(), Op::Baud | Op::LineFormat);
        if let Some(react) = self.on_line_change.filter(|_| changes_line && !frame.is_faulty()) {
            react(frame);
        }
    }
}
