//! Opens a file, a pipe or standard input.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read, Seek};
use std::path::Path;
use std::time::UNIX_EPOCH;

use anyhow::{Context, ensure};

use super::pipe::Pipe;
use crate::cli::message;

const STANDARD_INPUT: &str = "standard input";
const END_OF_INPUT_KEY: &str = if cfg!(windows) { "Ctrl-Z and Enter" } else { "Ctrl-D" };

/// An input that has at least one byte.
pub struct Source {
    /// What to call it in a message.
    pub name: String,
    pub reader: Box<dyn Read + Send>,
    /// How many bytes it has, if it is a regular file.
    pub length: Option<u64>,
}

impl Source {
    pub fn pasted(bytes: Vec<u8>) -> Self {
        Self { name: "--hex".into(), reader: Box::new(io::Cursor::new(bytes)), length: None }
    }

    pub fn file(path: &Path) -> anyhow::Result<Self> {
        let name = path.display().to_string();
        ensure!(!path.is_dir(), "{name} is a directory; name a capture file in it");
        let file = File::open(path).with_context(|| format!("cannot read {name}"))?;
        match remaining(&file) {
            Some(length) => Ok(Self { name, reader: Box::new(file), length: Some(length) }),
            None => Self::stream(name, file),
        }
    }

    pub fn standard_input() -> anyhow::Result<Self> {
        let name = STANDARD_INPUT.to_owned();
        if io::stdin().is_terminal() {
            message::note(format_args!("no file given: paste a log or hex bytes here, then press {END_OF_INPUT_KEY}"));
            return Self::typed(name);
        }
        let file = same_file::Handle::stdin().and_then(|handle| handle.as_file().try_clone());
        match file.ok().and_then(|file| Some((remaining(&file)?, file))) {
            Some((length, file)) => Ok(Self { name, reader: Box::new(file), length: Some(length) }),
            None => Self::stream(name, io::stdin()),
        }
    }

    /// Someone who types pauses between lines, and that must not settle the format.
    fn typed(name: String) -> anyhow::Result<Self> {
        let mut reader = io::BufReader::new(io::stdin());
        let start = io::BufRead::fill_buf(&mut reader).with_context(|| format!("cannot read {name}"))?;
        ensure!(!start.is_empty(), "{name} is empty");
        Ok(Self { name, reader: Box::new(reader), length: None })
    }

    fn stream(name: String, input: impl Read + Send + 'static) -> anyhow::Result<Self> {
        let pipe = Pipe::open(input).with_context(|| format!("cannot read {name}"))?;
        let pipe = pipe.with_context(|| format!("{name} is empty"))?;
        Ok(Self { name, reader: Box::new(pipe), length: None })
    }
}

/// Windows can call a pipe a file too, but gives it no date.
pub fn is_regular(metadata: &Metadata) -> bool {
    metadata.is_file() && metadata.modified().is_ok_and(|time| time >= UNIX_EPOCH)
}

/// How many bytes are left in a regular file, if any are.
fn remaining(mut file: &File) -> Option<u64> {
    let metadata = file.metadata().ok().filter(is_regular)?;
    metadata.len().checked_sub(file.stream_position().ok()?).filter(|&left| left > 0)
}
