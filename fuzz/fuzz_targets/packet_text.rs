//! Packets as tools print them.

#![no_main]

use libfuzzer_sys::fuzz_target;
use poletap::capture::Format;

const FORMATS: &[Format] = &[Format::Follow, Format::Tcpdump, Format::Usbmon, Format::BusHound, Format::HhdUsb];

fuzz_target!(|input: &[u8]| {
    for &format in FORMATS {
        poletap_fuzz::read_capture(input, Some(format));
    }
});
