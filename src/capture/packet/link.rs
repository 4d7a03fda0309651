//! Hands each packet to the reader for its link type.

use etherparse::{EtherType, LaxSlicedPacket};
use pcap_file::DataLink;

use super::Packet;
use super::ip::Ip;
use super::usb::{Transfer, Usb};
use crate::capture::Error;
use crate::capture::collector::Collector;
use crate::pcapng::{self, PacketError};

#[derive(Default)]
pub struct Links {
    ip: Ip,
    usb: Usb,
    has_known: bool,
    unknown: Option<DataLink>,
}

impl Links {
    pub fn packet(&mut self, packet: Packet, collector: &mut Collector) {
        let Packet { data, time, .. } = packet;
        let bare = |header: usize| LaxSlicedPacket::from_ip(data.get(header..)?).ok();
        let cooked = |protocol: usize, header: usize| {
            let protocol = EtherType(u16::from_be_bytes(*data.get(protocol..)?.first_chunk()?));
            Some(LaxSlicedPacket::from_ether_type(protocol, data.get(header..)?))
        };
        let mut ip = |it: Option<LaxSlicedPacket>, collector| self.ip.packet(it, time, collector);
        let mut usb = |transfer: Option<Transfer>, collector: &mut Collector| match transfer {
            Some(transfer) => self.usb.transfer(&transfer, collector),
            None => damaged(collector),
        };
        match packet.link {
            DataLink::ETHERNET => ip(LaxSlicedPacket::from_ethernet(data).ok(), collector),
            DataLink::NULL | DataLink::LOOP => ip(bare(4), collector),
            DataLink::RAW | DataLink::IPV4 | DataLink::IPV6 => ip(bare(0), collector),
            DataLink::LINUX_SLL => ip(cooked(14, 16), collector),
            DataLink::LINUX_SLL2 => ip(cooked(0, 20), collector),
            DataLink::USB_LINUX => usb(Transfer::from_usbmon(packet, 48), collector),
            DataLink::USB_LINUX_MMAPPED => usb(Transfer::from_usbmon(packet, 64), collector),
            DataLink::USBPCAP => usb(Transfer::from_usbpcap(packet), collector),
            pcapng::LINK_TYPE => match pcapng::read_packet(data, time.unwrap_or_default()) {
                Ok(Some(event)) => collector.recorded(event),
                Ok(None) => {}
                Err(PacketError::Foreign) => return self.unknown = Some(packet.link),
                Err(PacketError::Damaged) => {
                    damaged(collector);
                    collector.interruption();
                }
                Err(newer @ PacketError::Newer(_)) => collector.fail(Error::Newer(newer.to_string())),
            },
            other => return self.unknown = Some(other),
        }
        self.has_known = true;
    }

    pub fn finish(&mut self, collector: &mut Collector) {
        self.ip.finish(collector);
        match self.unknown.map(u32::from) {
            Some(link) if self.has_known => {
                collector.unread("packets of another link type");
                collector.warning(&format!("packets of link type {link} cannot be read, and are skipped"));
            }
            Some(link) => collector.fail(Error::LinkType(link)),
            None => {}
        }
    }
}

fn damaged(collector: &mut Collector) {
    collector.warning("some packets are damaged, and are skipped");
    collector.unread("damaged packets");
}
