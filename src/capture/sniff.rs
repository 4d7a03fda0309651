//! Tells the format from the first bytes.
//!
//! Text formats have no recognisers of their own: each reader is tried on the first lines, and
//! the one that makes sense of most of them is taken.

use strum::IntoEnumIterator;

use super::collector::Collector;
use super::packet::PacketFile;
use super::text::clues::{self, Spelling};
use super::text::{Encoding, Evidence, LogLine, Text};
use super::{Error, Format, Options, Reader};
use crate::wire::{Direction, Event};

/// How much of the input decides its format.
pub const HEAD_SIZE: usize = 32 * 1024;

/// The most lines of title and remarks above bytes that could also be traffic.
const MAX_TITLE_LINES: usize = 6;

/// The most lines above a log of any kind, as when it comes at the end of a message.
const MAX_PREAMBLE_LINES: usize = 60;

const UNPACK: &str = "unpack it first";
const ASK_FOR_TEXT: &str = "save the log as plain text";

/// Files that customers send in place of a capture: how they start, what they are, what to do.
const OTHER_FILES: &[(&[u8], &str, &str)] = &[
    (b"PK\x03\x04", "a ZIP archive", "unpack it, or export text from the program that made it"),
    (b"\x1f\x8b\x08", "a gzip archive", UNPACK),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", UNPACK),
    (b"Rar!\x1a\x07", "a RAR archive", UNPACK),
    (b"\xfd7zXZ\0", "an xz archive", UNPACK),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    (b"BZh91AY&SY", "a bzip2 archive", UNPACK),
    (b"MSCF\0\0\0\0", "a cabinet archive", UNPACK),
    (b"%PDF-", "a PDF document", ASK_FOR_TEXT),
    (b"{\\rtf1", "an RTF document", ASK_FOR_TEXT),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "an Office document", ASK_FOR_TEXT),
    (b"\x89PNG\r\n", "a picture", ASK_FOR_TEXT),
    (b"\xff\xd8\xff\xe0", "a picture", ASK_FOR_TEXT),
    (b"\xff\xd8\xff\xe1", "a picture", ASK_FOR_TEXT),
    (b"<SALEAE>", "a Saleae binary export", "export the Async Serial analyzer as CSV"),
    (b"GMBU\0", "a Network Monitor capture", "save it as pcapng in Wireshark"),
];

/// How much of the input the head is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// All there is, at least for now.
    Whole,
    /// Only the start, which may end in the middle of a line.
    Start,
}

struct Raw;

impl Reader for Raw {
    fn push(&mut self, bytes: &[u8], collector: &mut Collector) {
        collector.data(Direction::Host, None, bytes);
    }
}

/// The reader for an input that starts with `head`.
pub fn reader(
    head: &[u8],
    extent: Extent,
    wanted: Option<Format>,
    collector: &mut Collector,
) -> Result<Box<dyn Reader>, Error> {
    match (wanted, PacketFile::recognise(head)) {
        (Some(Format::Raw), _) => return Ok(Box::new(Raw)),
        (Some(Format::Pcap), None) => return Err(Error::WrongFormat(Format::Pcap)),
        (Some(Format::Pcap), Some(file)) => return Ok(Box::new(file)),
        (None, Some(file)) => {
            announce(Format::Pcap, collector);
            return Ok(Box::new(file));
        }
        (None, None) => refuse_other_files(head)?,
        (Some(_), _) => {}
    }

    let encoding = Encoding::of(head);
    let lines = encoding.head_lines(head, extent);
    let format = wanted.or_else(|| recognise(&lines).inspect(|&format| announce(format, collector)));
    match format.and_then(|format| Some((format, format.line_reader(&lines)?))) {
        Some((format, reader)) => Ok(Box::new(Text::new(format, encoding, reader))),
        None => {
            doubt_raw(&lines, encoding, collector)?;
            Ok(Box::new(Raw))
        }
    }
}

fn announce(format: Format, collector: &mut Collector) {
    let what = format.description();
    let doubt =
        if format.could_be_traffic() { "; if the host sent these very characters, use --input raw" } else { "" };
    collector.note(&format!("input format: {format}. {what}{doubt}"));
}

fn refuse_other_files(head: &[u8]) -> Result<(), Error> {
    let at = |offset: usize, magic: &[u8]| head.get(offset..).is_some_and(|h| h.starts_with(magic));
    let (what, advice) = if at(0, b"PK\x03\x04") && at(30, b"version") {
        let advice = "decode it with `sigrok-cli -i FILE -P uart:baudrate=9600 -A uart=tx-data`";
        ("a sigrok session (a ZIP archive of logic samples)", advice)
    } else if at(257, b"ustar\0") || at(257, b"ustar  \0") {
        ("a tar archive", UNPACK)
    } else if let Some(&(_, what, advice)) = OTHER_FILES.iter().find(|file| at(0, file.0)) {
        (what, advice)
    } else {
        return Ok(());
    };
    Err(Error::NotACapture { what, advice })
}

fn recognise(lines: &[LogLine]) -> Option<Format> {
    if lines.iter().find(|line| !line.is_blank())?.has_control_bytes() {
        return None;
    }
    // `max_by_key` keeps the last of equals.
    let scored = Format::iter().rev().filter_map(|format| Some((format, trial(format, lines)?)));
    let best = scored.max_by_key(|&(format, score)| (!format.could_be_traffic(), score));
    best.map(|(format, _)| format)
}

/// How well `format` explains `lines`, if it does at all.
fn trial(format: Format, lines: &[LogLine]) -> Option<isize> {
    let mut reader = format.line_reader(lines)?;
    let mut discard = |_: Event<'_>| Ok(());
    let mut collector = Collector::survey(&Options::default(), &mut discard);
    let (mut title, mut typical, mut unreadable) = (0, 0, 0);
    for line in lines {
        match line.offer(reader.as_mut(), &mut collector) {
            Some(Evidence::Typical) => typical += 1,
            Some(Evidence::Neutral) => {}
            None if line.has_control_bytes() && (typical == 0 || format.could_be_traffic()) => {
                return None;
            }
            None if !line.ends => {}
            None if typical == 0 && title == MAX_PREAMBLE_LINES => return None,
            None if typical == 0 => title += 1,
            None => unreadable += 1,
        }
    }
    let fits = if format.could_be_traffic() {
        unreadable <= typical && title < typical + MAX_TITLE_LINES
    } else {
        // What a traced program prints is often mixed into the log.
        unreadable <= 2 * typical
    };
    (typical > 0 && fits && reader.is_convinced()).then(|| typical.cast_signed() - unreadable.cast_signed())
}

/// Says so if input that no reader took could still be a log.
fn doubt_raw(lines: &[LogLine], encoding: Encoding, collector: &mut Collector) -> Result<(), Error> {
    if lines.iter().any(LogLine::has_control_bytes) {
        return Ok(());
    }
    let lines: Vec<_> = lines.iter().filter(|line| !line.is_blank()).collect();
    let is_common = |count: usize| count >= 2 && count * 5 >= lines.len();
    let stamped = lines.iter().filter(|line| clues::is_stamped_entry(line.text())).count();
    let spelling: Vec<_> = lines.iter().filter(|line| Spelling::of(line.text()).is_telling()).collect();
    if let Some(first) = spelling.first()
        && (is_common(spelling.len()) || stamped > 0)
    {
        return Err(Error::UnknownLog { line: first.number, excerpt: first.excerpt() });
    }
    let is_document = encoding.is_marked() || lines.iter().any(|l| clues::is_from_document(l.text()));
    let is_long_spelling = spelling.iter().any(|line| Spelling::of(line.text()).is_long());
    if is_common(stamped) || is_document || is_long_spelling {
        collector.warning(
            "this looks like a log or a document, but in no format that poletap knows, so its \
             text is decoded as if the host had sent it; --input raw says that it did",
        );
    } else {
        collector.note("input is all text and read as raw traffic; if it is a log, use --input FORMAT");
    }
    Ok(())
}
