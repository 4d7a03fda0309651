//! Source code, in any language.

#![no_main]

use libfuzzer_sys::fuzz_target;
use poletap::capture::Format;

fuzz_target!(|input: &[u8]| poletap_fuzz::read_capture(input, Some(Format::Source)));
