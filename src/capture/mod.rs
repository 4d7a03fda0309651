//! Turns a saved capture into events.
//!
//! [`read`] recognises the [`Format`] from the first bytes and streams the rest through that
//! format's reader, in bounded memory.
//!
//! ```
//! use poletap::{Event, capture};
//!
//! let log = "00000000: 1b40 0c48 69  .@.Hi\n";
//! let mut bytes = Vec::new();
//! capture::read(log.as_bytes(), &capture::Options::default(), |event| {
//!     if let Event::Data(chunk) = event {
//!         bytes.extend_from_slice(chunk.bytes);
//!     }
//!     Ok(())
//! })?;
//! assert_eq!(bytes, b"\x1b@\x0cHi");
//! # Ok::<(), capture::Error>(())
//! ```

mod collector;
mod error;
mod format;
mod gzip;
mod monitor;
mod packet;
mod pasted;
mod sense;
mod settings;
mod sniff;
mod source;
mod text;

use std::io::{self, ErrorKind, Read};
use std::time::{Duration, Instant};

use collector::Collector;
pub use collector::Conversation;
pub use error::Error;
pub use format::Format;
use gzip::{Ending, Gzip};
use sniff::{Extent, HEAD_SIZE};

use crate::wire::Event;

/// The most bytes that are read from the input at once.
const READ_SIZE: usize = 128 * 1024;

/// How long an input may trickle before its format and conversation are settled.
const PATIENCE: Duration = Duration::from_secs(1);

/// How to read a capture.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The format, or `None` to recognise it from the content.
    pub format: Option<Format>,
    /// The number or name of the [`Conversation`] to read, or `None` for the likeliest.
    pub conversation: Option<String>,
    /// Take the capture's host for the device, and its device for the host.
    pub swap_directions: bool,
    /// The input is text that spells out bytes, and never the traffic itself: `12` is one byte, and `Hi` an error.
    pub is_pasted: bool,
}

/// Reads `input` to its end, and gives `sink` what it holds.
///
/// A live input can fail a read with [`ErrorKind::TimedOut`] to say that it has nothing for now.
/// Whatever was held back is then given out, followed by [`Event::Idle`], and reading goes on.
///
/// # Errors
///
/// Stops at the first failure of `input` or `sink`, and refuses what is no capture. Damage that
/// leaves the rest readable is an [`Event::Warning`] instead.
pub fn read(
    input: impl Read,
    options: &Options,
    mut sink: impl FnMut(Event<'_>) -> io::Result<()>,
) -> Result<(), Error> {
    let mut collector = Collector::new(options, &mut sink);
    open(input, options, &mut collector)?;
    collector.finish()
}

/// Reads `input` to its end, and lists the ports, connections and devices that it holds.
///
/// # Errors
///
/// As for [`read`].
pub fn conversations(input: impl Read, options: &Options) -> Result<Vec<Conversation>, Error> {
    let mut discard = |_: Event<'_>| Ok(());
    let mut collector = Collector::survey(options, &mut discard);
    open(input, options, &mut collector)?;
    collector.conversations()
}

/// Takes a capture in pieces of any size.
trait Reader {
    fn push(&mut self, bytes: &[u8], collector: &mut Collector);

    /// Gives out what need not wait for more input.
    fn idle(&mut self, _report: &mut Collector) {}

    /// Gives out the rest.
    fn finish(&mut self, _report: &mut Collector) {}
}

/// What one read brought.
#[derive(Clone, Copy)]
enum Arrival {
    Bytes(usize),
    Silence,
    End,
}

/// Reads `input`, through gzip if it is compressed.
fn open(mut input: impl Read, options: &Options, collector: &mut Collector) -> Result<(), Error> {
    let head = Head::read(&mut input)?;
    if options.format == Some(Format::Raw) || !head.bytes().starts_with(gzip::MAGIC) {
        return stream(head, &mut input, options, collector);
    }
    let mut unpacked = Gzip::new(head.bytes().chain(input));
    let outcome = Head::read(&mut unpacked).and_then(|head| stream(head, &mut unpacked, options, collector));
    // Damage to the packing is the cause of whatever went wrong inside.
    if unpacked.finish()? == Ending::CutShort {
        collector.warning("the gzip file is cut short, so the end of the capture is missing");
        collector.unread("the start of a gzip file");
    }
    outcome
}

fn stream(head: Head, input: &mut dyn Read, options: &Options, collector: &mut Collector) -> Result<(), Error> {
    let Head { mut buffer, filled, last } = head;
    if filled == 0 {
        return Ok(());
    }
    let started = Instant::now();
    let extent = if matches!(last, Arrival::Bytes(_)) { Extent::Start } else { Extent::Whole };
    let mut reader = sniff::reader(&buffer[..filled], extent, options, collector)?;
    reader.push(&buffer[..filled], collector);

    let mut pause = (extent == Extent::Whole).then_some(last);
    loop {
        collector.check()?;
        match pause.take().map_or_else(|| receive(input, &mut buffer), Ok)? {
            Arrival::Bytes(length) => {
                reader.push(&buffer[..length], collector);
                if length < READ_SIZE && started.elapsed() > PATIENCE {
                    collector.settle();
                }
            }
            Arrival::Silence => {
                reader.idle(collector);
                collector.idle();
            }
            Arrival::End => {
                reader.finish(collector);
                return collector.check();
            }
        }
    }
}

/// Enough of an input to tell its format by, in the buffer that the rest will pass through.
struct Head {
    buffer: Vec<u8>,
    filled: usize,
    /// What the last read brought.
    last: Arrival,
}

impl Head {
    fn read(input: &mut dyn Read) -> Result<Self, Error> {
        let (mut buffer, mut filled) = (vec![0; READ_SIZE], 0);
        let mut started = None;
        loop {
            let last = receive(input, &mut buffer[filled..HEAD_SIZE])?;
            let enough = match last {
                Arrival::Bytes(length) => {
                    filled += length;
                    filled == HEAD_SIZE || started.get_or_insert_with(Instant::now).elapsed() > PATIENCE
                }
                Arrival::Silence => filled > 0,
                Arrival::End => true,
            };
            if enough {
                return Ok(Self { buffer, filled, last });
            }
        }
    }

    fn bytes(&self) -> &[u8] {
        &self.buffer[..self.filled]
    }
}

fn receive(input: &mut dyn Read, buffer: &mut [u8]) -> Result<Arrival, Error> {
    loop {
        return match input.read(buffer) {
            Ok(0) => Ok(Arrival::End),
            Ok(length) => Ok(Arrival::Bytes(length)),
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            Err(error) if error.kind() == ErrorKind::TimedOut => Ok(Arrival::Silence),
            Err(error) => Err(Error::Input(error)),
        };
    }
}
