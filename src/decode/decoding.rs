//! The tables and the options of one run of the program.

use super::Options;
use crate::dissector::Dissectors;

/// The tables and options, checked. The tables live as long as the program.
#[derive(Clone, Copy)]
pub struct Decoding {
    pub dissectors: &'static Dissectors,
    pub options: Options<'static>,
}
