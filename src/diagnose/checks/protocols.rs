//! `foreign-set`: the host speaks to another kind of device.

use nom::bytes::complete::{tag, take, take_while_m_n};
use nom::multi::many1;
use nom::sequence::{delimited, terminated};
use nom::{IResult, Parser};

use crate::decode::{Certainty, Frame};
use crate::diagnose::{Advice, Code, Findings, Place};
use crate::dissector::is_control;
use crate::screen::Opening;

const STX: u8 = 0x02;
const ETX: u8 = 0x03;
/// Between STX and ETX, fewer characters than this may be a display's own command.
const SHORTEST_WRAPPED: usize = 4;
const LONGEST_CHECKSUM: usize = 2;

/// A protocol whose commands are a byte from 80 up and one more, and so pass for text.
struct Protocol {
    name: &'static str,
    lead: u8,
    /// Some of the bytes that follow the lead.
    commands: &'static [u8],
    /// So many of those must be met, with so many different ones among them.
    least: (u32, u32),
}

const PROTOCOLS: [Protocol; 2] = [
    Protocol { name: "a Matrix Orbital module", lead: 0xFE, commands: b"ABCDFGHJKLMNOPQRSTXY`\x99", least: (3, 2) },
    Protocol {
        name: "a serial HD44780 module, such as SparkFun's",
        lead: 0xFE,
        commands: b"\x80\xc0\x94\xd4",
        least: (4, 2),
    },
];

const FIX: &str = "choose a customer display in the program, with the display's own mode, such as ESC/POS; \
                   `poletap probe` finds that mode";

#[derive(Default)]
pub(super) struct Protocols {
    /// For each protocol: how many commands have come, a bit for each different one, and the first.
    met: [(u32, u32, Option<Place>); PROTOCOLS.len()],
    has_found_one: bool,
}

impl Protocols {
    pub fn check(&mut self, frame: &Frame<'_, '_>, text: &[u8], findings: &mut Findings) {
        for (protocol, (count, kinds, first)) in PROTOCOLS.iter().zip(&mut self.met) {
            for at in memchr::memchr_iter(protocol.lead, text) {
                let Some(next) = text.get(at + 1) else { continue };
                // The lead is a letter in many pages, and noise has it too, but there anything follows it.
                let Some(kind) = protocol.commands.iter().position(|command| command == next) else {
                    *count = count.saturating_sub(2);
                    continue;
                };
                (*count, *kinds) = (count.saturating_add(1), *kinds | 1 << kind);
                let first = first.get_or_insert_with(|| frame.into());
                if *count >= protocol.least.0 && kinds.count_ones() >= protocol.least.1 {
                    self.has_found_one = true;
                    let Protocol { name, lead, .. } = protocol;
                    findings.error(Code::ForeignSet, &*first, || {
                        Advice::new(words!("{lead:02X} and a letter, again and again, are commands for {name}"), FIX)
                    });
                }
            }
        }
    }

    pub fn has_found_one(&self) -> bool {
        self.has_found_one
    }
}

/// Text between STX and ETX, with or without a checksum, and nothing else.
pub(super) fn check_wrapping(opening: &Opening<'_>, findings: &mut Findings) {
    let is_text = |byte| !is_control(byte) || matches!(byte, b'\r' | b'\n');
    let wrapped = |checksum: usize| {
        let message =
            delimited(tag(&[STX][..]), take_while_m_n(SHORTEST_WRAPPED, usize::MAX, is_text), tag(&[ETX][..]));
        let all: IResult<_, _, ()> = many1(terminated(message, take(checksum))).parse(opening.bytes());
        all.ok().filter(|(rest, messages)| rest.is_empty() || messages.len() > 2).map(|(_, messages)| messages[0])
    };
    if let Some(first) = (0..=LONGEST_CHECKSUM).find_map(wrapped) {
        findings.error(Code::ForeignSet, &Place::new(0, &opening.bytes()[..first.len() + 2]), || {
            let message = "each message is wrapped in STX and ETX, as for a scale, a fiscal printer or a card terminal";
            Advice::new(message, words!("send the text without them, or {FIX}"))
        });
    }
}

/// Bytes that fit no set, if nothing deeper has explained that.
pub(super) fn check_fit(certainty: Certainty, opening: &Opening<'_>, findings: &mut Findings) {
    let is_explained =
        findings.ranked().iter().any(|it| it.code.depth() < Code::LossyEncoding.depth() && findings.has_alarm(it.code));
    if certainty == Certainty::FitsNoSet && !is_explained {
        findings.warning(Code::ForeignSet, &Place::new(0, opening.bytes()), || {
            let message = "the control bytes fit no command set that poletap knows, so it cannot tell what is meant";
            Advice::new(
                message,
                words!("check that this is the display's port; then {FIX}. Or describe the set with --dissector"),
            )
        });
    }
}
