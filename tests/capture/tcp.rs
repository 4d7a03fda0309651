//! TCP and UDP to a serial device server.

use etherparse::PacketBuilder;
use poletap::Direction::Host;

use crate::support::{REPLY, read, read_with, refusal, writes};

const ETHERNET: u32 = 1;
/// So close to the end that sequence numbers wrap.
const FIRST: u32 = u32::MAX - 100;

/// A pcap file with a packet each millisecond.
pub fn pcap(link: u32, packets: &[Vec<u8>]) -> Vec<u8> {
    let mut file = [0xa1b2_c3d4, 0x0004_0002, 0, 0, 0xffff, link].map(u32::to_le_bytes).concat();
    for (index, packet) in (0..).zip(packets) {
        let length = packet.len() as u32;
        file.extend([index / 1000, index % 1000 * 1000, length, length].map(u32::to_le_bytes).concat());
        file.extend(packet);
    }
    file
}

/// The ports of the sender and the receiver. Each has an address that goes with its port.
#[derive(Clone, Copy)]
struct Link(u16, u16);

const TO_DISPLAY: Link = Link(50_000, 4660);

fn address(port: u16) -> [u8; 4] {
    [10, 0, 0, if port < 32_768 { 9 } else { 2 }]
}

impl Link {
    fn back(self) -> Self {
        Self(self.1, self.0)
    }

    /// The bytes at `position`, or the SYN if there is none.
    fn packet(self, position: Option<usize>, bytes: &[u8]) -> Vec<u8> {
        let sequence = position.map_or(FIRST, |at| FIRST.wrapping_add(1 + at as u32));
        let tcp = PacketBuilder::ethernet2([2; 6], [4; 6])
            .ipv4(address(self.0), address(self.1), 64)
            .tcp(self.0, self.1, sequence, 512);
        let mut packet = Vec::new();
        if position.is_some() { tcp.ack(0) } else { tcp.syn() }.write(&mut packet, bytes).unwrap();
        packet.resize(packet.len().max(60), 0);
        packet
    }

    fn datagram(self, bytes: &[u8]) -> Vec<u8> {
        let ip = PacketBuilder::ethernet2([2; 6], [4; 6]).ipv4(address(self.0), address(self.1), 64);
        let mut packet = Vec::new();
        ip.udp(self.0, self.1).write(&mut packet, bytes).unwrap();
        packet
    }

    /// A SYN, and `bytes` in segments of `size`.
    fn send(self, bytes: &[u8], size: usize) -> Vec<Vec<u8>> {
        let segments = bytes.chunks(size).enumerate().map(|(n, it)| self.packet(Some(n * size), it));
        [self.packet(None, b"")].into_iter().chain(segments).collect()
    }
}

#[test]
fn segments_are_put_in_order_whatever_repeats_or_overlaps() {
    for seed in 0..20 {
        let bytes = writes(seed).concat();
        let mut packets = TO_DISPLAY.send(&bytes, 50);
        packets.extend(TO_DISPLAY.send(&bytes[..600], 70));
        packets.push(TO_DISPLAY.back().packet(Some(0), REPLY));
        fastrand::Rng::with_seed(seed).shuffle(&mut packets[1..]);
        let reading = read(pcap(ETHERNET, &packets));
        reading.assert_exact(&bytes, "shuffled");
        assert_eq!(reading.device, REPLY);
    }
}

#[test]
fn a_lost_or_cut_segment_is_a_gap() {
    let bytes = writes(1).concat();
    let (mut lost, mut cut) = (TO_DISPLAY.send(&bytes, 50), TO_DISPLAY.send(&bytes, 50));
    lost.remove(2);
    cut[2].truncate(54 + 10);
    for (packets, kept) in [(lost, 50), (cut, 60)] {
        let reading = read(pcap(ETHERNET, &packets));
        assert_eq!(reading.host, [&bytes[..kept], &bytes[100..]].concat());
        assert_eq!(reading.gaps, [(Host, kept)]);
        assert!(reading.warns_that("lacks"));
    }
}

#[test]
fn a_capture_that_starts_late_tells_the_sides_by_their_ports() {
    let packets = [TO_DISPLAY.back().packet(Some(9), REPLY), TO_DISPLAY.packet(Some(7), b"\x0cHi")];
    read(pcap(ETHERNET, &packets)).assert_exact(b"\x0cHi", "no SYN");
}

#[test]
fn a_till_that_connects_for_each_message_is_one_conversation() {
    let packets: Vec<_> = (40_000..45_000).flat_map(|port| Link(port, 4660).send(b"\x0cHi", 9)).collect();
    read(pcap(ETHERNET, &packets)).assert_exact(&b"\x0cHi".repeat(5000), "reconnecting");
    let same_port = [TO_DISPLAY.send(b"\x0cHi", 9), TO_DISPLAY.send(b"\x0cHi", 9)].concat();
    read(pcap(ETHERNET, &same_port)).assert_exact(b"\x0cHi", "all retransmitted");
}

#[test]
fn the_display_is_found_behind_more_traffic_than_is_held_back() {
    let mut packets = Link(50_001, 443).send(&vec![0x17; 5 << 20], 60_000);
    packets.extend(Link(50_002, 8080).send(&b"GET / HTTP/1.1\r\n".repeat(99), 500));
    packets.extend(Link(50_003, 7000).send(&b"stock level 12\n".repeat(99), 500));
    packets.extend(TO_DISPLAY.send(b"\x0cHi", 9));
    let file = pcap(ETHERNET, &packets);
    let reading = read(&file);
    reading.assert_exact(b"\x0cHi", "busy");
    assert!(reading.notes_that("10.0.0.9:4660, the likeliest of 4"));
    assert!(read_with(&file, |it| it.conversation = Some("7000".into())).host.starts_with(b"stock"));
}

#[test]
fn rfc_2217_is_unescaped_across_segments() {
    let bytes = writes(1).concat();
    let mut stream = b"\xff\xfb\x2c\xff\xfa\x2c\x01\0\0\x4b\0\xff\xf0".to_vec();
    stream.extend(b"\xff\xfa\x2c\x02\x07\xff\xf0\xff\xfa\x2c\x03\x03\xff\xf0\xff\xfa\x2c\x04\x02\xff\xf0");
    stream.extend(bytes.iter().flat_map(|&byte| vec![byte; 1 + usize::from(byte == 0xff)]));
    let reading = read(pcap(ETHERNET, &TO_DISPLAY.send(&stream, 3)));
    reading.assert_exact(&bytes, "RFC 2217");
    assert_eq!(reading.line, ["port set to 19200 baud", "port set to 7E2"]);
}

#[test]
fn a_link_type_without_serial_traffic_is_refused() {
    assert!(refusal(pcap(105, &[vec![0; 40]])).contains("link type 105"));
}

#[test]
fn telnet_pads_a_return_only_outside_binary_mode() {
    for (opening, wanted) in [(b"\xff\xfb\x03", &b"A\rB"[..]), (b"\xff\xfb\x00", b"A\r\0B")] {
        let stream = [&opening[..], b"A\r\0B"].concat();
        read(pcap(ETHERNET, &TO_DISPLAY.send(&stream, 5))).assert_exact(wanted, "Telnet");
    }
}

#[test]
fn one_part_of_the_format_may_be_set_alone() {
    let stream = b"\xff\xfb\x2c\xff\xfa\x2c\x03\x02\xff\xf0Hi";
    assert_eq!(read(pcap(ETHERNET, &TO_DISPLAY.send(stream, 50))).line, ["port set to 8O1"]);
}

#[test]
fn udp_is_read_both_ways_and_the_network_s_own_is_not() {
    let name_query = Link(50_001, 53).datagram(b"\x0cpole-display\x05local");
    let packets = [name_query.clone(), TO_DISPLAY.datagram(b"\x0cHi"), TO_DISPLAY.back().datagram(REPLY)];
    let reading = read(pcap(ETHERNET, &packets));
    reading.assert_exact(b"\x0cHi", "UDP");
    assert_eq!(reading.device, REPLY);
    assert!(refusal(pcap(ETHERNET, &[name_query])).contains("DNS"));
}

#[test]
fn only_a_capture_without_traffic_is_said_to_have_none() {
    assert!(read(pcap(ETHERNET, &TO_DISPLAY.send(b"", 1))).warns_that("no traffic"));
    assert!(refusal(pcap(ETHERNET, &[vec![0x77; 60]])).contains("not IP"));
}
