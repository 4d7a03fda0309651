//! `foreign-traffic`: another program takes the display's port for a modem's or a scale's.

use super::marks::Marks;
use crate::charset::Charset;
use crate::decode::{Frame, Kind};
use crate::diagnose::{Advice, Code, Findings, Place, quoted};
use crate::dissector::{ENQ, spelled};

/// What the common scale protocols ask for a weight with, before a CR.
const SCALE_POLLS: [&[u8]; 6] = [b"W", b"S", b"SI", b"P", b"IP", b"H"];
/// One such line may be a size or a grade.
const LEAST_POLLS: usize = 2;

#[derive(Default)]
pub(super) struct Foreign {
    /// The last frame, if it was a text that CR would make a probe or a poll.
    line: Option<Place>,
    polls: usize,
}

impl Foreign {
    #[inline(always)]
    pub fn check(&mut self, frame: &Frame<'_, '_>, marks: Option<Marks>, findings: &mut Findings) {
        if self.line.is_some() {
            self.end_line(frame.bytes, findings);
        }
        match (frame.kind, frame.bytes) {
            (Kind::Text, text) if marks.is_some_and(|marks| marks.has(Marks::PLUS)) && has_extended_command(text) => {
                modem(frame.into(), findings)
            }
            (Kind::Text, text) if is_basic_command(text) || (text.len() <= 2 && SCALE_POLLS.contains(&text)) => {
                self.line = Some(frame.into())
            }
            (_, [ENQ]) if frame.is_faulty() => self.poll(frame.into(), findings),
            _ => {}
        }
    }

    #[cold]
    fn end_line(&mut self, next: &[u8], findings: &mut Findings) {
        match self.line.take().filter(|_| next == b"\r") {
            Some(line) if is_basic_command(&line.bytes) => modem(line, findings),
            Some(poll) => self.poll(poll, findings),
            None => {}
        }
    }

    fn poll(&mut self, place: Place, findings: &mut Findings) {
        self.polls += 1;
        if self.polls >= LEAST_POLLS {
            let poll = spelled(&place.bytes).to_string();
            findings.warning(Code::ForeignTraffic, &place, || {
                Advice::new(
                    words!("{poll}, again and again, is how a scale is polled"),
                    "the POS program's scale is set to the display's port: give it its own, or turn it off",
                )
            });
        }
    }
}

/// As in `AT+GCAP`.
fn has_extended_command(text: &[u8]) -> bool {
    memchr::memchr_iter(b'+', text).any(|plus| {
        let starts_word = plus < 3 || !text[plus - 3].is_ascii_uppercase();
        let name = text
            .get(plus + 1..plus + 4)
            .is_some_and(|name| matches!(name[0], b'C' | b'G' | b'F') && name.iter().all(u8::is_ascii_uppercase));
        text[..plus].ends_with(b"AT") && starts_word && name
    })
}

/// As in `AT`, `ATZ` and `ATE0 V1`.
fn is_basic_command(line: &[u8]) -> bool {
    matches!(
        line.strip_prefix(b"AT"),
        Some([] | [b'Z' | b'I'] | [b'&', b'F', ..] | [b'E' | b'H' | b'I' | b'Q' | b'V' | b'Z', b'0'..=b'9', ..])
    )
}

fn modem(place: Place, findings: &mut Findings) {
    let text = Charset::default().read(&place.bytes);
    findings.error(Code::ForeignTraffic, &place, || {
        let fix = "on Linux, keep ModemManager off the port with ENV{ID_MM_DEVICE_IGNORE}=\"1\" in a udev rule; on \
                   Windows, remove the modem from that COM port";
        Advice::new(words!(quoted(text), " is a probe for a modem"), fix)
    });
}
