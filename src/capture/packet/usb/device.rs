//! What a capture reveals about one USB device, and the bytes on its bulk endpoints.

use arrayvec::ArrayVec;

use super::chip::{self, Chip};
use super::transfer::{Address, IN, Setup, Transfer};
use crate::capture::collector::{Collector, Rank};
use crate::wire::Direction;

/// A device has at most fifteen endpoints each way.
const MAX_ENDPOINTS: usize = 30;
const FULL_SPEED_PACKET: usize = 64;

const GET_DESCRIPTOR: u8 = 6;
const DEVICE_DESCRIPTOR: u8 = 1;
const CONFIGURATION_DESCRIPTOR: u8 = 2;
const INTERFACE_DESCRIPTOR: u8 = 4;
const ENDPOINT_DESCRIPTOR: u8 = 5;
const BULK: u8 = 2;

const PRINTER_CLASS: u8 = 0x07;
const CDC_DATA_CLASS: u8 = 0x0a;
const VENDOR_CLASS: u8 = 0xff;

const CUT: &str = "the capture has only the start of long USB transfers (usbmon's text keeps 32 \
                   bytes); capture with Wireshark or tcpdump, with no snapshot length";

struct Endpoint {
    address: u8,
    /// Which of the device's ports it belongs to, from 0.
    port: usize,
    interface: u8,
    class: Option<u8>,
    packet_size: usize,
}

pub struct Device {
    address: Address,
    /// Its vendor and product.
    id: Option<(u16, u16)>,
    chip: Option<Chip>,
    is_storage: bool,
    has_answered: bool,
    endpoints: ArrayVec<Endpoint, MAX_ENDPOINTS>,
    /// A request whose data comes in a later packet.
    pending: Option<Setup>,
}

impl Device {
    pub fn new(address: Address) -> Self {
        Self {
            address,
            id: None,
            chip: None,
            is_storage: false,
            has_answered: false,
            endpoints: ArrayVec::new(),
            pending: None,
        }
    }

    pub fn control(&mut self, transfer: &Transfer, collector: &mut Collector) {
        let Some(setup) = transfer.setup.or(self.pending.take()) else { return };
        let data = transfer.data;
        if data.is_empty() && setup.length > 0 {
            self.pending = transfer.setup;
        } else if (setup.request_type, setup.request) == (IN, GET_DESCRIPTOR) {
            self.descriptor(data);
        } else if let Some(chip) = self.chip.or_else(|| Chip::from_request(setup)) {
            self.chip = Some(chip);
            for event in chip.settings(setup, data) {
                self.enter(self.port_of(chip, setup), None, collector);
                collector.line(transfer.time, Some(event));
            }
        }
    }

    pub fn bulk(&mut self, transfer: &Transfer, collector: &mut Collector) {
        // Bytes go out with the submission, and come in with the completion.
        let is_in = transfer.endpoint & IN != 0;
        if is_in != transfer.is_completion || transfer.length == 0 {
            return;
        }
        let data = &transfer.data[..transfer.data.len().min(transfer.length)];
        self.is_storage |= matches!((data.first_chunk(), data.len()), (Some(b"USBC"), 31) | (Some(b"USBS"), 13));
        // Without descriptors, an FTDI chip shows by the status that its first answer starts with.
        let is_first_answer = is_in && !std::mem::replace(&mut self.has_answered, true);
        if is_first_answer && self.chip.is_none() && self.could_be_ftdi() && chip::is_ftdi_status(data) {
            self.chip = Some(Chip::Ftdi);
        }

        let Some(&Endpoint { port, class, packet_size, .. }) = self.endpoint(transfer.endpoint) else {
            return;
        };
        self.enter(port, class, collector);
        let direction = if is_in { Direction::Device } else { Direction::Host };
        if is_in && self.chip == Some(Chip::Ftdi) {
            for packet in data.chunks(packet_size) {
                collector.data(direction, transfer.time, packet.get(chip::FTDI_STATUS..).unwrap_or_default());
            }
        } else {
            collector.data(direction, transfer.time, data);
        }
        if data.len() < transfer.length {
            collector.gap(direction, CUT);
        }
    }

    fn could_be_ftdi(&self) -> bool {
        self.endpoints.iter().all(|it| it.class.is_none_or(|class| class == VENDOR_CLASS))
    }

    fn descriptor(&mut self, data: &[u8]) {
        match *data {
            [_, DEVICE_DESCRIPTOR, _, _, _, _, _, _, a, b, c, d, ..] => {
                let id = (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
                if self.id.is_some_and(|known| known != id) {
                    *self = Self::new(self.address);
                }
                (self.id, self.chip) = (Some(id), Chip::from_vendor(id.0).or(self.chip));
            }
            // The first nine bytes are asked for on their own, and name no endpoint.
            [_, CONFIGURATION_DESCRIPTOR, ..] if data.len() > 9 => self.configuration(data),
            _ => {}
        }
    }

    fn configuration(&mut self, mut data: &[u8]) {
        self.endpoints.clear();
        let (mut interface, mut class) = (0, None);
        while let Some(&length @ 2..) = data.first()
            && let Some((descriptor, rest)) = data.split_at_checked(length.into())
        {
            match *descriptor {
                [_, INTERFACE_DESCRIPTOR, number, _, _, code, ..] => (interface, class) = (number, Some(code)),
                [_, ENDPOINT_DESCRIPTOR, address, kind, a, b, ..] if kind & 3 == BULK => {
                    let last = self.endpoints.last();
                    let port = last.map_or(0, |it| it.port + usize::from(it.interface != interface));
                    let packet_size = usize::from(u16::from_le_bytes([a, b])).max(8);
                    let endpoint = Endpoint { address, port, interface, class, packet_size };
                    self.endpoints.extend((!self.endpoints.is_full()).then_some(endpoint));
                }
                _ => {}
            }
            data = rest;
        }
    }

    /// Endpoints that no descriptor has named are paired up in the order in which they appear.
    fn endpoint(&mut self, address: u8) -> Option<&Endpoint> {
        if !self.endpoints.iter().any(|it| it.address == address) {
            let port = self.endpoints.iter().filter(|it| it.address & IN == address & IN).count();
            let packet_size = FULL_SPEED_PACKET;
            self.endpoints.try_push(Endpoint { address, port, interface: 0, class: None, packet_size }).ok()?;
        }
        self.endpoints.iter().find(|it| it.address == address)
    }

    /// The port that a request is about. In CDC, its data interface follows the one addressed.
    fn port_of(&self, chip: Chip, setup: Setup) -> usize {
        let interface = chip.interface(setup);
        self.endpoints.iter().find(|it| it.interface >= interface).map_or(0, |it| it.port)
    }

    fn enter(&self, port: usize, class: Option<u8>, collector: &mut Collector) {
        let (bus, number) = self.address;
        let name = match port {
            0 => format!("USB {bus}.{number}"),
            _ => format!("USB {bus}.{number} port {}", port + 1),
        };
        let rank = match class {
            None | Some(VENDOR_CLASS | CDC_DATA_CLASS) if self.chip.is_some() => Rank::Serial,
            None if self.is_storage => Rank::Other,
            None | Some(VENDOR_CLASS | CDC_DATA_CLASS | PRINTER_CLASS) => Rank::Unknown,
            Some(_) => Rank::Other,
        };
        collector.enter(&name, rank);
        let kind = self.chip.map(Chip::name).or(self.is_storage.then_some("storage"));
        match (kind, self.id) {
            (Some(kind), Some((vendor, product))) => {
                collector.describe(&format!("{kind}, {vendor:04x}:{product:04x}"));
            }
            (None, Some((vendor, product))) => collector.describe(&format!("{vendor:04x}:{product:04x}")),
            (kind, None) => collector.describe(kind.unwrap_or_default()),
        }
    }
}
