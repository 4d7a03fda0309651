//! USB serial adapters and displays, among whatever else is on the bus.

mod answers;
mod bus_hound;
mod chip;
mod device;
mod endpoints;
mod hhd;
mod hid;
mod logged;
mod text;
mod transfer;

use std::collections::HashMap;

pub use bus_hound::BusHound;
use device::Device;
pub use hhd::HhdUsb;
pub use text::UsbmonText;
use transfer::Address;
pub use transfer::Transfer;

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
        self.devices.entry(address).or_insert_with(|| Device::new(address)).transfer(transfer, collector);
    }
}
