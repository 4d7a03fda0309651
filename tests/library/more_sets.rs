//! BA63, LED8, NCR, Noritake and IEE, and how detection tells seventeen sets apart.

use poletap::{Kind, Options, Route};

use crate::{GENERIC, capture, decode, rows_on, speaking, summaries};

fn shown(set: &str, bytes: &[u8]) -> Vec<String> {
    rows_on(&GENERIC, speaking(set), bytes)
}

fn sets_of(bytes: &[u8]) -> Vec<&'static str> {
    let mut sets = decode(&GENERIC, Options::default(), bytes, |frame| GENERIC.set(frame.set().name()).unwrap().name());
    sets.dedup();
    sets
}

#[test]
fn real_drivers_are_detected_and_drawn() {
    let cases: [(&str, &str, &[&str]); 11] = [
        ("viewtouch-ba63", "ba63", &["Total $8.59", "Change $1.41"]),
        ("efuture-wincor-ba63", "ba63", &["Pay:10.00", "Change:1.41"]),
        ("weltladen-ba63", "ba63", &["KUNDE GIBT   10,00 €", "RÜCKGELD      1,41 €"]),
        ("ncr5976-1c-ncr", "ncr", &["Наличные       10.00", "Сдача           1.41"]),
        ("efuture-hisense-led8", "led8", &["     1.41"]),
        ("efuture-cd7110-led8", "led8", &["     1.41"]),
        ("led8n-webserial-led8", "led8", &["     1.41"]),
        ("aaclock-noritake", "noritake", &["Cash           10.00", "Change          1.41"]),
        ("blaster-iee", "iee", &["Cash           10.00", "Change          1.41"]),
        ("ld9900-logic", "logic", &["Cash           10.00", "Change          1.41"]),
        ("floreant-escpos", "escpos", &["Thank You", ""]),
    ];
    for (name, set, rows) in cases {
        assert_eq!(sets_of(&capture(name)), [set], "{name}");
        assert_eq!(rows_on(&GENERIC, Options::default(), &capture(name)), rows, "{name}");
    }
}

#[test]
fn ba63_counts_in_decimal_and_takes_the_nearest_place() {
    assert_eq!(shown("ba63", b"\x1b[02;017HA\x1b[0;0HB\x1b[9;99HC"), ["B", "                A  C"]);
    assert_eq!(summaries("ba63", b"\x1b[2;1"), ["cursor to column 1, row 2 [no closing H]"]);
    let kinds = decode(&GENERIC, speaking("ba63"), b"\x1b[1J\x1b[2;\x1b[H", |frame| frame.kind());
    assert_eq!(kinds, [Kind::Unknown, Kind::Text, Kind::Truncated, Kind::Command]);
}

#[test]
fn ba63_has_its_own_edges() {
    assert_eq!(shown("ba63", b"Tea\x1b[2JBun"), ["   Bun", ""], "the cursor stays");
    assert_eq!(shown("ba63", b"Coffee          3.50\nTotal"), ["Coffee          3.50", "Total"]);
    assert_eq!(shown("ba63", b"a\r\nb\r\nc"), ["b", "c"]);
    assert_eq!(shown("ba63", b"\n\x08A"), ["", "A"]);
    assert_eq!(shown("ba63", b"Coffee\x1b[1;4H\x1b[0K!"), ["Cof!", ""]);
    assert_eq!(shown("ba63", b"\x1bR\x02}\x1bR\x35\x80"), ["üА", ""]);
    assert_eq!(shown("ba63", b"\x1b\\?LH1;2;1;\x02;Hi"), ["", "Hi"]);
    assert_eq!(shown("ba63", b"Tea\x1b\\?LD0"), ["", ""]);
}

#[test]
fn a_price_display_has_eight_digits_and_their_points() {
    assert_eq!(shown("led8", b"\x1bQA1.2.3.4.5.6.7.8\r"), ["1.2.3.4.5.6.7.8"]);
    assert_eq!(shown("led8", b"\x1bQA-12.50 EUR\r"), ["   -12.50"]);
    assert_eq!(shown("led8", b"112.50\r3.50\r"), ["     3.50"], "digits and CR are an amount too");
    assert_eq!(shown("led8", b"\x1bQA.5\r"), ["       .5"]);
    assert_eq!(shown("led8", b"\x1bl312"), ["  12"]);
    assert_eq!(summaries("led8", b"\x1bs\x02\x01\x1bs2"), ["light the lamp: price", "light the lamp: total"]);
    assert!(summaries("led8", b"\x1bs\x02")[0].starts_with("light the lamp: total [02 is binary"));
}

#[test]
fn ncr_shows_control_bytes_and_starts_in_cp858() {
    assert_eq!(shown("ncr", b"\x1b\x02A\r\n\x1b\x1b\xd5"), ["A␍␊␛€", ""]);
    assert_eq!(shown("ncr", b"\x1b\x13\x27AB\x1b\x13\x28C"), ["BC", &format!("{:>20}", "A")]);
    assert_eq!(shown("ncr", b"\x1b\x06Tea\x1b\x05"), ["Tea", ""]);
}

#[test]
fn noritake_and_iee_part_clearing_from_homing() {
    assert_eq!(shown("noritake", b"Tea\x0cB"), ["Bea", ""]);
    assert_eq!(shown("noritake", b"Tea\x0eB"), ["   B", ""]);
    assert_eq!(shown("iee", b"Tea\x0cB\x16C"), ["C  B", ""]);
    assert_eq!(shown("iee", b"\x12abcdefghijklmnopqrstuv"), ["abcdefghijklmnopqrsv", ""]);
    assert_eq!(shown("iee", b"\x1aa\r\nb\r\nCaf\x19\x02"), ["b", "Café"]);
    assert_eq!(shown("iee", b"\x10a"), ["", "a"]);
}

#[test]
fn a_character_of_two_bytes_takes_two_cells() {
    let in_big5 = |bytes| rows_on(&GENERIC, speaking("escpos").code_page("big5".parse().unwrap()), bytes);
    assert_eq!(in_big5(b"\xaf\xf9\x1f$\x03\x011"), ["茶1", ""]);
    assert_eq!(in_big5(b"\xaf\xf9\x1f$\x02\x011"), [" 1", ""], "half of one shows nothing");
    assert_eq!(in_big5(b"\x1f$\x14\x01\xaf\xf9"), ["", "茶"], "it is not split across rows");
}

#[test]
fn ibm_numbers_twelve_pages() {
    assert_eq!(shown("logic", b"\0\x01\x02\x05\x11\x10\0\x9e"), ["Ş", ""]);
    assert_eq!(shown("logic", b"\0\x01\x02\x06\x10\0\x80"), ["א", ""]);
}

#[test]
fn a_kanji_glyph_is_shorter_on_the_slip() {
    let lengths = |station: u8| {
        let bytes = [&[0x1B, b'=', 1, 0x1B, b'c', b'0', station, 0x1C, b'2', 0x77, 0x21][..], &[b'x'; 72]].concat();
        decode(&GENERIC, speaking("escpos"), &bytes, |frame| frame.bytes().len())
    };
    assert_eq!((lengths(1), lengths(4)), (vec![3, 4, 76], vec![3, 4, 36, 40]));
}

#[test]
fn one_stray_byte_routes_nothing_away() {
    let routes = |bytes| decode(&GENERIC, Options::default(), bytes, |frame| frame.route());
    assert!(!routes(b"\x1f\x11\x14\x10\0Tea\x01\x10\x14Total 2.10\x10\0Bun").contains(&Route::Printer));
    assert!(routes(b"\x1f\x11\x14\x10\0Tea\x01Shop\n!#\x02\x10\0Bun").contains(&Route::Printer));
    assert!(routes(b"\x1f\x11\x14\x10\0Tea\x01\x1b@Shop\n").contains(&Route::Printer));
}

#[test]
fn an_unknown_command_that_is_repeated_is_one_frame() {
    let bytes = b"\x1b~x\x03\x01\x0cTea\x1f$\x01\x022.10".repeat(3);
    let frames = decode(&GENERIC, Options::default(), &bytes, |frame| (frame.kind(), frame.bytes().len()));
    assert_eq!(frames[..3], [(Kind::Unknown, 5), (Kind::Command, 1), (Kind::Text, 3)]);
    let words = b"\x0c\x1b~Total 1".repeat(3);
    assert_eq!(rows_on(&GENERIC, Options::default(), &words), ["Total 1", ""], "text is no part of it");
}

#[test]
fn another_sets_reset_is_no_change_of_set() {
    let cases: [(&[u8], &str); 5] = [
        (b"\x1b@\x0c!#1Tea\r", "aedex"),
        (b"\x1b@\x0c\x1buATea\r", "utc-e"),
        (b"\x1b@\x1b[2J\x1b[1;1HTea", "ba63"),
        (b"\x1b@\x0c\x04\x01P1\x17Tea", "dsp800"),
        (b"\x1b@\x1b\x02\x1b\x13\0Tea\x1b\x13\x14Bun", "ncr"),
    ];
    for (bytes, set) in cases {
        assert_eq!(sets_of(bytes), [set]);
        assert_eq!(sets_of(&bytes.repeat(40)), [set]);
    }
}
