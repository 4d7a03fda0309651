//! Takes Telnet and its RFC 2217 port control out of a connection that turns out to use them.

use std::time::Duration;

use arrayvec::ArrayVec;

use crate::capture::collector::{Collector, Rank};
use crate::capture::settings;
use crate::wire::{Direction, LineEvent, Signal};

const IAC: u8 = 0xff;
const WILL: u8 = 0xfb;
const DONT: u8 = 0xfe;
const BEGIN: u8 = 0xfa;
const END: u8 = 0xf0;

const COM_PORT: u8 = 44;
/// The options that clients and device servers open with: binary, echo, suppress go-ahead,
/// terminal type, window size and the port.
const OPENING_OPTIONS: [u8; 6] = [0, 1, 3, 24, 31, COM_PORT];

const SET_BAUD: u8 = 1;
const SET_DATA_BITS: u8 = 2;
const SET_PARITY: u8 = 3;
const SET_STOP_BITS: u8 = 4;
const SET_CONTROL: u8 = 5;
const NOTIFY_MODEM_STATE: u8 = 107;

/// The longest subnegotiation that is of interest.
const MAX_REQUEST: usize = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Expecting {
    #[default]
    Data,
    Command,
    Option,
    Request,
    RequestCommand,
}

#[derive(Default)]
struct Side {
    has_spoken: bool,
    state: Expecting,
    request: ArrayVec<u8, MAX_REQUEST>,
}

#[derive(Default)]
pub struct Telnet {
    is_spoken: bool,
    sides: [Side; 2],
    data_bits: Option<u8>,
    parity: u8,
}

impl Telnet {
    /// For a connection that is known to use Telnet.
    pub fn spoken() -> Self {
        Self { is_spoken: true, ..Self::default() }
    }

    pub fn push(&mut self, from: Direction, time: Option<Duration>, bytes: &[u8], collector: &mut Collector) {
        let is_first = !std::mem::replace(&mut self.sides[from as usize].has_spoken, true);
        self.is_spoken |= match *bytes {
            [IAC, WILL..=DONT, option, ..] => is_first && OPENING_OPTIONS.contains(&option),
            [IAC, BEGIN, COM_PORT, ..] => bytes.ends_with(&[IAC, END]),
            _ => false,
        };
        if !self.is_spoken {
            return collector.data(from, time, bytes);
        }
        let mut data = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            if let Some(request) = self.sides[from as usize].take(byte, &mut data) {
                collector.data(from, time, &data);
                data.clear();
                self.request(&request, time, collector);
            }
        }
        collector.data(from, time, &data);
    }

    fn request(&mut self, request: &[u8], time: Option<Duration>, collector: &mut Collector) {
        let [COM_PORT, request @ ..] = request else { return };
        collector.promote(Rank::Serial);
        let mut line = |event: Option<LineEvent<'static>>| collector.line(time, event);
        // A value of zero asks for the setting, and changes nothing.
        match *request {
            [SET_BAUD, a, b, c, d] => line(settings::baud(u32::from_be_bytes([a, b, c, d]))),
            [SET_DATA_BITS, bits @ 1..=u8::MAX] => self.data_bits = Some(bits),
            [SET_PARITY, parity @ 1..=u8::MAX] => self.parity = parity - 1,
            // Clients set the stop bits last.
            [SET_STOP_BITS, stop @ 1..=u8::MAX] => {
                line(settings::coded_format(self.data_bits.unwrap_or(8), self.parity, stop - 1));
            }
            [SET_CONTROL, code @ (8 | 9)] => line(Some(settings::level(Signal::Dtr, code == 8))),
            [SET_CONTROL, code @ (11 | 12)] => line(Some(settings::level(Signal::Rts, code == 11))),
            [NOTIFY_MODEM_STATE, state] => {
                for (changed, signal) in [(0x01, Signal::Cts), (0x02, Signal::Dsr)] {
                    let level = settings::level(signal, state & (changed << 4) != 0);
                    line((state & changed != 0).then_some(level));
                }
            }
            _ => {}
        }
    }
}

impl Side {
    /// Adds `byte` to `data` if it is data. Returns the subnegotiation that it ends.
    fn take(&mut self, byte: u8, data: &mut Vec<u8>) -> Option<ArrayVec<u8, MAX_REQUEST>> {
        let before = self.state;
        self.state = match (before, byte) {
            (Expecting::Data, IAC) => Expecting::Command,
            (Expecting::Data, _) | (Expecting::Command, IAC) => {
                data.push(byte);
                Expecting::Data
            }
            (Expecting::Command, WILL..=DONT) => Expecting::Option,
            (Expecting::Command, BEGIN) => Expecting::Request,
            (Expecting::Request, IAC) => Expecting::RequestCommand,
            (Expecting::Request, _) | (Expecting::RequestCommand, IAC) => {
                self.request.extend((!self.request.is_full()).then_some(byte));
                Expecting::Request
            }
            (Expecting::Command | Expecting::Option | Expecting::RequestCommand, _) => Expecting::Data,
        };
        (before == Expecting::RequestCommand && self.state == Expecting::Data).then(|| self.request.take())
    }
}
