use serde_json::json;

use crate::{assert_lines, hex, json, poletap, printed};

#[test]
fn healthy_bytes_lead_to_a_checklist() {
    assert_lines(
        &printed(&["diagnose", "captures/wrong-mode.bin"]),
        r#"
The bytes are healthy CD5220.

  The display should end on
  ┌────────────────────┐
  │Croissant       2.10│
  │Total           5.60│
  └────────────────────┘

If the display is still wrong, check what bytes cannot show:
  - the display's mode: give it as --mode, or give what it shows as --seen
  - the cable: the right port, and a straight cable or a null-modem one as the display needs
  - the handshake lines: a host that waits for DSR or CTS, or a display that waits for DTR
  - the baud rate and parity that the display is set to, usually 9600 8N1
  - the power: many displays take it from pin 9 or from a second USB plug
  - a display that hangs off a printer: it shows nothing until the host sends 1B 3D 02
"#,
    );
}

#[test]
fn consequences_are_folded_under_their_cause() {
    let args = ["diagnose", "--hex", &hex(b"\x0cTotal\x1f$\r\n\x0212.40")];
    assert_lines(
        &printed(&args),
        r#"
The host's port turns every 0A into 0D 0A.

  The display shows
  ┌────────────────────┐
  │Total2.40           │
  │                    │
  └────────────────────┘

error[newline-translated]: in 1F 24 0D 0A, a parameter of 10 (0A) has become 0D 0A
  at:  offset 6: 1F 24 0D 0A
  fix: open the port raw: `stty -F PORT raw -opost` on Linux, binary mode ("wb") on Windows
  so:  error[bad-parameter] at offset 6: US $: row 0A is out of range
  so:  warning[unknown-command] at offset 10: STX 1 is not a command in ESC/POS
"#,
    );
    let findings = &json(&args)["findings"];
    assert_eq!(
        [&findings[0]["code"], &findings[1]["caused_by"], &findings[0]["hex"]],
        ["newline-translated", "newline-translated", "1f240d0a"]
    );
}

#[test]
fn only_an_error_sets_the_exit_status() {
    let status = |bytes| poletap(&["diagnose", "--hex", bytes]).output().unwrap().status.code();
    assert_eq!([status("0C 41"), status("0C 41 00"), status("0C 1F 24 00 00")], [Some(0), Some(0), Some(1)]);
}

#[test]
fn what_was_seen_gives_away_the_mode() {
    let report = json(&["diagnose", "captures/unicenta-logic-surepos-sale.bin", "--seen", "CASH 10.00"]);
    assert_eq!(
        [&report["mode"], &report["seen"][0]["mode"], &report["healthy"]],
        [&json!(null), &json!("logic"), &json!(true)]
    );
    let report = json(&["diagnose", "captures/bkeinn-dsp800-sale.bin", "--seen", "10.00pechange 1.41sh"]);
    assert_eq!([&report["mode"], &report["findings"][0]["code"]], ["escpos", "wrong-set"]);
}

#[test]
fn what_was_seen_gives_away_the_code_page() {
    let report = json(&["diagnose", "--hex", &hex(b"\x0cCr\x8ame br\x96l\x82e"), "--seen", "CrКme brЦlВe"]);
    assert_eq!([&report["seen"][0]["code_page"], &report["findings"][0]["code"]], ["cp866", "wrong-code-page"]);
    assert!(report["findings"][0]["fix"].as_str().unwrap().contains("1B 74 00"));
}
