//! Tells from the bytes alone whether the line garbles them, and if it can, how.
//!
//! A mismatch garbles everything. So bytes that merely make no sense count against the line only while nothing has come
//! through it clearly: beside clear text they are an image or glyphs. A mismatch that can be undone counts anywhere.

mod recovery;
mod search;
mod texture;
mod traffic;

use arrayvec::ArrayVec;
pub use recovery::{Mismatch, Recovery};

use crate::uart::Port;

/// The bytes are judged in blocks of up to this size.
const BLOCK: usize = 256;
/// Fewer bytes could be anything.
const LEAST_BLOCK: usize = 8;
/// After each block, the bytes so far divided by this are passed over, so a long capture costs next to nothing.
const THINNING: u64 = 32;
/// Undoing is slow, so it is tried on only so many whole blocks.
const MAX_ATTEMPTS: u32 = 8;

/// What is wrong with the line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Recovered(Recovery),
    /// Nothing that was tried gives text.
    Garbled(Garble),
}

/// What garbled bytes look like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Garble {
    /// Each bit comes several times, which hints at a slower sender.
    LongBits,
    Noise,
}

/// What some bytes are to the decoder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// An image or glyphs that a command has announced, which may look like anything.
    Binary,
    Other,
}

/// A verdict, with the block where the trouble starts.
pub struct Fault {
    pub verdict: Verdict,
    pub start: Block,
}

#[derive(Clone, Default)]
pub struct Block {
    pub offset: u64,
    pub bytes: ArrayVec<u8, BLOCK>,
    /// How many of them are [`Content::Binary`].
    binary: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Standing {
    #[default]
    Unknown,
    /// Garbled so far, but a capture may start inside an image.
    Suspect(Garble),
    /// Said to be so. Until the cause is known, later blocks are tried for it.
    Garbled,
    Sound,
}

/// All that is known of the line.
#[derive(Default)]
pub struct Evidence {
    /// How the receiver is set.
    port: Port,
    standing: Standing,
    block: Block,
    /// The first block since the line was last seen to be sound.
    first_doubtful: Option<Block>,
    /// The offset of the next block. Once the cause is known there is none.
    resume_at: u64,
    /// How long the block was when it was last judged.
    judged: usize,
    attempts: u32,
}

impl Evidence {
    pub fn port(&self) -> Port {
        self.port
    }

    pub fn set_port(&mut self, port: Port) {
        self.port = port;
        self.start_afresh();
    }

    /// One end has been set anew, so what came through before vouches for nothing.
    pub fn start_afresh(&mut self) {
        if self.standing == Standing::Sound || texture::has_passage(&self.block.bytes) {
            (self.block, self.judged) = (Block::default(), 0);
        }
        if self.standing == Standing::Sound {
            self.standing = Standing::Unknown;
        }
    }

    /// Takes the host's next bytes, which start at `offset`. Gives a fault as soon as it is proved.
    #[inline]
    pub fn push(&mut self, offset: u64, bytes: &[u8], content: Content) -> Option<Box<Fault>> {
        if offset < self.resume_at { None } else { self.collect(offset, bytes, content) }
    }

    fn collect(&mut self, offset: u64, bytes: &[u8], content: Content) -> Option<Box<Fault>> {
        let block = &mut self.block;
        if block.bytes.is_empty() {
            block.offset = offset;
        }
        let taken = &bytes[..bytes.len().min(block.bytes.remaining_capacity())];
        block.bytes.extend(taken.iter().copied());
        block.binary += if content == Content::Binary { taken.len() } else { 0 };
        if !block.bytes.is_full() {
            return None;
        }
        self.resume_at = offset + offset / THINNING;
        let fault = self.judge();
        (self.block, self.judged) = (Block::default(), 0);
        fault
    }

    /// The line has fallen silent, for now or for good. Gives what is wrong, unless that has been given before.
    pub fn pause(&mut self) -> Option<Box<Fault>> {
        // Characters that are sent singly have a pause after each.
        let has_grown = self.block.bytes.len() >= LEAST_BLOCK.max(self.judged + self.judged / 4 + 1);
        has_grown.then(|| self.judge()).flatten().or_else(|| {
            let Standing::Suspect(garble) = self.standing else { return None };
            self.standing = Standing::Garbled;
            self.fault(Verdict::Garbled(garble))
        })
    }

    fn judge(&mut self) -> Option<Box<Fault>> {
        let bytes = &self.block.bytes;
        self.judged = bytes.len();
        // Noise has the odd glyph command too, but is not made of them.
        let is_binary = 3 * self.block.binary >= 2 * bytes.len();
        if is_binary && self.standing != Standing::Unknown {
            return None;
        }
        // Should the trouble start in a whole block that has clear text too, the next one will show it.
        let is_still_sound = || self.standing == Standing::Sound && bytes.is_full() && texture::is_partly_plain(bytes);
        if is_binary || is_still_sound() || texture::is_plain(bytes) {
            (self.standing, self.first_doubtful) = (Standing::Sound, None);
            return None;
        }
        self.first_doubtful.get_or_insert_with(|| self.block.clone());
        let may_try = self.attempts < MAX_ATTEMPTS;
        self.attempts += u32::from(may_try && bytes.is_full());

        if may_try
            && !texture::is_sparse(bytes)
            && let Some(recovery) = recovery::recover(bytes, self.port)
        {
            (self.standing, self.resume_at) = (Standing::Garbled, u64::MAX);
            self.block = Block::default();
            return self.fault(Verdict::Recovered(recovery));
        }
        match self.standing {
            _ if texture::has_passage(bytes) => (self.standing, self.first_doubtful) = (Standing::Sound, None),
            Standing::Unknown if texture::has_long_bits(bytes, 2) => {
                self.standing = Standing::Suspect(Garble::LongBits)
            }
            Standing::Unknown if may_try && texture::is_noise(bytes) => {
                self.standing = Standing::Suspect(Garble::Noise)
            }
            _ => {}
        }
        None
    }

    fn fault(&self, verdict: Verdict) -> Option<Box<Fault>> {
        Some(Box::new(Fault { verdict, start: self.first_doubtful.clone()? }))
    }
}
