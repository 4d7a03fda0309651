//! What the fuzz targets share.

use std::io::{self, Read};

use poletap::Event;
use poletap::capture::{self, Format, Options};

/// More notes and warnings than any capture may cause.
const MAX_MESSAGES: usize = 64;

/// Reads `input` as a file, and again as a pipe that keeps falling silent.
pub fn read_capture(input: &[u8], format: Option<Format>) {
    let mut options = Options::default();
    options.format = format;
    check(input, &options);
    check(Halting { rest: input, step: input.len() / 3 + 1, is_silent: true }, &options);
}

fn check(input: impl Read, options: &Options) {
    let mut messages = 0;
    // A refusal is as good an outcome as any.
    let _ = capture::read(input, options, |event| {
        match event {
            Event::Data(chunk) => assert!(!chunk.bytes.is_empty()),
            Event::Note(_) | Event::Warning(_) => messages += 1,
            _ => {}
        }
        Ok(())
    });
    assert!(messages < MAX_MESSAGES);
}

struct Halting<'a> {
    rest: &'a [u8],
    step: usize,
    is_silent: bool,
}

impl Read for Halting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.is_silent = !self.is_silent;
        if self.is_silent {
            return Err(io::ErrorKind::TimedOut.into());
        }
        let length = buffer.len().min(self.step);
        self.rest.read(&mut buffer[..length])
    }
}
