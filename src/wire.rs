//! What every source of traffic reports, be it a file or a live line.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

/// Who sent some bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The till.
    Host,
    /// The display, or the printer behind it.
    Device,
}

impl Direction {
    /// `host` or `device`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Host => "host",
            Self::Device => "device",
        }
    }

    /// The other side of the line.
    pub fn opposite(self) -> Self {
        match self {
            Self::Host => Self::Device,
            Self::Device => Self::Host,
        }
    }
}

/// Bytes that were read in one go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chunk<'a> {
    /// Who sent them.
    pub direction: Direction,
    /// When: since 1970 if the source has dates, or else since its own zero.
    pub time: Option<Duration>,
    /// The bytes as they were on the line.
    pub bytes: &'a [u8],
}

impl<'a> Chunk<'a> {
    /// Bytes from either side, with their time if it is known.
    pub fn new(direction: Direction, time: Option<Duration>, bytes: &'a [u8]) -> Self {
        Self { direction, time, bytes }
    }

    /// Bytes from the host, at no known time.
    pub fn host(bytes: &'a [u8]) -> Self {
        Self::new(Direction::Host, None, bytes)
    }
}

/// A time as JSON gives it: to the microsecond, which a double holds for any date.
pub(crate) fn seconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}

/// One thing that a source reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Bytes on the line.
    Data(Chunk<'a>),
    /// Bytes from this side crossed the line here, but the source does not have them.
    Gap(Direction),
    /// The source replaces some bytes with a placeholder, so its data cannot be held against the host.
    Lossy,
    /// Something other than data happened on the line.
    Line(Option<Duration>, LineEvent<'a>),
    /// A live source has nothing more for now.
    Idle,
    /// A remark about the source, such as the format chosen.
    Note(&'a str),
    /// A reason why the result may be wrong.
    Warning(&'a str),
}

/// A change of the line itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineEvent<'a> {
    /// The port was set to this many bits per second.
    Baud(u32),
    /// The port was set to this character format.
    Format(CharacterFormat),
    /// A handshake line went up.
    Raised(Signal),
    /// A handshake line went down.
    Dropped(Signal),
    /// Anything else, in words: a port that closed, a peer that came back.
    Status(&'a str),
    /// A port could not read what one side sent.
    Fault {
        /// Who sent it.
        direction: Direction,
        /// What was wrong.
        fault: LineFault,
        /// What the port made of the damaged characters. They are in no [`Chunk`].
        bytes: &'a [u8],
    },
}

/// What can go wrong with a character on its way into a serial port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[non_exhaustive]
pub enum LineFault {
    /// Its stop bit was missing, as is usual at a wrong baud rate.
    #[strum(to_string = "framing error")]
    Framing,
    /// Its parity bit was wrong.
    #[strum(to_string = "parity error")]
    Parity,
    /// The line stayed at zero for longer than a character, as it does for a much slower sender.
    #[strum(to_string = "break")]
    Break,
    /// It came before the port had room for it, and is lost.
    #[strum(to_string = "overrun")]
    Overrun,
}

/// How many damaged bytes the text of a fault shows.
const SHOWN_DAMAGE: usize = 8;

impl fmt::Display for LineEvent<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Baud(baud) => write!(f, "port set to {baud} baud"),
            Self::Format(format) => write!(f, "port set to {format}"),
            Self::Raised(signal) => write!(f, "{signal} raised"),
            Self::Dropped(signal) => write!(f, "{signal} dropped"),
            Self::Status(status) => f.write_str(status),
            Self::Fault { direction, fault, bytes } => {
                write!(f, "{fault} on the line from the {}", direction.name())?;
                for (index, byte) in bytes.iter().take(SHOWN_DAMAGE).enumerate() {
                    write!(f, "{} {byte:02X}", if index == 0 { ", read as" } else { "" })?;
                }
                match bytes.len().saturating_sub(SHOWN_DAMAGE) {
                    0 => Ok(()),
                    more => write!(f, " and {more} more"),
                }
            }
        }
    }
}

/// A handshake line, named as the host sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "UPPERCASE")]
#[non_exhaustive]
pub enum Signal {
    /// The host is ready.
    Dtr,
    /// The host wants to send.
    Rts,
    /// The device is ready.
    Dsr,
    /// The device lets the host send.
    Cts,
}

/// Data bits, parity and stop bits, written as in `8N1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CharacterFormat {
    pub(crate) data_bits: u8,
    pub(crate) parity: Parity,
    pub(crate) stop_bits: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(ascii_case_insensitive)]
pub(crate) enum Parity {
    #[strum(serialize = "N")]
    None,
    #[strum(serialize = "O")]
    Odd,
    #[strum(serialize = "E")]
    Even,
    #[strum(serialize = "M")]
    Mark,
    #[strum(serialize = "S")]
    Space,
}

impl Default for CharacterFormat {
    fn default() -> Self {
        Self { data_bits: 8, parity: Parity::None, stop_bits: 1 }
    }
}

impl fmt::Display for CharacterFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.data_bits, self.parity, self.stop_bits)
    }
}

/// Text that is no [`CharacterFormat`].
#[derive(Debug, thiserror::Error)]
#[error("expected data bits (5 to 8), parity (N, E or O) and stop bits (1 or 2), as in 8N1")]
#[non_exhaustive]
pub struct CharacterFormatError;

impl FromStr for CharacterFormat {
    type Err = CharacterFormatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let &[data @ b'5'..=b'8', _, stop @ b'1'..=b'2'] = text.as_bytes() else {
            return Err(CharacterFormatError);
        };
        let parity = text[1..2].parse().map_err(|_| CharacterFormatError)?;
        Ok(Self { data_bits: data - b'0', parity, stop_bits: stop - b'0' })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_shows_the_start_of_its_damage() {
        let told = |fault, bytes| LineEvent::Fault { direction: Direction::Host, fault, bytes }.to_string();
        assert_eq!(told(LineFault::Break, b""), "break on the line from the host");
        assert_eq!(
            told(LineFault::Framing, b"0123456789"),
            "framing error on the line from the host, read as 30 31 32 33 34 35 36 37 and 2 more"
        );
    }

    #[test]
    fn a_character_format_reads_in_either_case() {
        assert_eq!("7e2".parse::<CharacterFormat>().unwrap().to_string(), "7E2");
        for wrong in ["", "8N", "9N1", "8X1", "8N3", "8é1"] {
            assert!(wrong.parse::<CharacterFormat>().is_err(), "{wrong}");
        }
    }
}
