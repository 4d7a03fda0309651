//! The logs of monitors, terminals and logic analyzers.

#![no_main]

use libfuzzer_sys::fuzz_target;
use poletap::capture::Format;

const FORMATS: &[Format] = &[
    Format::Socat,
    Format::Jpnevulator,
    Format::Interceptty,
    Format::Slsnif,
    Format::Pyserial,
    Format::Ser2net,
    Format::Portmon,
    Format::Eltima,
    Format::EltimaTable,
    Format::Hhd,
    Format::Docklight,
    Format::Sscom,
    Format::Putty,
    Format::Picocom,
    Format::Saleae,
    Format::Sigrok,
    Format::Marked,
    Format::UartAssist,
];

fuzz_target!(|input: &[u8]| {
    for &format in FORMATS {
        poletap_fuzz::read_capture(input, Some(format));
    }
});
