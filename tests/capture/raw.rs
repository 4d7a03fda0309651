//! Telling traffic from logs, and both from other files.

use crate::support::{read, refusal};

#[test]
fn binary_traffic_passes_without_a_word() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise = (0..500).map(|_| (0..rng.usize(99..400)).map(|_| rng.u8(..)).collect());
    let traps = [&b"\x0c1B 40 0C"[..], b"Total\n1B 40 0C\n\x1b@", b"\x1b@{1B}<ESC>", b"\x1fC\0"];
    for bytes in noise.chain(traps.map(<[u8]>::to_vec)) {
        let reading = read(&bytes);
        reading.assert_exact(&bytes, "binary");
        assert!(reading.notes.is_empty(), "{bytes:?}");
    }
}

#[test]
fn traffic_that_is_all_text_stays_raw_and_says_so() {
    for text in [
        "!#1Oat biscuits\r!#21 x 2.49        2.49\r!#509:41\r",
        "Thank you, come again",
        "CAFE\r\nBEEF\r\nDECAF 3.50\r\n",
        "12.50\r\n13.20\r\n35.50\r\n",
        "1250\r1320\r",
        "CAFE 12",
        "US $ 5.00\r\nSUB TOTAL\r\nCAN 1.20\r\n",
        "DELI\r\nDEAL\r\n",
        "100\r\n12\r\n250\r\n",
        "[12] Tea 2.00\n[27] Cake 3.00\n",
        "Out of stock\r\nSent by post 12\r\n",
        "> Tea 2.00\r\n> Total 12\r\n",
        "Order\n1A2B3C\n",
        "4006381333931\r\n40063813\r\n",
        "10:15:30\r10:15:31\r10:15:32\r",
        "14.03.2026 10:15:30\r\n14.03.2026 10:15:31\r\n",
        "[01] Coffee 2.50\n[02] Tea 2.00\n",
        "coffee(2) = 5.00\n",
        "AB1234 Widget 12 2.50\nCD5678 Bolt 10 1.00\n",
        "!#1Till 2 10:15:30 open now\r!#1Till 2 10:15:31 open now\r",
        "2 EA 10 AB  Batteries\n1 EA 12 CD  Fuses\n",
        "Joe's 'best' beans\n\"Thanks\"\n",
        "{\"type\":\"PLAIN\",\"data\":\"Soup 4.50\"}",
        "0C 1B  51 41   Maple Deli0D",
        "T\0o\0t\0a\0l\0 \x004\0",
    ] {
        let reading = read(text);
        reading.assert_exact(text.as_bytes(), text);
        assert!(reading.format().is_none() && reading.notes_that("--input"), "{text}");
    }
}

#[test]
fn text_that_could_be_either_names_the_way_out() {
    for text in ["1B 40 0C", "<ESC>@Hello", "\\x1b@Hello"] {
        assert!(read(text).notes_that("--input raw"), "{text}");
    }
}

#[test]
fn a_log_in_an_unknown_format_is_refused() {
    for text in [
        "[10:15:30] 1B 40 0C\n[10:15:31] 1B 51 41\n",
        "2026-03-14 10:15:30 1B 40 0C\n",
        "10: 1B 40 0C\n11: 1B 51 41\n",
        &"0000000 16411 06924 16721 24899 33382 27680 29793 25972\n".repeat(2),
    ] {
        assert!(refusal(text).contains("--input raw"), "{text}");
    }
}

#[test]
fn what_no_till_would_send_is_refused_by_name() {
    for (text, name) in [
        ("<!DOCTYPE html>\n<p>Not found", "web page"),
        ("10:15:30 TX \x1b@\n10:15:31 TX \x0cHi\n", "raw bytes"),
        ("{\n  \"port\": \"COM3\",\n  \"baud\": 9600\n}\n", "JSON"),
        (&format!("{}\0", "2026-03-14 10:15:30 INFO sale opened\n".repeat(9)), "a program's log"),
        (&format!("{{\"data\" :\"{}", "1b40".repeat(9999)), "does not know"),
        ("id;item;price;tax\n1;Tea;2.40;7\n", "table"),
    ] {
        assert!(refusal(text).contains(name), "{text}");
    }
}

#[test]
fn a_byte_order_mark_may_be_the_till_s_own() {
    let reading = read("\u{feff}Total 3.50");
    assert!(reading.host.starts_with(b"\xef\xbb\xbf") && reading.warns_that("--input raw"));
}

#[test]
fn archives_and_pictures_are_refused() {
    for start in [&b"PK\x03\x04"[..], b"%PDF-1.7", b"\x89PNG\r\n\x1a\n"] {
        assert!(refusal([start, &[0; 64]].concat()).contains("not a capture"));
    }
}
