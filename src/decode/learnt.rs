//! Unknown commands whose length the host has given away by repeating them.

use super::Kind;
use super::cut::WhatFollows;
use super::syntax::Syntax;

/// The longest command that is learnt.
const MAX_LENGTH: usize = 16;
/// How many are remembered.
const MAX_COMMANDS: usize = 3;

/// The latest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Learnt([([u8; MAX_LENGTH], u8); MAX_COMMANDS]);

impl Learnt {
    pub fn commands(&self) -> impl Iterator<Item = &[u8]> {
        self.0.iter().map(|(bytes, length)| &bytes[..usize::from(*length)]).take_while(|bytes| !bytes.is_empty())
    }

    pub fn add(&mut self, command: &[u8]) {
        self.0.rotate_right(1);
        self.0[0].0[..command.len()].copy_from_slice(command);
        self.0[0].1 = command.len() as u8;
    }
}

impl Syntax<'_> {
    /// `input` starts with an unknown command of at least `known` bytes. If that comes again, learns the rest of it:
    /// all that is the same both times, up to the last byte that is neither text nor a command.
    pub fn learn(&mut self, input: &[u8], known: usize) -> Option<usize> {
        let again = &input[known + memchr::memmem::find(&input[known..], &input[..known])?..];
        let limit = MAX_LENGTH.min(input.len() - again.len());
        let same = input.iter().zip(again).take(limit).take_while(|(first, second)| first == second).count();
        let (mut at, mut length) = (known, known);
        while at < same {
            let cut = self.cut(&input[at..], WhatFollows::End)?;
            if cut.kind == Kind::Command && cut.fault.is_none() {
                break;
            }
            at += if cut.kind == Kind::Text { cut.length } else { 1 };
            length = if cut.kind == Kind::Text { length } else { at };
        }
        (length > known).then(|| {
            self.learnt.add(&input[..length]);
            length
        })
    }
}
