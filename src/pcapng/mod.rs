//! Our packet layout, written and read. docs/pcapng.md is its specification.
//!
//! A packet is a Wireshark "exported PDU": a list of tags, then the bytes as they were on the
//! line. Wireshark warns about tags that it does not know, so what we have to say travels as
//! records in its text tags: fields between bars, of which only the last may hold a bar itself.

#[cfg(feature = "cli")]
mod packet;
mod read;
#[cfg(all(test, feature = "cli"))]
mod tests;
#[cfg(feature = "cli")]
mod write;

pub(crate) use read::{PacketError, read_packet};
#[cfg(feature = "cli")]
pub(crate) use write::{Finding, Frame, Heading, Words, Writer};

/// The link type of every packet, 252.
pub(crate) const LINK_TYPE: pcap_file::DataLink = pcap_file::DataLink::WIRESHARK_UPPER_PDU;

/// The first field of a packet's first record, up to the version.
const SIGNATURE: &str = "poletap/";
/// The layout that we write, and the newest that we read.
const VERSION: &str = "1";
const SEPARATOR: &str = "|";

/// The tags that Wireshark defines for exported PDUs, as far as we use them.
mod tag {
    pub const END: u16 = 0;
    #[cfg(feature = "cli")]
    pub const DISSECTOR: u16 = 12;
    /// Wireshark shows the last of these in its Protocol column.
    pub const PROTOCOL_TEXT: u16 = 33;
    pub const DIRECTION: u16 = 35;
    #[cfg(feature = "cli")]
    pub const INFO_TEXT: u16 = 36;

    pub const SENT: &[u8] = &0_u32.to_be_bytes();
    pub const RECEIVED: &[u8] = &1_u32.to_be_bytes();
}

/// The fixed words of records.
mod word {
    pub const TIMED: &str = "timed";
    pub const UNTIMED: &str = "untimed";

    pub const READ: &str = "read";
    pub const FRAME: &str = "frame";
    pub const GAP: &str = "gap";
    pub const LOSSY: &str = "lossy";
    pub const BAUD: &str = "baud";
    pub const FORMAT: &str = "format";
    pub const RAISED: &str = "raised";
    pub const DROPPED: &str = "dropped";
    pub const STATUS: &str = "status";
    pub const FRAMING_ERROR: &str = "framing-error";
    pub const PARITY_ERROR: &str = "parity-error";
    pub const BREAK: &str = "break";
    pub const OVERRUN: &str = "overrun";
    #[cfg(feature = "cli")]
    pub const FINDING: &str = "finding";
}
