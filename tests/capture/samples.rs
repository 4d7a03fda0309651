//! The logs in tests/data/logs, each of which holds the same stream.

use std::fs;
use std::path::PathBuf;

use crate::support::{read, refusal};

/// What the refusal of a file names, by how the file's name starts.
const CAUSES: [(&str, &str); 7] = [
    ("sigrok", "sigrok session"),
    ("usblyzer", "USBlyzer"),
    ("usbtrace", "USBTrace"),
    ("usb_macos", "link type 266"),
    ("hex_len", "does not know"),
    ("ws_fields", "frame numbers"),
    ("ws_", "Wireshark"),
];

pub fn sample(file: &str) -> Vec<u8> {
    fs::read(PathBuf::from_iter([env!("CARGO_MANIFEST_DIR"), "tests/data/logs", file])).unwrap()
}

/// The file, format, bytes, times and reply columns of the index.
pub fn index() -> Vec<[String; 5]> {
    let index = String::from_utf8(sample("index.tsv")).unwrap();
    let row = |line: &str| std::array::from_fn(|at| line.split('\t').nth(at).unwrap().to_owned());
    index.lines().skip(1).map(row).collect()
}

#[test]
fn each_gives_the_stream_or_says_why_not() {
    let stream = sample("stream.bin");
    for [file, format, bytes, times, reply] in index() {
        if bytes == "refused" {
            let (_, cause) = CAUSES.iter().find(|(start, _)| file.starts_with(start)).unwrap();
            assert!(refusal(sample(&file)).contains(cause), "{file}: {}", refusal(sample(&file)));
            continue;
        }
        let reading = read(sample(&file));
        assert_eq!(reading.format().unwrap_or("none"), format, "{file}");
        assert!(reading.times.iter().all(|time| time.is_some() == (times == "yes")), "{file}");
        if bytes == "exact" {
            reading.assert_exact(&stream, &file);
            assert_eq!(reading.device == b"\x12", reply == "yes", "{file}");
        } else {
            assert_eq!(reading.warnings.len(), 1, "{file}");
            assert!(reading.lossy_after == Some(0) || !reading.gaps.is_empty(), "{file}");
        }
    }
}

#[test]
fn port_settings_are_found_wherever_a_log_has_them() {
    let with_settings = ["usbmon", "usbpcap2", "portmon", "eltima_table", "hhd_packet", "strace_default", "tcp_rfc"];
    let has_settings = |file: &str| with_settings.iter().any(|it| file.starts_with(it));
    for [file, ..] in index().iter().filter(|[file, ..]| has_settings(file) && !file.contains("mid")) {
        let mut settings = read(sample(file)).line;
        settings.retain(|event| event.starts_with("port set"));
        settings.sort();
        assert_eq!(settings, ["port set to 8N1", "port set to 9600 baud"], "{file}");
    }
}
