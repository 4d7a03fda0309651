//! What the spool holds: all that is needed to decode the traffic again, and what was said about it.
//!
//! An item is its kind, a byte of detail, a number, and a payload behind its length. It lives no longer
//! than the process, so the layout is free to change.

use std::time::Duration;

use strum::{EnumCount, IntoEnumIterator};

use crate::diagnose::{Code, Severity};
use crate::wire::{Chunk, Direction};

const SEVERITIES: [Severity; 3] = [Severity::Note, Severity::Warning, Severity::Error];
const NO_TIME: u64 = u64::MAX;
const _: () = assert!(Code::COUNT * SEVERITIES.len() <= 256, "a mark must fit in the detail byte");

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spooled<'a> {
    Data(Chunk<'a>),
    Idle,
    Gap(Direction),
    End,
    Remark(Topic, Option<Duration>, &'a str),
    /// A finding's message and, from the second line on, its fix; or nothing, to save space.
    FindingMark(FindingMark, &'a str),
}

/// What a remark is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr)]
#[repr(u8)]
pub enum Topic {
    Line,
    Note,
    Warning,
}

/// One occurrence of a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FindingMark {
    pub code: Code,
    pub severity: Severity,
    pub offset: u64,
}

impl<'a> Spooled<'a> {
    /// A payload is cut off at 64 KiB.
    pub fn write(self, out: &mut Vec<u8>) {
        let side = |direction| u8::from(direction == Direction::Device);
        let nanoseconds =
            |time: Option<Duration>| time.and_then(|time| time.as_nanos().try_into().ok()).unwrap_or(NO_TIME);
        let (kind, detail, number, payload) = match self {
            Self::Data(chunk) => (b'D', side(chunk.direction), nanoseconds(chunk.time), chunk.bytes),
            Self::Idle => (b'I', 0, 0, &[][..]),
            Self::Gap(direction) => (b'G', side(direction), 0, &[][..]),
            Self::End => (b'E', 0, 0, &[][..]),
            Self::Remark(topic, time, text) => (b'R', topic as u8, nanoseconds(time), text.as_bytes()),
            Self::FindingMark(FindingMark { code, severity, offset }, words) => {
                (b'M', code as u8 * SEVERITIES.len() as u8 + severity as u8, offset, words.as_bytes())
            }
        };
        let length = u16::try_from(payload.len()).unwrap_or(u16::MAX);
        out.extend_from_slice(&[kind, detail]);
        out.extend_from_slice(&number.to_le_bytes());
        out.extend_from_slice(&length.to_le_bytes());
        out.extend_from_slice(&payload[..length.into()]);
    }

    pub fn read_all(mut page: &'a [u8]) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || Self::read(&mut page))
    }

    fn read(input: &mut &'a [u8]) -> Option<Self> {
        let (&[kind, detail], rest) = input.split_first_chunk()?;
        let (&number, rest) = rest.split_first_chunk()?;
        let (&length, rest) = rest.split_first_chunk()?;
        let payload;
        (payload, *input) = rest.split_at_checked(u16::from_le_bytes(length).into())?;

        let number = u64::from_le_bytes(number);
        let time = (number != NO_TIME).then(|| Duration::from_nanos(number));
        let side = if detail == 0 { Direction::Host } else { Direction::Device };
        let text = || payload.utf8_chunks().next().map_or("", |text| text.valid());
        Some(match kind {
            b'D' => Self::Data(Chunk::new(side, time, payload)),
            b'I' => Self::Idle,
            b'G' => Self::Gap(side),
            b'E' => Self::End,
            b'R' => Self::Remark(Topic::from_repr(detail)?, time, text()),
            b'M' => {
                let code = Code::iter().nth(usize::from(detail) / SEVERITIES.len())?;
                let severity = SEVERITIES[usize::from(detail) % SEVERITIES.len()];
                Self::FindingMark(FindingMark { code, severity, offset: number }, text())
            }
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_record_reads_back() {
        let time = Some(Duration::new(1_790_000_000, 5));
        let mut items = vec![
            Spooled::Data(Chunk::host(b"\x1b@")),
            Spooled::Data(Chunk::new(Direction::Device, time, b"\x12")),
            Spooled::Idle,
            Spooled::Gap(Direction::Device),
            Spooled::Remark(Topic::Warning, time, "Café"),
            Spooled::End,
        ];
        for (code, severity) in Code::iter().zip(SEVERITIES.into_iter().cycle()) {
            items.push(Spooled::FindingMark(FindingMark { code, severity, offset: 7 }, "wrong\nmend it"));
        }
        let mut page = Vec::new();
        items.iter().for_each(|item| item.write(&mut page));
        assert_eq!(Spooled::read_all(&page).collect::<Vec<_>>(), items);
    }
}
