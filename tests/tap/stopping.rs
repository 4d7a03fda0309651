//! What a stop delivers, counts and puts back. `--flow xon-xoff` makes a pseudo-terminal as slow as its rate.

use std::thread;
use std::time::Duration;

use rustix::io::ioctl_fionread;
use rustix::process::Signal;

use crate::rig::*;

/// Checks the program's count of what it has `delivered` against the bytes that have `arrived`. On Windows a write
/// counts only once it is complete, so the last may arrive uncounted.
#[track_caller]
fn assert_counted(delivered: u64, arrived: u64) {
    const LAST_WRITE: u64 = 16;
    assert!((delivered..=delivered + LAST_WRITE).contains(&arrived), "{delivered} were counted, and {arrived} came");
}

/// The number that follows `words`.
fn number_after(words: &str, text: &str) -> u64 {
    text.split_once(words).unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn a_stop_delivers_what_the_host_has_written() {
    let device = Cable::new();
    let mut tap = Running::tap("listen:0", &device.port, &["--flow", "xon-xoff", "--baud", "38400"]);
    // More than the tap reads ahead, and more than it can send in the time that it waits for a stalled device.
    let (host, bytes) = (tap.connect(), noise(14_000));
    send(&host, &bytes);
    assert_arrives(&bytes[..1], &device.far);
    tap.signal(Signal::INT);
    assert_arrives(&bytes[1..], &device.far);
    assert!(tap.wait().success());
    assert!(!tap.messages().contains("had not reached"));
}

#[test]
fn a_second_ctrl_c_ends_at_once_and_every_byte_is_accounted_for() {
    let (device, folder) = (Cable::new(), Folder::new());
    let record = folder.path("shop.pcapng");
    let mut tap = Running::tap("listen:0", &device.port, &["--flow", "xon-xoff", "--baud", "300", "--record", &record]);
    let (host, bytes) = (tap.connect(), LINE.repeat(1000));
    send(&host, &bytes);
    assert_arrives(&bytes[..1], &device.far);
    tap.signal(Signal::INT);
    tap.await_text("delivering the last");
    tap.stop();
    let recorded = Recorded::in_file(record);
    assert!(recorded.host == bytes);
    let left = number_after("bytes not delivered:", recorded.line_events.last().unwrap());
    assert!(tap.messages().contains(&format!("warning: {left} bytes had not reached the device")));
    assert_counted(bytes.len() as u64 - left, 1 + ioctl_fionread(&device.far).unwrap());
}

#[test]
fn a_stalled_device_does_not_hold_up_a_stop() {
    let (host, device) = (Cable::new(), Cable::new());
    let mut tap = Running::tap(&host.port, &device.port, &[]);
    rustix::io::ioctl_fionbio(&host.far, true).unwrap();
    for _ in 0..100 {
        let _ = rustix::io::write(&host.far, &LINE.repeat(100));
        thread::sleep(Duration::from_millis(1));
    }
    tap.stop();
    assert!(tap.messages().contains("bytes had not reached the device when the tap stopped"));
}

#[test]
fn both_ports_are_put_back_as_they_were() {
    let (host, device) = (Cable::new(), Cable::new());
    let before = (host.baud(), device.baud());
    let mut tap = Running::tap(&host.port, &device.port, &["--baud", "2400"]);
    assert_eq!((host.baud(), device.baud()), (2400, 2400));
    tap.stop();
    assert_eq!((host.baud(), device.baud()), before);
}

#[test]
fn an_interrupted_replay_puts_the_port_back_and_says_how_far_it_got() {
    let device = Cable::new();
    let (before, hex) = (device.baud(), "41".repeat(3000));
    let slowly = ["--flow", "xon-xoff", "--baud", "300"];
    let mut replay = Running::poletap(&[&["replay", "--hex", &hex, "--to", &device.port], &slowly[..]].concat());
    assert_arrives(b"A", &device.far);
    replay.signal(Signal::INT);
    assert_eq!(replay.wait().code(), Some(130));
    let sent = number_after("warning: stopped; bytes sent:", &replay.messages());
    assert_counted(sent, 1 + ioctl_fionread(&device.far).unwrap());
    assert_eq!(device.baud(), before);
}
