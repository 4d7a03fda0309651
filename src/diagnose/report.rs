//! The outcome of a diagnosis.

use super::{Finding, Likeness, Severity};
use crate::screen::Picture;

/// What can be wrong though the bytes are right.
pub(crate) const BEYOND_THE_BYTES: [&str; 5] = [
    "the cable: the right port, and a straight cable or a null-modem one as the display needs",
    "the handshake lines: a host that waits for DSR or CTS, or a display that waits for DTR",
    "the baud rate and parity that the display is set to, usually 9600 8N1",
    "the power: many displays take it from pin 9 or from a second USB plug",
    "a display that hangs off a printer: it shows nothing until the host sends 1B 3D 02",
];

/// The same moment as the host meant it and as the display shows it.
#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub meant: Picture,
    pub shown: Picture,
}

/// What is wrong with a capture.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) verdict: String,
    pub(crate) findings: Vec<Finding>,
    /// The name of the set that the host speaks.
    pub(crate) set: Option<String>,
    /// The name of the set that the display is in, as given or as worked out from what was seen.
    pub(crate) mode: Option<String>,
    /// Only for a wrong mode.
    pub(crate) comparison: Option<Comparison>,
    /// The screen at the first finding above a note, or else the last, on a display that understands the host.
    pub(crate) screen: Picture,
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
