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

#[test]
fn the_hosts_side_goes_out_at_the_recorded_pace_and_rate() {
    let (device, folder) = (Cable::new(), Folder::new());
    let record = recording(&folder);
    let started = Instant::now();
    let mut replay = Running::poletap(&["replay", &record, "--to", &device.port]);
    assert_arrives(b"firstsecond", &device.far);
    assert!(started.elapsed() >= PAUSE);
    assert!(replay.wait().success());
    assert_eq!(device.baud(), 19200);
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
fn a_rate_that_is_given_overrides_the_recorded_one() {
    let (device, folder) = (Cable::new(), Folder::new());
    let args = ["replay", &recording(&folder), "--to", &device.port, "--fast", "--baud", "2400"];
    assert!(Running::poletap(&args).wait().success());
    assert_eq!(device.baud(), 2400);
}

#[test]
fn pasted_bytes_wait_for_a_tcp_client() {
    let mut replay = Running::poletap(&["replay", "--hex", "1B 40 0C", "--to", "listen:0"]);
    assert_arrives(b"\x1b@\x0c", replay.connect());
    assert!(replay.wait().success());
}

#[test]
fn a_virtual_port_stays_until_its_reader_has_every_byte() {
    let folder = Folder::new();
    let link = folder.path("pole");
    let mut replay = Running::poletap(&["replay", "--hex", "48 69", "--to", &format!("pty:{link}")]);
    replay.await_text("waiting for a program");
    let reader = open_port(&link);
    thread::sleep(2 * PAUSE);
    assert_arrives(b"Hi", &reader);
    assert!(replay.wait().success());
    assert!(folder.files().is_empty());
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
fn an_end_that_goes_away_is_an_error() {
    let (server, folder) = (TcpListener::bind("127.0.0.1:0").unwrap(), Folder::new());
    let (capture, end) = (folder.path("sale.bin"), format!("tcp:{}", server.local_addr().unwrap()));
    fs::write(&capture, LINE.repeat(500_000)).unwrap();
    thread::spawn(move || assert_arrives(LINE, server.accept().unwrap().0));
    assert_fails(&["replay", &capture, "--to", &end], "went away before the end");
}
