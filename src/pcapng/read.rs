//! Turns a packet back into the event that it was written from.

use std::str::FromStr;
use std::time::Duration;

use super::{SEPARATOR, SIGNATURE, VERSION, tag, word};
use crate::wire::{Chunk, Direction, Event, LineEvent, LineFault};

/// Why a packet of our link type gives no event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum PacketError {
    /// Other programs use the same link type.
    #[error("the packet was not written by poletap")]
    Foreign,
    #[error(
        "the file has layout version {0}, and this poletap reads up to version {VERSION}; \
         install a newer poletap"
    )]
    Newer(u32),
    #[error("the packet is damaged")]
    Damaged,
}

/// The event in one packet, or `None` if it is of a type that a later release added.
///
/// An exported frame comes back as the bytes that it was made of.
pub(crate) fn read_packet(packet: &[u8], timestamp: Duration) -> Result<Option<Event<'_>>, PacketError> {
    let Parts { record, direction, payload } = Parts::of(packet).ok_or(PacketError::Damaged)?;
    let record = record.strip_prefix(SIGNATURE.as_bytes()).ok_or(PacketError::Foreign)?;
    let record = str::from_utf8(record).map_err(|_| PacketError::Damaged)?;

    let (version, rest) = first_field(record.trim_end_matches('\0'));
    if version != VERSION {
        return Err(PacketError::Newer(parse(version)?));
    }
    let (clock, rest) = first_field(rest);
    let time = match clock {
        word::TIMED => Some(timestamp),
        word::UNTIMED => None,
        _ => return Err(PacketError::Damaged),
    };
    let direction = direction.ok_or(PacketError::Damaged);
    let line = |event| Event::Line(time, event);
    let fault = |fault| direction.map(|direction| line(LineEvent::Fault { direction, fault, bytes: payload }));
    let (packet_type, value) = first_field(rest);
    Ok(Some(match packet_type {
        word::READ | word::FRAME => Event::Data(Chunk::new(direction?, time, payload)),
        word::GAP => Event::Gap(direction?),
        word::LOSSY => Event::Lossy,
        word::BAUD => line(LineEvent::Baud(parse(value)?)),
        word::FORMAT => line(LineEvent::Format(parse(value)?)),
        word::RAISED => line(LineEvent::Raised(parse(value)?)),
        word::DROPPED => line(LineEvent::Dropped(parse(value)?)),
        word::STATUS => line(LineEvent::Status(value)),
        word::FRAMING_ERROR => fault(LineFault::Framing)?,
        word::PARITY_ERROR => fault(LineFault::Parity)?,
        word::BREAK => fault(LineFault::Break)?,
        word::OVERRUN => fault(LineFault::Overrun)?,
        _ => return Ok(None),
    }))
}

/// What a packet holds, apart from the text meant for Wireshark.
struct Parts<'a> {
    /// The first record; empty if there is none.
    record: &'a [u8],
    direction: Option<Direction>,
    payload: &'a [u8],
}

impl<'a> Parts<'a> {
    /// `None` if the tags run past the end of the packet.
    fn of(mut packet: &'a [u8]) -> Option<Self> {
        let (mut record, mut direction) = (None, None);
        loop {
            let (code, rest) = packet.split_first_chunk()?;
            let (length, rest) = rest.split_first_chunk()?;
            let (value, rest) = rest.split_at_checked(u16::from_be_bytes(*length).into())?;
            match (u16::from_be_bytes(*code), value) {
                (tag::END, _) => {
                    let record = record.unwrap_or_default();
                    return Some(Self { record, direction, payload: rest });
                }
                (tag::PROTOCOL_TEXT, _) => record = record.or(Some(value)),
                (tag::DIRECTION, tag::SENT) => direction = Some(Direction::Host),
                (tag::DIRECTION, tag::RECEIVED) => direction = Some(Direction::Device),
                _ => {}
            }
            packet = rest;
        }
    }
}

fn first_field(record: &str) -> (&str, &str) {
    record.split_once(SEPARATOR).unwrap_or((record, ""))
}

fn parse<T: FromStr>(field: &str) -> Result<T, PacketError> {
    field.parse().map_err(|_| PacketError::Damaged)
}
