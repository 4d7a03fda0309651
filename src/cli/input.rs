//! The options that say where traffic comes from.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::{Event, capture};

#[derive(clap::Args)]
pub struct InputArgs {
    /// The capture to read; standard input if absent or `-`
    file: Option<PathBuf>,

    /// Read these bytes instead of a file, as in '1B 40 0C'
    #[arg(long, value_name = "BYTES", conflicts_with = "file")]
    hex: Option<String>,

    /// The format of the capture
    #[arg(long, value_name = "FORMAT", default_value = "auto", value_parser = ["auto", "raw"])]
    input: String,
}

/// An opened capture.
pub struct Input(Box<dyn io::Read + Send>);

impl InputArgs {
    /// The file that no output may replace.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|&path| path != Path::new("-"))
    }

    /// Opens the input, so that a mistake shows before any output is touched.
    pub fn open(&self) -> anyhow::Result<Input> {
        if let Some(hex) = &self.hex {
            let digits: Vec<_> = hex.chars().filter(|c| !c.is_whitespace()).collect();
            let bytes: Result<Vec<_>, _> = digits
                .chunks(2)
                .map(|pair| u8::from_str_radix(&String::from_iter(pair), 16))
                .collect();
            return Ok(Input(Box::new(io::Cursor::new(bytes.context("--hex is not hex")?))));
        }
        Ok(Input(match self.path() {
            Some(path) => Box::new(
                File::open(path).with_context(|| format!("cannot read {}", path.display()))?,
            ),
            None => Box::new(io::stdin()),
        }))
    }
}

impl Input {
    /// Gives every event to `sink`, notes and warnings included.
    pub fn read(self, sink: impl FnMut(Event<'_>) -> io::Result<()>) -> anyhow::Result<()> {
        Ok(capture::read(self.0, &capture::Options::default(), sink)?)
    }
}
