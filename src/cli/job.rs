//! What every command that reads a capture starts with.

use std::io;

use super::decoding::DecodingArgs;
use super::destination::InputFiles;
use super::input::{Input, InputArgs};
use super::message;
use crate::decode::{Decoder, Decoding, Frame, Options};
use crate::wire::Event;

#[derive(clap::Args)]
pub struct JobArgs {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    decoding: DecodingArgs,
}

/// An open capture, and how to decode it.
pub struct Job {
    pub decoding: Decoding,
    pub inputs: InputFiles,
    input: Input,
}

impl JobArgs {
    /// Checks the options and opens the capture, so that a mistake shows before any output is touched.
    pub fn open(&self) -> anyhow::Result<Job> {
        let decoding = self.decoding.load()?;
        let inputs = InputFiles::new(self.input.path(), self.decoding.paths())?;
        Ok(Job { decoding, inputs, input: self.input.open()? })
    }
}

impl Job {
    /// For a command that prints nothing until it has read everything, and so may show its progress.
    pub fn summarised(self) -> Self {
        Self { input: self.input.summarised(), ..self }
    }

    /// Prints the source's notes and warnings, and gives `sink` every event.
    pub fn events(self, mut sink: impl FnMut(Event<'_>) -> io::Result<()>) -> anyhow::Result<()> {
        self.input.read(|event| {
            message::remark(event);
            sink(event)
        })
    }

    /// Decodes the whole capture.
    pub fn frames(self, options: Options<'static>, mut sink: impl FnMut(&Frame<'_, 'static>)) -> anyhow::Result<()> {
        let mut decoder = Decoder::new(self.decoding.dissectors, options);
        self.events(|event| {
            decoder.event(event, &mut sink);
            Ok(())
        })?;
        decoder.finish(sink);
        Ok(())
    }
}
