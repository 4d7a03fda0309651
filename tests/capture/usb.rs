//! USB serial adapters.

use poletap::Direction::Host;
use poletap::capture::{self, Options};

use crate::samples::sample;
use crate::support::{hex, read, read_with, refusal, writes};
use crate::tcp::pcap;

const INTERRUPT: u8 = 1;
const CONTROL: u8 = 2;
const BULK: u8 = 3;

/// The step of a transfer that carries its data.
struct Step {
    device: u8,
    kind: u8,
    endpoint: u8,
    setup: Option<[u8; 8]>,
    data: Vec<u8>,
}

impl Step {
    fn bulk(device: u8, endpoint: u8, data: &[u8]) -> Self {
        Self { device, kind: BULK, endpoint, setup: None, data: data.to_vec() }
    }

    /// A report, filled up with zeros to `size`.
    fn report(endpoint: u8, data: &[u8], size: usize) -> Self {
        Self { kind: INTERRUPT, ..Self::bulk(5, endpoint, &[data, &vec![0; size - data.len()]].concat()) }
    }

    fn request(request_type: u8, request: u8, value: u16, index: u16, data: &[u8]) -> Self {
        let ([a, b], [c, d]) = (value.to_le_bytes(), index.to_le_bytes());
        let setup = Some([request_type, request, a, b, c, d, data.len() as u8, 0]);
        Self { device: 5, kind: CONTROL, endpoint: 0, setup, data: data.to_vec() }
    }

    fn is_completion(&self) -> bool {
        self.endpoint >= 0x80
    }

    fn usbmon(&self) -> Vec<u8> {
        let mut header = [0; 64];
        let event = if self.is_completion() { b'C' } else { b'S' };
        let flag = if self.setup.is_some() { 0 } else { b'-' };
        header[8..15].copy_from_slice(&[event, self.kind, self.endpoint, self.device, 1, 0, flag]);
        header[32..36].copy_from_slice(&(self.data.len() as u32).to_le_bytes());
        header[40..48].copy_from_slice(&self.setup.unwrap_or_default());
        [&header[..], &self.data].concat()
    }

    fn usbpcap(&self) -> Vec<u8> {
        let mut header = vec![0; if self.kind == CONTROL { 28 } else { 27 }];
        header[0] = header.len() as u8;
        let info = self.is_completion().into();
        header[16..23].copy_from_slice(&[info, 1, 0, self.device, 0, self.endpoint, self.kind]);
        let body = [self.setup.as_ref().map_or(&[][..], |setup| setup), &self.data].concat();
        header[23..27].copy_from_slice(&(body.len() as u32).to_le_bytes());
        [header, body].concat()
    }
}

fn captures(steps: &[Step]) -> [Vec<u8>; 2] {
    let packets = |write: fn(&Step) -> Vec<u8>| steps.iter().map(write).collect::<Vec<_>>();
    [pcap(220, &packets(Step::usbmon)), pcap(249, &packets(Step::usbpcap))]
}

#[test]
fn ftdi_status_bytes_are_taken_out_of_every_packet() {
    let bytes = writes(1).concat();
    let answer: Vec<_> = bytes[..300].chunks(62).flat_map(|it| [b"\x01\x60", it].concat()).collect();
    let steps = [Step::bulk(5, 0x81, b"\x01\x60"), Step::bulk(5, 2, &bytes), Step::bulk(5, 0x81, &answer)];
    for capture in captures(&steps) {
        let reading = read(capture);
        reading.assert_exact(&bytes, "FTDI");
        assert_eq!(reading.device, bytes[..300]);
    }
}

#[test]
fn a_disk_is_not_the_display_whatever_is_written_to_it() {
    let command = [&b"USBC"[..], &[0; 27]].concat();
    let mut steps = vec![Step::bulk(3, 2, &command)];
    steps.extend((0..100).map(|_| Step::bulk(3, 2, &b"\x0c\x1bQAon disk".repeat(5000))));
    steps.push(Step::bulk(5, 2, b"Hello"));
    for capture in captures(&steps) {
        read(capture).assert_exact(b"Hello", "disk");
    }
}

#[test]
fn each_chip_s_requests_give_the_port_settings() {
    let chips = [
        vec![Step::request(0x21, 0x20, 0, 0, b"\0\x4b\0\0\x02\x02\x07"), Step::request(0x21, 0x22, 1, 0, b"")],
        vec![
            Step::request(0x40, 0x9a, 0x1312, 0xd982, b""),
            Step::request(0x40, 0x9a, 0x2518, 0xde, b""),
            Step::request(0x40, 0xa4, 0xffdf, 0, b""),
        ],
        vec![
            Step::request(0x41, 0x1e, 0, 0, b"\0\x4b\0\0"),
            Step::request(0x41, 0x03, 0x0722, 0, b""),
            Step::request(0x41, 0x07, 0x0301, 0, b""),
        ],
        vec![
            Step::request(0x40, 0x03, 0x809c, 0, b""),
            Step::request(0x40, 0x04, 0x1207, 0, b""),
            Step::request(0x40, 0x01, 0x0301, 0, b""),
        ],
    ];
    for mut steps in chips {
        steps.push(Step::bulk(5, 2, b"\x0c"));
        for capture in captures(&steps) {
            let wanted = ["port set to 19200 baud", "port set to 7E2", "DTR raised", "RTS dropped"];
            assert_eq!(read(capture).line, wanted);
        }
    }
}

#[test]
fn the_ports_of_one_adapter_are_kept_apart() {
    let [capture, _] = captures(&[Step::bulk(5, 2, b"W\rW\rW\r"), Step::bulk(5, 4, b"\x0cHi")]);
    read(&capture).assert_exact(b"\x0cHi", "second port");
    assert_eq!(read_with(&capture, |it| it.conversation = Some("1.5".into())).host, b"W\rW\rW\r");
}

#[test]
fn usbmon_text_loses_the_end_of_long_transfers_and_wraps_its_clock() {
    let shown = hex(&[b'A'; 32], "");
    let reading = read(format!("ffff1 4095999999 S Bo:1:005:2 -115 40 = {shown}\nffff1 1 S Bo:1:005:2 -115 1 = 0c\n"));
    assert_eq!(reading.gaps, [(Host, 32)]);
    assert!(reading.warns_that("32 bytes"));
    assert_eq!((reading.times[1].unwrap() - reading.times[0].unwrap()).as_micros(), 2);
}

#[test]
fn wincor_s_requests_and_answers_are_events() {
    let steps = [
        Step::report(2, b"\0\x40\0", 32),
        Step::report(2, b"\x02\0\x03Hi\0", 32),
        Step::report(0x82, b"\x04\0\x80\0", 8),
    ];
    for capture in captures(&steps) {
        let reading = read(capture);
        assert_eq!((&reading.host[..], &reading.device[..]), (&b"Hi\0"[..], &b""[..]));
        assert_eq!(reading.line, ["reset requested", "the display reports an unknown command"]);
        assert!(reading.warns_that("shape"));
    }
}

#[test]
fn an_unknown_wrapper_is_warned_of_and_a_report_may_be_a_request() {
    for capture in captures(&[Step::request(0x21, 9, 0x0200, 0, b"\x0cHi\0\0\0\0\0")]) {
        let reading = read(capture);
        assert!(reading.host == b"\x0cHi" && reading.warns_that("padding"));
    }
}

#[test]
fn a_mouse_is_no_display() {
    for capture in captures(&[Step::report(0x81, b"\0\x0c\x1b", 4)]) {
        assert!(refusal(capture).contains("mouse"));
    }
}

#[test]
fn each_interface_is_labelled_by_its_own_class() {
    let listed = capture::conversations(&sample("usb_storage_and_cdc.pcap")[..], &Options::default()).unwrap();
    let names: Vec<_> = listed.iter().map(ToString::to_string).collect();
    assert_eq!(names, ["USB 1.5 (storage, 1209:0001)", "USB 1.5 port 2 (CDC, 1209:0001)"]);
}
