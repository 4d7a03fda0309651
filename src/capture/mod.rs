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
mod monitor;
mod packet;
mod pasted;
mod settings;
mod sniff;
mod text;

use std::io::{self, ErrorKind, Read};
use std::time::{Duration, Instant};

use collector::Collector;
pub use collector::Conversation;
pub use error::Error;
pub use format::Format;
#[cfg(feature = "cli")]
pub(crate) use pasted::hex_bytes;
use sniff::{Extent, HEAD_SIZE};

use crate::wire::Event;

/// The most bytes that are read from the input at once.
const READ_SIZE: usize = 256 * 1024;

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
    stream(input, options.format, &mut collector)?;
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
    stream(input, options.format, &mut collector)?;
    Ok(collector.conversations())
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

fn stream(mut input: impl Read, format: Option<Format>, collector: &mut Collector) -> Result<(), Error> {
    let mut buffer = vec![0; READ_SIZE];
    let (filled, last) = read_head(&mut input, &mut buffer)?;
    if filled == 0 {
        return Ok(());
    }
    let started = Instant::now();
    let extent = if matches!(last, Arrival::Bytes(_)) { Extent::Start } else { Extent::Whole };
    let mut reader = sniff::reader(&buffer[..filled], extent, format, collector)?;
    reader.push(&buffer[..filled], collector);

    let mut pause = (extent == Extent::Whole).then_some(last);
    loop {
        collector.check()?;
        match pause.take().map_or_else(|| receive(&mut input, &mut buffer), Ok)? {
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

/// Reads enough to tell the format by. Returns how much that is, and what the last read brought.
fn read_head(input: &mut impl Read, buffer: &mut [u8]) -> Result<(usize, Arrival), Error> {
    let mut filled = 0;
    let mut started = None;
    loop {
        let arrival = receive(input, &mut buffer[filled..HEAD_SIZE])?;
        let enough = match arrival {
            Arrival::Bytes(length) => {
                filled += length;
                filled == HEAD_SIZE || started.get_or_insert_with(Instant::now).elapsed() > PATIENCE
            }
            Arrival::Silence => filled > 0,
            Arrival::End => true,
        };
        if enough {
            return Ok((filled, arrival));
        }
    }
}

fn receive(input: &mut impl Read, buffer: &mut [u8]) -> Result<Arrival, Error> {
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
