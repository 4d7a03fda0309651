//! Works back from what arrived or showed to what was meant. Nothing here raises a finding.

pub mod language;
pub mod seen;
pub mod uart;
pub mod utf8;
