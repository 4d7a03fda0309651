//! The `ioctl` calls that set a port up.

use std::time::Duration;

use super::call::Call;
use crate::capture::collector::Collector;
use crate::capture::settings;
use crate::capture::text::scan;
use crate::wire::{Parity, Signal};

const TRANSLATES: &str = "the port is set to turn LF into CR LF (OPOST and ONLCR), which happens \
                          after strace has seen the bytes; the display gets a 0D before each 0A";

/// Whether the call changes a terminal's settings or handshake lines.
pub fn is_control(call: &Call) -> bool {
    let is_request = |name| call.arguments.contains(name);
    !call.has_failed() && ["TCSETS", "TIOCMBIS", "TIOCMBIC", "TIOCMSET"].into_iter().any(is_request)
}

pub fn collector(call: &Call, time: Option<Duration>, collector: &mut Collector) {
    let words = call.arguments.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let words: Vec<_> = words.collect();
    let has = |flag| words.contains(&flag);
    let numbered = |prefix| words.iter().find_map(|it| scan::number::<u32>(it.strip_prefix(prefix)?, 10));

    let rate = numbered("B").or_else(|| scan::labelled(call.arguments, "c_ospeed"));
    collector.line(time, rate.and_then(settings::baud));
    if let Some(data_bits) = numbered("CS").and_then(|bits| u8::try_from(bits).ok()) {
        let parity = match (has("PARENB"), has("CMSPAR"), has("PARODD")) {
            (false, ..) => Parity::None,
            (true, false, false) => Parity::Even,
            (true, false, true) => Parity::Odd,
            (true, true, false) => Parity::Space,
            (true, true, true) => Parity::Mark,
        };
        collector.line(time, settings::format(data_bits, parity, if has("CSTOPB") { 2 } else { 1 }));
    }
    if has("OPOST") && has("ONLCR") {
        collector.caution(TRANSLATES);
    }
    for (flag, signal) in [("TIOCM_DTR", Signal::Dtr), ("TIOCM_RTS", Signal::Rts)] {
        if has(flag) || has("TIOCMSET") {
            collector.line(time, Some(settings::level(signal, has(flag) && !has("TIOCMBIC"))));
        }
    }
}
