//! How much some bytes look like a display's traffic, to choose between two readings of one text.

use crate::dissector::{ESC, FF};

const US: u8 = 0x1f;

/// How many bytes after ESC or US may be anything.
const COMMAND_LENGTH: usize = 3;
/// Traffic has at most one byte in this many that is neither text nor part of a command.
const STRAY_SHARE: usize = 4;

/// Points for each command, less one for each byte that is neither text nor part of a command.
pub fn score(bytes: &[u8]) -> isize {
    let (mut score, mut command_end) = (0, 0);
    for (at, &byte) in bytes.iter().enumerate() {
        match (byte, bytes.get(at + 1)) {
            (ESC, Some(b'!'..=b'~' | 0x11..=0x13)) => (score, command_end) = (score + 2, at + COMMAND_LENGTH),
            (US, Some(_)) => command_end = at + COMMAND_LENGTH,
            (b'\n' | FF | b'\r' | b' '..=b'~', _) => {}
            _ => score -= isize::from(at == 0 || at > command_end),
        }
    }
    score
}

/// Whether the bytes are mostly text and commands, as noise and other protocols are not.
pub fn is_plausible(bytes: &[u8]) -> bool {
    score(bytes) + (bytes.len() / STRAY_SHARE).cast_signed() >= 0
}

/// Whether there is a byte that text does not have.
pub fn has_command(bytes: &[u8]) -> bool {
    bytes.iter().any(|&byte| byte < b' ' && !b"\t\n\r".contains(&byte))
}

/// Whether there is a byte that starts the commands of most sets.
pub fn has_escape(bytes: &[u8]) -> bool {
    bytes.windows(2).any(|pair| matches!(pair, [ESC | US, _]))
}
