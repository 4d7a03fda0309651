//! UDP between a till and a serial device server. Each datagram is taken as it comes.

use std::collections::HashSet;
use std::net::{IpAddr, SocketAddr};

use super::ip::Envelope;
use crate::capture::collector::{Collector, Rank};
use crate::capture::sense;
use crate::wire::Direction;

/// The most pairs of a client and a server that are remembered. After that, the ports alone say who is who.
const MAX_PAIRS: usize = 4096;

/// What every network is full of: DNS, DHCP, NTP, NetBIOS, SNMP, QUIC, syslog and the discovery of neighbours.
const SERVICES: [u16; 16] = [53, 67, 68, 123, 137, 138, 161, 162, 443, 514, 546, 547, 1900, 3702, 5353, 5355];

const CUT: &str = "the capture has only the start of some UDP datagrams; capture again with no snapshot length";

#[derive(Default)]
pub struct Udp {
    /// Without the client's port, which may be another for each datagram.
    pairs: HashSet<(IpAddr, SocketAddr)>,
}

impl Udp {
    pub fn datagram(&mut self, envelope: Envelope, payload: &[u8], collector: &mut Collector) {
        let Envelope { from, to, time, missing } = envelope;
        if SERVICES.contains(&from.port()) || SERVICES.contains(&to.port()) {
            return collector.unread("UDP of network services such as DNS");
        }
        let is_request = self.pairs.contains(&(from.ip(), to))
            || (!self.pairs.contains(&(to.ip(), from)) && envelope.is_from_client());
        let (direction, client, server) =
            if is_request { (Direction::Host, from.ip(), to) } else { (Direction::Device, to.ip(), from) };
        if self.pairs.len() < MAX_PAIRS {
            self.pairs.insert((client, server));
        }
        // Most UDP is no serial line, so a port that says nothing needs a payload that does.
        let rank = match Rank::of_port(server.port()) {
            Rank::Unknown if !(is_request && sense::is_plausible(payload)) => Rank::Other,
            rank => rank,
        };
        collector.enter(&format!("UDP {client} to {server}"), rank);
        collector.data(direction, time, payload);
        if missing > 0 {
            collector.gap(direction, CUT);
        }
    }
}
