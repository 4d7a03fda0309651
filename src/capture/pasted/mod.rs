//! Dumps and pasted bytes: one side of the line, without times.

mod array;
mod cells;
mod dump;
mod hex;
mod layout;
mod notation;
mod strings;

pub use array::Array;
pub use dump::Dump;
pub use hex::Hex;
#[cfg(feature = "cli")]
pub use hex::hex_bytes;
pub use notation::Notation;
pub use strings::Strings;
