//! Bytes as the manuals spell them.

use std::fmt::{self, Display, Write};

pub(crate) const NUL: u8 = 0x00;
pub(crate) const ENQ: u8 = 0x05;
pub(crate) const FF: u8 = 0x0C;
pub(crate) const DLE: u8 = 0x10;
pub(crate) const ESC: u8 = 0x1B;

/// The names of the bytes 00 to 20.
pub(crate) const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR", "SO", "SI", "DLE",
    "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US", "SP",
];

/// Whether `byte` is below the space.
pub(crate) fn is_control(byte: u8) -> bool {
    byte < 0x20
}

/// `1B 51 41` as `ESC Q A`.
pub(crate) fn spelled(bytes: &[u8]) -> impl Display {
    spaced(bytes, |byte, f| match CONTROL_NAMES.get(usize::from(byte)) {
        Some(name) => f.write_str(name),
        None if byte.is_ascii_graphic() => f.write_char(char::from(byte)),
        None => write!(f, "{byte:02X}"),
    })
}

/// Bytes as `1B 51 41`.
pub(crate) fn hex(bytes: &[u8]) -> impl Display {
    spaced(bytes, |byte, f| write!(f, "{byte:02X}"))
}

fn spaced(bytes: &[u8], write: impl Fn(u8, &mut fmt::Formatter<'_>) -> fmt::Result) -> impl Display {
    fmt::from_fn(move |f| {
        for (index, &byte) in bytes.iter().enumerate() {
            if index > 0 {
                f.write_char(' ')?;
            }
            write(byte, f)?;
        }
        Ok(())
    })
}
