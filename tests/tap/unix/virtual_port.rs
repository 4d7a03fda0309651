//! `pty:LINK`.

use std::fs;
use std::os::unix::fs::symlink;
use std::thread;
use std::time::Duration;

use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};

use crate::cable::open_port;
use crate::rig::*;

fn set_baud(port: &std::fs::File, baud: u32) {
    let mut termios = tcgetattr(port).unwrap();
    termios.set_speed(baud).unwrap();
    tcsetattr(port, OptionalActions::Now, &termios).unwrap();
}

#[test]
fn the_device_follows_the_rate_that_the_host_sets_on_a_virtual_port() {
    let (device, folder) = (Cable::new(), Folder::new());
    let link = folder.path("pole");
    let tap = Running::tap(&format!("pty:{link}"), &device.port, &[]);
    let host = open_port(&link);
    set_baud(&host, 14400);
    assert_carried(LINE, &host, &device.far);
    assert_eq!(device.baud(), 14400);
    set_baud(&host, 2400);
    eventually("the rate to follow without bytes", || device.baud() == 2400);
    tap.await_text("port set to 2400 baud");
}

#[test]
fn a_rate_that_was_given_for_the_device_stays() {
    let (device, folder) = (Cable::new(), Folder::new());
    let link = folder.path("pole");
    let _tap = Running::tap(&format!("pty:{link}"), &device.port, &["--device-baud", "4800"]);
    let host = open_port(&link);
    set_baud(&host, 19200);
    assert_carried(LINE, &host, &device.far);
    assert_eq!(device.baud(), 4800);
}

#[test]
fn the_host_may_close_and_reopen_a_virtual_port() {
    let (device, folder) = (Cable::new(), Folder::new());
    let link = folder.path("pole");
    let mut tap = Running::tap(&format!("pty:{link}"), &device.port, &[]);
    tap.assert_idle();
    for round in 1..=3 {
        let host = open_port(&link);
        assert_carried(&Vec::from_iter(0..=255), &host, &device.far);
        assert_carried(&Vec::from_iter(0..=255), &device.far, &host);
        drop(host);
        tap.await_times(&format!("host: {link} closed"), round);
    }
    tap.assert_idle();
    tap.stop();
    assert!(folder.files().is_empty(), "the link is left behind");
}

#[test]
fn a_host_that_opens_the_port_for_each_write_loses_nothing() {
    let (device, folder) = (Cable::new(), Folder::new());
    let link = folder.path("pole");
    let tap = Running::tap(&format!("pty:{link}"), &device.port, &[]);
    let sent = noise(2000);
    sent.chunks(4).for_each(|bytes| send(open_port(&link), bytes));
    let host = open_port(&link);
    assert_arrives(&sent, &device.far);
    assert_carried(LINE, &host, &device.far);
    assert_carried(b"\x12", &device.far, &host);
    tap.assert_idle();
}

#[test]
fn replies_to_a_closed_virtual_port_neither_pile_up_nor_reach_the_next_program() {
    let (device, folder) = (Cable::new(), Folder::new());
    let (link, record) = (folder.path("pole"), folder.path("shop.pcapng"));
    let tap = Running::tap(&format!("pty:{link}"), &device.port, &["--record", &record]);
    send(&device.far, &[b'?'; 100_000]);
    eventually("the recording", || Recorded::in_file(&record).device.len() == 100_000);
    tap.assert_idle();
    let host = open_port(&link);
    assert!(!has_bytes(&host, Duration::ZERO));
    assert_carried(b"\x12", &device.far, &host);
}

#[test]
fn the_link_of_a_killed_tap_is_replaced() {
    let (device, folder) = (Cable::new(), Folder::new());
    let link = folder.path("pole");
    let killed = Running::tap(&format!("pty:{link}"), "none", &[]);
    // Another terminal may inherit its number, and must be younger by the file system's clock.
    std::thread::sleep(Duration::from_millis(50));
    drop(killed);
    let _heir = Cable::new();
    let _tap = Running::tap(&format!("pty:{link}"), &device.port, &[]);
    assert_carried(LINE, open_port(&link), &device.far);
}

#[test]
fn a_virtual_port_stays_until_its_reader_has_every_byte() {
    let folder = Folder::new();
    let link = folder.path("pole");
    let mut replay = Running::poletap(&["replay", "--hex", "48 69", "--to", &format!("pty:{link}")]);
    replay.await_text("waiting for a program");
    let reader = open_port(&link);
    thread::sleep(Duration::from_millis(800));
    assert_arrives(b"Hi", &reader);
    assert!(replay.wait().success());
    assert!(folder.files().is_empty());
}

#[test]
fn a_link_replaces_no_file_no_link_to_one_and_no_port_in_use() {
    let folder = Folder::new();
    let [file, shortcut, port] = ["notes", "shortcut", "pole"].map(|name| folder.path(name));
    fs::write(&file, "keep").unwrap();
    symlink(&file, &shortcut).unwrap();
    let _owner = Running::tap(&format!("pty:{port}"), "none", &[]);
    let terminal = fs::read_link(&port).unwrap();
    for link in [&file, &shortcut, &port] {
        assert_fails(&["tap", "--host", &format!("pty:{link}"), "--device", "none"], "something of that name exists");
    }
    assert_eq!(fs::read(&shortcut).unwrap(), b"keep");
    assert_eq!(fs::read_link(&port).unwrap(), terminal);
}

#[test]
fn a_start_that_fails_leaves_nothing_behind() {
    let folder = Folder::new();
    let (pty, missing) = (format!("pty:{}", folder.path("pole")), folder.path("no/such"));
    let record = folder.path("shop.pcapng");
    assert_fails(&["tap", "--host", &missing, "--device", &pty, "--record", &record], "no such port");
    assert_fails(&["tap", "--host", &pty, "--device", "none", "--record", &missing], "recording");
    assert!(folder.files().is_empty());
}

#[test]
fn a_change_of_rate_waits_for_the_bytes_before_it() {
    let (device, folder) = (Cable::new(), Folder::new());
    let link = folder.path("pole");
    let tap = Running::tap(&format!("pty:{link}"), &device.port, &["--flow", "xon-xoff"]);
    let host = open_port(&link);
    assert_carried(LINE, &host, &device.far);
    assert_carried(XOFF, &device.far, &host);
    send(&host, b"Espresso");
    tap.await_text("Espresso");
    set_baud(&host, 2400);
    tap.await_text("port set to 2400 baud");
    assert_eq!(device.baud(), 9600);
    send(&device.far, XON);
    assert_arrives(b"Espresso", &device.far);
    eventually("the new rate", || device.baud() == 2400);
}
