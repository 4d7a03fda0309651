//! One port, connection or device in a capture, and how likely it is to be the display.

use std::fmt;

use memchr::memmem;

use crate::wire::{Chunk, Direction};

/// How many of the host's first bytes a conversation is judged by.
const SAMPLE_SIZE: usize = 256;

/// Commands that displays are sent and printers are not, in the common sets.
const DISPLAY_MARKS: &[&[u8]] =
    &[b"\x0c", b"\x1bQ", b"\x1f$", b"\x1fC", b"\x1b=\x02", b"\x1bl", b"\x04\x01", b"!#1", b"!#2"];

/// How HTTP, SSH and TLS start.
const FOREIGN_STARTS: &[&[u8]] = &[b"GET /", b"POST /", b"PUT /", b"HTTP/", b"SSH-", b"\x16\x03"];

/// What a reader can tell about a conversation without looking at its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// A file, a disk, a web server.
    Other,
    /// Nothing speaks for or against it.
    Unknown,
    /// A serial port.
    Serial,
}

impl Rank {
    /// What a server's port says about it.
    pub fn of_port(port: u16) -> Self {
        match port {
            // RFC 2217, Moxa, Digi, Lantronix and raw printing.
            2217 | 4001..=4016 | 2101..=2116 | 10001..=10016 | 9100 => Self::Serial,
            // Remote logins, mail, names, the web, file sharing and databases.
            21 | 22 | 25 | 53 | 80 | 110 | 135 | 139 | 143 | 389 | 443 | 445 | 587 | 993 | 1433 | 3306 | 3389
            | 5432 | 5900 | 8443 => Self::Other,
            _ => Self::Unknown,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    /// Another protocol.
    Foreign,
    Binary,
    Text,
    Commands,
    DisplayCommands,
}

/// A port, connection or device whose traffic a capture holds. It displays as its name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversation {
    /// Its place in the capture, from 1.
    pub number: usize,
    /// How many bytes the host sent.
    pub host_bytes: u64,
    /// How many bytes the device sent.
    pub device_bytes: u64,
    /// Whether it is the one most likely to be a display's.
    pub is_likeliest: bool,
    pub(super) name: String,
    pub(super) description: String,
    pub(super) rank: Rank,
    sample: Vec<u8>,
}

impl Conversation {
    pub(super) fn new(number: usize, name: &str, rank: Rank) -> Self {
        Self {
            number,
            host_bytes: 0,
            device_bytes: 0,
            is_likeliest: false,
            name: name.to_owned(),
            description: String::new(),
            rank,
            sample: Vec::new(),
        }
    }

    pub(super) fn count(&mut self, chunk: Chunk) {
        let length = chunk.bytes.len();
        match chunk.direction {
            Direction::Device => self.device_bytes += length as u64,
            Direction::Host => {
                self.host_bytes += length as u64;
                self.sample.extend(&chunk.bytes[..length.min(SAMPLE_SIZE - self.sample.len())]);
            }
        }
    }

    /// Whether `wanted` is this one's number, or whole words of its name: COM1 is not COM10.
    pub(super) fn answers_to(&self, wanted: &str) -> bool {
        if wanted.parse() == Ok(self.number) {
            return true;
        }
        // A short number is a place in the list, and a long one a TCP port.
        let is_place = wanted.len() < 4 && wanted.bytes().all(|byte| byte.is_ascii_digit());
        let (name, wanted) = (self.name.to_lowercase(), wanted.to_lowercase());
        !is_place
            && name.match_indices(&wanted).any(|(at, _)| {
                !name[..at].ends_with(char::is_alphanumeric)
                    && !name[at + wanted.len()..].starts_with(char::is_alphanumeric)
            })
    }

    /// The first bytes that the host sent.
    pub(in crate::capture) fn sample(&self) -> &[u8] {
        &self.sample
    }

    pub(super) fn has_traffic(&self) -> bool {
        self.host_bytes > 0 || self.device_bytes > 0
    }

    /// Whether it may be read without being asked for.
    pub(super) fn is_candidate(&self) -> bool {
        let least = if self.rank == Rank::Other { Content::Commands } else { Content::Binary };
        self.has_traffic() && self.content() >= least
    }

    /// Whether it is good enough to stop waiting for a better one.
    pub(super) fn is_promising(&self) -> bool {
        match self.rank {
            Rank::Other => false,
            Rank::Unknown => self.content() > Content::Binary,
            Rank::Serial => self.has_traffic(),
        }
    }

    /// Greater for the likelier of two.
    pub(super) fn likelihood(&self) -> impl Ord + use<> {
        let is_driven = self.rank > Rank::Other && self.host_bytes > 0;
        (is_driven, 2 * self.rank as u8 + self.content() as u8, self.content())
    }

    fn content(&self) -> Content {
        let sample = self.sample.as_slice();
        let printable = sample.iter().filter(|byte| matches!(byte, b' '..=b'~')).count();
        let is_command = |byte: &u8| matches!(byte, 1..=0x1f) && !b"\t\n\r".contains(byte);
        let is_coloured = memmem::find(sample, b"\x1b[0m").is_some();
        // Traffic may be mostly a logo, but it starts with a command.
        let is_noise = sample.len() > 16 && printable * 2 < sample.len();
        let is_foreign = FOREIGN_STARTS.iter().any(|start| sample.starts_with(start));
        if is_foreign {
            Content::Foreign
        } else if sample.is_empty() || (is_noise && !matches!(sample[0], 0x04 | 0x0c | 0x1b | 0x1f)) {
            Content::Binary
        } else if DISPLAY_MARKS.iter().any(|mark| memmem::find(sample, mark).is_some()) {
            Content::DisplayCommands
        } else if printable == 0 {
            Content::Binary
        } else if sample.iter().any(is_command) && !is_coloured {
            Content::Commands
        } else {
            Content::Text
        }
    }
}

impl fmt::Display for Conversation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.description.as_str() {
            "" => f.write_str(&self.name),
            description => write!(f, "{} ({description})", self.name),
        }
    }
}
