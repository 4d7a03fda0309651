//! What the user is told beside the traffic.

use crate::wire::Event;

/// A sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    /// Good to know.
    Note(String),
    /// Something is not as it should be.
    Warning(String),
}

impl Remark {
    pub fn event(&self) -> Event<'_> {
        match self {
            Self::Note(note) => Event::Note(note),
            Self::Warning(warning) => Event::Warning(warning),
        }
    }
}
