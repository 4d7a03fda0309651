//! `--flow`. A pseudo-terminal has no DSR or CTS, so those are tested beside the code.

use std::fs;
use std::time::Duration;

use crate::rig::*;

#[test]
fn the_tap_holds_its_bytes_from_xoff_to_xon_and_says_so() {
    let device = Cable::new();
    let tap = Running::tap("listen:0", &device.port, &["--flow", "xon-xoff"]);
    let host = tap.connect();
    assert_carried(LINE, &host, &device.far);
    assert_carried(XOFF, &device.far, &host);
    send(&host, &LINE.repeat(10));
    tap.await_text("warning: the display stays busy (it sent XOFF)");
    assert!(!has_bytes(&device.far, Duration::ZERO));
    send(&device.far, XON);
    assert_arrives(&LINE.repeat(10), &device.far);
    tap.await_text("note: the display is ready again");
}

#[test]
fn xoff_is_a_byte_like_any_other_unless_it_is_asked_for() {
    let (host, device) = (Cable::new(), Cable::new());
    let _tap = Running::tap(&host.port, &device.port, &[]);
    assert_carried(XOFF, &device.far, &host.far);
    assert_carried(LINE, &host.far, &device.far);
}

#[test]
fn replay_waits_for_xon() {
    let (device, folder) = (Cable::new(), Folder::new());
    let (capture, bytes) = (folder.path("sale.bin"), LINE.repeat(100));
    fs::write(&capture, &bytes).unwrap();
    let mut replay = Running::poletap(&["replay", &capture, "--to", &device.port, "--flow", "xon-xoff"]);
    assert_arrives(LINE, &device.far);
    send(&device.far, XOFF);
    replay.await_text("warning: the display stays busy");
    assert!(rustix::io::ioctl_fionread(&device.far).unwrap() < (bytes.len() - LINE.len()) as u64);
    send(&device.far, XON);
    assert_arrives(&bytes[LINE.len()..], &device.far);
    assert!(replay.wait().success());
}

#[test]
fn a_line_that_the_end_lacks_is_an_error() {
    let device = Cable::new();
    assert_fails(&["tap", "--host", "listen:0", "--device", &device.port, "--flow", "dsr"], "has no handshake lines");
    assert_fails(&["replay", "--hex", "0C", "--to", "listen:0", "--flow", "cts"], "has no handshake lines");
}
