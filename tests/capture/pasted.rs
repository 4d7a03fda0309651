//! Dumps and pasted bytes.

use poletap::Direction::Host;
use poletap::capture::Format;

use crate::support::{hex, read, read_with, refusal, single_bytes, spell, writes};
use crate::writers::{self, escaped};

#[test]
fn every_dump_gives_back_its_bytes() {
    for seed in 0..3 {
        let bytes = writes(seed).concat();
        for log in writers::pasted(&bytes) {
            let reading = read(single_bytes(&log.text));
            assert_eq!(reading.format(), Some(log.format), "{}", log.name);
            reading.assert_exact(&bytes, log.name);
        }
    }
}

#[test]
fn a_dump_may_end_at_any_length() {
    let bytes = b"\x1b@\x0c20 12 ab        20 3.50  1234567890\0\0";
    for length in 3..=bytes.len() {
        for log in writers::pasted(&bytes[..length]) {
            read(&log.text).assert_exact(&bytes[..length], &log.text);
        }
    }
}

#[test]
fn blank_cells_do_not_make_hex_offsets_look_octal() {
    let dump = "0000000   A\n0000010   B\n0000020   C\n0000021\n";
    read(dump).assert_exact(format!("{:16}{:16}C", 'A', 'B').as_bytes(), "hexdump -c");
}

#[test]
fn hex_takes_the_usual_prefixes_and_separators() {
    for text in [
        "1B 40 0C",
        "1b400c",
        "0x1B,0x40,0xC",
        "0x1b0x400x0c",
        "\\x1b\\x40\\x0c",
        "$1B $40 $0C",
        "&H1B, &H40, &H0C",
        "1Bh 40h 0Ch",
        "%1B%40%0C",
        "<Buffer 1b 40 0c>",
        "[1B 40 0C]",
        "1B 40 // reset\n0C # clear",
        "{1B} {40} {0C}",
        "2026-03-14\n1B 40 0C",
        "Cafe 2026\n1B 40 0C",
        "1b:40:0c",
    ] {
        read(text).assert_exact(b"\x1b@\x0c", text);
    }
}

#[test]
fn a_time_between_rows_of_hex_is_not_data() {
    let reading = read("10:15:30\n1B 40 0C\n10:15:31\n1B 40 0C\n");
    assert_eq!(reading.host, b"\x1b@\x0c\x1b@\x0c");
    assert!(reading.warns_that("line 3 "));
}

#[test]
fn source_code_is_read_as_its_language_would() {
    for text in [
        "byte[] b = new byte[] { 27, 64, 12 };",
        "{ 033, '@', '\\f' }",
        "bytes([27, 0x40, 12])",
        "{ (byte) 0x1B, 64, /* clear */ 12 }",
        "port.write(b'\\x1b@' + b\"\\f\")",
        "\"\\033@\\014\"",
        "bytearray(b'\\x1b@\\x0c')",
        "\\e@\\f",
    ] {
        read(text).assert_exact(b"\x1b@\x0c", text);
    }
}

#[test]
fn ff_in_angle_brackets_is_read_like_its_neighbours() {
    assert_eq!(read("<ESC>@<FF>A<12>").host, b"\x1b@\x0cA<12>");
    assert_eq!(read("<1B>@<FF>A<12>").host, b"\x1b@\xffA\x12");
}

#[test]
fn spaces_around_text_in_notation_are_data() {
    assert_eq!(read("   WELCOME{0D}Total   ").host, b"   WELCOME\rTotal   ");
}

#[test]
fn a_line_of_any_length_streams() {
    let bytes = writes(1).concat().repeat(700);
    let string = format!("b'{}'", spell(&bytes, "", escaped));
    for text in [hex(&bytes, ""), hex(&bytes, " "), format!("{bytes:?}"), string] {
        assert!(text.len() > 1 << 20);
        read(&text).assert_exact(&bytes, &text[..20]);
    }
}

#[test]
fn repeats_past_the_limit_are_refused() {
    let error = refusal("00000000  20 20 20 20  |    |\n*\nff00000000\n");
    assert!(error.starts_with("line 3:") && error.contains("256 MiB"), "{error}");
}

#[test]
fn repeats_that_are_not_counted_leave_a_gap() {
    for text in [" 1b 40 0c 20\n*\n 1b 40\n", "00000000  1b 40 0c 20  |.@. |\n*\n"] {
        let reading = read(text);
        assert_eq!(reading.gaps, [(Host, 4)]);
        assert!(reading.warns_that("`*`"));
    }
}

#[test]
fn a_reading_that_is_only_a_guess_is_warned_of_or_refused() {
    let zeros = " 0000".repeat(8);
    assert!(refusal(format!("0000000{zeros}\n*\n0000100\n")).contains("octal"));
    assert!(read("401b 1b0c 4151\n").warns_that("swapped"));
    assert!(read("27 64 12 72 73").warns_that("decimal"));
}

#[test]
fn a_format_can_be_named() {
    assert_eq!(read("1250").host, b"1250");
    assert_eq!(read_with("1250", |it| it.format = Some(Format::Hex)).host, b"\x12\x50");
    assert_eq!(read_with("1B 40", |it| it.format = Some(Format::Raw)).host, b"1B 40");
    assert_eq!("XXD".parse(), Ok(Format::Dump));
}
