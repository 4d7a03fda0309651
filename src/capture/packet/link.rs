//! Hands each packet to the reader for its link type.

use etherparse::{EtherType, LaxSlicedPacket};
use pcap_file::DataLink;

use super::Packet;
use super::tcp::Tcp;
use super::usb::{Transfer, Usb};
use crate::capture::Error;
use crate::capture::report::Report;
use crate::pcapng::{self, PacketError};

const DAMAGED: &str = "some packets are damaged, and are skipped";

#[derive(Default)]
pub struct Links {
    tcp: Tcp,
    usb: Usb,
    has_known: bool,
    unknown: Option<DataLink>,
}

impl Links {
    pub fn packet(&mut self, packet: Packet, report: &mut Report) {
        let Packet { data, time, .. } = packet;
        let ip = |header: usize| LaxSlicedPacket::from_ip(data.get(header..)?).ok();
        let cooked = |protocol: usize, header: usize| {
            let protocol = EtherType(u16::from_be_bytes(*data.get(protocol..)?.first_chunk()?));
            Some(LaxSlicedPacket::from_ether_type(protocol, data.get(header..)?))
        };
        let mut tcp = |it: Option<LaxSlicedPacket>, report| self.tcp.packet(it, time, report);
        let mut usb = |transfer: Option<Transfer>, report: &mut Report| match transfer {
            Some(transfer) => self.usb.transfer(&transfer, report),
            None => report.warning(DAMAGED),
        };
        match packet.link {
            DataLink::ETHERNET => tcp(LaxSlicedPacket::from_ethernet(data).ok(), report),
            DataLink::NULL | DataLink::LOOP => tcp(ip(4), report),
            DataLink::RAW | DataLink::IPV4 | DataLink::IPV6 => tcp(ip(0), report),
            DataLink::LINUX_SLL => tcp(cooked(14, 16), report),
            DataLink::LINUX_SLL2 => tcp(cooked(0, 20), report),
            DataLink::USB_LINUX => usb(Transfer::from_usbmon(packet, 48), report),
            DataLink::USB_LINUX_MMAPPED => usb(Transfer::from_usbmon(packet, 64), report),
            DataLink::USBPCAP => usb(Transfer::from_usbpcap(packet), report),
            pcapng::LINK_TYPE => match pcapng::read_packet(data, time.unwrap_or_default()) {
                Ok(Some(event)) => report.recorded(event),
                Ok(None) => {}
                Err(PacketError::Foreign) => return self.unknown = Some(packet.link),
                Err(PacketError::Damaged) => {
                    report.warning(DAMAGED);
                    report.interruption();
                }
                Err(newer @ PacketError::Newer(_)) => report.fail(Error::Newer(newer.to_string())),
            },
            other => return self.unknown = Some(other),
        }
        self.has_known = true;
    }

    pub fn finish(&mut self, report: &mut Report) {
        self.tcp.finish(report);
        match self.unknown.map(u32::from) {
            Some(link) if self.has_known => {
                report.warning(&format!("packets of link type {link} cannot be read, and are skipped"));
            }
            Some(link) => report.fail(Error::LinkType(link)),
            None => {}
        }
    }
}
