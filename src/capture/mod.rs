//! Turns a saved capture into events.

use std::io::{self, Read};

use crate::{Chunk, Event};

/// The most bytes that are read from the input at once.
const READ_SIZE: usize = 64 * 1024;

/// How to read a capture.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {}

/// Reads `input` to its end, and stops early only if `sink` fails.
pub fn read(
    mut input: impl Read,
    _options: &Options,
    mut sink: impl FnMut(Event<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let mut buffer = vec![0; READ_SIZE];
    loop {
        match input.read(&mut buffer)? {
            0 => return Ok(()),
            length => sink(Event::Data(Chunk::host(&buffer[..length])))?,
        }
    }
}
