//! Any input, with its format left to be recognised.

#![no_main]

use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| poletap_fuzz::read_capture(input, None));
