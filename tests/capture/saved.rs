//! The same logs, as people save them.

use std::sync::LazyLock;

use encoding_rs::WINDOWS_1252;

use crate::samples::sample;
use crate::support::{Reading, read, single_bytes, writes};
use crate::writers::{self, Log};

static ORIGINALS: LazyLock<Vec<(Log, Reading)>> = LazyLock::new(|| {
    let writes = writes(0);
    let logs = writers::pasted(&writes.concat()).into_iter().chain(writers::monitors(&writes));
    logs.map(|log| (read(single_bytes(&log.text)), log)).map(|(reading, log)| (log, reading)).collect()
});

fn check(change: impl Fn(&Log) -> Option<Vec<u8>>) {
    for (log, original) in &*ORIGINALS {
        if let Some(saved) = change(log) {
            let reading = read(saved);
            reading.assert_exact(&original.host, log.name);
            assert!(reading.device == original.device && reading.times == original.times, "{}", log.name);
        }
    }
}

fn check_text(change: impl Fn(&str) -> String) {
    check(|log| Some(single_bytes(&change(&log.text))));
}

fn check_lines(change: impl Fn(&str) -> String) {
    check_text(|text| text.lines().map(|line| change(line) + "\n").collect());
}

/// What an editor shows of the log.
fn as_unicode(log: &Log) -> String {
    WINDOWS_1252.decode_without_bom_handling(&single_bytes(&log.text)).0.into_owned()
}

/// Whether the log shows some bytes as themselves, so that case and spaces are data.
fn shows_text(log: &Log) -> bool {
    matches!(log.format, "notation" | "strace") || log.name.ends_with("ASCII") || matches!(log.name, "od -c" | "repr")
}

#[test]
fn in_utf8() {
    check(|log| Some(as_unicode(log).into()));
    check(|log| Some(format!("\u{feff}{}", as_unicode(log)).into()));
}

#[test]
fn in_utf16() {
    for mark in ["\u{feff}", ""] {
        let units = |log: &Log| format!("{mark}{}", as_unicode(log)).encode_utf16().collect::<Vec<_>>();
        check(|log| Some(units(log).into_iter().flat_map(u16::to_le_bytes).collect()));
        check(|log| Some(units(log).into_iter().flat_map(u16::to_be_bytes).collect()));
    }
}

#[test]
fn with_other_line_ends() {
    for end in ["\r\n", "\r", "\r\r\n"] {
        check_text(|text| text.replace('\n', end));
    }
    check_text(|text| text.trim_end_matches('\n').to_owned());
}

#[test]
fn in_either_case() {
    check(|log| (!shows_text(log)).then(|| single_bytes(&log.text.to_ascii_uppercase())));
    check(|log| (!shows_text(log)).then(|| single_bytes(&log.text.to_ascii_lowercase())));
}

#[test]
fn with_tabs_turned_to_spaces() {
    for spaces in [" ", "    "] {
        check_text(|text| text.replace('\t', spaces));
    }
}

#[test]
fn indented() {
    check_lines(|line| format!("    {line}"));
    check_lines(|line| format!("\t{line}"));
}

#[test]
fn with_blank_lines() {
    check_lines(|line| format!("\n{line}\n  "));
}

#[test]
fn under_a_title() {
    check_text(|text| format!("Cafe Central, till 3, Z\u{fc}rich: 14.03.2026\n\nHere is what I see (sorry):\n{text}"));
    check_text(|text| format!("```\n{}\n```\n", text.trim_end_matches('\n')));
}

#[test]
fn pasted_through_a_web_page() {
    let is_spaced = |log: &Log| !shows_text(log) && log.format != "follow";
    check(|log| is_spaced(log).then(|| as_unicode(log).replace("  ", "\u{a0} ").into()));
}

#[test]
fn characters_that_no_byte_stands_for_make_a_log_lossy() {
    let reading = read("\u{feff}{1B}@Caf\u{fffd}");
    assert_eq!((&reading.host[..], reading.lossy_after), (&b"\x1b@Caf?"[..], Some(0)));
}

#[test]
fn picocom_s_own_lines_show_what_was_added_to_all() {
    let log = String::from_utf8(sample("picocom_imap_hex_screen.txt")).unwrap();
    let padded: String = log.lines().map(|line| format!("  {line} \n")).collect();
    read(padded).assert_exact(&sample("stream.bin"), "picocom");
}

#[test]
fn usb_monitors_survive_a_web_page() {
    for file in ["bushound_16.txt", "hhd_usb_packet_view.txt"] {
        let log = String::from_utf8(sample(file)).unwrap();
        read(log.replace("  ", "\u{a0} ")).assert_exact(&sample("stream.bin"), file);
    }
}
