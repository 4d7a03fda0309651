//! The packet view of HHD's USB monitors.
//!
//! ```text
//! 000002: Bulk or Interrupt Transfer (DOWN), 2026-03-14 10:15:30.0001000 +0.0100000 (1. Device: USB Display)
//! Pipe Handle: 0x10000010 (Endpoint Address: 0x1)
//! Send 0x3 bytes to the device
//!  1B 40 0C                                          .@.
//! ```

use super::Usb;
use super::logged::Logged;
use super::transfer::IN;
use crate::capture::collector::Collector;
use crate::capture::text::row::Rows;
use crate::capture::text::{Clock, Evidence, LineReader, LogLine, scan};

#[derive(Default)]
pub struct HhdUsb {
    usb: Usb,
    clock: Clock,
    rows: Rows,
    packet: Option<Packet>,
    has_transfers: bool,
}

enum Packet {
    /// A bulk or interrupt transfer, and whether it is on its way back from the device.
    Data { transfer: Logged, is_up: bool },
    /// Descriptors and requests, which the view puts into words.
    Other,
}

impl HhdUsb {
    fn heading(&mut self, text: &str, collector: &mut Collector) -> Option<Evidence> {
        let (number, rest) = text.split_once(':')?;
        scan::number::<u64>(number, 10)?;
        let up = scan::around(rest, "(UP),");
        let (kind, rest) = up.or_else(|| scan::around(rest, "(DOWN),"))?;
        self.finish(collector);
        self.packet = Some(if scan::contains(kind, "Bulk") {
            self.has_transfers = true;
            let time = self.clock.split(rest, collector).map(|(time, _)| time);
            let device = scan::around(rest, ". Device").and_then(|(it, _)| scan::number(it.rsplit('(').next()?, 10));
            Packet::Data { transfer: Logged::new(device.unwrap_or(1), 1, time), is_up: up.is_some() }
        } else {
            Packet::Other
        });
        Some(Evidence::Typical)
    }
}

impl LineReader for HhdUsb {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        if let Some(seen) = self.heading(text, collector) {
            return Some(seen);
        }
        let Packet::Data { transfer, .. } = self.packet.as_mut()? else {
            if self.rows.parse(text).is_some() {
                collector.unread("USB packets other than bulk and interrupt transfers");
            }
            return Some(Evidence::Neutral);
        };
        let hex = |text| scan::number::<usize>(scan::digits(text, 16).0, 16);
        if let Some(size) = scan::after(text, "Send 0x") {
            (transfer.length, transfer.endpoint) = (Some(hex(size)?), transfer.endpoint & !IN);
        } else if let Some(size) = scan::after(text, "Get 0x") {
            (transfer.length, transfer.endpoint) = (Some(hex(size)?), transfer.endpoint | IN);
        } else if scan::starts_with_any(text, &["Pipe Handle", "Status"]) {
            let address = scan::value_of(text, "Endpoint Address: 0x").and_then(hex);
            transfer.endpoint = address.and_then(|it| it.try_into().ok()).unwrap_or(transfer.endpoint);
        } else {
            transfer.extend(self.rows.parse_after_offset(text)?)?;
        }
        Some(Evidence::Typical)
    }

    fn idle(&mut self, _start: &LogLine, collector: &mut Collector) {
        if matches!(&self.packet, Some(Packet::Data { transfer, .. }) if transfer.length == Some(transfer.data.len())) {
            self.finish(collector);
        }
    }

    /// Each transfer is listed on its way down and on its way up, and has its bytes on only one of them.
    fn finish(&mut self, collector: &mut Collector) {
        if let Some(Packet::Data { transfer, is_up }) = self.packet.take()
            && is_up == (transfer.endpoint & IN != 0)
        {
            transfer.pass_on(&mut self.usb, collector);
        }
    }

    fn is_convinced(&self) -> bool {
        self.has_transfers
    }
}
