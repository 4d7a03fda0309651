//! The options that say where traffic comes from.

mod conversations;
mod pipe;
mod progress;
mod source;

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use clap::builder::{NonEmptyStringValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use progress::{Printing, Progress};
use source::Source;
use strum::IntoEnumIterator;

use super::message::{self, DoneEarly};
use crate::capture::{self, Format};
use crate::wire::Event;

const HEADING: &str = "Input";

#[derive(clap::Args)]
pub struct InputArgs {
    /// The capture to read; standard input if absent or `-`
    file: Option<PathBuf>,

    /// Read this text instead of a file: hex as in '1B 40 0C', `ESC Q A`, a line of source code or a log
    #[arg(help_heading = HEADING)]
    #[arg(long, visible_alias = "paste", value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    hex: Option<String>,

    /// The capture's format, if it is not recognised from its content
    #[arg(help_heading = HEADING)]
    #[arg(long, value_name = "FORMAT", default_value = "auto", ignore_case = true)]
    #[arg(value_parser = formats())]
    input: FormatChoice,

    /// List the ports, connections and USB devices in the capture, and stop
    #[arg(help_heading = HEADING)]
    #[arg(long)]
    list_conversations: bool,

    /// Read this conversation instead of the likeliest: its number or name, such as 2 or COM3
    #[arg(help_heading = HEADING)]
    #[arg(long, value_name = "WHICH", value_parser = NonEmptyStringValueParser::new())]
    conversation: Option<String>,

    /// Take the capture's host for the device, and its device for the host
    #[arg(help_heading = HEADING)]
    #[arg(long)]
    swap_directions: bool,
}

/// A format, or `None` for `auto`.
#[derive(Clone, Copy)]
struct FormatChoice(Option<Format>);

/// An opened capture.
pub struct Input {
    source: Source,
    options: capture::Options,
    output: Printing,
}

impl InputArgs {
    /// The file that no output may replace.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|&path| path != Path::new("-"))
    }

    /// Opens the input, so that a mistake shows before any output is touched.
    pub fn open(&self) -> anyhow::Result<Input> {
        let options = capture::Options {
            format: self.input.0,
            conversation: self.conversation.clone(),
            swap_directions: self.swap_directions,
            is_pasted: self.hex.is_some(),
        };
        let source = match (&self.hex, self.path()) {
            (Some(hex), _) => {
                check_paste(hex, &options)?;
                Source::pasted(hex.clone().into_bytes())
            }
            (None, Some(path)) => Source::file(path)?,
            (None, None) => Source::standard_input()?,
        };
        if self.list_conversations {
            conversations::print(source, &options)?;
            bail!(DoneEarly);
        }
        Ok(Input { source, options, output: Printing::AsItGoes })
    }
}

impl Input {
    /// Says that the command prints nothing until it has read everything, so that a progress bar
    /// is safe even if its output goes to the same terminal.
    pub fn summarised(self) -> Self {
        Self { output: Printing::AtTheEnd, ..self }
    }

    /// Gives every event to `sink`, notes and warnings included.
    pub fn read(self, mut sink: impl FnMut(Event<'_>) -> io::Result<()>) -> anyhow::Result<()> {
        let Source { name, reader, length } = self.source;
        let progress = Progress::new(length, self.output);
        let outcome = capture::read(progress.watch(reader), &self.options, |event| match event {
            Event::Note(_) | Event::Warning(_) => progress.aside(|| sink(event)),
            _ => sink(event),
        });
        match outcome {
            Err(capture::Error::Sink(error)) => Err(error.into()),
            other => other.context(name),
        }
    }
}

fn formats() -> impl TypedValueParser<Value = FormatChoice> {
    let auto = PossibleValue::new("auto").help("Recognise the format from the content");
    let named = Format::iter().map(|format| {
        let name = <&str>::from(format);
        let aliases = strum::EnumMessage::get_serializations(&format);
        PossibleValue::new(name).aliases(aliases).help(format.description())
    });
    PossibleValuesParser::new([auto].into_iter().chain(named)).map(|it| FormatChoice(it.parse().ok()))
}

/// Reads a paste through once, so that `replay` opens no port for a typing error.
fn check_paste(text: &str, options: &capture::Options) -> anyhow::Result<()> {
    ensure!(!text.trim().is_empty(), "--hex takes bytes, as in '1B 40 0C', and was given none");
    let mut warnings = Vec::new();
    let outcome = capture::read(text.as_bytes(), options, |event| {
        if let Event::Warning(warning) = event {
            warnings.push(warning.to_owned());
        }
        Ok(())
    });
    outcome.inspect_err(|_| warnings.iter().for_each(message::warning)).context("--hex")
}
