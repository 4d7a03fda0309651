//! Bytes and settings cross unchanged, whatever else happens.

use std::io::Read;
use std::net::Shutdown;
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use rustix::termios::{ControlModes, tcgetattr};

use crate::rig::*;

const MOMENT: Duration = Duration::from_millis(300);

#[test]
fn bytes_cross_both_ways_at_once() {
    let (host, device) = (Cable::new(), Cable::new());
    let mut tap = Running::tap(&host.port, &device.port, &[]);
    thread::scope(|scope| {
        scope.spawn(|| assert_carried(&noise(100_000), &host.far, &device.far));
        assert_carried(&noise(30_000), &device.far, &host.far);
    });
    tap.assert_idle();
    tap.stop();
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
fn output_that_nobody_reads_holds_up_neither_the_line_nor_a_stop() {
    let (host, device, folder) = (Cable::new(), Cable::new(), Folder::new());
    let record = folder.path("shop.pcapng");
    let args = ["tap", "--host", &host.port, "--device", &device.port, "--record", &record];
    let (_unread, pipe) = std::io::pipe().unwrap();
    let mut tap = Running::spawn(poletap(), &args, |command| {
        command.stdout(pipe.try_clone().unwrap()).stderr(pipe);
    });
    eventually("the recording", || !folder.files().is_empty());
    let bytes = LINE.repeat(50_000);
    assert_carried(&bytes, &host.far, &device.far);
    tap.stop();
    assert!(Recorded::in_file(record).host == bytes);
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
