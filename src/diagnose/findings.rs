//! Collects findings: the first of each code is kept, and the rest are counted.

use std::cmp::Reverse;
use std::sync::Arc;

use strum::EnumCount;

use super::code::Needs;
use super::{Advice, Code, Finding, Place, Severity, Sighting};
use crate::decode::Frame;
use crate::dissector::ESC;

/// After a gap in the capture, this many bytes are not held against the host.
const BENEFIT_OF_DOUBT: u64 = 1024;
/// A cause may be noticed this many bytes after its consequence.
const CAUSE_LAG: u64 = 64;
/// So many occurrences of a code are marked with words of their own. Later ones share the words of their kind.
const OWN_WORDS: u64 = 64;

/// A [`Place`] that is put together only if it is needed.
pub(super) trait Locate {
    fn offset(&self) -> u64;
    fn place(&self) -> Place;
}

impl Locate for &Frame<'_, '_> {
    fn offset(&self) -> u64 {
        self.offset
    }

    fn place(&self) -> Place {
        Place::from(*self)
    }
}

impl Locate for &Place {
    fn offset(&self) -> u64 {
        self.offset
    }

    fn place(&self) -> Place {
        (*self).clone()
    }
}

/// How a capture starts: it may be in the middle of a command, of a row or of a receipt.
enum Start {
    /// These findings are notes for now, and count in full only if the host turns out never to start afresh.
    Unknown(Vec<Finding>),
    /// What lies before this offset is excused.
    Known(u64),
}

pub(super) struct Findings {
    by_code: [Option<Finding>; Code::COUNT],
    /// Those of the current frame, if they are wanted.
    pub sightings: Option<Vec<Sighting>>,
    shared_words: [Option<Arc<Advice>>; Code::COUNT],
    start: Start,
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
            shared_words: [const { None }; Code::COUNT],
            start: Start::Unknown(Vec::new()),
            excused_until: 0,
            is_lossy: false,
            is_alarmed: false,
        }
    }

    pub fn awaits_start(&self) -> bool {
        matches!(self.start, Start::Unknown(_))
    }

    /// The frame at `offset` shows where the cursor is, or which device is selected.
    pub fn start_at(&mut self, offset: u64) {
        self.start = Start::Known(offset);
    }

    /// The host has gone on for long without showing where the cursor is, so that is its way.
    pub fn stop_awaiting_start(&mut self) {
        if let Start::Unknown(held) = std::mem::replace(&mut self.start, Start::Known(0)) {
            held.into_iter().for_each(|finding| self.adopt(finding));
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

    pub fn get(&self, code: Code) -> Option<&Finding> {
        self.by_code[code as usize].as_ref()
    }

    pub fn has_alarm(&self, code: Code) -> bool {
        self.get(code).is_some_and(|finding| finding.severity > Severity::Note)
    }

    pub fn error(&mut self, code: Code, at: impl Locate, advise: impl FnOnce() -> Advice) {
        self.raise(Severity::Error, code, at, advise);
    }

    pub fn warning(&mut self, code: Code, at: impl Locate, advise: impl FnOnce() -> Advice) {
        self.raise(Severity::Warning, code, at, advise);
    }

    pub fn note(&mut self, code: Code, at: impl Locate, advise: impl FnOnce() -> Advice) {
        self.raise(Severity::Note, code, at, advise);
    }

    /// `advise` is called only if its words will be shown, so that a repeat costs next to nothing.
    #[inline]
    pub fn raise(&mut self, severity: Severity, code: Code, at: impl Locate, advise: impl FnOnce() -> Advice) {
        let offset = at.offset();
        if self.is_lossy || (offset < self.excused_until && code.needs() > Needs::Nothing) {
            return;
        }
        match &mut self.by_code[code as usize] {
            Some(known) if severity <= known.severity && (self.sightings.is_none() || known.count >= OWN_WORDS) => {
                known.count += 1;
                if self.sightings.is_some() {
                    self.sight_again(code, severity, offset);
                }
            }
            _ => self.add(severity, code, at, advise),
        }
    }

    #[inline(never)]
    fn sight_again(&mut self, code: Code, severity: Severity, offset: u64) {
        let shared = || Arc::new(Advice::new(code.verdict(), "as for its first occurrence"));
        let advice = Arc::clone(self.shared_words[code as usize].get_or_insert_with(shared));
        self.sightings.get_or_insert_default().push(Sighting { code, severity, offset, advice, is_first: false });
    }

    #[cold]
    #[inline(never)]
    fn add(&mut self, severity: Severity, code: Code, at: impl Locate, advise: impl FnOnce() -> Advice) {
        self.add_worded(Finding::new(code, severity, &at.place(), Arc::new(advise())));
    }

    #[inline(never)]
    fn add_worded(&mut self, mut finding: Finding) {
        // What starts with ESC is not the rest of something that the capture has missed.
        let is_doubtful = match self.start {
            Start::Known(start) if finding.offset >= start => false,
            _ => finding.code.needs() == Needs::Start && finding.place().bytes.first() != Some(&ESC),
        };
        if is_doubtful && finding.severity > Severity::Note {
            if let Start::Unknown(held) = &mut self.start
                && !held.iter().any(|it| it.code == finding.code && it.severity >= finding.severity)
            {
                held.push(finding.clone());
            }
            finding.severity = Severity::Note;
        }
        finding.count += self.get(finding.code).map_or(0, |known| known.count);
        self.adopt(finding);
    }

    /// Replaces a finding's words, for when later bytes have made the picture clearer.
    pub fn reword(&mut self, code: Code, advice: Advice) {
        if let Some(old) = &mut self.by_code[code as usize] {
            *old = Finding { count: old.count, ..Finding::new(code, old.severity, &old.place(), Arc::new(advice)) };
        }
    }

    /// Takes in `finding`, whose count includes the occurrences so far.
    pub fn adopt(&mut self, finding: Finding) {
        let Finding { code, severity, offset, count, .. } = finding;
        let slot = &mut self.by_code[code as usize];
        let is_first = slot.as_ref().is_none_or(|known| severity > known.severity);
        self.is_alarmed |= severity > Severity::Note;
        if let Some(sightings) = &mut self.sightings {
            sightings.push(Sighting { code, severity, offset, advice: Arc::clone(&finding.advice), is_first });
        }
        let count = slot.as_ref().map_or(count, |known| known.count.max(count));
        *slot = slot.take().filter(|_| !is_first).or(Some(finding)).map(|finding| Finding { count, ..finding });
    }

    /// The worst root cause first, each followed by its consequences.
    pub fn ranked(&self) -> Vec<Finding> {
        let mut findings: Vec<Finding> = self.by_code.iter().flatten().cloned().collect();
        findings.sort_by_key(|finding| finding.code.depth());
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
        findings.sort_by_key(|finding| (Reverse(worst[root_of(finding) as usize]), root_of(finding).depth()));
        findings
    }
}
