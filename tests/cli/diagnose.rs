use serde_json::json;

use crate::{assert_lines, hex, json, poletap, printed};

#[test]
fn without_a_mode_every_mode_is_shown() {
    assert_lines(
        &printed(&["diagnose", "captures/wrong-mode.bin"]),
        r#"
The host speaks CD5220, without a fault.
If the display shows garbage, find it here:

  │Croissant       2.10│ right: cd5220,             │0Croissant       2.1│ escpos, utc-s, pos7300,
  │Total           5.60│ escpos-cd5220              │BTotal           5.6│ emax, noritake

  │BTotal           5.6│ logic, iee                 │0Total           5.6│ ba63
  │0                   │                            │                    │

  │5.60roissant       2│ utc-e                      │     5.60oissant    │ aedex, dsp800
  │.10BTotal           │                            │   2.10QBTotal      │

  │60Croissant       2.│ adm788                     │          5.6 0 │     led8
  │QBTotal           5.│

  │Total           5.60│ ld220                      │   5.60␍issant      │ ncr
  │                    │                            │ 2.10␍BTotal        │

For the cure, add its mode: --mode escpos. If it is not here, type it as --seen.
If the display is blank, run `poletap probe`.
"#,
    );
}

#[test]
fn consequences_are_folded_under_their_cause() {
    let args = ["diagnose", "--hex", &hex(b"\x0cTotal\x1f$\r\n\x0212.40"), "--mode", "escpos"];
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
    let report = json(&["diagnose", "captures/bkeinn-dsp800-sale.bin", "--seen", "10.00pechange 1.41sh"]);
    assert_eq!([&report["mode"], &report["findings"][0]["code"]], ["escpos", "wrong-set"]);
}

#[test]
fn the_pictures_are_of_the_moment_that_was_seen() {
    let sale = hex(b"\x1b@\x1bQACoffee\r\x0c\x1bQABagel\r\x0c\x1bQATea\r\x0c\x1bQATotal\r");
    for item in ["Coffee", "Bagel", "Tea", "Total"] {
        let report = json(&["diagnose", "--hex", &sale, "--mode", "escpos", "--seen", &format!("A{item}")]);
        let top = |picture: &str| report[picture][0].as_str().unwrap().trim().to_owned();
        assert_eq!([top("meant"), top("shown")], [item.to_owned(), format!("A{item}")]);
    }
}

#[test]
fn what_was_seen_gives_away_the_code_page() {
    let report = json(&["diagnose", "--hex", &hex(b"\x0cCr\x8ame br\x96l\x82e"), "--seen", "CrКme brЦlВe"]);
    assert_eq!([&report["seen"][0]["code_page"], &report["findings"][0]["code"]], ["cp866", "wrong-code-page"]);
    assert!(report["findings"][0]["fix"].as_str().unwrap().contains("1B 74 00"));
}

#[test]
fn healthy_bytes_in_a_known_mode_lead_to_a_checklist() {
    let report = printed(&["diagnose", "captures/wrong-mode.bin", "--mode", "cd5220"]);
    assert!(report.starts_with("The bytes are healthy CD5220") && report.contains("- the power"), "{report}");
}

#[test]
fn every_mode_is_in_one_entry_of_the_gallery_which_fits_a_page() {
    for capture in ["wrong-mode", "viewtouch-ba63", "wdsdk-aedex-sale", "lcdprocgit-logic-sale", "led8n-webserial-led8"]
    {
        let path = format!("captures/{capture}.bin");
        let report = json(&["diagnose", &path]);
        let entries = report["modes"].as_array().unwrap();
        assert_eq!(entries.iter().map(|it| it["modes"].as_array().unwrap().len()).sum::<usize>(), 17);
        assert!(entries[0]["right"] == true && entries[0]["modes"].as_array().unwrap().contains(&report["set"]));
        let page = poletap(&["diagnose", &path]).env("COLUMNS", "80").output().unwrap().stdout;
        let page = String::from_utf8(page).unwrap();
        assert!(page.lines().count() <= 24 && page.lines().all(|line| line.chars().count() <= 80), "{page}");
    }
    let on_a_model = json(&["diagnose", "captures/viewtouch-escpos.bin", "--model", "samsung-20l203"]);
    assert_eq!(on_a_model["modes"][0]["modes"], json!(["escpos"]));
}

#[test]
fn what_was_seen_always_leads_to_a_conclusion() {
    let sale = hex(b"\x0cCoffee 3.50\x1f$\x01\x02Total 3.50");
    let root = |bytes: &str, seen| {
        let report = json(&["diagnose", "--hex", bytes, "--seen", seen]);
        assert_eq!(report["healthy"], false, "{seen}");
        let root = &report["findings"][0];
        format!("{}: {}", root["code"].as_str().unwrap(), root["message"].as_str().unwrap())
    };
    assert!(root(&sale, "Total 3.50").starts_with("garbled-at-source"));
    assert!(root(&sale, "'Coffee 3.50 / Total 3.50'").starts_with("garbled-at-source"));
    assert!(root(&sale, "Total 3.50_").starts_with("cursor-visible"));
    assert!(root(&sale, "qqzzxxjjkk").starts_with("unexplained"));
    assert!(root(&sale, "Coffee").contains("shows it too"));
    assert!(root(&hex(b"\x1bQACoffee 3.50\r"), "ACoffee").starts_with("wrong-set"));
    assert!(root(&hex(b"!#%')+-/13579;"), "onmlkjihgfedcb").contains("inverted"));
}

#[test]
fn the_host_is_not_blamed_for_what_the_display_changes() {
    let cases: [(&[u8], &str, &str, &str); 5] = [
        (
            b"\x1b@\x0cItem #12  $3.50",
            "Item £12 $3.50",
            "national-set",
            "such as uk select usa after every reset with 1B 52 00",
        ),
        (b"\x1bQA[Settings]\r", "ÄSettingsÜ", "national-set", "germany"),
        (b"\x1b@\x1bR\x02\x0cK{se 3.50", "K{se 3.50", "national-set", "ignores the host's choice"),
        (
            b"\x0cCappuccino      3.50Total           3.50",
            "Capuccino 3.50 Totl 3.50",
            "unexplained",
            "characters missing",
        ),
        (b"\x0cCappuccino 3.50", "Cappuccino 3ア50", "unexplained", "no mode"),
    ];
    for (bytes, seen, code, words) in cases {
        let root = &json(&["diagnose", "--hex", &hex(bytes), "--seen", seen])["findings"][0];
        let said = format!("{} {}", root["message"].as_str().unwrap(), root["fix"].as_str().unwrap());
        assert!(root["code"] == code && said.contains(words), "{seen}: {root}");
    }
}
