//! Decodes the serial traffic between a till and its customer display.
//!
//! [`Dissectors`] holds the command sets. A [`Decoder`] takes the traffic in [`Chunk`]s of any size, works
//! out the set, follows the routing to a receipt printer, and gives out [`Frame`]s. A [`Screen`] shows what
//! the customer sees, and a [`Diagnosis`] says what is wrong. [`capture::read`] turns a saved log into the
//! [`Event`]s that a decoder and a diagnosis take.
//!
//! ```
//! use poletap::{Chunk, Decoder, Dissectors, Frame, Model, Options, Screen};
//!
//! let dissectors = Dissectors::built_in(Model::Generic);
//! let mut decoder = Decoder::new(&dissectors, Options::default());
//! let mut screen = Screen::new(&dissectors);
//! let mut lines = Vec::new();
//! let mut on_frame = |frame: &Frame| {
//!     lines.push(format!("{}: {}", frame.set().name(), frame.summary()));
//!     screen.apply(frame);
//! };
//!
//! decoder.push(Chunk::host(b"\x1b@\x1bQACaf"), &mut on_frame);
//! decoder.push(Chunk::host(b"\x82 2.10\r"), &mut on_frame);
//! decoder.finish(&mut on_frame);
//!
//! assert_eq!(lines, ["cd5220: reset to the power-on state", "cd5220: top row \"Café 2.10\""]);
//! assert_eq!(screen.picture().rows()[0], "Café 2.10           ");
//! ```
//!
//! The default `cli` feature is the `poletap` program. Turn it off to build the library alone.

pub mod capture;
mod charset;
#[cfg(feature = "cli")]
mod cli;
mod decode;
mod diagnose;
mod dissector;
mod encode;
mod language;
#[cfg(feature = "cli")]
mod output;
mod pcapng;
mod screen;
#[cfg(feature = "cli")]
mod system;
#[cfg(feature = "cli")]
mod tap;
mod uart;
#[cfg(feature = "cli")]
mod view;
mod wire;

pub use charset::{CodePage, UnknownCodePage};
pub use decode::{Arg, Decoder, Frame, Kind, Options, Selectors};
pub use diagnose::{Code, Diagnosis, Finding, Report, Severity};
pub use dissector::{CommandSet, DissectorError, Dissectors, Model, Op, Route, UnknownSet};
pub use screen::{Picture, Screen};
pub use wire::{CharacterFormat, CharacterFormatError, Chunk, Direction, Event, LineEvent, LineFault, Signal};

/// For the program and its benchmarks. This is no part of the API, and changes without notice.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::main;
    pub use crate::encode::translate_capture;
    pub use crate::output::{FrameFormat, FrameWriter, Look};
}
