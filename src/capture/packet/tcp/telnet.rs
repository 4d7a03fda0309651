//! Takes Telnet and its RFC 2217 port control out of a connection that turns out to use them.

use std::mem;
use std::time::Duration;

use arrayvec::ArrayVec;

use crate::capture::collector::{Collector, Rank};
use crate::capture::settings;
use crate::wire::{Direction, LineEvent, Signal};

const IAC: u8 = 0xff;
const WILL: u8 = 0xfb;
const WONT: u8 = 0xfc;
const DO: u8 = 0xfd;
const DONT: u8 = 0xfe;
const BEGIN: u8 = 0xfa;
const END: u8 = 0xf0;

const BINARY: u8 = 0;
const COM_PORT: u8 = 44;
/// The options that clients and device servers open with: binary, echo, suppress go-ahead,
/// terminal type, window size and the port.
const OPENING_OPTIONS: [u8; 6] = [BINARY, 1, 3, 24, 31, COM_PORT];

const SET_BAUD: u8 = 1;
const SET_DATA_BITS: u8 = 2;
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
    /// The option that this verb is about.
    Option(u8),
    Request,
    RequestCommand,
}

#[derive(Default)]
struct Side {
    has_spoken: bool,
    state: Expecting,
    request: ArrayVec<u8, MAX_REQUEST>,
    /// Whether a NUL after its CR is Telnet's and no data, as it is until binary mode is agreed on.
    pads_returns: bool,
    is_after_return: bool,
}

/// What one side says to the other's Telnet.
enum Message {
    /// A verb and an option.
    Negotiation(u8, u8),
    Request(ArrayVec<u8, MAX_REQUEST>),
}

#[derive(Default)]
pub struct Telnet {
    is_spoken: bool,
    has_opened: bool,
    sides: [Side; 2],
    format: FormatParts,
}

/// A character format, whose parts are set one by one and in any order.
#[derive(Default)]
struct FormatParts {
    /// The data bits, the parity and the stop bits, as RFC 2217 codes them.
    codes: [Option<u8>; 3],
    /// Which of them have been set since the format was last reported.
    is_new: [bool; 3],
}

impl FormatParts {
    /// Gives the format once all of it is new.
    fn set(&mut self, part: usize, code: u8) -> Option<LineEvent<'static>> {
        (self.codes[part], self.is_new[part]) = (Some(code), true);
        if self.is_new == [true; 3] { self.take() } else { None }
    }

    /// Gives the format if any of it is new.
    fn take(&mut self) -> Option<LineEvent<'static>> {
        mem::take(&mut self.is_new).contains(&true).then_some(())?;
        let [bits, parity, stop] = self.codes;
        settings::coded_format(bits.unwrap_or(8), parity.unwrap_or(1) - 1, stop.unwrap_or(1) - 1)
    }
}

impl Telnet {
    /// For a connection that is known to use Telnet.
    pub fn spoken() -> Self {
        Self { is_spoken: true, ..Self::default() }
    }

    pub fn push(&mut self, from: Direction, time: Option<Duration>, bytes: &[u8], collector: &mut Collector) {
        let is_first = !mem::replace(&mut self.sides[from as usize].has_spoken, true);
        let is_opening =
            is_first && matches!(*bytes, [IAC, WILL..=DONT, option, ..] if OPENING_OPTIONS.contains(&option));
        // A capture that starts later cannot tell the mode, and keeps every byte.
        if is_opening && !mem::replace(&mut self.has_opened, true) {
            self.sides.iter_mut().for_each(|side| side.pads_returns = true);
        }
        self.is_spoken |= is_opening || matches!(*bytes, [IAC, BEGIN, COM_PORT, .., IAC, END]);
        if !self.is_spoken {
            return collector.data(from, time, bytes);
        }
        let mut data = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            let Some(message) = self.sides[from as usize].take(byte, &mut data) else { continue };
            self.give(from, time, &mem::take(&mut data), collector);
            match message {
                Message::Request(request) => self.request(&request, time, collector),
                Message::Negotiation(verb, BINARY) => {
                    let sender = if matches!(verb, WILL | WONT) { from } else { from.opposite() };
                    self.sides[sender as usize].pads_returns = !matches!(verb, WILL | DO);
                }
                Message::Negotiation(..) => {}
            }
        }
        self.give(from, time, &data, collector);
    }

    fn give(&mut self, from: Direction, time: Option<Duration>, data: &[u8], collector: &mut Collector) {
        if !data.is_empty() && from == Direction::Host {
            collector.line(time, self.format.take());
        }
        collector.data(from, time, data);
    }

    fn request(&mut self, request: &[u8], time: Option<Duration>, collector: &mut Collector) {
        let [COM_PORT, request @ ..] = request else { return };
        collector.promote(Rank::Serial);
        let mut line = |event: Option<LineEvent<'static>>| collector.line(time, event);
        // A value of zero asks for the setting, and changes nothing.
        match *request {
            [SET_BAUD, a, b, c, d] => line(settings::baud(u32::from_be_bytes([a, b, c, d]))),
            [part @ SET_DATA_BITS..=SET_STOP_BITS, code @ 1..=u8::MAX] => {
                line(self.format.set(usize::from(part - SET_DATA_BITS), code));
            }
            [SET_CONTROL, code @ (8 | 9)] => line(Some(settings::level(Signal::Dtr, code == 8))),
            [SET_CONTROL, code @ (11 | 12)] => line(Some(settings::level(Signal::Rts, code == 11))),
            [NOTIFY_MODEM_STATE, state] => settings::modem_changes(state).map(Some).for_each(line),
            _ => {}
        }
    }
}

impl Side {
    /// Adds `byte` to `data` if it is data. Returns the message that it ends.
    fn take(&mut self, byte: u8, data: &mut Vec<u8>) -> Option<Message> {
        let before = self.state;
        self.state = match (before, byte) {
            (Expecting::Data, IAC) => Expecting::Command,
            (Expecting::Data, _) | (Expecting::Command, IAC) => {
                let is_padding =
                    mem::replace(&mut self.is_after_return, byte == b'\r') && byte == 0 && self.pads_returns;
                data.extend((!is_padding).then_some(byte));
                Expecting::Data
            }
            (Expecting::Command, WILL..=DONT) => Expecting::Option(byte),
            (Expecting::Command, BEGIN) => Expecting::Request,
            (Expecting::Request, IAC) => Expecting::RequestCommand,
            (Expecting::Request, _) | (Expecting::RequestCommand, IAC) => {
                self.request.extend((!self.request.is_full()).then_some(byte));
                Expecting::Request
            }
            (Expecting::Command | Expecting::Option(_) | Expecting::RequestCommand, _) => Expecting::Data,
        };
        match (before, self.state) {
            (Expecting::Option(verb), _) => Some(Message::Negotiation(verb, byte)),
            (Expecting::RequestCommand, Expecting::Data) => Some(Message::Request(self.request.take())),
            _ => None,
        }
    }
}
