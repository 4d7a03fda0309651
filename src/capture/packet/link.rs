//! Hands each packet to the reader for its link type.

use etherparse::{EtherType, LaxSlicedPacket};
use pcap_file::DataLink;

use super::Packet;
use super::tcp::Tcp;
use super::usb::{Transfer, Usb};
use crate::capture::Error;
use crate::capture::collector::Collector;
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
    pub fn packet(&mut self, packet: Packet, collector: &mut Collector) {
        let Packet { data, time, .. } = packet;
        let ip = |header: usize| LaxSlicedPacket::from_ip(data.get(header..)?).ok();
        let cooked = |protocol: usize, header: usize| {
            let protocol = EtherType(u16::from_be_bytes(*data.get(protocol..)?.first_chunk()?));
            Some(LaxSlicedPacket::from_ether_type(protocol, data.get(header..)?))
        };
        let mut tcp = |it: Option<LaxSlicedPacket>, collector| self.tcp.packet(it, time, collector);
        let mut usb = |transfer: Option<Transfer>, collector: &mut Collector| match transfer {
            Some(transfer) => self.usb.transfer(&transfer, collector),
            None => collector.warning(DAMAGED),
        };
        match packet.link {
            DataLink::ETHERNET => tcp(LaxSlicedPacket::from_ethernet(data).ok(), collector),
            DataLink::NULL | DataLink::LOOP => tcp(ip(4), collector),
            DataLink::RAW | DataLink::IPV4 | DataLink::IPV6 => tcp(ip(0), collector),
            DataLink::LINUX_SLL => tcp(cooked(14, 16), collector),
            DataLink::LINUX_SLL2 => tcp(cooked(0, 20), collector),
            DataLink::USB_LINUX => usb(Transfer::from_usbmon(packet, 48), collector),
            DataLink::USB_LINUX_MMAPPED => usb(Transfer::from_usbmon(packet, 64), collector),
            DataLink::USBPCAP => usb(Transfer::from_usbpcap(packet), collector),
            pcapng::LINK_TYPE => match pcapng::read_packet(data, time.unwrap_or_default()) {
                Ok(Some(event)) => collector.recorded(event),
                Ok(None) => {}
                Err(PacketError::Foreign) => return self.unknown = Some(packet.link),
                Err(PacketError::Damaged) => {
                    collector.warning(DAMAGED);
                    collector.interruption();
                }
                Err(newer @ PacketError::Newer(_)) => collector.fail(Error::Newer(newer.to_string())),
            },
            other => return self.unknown = Some(other),
        }
        self.has_known = true;
    }

    pub fn finish(&mut self, collector: &mut Collector) {
        self.tcp.finish(collector);
        match self.unknown.map(u32::from) {
            Some(link) if self.has_known => {
                collector.warning(&format!("packets of link type {link} cannot be read, and are skipped"));
            }
            Some(link) => collector.fail(Error::LinkType(link)),
            None => {}
        }
    }
}
