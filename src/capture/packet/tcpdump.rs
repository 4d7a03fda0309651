//! `tcpdump -X` or `-x`, which dump each packet from its IP header on, or `-XX` from Ethernet's.
//!
//! ```text
//! 10:15:30.131613 IP 10.0.0.2.50116 > 10.0.0.9.4001: Flags [P.], seq 1:4, ack 1, length 3
//!     0x0000:  4500 0037 6077 4000 4006 dc47 0a00 0002  E..7`w@.@..G....
//! ```

use std::time::Duration;

use etherparse::LaxSlicedPacket;

use super::ip::Ip;
use crate::capture::collector::Collector;
use crate::capture::text::row::{Offset, Rows};
use crate::capture::text::{Clock, Evidence, LineReader, LogLine, scan, seconds};

/// The largest packet that tcpdump captures.
const MAX_PACKET: usize = 256 << 10;

#[derive(Default)]
pub struct Tcpdump {
    ip: Ip,
    clock: Clock,
    rows: Rows,
    /// The time and the bytes so far of the current packet.
    packet: Option<(Option<Duration>, Vec<u8>)>,
    has_rows: bool,
}

impl Tcpdump {
    fn end_packet(&mut self, collector: &mut Collector) {
        let Some((time, bytes)) = self.packet.take() else { return };
        let ip = LaxSlicedPacket::from_ip(&bytes).ok().filter(|it| it.transport.is_some());
        self.ip.packet(ip.or_else(|| LaxSlicedPacket::from_ethernet(&bytes).ok()), time, collector);
    }

    fn row(&mut self, text: &str) -> Option<Evidence> {
        let (offset, cells) = Offset::split(text)?;
        let (_, bytes) = self.packet.as_mut()?;
        (offset.value(16)? == bytes.len() as u64 && bytes.len() < MAX_PACKET).then_some(())?;
        bytes.extend(self.rows.parse(cells)?);
        self.has_rows = true;
        Some(Evidence::Typical)
    }
}

impl LineReader for Tcpdump {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        if scan::after(text, "0x").is_some() {
            return self.row(text);
        }
        let is_status = scan::starts_with_any(text, &["tcpdump:", "listening on", "reading from"]);
        if is_status || (text.contains(" packets ") && !text.contains('>')) {
            return Some(Evidence::Neutral);
        }
        let stamp = self.clock.split(text, collector).map(|(time, _)| time);
        let time = stamp.or_else(|| seconds(scan::word(text).0));
        let is_packet = [" > ", "IP", "ARP"].iter().any(|mark| scan::contains(text, mark));
        // With -v, the summary goes on in a line without a time.
        let goes_on = time.is_none() && self.packet.as_ref().is_some_and(|(_, it)| it.is_empty());
        if is_packet && !goes_on {
            self.end_packet(collector);
            self.packet = Some((time, Vec::new()));
        }
        is_packet.then_some(Evidence::Typical)
    }

    fn idle(&mut self, start: &LogLine, collector: &mut Collector) {
        if start.is_blank() {
            self.end_packet(collector);
        }
    }

    fn finish(&mut self, collector: &mut Collector) {
        self.end_packet(collector);
        self.ip.finish(collector);
    }

    fn is_convinced(&self) -> bool {
        self.has_rows
    }
}
