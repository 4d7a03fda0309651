//! Decodes the serial traffic between a till and its customer display.

pub mod capture;
#[cfg(feature = "cli")]
mod cli;
mod pcapng;
#[cfg(feature = "cli")]
mod tap;
mod wire;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
pub use wire::{CharacterFormat, CharacterFormatError, Chunk, Direction, Event, LineEvent, Signal};
