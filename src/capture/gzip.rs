//! Captures that were compressed with gzip.

use std::io::{self, BufReader, ErrorKind, Read};

use flate2::bufread::MultiGzDecoder;

use super::Error;

pub const MAGIC: &[u8] = b"\x1f\x8b\x08";

/// The most that a file may expand. A log with times stays far below, and a run of one byte reaches 1000.
const MAX_RATIO: u64 = 200;
/// This much is unpacked at any ratio, since a till that repeats itself packs well too.
const ALLOWANCE: u64 = 8 << 20;

/// The unpacked bytes. They end where the file stops making sense, and [`Self::finish`] says why.
pub struct Gzip<R> {
    decoder: MultiGzDecoder<BufReader<Packed<R>>>,
    unpacked: u64,
    ending: Option<Result<Ending, Error>>,
}

/// How a file ended whose bytes can be trusted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Whole,
    CutShort,
}

/// Counts the input, and waits out its silences: half a block cannot be shown.
struct Packed<R> {
    input: R,
    length: u64,
    has_failed: bool,
}

impl<R: Read> Gzip<R> {
    pub fn new(input: R) -> Self {
        let packed = Packed { input, length: 0, has_failed: false };
        Self { decoder: MultiGzDecoder::new(BufReader::new(packed)), unpacked: 0, ending: None }
    }

    pub fn finish(self) -> Result<Ending, Error> {
        self.ending.unwrap_or(Ok(Ending::Whole))
    }

    fn packed(&self) -> &Packed<R> {
        self.decoder.get_ref().get_ref()
    }
}

impl<R: Read> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ending.is_some() {
            return Ok(0);
        }
        self.ending = Some(match self.decoder.read(buffer) {
            Ok(_) if self.unpacked > ALLOWANCE.max(MAX_RATIO * self.packed().length) => {
                Err(Error::GzipRatio { limit: MAX_RATIO })
            }
            Ok(length) => {
                self.unpacked += length as u64;
                return Ok(length);
            }
            Err(error) if self.packed().has_failed => Err(Error::Input(error)),
            Err(error) if error.kind() == ErrorKind::UnexpectedEof && self.unpacked > 0 => Ok(Ending::CutShort),
            Err(error) => Err(Error::Gzip(error)),
        });
        Ok(0)
    }
}

impl<R: Read> Read for Packed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.input.read(buffer) {
                Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
                Err(error) => {
                    self.has_failed = true;
                    return Err(error);
                }
                Ok(length) => {
                    self.length += length as u64;
                    return Ok(length);
                }
            }
        }
    }
}
