//! What the fuzz targets share.

use std::io::{self, Read};

use poletap::capture::{self, Format, Options};
use poletap::{Chunk, CommandSet, Decoder, Diagnosis, Dissectors, Event, Frame, Screen};

/// More notes and warnings than any capture may cause.
const MAX_MESSAGES: usize = 64;

/// Reads `input` as a file, and again as a paste from a pipe that keeps falling silent.
pub fn read_capture(input: &[u8], format: Option<Format>) {
    let mut options = Options::default();
    options.format = format;
    check(input, &options);
    options.is_pasted = true;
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

/// Decodes and diagnoses `bytes`, and checks that chunks of `step` give the same frames as the whole.
pub fn decode<'d>(
    dissectors: &'d Dissectors,
    options: poletap::Options<'d>,
    mode: Option<&'d CommandSet>,
    bytes: &[u8],
    step: usize,
) {
    let frames = |step: usize| {
        let (mut decoder, mut screen, mut frames) =
            (Decoder::new(dissectors, options), Screen::new(dissectors), Vec::new());
        let mut take = |frame: &Frame| {
            let words = format!("{} {} {} {}", frame.set().name(), frame.route(), frame.mnemonic(), frame.summary());
            assert!(!words.contains(char::is_control));
            screen.apply(frame);
            frames.push((frame.bytes().to_vec(), words, frame.args().count()));
        };
        bytes.chunks(step).for_each(|chunk| decoder.push(Chunk::host(chunk), &mut take));
        decoder.finish(take);
        frames
    };
    let whole = frames(usize::MAX);
    assert!(whole.iter().flat_map(|(bytes, ..)| bytes).eq(bytes));
    assert_eq!(whole, frames(step));
    // Single bytes are framed by the parser, and the whole by the compiled machine.
    assert_eq!(whole, frames(1));

    let mut diagnosis = Diagnosis::new(dissectors, options, mode);
    diagnosis.event(Event::Data(Chunk::host(bytes)));
    assert!(diagnosis.finish().findings().iter().all(|finding| !finding.message.contains(char::is_control)));
}
