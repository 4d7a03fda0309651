//! The outcome of a diagnosis.

use super::{Exhibit, Finding, Likeness, Severity};
use crate::screen::Picture;

/// The same moment as the host meant it and as the display shows it.
#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub meant: Picture,
    pub shown: Picture,
}

/// What is wrong with a capture.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program prints the pictures"))]
pub struct Report {
    pub(crate) verdict: String,
    pub(crate) findings: Vec<Finding>,
    /// The name of the set that the host speaks.
    pub(crate) set: Option<String>,
    /// The name of the set that the display is in, as given or as worked out from what was seen.
    pub(crate) mode: Option<String>,
    /// Only where the display misreads commands: in a wrong mode, or if they are misspelled.
    pub(crate) comparison: Option<Comparison>,
    /// The screen at the first finding above a note, or else the last, on a display that understands the host.
    /// There is none if the bytes fit no set.
    pub(crate) screen: Option<Picture>,
    /// What each mode shows, if neither the mode nor what was seen is given.
    pub(crate) modes: Vec<Exhibit>,
    /// The modes that would show what the integrator saw, the likeliest first.
    pub(crate) seen: Vec<Likeness>,
}

impl Report {
    /// The outcome in one plain sentence.
    pub fn verdict(&self) -> &str {
        &self.verdict
    }

    /// The worst root cause first, each followed by its consequences.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// That of the worst finding.
    pub fn severity(&self) -> Option<Severity> {
        self.findings.iter().map(|finding| finding.severity).max()
    }

    /// Whether there is nothing worse than a note.
    pub fn is_healthy(&self) -> bool {
        self.severity() <= Some(Severity::Note)
    }
}
