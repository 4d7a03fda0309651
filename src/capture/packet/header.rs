//! Knows a packet by its headers, in bytes that were copied out of a packet tool.

use super::PacketFile;

/// Where IP starts: bare, on a loopback, behind Ethernet, a VLAN tag, and Linux's two cooked headers.
const IP_STARTS: [usize; 6] = [0, 4, 14, 18, 16, 20];

/// Whether `bytes` start as a packet or a packet file does, and so are more than what crossed the line.
pub fn starts_with_header(bytes: &[u8]) -> bool {
    let is_file = bytes.len() >= 24 && PacketFile::recognise(bytes).is_some();
    is_file || is_usbpcap(bytes) || is_usbmon(bytes) || IP_STARTS.iter().filter_map(|&at| bytes.get(at..)).any(is_ip)
}

/// Its own length, and further on the direction, the bus, the device, the kind of transfer and the data's length.
fn is_usbpcap(bytes: &[u8]) -> bool {
    matches!(bytes, [27 | 28, 0, ..]) && matches!(bytes.get(16..27), Some([0 | 1, _, 0, _, 0, _, 0..=3, _, _, _, 0]))
}

/// After the request's id: the event, the kind of transfer, the endpoint, the device, the bus and the setup flag.
fn is_usbmon(bytes: &[u8]) -> bool {
    bytes.len() >= 48 && matches!(bytes[8..], [b'S' | b'C', 0..=3, 0..=0x0f | 0x80..=0x8f, _, _, 0, 0 | b'-', ..])
}

/// Version 4 or 6, unfragmented, with ICMP, TCP or UDP inside.
fn is_ip(bytes: &[u8]) -> bool {
    match bytes {
        [0x45, _, _, _, _, _, 0 | 0x40, 0, _, 1 | 6 | 17, ..] => bytes.len() >= 28,
        [0x60, 0..=0x0f, _, _, 0..=5, _, 6 | 17 | 58, ..] => bytes.len() >= 48,
        _ => false,
    }
}
