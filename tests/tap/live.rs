//! What the tap shows while it runs.

use serde_json::Value;

use crate::rig::*;

fn records(tap: &Running, record_type: &str) -> Vec<Value> {
    let output = tap.output();
    let records = output.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    records.filter(|record| record["type"] == record_type).collect()
}

#[test]
fn text_shows_with_no_command_after_it_and_no_set_known() {
    let tap = Running::tap("listen:0", "none", &["--format", "json"]);
    let host = tap.connect();
    send(&host, b"Hi");
    eventually("the text", || records(&tap, "frame").iter().any(|frame| frame["text"] == "Hi"));
}

#[test]
fn a_virtual_display_draws_its_screen() {
    let tap = Running::tap("listen:0", "none", &[]);
    let host = tap.connect();
    send(&host, &[b"\x1b@\x0c", LINE].concat());
    tap.await_text("│Coffee          3.50│");
}

#[test]
fn findings_show_as_they_occur() {
    let tap = Running::tap("listen:0", "none", &["--format", "json", "--set", "escpos"]);
    let host = tap.connect();
    send(&host, &[b"\x1b@\x1f$\x00\x00Tea", LINE].concat());
    eventually("the finding", || records(&tap, "finding").iter().any(|finding| finding["code"] == "bad-parameter"));
}

#[test]
fn the_printers_status_is_explained() {
    let (host, device) = (Cable::new(), Cable::new());
    let tap = Running::tap(&host.port, &device.port, &[]);
    assert_carried(b"\x1b=\x01\x10\x04\x02", &host.far, &device.far);
    assert_carried(b"\x16", &device.far, &host.far);
    tap.await_text("cover open");
}

#[test]
fn a_command_that_changes_the_displays_rate_raises_a_warning() {
    let tap = Running::tap("listen:0", "none", &["--set", "escpos"]);
    send(tap.connect(), b"\x1b@\x02\x05B1\x03");
    tap.await_text("warning: the host changes the display's line settings");
}

#[test]
fn live_pcap_is_a_capture_of_the_line() {
    let (host, device, folder) = (Cable::new(), Cable::new(), Folder::new());
    let export = folder.path("live.pcapng");
    let mut tap = Running::tap_with(&host.port, &device.port, &["--format", "pcap"], |command| {
        command.stdout(std::fs::File::create(&export).unwrap());
    });
    let sent = [LINE, b"\x1f$"].concat();
    assert_carried(&sent, &host.far, &device.far);
    tap.stop();
    assert_eq!(Recorded::in_file(export).host, sent);
}
