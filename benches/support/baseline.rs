//! The vte crate, with as little to do as a parser can have.

use std::io::Read;

/// As much as poletap reads from a file at once.
pub const CHUNK: usize = 256 * 1024;

struct Events(u64);

impl vte::Perform for Events {
    fn print(&mut self, _: char) {
        self.0 += 1;
    }

    fn execute(&mut self, _: u8) {
        self.0 += 1;
    }

    fn esc_dispatch(&mut self, _: &[u8], _: bool, _: u8) {
        self.0 += 1;
    }
}

pub fn count_in_memory(input: &[u8]) -> u64 {
    let (mut parser, mut events) = (vte::Parser::new(), Events(0));
    input.chunks(CHUNK).for_each(|bytes| parser.advance(&mut events, bytes));
    events.0
}

pub fn count_in_file(mut file: impl Read) -> u64 {
    let (mut parser, mut events, mut buffer) = (vte::Parser::new(), Events(0), vec![0; CHUNK]);
    while let length @ 1.. = file.read(&mut buffer).unwrap() {
        parser.advance(&mut events, &buffer[..length]);
    }
    events.0
}
