//! Hands each IP packet to the reader for its transport.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use etherparse::{LaxNetSlice, LaxSlicedPacket, TransportSlice};

use super::tcp::Tcp;
use super::udp::Udp;
use crate::capture::collector::{Collector, Rank};

/// Clients take their ports from here up.
const FIRST_CLIENT_PORT: u16 = 32768;

/// What the headers say about a packet's payload.
#[derive(Clone, Copy)]
pub struct Envelope {
    pub from: SocketAddr,
    pub to: SocketAddr,
    pub time: Option<Duration>,
    /// How many bytes of it were not captured.
    pub missing: usize,
}

impl Envelope {
    /// Whether the ports suggest that the sender is the client. Where they say nothing, the till is the one that talks.
    pub fn is_from_client(&self) -> bool {
        let serves = |end: SocketAddr| (Rank::of_port(end.port()) != Rank::Unknown, end.port() < FIRST_CLIENT_PORT);
        serves(self.to) >= serves(self.from)
    }
}

#[derive(Default)]
pub struct Ip {
    tcp: Tcp,
    udp: Udp,
}

impl Ip {
    pub fn packet(&mut self, packet: Option<LaxSlicedPacket>, time: Option<Duration>, collector: &mut Collector) {
        let (net, transport) = packet.map_or((None, None), |packet| (packet.net, packet.transport));
        let Some((from, to, missing)) = net.as_ref().and_then(addresses) else {
            return collector.unread("packets that are not IP");
        };
        let envelope = |source, destination| Envelope {
            from: SocketAddr::new(from, source),
            to: SocketAddr::new(to, destination),
            time,
            missing,
        };
        match transport {
            Some(TransportSlice::Tcp(tcp)) => {
                self.tcp.packet(envelope(tcp.source_port(), tcp.destination_port()), &tcp, collector);
            }
            Some(TransportSlice::Udp(udp)) => {
                self.udp.datagram(envelope(udp.source_port(), udp.destination_port()), udp.payload(), collector);
            }
            _ => collector.unread("IP packets that are neither whole TCP nor whole UDP"),
        }
    }

    pub fn finish(&mut self, collector: &mut Collector) {
        self.tcp.finish(collector);
    }
}

/// The sender, the receiver, and how many bytes of the packet were not captured.
fn addresses(net: &LaxNetSlice) -> Option<(IpAddr, IpAddr, usize)> {
    let (from, to, declared, extensions) = match net {
        LaxNetSlice::Ipv4(ip) => {
            let header = ip.header();
            let extensions = ip.extensions().auth.map_or(0, |it| it.slice().len());
            let declared = header.payload_len().unwrap_or_default();
            (header.source_addr().into(), header.destination_addr().into(), declared, extensions)
        }
        LaxNetSlice::Ipv6(ip) => {
            let (header, extensions) = (ip.header(), ip.extensions().slice().len());
            let declared = header.payload_length();
            (header.source_addr().into(), header.destination_addr().into(), declared, extensions)
        }
        LaxNetSlice::Arp(_) => return None,
    };
    let captured = extensions + net.ip_payload_ref()?.payload.len();
    Some((from, to, usize::from(declared).saturating_sub(captured)))
}
