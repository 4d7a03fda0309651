//! A finding, and one occurrence of it.

use std::sync::Arc;
use std::time::Duration;

use arrayvec::ArrayVec;
use serde::{Serialize, Serializer};

use super::fix::{Fix, Remedy};
use super::{Code, Severity, Words};
use crate::decode::Frame;

/// The most bytes that a finding quotes.
const MAX_QUOTED: usize = 48;

/// Where something happened.
#[derive(Clone, Debug, Default)]
pub(super) struct Place {
    pub offset: u64,
    pub time: Option<Duration>,
    pub bytes: ArrayVec<u8, MAX_QUOTED>,
}

impl Place {
    pub fn new(offset: u64, bytes: &[u8]) -> Self {
        let mut place = Self { offset, ..Self::default() };
        place.extend(bytes);
        place
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        let fitting = &bytes[..bytes.len().min(self.bytes.remaining_capacity())];
        self.bytes.try_extend_from_slice(fitting).expect("they fit");
    }
}

impl From<&Frame<'_, '_>> for Place {
    fn from(frame: &Frame<'_, '_>) -> Self {
        Self { time: frame.time, ..Self::new(frame.offset, frame.bytes) }
    }
}

/// What is wrong, and what to do about it.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Advice {
    pub message: Words,
    pub fix: Words,
    #[serde(skip)]
    pub remedies: Vec<Remedy>,
}

impl Advice {
    pub(super) fn new(message: impl Into<Words>, fix: impl Into<Fix>) -> Self {
        let Fix { words, remedies } = fix.into();
        Self { message: message.into(), fix: words, remedies }
    }
}

/// All occurrences of one fault.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The kind of fault.
    pub code: Code,
    /// That of its worst occurrence.
    pub severity: Severity,
    /// How often it occurs.
    pub count: u64,
    /// Where in the host's bytes it first occurs at that severity.
    pub offset: u64,
    /// When, if the capture has times.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_seconds")]
    pub time: Option<Duration>,
    /// The first bytes there.
    #[serde(rename = "hex", serialize_with = "as_hex")]
    pub bytes: Vec<u8>,
    /// What is wrong there.
    pub message: String,
    /// What to change. It may have several lines.
    pub fix: String,
    /// The fault that this one merely follows from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub caused_by: Option<Code>,
    /// The bytes of the fix, each way by itself.
    pub(crate) remedies: Vec<Remedy>,
    #[serde(skip)]
    pub(crate) advice: Arc<Advice>,
}

impl Finding {
    pub(super) fn new(code: Code, severity: Severity, place: &Place, advice: Arc<Advice>) -> Self {
        Self {
            code,
            severity,
            count: 1,
            offset: place.offset,
            time: place.time,
            bytes: place.bytes.to_vec(),
            message: advice.message.to_string(),
            fix: advice.fix.to_string(),
            caused_by: None,
            remedies: advice.remedies.clone(),
            advice,
        }
    }

    pub(super) fn place(&self) -> Place {
        Place { time: self.time, ..Place::new(self.offset, &self.bytes) }
    }
}

/// One occurrence of a fault, for marking its frame.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program marks frames"))]
pub struct Sighting {
    pub(crate) code: Code,
    pub(crate) severity: Severity,
    pub(crate) offset: u64,
    /// Repeats may share theirs.
    pub(crate) advice: Arc<Advice>,
    pub(crate) is_first: bool,
}

fn as_seconds<S: Serializer>(time: &Option<Duration>, serializer: S) -> Result<S::Ok, S::Error> {
    time.map(crate::wire::seconds).serialize(serializer)
}

pub(super) fn as_hex<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&std::fmt::from_fn(|f| bytes.iter().try_for_each(|byte| write!(f, "{byte:02x}"))))
}
