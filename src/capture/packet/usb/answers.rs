//! Separates what the display said from what the adapter mixes in with it.

use std::time::Duration;

use crate::capture::collector::Collector;
use crate::capture::settings;
use crate::wire::Direction::Device;

/// The modem status that starts every packet from an FTDI chip, before a byte of line status.
#[derive(Clone, Copy, Default)]
pub struct FtdiStatus {
    latest: Option<u8>,
}

impl FtdiStatus {
    /// Whether `data` starts with modem status, whose low bits give the bus speed, and line status with no error.
    pub fn starts(data: &[u8]) -> bool {
        matches!(*data, [modem, line, ..] if matches!((modem & 0x0f, line), (1, 0 | 0x60) | (2, 0x60)))
    }

    pub fn packet(&mut self, packet: &[u8], time: Option<Duration>, collector: &mut Collector) {
        let [levels, _line, data @ ..] = packet else { return };
        let changes = self.latest.replace(*levels).map_or(0, |before| (before ^ levels) >> 4);
        for event in settings::modem_changes(levels & 0xf0 | changes) {
            collector.line(time, Some(event));
        }
        collector.data(Device, time, data);
    }
}

/// The events that a CP210x embeds in the data once it has been given an escape byte.
#[derive(Clone, Copy, Default)]
pub struct Cp210xEvents {
    escape: Option<u8>,
    expecting: Expecting,
}

#[derive(Clone, Copy, Default)]
enum Expecting {
    #[default]
    Data,
    Kind,
    /// The line status, and then the byte that it is about.
    StatusAndByte,
    Byte,
    Status,
    Modem,
}

impl Cp210xEvents {
    /// An escape of zero turns the events off.
    pub fn new(escape: u8) -> Self {
        Self { escape: (escape != 0).then_some(escape), expecting: Expecting::Data }
    }

    pub fn transfer(&mut self, transfer: &[u8], time: Option<Duration>, collector: &mut Collector) {
        let Some(escape) = self.escape else { return collector.data(Device, time, transfer) };
        let mut data = Vec::with_capacity(transfer.len());
        for &byte in transfer {
            self.expecting = match (self.expecting, byte) {
                (Expecting::Data, _) if byte == escape => Expecting::Kind,
                (Expecting::Data | Expecting::Byte, _) => {
                    data.push(byte);
                    Expecting::Data
                }
                (Expecting::Kind, 0) => {
                    data.push(escape);
                    Expecting::Data
                }
                (Expecting::Kind, 1) => Expecting::StatusAndByte,
                (Expecting::Kind, 2) => Expecting::Status,
                (Expecting::Kind, 3) => Expecting::Modem,
                (Expecting::StatusAndByte, _) => Expecting::Byte,
                (Expecting::Kind | Expecting::Status, _) => Expecting::Data,
                (Expecting::Modem, _) => {
                    collector.data(Device, time, &std::mem::take(&mut data));
                    settings::modem_changes(byte).for_each(|event| collector.line(time, Some(event)));
                    Expecting::Data
                }
            };
        }
        collector.data(Device, time, &data);
    }
}
