//! With a printer behind the display.

use super::*;

#[test]
fn display_deselected() {
    let receipt = b"\x0cTea\x1b=\x01SHOP\nTea 1.20\n\x1dV\x00";
    for screen in [&b"\x1f$\x01\x01Next"[..], b"\x0cNext please", b"\x1b@Next please         "] {
        finds(Code::DisplayDeselected, &[receipt, screen].concat(), "1B 3D 02");
    }
    finds(Code::DisplayDeselected, b"\x1b@\x1bQATea\r\x1b=\x01SHOP\n\x1bQANext\r", "1B 3D 02");
    finds(Code::DisplayDeselected, b"\x1f\x11\x14\x10\x00Tea\x01SHOP\n\x10\x00Next\x10\x14please", "21 23 02");
    finds(Code::DisplayDeselected, b"\x1b=\x00Tea", "no device is selected");
    healthy(&b"\x1b=\x02\x1b@Tea\x1b=\x01".repeat(3));
    healthy(b"\x1b=\x01Slip text\x0cMore\n\x1b=\x02Tea");
}

#[test]
fn printer_data_on_display() {
    let receipt = b"\x1ba\x01\x1b!0HILL BAKERY\n\x1bE\x01Total 4.15\n\x1bE\x00\x1dVB\x00";
    let report = diagnose(None, &[b"\x1b=\x02\x0cTea", &receipt[..]].concat());
    assert_root(&report, Code::PrinterDataOnDisplay, "send 1B 3D 01 before the receipt");
    assert!(
        report.findings()[1..].iter().all(|finding| finding.caused_by == Some(Code::PrinterDataOnDisplay)),
        "{report:#?}"
    );
    finds(Code::PrinterDataOnDisplay, &[b"\x1b=\x03\x0cTea", &receipt[..]].concat(), "as well");
    finds(
        Code::PrinterDataOnDisplay,
        &b"Oat biscuits          1 x 2.49        2.49\n".repeat(4),
        "as wide as a receipt",
    );
    healthy(&[b"\x0cTea\x1b=\x01", &receipt[..]].concat());
    healthy(&[&receipt[..], b"\x1b=\x02\x0cTea"].concat());
}

#[test]
fn selector_in_binary() {
    finds(Code::SelectorInBinary, &capture("pythonescpos-escpos-selector-in-raster"), "GS v 0 holds 1B 3D 02");
    let logo = |selector: &[u8]| [&b"\x1b=\x01\x1dv0\0\x02\x04\x01\0"[..], &[0; 1023], selector].concat();
    let straddling = diagnose(None, &logo(b"\x1b=\x02"));
    assert_eq!((straddling.findings()[0].code, straddling.findings()[0].offset), (Code::SelectorInBinary, 1034));
    healthy(&logo(b"\x1b=\x01"));
}
