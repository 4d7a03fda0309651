//! Collects findings: the first of each code is kept, and the rest are counted.

use std::time::Duration;

use arrayvec::ArrayVec;
use serde::{Serialize, Serializer};
use strum::EnumCount;

use super::{Code, Severity};
use crate::decode::Frame;

/// The most bytes that a finding quotes.
const MAX_QUOTED: usize = 48;
/// After a gap in the capture, this many bytes are not held against the host.
const BENEFIT_OF_DOUBT: u64 = 1024;
/// A cause may be noticed this many bytes after its consequence.
const CAUSE_LAG: u64 = 64;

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
        let room = self.bytes.remaining_capacity();
        self.bytes.extend(bytes.iter().copied().take(room));
    }
}

impl From<&Frame<'_, '_>> for Place {
    fn from(frame: &Frame<'_, '_>) -> Self {
        Self { time: frame.time, ..Self::new(frame.offset, frame.bytes) }
    }
}

/// What is wrong, and what to do about it.
pub(super) struct Advice {
    pub message: String,
    pub fix: String,
}

impl Advice {
    pub fn new(message: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { message: message.into(), fix: fix.into() }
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
}

/// One occurrence of a fault, for marking its frame.
#[derive(Clone, Debug, Serialize)]
pub struct Sighting {
    pub(crate) code: Code,
    pub(crate) severity: Severity,
    pub(crate) offset: u64,
    pub(crate) message: String,
    pub(crate) fix: String,
    #[serde(rename = "first")]
    pub(crate) is_first: bool,
}

fn as_seconds<S: Serializer>(time: &Option<Duration>, serializer: S) -> Result<S::Ok, S::Error> {
    time.map(crate::wire::seconds).serialize(serializer)
}

fn as_hex<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&std::fmt::from_fn(|f| bytes.iter().try_for_each(|byte| write!(f, "{byte:02x}"))))
}

pub(super) struct Findings {
    by_code: [Option<Finding>; Code::COUNT],
    /// Those of the current frame, if they are wanted.
    pub sightings: Option<Vec<Sighting>>,
    /// The offset up to which missing bytes may be to blame.
    excused_until: u64,
    is_lossy: bool,
    is_alarmed: bool,
}

impl Findings {
    pub fn new() -> Self {
        Self {
            by_code: [const { None }; Code::COUNT],
            sightings: None,
            excused_until: 0,
            is_lossy: false,
            is_alarmed: false,
        }
    }

    /// The capture lacks bytes before `offset`.
    pub fn excuse_gap(&mut self, offset: u64) {
        self.excused_until = offset + BENEFIT_OF_DOUBT;
    }

    /// The capture's bytes are not those that the host sent.
    pub fn excuse_all(&mut self) {
        self.is_lossy = true;
    }

    pub fn is_excused(&self) -> bool {
        self.is_lossy || self.excused_until > 0
    }

    /// Whether there has been a finding above a note.
    pub fn is_alarmed(&self) -> bool {
        self.is_alarmed
    }

    /// For a fault that shows only when it is repeated: the earlier occurrences count too.
    pub fn count_at_least(&mut self, code: Code, count: u32) {
        if let Some(finding) = &mut self.by_code[code as usize] {
            finding.count = finding.count.max(count.into());
        }
    }

    pub fn has(&self, code: Code) -> bool {
        self.by_code[code as usize].is_some()
    }

    pub fn error(&mut self, code: Code, place: impl Into<Place>, advise: impl FnOnce() -> Advice) {
        self.raise(Severity::Error, code, place, advise);
    }

    pub fn warning(&mut self, code: Code, place: impl Into<Place>, advise: impl FnOnce() -> Advice) {
        self.raise(Severity::Warning, code, place, advise);
    }

    pub fn note(&mut self, code: Code, place: impl Into<Place>, advise: impl FnOnce() -> Advice) {
        self.raise(Severity::Note, code, place, advise);
    }

    /// `advise` is called only if its words will be shown, so that a repeat costs next to nothing.
    pub fn raise(&mut self, severity: Severity, code: Code, place: impl Into<Place>, advise: impl FnOnce() -> Advice) {
        let Place { offset, time, bytes } = place.into();
        if self.is_lossy || (offset < self.excused_until && code.needs_context()) {
            return;
        }
        self.is_alarmed |= severity > Severity::Note;
        let slot = &mut self.by_code[code as usize];
        let count = slot.as_mut().map_or(1, |finding| {
            finding.count += 1;
            finding.count
        });
        let is_first = slot.as_ref().is_none_or(|finding| severity > finding.severity);
        if !is_first && self.sightings.is_none() {
            return;
        }
        let Advice { message, fix } = advise();
        if let Some(sightings) = &mut self.sightings {
            sightings.push(Sighting { code, severity, offset, message: message.clone(), fix: fix.clone(), is_first });
        }
        if is_first {
            let bytes = bytes.to_vec();
            *slot = Some(Finding { code, severity, count, offset, time, bytes, message, fix, caused_by: None });
        }
    }

    /// Replaces a finding's words, for when later bytes have made the picture clearer.
    pub fn reword(&mut self, code: Code, advice: Advice) {
        if let Some(finding) = &mut self.by_code[code as usize] {
            (finding.message, finding.fix) = (advice.message, advice.fix);
        }
    }

    pub fn adopt(&mut self, finding: Finding) {
        let slot = &mut self.by_code[finding.code as usize];
        *slot = Some(finding);
    }

    /// The worst root cause first, each followed by its consequences.
    pub fn ranked(&self) -> Vec<Finding> {
        let mut findings: Vec<Finding> = self.by_code.iter().flatten().cloned().collect();
        for index in 0..findings.len() {
            let effect = &findings[index];
            let explains = |cause: &&Finding| {
                cause.code.causes(effect.code)
                    && cause.offset <= effect.offset + CAUSE_LAG
                    && (cause.severity > Severity::Note || effect.severity == Severity::Note)
            };
            let root = findings[..index].iter().find(explains).map(|cause| cause.caused_by.unwrap_or(cause.code));
            findings[index].caused_by = root;
        }
        let root_of = |finding: &Finding| finding.caused_by.unwrap_or(finding.code);
        let mut worst = [Severity::Note; Code::COUNT];
        for finding in &findings {
            let of_family = &mut worst[root_of(finding) as usize];
            *of_family = finding.severity.max(*of_family);
        }
        findings
            .sort_by_key(|finding| (std::cmp::Reverse(worst[root_of(finding) as usize]), root_of(finding) as usize));
        findings
    }
}
