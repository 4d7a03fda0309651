//! The requests that Windows sends a serial driver, as every Windows monitor names them.

use crate::capture::settings;
use crate::capture::text::scan;
use crate::wire::{LineEvent, Signal};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Request {
    Write,
    Read,
    SetBaud,
    SetFormat,
    Line(LineEvent<'static>),
    Other,
}

const REQUESTS: &[(&str, Request)] = &[
    ("IRP_MJ_WRITE", Request::Write),
    ("IRP_MJ_READ", Request::Read),
    ("IRP_MJ_CREATE", Request::Line(LineEvent::Status("port opened"))),
    ("IRP_MJ_CLOSE", Request::Line(LineEvent::Status("port closed"))),
    ("IOCTL_SERIAL_SET_BAUD_RATE", Request::SetBaud),
    ("IOCTL_SERIAL_SET_LINE_CONTROL", Request::SetFormat),
    ("IOCTL_SERIAL_SET_DTR", Request::Line(LineEvent::Raised(Signal::Dtr))),
    ("IOCTL_SERIAL_CLR_DTR", Request::Line(LineEvent::Dropped(Signal::Dtr))),
    ("IOCTL_SERIAL_SET_RTS", Request::Line(LineEvent::Raised(Signal::Rts))),
    ("IOCTL_SERIAL_CLR_RTS", Request::Line(LineEvent::Dropped(Signal::Rts))),
];

impl Request {
    /// The request that `text` names.
    pub fn named_in(text: &str) -> Option<Self> {
        let known = REQUESTS.iter().find(|(name, _)| scan::contains(text, name));
        known.map(|&(_, request)| request).or_else(|| is_name(text).then_some(Self::Other))
    }

    /// What the request does to the line, going by the monitor's words for its arguments.
    pub fn described(self, details: &str) -> Option<LineEvent<'static>> {
        match self {
            Self::SetBaud => settings::baud(["Rate:", "Rate="].iter().find_map(|it| scan::labelled(details, it))?),
            Self::SetFormat => {
                let parity = scan::value_of(details, "Parity")?.get(..1)?.parse().ok()?;
                let is_one = scan::word(scan::value_of(details, "StopBits")?).0 == "1";
                let data_bits = scan::labelled(details, "WordLength")?;
                settings::format(data_bits, parity, if is_one { 1 } else { 2 })
            }
            _ => self.encoded(&[]),
        }
    }

    /// What the request does to the line, going by the structure that it carries.
    pub fn encoded(self, data: &[u8]) -> Option<LineEvent<'static>> {
        match (self, data) {
            (Self::SetBaud, _) => settings::baud(u32::from_le_bytes(*data.first_chunk()?)),
            (Self::SetFormat, &[stop, parity, bits, ..]) => settings::coded_format(bits, parity, stop),
            (Self::Line(event), _) => Some(event),
            _ => None,
        }
    }
}

/// Whether `word` starts with the name of a request.
pub fn is_name(word: &str) -> bool {
    scan::starts_with_any(word, &["IRP_M", "IOCTL_"])
}

/// The port in a heading such as `Written data (COM3)`.
pub fn port_in(text: &str) -> Option<&str> {
    text.rsplit([' ', '(', ')'])
        .find(|word| scan::after(word, "COM").is_some_and(|digits| scan::number::<u16>(digits, 10).is_some()))
}
