//! The requests with which drivers set up each kind of USB serial adapter.

use super::transfer::Setup;
use crate::capture::settings::{self, coded_format, level};
use crate::wire::{LineEvent, Signal};

/// The types of requests from the host: to an interface by class, and to either by vendor.
const CLASS: u8 = 0x21;
const VENDOR: u8 = 0x40;
const VENDOR_INTERFACE: u8 = 0x41;

const CDC_SET_LINE_CODING: u8 = 0x20;
const CDC_SET_CONTROL_LINES: u8 = 0x22;
const CH340_WRITE_REGISTERS: u8 = 0x9a;
const CH340_INITIALISE: u8 = 0xa1;
const CH340_SET_CONTROL_LINES: u8 = 0xa4;
const CH340_DIVISOR: u16 = 0x1312;
const CH340_LINE_CONTROL: u16 = 0x2518;
/// The bits of the line control register that turn on the receiver and the transmitter.
const CH340_ENABLED: u8 = 0xc0;
const CP210X_SET_DIVISOR: u8 = 0x01;
const CP210X_SET_LINE_CONTROL: u8 = 0x03;
const CP210X_SET_CONTROL_LINES: u8 = 0x07;
const CP210X_EMBED_EVENTS: u8 = 0x15;
const CP210X_SET_BAUD: u8 = 0x1e;
const FTDI_SET_CONTROL_LINES: u8 = 0x01;
const FTDI_SET_DIVISOR: u8 = 0x03;
const FTDI_SET_DATA: u8 = 0x04;

const STANDARD_RATES: [u32; 15] =
    [300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 28800, 38400, 57600, 115_200, 230_400, 460_800, 921_600];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chip {
    CdcAcm,
    Pl2303,
    Ch340,
    Cp210x,
    Ftdi,
}

impl Chip {
    pub fn from_vendor(vendor: u16) -> Option<Self> {
        match vendor {
            0x067b => Some(Self::Pl2303),
            0x1a86 => Some(Self::Ch340),
            0x10c4 => Some(Self::Cp210x),
            0x0403 => Some(Self::Ftdi),
            _ => None,
        }
    }

    /// For a chip under its buyer's name, or one whose descriptors were not captured.
    pub fn from_request(setup: Setup) -> Option<Self> {
        match (setup.request_type, setup.request, setup.value, setup.length) {
            (CLASS, CDC_SET_LINE_CODING, _, 7) | (CLASS, CDC_SET_CONTROL_LINES, ..) => Some(Self::CdcAcm),
            (VENDOR, CH340_WRITE_REGISTERS, CH340_DIVISOR, _) => Some(Self::Ch340),
            (VENDOR, CH340_INITIALISE, value, 0) if value & 0xc0ff == 0xc09c => Some(Self::Ch340),
            (VENDOR_INTERFACE, CP210X_SET_BAUD, _, 4) => Some(Self::Cp210x),
            // The divisors for 2400, 4800, 9600, 19200, 38400 and 115200 baud.
            (VENDOR, FTDI_SET_DIVISOR, 0x04e2 | 0x0271 | 0x4138 | 0x809c | 0xc04e | 0x001a, 0) => Some(Self::Ftdi),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::CdcAcm => "CDC-ACM",
            Self::Pl2303 => "PL2303",
            Self::Ch340 => "CH340",
            Self::Cp210x => "CP210x",
            Self::Ftdi => "FTDI",
        }
    }

    /// The interface that a request is about.
    pub fn interface(self, setup: Setup) -> u8 {
        let [low, _] = setup.index.to_le_bytes();
        match self {
            _ if setup.request_type != VENDOR => low,
            // It counts its ports from 1, if it has several.
            Self::Ftdi => low.saturating_sub(1),
            _ => 0,
        }
    }

    /// The byte that the request says will start an event among the data.
    pub fn event_escape(self, setup: Setup) -> Option<u8> {
        let is_asked =
            (self, setup.request_type, setup.request) == (Self::Cp210x, VENDOR_INTERFACE, CP210X_EMBED_EVENTS);
        is_asked.then_some(setup.value.to_le_bytes()[0])
    }

    /// What a request does to the line.
    pub fn settings(self, setup: Setup, data: &[u8]) -> impl Iterator<Item = LineEvent<'static>> {
        let Setup { value, index, .. } = setup;
        let [low, high] = value.to_le_bytes();
        let rate = || settings::baud(u32::from_le_bytes(*data.first_chunk()?));
        let events = match (self, setup.request_type, setup.request) {
            (_, CLASS, CDC_SET_LINE_CODING) => match *data {
                [a, b, c, 0x80, stop, parity, bits] => [pl2303_rate([a, b, c]), coded_format(bits, parity, stop)],
                [_, _, _, _, stop, parity, bits] => [rate(), coded_format(bits, parity, stop)],
                _ => [None; 2],
            },
            (_, CLASS, CDC_SET_CONTROL_LINES) => control_lines(low, 0b11),
            (Self::Ch340, VENDOR, CH340_WRITE_REGISTERS) => match value {
                CH340_DIVISOR => [ch340_rate(index), None],
                CH340_LINE_CONTROL => [ch340_format(index.to_le_bytes()[0]), None],
                _ => [None; 2],
            },
            // Drivers also send it with the port off, and then the rest means nothing.
            (Self::Ch340, VENDOR, CH340_INITIALISE) => {
                ch340_format(high).map_or([None; 2], |format| [ch340_rate(index), Some(format)])
            }
            (Self::Ch340, VENDOR, CH340_SET_CONTROL_LINES) => control_lines(!low >> 5, 0b11),
            (Self::Cp210x, VENDOR_INTERFACE, CP210X_SET_BAUD) => [rate(), None],
            (Self::Cp210x, VENDOR_INTERFACE, CP210X_SET_DIVISOR) => [divided(3_686_400, value.into()), None],
            (Self::Cp210x, VENDOR_INTERFACE, CP210X_SET_LINE_CONTROL) => {
                [coded_format(high, low >> 4, low & 0xf), None]
            }
            (Self::Cp210x, VENDOR_INTERFACE, CP210X_SET_CONTROL_LINES)
            | (Self::Ftdi, VENDOR, FTDI_SET_CONTROL_LINES) => control_lines(low, high),
            (Self::Ftdi, VENDOR, FTDI_SET_DIVISOR) => [ftdi_rate(value, index), None],
            (Self::Ftdi, VENDOR, FTDI_SET_DATA) => [coded_format(low, high & 7, high >> 3 & 3), None],
            _ => [None; 2],
        };
        events.into_iter().flatten()
    }
}

/// DTR is bit 0 and RTS bit 1, of both the `levels` and the `mask` of those that change.
fn control_lines(levels: u8, mask: u8) -> [Option<LineEvent<'static>>; 2] {
    [(1, Signal::Dtr), (2, Signal::Rts)]
        .map(|(bit, signal)| (mask & bit != 0).then(|| level(signal, levels & bit != 0)))
}

/// The rate that the driver was asked for, which a divisor only comes close to.
fn divided(clock: u32, divisor: u32) -> Option<LineEvent<'static>> {
    let rate = clock.checked_div(divisor)?;
    let standard = STANDARD_RATES.into_iter().find(|it| it.abs_diff(rate) < it / 40);
    settings::baud(standard.unwrap_or(rate))
}

fn ch340_rate(registers: u16) -> Option<LineEvent<'static>> {
    let [prescaler, divisor] = registers.to_le_bytes();
    let shift = 12 - 3 * (prescaler & 3) - (prescaler >> 2 & 1);
    divided(48_000_000, (256 - u32::from(divisor)) << shift)
}

fn ch340_format(control: u8) -> Option<LineEvent<'static>> {
    (control & CH340_ENABLED == CH340_ENABLED).then_some(())?;
    let parity = if control & 0x08 == 0 { 0 } else { 1 + (control >> 4 & 3) };
    coded_format(5 + (control & 3), parity, control & 0x04)
}

/// A rate that is not in the chip's list is given as a mantissa and an exponent, which newer chips lay out differently.
fn pl2303_rate([low, high, odd]: [u8; 3]) -> Option<LineEvent<'static>> {
    let is_newer = high >> 5 != 0 || odd != 0;
    let (top, shift) = if is_newer { (high & 0x0f, high >> 5 << 1 | odd & 1) } else { (high & 1, high & 0x0e) };
    divided(32 * 12_000_000, u32::from(u16::from_le_bytes([low, top])) << shift)
}

fn ftdi_rate(value: u16, index: u16) -> Option<LineEvent<'static>> {
    // A third bit of the fraction has no fixed place, and is too small to change the rate meant.
    let eighths = [0, 4, 2, 1][usize::from(value >> 14)];
    let clock = if index & 0x0200 == 0 { 3_000_000 } else { 12_000_000 };
    divided(8 * clock, 8 * u32::from(value & 0x3fff) + eighths)
}
