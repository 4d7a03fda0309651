//! Either end may go away and come back.

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::symlink;
use std::time::Duration;

use crate::rig::*;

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
fn a_tcp_host_may_reconnect() {
    let device = Cable::new();
    let tap = Running::tap("listen:0", &device.port, &[]);
    for _ in 0..20 {
        send(tap.connect(), LINE);
    }
    assert_arrives(&LINE.repeat(20), &device.far);
    tap.await_times(" disconnected", 20);
    tap.assert_idle();
}

#[test]
fn a_device_server_that_hangs_up_is_called_again() {
    let (host, server) = (Cable::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let tap = Running::tap(&host.port, &format!("tcp:{}", server.local_addr().unwrap()), &[]);
    for round in 1..=2 {
        assert_carried(LINE, &host.far, server.accept().unwrap().0);
        tap.await_times(" disconnected", round);
    }
}

#[test]
fn a_device_may_be_unplugged_and_the_sale_goes_on() {
    let (host, device, folder) = (Cable::new(), Cable::new(), Folder::new());
    let (adapter, record) = (folder.path("ttyUSB0"), folder.path("shop.pcapng"));
    symlink(&device.port, &adapter).unwrap();
    let mut tap = Running::tap(&host.port, &adapter, &["--baud", "19200", "--record", &record]);
    fs::remove_file(&adapter).unwrap();
    drop(device);
    tap.await_text("warning: waiting for the device");
    let unseen = LINE.repeat(4000);
    send(&host.far, &unseen);
    eventually("the recording", || Recorded::in_file(&record).host == unseen);
    tap.assert_idle();

    let device = Cable::new();
    symlink(&device.port, &adapter).unwrap();
    tap.await_text(&format!("device: {adapter} connected"));
    assert_carried(b"Back", &host.far, &device.far);
    assert_eq!(device.baud(), 19200);
    tap.stop();
    assert!(tap.messages().contains("96000 bytes came while the device was away"));
}

#[test]
fn a_pseudo_terminal_that_has_gone_is_not_opened_again() {
    let (host, device) = (Cable::new(), Cable::new());
    let tap = Running::tap(&host.port, &device.port, &[]);
    drop(host);
    tap.await_text("is not opened again");
    tap.assert_idle();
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
