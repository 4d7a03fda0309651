//! Fixes. The bytes of each come from `encode`, and are played on the `bench` before they are given.

mod bench;
mod characters;
mod line;
mod mode;

pub(super) use bench::{Bench, Edit};
pub(super) use characters::{Misreading, mend_characters};
pub(super) use line::mend_line;
pub(super) use mode::mend_mode;
use serde::{Serialize, Serializer};

use super::Words;
use super::finding::as_hex;
use crate::dissector::{Model, hex};

/// The most bytes that a fix spells out.
const MAX_SPELLED: usize = 24;

/// What to do, and the same as bytes.
pub(super) struct Fix {
    pub words: Words,
    pub remedies: Vec<Remedy>,
}

/// An edit of the capture that mends a finding. Only the bench makes one, so each has been played.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Remedy {
    /// The make of display that it is for, unless it is for any.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_name")]
    model: Option<Model>,
    /// The bytes go at this offset, in place of so many.
    offset: u64,
    replaces: u64,
    #[serde(rename = "hex", serialize_with = "as_hex")]
    bytes: Vec<u8>,
    /// Whether they write to EEPROM.
    stored: bool,
}

fn as_name<S: Serializer>(model: &Option<Model>, serializer: S) -> Result<S::Ok, S::Error> {
    model.map(|model| model.to_string()).serialize(serializer)
}

impl Fix {
    /// With `words` before its own.
    pub fn after(self, words: Words) -> Self {
        Self { words: words + self.words, ..self }
    }

    pub fn and(mut self, more: impl Into<Self>) -> Self {
        let more = more.into();
        self.remedies.extend(more.remedies);
        Self { words: self.words + more.words, ..self }
    }
}

impl<T: Into<Words>> From<T> for Fix {
    fn from(words: T) -> Self {
        Self { words: words.into(), remedies: Vec::new() }
    }
}

/// Bytes for a fix, with the middle left out if they are many.
pub(super) fn abridged(bytes: &[u8]) -> String {
    match bytes.len().checked_sub(MAX_SPELLED) {
        None | Some(0) => hex(bytes).to_string(),
        Some(extra) => format!("{} … {}", hex(&bytes[..MAX_SPELLED - 2]), hex(&bytes[MAX_SPELLED - 2 + extra..])),
    }
}
