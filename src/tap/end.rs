//! How the user names an end of the line.

use std::fmt;
use std::net::{Ipv4Addr, SocketAddr};
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use super::remark::Remark;
use crate::wire::{CharacterFormat, Parity};

/// Where the host or the device is reached.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// A serial port, by name.
    Serial(String),
    /// A virtual port that we create, with a link to it at this path.
    Pty(PathBuf),
    /// A TCP server, as `HOST:PORT`.
    Tcp(String),
    /// An address at which we wait for a TCP client.
    Listen(SocketAddr),
    /// Nothing: it takes every byte and sends none.
    None,
}

/// How a serial port is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub baud: u32,
    pub format: CharacterFormat,
}

impl Settings {
    /// What is not given is as displays leave the factory: 9600 baud, 8N1.
    pub fn or_default(baud: Option<NonZeroU32>, format: Option<CharacterFormat>) -> Self {
        Self { baud: baud.map_or(9600, NonZeroU32::get), format: format.unwrap_or_default() }
    }

    /// How long one character takes, from its start bit to its last stop bit.
    pub(super) fn character_time(self) -> Duration {
        let CharacterFormat { data_bits, parity, stop_bits } = self.format;
        let bits = 1 + data_bits + u8::from(parity != Parity::None) + stop_bits;
        Duration::from_nanos((u64::from(bits) * 1_000_000_000).div_ceil(self.baud.max(1).into()))
    }

    /// A warning, if `port` was asked for these settings and `took` others.
    pub fn compare(self, took: Self, port: impl fmt::Display) -> Option<Remark> {
        (took != self).then(|| Remark::Warning(format!("{port} cannot do {self}; it runs at {took}")))
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} baud {}", self.baud, self.format)
    }
}

/// Text that is no [`End`].
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum EndError {
    #[error("expected a serial port, pty:LINK, tcp:HOST:PORT, listen:[ADDRESS:]PORT or none")]
    Unknown,
    #[error("expected the path of the link to create, as in pty:/tmp/pole")]
    Pty,
    #[error("expected a host and a port, as in tcp:192.168.1.50:4001")]
    Tcp,
    #[error("expected a port or an IP address and a port, as in listen:9100 or listen:0.0.0.0:9100")]
    Listen,
}

impl FromStr for End {
    type Err = EndError;

    fn from_str(text: &str) -> Result<Self, EndError> {
        match text.split_once(':') {
            Some(("pty", "")) => Err(EndError::Pty),
            Some(("pty", link)) => Ok(Self::Pty(link.into())),
            Some(("tcp", address)) => match address.rsplit_once(':') {
                Some((host, port)) if !host.is_empty() && port.parse::<u16>().is_ok() => {
                    Ok(Self::Tcp(address.to_owned()))
                }
                _ => Err(EndError::Tcp),
            },
            Some(("listen", address)) => match address.strip_prefix("localhost:").unwrap_or(address).parse::<u16>() {
                Ok(port) => Ok(Self::Listen((Ipv4Addr::LOCALHOST, port).into())),
                Err(_) => address.parse().map(Self::Listen).map_err(|_| EndError::Listen),
            },
            // `COM3:` is how DOS wrote it, and the names in /dev/serial/by-path hold colons.
            Some((name, "")) if name.to_ascii_uppercase().starts_with("COM") => name.parse(),
            Some((before, _)) if !before.contains('/') => Err(EndError::Unknown),
            _ if text.is_empty() => Err(EndError::Unknown),
            _ if text == "none" => Ok(Self::None),
            _ => Ok(Self::Serial(text.to_owned())),
        }
    }
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Serial(name) => f.write_str(name),
            Self::Pty(link) => write!(f, "pty:{}", link.display()),
            Self::Tcp(address) => write!(f, "tcp:{address}"),
            Self::Listen(address) => write!(f, "listen:{address}"),
            Self::None => f.write_str("none"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ends_print_as_they_are_written() {
        let by_path = "/dev/serial/by-path/pci-0000:00:14.0-usb-0:1:1.0-port0";
        for text in ["COM3", by_path, "pty:pole", "tcp:[::1]:4001", "listen:0.0.0.0:9100", "none"] {
            assert_eq!(text.parse::<End>().unwrap().to_string(), text);
        }
        assert_eq!("com3:".parse(), Ok(End::Serial("com3".into())));
    }

    #[test]
    fn listening_is_on_loopback_unless_an_address_is_given() {
        for text in ["listen:9100", "listen:localhost:9100"] {
            assert_eq!(text.parse::<End>().unwrap().to_string(), "listen:127.0.0.1:9100");
        }
    }

    #[test]
    fn a_mistake_is_not_taken_for_a_serial_port() {
        for (text, error) in [
            ("", EndError::Unknown),
            ("192.168.1.50:4001", EndError::Unknown),
            ("pty:", EndError::Pty),
            ("tcp:server", EndError::Tcp),
            ("tcp::4001", EndError::Tcp),
            ("listen:70000", EndError::Listen),
        ] {
            assert_eq!(text.parse::<End>(), Err(error), "{text}");
        }
    }
}
