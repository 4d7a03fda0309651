//! Captures that were cut, edited or corrupted, and sinks that fail.

use std::error::Error as _;
use std::io;

use poletap::Direction::Host;
use poletap::capture::{self, Format, Options};

use crate::samples::{index, sample};
use crate::support::{Reading, read, single_bytes, writes};
use crate::writers;

#[test]
fn a_line_that_cannot_be_read_is_named() {
    let reading = read("00000000: 1b40  .@\n00000002: 0c?b  ..\n00000004: 5141  QA\nsee above\n");
    assert_eq!((&reading.host[..], &reading.gaps[..]), (&b"\x1b@QA"[..], &[(Host, 2)][..]));
    assert!(reading.warns_that("line 2 ") && reading.warns_that("line 4 "), "{:?}", reading.warnings);
}

#[test]
fn a_remark_among_the_lines_of_any_log_is_named_and_loses_nothing() {
    let writes = writes(2);
    let bytes = writes.concat();
    let logs = writers::pasted(&bytes).into_iter().chain(writers::monitors(&writes));
    for log in logs.filter(|log| log.text.lines().count() > 9) {
        let mut lines: Vec<_> = log.text.lines().collect();
        lines.insert(8, "here the display goes blank");
        let reading = read(single_bytes(&lines.join("\n")));
        assert!(reading.host == bytes && reading.gaps.is_empty(), "{}", log.name);
        assert!(reading.warns_that("line 9 "), "{}", log.name);
    }
}

#[test]
fn messages_are_bounded() {
    let reading = read("1B 40 0C\n1B 40 0C\nwhat?\n".repeat(1000));
    assert_eq!(reading.warnings.len(), 11);
    assert!(reading.warns_that("1000 lines"));
    assert!(read("00000010: 1b40  .@\n".repeat(1000)).warnings.len() < 50);
}

#[test]
fn a_packet_file_cut_anywhere_gives_its_whole_packets() {
    let stream = sample("stream.bin");
    for file in ["tcp_tcpdump.pcap", "tcp_dumpcap.pcapng"] {
        let whole = sample(file);
        let cuts = (4..whole.len()).map(|length| Reading::of(&whole[..length], &Options::default()));
        let (readings, refusals): (Vec<_>, Vec<_>) = cuts.partition(Result::is_ok);
        assert!(refusals.iter().all(|it| it.as_ref().is_err_and(|it| it.to_string().contains("cut short"))));
        let readings: Vec<_> = readings.into_iter().flatten().collect();
        assert!(readings.iter().all(|reading| stream.starts_with(&reading.host)));
        assert!(readings.is_sorted_by_key(|reading| reading.host.len()));
        assert_eq!(readings.last().unwrap().host, stream);
        // Only a cut between two packets cannot be seen.
        let unnoticed = readings.iter().filter(|reading| !reading.warns_that("cut short"));
        assert!(unnoticed.count() < 25, "{file}");
    }
}

#[test]
fn corrupted_samples_never_panic_or_grow_out_of_bounds() {
    let mut rng = fastrand::Rng::with_seed(3);
    for [file, format, ..] in index() {
        let mut options = Options::default();
        options.format = format.parse().ok();
        for _ in 0..20 {
            let mut bytes = sample(&file);
            for _ in 0..rng.usize(1..10) {
                let at = rng.usize(..bytes.len());
                bytes[at] = if rng.bool() { rng.u8(..) } else { bytes[rng.usize(..bytes.len())] };
            }
            if let Ok(reading) = Reading::of(&bytes[..], &options) {
                assert!(reading.host.len() <= bytes.len(), "{file}");
            }
        }
    }
}

#[test]
fn the_wrong_format_is_an_error() {
    for format in [Format::Pcap, Format::Socat] {
        let mut options = Options::default();
        options.format = Some(format);
        let error = Reading::of(&b"Hello"[..], &options).unwrap_err();
        assert!(error.to_string().contains(&format!("`{format}`")));
    }
}

#[test]
fn a_failing_sink_stops_an_endless_input_and_keeps_its_error() {
    let sink = |_: poletap::Event<'_>| Err(io::ErrorKind::BrokenPipe.into());
    let error = capture::read(io::repeat(0x0c), &Options::default(), sink).unwrap_err();
    let cause = error.source().and_then(|cause| cause.downcast_ref::<io::Error>());
    assert_eq!(cause.map(io::Error::kind), Some(io::ErrorKind::BrokenPipe));
}
