//! The tables and the options of one run of the program.

use super::Options;
use crate::dissector::{CommandSet, Dissectors};

/// The tables and options, checked. The tables live as long as the program.
#[derive(Clone, Copy)]
pub struct Decoding {
    pub dissectors: &'static Dissectors,
    pub options: Options<'static>,
}

impl Decoding {
    /// The options for reading as the display does: in `mode`, or else as the host means it.
    pub fn for_display(self, mode: Option<&'static CommandSet>) -> Options<'static> {
        mode.map_or(self.options, |mode| self.options.as_display_in(mode))
    }
}
