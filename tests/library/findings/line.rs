//! A line whose ends are set differently.

use super::*;

#[test]
fn line_settings() {
    const SALE: &[u8] = b"\x0c\x1f$\x01\x01Walnut loaf     4.15";
    let with_parity =
        |odd: u32| SALE.iter().map(|&byte| byte | u8::from(byte.count_ones() % 2 != odd) << 7).collect::<Vec<_>>();
    finds(Code::LineSettings, &with_parity(0), "Walnut loaf     4.15\" the host sends 7E1");
    finds(Code::LineSettings, &with_parity(1), "7O1");
    finds(
        Code::LineSettings,
        &SALE.iter().map(|byte| !byte).collect::<Vec<_>>(),
        "inverted; turned back, the bytes read \"<FF><US>$",
    );
    finds(Code::LineSettings, &received(SALE, 1, true), "Walnut loaf     4.15");
    finds(Code::LineSettings, &received(b"\x0cGREEN TEA", 2, false), "<FF>GREEN T");
    finds(Code::LineSettings, &received(SALE, 4, false), "cannot tell how");
    finds(Code::LineSettings, &received(SALE, 12, false), "slower rates");
    let report = diagnose(None, &with_parity(0));
    assert!(report.findings()[1..].iter().all(|finding| finding.caused_by == Some(Code::LineSettings)));

    let store_2400 = Event::Data(Chunk::host(b"\x02B2"));
    assert_root(
        &diagnose_events(None, [Event::Line(None, LineEvent::Baud(9600)), store_2400]),
        Code::LineSettings,
        "the port is at 9600",
    );
    assert!(diagnose_events(None, [Event::Line(None, LineEvent::Baud(2400)), store_2400]).is_healthy());
    // Latin text with bit 7 set, but better Russian.
    finds(Code::WrongCodePage, b"\x1b@\x1bt\x11\x0c\xe9\xd4\xcf\xc7\xcf \xd3\xc4\xc1\xde\xc1", "koi8-r");
    healthy(b"\x1bt\x2e\xcc\xee\xeb\xee\xea\xee\xe8\xf5\xeb\xe5\xe1");
}

/// What a UART makes of `bytes` if it runs `ratio` times too fast.
fn received(bytes: &[u8], ratio: usize, is_inverted: bool) -> Vec<u8> {
    let bits = bytes.iter().flat_map(|&byte| (0..10).map(move |bit| (u16::from(byte) << 1 | 0x200) >> bit & 1 == 1));
    let idle = || std::iter::repeat_n(true, 10);
    let line: Vec<bool> = idle().chain(bits).chain(idle()).flat_map(|bit| vec![bit != is_inverted; ratio]).collect();
    let (mut at, mut bytes) = (1, Vec::new());
    while at + 9 < line.len() {
        let starts = line[at - 1] && !line[at];
        bytes.extend(starts.then(|| (0..8).map(|bit| u8::from(line[at + 1 + bit]) << bit).sum::<u8>()));
        at += if starts { 10 } else { 1 };
    }
    bytes
}

#[test]
fn damaged_characters_are_evidence_against_the_line() {
    let fault = |fault, bytes| Event::Line(None, LineEvent::Fault { direction: Direction::Host, fault, bytes });
    let sale = Event::Data(Chunk::host(b"\x0cTea"));
    assert_root(&diagnose_events(None, [sale, fault(LineFault::Parity, b"Total")]), Code::LineSettings, "parity");
    assert!(diagnose_events(None, [fault(LineFault::Break, b""), sale]).is_healthy());
}
