//! A tap that Wireshark starts.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use rustix::fs::{CWD, Mode, mkfifoat};

use crate::cable::open_port;
use crate::platform::PROGRAM;
use crate::rig::*;

fn at_home(folder: &Folder) -> impl Fn(&mut Command) {
    let home = folder.path("home");
    move |command| {
        command.env("HOME", &home).env_remove("XDG_CONFIG_HOME").env_remove("WIRESHARK_CONFIG_DIR");
    }
}

/// tshark with poletap installed, capturing between `host` and `device`.
fn tshark(folder: &Folder, host: &str, device: &str, options: &[&str]) -> Running {
    assert!(Running::spawn(Command::new(PROGRAM), &["wireshark", "install"], at_home(folder)).wait().success());
    let host = format!("extcap.poletap.host:{host}");
    let device = format!("extcap.poletap.device:{device}");
    let args = [&["-l", "-i", "poletap", "-o", &host, "-o", &device], options].concat();
    Running::spawn(Command::new("tshark"), &args, at_home(folder))
}

#[test]
#[ignore = "needs tshark"]
fn tshark_starts_the_tap_shows_its_frames_and_stops_it() {
    let (device, folder) = (Cable::new(), Folder::new());
    let link = folder.path("pole");
    let options = ["-o", "extcap.poletap.baud:19200"];
    let mut tshark = tshark(&folder, &format!("pty:{link}"), &device.port, &options);
    eventually("the virtual port", || Path::new(&link).exists());
    let host = open_port(&link);
    assert_carried(LINE, &host, &device.far);
    assert_eq!(device.baud(), 19200);
    tshark.await_text("US $  cursor to column 1, row 1");
    tshark.await_text("Coffee");
    tshark.stop();
    eventually("the link to go", || !Path::new(&link).is_symlink());
    assert!(!tshark.messages().contains("extcap"), "tshark took something for an error");
}

#[test]
#[ignore = "needs tshark"]
fn tshark_tells_why_a_port_does_not_open() {
    let folder = Folder::new();
    let mut tshark = tshark(&folder, &folder.path("ttyUSB9"), "none", &[]);
    tshark.wait();
    assert!(tshark.messages().contains("no such port"));
}

#[test]
fn the_tap_ends_when_wireshark_has_gone() {
    let (host, folder) = (Cable::new(), Folder::new());
    let fifo = folder.path("fifo");
    mkfifoat(CWD, &fifo, Mode::RWXU).unwrap();
    let capture = ["--capture", "--extcap-interface", "poletap", "--fifo", &fifo];
    let ends = ["--host", &host.port, "--device", "none"];
    let mut tap = Running::poletap(&[&capture[..], &ends].concat());
    assert_arrives(b"\n\r\r\n", File::options().read(true).write(true).open(&fifo).unwrap());
    eventually("the tap to end", || {
        send(&host.far, b"\x0c");
        tap.child.try_wait().unwrap().is_some()
    });
    assert!(tap.wait().success());
    assert_eq!(tap.messages(), "");
}
