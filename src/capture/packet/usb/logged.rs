//! A transfer that a log spreads over several rows.

use std::time::Duration;

use super::Usb;
use super::transfer::{IN, Kind, Setup, Transfer};
use crate::capture::collector::Collector;

/// The most bytes of one transfer that are kept before they are passed on.
const MAX_KEPT: usize = 1 << 20;

pub struct Logged {
    pub device: u16,
    pub endpoint: u8,
    pub kind: Kind,
    pub time: Option<Duration>,
    /// How many bytes it has, if the log says.
    pub length: Option<usize>,
    pub setup: Option<Setup>,
    pub data: Vec<u8>,
}

impl Logged {
    pub fn new(device: u16, endpoint: u8, time: Option<Duration>) -> Self {
        Self { device, endpoint, kind: Kind::BulkOrInterrupt, time, length: None, setup: None, data: Vec::new() }
    }

    /// Adds a row, if there is room for it.
    pub fn extend(&mut self, row: &[u8]) -> Option<()> {
        let room = self.length.unwrap_or(MAX_KEPT).min(MAX_KEPT);
        (self.data.len() + row.len() <= room).then(|| self.data.extend(row))
    }

    pub fn pass_on(&self, usb: &mut Usb, collector: &mut Collector) {
        let transfer = Transfer {
            // These logs number the devices, and do not know the bus.
            address: (0, self.device),
            kind: self.kind,
            endpoint: self.endpoint,
            is_completion: self.endpoint & IN != 0,
            time: self.time,
            setup: self.setup,
            data: &self.data,
            length: self.length.unwrap_or(self.data.len()),
        };
        usb.transfer(&transfer, collector);
    }
}
