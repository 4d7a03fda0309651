//! TCP between a till and a serial device server.

mod flow;
mod telnet;

use std::collections::BTreeMap;
use std::net::SocketAddr;

use etherparse::TcpSlice;
use flow::{Flow, Piece, Segment};
pub use telnet::Telnet;

use super::ip::Envelope;
use crate::capture::collector::{Collector, Rank};
use crate::wire::Direction;

/// The most connections that are followed at once.
const MAX_CONNECTIONS: usize = 4096;
/// The most memory for segments that wait for an earlier one, over all connections.
const MAX_WAITING: usize = 4 << 20;
const RFC_2217_PORT: u16 = 2217;

const LOST: &str = "the capture lacks some TCP bytes: packets were dropped or cut short; capture \
                    again with a filter for the device's address and no snapshot length";

/// The two ends of a connection, the lesser first.
type Ends = (SocketAddr, SocketAddr);

#[derive(Default)]
pub struct Tcp {
    connections: BTreeMap<Ends, TcpConnection>,
    waiting: usize,
    /// Connections that have ended with segments still waiting.
    ended: Vec<Ends>,
    packets: u64,
}

struct TcpConnection {
    client: SocketAddr,
    /// Without the client's port, so that a till which connects anew for each sale stays one.
    name: String,
    rank: Rank,
    /// The client's bytes and the server's.
    flows: [Flow; 2],
    telnet: Telnet,
    last_packet: u64,
}

impl Tcp {
    pub fn packet(&mut self, envelope: Envelope, tcp: &TcpSlice, collector: &mut Collector) {
        self.segment(envelope, tcp, collector);
        if self.waiting > MAX_WAITING {
            self.finish(collector);
        }
    }

    /// Gives out the segments that still wait, with gaps for what never came.
    pub fn finish(&mut self, collector: &mut Collector) {
        for connection in self.connections.values_mut() {
            self.waiting -= connection.flush(collector);
        }
    }

    fn segment(&mut self, envelope: Envelope, tcp: &TcpSlice, collector: &mut Collector) {
        let Envelope { from, to, time, missing } = envelope;
        let segment = Segment { sequence: tcp.sequence_number(), time, bytes: tcp.payload(), missing };
        let ends = (from.min(to), from.max(to));
        if tcp.syn() && !tcp.ack() {
            self.start_over(ends, from, segment.sequence, collector);
        }
        if !self.connections.contains_key(&ends) {
            if !tcp.syn() && segment.bytes.is_empty() && segment.missing == 0 {
                return;
            }
            self.make_room(collector);
        }
        let connection = self.connections.entry(ends).or_insert_with(|| {
            let is_from_client = if tcp.syn() { !tcp.ack() } else { envelope.is_from_client() };
            let (client, server) = if is_from_client { (from, to) } else { (to, from) };
            TcpConnection::new(client, server)
        });
        self.packets += 1;
        connection.last_packet = self.packets;
        self.waiting -= connection.waiting();
        connection.segment(from, tcp, segment, collector);
        self.waiting += connection.waiting();
        if tcp.fin() && connection.waiting() > 0 && self.ended.len() < MAX_CONNECTIONS {
            self.ended.push(ends);
        }
    }

    /// A new connection comes after all that those before it will ever bring.
    fn start_over(&mut self, ends: Ends, client: SocketAddr, sequence: u32, collector: &mut Collector) {
        for ended in self.ended.drain(..) {
            self.waiting -= self.connections.get_mut(&ended).map_or(0, |it| it.flush(collector));
        }
        let is_repeat = |it: &TcpConnection| it.client == client && it.flows[0].starts_at(sequence);
        if self.connections.get(&ends).is_some_and(|it| !is_repeat(it)) {
            self.waiting -= self.connections.remove(&ends).map_or(0, |mut it| it.flush(collector));
        }
    }

    /// Forgets the half of the connections that have been quiet for longest.
    fn make_room(&mut self, collector: &mut Collector) {
        if self.connections.len() < MAX_CONNECTIONS {
            return;
        }
        let mut ages: Vec<_> = self.connections.values().map(|it| it.last_packet).collect();
        let median = *ages.select_nth_unstable(MAX_CONNECTIONS / 2).1;
        for (_, mut quiet) in self.connections.extract_if(.., |_, it| it.last_packet < median) {
            self.waiting -= quiet.flush(collector);
        }
    }
}

impl TcpConnection {
    fn new(client: SocketAddr, server: SocketAddr) -> Self {
        Self {
            client,
            name: format!("TCP {} to {server}", client.ip()),
            rank: Rank::of_port(server.port()),
            flows: Default::default(),
            telnet: if server.port() == RFC_2217_PORT { Telnet::spoken() } else { Telnet::default() },
            last_packet: 0,
        }
    }

    fn segment(&mut self, from: SocketAddr, tcp: &TcpSlice, mut segment: Segment, collector: &mut Collector) {
        let direction = if from == self.client { Direction::Host } else { Direction::Device };
        if tcp.syn() {
            self.flows[direction as usize].start_at(segment.sequence);
            segment.sequence = segment.sequence.wrapping_add(1);
        }
        // An empty FIN still says where the bytes end. What a reset carries is no traffic.
        if !tcp.rst() && (tcp.fin() || !segment.bytes.is_empty() || segment.missing > 0) {
            self.drive(direction, collector, |flow, each| flow.push(segment, each));
        }
    }

    fn waiting(&self) -> usize {
        self.flows.iter().map(Flow::waiting).sum()
    }

    /// Returns how much memory that frees.
    fn flush(&mut self, collector: &mut Collector) -> usize {
        let waiting = self.waiting();
        for direction in [Direction::Host, Direction::Device] {
            self.drive(direction, collector, |flow, each| flow.flush(each));
        }
        waiting
    }

    fn drive(
        &mut self,
        direction: Direction,
        collector: &mut Collector,
        action: impl FnOnce(&mut Flow, &mut dyn FnMut(Piece)),
    ) {
        action(&mut self.flows[direction as usize], &mut |piece| {
            collector.enter(&self.name, self.rank);
            match piece {
                Piece::Bytes(time, bytes) => self.telnet.push(direction, time, bytes, collector),
                Piece::Gap => collector.gap(direction, LOST),
                Piece::Early => collector.caution(LOST),
            }
        });
    }
}
