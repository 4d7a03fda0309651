//! What a serial port receives when the two ends of the line disagree.
//!
//! A [`Link`] says how each end is set, and [`Link::carry`] plays bytes over it. The line is ideal: edges are sharp,
//! clocks are exact, and each bit is sampled once, in its middle. A sample that falls on an edge reads the new level.

use std::fmt;

use crate::wire::{CharacterFormat, Parity};

/// The rates that displays and tills offer, the most usual first.
const USUAL_RATES: [u32; 8] = [9600, 19200, 2400, 4800, 38400, 115_200, 57600, 1200];
/// Stop bits are left out: a receiver reads only the first, so they garble nothing by themselves.
const USUAL_FORMATS: [(u8, Parity); 6] =
    [(8, Parity::None), (7, Parity::Even), (7, Parity::Odd), (8, Parity::Even), (8, Parity::Odd), (7, Parity::None)];

/// How one end of a line is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port {
    pub baud: u32,
    pub format: CharacterFormat,
}

/// Whether the two ends agree on which level is a one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    Normal,
    /// As between TTL levels and RS-232.
    Inverted,
}

/// How closely characters follow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter)]
pub enum Pacing {
    BackToBack,
    /// As when they are typed: the receiver is at rest before each.
    Singly,
}

/// What a receiver does when the stop bit is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter)]
pub enum Resync {
    /// It waits for the line to rise and fall.
    AtEdge,
    /// It takes the low line for the next start bit, unless the whole character was low, which is a break.
    AtOnce,
}

/// Why a receiver distrusts a character. Some displays show it all the same, and some drop it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// The stop bit is missing, whatever the parity.
    Framing,
    Parity,
}

/// A character as it arrives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Received {
    pub byte: u8,
    pub flaw: Option<Flaw>,
}

/// A line from the host to the display. It prints as the ways in which the two differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub sender: Port,
    pub receiver: Port,
    pub polarity: Polarity,
}

impl Default for Port {
    fn default() -> Self {
        Self { baud: USUAL_RATES[0], format: CharacterFormat::default() }
    }
}

impl Port {
    /// The same rate in each of the other usual formats.
    pub fn in_other_formats(self) -> impl Iterator<Item = Self> {
        let ports = USUAL_FORMATS
            .map(|(data_bits, parity)| Self { format: CharacterFormat { data_bits, parity, ..self.format }, ..self });
        ports.into_iter().filter(move |&port| port != self)
    }

    fn at_other_rates(self) -> impl Iterator<Item = Self> {
        USUAL_RATES.into_iter().map(move |baud| Self { baud, ..self }).filter(move |&port| port != self)
    }
}

impl Link {
    /// Both ends set alike.
    pub fn matched(port: Port) -> Self {
        Self { sender: port, receiver: port, polarity: Polarity::Normal }
    }

    /// The links with one usual mistake and one end, either one, set as `port`.
    pub fn usual_mismatches(port: Port) -> impl Iterator<Item = Self> {
        let matched = Self::matched(port);
        let either_end = move |other| [Self { sender: other, ..matched }, Self { receiver: other, ..matched }];
        let inverted = Self { polarity: Polarity::Inverted, ..matched };
        port.at_other_rates().chain(port.in_other_formats()).flat_map(either_end).chain([inverted])
    }

    /// What the receiver gets when `bytes` are sent on a line that is idle before and after.
    pub fn carry(self, bytes: &[u8], pacing: Pacing, resync: Resync) -> Vec<Received> {
        let (mut receiver, mut received) = (Receiver::new(self, resync), Vec::new());
        let mut keep = |character| received.push(character);
        for &byte in bytes {
            bits_of(byte, self.sender.format).for_each(|bit| receiver.hear(bit, &mut keep));
            if pacing == Pacing::Singly {
                receiver.rest(&mut keep);
            }
        }
        receiver.rest(&mut keep);
        received
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { sender: host, receiver: display, polarity } = self;
        let differences = [
            (host.baud != display.baud)
                .then(|| format!("the host sends at {} baud and the display listens at {}", host.baud, display.baud)),
            (host.format != display.format)
                .then(|| format!("the host sends {} and the display expects {}", host.format, display.format)),
            (*polarity == Polarity::Inverted).then(|| "the signal is inverted".to_owned()),
        ];
        match differences.into_iter().flatten().collect::<Vec<_>>().as_slice() {
            [] => write!(f, "both ends are at {} baud, {}", host.baud, host.format),
            differences => f.write_str(&differences.join("; ")),
        }
    }
}

/// The bits that carry `byte`, from the start bit to the last stop bit.
fn bits_of(byte: u8, format: CharacterFormat) -> impl Iterator<Item = bool> {
    let data = (0..format.data_bits).map(move |place| byte >> place & 1 == 1);
    std::iter::once(false).chain(data).chain(closing_bits(byte, format))
}

/// The parity and stop bits that follow the data bits of `byte`.
pub fn closing_bits(byte: u8, format: CharacterFormat) -> impl Iterator<Item = bool> {
    parity_bit(byte, format).into_iter().chain(std::iter::repeat_n(true, format.stop_bits.into()))
}

fn parity_bit(byte: u8, format: CharacterFormat) -> Option<bool> {
    let is_odd = low_bits(byte.into(), format.data_bits).count_ones() % 2 == 1;
    match format.parity {
        Parity::None => None,
        Parity::Even => Some(is_odd),
        Parity::Odd => Some(!is_odd),
        Parity::Mark => Some(true),
        Parity::Space => Some(false),
    }
}

fn low_bits(bits: u16, count: u8) -> u8 {
    (bits & ((1 << count) - 1)) as u8
}

/// The receiving end, fed one of the sender's bits at a time. It is `Copy` so that a search can try both bits.
///
/// Time is in ticks, so chosen that a sender's bit and half a receiver's bit are both whole numbers of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Receiver {
    link: Link,
    resync: Resync,
    was_high: bool,
    character: Option<Sampling>,
}

/// A character that has started to arrive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Sampling {
    /// The start bit is bit 0.
    samples: u16,
    count: u8,
    /// The ticks until the next sample.
    due: u64,
}

impl Receiver {
    /// At rest on an idle line.
    pub fn new(link: Link, resync: Resync) -> Self {
        Self { link, resync, was_high: link.polarity == Polarity::Normal, character: None }
    }

    /// Lets one of the sender's bits pass, and delivers each character that ends in it.
    pub fn hear(&mut self, bit: bool, deliver: impl FnMut(Received)) {
        self.hold(bit, 2 * u64::from(self.link.receiver.baud), deliver);
    }

    /// Leaves the line idle for as long as anything happens.
    pub fn rest(&mut self, deliver: impl FnMut(Received)) {
        self.hold(true, u64::MAX, deliver);
    }

    /// Whether the data bits that have been sampled so far are those of `byte`.
    pub fn may_deliver(&self, byte: u8) -> bool {
        self.character.is_none_or(|Sampling { samples, count, .. }| {
            let known = count.saturating_sub(1).min(self.link.receiver.format.data_bits);
            low_bits(samples >> 1 ^ u16::from(byte), known) == 0
        })
    }

    fn hold(&mut self, bit: bool, ticks: u64, mut deliver: impl FnMut(Received)) {
        let is_high = bit == (self.link.polarity == Polarity::Normal);
        let has_fallen = std::mem::replace(&mut self.was_high, is_high) && !is_high;
        let half_bit = u64::from(self.link.sender.baud.max(1));
        let starting_at = |tick| Sampling { samples: 0, count: 0, due: tick + half_bit };
        let format = self.link.receiver.format;
        let stop_place = 1 + format.data_bits + u8::from(format.parity != Parity::None);

        self.character = self.character.or(has_fallen.then(|| starting_at(0)));
        while let Some(Sampling { samples, count, due }) = self.character.filter(|character| character.due < ticks) {
            let samples = samples | u16::from(is_high) << count;
            self.character = if count == 0 && is_high {
                // The fall was too short for a start bit.
                None
            } else if count < stop_place {
                Some(Sampling { samples, count: count + 1, due: due + 2 * half_bit })
            } else {
                deliver(Received::from_samples(samples, stop_place, format));
                let starts_at_once = self.resync == Resync::AtOnce && !is_high && samples != 0;
                (starts_at_once || (has_fallen && due == 0)).then(|| starting_at(due))
            };
        }
        if let Some(character) = &mut self.character {
            character.due -= ticks;
        }
    }
}

impl Received {
    fn from_samples(samples: u16, stop_place: u8, format: CharacterFormat) -> Self {
        let is_high = |place: u8| samples >> place & 1 == 1;
        let byte = low_bits(samples >> 1, format.data_bits);
        let flaw = match parity_bit(byte, format) {
            _ if !is_high(stop_place) => Some(Flaw::Framing),
            Some(parity) if parity != is_high(stop_place - 1) => Some(Flaw::Parity),
            _ => None,
        };
        Self { byte, flaw }
    }
}

#[cfg(test)]
mod tests {
    use strum::IntoEnumIterator;

    use super::*;

    fn link(sender: (u32, &str), receiver: (u32, &str)) -> Link {
        let [sender, receiver] =
            [sender, receiver].map(|(baud, format)| Port { baud, format: format.parse().unwrap() });
        Link { sender, receiver, polarity: Polarity::Normal }
    }

    fn bytes(received: &[Received]) -> Vec<u8> {
        received.iter().map(|character| character.byte).collect()
    }

    #[test]
    fn a_matched_link_carries_every_byte() {
        let all: Vec<u8> = (0..=u8::MAX).collect();
        let flawless: Vec<_> = all.iter().map(|&byte| Received { byte, flaw: None }).collect();
        for format in ["8N1", "8E1", "8O2"] {
            for (pacing, resync) in Pacing::iter().flat_map(|pacing| Resync::iter().map(move |way| (pacing, way))) {
                assert_eq!(link((9600, format), (9600, format)).carry(&all, pacing, resync), flawless);
            }
        }
    }

    #[test]
    fn an_inverted_line_gives_what_a_datecs_dpd_201_showed() {
        let inverted = Link { polarity: Polarity::Inverted, ..Link::matched(Port::default()) };
        assert_eq!(bytes(&inverted.carry(b"\xe7\x6f\x75\x67\x61", Pacing::Singly, Resync::AtEdge)), b"\x0cHELO");
    }

    #[test]
    fn a_parity_bit_is_taken_for_data_or_for_a_missing_stop_bit() {
        let carry = |from, to| link((9600, from), (9600, to)).carry(b"AC", Pacing::BackToBack, Resync::AtEdge);
        let flaws = |from, to| carry(from, to).iter().map(|character| character.flaw).collect::<Vec<_>>();
        assert_eq!(bytes(&carry("7E1", "8N1")), b"A\xc3");
        assert_eq!(flaws("8E1", "8N1"), [Some(Flaw::Framing), None]);
        assert_eq!(flaws("8N1", "7E1"), [None, Some(Flaw::Parity)]);
    }

    #[test]
    fn a_missing_stop_bit_parts_the_two_ways_to_resynchronise() {
        let carry = |resync| bytes(&link((9600, "8N1"), (19200, "8N1")).carry(b"A", Pacing::Singly, resync));
        assert_eq!(carry(Resync::AtEdge), [0x06, 0xFE]);
        assert_eq!(carry(Resync::AtOnce), [0x06, 0x98]);
    }

    #[test]
    fn absurd_rates_give_a_bounded_answer() {
        for (sender, receiver) in [(0, 0), (1, u32::MAX), (u32::MAX, 1)] {
            let received = link((sender, "8N1"), (receiver, "5O1")).carry(b"U", Pacing::Singly, Resync::AtOnce);
            assert!(received.len() <= 5, "{sender} to {receiver}");
        }
    }

    #[test]
    fn each_usual_mismatch_has_its_own_words() {
        let words: Vec<_> = Link::usual_mismatches(Port::default()).map(|link| link.to_string()).collect();
        assert_eq!(words[0], "the host sends at 19200 baud and the display listens at 9600");
        assert_eq!(words.iter().collect::<std::collections::HashSet<_>>().len(), words.len());
    }
}
