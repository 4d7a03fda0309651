//! A device's endpoints, and the interface and port that each belongs to.

use arrayvec::ArrayVec;

use super::answers::{Cp210xEvents, FtdiStatus};
use super::hid::Wrapper;
use super::transfer::{IN, Kind};

/// A device has at most fifteen endpoints each way.
const MAX_ENDPOINTS: usize = 30;
const FULL_SPEED_PACKET: usize = 64;

const INTERFACE_DESCRIPTOR: u8 = 4;
const ENDPOINT_DESCRIPTOR: u8 = 5;

/// What an interface is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// The vendor's own, or not captured.
    Unspecified,
    CdcData,
    Printer,
    Storage,
    Other(&'static str),
}

impl Class {
    fn from_code(code: u8) -> Self {
        match code {
            0x01 => Self::Other("audio"),
            0x06 => Self::Other("camera"),
            0x07 => Self::Printer,
            0x08 => Self::Storage,
            0x0a => Self::CdcData,
            0x0b => Self::Other("smart card"),
            0x0e => Self::Other("video"),
            0xe0 => Self::Other("wireless"),
            // Some displays' firmware leaves the class at zero, or keeps CDC's data with its control.
            0x00 | 0x02 | 0x03 | 0xff => Self::Unspecified,
            _ => Self::Other("no serial port"),
        }
    }
}

pub struct Endpoint {
    pub address: u8,
    pub kind: Kind,
    pub interface: u8,
    pub class: Class,
    /// Which of the device's ports it belongs to, from 0, if it is a bulk endpoint.
    pub port: usize,
    pub packet_size: usize,
    pub ftdi: FtdiStatus,
}

/// What has been learnt about one port, or one HID interface, from its traffic.
#[derive(Clone, Copy, Default)]
pub struct Learnt {
    pub is_storage: bool,
    pub cp210x: Cp210xEvents,
    /// Known from the host's first report on.
    pub wrapper: Option<Wrapper>,
}

#[derive(Default)]
pub struct Endpoints(ArrayVec<Endpoint, MAX_ENDPOINTS>);

impl Endpoints {
    /// Those that a configuration descriptor names.
    pub fn described(mut data: &[u8]) -> Self {
        let mut endpoints = Self::default();
        let (mut interface, mut class) = (0, Class::Unspecified);
        while let Some(&length @ 2..) = data.first()
            && let Some((descriptor, rest)) = data.split_at_checked(length.into())
        {
            match *descriptor {
                [_, INTERFACE_DESCRIPTOR, number, _, _, code, ..] => {
                    (interface, class) = (number, Class::from_code(code))
                }
                [_, ENDPOINT_DESCRIPTOR, address, attributes, a, b, ..] if !endpoints.0.is_full() => {
                    let kind =
                        [Kind::Control, Kind::Isochronous, Kind::Bulk, Kind::Interrupt][usize::from(attributes & 3)];
                    let port = endpoints.bulk().last().map_or(0, |it| it.port + usize::from(it.interface != interface));
                    let packet_size = usize::from(u16::from_le_bytes([a, b])).max(8);
                    let ftdi = FtdiStatus::default();
                    endpoints.0.push(Endpoint { address, kind, interface, class, port, packet_size, ftdi });
                }
                _ => {}
            }
            data = rest;
        }
        endpoints
    }

    pub fn kind_of(&self, address: u8) -> Option<Kind> {
        self.0.iter().find(|it| it.address == address).map(|it| it.kind)
    }

    /// Endpoints that no descriptor has named are paired up in the order in which they appear.
    pub fn get(&mut self, address: u8, kind: Kind) -> Option<&mut Endpoint> {
        if self.kind_of(address).is_none() {
            let port = self.bulk().filter(|it| it.address & IN == address & IN).count();
            let (class, packet_size, ftdi) = (Class::Unspecified, FULL_SPEED_PACKET, FtdiStatus::default());
            self.0.try_push(Endpoint { address, kind, interface: 0, class, port, packet_size, ftdi }).ok()?;
        }
        self.0.iter_mut().find(|it| it.address == address)
    }

    /// The port that a request to `interface` is about. In CDC, its data interface follows the one addressed.
    pub fn port_of(&self, interface: u8) -> (usize, Class) {
        self.bulk().find(|it| it.interface >= interface).map_or((0, Class::Unspecified), |it| (it.port, it.class))
    }

    fn bulk(&self) -> impl Iterator<Item = &Endpoint> {
        self.0.iter().filter(|it| it.kind == Kind::Bulk)
    }
}
