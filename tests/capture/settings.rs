//! Port settings, as the drivers in tests/data/packets encode them.

use std::fs;

use crate::support::{Reading, read};

fn packets(name: &str) -> Reading {
    read(fs::read(format!("{}/tests/data/packets/{name}.pcap", env!("CARGO_MANIFEST_DIR"))).unwrap())
}

#[test]
fn each_capture_gives_just_what_was_set() {
    for (name, wanted) in [
        ("ch340_a1", "19200 baud, 8N1, DTR raised, RTS dropped, DTR raised, RTS raised"),
        ("ch340_a1b", "19200 baud, 9600 baud, 8N1"),
        ("ch340_old", "9600 baud, 9600 baud"),
        ("pl2303_div", "20000 baud, 8N1"),
        ("cp210x_ev", "9600 baud, 8E1, DSR dropped"),
        ("ftdi_dsr", "9600 baud, CTS dropped, DSR dropped, CTS raised, DSR raised"),
        ("order", "9600 baud, 7E1"),
    ] {
        assert_eq!(packets(name).line.join(", ").replace("port set to ", ""), wanted, "{name}");
    }
}

#[test]
fn what_an_adapter_or_telnet_adds_is_no_data() {
    assert_eq!(packets("cp210x_ev").device, b"\x16");
    assert_eq!(packets("ftdi_dsr").device, b"");
    assert_eq!(packets("crnul").host, b"\x1b@\x1bQACoffee 2.50\r\x1bQBTotal 2.50\r");
}
