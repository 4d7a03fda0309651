//! USB serial adapters, among whatever else is on the bus.

mod chip;
mod device;
mod text;
mod transfer;

use std::collections::HashMap;

use device::Device;
pub use text::UsbmonText;
pub use transfer::Transfer;
use transfer::{Address, Kind};

use crate::capture::collector::Collector;

/// The most devices that are followed.
const MAX_DEVICES: usize = 1024;

#[derive(Default)]
pub struct Usb {
    devices: HashMap<Address, Device>,
}

impl Usb {
    pub fn transfer(&mut self, transfer: &Transfer, collector: &mut Collector) {
        let address = transfer.address;
        if self.devices.len() == MAX_DEVICES && !self.devices.contains_key(&address) {
            return collector.warning("the capture has too many USB devices; some are skipped");
        }
        let device = self.devices.entry(address).or_insert_with(|| Device::new(address));
        match transfer.kind {
            Kind::Control => device.control(transfer, collector),
            Kind::Bulk => device.bulk(transfer, collector),
            Kind::Other => {}
        }
    }
}
