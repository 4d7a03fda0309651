//! Writes traffic as each program would have logged it.

mod monitors;
mod pasted;

pub use monitors::monitors;
pub use pasted::pasted;

use crate::support::hex;

/// A log, and the format that it should be recognised as.
pub struct Log {
    pub name: &'static str,
    pub format: &'static str,
    pub text: String,
}

/// A byte inside a Python or C string.
pub fn escaped(byte: u8) -> String {
    match byte {
        b'\\' | b'\'' | b'"' => format!("\\{}", char::from(byte)),
        b'\r' => "\\r".into(),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\\x{byte:02x}"),
    }
}

fn named(byte: u8) -> String {
    const NAMES: &str = "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI DLE DC1 DC2 DC3 \
                         DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US";
    NAMES.split(' ').nth(byte.into()).map_or(char::from(byte).into(), |name| format!("<{name}>"))
}

/// A line for each `width` bytes, from their offset and themselves.
fn rows(bytes: &[u8], width: usize, row: impl Fn(usize, &[u8]) -> String) -> String {
    bytes.chunks(width).enumerate().map(|(index, bytes)| row(index * width, bytes) + "\n").collect()
}

/// Sixteen bytes with two spaces in the middle, padded to their full width.
fn halves(row: &[u8]) -> String {
    let halves: Vec<_> = row.chunks(8).map(|half| hex(half, " ")).collect();
    format!("{:48}", halves.join("  "))
}
