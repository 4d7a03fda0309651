//! Bytes and settings cross unchanged, whatever else happens.

use std::io::Read;
use std::net::Shutdown;
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use rustix::process::Signal;
use rustix::termios::{ControlModes, OptionalActions, tcgetattr, tcsetattr};

use crate::rig::*;

const MOMENT: Duration = Duration::from_millis(300);

fn set_baud(port: &std::fs::File, baud: u32) {
    let mut termios = tcgetattr(port).unwrap();
    termios.set_speed(baud).unwrap();
    tcsetattr(port, OptionalActions::Now, &termios).unwrap();
}

#[test]
fn bytes_cross_both_ways_at_once() {
    let (host, device) = (Cable::new(), Cable::new());
    let mut tap = Running::tap(&host.port, &device.port, &[]);
    thread::scope(|scope| {
        scope.spawn(|| assert_carried(&noise(100_000), &host.far, &device.far));
        assert_carried(&noise(30_000), &device.far, &host.far);
    });
    tap.stop_with(Signal::TERM);
    assert!(tap.messages().contains("100000 bytes from the host, 30000 from the device"));
}

#[test]
fn a_slow_device_holds_up_the_host_and_loses_nothing() {
    let (host, device) = (Cable::new(), Cable::new());
    let _tap = Running::tap(&host.port, &device.port, &[]);
    let (bytes, far) = (LINE.repeat(20_000), host.far.try_clone().unwrap());
    let sender = thread::spawn(move || send(far, &LINE.repeat(20_000)));
    thread::sleep(MOMENT);
    assert!(!sender.is_finished());
    assert_carried(b"\x12", &device.far, &host.far);
    assert_arrives(&bytes, &device.far);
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
}

#[test]
fn output_that_nobody_reads_holds_up_neither_the_line_nor_a_stop() {
    let (host, device, folder) = (Cable::new(), Cable::new(), Folder::new());
    let record = folder.path("shop.pcapng");
    let args = ["tap", "--host", &host.port, "--device", &device.port, "--record", &record];
    let (_unread, pipe) = std::io::pipe().unwrap();
    let mut tap = Running::spawn(PROGRAM, &args, |command| {
        command.stdout(pipe.try_clone().unwrap()).stderr(pipe);
    });
    eventually("the recording", || !folder.files().is_empty());
    let bytes = LINE.repeat(50_000);
    assert_carried(&bytes, &host.far, &device.far);
    tap.stop();
    assert!(Recorded::in_file(record).host == bytes);
}

#[test]
fn a_live_view_that_falls_behind_says_how_much_it_skipped() {
    let (host, device) = (Cable::new(), Cable::new());
    let mut tap = Running::tap_with(&host.port, &device.port, &["--set", "escpos"], |command| {
        command.stdout(Stdio::piped());
    });
    assert_carried(&vec![b'x'; 10 << 20], &host.far, &device.far);
    let mut output = tap.child.stdout.take().unwrap();
    thread::spawn(move || std::io::copy(&mut output, &mut std::io::sink()));
    tap.await_text("warning: the live view fell behind the line and skipped ");
}

#[test]
fn closed_output_is_reported_and_the_line_goes_on() {
    let (host, device) = (Cable::new(), Cable::new());
    let mut tap = Running::tap_with(&host.port, &device.port, &[], |command| {
        command.stdout(Stdio::piped());
    });
    tap.child.stdout.take();
    eventually("the warning", || {
        assert_carried(LINE, &host.far, &device.far);
        tap.messages().contains("no more frames are shown")
    });
    assert_carried(LINE, &host.far, &device.far);
    tap.stop();
}

#[test]
fn listening_only_records_both_sides_and_writes_to_neither() {
    let (host, device, folder) = (Cable::new(), Cable::new(), Folder::new());
    let record = folder.path("y.pcapng");
    let mut tap = Running::tap(&host.port, &device.port, &["--listen-only", "--record", &record]);
    send(&host.far, LINE);
    send(&device.far, b"\x12");
    eventually("the recording", || {
        let recorded = Recorded::in_file(&record);
        recorded.host == LINE && recorded.device == b"\x12"
    });
    tap.stop();
    assert!(!has_bytes(&host.far, Duration::ZERO) && !has_bytes(&device.far, Duration::ZERO));
}

#[test]
fn each_end_can_have_its_own_settings() {
    let (host, device) = (Cable::new(), Cable::new());
    let options = ["--baud", "19200", "--device-baud", "2400", "--host-line", "8N2"];
    let _tap = Running::tap(&host.port, &device.port, &options);
    let two_stop_bits = |cable: &Cable| tcgetattr(&cable.far).unwrap().control_modes.contains(ControlModes::CSTOPB);
    assert_eq!((host.baud(), two_stop_bits(&host)), (19200, true));
    assert_eq!((device.baud(), two_stop_bits(&device)), (2400, false));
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
fn a_tcp_client_that_has_finished_sending_gets_its_reply() {
    let device = Cable::new();
    let tap = Running::tap("listen:0", &device.port, &[]);
    let mut host = tap.connect();
    send(&host, b"\x10\x04\x01");
    host.shutdown(Shutdown::Write).unwrap();
    assert_arrives(b"\x10\x04\x01", &device.far);
    assert_carried(b"\x12", &device.far, &host);
    assert!(has_bytes(&host, 100 * MOMENT));
    assert_eq!(host.read(&mut [0]).unwrap(), 0, "the tap hangs up in the end");
}
