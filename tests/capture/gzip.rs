//! Compressed captures.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use poletap::capture::{self, Format, Options};

use crate::support::{hex, read, read_with, refusal, writes};

fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn any_capture_may_be_packed_in_one_member_or_several() {
    let bytes = writes(1).concat();
    read(packed(hex(&bytes, " ").as_bytes())).assert_exact(&bytes, "hex");
    read([packed(&bytes[..99]), packed(&bytes[99..])].concat()).assert_exact(&bytes, "two members");
    assert_eq!(read_with(packed(&bytes), |it| it.format = Some(Format::Raw)).host, packed(&bytes));
}

#[test]
fn a_file_that_is_cut_gives_its_start_and_a_damaged_one_is_refused() {
    let bytes = writes(1).concat();
    let mut file = packed(&bytes);
    let reading = read(&file[..file.len() - 40]);
    assert!(bytes.starts_with(&reading.host) && reading.host.len() > 500 && reading.warns_that("cut short"));
    let checksum = file.len() - 6;
    file[checksum] ^= 1;
    assert!(refusal(file).contains("cannot unpack"));
    assert!(refusal(packed(&packed(&bytes))).contains("inside another"));
}

#[test]
fn a_file_that_expands_too_far_is_refused_early() {
    let bomb = packed(&[0x0c; 1 << 20]).repeat(1000);
    let mut rest = io::Cursor::new(&bomb);
    let error = capture::read(&mut rest, &Options::default(), |_| Ok(())).unwrap_err();
    assert!(error.to_string().contains("200 times"), "{error}");
    assert!(rest.position() < bomb.len() as u64 / 10);
}
