//! Tells the format from the first bytes.
//!
//! Text formats have no recognisers of their own: each reader is tried on the first lines, and
//! the one that makes sense of most of them is taken.

mod foreign;
mod traffic;
mod trial;

use strum::IntoEnumIterator;
use trial::Trial;

use super::collector::Collector;
use super::format::Grammar;
use super::packet::{self, PacketFile};
use super::pasted::{doubts, hex};
use super::text::{Encoding, LogLine, Text};
use super::{Error, Format, Options, Reader};
use crate::wire::Direction;

/// How much of the input decides its format.
pub const HEAD_SIZE: usize = 32 * 1024;

/// What a paste may be although it is too short to tell from traffic, and how many bytes that takes.
const SHORT_PASTES: [(Format, usize); 3] = [(Format::Hex, 1), (Format::Decimal, 2), (Format::Manual, 1)];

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
    options: &Options,
    collector: &mut Collector,
) -> Result<Box<dyn Reader>, Error> {
    match (options.format, PacketFile::recognise(head)) {
        (Some(Format::Raw), _) => return Ok(Box::new(Raw)),
        (Some(Format::Pcap), None) => return Err(Error::WrongFormat(Format::Pcap)),
        (Some(Format::Pcap), Some(file)) => return Ok(Box::new(file)),
        (None, Some(file)) => {
            announce(Format::Pcap, options, collector);
            return Ok(Box::new(file));
        }
        (None, None) => foreign::refuse_files(head)?,
        (Some(_), _) => {}
    }

    let encoding = Encoding::of(head);
    let lines = encoding.head_lines(head, extent);
    let format = match options.format {
        None => recognise(&lines, options)?.inspect(|&format| announce(format, options, collector)),
        named => named,
    };
    match format.and_then(|format| Some((format, format.line_reader(&lines)?))) {
        Some((format, reader)) => Ok(Box::new(Text::new(format, encoding, reader))),
        None if options.is_pasted => Err(not_bytes(&lines)),
        None => traffic::check(&lines, encoding, collector).map(|()| Box::new(Raw) as _),
    }
}

fn announce(format: Format, options: &Options, collector: &mut Collector) {
    let doubt = match format {
        Format::Hex if options.is_pasted => return,
        _ if format.could_be_traffic() && !options.is_pasted => {
            "; if the host sent these very characters, use --input raw"
        }
        _ => "",
    };
    collector.note(&format!("input format: {format}. {}{doubt}", format.description()));
}

fn recognise(lines: &[LogLine], options: &Options) -> Result<Option<Format>, Error> {
    if lines.iter().find(|line| !line.is_blank()).is_none_or(LogLine::has_control_bytes) {
        return Ok(None);
    }
    let best_of = |grammar| {
        let formats = Format::iter().filter(|format| format.grammar() == grammar && !format.is_alias());
        // `max_by_key` keeps the last of equals.
        formats
            .rev()
            .filter_map(|format| Trial::run(format, lines))
            .filter(|it| it.is_convinced)
            .max_by_key(Trial::score)
    };
    let best = Grammar::iter().rev().find_map(best_of).or_else(|| {
        let mut short = SHORT_PASTES.into_iter().filter(|_| options.is_pasted);
        short.find_map(|(format, least)| {
            Trial::run(format, lines).filter(|it| it.is_clean() && it.sample.len() >= least)
        })
    });

    // What reads any bytes would also read those that stand in another program's export.
    let format = best.as_ref().map(|trial| trial.format);
    let is_generic = format.is_none_or(|format| format.grammar() < Grammar::Layout || format == Format::Dump);
    if is_generic && (format.is_some() || !lines.iter().any(LogLine::has_control_bytes)) {
        foreign::refuse_exports(lines)?;
        doubts::refuse_od(lines)?;
        doubts::refuse_binary(lines)?;
    }
    if is_generic && best.is_some_and(|trial| packet::starts_with_header(&trial.sample)) {
        return Err(foreign::WHOLE_PACKETS);
    }
    if matches!(format, Some(Format::Hex | Format::Decimal)) {
        doubts::refuse_columns(lines)?;
    }
    Ok(format)
}

fn not_bytes(lines: &[LogLine]) -> Error {
    let stranger = lines.iter().find_map(|line| hex::first_stranger(line.text()));
    Error::NotBytes { found: stranger.map_or("and was given none".into(), |word| format!("not `{word:.40}`")) }
}
