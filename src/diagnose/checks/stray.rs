//! `stray-bytes`: padding, line ends that a set lacks, and what a port sends as it is opened.

use super::marks::Marks;
use crate::decode::{Frame, Kind};
use crate::diagnose::fix::{Bench, Edit};
use crate::diagnose::{Advice, Code, Findings, Place, Severity, captured, quoted};
use crate::dissector::{Dissectors, Op, is_control, spelled};

/// A short pulse on an idle line reads as a start bit, a few zeros, and then ones.
const PULSES: [u8; 7] = [0xFF, 0xFE, 0xFC, 0xF8, 0xF0, 0xE0, 0xC0];
/// So many messages must have the same one before them.
const LEAST_GLITCHES: u32 = 3;

/// `frame` has nothing but stray bytes.
pub(super) fn report(frame: &Frame<'_, '_>, severity: Severity, bench: Bench<'_>, findings: &mut Findings) {
    findings.raise(severity, Code::StrayBytes, frame, || {
        let title = &frame.set.title;
        let message = words!(
            captured(spelled(&frame.bytes[..1])),
            " means nothing in {title}; some displays show it as a blank or a symbol"
        );
        Advice::new(message, bench.leaving_out(Edit::instead_of(frame), cure_for(frame.bytes[0])))
    });
}

fn cure_for(byte: u8) -> &'static str {
    match byte {
        0 => "send only the bytes of the text or command, without a C string's terminator or the rest of its buffer",
        b'\r' | b'\n' => "write without a line end: Write, not WriteLine",
        _ => "leave it out, and check the length that the host gives when it writes",
    }
}

/// For a set that shows control bytes, or has only a few characters.
pub(super) fn check_characters<'d>(
    frame: &Frame<'_, 'd>,
    text: &[u8],
    dissectors: &'d Dissectors,
    findings: &mut Findings,
) {
    let Some(at) = text.iter().position(|&byte| !frame.set.has_character(byte) && byte != b' ') else { return };
    let (byte, title) = (text[at], &frame.set.title);
    let (code, fate) = match frame.set.shows(byte) {
        true => (Code::StrayBytes, "shows as a symbol"),
        false if is_control(byte) => return,
        false => (Code::BadParameter, "cannot be shown"),
    };
    findings.raise(if code == Code::StrayBytes { Severity::Error } else { Severity::Warning }, code, frame, || {
        let start = frame.offset + (frame.text_range().unwrap_or_default().start + at) as u64;
        let run = text[at..].iter().take_while(|&&byte| !frame.set.has_character(byte)).count();
        let cure = if is_control(byte) { cure_for(byte) } else { "send only the digits, the minus and the point" };
        let fix = Bench::at(frame, dissectors).leaving_out(Edit { offset: start, replaces: run as u64 }, cure);
        let name = if is_control(byte) { captured(spelled(&[byte])) } else { quoted(frame.charset.read(&[byte])) };
        Advice::new(words!(name, " {fate} in {title}"), fix)
    });
}

/// Looks for a line end after each move of the cursor, as from `WriteLine`. It takes the cursor away again.
#[derive(Default)]
pub(super) struct FeedsAfterMoves {
    /// Where the last frame but CR ended, if it was a move.
    move_end: Option<u64>,
    /// How many moves in a row it has followed.
    count: u32,
}

impl FeedsAfterMoves {
    #[inline(always)]
    pub fn check<'d>(&mut self, frame: &Frame<'_, 'd>, dissectors: &'d Dissectors, findings: &mut Findings) {
        let end = frame.offset + frame.bytes.len() as u64;
        match (frame.op(), self.move_end) {
            (Op::MoveTo | Op::MoveToCell, _) => self.move_end = Some(end).filter(|_| frame.bytes.len() > 1),
            (_, None) | (Op::RowStart, _) => {}
            (Op::CursorDown, Some(offset)) => {
                self.report(frame, Edit { offset, replaces: end - offset }, dissectors, findings)
            }
            _ => *self = Self::default(),
        }
    }

    #[cold]
    fn report<'d>(
        &mut self,
        feed: &Frame<'_, 'd>,
        line_end: Edit,
        dissectors: &'d Dissectors,
        findings: &mut Findings,
    ) {
        (self.move_end, self.count) = (None, self.count.saturating_add(1));
        if self.count > 1 {
            findings.warning(Code::StrayBytes, feed, || {
                let fix = Bench::at(feed, dissectors).leaving_out(line_end, cure_for(b'\n'));
                Advice::new("LF follows each move of the cursor, and takes it to another row", fix)
            });
        }
    }
}

/// Looks for one and the same odd byte before each message.
#[derive(Default)]
pub(super) struct Glitches {
    example: Option<Place>,
    count: u32,
    /// The text has letters outside ASCII, so the byte may be one.
    is_ruled_out: bool,
}

impl Glitches {
    #[inline(always)]
    pub fn check<'d>(
        &mut self,
        frame: &Frame<'_, 'd>,
        text: Option<(&[u8], Marks)>,
        dissectors: &'d Dissectors,
        findings: &mut Findings,
    ) {
        let Some((text, _)) = text.filter(|(_, marks)| marks.has(Marks::HIGH) && !self.is_ruled_out) else { return };
        for (at, &byte) in text.iter().enumerate().filter(|(_, byte)| !byte.is_ascii()) {
            let is_in_word = text[..at].last().is_some_and(|before| before.is_ascii_alphabetic() || !before.is_ascii())
                && (at + 1 < text.len() || byte != PULSES[0]);
            let is_another = self.example.as_ref().is_some_and(|example| example.bytes[0] != byte);
            let starts_word = text.get(at + 1).is_some_and(u8::is_ascii_lowercase);
            self.is_ruled_out |=
                frame.kind != Kind::Text || !PULSES.contains(&byte) || is_in_word || is_another || starts_word;
            if self.is_ruled_out {
                return;
            }
            // The first may be the rest of something that the capture has missed, so the second stands for all.
            self.example.take_if(|_| self.count == 1);
            let example = self
                .example
                .get_or_insert_with(|| Place { time: frame.time, ..Place::new(frame.offset + at as u64, &[byte]) });
            self.count = self.count.saturating_add(1);
            if self.count >= LEAST_GLITCHES {
                findings.warning(Code::StrayBytes, &*example, || {
                    let fix = "open the port once and keep it open; on a TTL line, pull the display's input up";
                    let fix =
                        Bench::at(frame, dissectors).leaving_out(Edit { offset: example.offset, replaces: 1 }, fix);
                    Advice::new(words!("{byte:02X} comes before each message, as when a port is opened for each"), fix)
                });
                findings.count_at_least(Code::StrayBytes, self.count);
            }
        }
    }

    /// Whether every byte outside ASCII so far is such a byte.
    pub fn explain_high_bytes(&self) -> bool {
        self.count > 0 && !self.is_ruled_out
    }
}
