//! Signals, limits and permissions.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::thread;

use rustix::process::Signal;

use crate::platform::PROGRAM;
use crate::rig::*;

#[test]
fn every_signal_to_stop_is_a_clean_stop() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let folder = Folder::new();
        let mut tap = Running::tap(&format!("pty:{}", folder.path("pole")), "none", &[]);
        tap.signal(signal);
        assert!(tap.wait().success() && tap.messages().contains("stopped after"), "{signal:?}");
        assert!(folder.files().is_empty(), "{signal:?} leaves the link behind");
    }
}

#[test]
fn only_its_owner_can_read_a_recording_be_it_new_or_replaced() {
    let folder = Folder::new();
    let [new, replaced] = ["new.pcapng", "replaced.pcapng"].map(|name| folder.path(name));
    fs::write(&replaced, "yesterday").unwrap();
    for record in [new, replaced] {
        Running::tap("listen:0", "none", &["--record", &record, "--force"]).stop();
        assert_eq!(fs::metadata(record).unwrap().permissions().mode() & 0o777, 0o600);
    }
}

#[test]
fn a_full_disk_is_reported_and_the_line_goes_on() {
    let (host, device) = (Cable::new(), Cable::new());
    let script = r#"ulimit -f 16; exec "$0" "$@" > /dev/null"#;
    let folder = Folder::new();
    let record = folder.path("shop.pcapng");
    let args = ["-c", script, PROGRAM, "tap", "--host", &host.port, "--device", &device.port];
    let mut tap = Running::spawn(Command::new("sh"), &[&args[..], &["--record", &record]].concat(), |_| {});
    tap.await_text("Ctrl-C stops");
    assert_carried(&LINE.repeat(2000), &host.far, &device.far);
    tap.await_text("warning: RECORDING HAS STOPPED");
    assert_carried(LINE, &host.far, &device.far);
    tap.stop();
    assert!(tap.messages().contains("warning: the recording ended early"));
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
