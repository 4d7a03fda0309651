//! `line-settings`: the bytes are garbled in the way that a wrong speed, parity or polarity garbles them.

use std::fmt::Write;
use std::time::Duration;

use crate::decode::{Frame, Kind};
use crate::diagnose::fix::{Bench, Fix, mend_line};
use crate::diagnose::infer::line::{Content, Evidence, Fault, Garble, Mismatch, Recovery, Verdict};
use crate::diagnose::{Advice, Code, Findings, Place, Severity, quoted};
use crate::dissector::{CommandSet, Op, Param, spelled};
use crate::uart::{Link, Polarity, Port};
use crate::wire::{Direction, LineEvent, LineFault};

/// A port that is opened or plugged in may make one or two damaged characters by itself.
const LEAST_DAMAGED: u64 = 3;
/// Fewer than one damaged character in so many is interference, and no matter of settings.
const BYTES_PER_DAMAGED: u64 = 100;
/// The most recovered bytes that a message shows.
const MAX_SHOWN: usize = 48;

pub struct LineCheck<'d> {
    bench: Bench<'d>,
    evidence: Evidence,
    /// What the port is set to, if the capture says.
    baud: Option<u32>,
    /// How many of the host's characters the port has found damaged.
    damaged: u64,
}

impl<'d> LineCheck<'d> {
    pub fn new(bench: Bench<'d>) -> Self {
        Self { bench, evidence: Evidence::default(), baud: None, damaged: 0 }
    }

    /// How the host's port is set: as the capture says, or else as is usual for `set`.
    pub fn port_for(&self, set: &CommandSet) -> Port {
        self.baud.map_or(Port { baud: set.line.baud, format: set.line.format }, |_| self.evidence.port())
    }

    #[inline(always)]
    pub fn check(&mut self, frame: &Frame<'_, '_>, findings: &mut Findings) {
        let is_binary = frame.kind == Kind::Data || (frame.op() == Op::DefineGlyphs && !frame.is_faulty());
        let content = if is_binary { Content::Binary } else { Content::Other };
        if let Some(fault) = self.evidence.push(frame.offset, frame.bytes, content) {
            self.report(&fault, findings);
        }
        if matches!(frame.op(), Op::Baud | Op::LineFormat) && !frame.is_faulty() && frame.route.reaches_display() {
            self.changes_line(frame, findings);
            self.evidence.start_afresh();
        }
    }

    /// `event` has come at this offset in the host's bytes, and this time.
    pub fn event(&mut self, event: LineEvent<'_>, (offset, time): (u64, Option<Duration>), findings: &mut Findings) {
        let port = self.evidence.port();
        match event {
            LineEvent::Baud(baud) => {
                self.baud = Some(baud);
                self.evidence.set_port(Port { baud, ..port });
            }
            LineEvent::Format(format) => self.evidence.set_port(Port { format, ..port }),
            LineEvent::Fault { direction: Direction::Host, fault, bytes } if fault != LineFault::Overrun => {
                self.damaged += bytes.len().max(1) as u64;
                if self.damaged >= LEAST_DAMAGED {
                    self.report_damage(fault, &Place { time, ..Place::new(offset, bytes) }, findings);
                }
            }
            _ => {}
        }
    }

    fn report_damage(&self, fault: LineFault, place: &Place, findings: &mut Findings) {
        let is_common = self.damaged * BYTES_PER_DAMAGED >= place.offset;
        findings.raise(if is_common { Severity::Error } else { Severity::Warning }, Code::LineSettings, place, || {
            let Port { baud, format } = self.evidence.port();
            let fix = match (is_common, fault) {
                (false, _) => "they are few, so look at the cable, its length and its ground",
                (_, LineFault::Parity) => "give both ends the same parity, and check the baud rate too",
                (_, LineFault::Break) => {
                    "try slower rates: the host is slower than the port, or the signal is inverted"
                }
                _ => "give both ends the same baud rate and format",
            };
            let message = words!("at {baud} {format}, the port reports one {fault} after another");
            Advice::new(message, mend_line(self.bench, fix.into(), None, self.evidence.port()))
        });
    }

    /// Judges the bytes so far, if there are enough.
    pub fn judge(&mut self, findings: &mut Findings) {
        if let Some(fault) = self.evidence.pause() {
            self.report(&fault, findings);
        }
    }

    fn report(&self, Fault { verdict, start }: &Fault, findings: &mut Findings) {
        let place = Place::new(start.offset, &start.bytes);
        match verdict {
            Verdict::Recovered(recovery) => findings.error(Code::LineSettings, &place, || self.cause(recovery)),
            Verdict::Garbled(garble) => findings.warning(Code::LineSettings, &place, || self.no_cause(*garble)),
        }
    }

    fn cause(&self, Recovery { mismatch, sent }: &Recovery) -> Advice {
        let sent = quoted(shown(sent));
        let link = match *mismatch {
            Mismatch::InvertedData => Link { polarity: Polarity::Inverted, ..Link::matched(self.evidence.port()) },
            Mismatch::Link(link) => link,
        };
        let (Port { baud, format }, receiver) = (link.sender, link.receiver.baud);
        let message = match link.polarity {
            Polarity::Inverted => words!("the signal is inverted; turned back, the bytes read ", sent),
            Polarity::Normal if baud == receiver => words!("read as {format}, the bytes give ", sent),
            Polarity::Normal => {
                let how_sure = if self.baud.is_some() { "as" } else { "if" };
                words!(
                    "the host is slower than the receiver: {how_sure} that is at {receiver}, the host is at {baud}. Some bits \
                        are lost, and the likeliest text that gives these bytes is ",
                    sent
                )
            }
        };
        Advice::new(message, line_advice(self.bench, link))
    }

    fn no_cause(&self, garble: Garble) -> Advice {
        let hint = match garble {
            Garble::LongBits => "; capture at slower rates first, as each bit seems to come several times",
            Garble::Noise => ", and capture at that rate too",
        };
        let usual = self.bench.mode.line;
        let fix = words!("set the host and the display to the same baud rate and format, usually {usual}{hint}.");
        Advice::new(
            "the bytes are garbled: they are no commands and no language; no other line setting turns them into text, so \
             poletap cannot tell how",
            mend_line(self.bench, fix.into(), None, self.evidence.port()),
        )
    }

    fn changes_line(&self, frame: &Frame<'_, '_>, findings: &mut Findings) {
        let differs = frame.number(Param::Baud).zip(self.baud).filter(|(wanted, port)| wanted != port);
        findings.raise(
            if differs.is_some() { Severity::Warning } else { Severity::Note },
            Code::LineSettings,
            frame,
            || {
                let port = differs.map(|(_, port)| format!(", but the port is at {port} baud")).unwrap_or_default();
                let (mnemonic, meaning) = (frame.mnemonic(), frame.meaning());
                let message = words!("{mnemonic} changes the display's side of the line ({meaning}){port}");
                Advice::new(message, "set the host's port to match straight afterwards, or all that follows is garbled")
            },
        );
    }
}

/// What to do about the mistake that `link` has.
pub fn line_advice(bench: Bench<'_>, link: Link) -> Fix {
    let Link { sender, receiver: receiver @ Port { baud, format }, polarity } = link;
    if polarity == Polarity::Inverted {
        let converter =
            "one end has TTL levels and the other RS-232: put a level converter such as a MAX232 between them.";
        let cautions = bench.dissectors.model().setup().cautions.into_iter();
        return cautions.fold(Fix::from(converter), |fix, caution| fix.and(words!("\nTake care: {caution}.")));
    }
    mend_line(bench, words!("{link}: set the host to {baud} {format}.").into(), Some(sender), receiver)
}

/// Recovered bytes, as in `<FF>Total 4.15`.
fn shown(bytes: &[u8]) -> String {
    bytes.iter().take(MAX_SHOWN).fold(String::new(), |mut text, &byte| {
        let _ = match byte {
            b' '..=b'~' => text.write_char(char::from(byte)),
            _ => write!(text, "<{}>", spelled(&[byte])),
        };
        text
    })
}
