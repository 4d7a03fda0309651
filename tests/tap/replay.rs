//! `poletap replay`.

use std::fs;
use std::net::TcpListener;
use std::thread;
use std::time::{Duration, Instant};

use crate::rig::*;

const PAUSE: Duration = Duration::from_millis(400);

/// Records `first`, a reply, a pause and `second` at 19200 baud.
fn recording(folder: &Folder) -> String {
    let (host, device, record) = (Cable::new(), Cable::new(), folder.path("shop.pcapng"));
    let mut tap = Running::tap(&host.port, &device.port, &["--baud", "19200", "--record", &record]);
    assert_carried(b"first", &host.far, &device.far);
    assert_carried(b"reply", &device.far, &host.far);
    thread::sleep(PAUSE);
    assert_carried(b"second", &host.far, &device.far);
    tap.stop();
    record
}

/// The rate at which `replay` with `options` sends a recording at 19200 baud, which is too long to end unread.
fn rate_of_replay(options: &[&str]) -> u32 {
    let (host, device, folder) = (Cable::new(), Cable::new(), Folder::new());
    let record = folder.path("shop.pcapng");
    let mut tap = Running::tap(&host.port, &device.port, &["--baud", "19200", "--record", &record]);
    assert_carried(&LINE.repeat(5000), &host.far, &device.far);
    tap.stop();
    let _replay = Running::poletap(&[&["replay", &record, "--to", &device.port], options].concat());
    assert_arrives(LINE, &device.far);
    device.baud()
}

#[test]
fn the_hosts_side_goes_out_with_its_pauses_and_the_port_is_put_back() {
    let (device, folder) = (Cable::new(), Folder::new());
    let (record, before, started) = (recording(&folder), device.baud(), Instant::now());
    let mut replay = Running::poletap(&["replay", &record, "--to", &device.port]);
    assert_arrives(b"firstsecond", &device.far);
    assert!(started.elapsed() >= PAUSE);
    assert!(replay.wait().success());
    assert!(replay.messages().contains("port set to 19200 baud, as in the capture"));
    assert_eq!(device.baud(), before);
}

#[test]
fn fast_leaves_out_an_hours_pause() {
    let (device, folder) = (Cable::new(), Folder::new());
    let log = folder.path("socat.log");
    let reads = "> 2026/01/05 09:00:00.000000  length=1 from=0 to=0\n 41\n\
                 > 2026/01/05 10:00:00.000000  length=1 from=1 to=1\n 42\n";
    fs::write(&log, reads).unwrap();
    let _replay = Running::poletap(&["replay", &log, "--to", &device.port, "--fast"]);
    assert_arrives(b"AB", &device.far);
}

#[test]
fn the_rate_is_the_recorded_one_unless_one_is_given() {
    assert_eq!(rate_of_replay(&[]), 19200);
    assert_eq!(rate_of_replay(&["--baud", "2400"]), 2400);
}

#[test]
fn pasted_bytes_wait_for_a_tcp_client() {
    let mut replay = Running::poletap(&["replay", "--hex", "1B 40 0C", "--to", "listen:0"]);
    assert_arrives(b"\x1b@\x0c", replay.connect());
    assert!(replay.wait().success());
}

#[test]
fn a_device_that_answers_at_length_does_not_stall_it() {
    let (device, folder) = (Cable::new(), Folder::new());
    let (capture, bytes) = (folder.path("sale.bin"), LINE.repeat(10_000));
    fs::write(&capture, &bytes).unwrap();
    let mut replay = Running::poletap(&["replay", &capture, "--to", &device.port]);
    assert_arrives(LINE, &device.far);
    send(&device.far, &[0x12; 100_000]);
    assert_arrives(&bytes[LINE.len()..], &device.far);
    assert!(replay.wait().success());
    assert!(replay.messages().contains("100000 bytes came back: 12 12"));
}

#[test]
fn every_byte_that_is_reported_as_sent_arrives() {
    let (device, folder) = (Cable::new(), Folder::new());
    let (capture, bytes) = (folder.path("sale.bin"), noise(100_000));
    fs::write(&capture, &bytes).unwrap();
    let mut replay = Running::poletap(&["replay", &capture, "--input", "raw", "--to", &device.port]);
    // A reader that is late, by more than replay lingers.
    assert_arrives(&bytes[..1], &device.far);
    thread::sleep(2 * PAUSE);
    assert_arrives(&bytes[1..], &device.far);
    assert!(replay.wait().success() && replay.messages().contains("sent 100000 bytes"));
}

#[test]
fn an_end_that_goes_away_is_an_error() {
    let (server, folder) = (TcpListener::bind("127.0.0.1:0").unwrap(), Folder::new());
    let (capture, end) = (folder.path("sale.bin"), format!("tcp:{}", server.local_addr().unwrap()));
    fs::write(&capture, LINE.repeat(500_000)).unwrap();
    thread::spawn(move || assert_arrives(LINE, server.accept().unwrap().0));
    assert_fails(&["replay", &capture, "--to", &end], "went away before the end");
}
