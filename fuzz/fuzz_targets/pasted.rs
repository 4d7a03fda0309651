//! Dumps and pasted bytes.

#![no_main]

use libfuzzer_sys::fuzz_target;
use poletap::capture::Format;

const FORMATS: &[Format] = &[
    Format::Dump,
    Format::Hex,
    Format::Decimal,
    Format::Octal,
    Format::Base64,
    Format::Notation,
    Format::Manual,
    Format::Json,
];

fuzz_target!(|input: &[u8]| {
    for &format in FORMATS {
        poletap_fuzz::read_capture(input, Some(format));
    }
});
