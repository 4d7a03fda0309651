//! Dumps and pasted bytes: one side of the line, without times.

pub mod base64;
mod cells;
pub mod doubts;
mod dump;
pub mod hex;
mod json;
mod layout;
mod manual;
mod notation;
pub mod numbers;

pub use base64::Base64;
pub use dump::Dump;
pub use hex::Hex;
pub use json::Json;
pub use manual::Manual;
pub use notation::Notation;
pub use numbers::Numbers;
