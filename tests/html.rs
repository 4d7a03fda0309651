//! `poletap diagnose --format html`.
#![cfg(feature = "cli")]

use assert_cmd::Command;

const SALE: &[u8] = b"\x1b@\x1bQACoffee          3.50\r\x1bQBTotal           3.50\r";
const SECRET: &str = "Zuzanna";

fn poletap() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_poletap"));
    command.args(["diagnose", "--input", "raw"]);
    command
}

fn page(bytes: &[u8], options: &[&str]) -> String {
    let output = poletap().args(["--format", "html"]).args(options).write_stdin(bytes).output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// Whether any three letters in a row of the secret are there, as text or in hex.
fn leaks(page: &str) -> bool {
    SECRET.as_bytes().windows(3).any(|three| {
        let hex = format!("{:02X} {:02X} {:02X}", three[0], three[1], three[2]);
        let is_telling = three != b"ann";
        is_telling && (page.contains(str::from_utf8(three).unwrap()) || page.contains(&hex))
    })
}

#[test]
fn a_wrong_mode_gives_both_screens_the_fix_and_the_frames() {
    let page = page(SALE, &["--mode", "escpos"]);
    for part in [
        "<h1>The host speaks CD5220, but the display is in ESC/POS mode.</h1>",
        "The host meant",
        "The display shows",
        "aria-label=\"Top row: Coffee          3.50. Bottom row: Total           3.50.\"",
        "id=\"wrong-set\"",
        "02 05 43 37 03",
        "<a href=\"#frame-1\">offset 2</a>",
        "<tr id=\"frame-1\" class=\"error\">",
        "The steps cover the whole capture.",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("class=\"checklist\""));
}

#[test]
fn healthy_bytes_give_the_checklist_and_what_was_seen_a_ranking() {
    assert!(page(SALE, &[]).contains("class=\"checklist\""));
    assert!(page(SALE, &["--seen", "Coffee 3.50"]).contains("<b>100%</b>"));
}

#[test]
fn the_page_goes_to_a_file_and_refers_to_nothing_outside_itself() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    let options = ["--format", "html", "--mode", "escpos", "-o"];
    poletap().args(options).arg(&path).write_stdin(SALE).assert().code(1).stdout("");

    let page = std::fs::read_to_string(path).unwrap();
    assert!(page.contains("Content-Security-Policy\" content=\"default-src 'none';"));
    for outside in ["://", "src=", "url(", "@import", "{{"] {
        assert!(!page.contains(outside), "{outside}");
    }
    for link in page.split("href=\"").skip(1) {
        let target = link.split('"').next().unwrap().strip_prefix('#').unwrap();
        assert_eq!(page.matches(&format!(" id=\"{target}\"")).count(), 1, "{target}");
    }
}

#[test]
fn a_user_defined_glyph_and_a_mark_are_drawn() {
    let diagonal = b"\x1b@\x1b&\x01AA\x05\x40\x20\x10\x08\x04\x1b%\x01A\x1f.1\x1f#\x01\x03";
    let page = page(diagonal, &["--set", "escpos"]);
    for part in ["d=\"M0 0h.01M1 1h.01M2 2h.01M3 3h.01M4 4h.01\"", "href=\"#point\"", "href=\"#annunciator\""] {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn captured_text_is_never_markup() {
    let attacks = ["<script>x()</script>", "\"><evil a='", "</text></svg><evil>", "<!--&lt;{{script}}"];
    for attack in attacks {
        // On the screen, in a marquee, quoted by a finding, and on a receipt.
        let bytes = format!(
            "\x1bQA{attack}\r\x1bQD{attack}\r\x1bQB{attack}\r{attack}\x0c{attack}{attack}{attack}\
             \x1b=\x01{attack}\n"
        );
        for options in [["--mode", "escpos"], ["--seen", attack]] {
            let page = page(bytes.as_bytes(), &[&options[..], &["--include-receipts"]].concat());
            assert!(page.contains("&lt;"));
            assert!(!page.contains("<evil") && !page.contains("<!--") && !page.contains(attack));
            assert_eq!((page.matches("<script").count(), page.matches("use strict").count()), (1, 1));
        }
    }
}

#[test]
fn receipts_are_left_out_unless_asked_for() {
    let line = format!("{SECRET} Kowalska, card 4111 1111\n");
    let on_printer = |receipt: &str| format!("\x1b=\x01{receipt}\x1b=\x02");
    let cases = [
        ("text", on_printer(&line), &[][..]),
        ("a barcode", on_printer(&format!("\x1dk\x04{SECRET}\0")), &[]),
        ("a QR code", on_printer(&format!("\x1d(k\x0a\x001P0{SECRET}")), &[]),
        ("an image", on_printer(&format!("\x1dv0\0\x07\0\x01\0{SECRET}")), &[]),
        ("text that a finding quotes", on_printer(&format!("\x0c{SECRET}")), &[]),
        ("both routes", format!("\x1b=\x03\x0c{SECRET}\n"), &[]),
        ("the display's route", format!("\x0c\x1ba\x01{line}{line}{line}\x1dV\0"), &[]),
        ("a mode without selectors", on_printer(&line), &["--mode", "utc-s"]),
        ("what was seen", on_printer(&line), &["--seen", "Kowalska, card"]),
        (
            "an image that switches the display",
            on_printer(&format!("\x1dv0\0\x0b\0\x01\0U\x1b=\x02{SECRET}")),
            &["--selectors", "anywhere"],
        ),
    ];
    for (case, receipt, options) in cases {
        let bytes = format!("\x1b@\x1f$\x01\x01Coffee{receipt}\x1f$\x01\x02Bye").into_bytes();
        let discreet = page(&bytes, options);
        assert!(!leaks(&discreet), "{case}");
        assert!(discreet.contains("--include-receipts"), "{case}");
        assert!(leaks(&page(&bytes, &[options, &["--include-receipts"]].concat())), "{case}");
    }
}

#[test]
fn a_receipt_hides_nothing_else() {
    let bytes = [SALE, b"\x1b=\x01Thank you\n\x1dV\0\x1b=\x02\x1bQATea\r"].concat();
    let page = page(&bytes, &["--mode", "escpos"]);
    for part in ["receipt, left out (text, feed, cut)", "Top row: Tea ", "<code>1B 51 41 43 6F"] {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn the_option_for_receipts_needs_a_page() {
    let output = poletap().arg("--include-receipts").write_stdin(SALE).assert().code(2);
    assert!(String::from_utf8_lossy(&output.get_output().stderr).contains("--format html"));
}

#[test]
fn a_long_capture_keeps_its_opening_its_end_and_a_late_finding() {
    let sales =
        |name: &str| -> String { (0..10_000).map(|sale| format!("\x0c{name} {sale}\x1f$\x01\x02Thanks")).collect() };
    let page = page((sales("Early") + "\x1f$\x63\x01" + &sales("Late")).as_bytes(), &[]);
    for part in [
        "Early 0",
        "Early 9999",
        "1F 24 63 01</td>",
        "Late 0",
        "Late 9999",
        "frames left out here",
        "of the 80001 frames are left out",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("Early 5000"));
    assert!(page.len() < 400_000, "{}", page.len());
}

#[test]
fn noise_gives_a_page_of_bounded_size() {
    let mut random = fastrand::Rng::with_seed(7);
    let noise: Vec<u8> = std::iter::repeat_with(|| random.u8(..)).take(200_000).collect();
    let page = page(&noise, &["--mode", "logic", "--include-receipts"]);
    assert!(page.ends_with("</html>\n") && page.len() < 2 << 20, "{}", page.len());
}
