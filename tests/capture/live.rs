//! Input that arrives in pieces, with silences between them.

use std::collections::VecDeque;
use std::io::{self, Read};

use poletap::capture::Options;

use crate::samples::{index, sample};
use crate::support::{Reading, single_bytes, writes};
use crate::writers;

/// Gives one piece for each read. An empty piece is a silence.
struct Pieces<'a>(VecDeque<&'a [u8]>);

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.pop_front() {
            None => Ok(0),
            Some([]) => Err(io::ErrorKind::TimedOut.into()),
            Some(mut piece) => {
                let length = piece.read(buffer)?;
                if !piece.is_empty() {
                    self.0.push_front(piece);
                }
                Ok(length)
            }
        }
    }
}

fn read<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Reading {
    Reading::of(Pieces(pieces.into_iter().collect()), &Options::default()).unwrap()
}

fn with_silences(pieces: &[&str]) -> Reading {
    read(pieces.iter().flat_map(|piece| [piece.as_bytes(), b""]))
}

#[test]
fn everything_so_far_comes_before_each_silence() {
    let socat = |at| format!("> 2026/03/14 10:15:30.1  length=2 from={at} to=0\n 1b 40\n");
    let portmon = "1 0.1 a.exe IRP_MJ_WRITE COM1 SUCCESS Length 2: 1B 40\n";
    let strace = "write(3</dev/ttyS0>, \"\\33@\", 2) = 2\n";
    for pieces in [
        ["\x1b@", "\x1b@"],
        [&socat(0), &socat(2)],
        [portmon, portmon],
        [strace, strace],
        ["1b 40 ", "1b 40 "],
        ["00000000: 1b40  .@\n", "00000002: 1b40  .@\n"],
    ] {
        let reading = with_silences(&pieces);
        reading.assert_exact(b"\x1b@\x1b@", pieces[0]);
        assert_eq!(reading.idles, [2, 4], "{}", pieces[0]);
    }
}

#[test]
fn a_silence_inside_a_line_changes_no_byte() {
    with_silences(&["1B 40 0C", " 31 3", "2\t.@.1", "2\n"]).assert_exact(b"\x1b@\x0c12", "hex");
}

#[test]
fn a_silence_does_not_settle_on_a_program_s_own_output() {
    let pieces = ["write(1, \"starting\\n\", 9) = 9\n", "write(3</dev/ttyS0>, \"Hi\", 2) = 2\n"];
    assert_eq!(with_silences(&pieces).host, b"Hi");
}

#[test]
fn a_choice_that_was_made_too_early_is_owned_up_to() {
    let write = |port, bytes| format!("1 0.1 a.exe IRP_MJ_WRITE {port} SUCCESS Length 2: {bytes}\n");
    let reading = with_silences(&[&write("COM1", "57 0D"), &write("COM2", "0C 41")]);
    assert!(reading.warns_that("--conversation 2"), "{:?}", reading.warnings);
}

#[test]
fn the_size_of_reads_changes_nothing() {
    let writes = vec![writes(4); 8].concat();
    let logs = writers::pasted(&writes.concat()).into_iter().chain(writers::monitors(&writes[..250]));
    let samples = index().into_iter().filter(|it| it[2] != "refused").map(|it| sample(&it[0]));
    for capture in logs.map(|log| single_bytes(&log.text)).chain(samples) {
        let (whole, pieces) = (read([&capture[..]]), read(capture.chunks(7)));
        assert!((whole.host, whole.device, whole.warnings) == (pieces.host, pieces.device, pieces.warnings));
    }
}
