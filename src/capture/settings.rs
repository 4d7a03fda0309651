//! Port settings, as drivers and adapters encode them.

use crate::wire::{CharacterFormat, LineEvent, Parity, Signal};

/// A character format in the codes that Windows and USB adapters share: parity 0 to 4 for none,
/// odd, even, mark and space; stop 0 to 2 for one, one and a half, and two bits.
pub fn coded_format(data_bits: u8, parity: u8, stop: u8) -> Option<LineEvent<'static>> {
    let parities = [Parity::None, Parity::Odd, Parity::Even, Parity::Mark, Parity::Space];
    format(data_bits, *parities.get(usize::from(parity))?, if stop == 0 { 1 } else { 2 })
}

pub fn format(data_bits: u8, parity: Parity, stop_bits: u8) -> Option<LineEvent<'static>> {
    let format = CharacterFormat { data_bits, parity, stop_bits };
    (5..=8).contains(&data_bits).then_some(LineEvent::Format(format))
}

/// A rate of zero asks for the current one, or hangs up.
pub fn baud(rate: u32) -> Option<LineEvent<'static>> {
    (rate > 0).then_some(LineEvent::Baud(rate))
}

pub fn level(signal: Signal, raised: bool) -> LineEvent<'static> {
    if raised { LineEvent::Raised(signal) } else { LineEvent::Dropped(signal) }
}

/// The changes in a UART's modem status, whose low bits say which of the levels in its high bits are new.
pub fn modem_changes(status: u8) -> impl Iterator<Item = LineEvent<'static>> {
    let changed = [(0x01, Signal::Cts), (0x02, Signal::Dsr)].into_iter().filter(move |(bit, _)| status & bit != 0);
    changed.map(move |(bit, signal)| level(signal, status & (bit << 4) != 0))
}
