//! Works back from what arrived or showed to what was meant. Nothing here raises a finding.
//!
//! Explanations compete on how much surprise they leave: the one that describes the bytes in the fewest bits wins.

pub mod line;
pub mod seen;
