//! `line-settings`: the bytes are garbled in the way that a wrong speed, parity or polarity garbles them.

use std::fmt::Write;

use crate::decode::{Frame, Kind};
use crate::diagnose::infer::line::{Content, Evidence, Fault, Garble, Mismatch, Recovery, Verdict};
use crate::diagnose::{Advice, Code, Findings, Place, Severity};
use crate::dissector::{Op, Param, spelled};
use crate::uart::{Link, Polarity, Port};
use crate::wire::LineEvent;

/// The most recovered bytes that a message shows.
const MAX_SHOWN: usize = 48;

#[derive(Default)]
pub(super) struct LineCheck {
    evidence: Evidence,
    /// What the port is set to, if the capture says.
    baud: Option<u32>,
}

impl LineCheck {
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

    pub fn event(&mut self, event: LineEvent<'_>) {
        let port = self.evidence.port();
        match event {
            LineEvent::Baud(baud) => {
                self.baud = Some(baud);
                self.evidence.set_port(Port { baud, ..port });
            }
            LineEvent::Format(format) => self.evidence.set_port(Port { format, ..port }),
            _ => {}
        }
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
            Verdict::Recovered(recovery) => findings.error(Code::LineSettings, place, || self.cause(recovery)),
            Verdict::Garbled(garble) => findings.warning(Code::LineSettings, place, || no_cause(*garble)),
        }
    }

    fn cause(&self, Recovery { mismatch, sent }: &Recovery) -> Advice {
        let sent = shown(sent);
        match *mismatch {
            Mismatch::InvertedData | Mismatch::Link(Link { polarity: Polarity::Inverted, .. }) => Advice::new(
                format!("the signal is inverted; turned back, the bytes read \"{sent}\""),
                "one end has TTL levels and the other RS-232: put a level converter such as a MAX232 between them",
            ),
            Mismatch::Link(Link { sender, receiver, .. }) if sender.baud == receiver.baud => Advice::new(
                format!("read as {}, the bytes give \"{sent}\"", sender.format),
                format!(
                    "the host sends {} and the receiver expects {}: set both to the same, usually 8N1",
                    sender.format, receiver.format
                ),
            ),
            Mismatch::Link(Link { sender, receiver, .. }) => Advice::new(
                format!(
                    "the host is slower than the receiver; some bits are lost, and the likeliest text that gives these \
                     bytes is \"{sent}\""
                ),
                format!(
                    "set both ends to the same baud rate: {} the receiver is at {}, the host is at {}",
                    if self.baud.is_some() { "as" } else { "if" },
                    receiver.baud,
                    sender.baud
                ),
            ),
        }
    }

    fn changes_line(&self, frame: &Frame<'_, '_>, findings: &mut Findings) {
        let differs = frame.number(Param::Baud).zip(self.baud).filter(|(wanted, port)| wanted != port);
        findings.raise(
            if differs.is_some() { Severity::Warning } else { Severity::Note },
            Code::LineSettings,
            frame,
            || {
                let port = differs.map(|(_, port)| format!(", but the port is at {port} baud")).unwrap_or_default();
                let message =
                    format!("{} changes the display's side of the line ({}){port}", frame.mnemonic(), frame.meaning());
                Advice::new(message, "set the host's port to match straight afterwards, or all that follows is garbled")
            },
        );
    }
}

fn no_cause(garble: Garble) -> Advice {
    let hint = match garble {
        Garble::LongBits => "; capture at slower rates first, as each bit seems to come several times",
        Garble::Noise => ", and capture at that rate too",
    };
    Advice::new(
        "the bytes are garbled: they are no commands and no language; no other line setting turns them into text, so \
         poletap cannot tell how",
        format!("set the host and the display to the same baud rate and format, usually 9600 8N1{hint}"),
    )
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
