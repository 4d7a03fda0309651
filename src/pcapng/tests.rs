use std::sync::LazyLock;
use std::time::Duration;

use pcap_file::pcapng::{Block, PcapNgParser};

use super::*;
use crate::wire::{Chunk, Direction, Event, LineEvent, LineFault, Signal};

const START: Duration = Duration::new(1_790_000_000, 123_456_789);

/// What tests/data/pcapng/v1-recording.pcapng holds.
fn recorded() -> Vec<Event<'static>> {
    let at = |millis| Some(START + Duration::from_millis(millis));
    vec![
        Event::Line(at(0), LineEvent::Baud(9600)),
        Event::Line(at(0), LineEvent::Format("7E2".parse().unwrap())),
        Event::Line(at(1), LineEvent::Raised(Signal::Dtr)),
        Event::Data(Chunk::new(Direction::Host, at(2), b"\x1b@\x0cCoffee\x1b=\x01\x10\x04\x01")),
        Event::Data(Chunk::new(Direction::Device, at(3), b"\x12")),
        Event::Gap(Direction::Device),
        Event::Lossy,
        Event::Line(None, LineEvent::Dropped(Signal::Cts)),
        Event::Line(at(4), LineEvent::Status("host left | café")),
    ]
}

static HEADINGS: LazyLock<[Heading; 3]> = LazyLock::new(|| {
    let command = Words { route: "display", set: "escpos", kind: "command", op: "move", mnemonic: "US $" };
    let text = Words { kind: "text", op: "text", mnemonic: "", ..command };
    let reply = Words { route: "printer", kind: "data", op: "status", ..text };
    let mut heading = Heading::default();
    [(Direction::Host, command), (Direction::Host, text), (Direction::Device, reply)].map(|(direction, words)| {
        heading.set(direction, words);
        heading.clone()
    })
});

/// What tests/data/pcapng/v1-export.pcapng holds.
fn exported() -> [Frame<'static>; 3] {
    let command = Frame {
        direction: Direction::Host,
        time: None,
        offset: 0,
        bytes: b"\x1f$\x00\x01",
        heading: &HEADINGS[0],
        summary: b"cursor to column 0, row 1",
        findings: &[
            Finding { code: "bad-parameter", severity: "error", message: "columns start at 1" },
            Finding { code: "redraw-flicker", severity: "note", message: "a | in a message" },
        ],
    };
    let text = Frame { heading: &HEADINGS[1], findings: &[], ..command };
    let reply = Frame { direction: Direction::Device, heading: &HEADINGS[2], ..text };
    [
        command,
        Frame { offset: 4, bytes: b"Caf\x82", summary: "\"Café\"".as_bytes(), ..text },
        Frame { bytes: b"\x12", summary: b"online", ..reply },
    ]
}

fn export_of(frames: &[Frame<'_>]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut writer = Writer::new(&mut file).unwrap();
    frames.iter().for_each(|frame| writer.frame(&mut file, frame));
    file
}

fn file_of(events: &[Event<'_>]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut writer = Writer::new(&mut file).unwrap();
    events.iter().for_each(|&event| writer.event(&mut file, event));
    file
}

fn packets(file: &[u8]) -> Vec<(Vec<u8>, Duration)> {
    let (mut rest, mut parser) = PcapNgParser::new(file).unwrap();
    let mut packets = Vec::new();
    while !rest.is_empty() {
        let block;
        (rest, block) = parser.next_block(rest).unwrap();
        if let Block::EnhancedPacket(packet) = block {
            packets.push((packet.data.into_owned(), packet.timestamp));
        }
    }
    packets
}

#[track_caller]
fn assert_holds(file: &[u8], expected: &[Event<'_>]) {
    let packets = packets(file);
    let read = packets.iter().map(|(packet, time)| read_packet(packet, *time).unwrap().unwrap());
    assert_eq!(read.collect::<Vec<_>>(), expected);
}

fn data_of(frame: Frame<'_>) -> Event<'_> {
    Event::Data(Chunk::new(frame.direction, frame.time, frame.bytes))
}

/// The packet of a short read, with `old` replaced by `new` of the same length.
fn altered(old: &str, new: &str) -> Vec<u8> {
    let (mut packet, _) = packets(&file_of(&[Event::Data(Chunk::host(b"Hi"))])).remove(0);
    let at = memchr::memmem::find(&packet, old.as_bytes()).unwrap();
    packet[at..][..old.len()].copy_from_slice(new.as_bytes());
    packet
}

#[test]
fn a_version_1_recording_opens_and_is_what_we_write() {
    let fixture = include_bytes!("../../tests/data/pcapng/v1-recording.pcapng");
    assert_holds(fixture, &recorded());
    assert_eq!(packets(&file_of(&recorded())), packets(fixture));
}

#[test]
fn a_version_1_export_opens_without_times_and_is_what_we_write() {
    let fixture = include_bytes!("../../tests/data/pcapng/v1-export.pcapng");
    assert_holds(fixture, &exported().map(data_of));
    assert_eq!(packets(&export_of(&exported())), packets(fixture));
}

#[test]
fn faults_come_back_with_their_side_and_their_damaged_bytes() {
    let faults = [
        (Direction::Host, LineFault::Framing, &b"\xf8\x00"[..]),
        (Direction::Device, LineFault::Parity, b"\x12"),
        (Direction::Host, LineFault::Break, b""),
        (Direction::Device, LineFault::Overrun, b""),
    ];
    let events =
        faults.map(|(direction, fault, bytes)| Event::Line(Some(START), LineEvent::Fault { direction, fault, bytes }));
    assert_holds(&file_of(&events), &events);
}

#[test]
fn time_zero_is_a_time() {
    let frame = Frame { time: Some(Duration::ZERO), ..exported()[0] };
    assert_holds(&export_of(&[frame]), &[data_of(frame)]);
}

#[test]
fn a_time_beyond_the_format_is_clamped() {
    let at = |time| Event::Data(Chunk::new(Direction::Host, Some(time), b"x"));
    assert_holds(&file_of(&[at(Duration::MAX)]), &[at(Duration::from_nanos(u64::MAX))]);
}

#[test]
fn remarks_are_not_written() {
    assert_holds(&file_of(&[Event::Idle, Event::Note("a"), Event::Warning("b")]), &[]);
}

#[test]
fn a_long_read_is_split() {
    let bytes = [7; 100_000];
    let (first, second) = bytes.split_at(64 * 1024);
    let data = |bytes| Event::Data(Chunk::host(bytes));
    assert_holds(&file_of(&[data(&bytes)]), &[data(first), data(second)]);
}

#[test]
fn long_text_is_cut_between_characters() {
    let (long, kept) = ("€".repeat(30_000), "€".repeat(1357));
    let status = |text| Event::Line(Some(START), LineEvent::Status(text));
    assert_holds(&file_of(&[status(&long)]), &[status(&kept)]);
}

#[test]
fn a_newer_layout_is_refused_and_a_newer_packet_type_is_skipped() {
    let read = |old, new| read_packet(&altered(old, new), START).map(|event| event.is_some());
    assert_eq!(read("poletap/1", "poletap/2"), Err(PacketError::Newer(2)));
    assert_eq!(read("|read", "|soon"), Ok(false));
    assert_eq!(read("poletap/", "another/"), Err(PacketError::Foreign));
    assert_eq!(read("untimed", "nonsuch"), Err(PacketError::Damaged));
}

#[test]
fn a_packet_cut_within_its_tags_is_damaged() {
    let packet = altered("Hi", "Hi");
    for length in 0..packet.len() - 2 {
        assert_eq!(read_packet(&packet[..length], START), Err(PacketError::Damaged), "{length}");
    }
}

#[test]
fn a_frame_is_written_without_allocating() {
    let (frames, mut file) = (exported(), Vec::with_capacity(4096));
    let mut writer = Writer::new(&mut file).unwrap();
    let mut write = || {
        file.clear();
        frames.iter().for_each(|frame| writer.frame(&mut file, frame));
    };
    // The first packets size the writer's buffer.
    write();
    assert_eq!(allocation_counter::measure(write).count_total, 0);
}
