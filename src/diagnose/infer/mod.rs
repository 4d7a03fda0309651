//! Works back from what arrived or showed to what was meant. Nothing here raises a finding.

pub mod likeness;
pub mod line;
pub mod rewrite;
