//! What a capture reveals about one USB device, and the bytes that cross its endpoints.

use std::mem;

use super::answers::{Cp210xEvents, FtdiStatus};
use super::chip::Chip;
use super::endpoints::{Class, Endpoints, Learnt};
use super::hid::Wrapper;
use super::transfer::{Address, IN, Kind, Setup, Transfer};
use crate::capture::collector::{Collector, Rank};
use crate::wire::Direction;

/// The most ports, or HID interfaces, of one device that are told apart.
const MAX_PORTS: usize = 16;

/// Requests, by their type and number.
const GET_DESCRIPTOR: (u8, u8) = (IN, 6);
const SET_REPORT: (u8, u8) = (0x21, 9);

const DEVICE_DESCRIPTOR: u8 = 1;
const CONFIGURATION_DESCRIPTOR: u8 = 2;

/// A keyboard is sent reports too, of a byte for its lamps and perhaps a number.
const LAMP_REPORT: usize = 2;

const CUT: &str = "the capture has only the start of long USB transfers (usbmon's text keeps 32 bytes, and Bus \
                   Hound its Max Phase); capture with Wireshark or tcpdump, with no snapshot length";

pub struct Device {
    address: Address,
    /// Its vendor and product.
    id: Option<(u16, u16)>,
    chip: Option<Chip>,
    has_answered: bool,
    endpoints: Endpoints,
    learnt: [Learnt; MAX_PORTS],
    /// A request whose data comes in a later packet.
    pending: Option<Setup>,
}

impl Device {
    pub fn new(address: Address) -> Self {
        let (endpoints, learnt) = Default::default();
        Self { address, id: None, chip: None, has_answered: false, endpoints, learnt, pending: None }
    }

    pub fn transfer(&mut self, transfer: &Transfer, collector: &mut Collector) {
        match transfer.kind {
            Kind::Control => self.control(transfer, collector),
            Kind::Failed => {}
            // Bytes go out with the submission, and come in with the completion.
            _ if transfer.length == 0 || (transfer.endpoint & IN != 0) != transfer.is_completion => {}
            Kind::Isochronous => collector.unread("isochronous USB transfers, as of sound or video"),
            Kind::Bulk => self.bulk(transfer, collector),
            Kind::BulkOrInterrupt if !self.is_interrupt(transfer) => self.bulk(transfer, collector),
            Kind::Interrupt | Kind::BulkOrInterrupt => {
                if let Some(interface) = self.endpoints.get(transfer.endpoint, Kind::Interrupt).map(|it| it.interface) {
                    self.report(interface, transfer.direction(), transfer, collector);
                }
            }
        }
    }

    /// For a log that does not say.
    fn is_interrupt(&self, transfer: &Transfer) -> bool {
        match self.endpoints.kind_of(transfer.endpoint) {
            Some(kind) => kind == Kind::Interrupt,
            None => self.learnt[0].wrapper.or_else(|| Wrapper::shaped_like(transfer.data)).is_some(),
        }
    }

    fn control(&mut self, transfer: &Transfer, collector: &mut Collector) {
        let Some(setup) = transfer.setup.or(self.pending.take()) else { return };
        let data = transfer.data;
        if data.is_empty() && setup.length > 0 {
            self.pending = transfer.setup;
        } else if (setup.request_type, setup.request) == GET_DESCRIPTOR {
            self.descriptor(data);
        } else if (setup.request_type, setup.request) == SET_REPORT && data.len() > LAMP_REPORT {
            self.report(setup.index.to_le_bytes()[0], Direction::Host, transfer, collector);
        } else if let Some(chip) = self.chip.or_else(|| Chip::from_request(setup)) {
            self.chip = Some(chip);
            let (port, class) = self.endpoints.port_of(chip.interface(setup));
            if let Some(escape) = chip.event_escape(setup) {
                self.learnt[port % MAX_PORTS].cp210x = Cp210xEvents::new(escape);
            }
            for event in chip.settings(setup, data) {
                self.enter_port(port, class, collector);
                collector.line(transfer.time, Some(event));
            }
        } else if setup.request_type & IN == 0 && !data.is_empty() {
            collector.unread("USB control transfers of a device that poletap does not know");
        }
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
            [_, CONFIGURATION_DESCRIPTOR, ..] if data.len() > 9 => self.endpoints = Endpoints::described(data),
            _ => {}
        }
    }

    fn bulk(&mut self, transfer: &Transfer, collector: &mut Collector) {
        let (data, direction, time) = (transfer.captured(), transfer.direction(), transfer.time);
        let Some((port, class)) = self.endpoints.get(transfer.endpoint, Kind::Bulk).map(|it| (it.port, it.class))
        else {
            return;
        };
        let is_storage = matches!((data.first_chunk(), data.len()), (Some(b"USBC"), 31) | (Some(b"USBS"), 13));
        self.learnt[port % MAX_PORTS].is_storage |= is_storage;
        // Without descriptors, an FTDI chip shows by the status that its first answer starts with.
        let is_vendors_answer = direction == Direction::Device && class == Class::Unspecified;
        if is_vendors_answer && !mem::replace(&mut self.has_answered, true) && FtdiStatus::starts(data) {
            self.chip.get_or_insert(Chip::Ftdi);
        }

        self.enter_port(port, class, collector);
        match (self.chip, self.endpoints.get(transfer.endpoint, Kind::Bulk)) {
            (Some(Chip::Ftdi), Some(endpoint)) if is_vendors_answer => {
                data.chunks(endpoint.packet_size).for_each(|packet| endpoint.ftdi.packet(packet, time, collector));
            }
            (Some(Chip::Cp210x), _) if is_vendors_answer => {
                self.learnt[port % MAX_PORTS].cp210x.transfer(data, time, collector);
            }
            _ => collector.data(direction, time, data),
        }
        if data.len() < transfer.length {
            collector.gap(direction, CUT);
        }
    }

    /// Mice, hubs and adapters report without being spoken to, so an interface counts from the host's first report on.
    fn report(&mut self, interface: u8, from: Direction, transfer: &Transfer, collector: &mut Collector) {
        let known = &mut self.learnt[usize::from(interface) % MAX_PORTS].wrapper;
        if from == Direction::Device && known.is_none() {
            if self.chip.is_none() {
                collector.unread("USB reports from devices that are sent nothing, such as a mouse");
            }
            return;
        }
        let (bus, number) = self.address;
        let suffix = if interface == 0 { String::new() } else { format!(" {interface}") };
        collector.enter(&format!("USB {bus}.{number} HID{suffix}"), Rank::Unknown);
        let report = transfer.captured();
        let wrapper = *known.get_or_insert_with(|| Wrapper::of(self.id, report, collector));
        if wrapper != Wrapper::Plain {
            collector.promote(Rank::Serial);
        }
        self.describe(Some(wrapper.name()), collector);
        wrapper.report(from, transfer.time, report, collector);
        if report.len() < transfer.length {
            collector.gap(from, CUT);
        }
    }

    fn enter_port(&self, port: usize, class: Class, collector: &mut Collector) {
        let (bus, number) = self.address;
        let name = match port {
            0 => format!("USB {bus}.{number}"),
            _ => format!("USB {bus}.{number} port {}", port + 1),
        };
        let class = if self.learnt[port % MAX_PORTS].is_storage { Class::Storage } else { class };
        let (kind, rank) = match (class, self.chip) {
            (Class::Unspecified | Class::CdcData, Some(chip)) => (Some(chip.name()), Rank::Serial),
            (Class::Unspecified, None) => (None, Rank::Unknown),
            (Class::CdcData, None) => (Some("CDC"), Rank::Unknown),
            (Class::Printer, _) => (Some("printer"), Rank::Unknown),
            (Class::Storage, _) => (Some("storage"), Rank::Other),
            (Class::Other(name), _) => (Some(name), Rank::Other),
        };
        collector.enter(&name, rank);
        self.describe(kind, collector);
    }

    fn describe(&self, kind: Option<&str>, collector: &mut Collector) {
        match (kind, self.id) {
            (Some(kind), Some((vendor, product))) => collector.describe(&format!("{kind}, {vendor:04x}:{product:04x}")),
            (None, Some((vendor, product))) => collector.describe(&format!("{vendor:04x}:{product:04x}")),
            (kind, None) => collector.describe(kind.unwrap_or_default()),
        }
    }
}
