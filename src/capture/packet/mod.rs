//! Packet captures, as files and as the text that packet tools print.

mod file;
mod follow;
mod header;
mod ip;
mod link;
mod tcp;
mod tcpdump;
mod udp;
mod usb;

pub use file::PacketFile;
pub use follow::Follow;
pub use header::starts_with_header;
pub use tcpdump::Tcpdump;
pub use usb::{BusHound, HhdUsb, UsbmonText};

use std::time::Duration;

use pcap_file::{DataLink, Endianness};

/// One captured packet.
#[derive(Clone, Copy)]
struct Packet<'a> {
    link: DataLink,
    /// The byte order of the machine that captured it.
    endianness: Endianness,
    time: Option<Duration>,
    data: &'a [u8],
}

/// The number at `offset`, in the byte order of a capture.
fn u32_at(bytes: &[u8], offset: usize, endianness: Endianness) -> Option<u32> {
    let bytes = *bytes.get(offset..)?.first_chunk()?;
    Some(match endianness {
        Endianness::Big => u32::from_be_bytes(bytes),
        Endianness::Little => u32::from_le_bytes(bytes),
    })
}
