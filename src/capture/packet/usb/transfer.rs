//! One step of a USB transfer, from the headers of usbmon and USBPcap.

use std::time::Duration;

use pcap_file::Endianness;

use crate::capture::packet::{Packet, u32_at};
use crate::wire::Direction;

/// The bit of an endpoint's address, and of a request's type, that means towards the host.
pub const IN: u8 = 0x80;

/// The bus, and the device on it.
pub type Address = (u16, u16);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Control,
    Bulk,
    Interrupt,
    /// Windows has one name for both.
    BulkOrInterrupt,
    Isochronous,
    /// One that went nowhere, or a note of the driver's.
    Failed,
}

impl Kind {
    /// Both capture formats number the kinds like this.
    fn from_code(code: u8) -> Self {
        match code {
            0 => Self::Isochronous,
            1 => Self::Interrupt,
            2 => Self::Control,
            3 => Self::Bulk,
            _ => Self::Failed,
        }
    }
}

/// What a control transfer asks for.
#[derive(Clone, Copy)]
pub struct Setup {
    pub request_type: u8,
    pub request: u8,
    pub value: u16,
    pub index: u16,
    pub length: u16,
}

impl Setup {
    pub fn parse(&[request_type, request, a, b, c, d, e, f]: &[u8; 8]) -> Self {
        let [value, index, length] = [[a, b], [c, d], [e, f]].map(u16::from_le_bytes);
        Self { request_type, request, value, index, length }
    }
}

/// A transfer as it is submitted to the device, or as it completes.
pub struct Transfer<'a> {
    pub address: Address,
    pub kind: Kind,
    pub endpoint: u8,
    pub is_completion: bool,
    pub time: Option<Duration>,
    pub setup: Option<Setup>,
    pub data: &'a [u8],
    /// How many bytes it has, of which `data` may be only the start.
    pub length: usize,
}

impl<'a> Transfer<'a> {
    pub(super) fn direction(&self) -> Direction {
        if self.endpoint & IN == 0 { Direction::Host } else { Direction::Device }
    }

    /// Its bytes, without whatever the capture has behind them.
    pub(super) fn captured(&self) -> &'a [u8] {
        &self.data[..self.data.len().min(self.length)]
    }

    /// Reads a packet of usbmon, whose header has `header_size` bytes.
    pub(in crate::capture::packet) fn from_usbmon(packet: Packet<'a>, header_size: usize) -> Option<Self> {
        let (header, data) = packet.data.split_at_checked(header_size)?;
        let &[event, kind, endpoint, device, bus @ .., no_setup, _] = header[8..].first_chunk::<8>()?;
        let bus = match packet.endianness {
            Endianness::Big => u16::from_be_bytes(bus),
            Endianness::Little => u16::from_le_bytes(bus),
        };
        Some(Self {
            address: (bus, device.into()),
            kind: if event == b'E' { Kind::Failed } else { Kind::from_code(kind) },
            endpoint,
            is_completion: event == b'C',
            time: packet.time,
            setup: header[40..].first_chunk().filter(|_| no_setup == 0).map(Setup::parse),
            data,
            length: u32_at(header, 32, packet.endianness)? as usize,
        })
    }

    /// Reads a packet of USBPcap, which is always little-endian.
    pub(in crate::capture::packet) fn from_usbpcap(packet: Packet<'a>) -> Option<Self> {
        const SETUP_STAGE: u8 = 0;
        let header_size = u16::from_le_bytes(*packet.data.first_chunk()?);
        let (header, mut data) = packet.data.split_at_checked(header_size.into())?;
        let &[info, a, b, c, d, endpoint, kind] = header.get(16..)?.first_chunk()?;
        let (kind, mut setup) = (Kind::from_code(kind), None);
        if kind == Kind::Control && header.get(27) == Some(&SETUP_STAGE) {
            let (request, rest) = data.split_first_chunk()?;
            (setup, data) = (Some(Setup::parse(request)), rest);
        }
        Some(Self {
            address: (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d])),
            kind,
            endpoint,
            is_completion: info & 1 == 1,
            time: packet.time,
            setup,
            data,
            length: u32_at(header, 23, Endianness::Little)? as usize,
        })
    }
}
