//! What follows the header of a gzip file.

#![no_main]

use libfuzzer_sys::fuzz_target;

const HEADER: &[u8] = b"\x1f\x8b\x08\0\0\0\0\0\0\xff";

fuzz_target!(|input: &[u8]| poletap_fuzz::read_capture(&[HEADER, input].concat(), None));
