//! Reading a capture into something that can be compared, and traffic to put in captures.

use std::io::Read;
use std::time::Duration;

use poletap::capture::{self, Error, Options};
use poletap::{Direction, Event};

#[derive(Debug, Default, PartialEq)]
pub struct Reading {
    pub host: Vec<u8>,
    pub device: Vec<u8>,
    pub times: Vec<Option<Duration>>,
    /// Each gap's direction, and how many bytes that side had sent before it.
    pub gaps: Vec<(Direction, usize)>,
    /// How many bytes had been sent when the log said that it is lossy.
    pub lossy_after: Option<usize>,
    /// How many bytes the host had sent at each silence.
    pub idles: Vec<usize>,
    pub line: Vec<String>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Reading {
    pub fn of(input: impl Read, options: &Options) -> Result<Self, Error> {
        let mut reading = Self::default();
        capture::read(input, options, |event| {
            reading.add(event);
            Ok(())
        })?;
        Ok(reading)
    }

    fn add(&mut self, event: Event) {
        match event {
            Event::Data(chunk) => {
                self.times.push(chunk.time);
                self.side(chunk.direction).extend(chunk.bytes);
            }
            Event::Gap(direction) => {
                let sent = self.side(direction).len();
                self.gaps.push((direction, sent));
            }
            Event::Lossy => self.lossy_after = Some(self.host.len() + self.device.len()),
            Event::Idle => self.idles.push(self.host.len()),
            Event::Line(_, event) => self.line.push(event.to_string()),
            Event::Note(note) => self.notes.push(note.to_owned()),
            Event::Warning(warning) => self.warnings.push(warning.to_owned()),
            other => panic!("unexpected {other:?}"),
        }
    }

    fn side(&mut self, direction: Direction) -> &mut Vec<u8> {
        match direction {
            Direction::Host => &mut self.host,
            Direction::Device => &mut self.device,
        }
    }

    /// The format that was announced.
    pub fn format(&self) -> Option<&str> {
        self.notes.first()?.strip_prefix("input format: ")?.split('.').next()
    }

    pub fn notes_that(&self, words: &str) -> bool {
        self.notes.iter().any(|note| note.contains(words))
    }

    pub fn warns_that(&self, words: &str) -> bool {
        self.warnings.iter().any(|warning| warning.contains(words))
    }

    /// Exactly these bytes from the host, and nothing to complain of.
    #[track_caller]
    pub fn assert_exact(&self, host: &[u8], what: &str) {
        let same = self.host.iter().zip(host).take_while(|(a, b)| a == b).count();
        let (got, wanted) = (self.host.len(), host.len());
        assert!(self.warnings.is_empty(), "{what}: {:?}", self.warnings);
        assert!(self.host == host, "{what}: {got} of {wanted} bytes, same up to {same}; {:?}", self.notes);
        assert!(self.gaps.is_empty() && self.lossy_after.is_none(), "{what}");
    }
}

#[track_caller]
pub fn read(capture: impl AsRef<[u8]>) -> Reading {
    Reading::of(capture.as_ref(), &Options::default()).unwrap()
}

#[track_caller]
pub fn read_with(capture: impl AsRef<[u8]>, set: impl FnOnce(&mut Options)) -> Reading {
    let mut options = Options::default();
    set(&mut options);
    Reading::of(capture.as_ref(), &options).unwrap()
}

/// Why the capture is refused.
#[track_caller]
pub fn refusal(capture: impl AsRef<[u8]>) -> String {
    Reading::of(capture.as_ref(), &Options::default()).unwrap_err().to_string()
}

/// The writes of a host that sets every trap: each byte value, rows that repeat, text that looks
/// like hex or like a log's own punctuation, and an odd length.
pub fn writes(seed: u64) -> Vec<Vec<u8>> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut writes = vec![b"\x1b@\x0c".to_vec(), (0..=255).collect(), vec![b' '; 100], vec![0xff; 70]];
    let traps: [&[u8]; 12] =
        [b"12", b"ab cd", b"      20 ", b"|..|", b"\"", b"';", b"\\x41", b"\r\n", b",", b"(", b") = 3", b"\x1bQA"];
    for _ in 0..60 {
        let mut write = Vec::new();
        for _ in 0..rng.usize(1..8) {
            match rng.choice(traps).filter(|_| rng.u8(..4) > 0) {
                Some(trap) => write.extend(trap),
                None => write.push(rng.u8(..)),
            }
        }
        writes.push(write);
    }
    let is_even = writes.concat().len().is_multiple_of(2);
    writes.push(if is_even { b"3.5".to_vec() } else { b"3.50".to_vec() });
    writes
}

/// What the display answers to all that.
pub const REPLY: &[u8] = b"\x12\xff12";

/// Each byte as `write` spells it, with `separator` between them.
pub fn spell(bytes: &[u8], separator: &str, write: impl Fn(u8) -> String) -> String {
    bytes.iter().map(|&byte| write(byte)).collect::<Vec<_>>().join(separator)
}

pub fn hex(bytes: &[u8], separator: &str) -> String {
    spell(bytes, separator, |byte| format!("{byte:02x}"))
}

/// The text column of a dump.
pub fn dots(bytes: &[u8]) -> String {
    spell(bytes, "", |byte| if matches!(byte, b' '..=b'~') { byte.into() } else { '.' }.to_string())
}

/// Saves text whose characters are all below U+0100 as one byte each.
pub fn single_bytes(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}
