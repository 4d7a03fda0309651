//! What a serial port does on Unix alone.

use std::fs;
use std::os::unix::fs::symlink;

use rustix::termios::{InputModes, OptionalActions, tcgetattr, tcsetattr};

use crate::rig::*;

#[test]
fn a_busy_port() {
    let (host, device) = (Cable::new(), Cable::new());
    let _first = Running::tap(&host.port, &device.port, &[]);
    assert_fails(&["tap", "--host", &host.port, "--device", "none"], "the port is busy; close the program");
    assert_carried(LINE, &host.far, &device.far);
}

#[test]
fn a_file_that_is_no_port() {
    let folder = Folder::new();
    fs::write(folder.path("notes"), "keep").unwrap();
    assert_fails(&["tap", "--host", &folder.path("notes"), "--device", "none"], "not a serial port");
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
fn another_program_on_the_port_is_named() {
    let host = Cable::new();
    let tap = Running::tap(&host.port, "none", &[]);
    assert!(tap.messages().contains(&format!("warning: another program has {} open: ", host.port)));
    assert!(tap.messages().contains(&format!("(process {})", std::process::id())));
}

#[test]
fn what_the_port_really_took_is_reported_and_recorded() {
    let (host, folder) = (Cable::new(), Folder::new());
    let record = folder.path("shop.pcapng");
    // A pseudo-terminal has no parity.
    let mut tap = Running::tap(&host.port, "none", &["--line", "7E2", "--record", &record]);
    tap.stop();
    assert!(tap.messages().contains("cannot do 9600 baud 7E2; it runs at 9600 baud 8N2"));
    assert_eq!(Recorded::in_file(record).line_events, ["port set to 9600 baud", "port set to 8N2"]);
}

#[test]
fn damaged_characters_are_events_and_are_not_forwarded() {
    let (host, device, folder) = (Cable::new(), Cable::new(), Folder::new());
    let record = folder.path("shop.pcapng");
    let mut tap = Running::tap(&host.port, &device.port, &["--record", &record]);
    // With the terminal's own marking off, we can write the marks as the driver of a UART would.
    let mut termios = tcgetattr(&host.far).unwrap();
    assert_eq!(termios.input_modes, InputModes::INPCK | InputModes::PARMRK);
    termios.input_modes = InputModes::empty();
    tcsetattr(&host.far, OptionalActions::Now, &termios).unwrap();
    send(&host.far, b"Te\xff\x00\xf8\xff\x00\x00a\xff\xff");
    assert_arrives(b"Tea\xff", &device.far);
    tap.stop();

    let faults = ["framing error on the line from the host, read as F8", "break on the line from the host"];
    let recorded = Recorded::in_file(record);
    assert_eq!(recorded.host, b"Tea\xff");
    assert_eq!(recorded.line_events[2..], faults);
    assert!(faults.iter().all(|fault| tap.output().contains(fault)));
    assert!(tap.messages().contains("warning: 1 byte came damaged"));
}
