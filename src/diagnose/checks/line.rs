//! `line-settings`: the bytes are garbled in the way that a wrong speed, parity or polarity garbles them.

use std::fmt::Write;

use crate::decode::{Frame, Kind};
use crate::diagnose::infer::language::{self, LIKELY_PAGES, high_bytes, reads_well};
use crate::diagnose::infer::uart::{self, Mismatch};
use crate::diagnose::{Advice, Code, Findings, Place, Severity};
use crate::dissector::{Op, Param, is_control, spelled};

/// The host's bytes are judged in blocks of up to this size.
const BLOCK: usize = 256;
/// Fewer bytes could be anything.
const LEAST_BLOCK: usize = 8;
/// Proofs are slow, so only so many garbled blocks get one.
const MAX_ATTEMPTS: u32 = 8;
/// The most recovered bytes that a message shows.
const MAX_SHOWN: usize = 48;
/// How many times faster than the sender a receiver may be, among the usual baud rates.
const SPEED_RATIOS: [usize; 6] = [12, 8, 6, 4, 3, 2];

#[derive(Default)]
pub(super) struct LineCheck {
    block: Vec<u8>,
    offset: u64,
    /// How many bytes of the block are control bytes that mean nothing.
    senseless: usize,
    /// How many are in sound commands, or for the printer.
    sound: usize,
    attempts: u32,
    /// What the port is set to, if the capture says.
    pub baud: Option<u32>,
}

impl LineCheck {
    pub fn check(&mut self, frame: &Frame<'_, '_>, findings: &mut Findings) {
        if matches!(frame.op(), Op::Baud | Op::LineFormat) && !frame.is_faulty() && frame.route.reaches_display() {
            self.changes_line(frame, findings);
        }
        if self.attempts == MAX_ATTEMPTS {
            return;
        }
        if self.block.is_empty() {
            self.offset = frame.offset;
        }
        self.block.extend_from_slice(frame.bytes);
        let is_sound =
            frame.kind == Kind::Data || (frame.kind == Kind::Command && !frame.is_faulty() && frame.bytes.len() > 1);
        if is_sound {
            self.sound += frame.bytes.len();
        } else if frame.is_faulty() {
            self.senseless += frame.bytes.iter().filter(|&&byte| is_control(byte)).count();
        }
        if self.block.len() >= BLOCK {
            self.judge(findings);
        }
    }

    /// Judges the bytes so far, if there are enough.
    pub fn judge(&mut self, findings: &mut Findings) {
        if self.block.len() < LEAST_BLOCK {
            return;
        }
        let odd = self.senseless + high_bytes(&self.block);
        if 5 * odd >= self.block.len() && 3 * self.sound < self.block.len() {
            self.attempts += 1;
            if let Some((severity, advice)) = self.explain(findings) {
                findings.raise(severity, Code::LineSettings, Place::new(self.offset, &self.block), || advice);
            }
        }
        self.block.clear();
        (self.senseless, self.sound) = (0, 0);
    }

    fn explain(&self, findings: &Findings) -> Option<(Severity, Advice)> {
        let block = &self.block[..];
        if let Some(advice) = slow_sender(block, self.baud) {
            return Some((Severity::Error, advice));
        }
        let is_text = str::from_utf8(block).is_ok() && self.senseless == 0;
        if is_text || [Code::Utf8Text, Code::Utf16Text].into_iter().any(|code| findings.has(code)) {
            return None;
        }
        let is_language =
            || LIKELY_PAGES.iter().any(|&page| reads_well(language::score(block, page), high_bytes(block)));
        if let Some(advice) = parity_bit(block).filter(|_| distinct(block) >= 8 || !is_language()) {
            return Some((Severity::Error, advice));
        }
        if 8 * high_bytes(block) < block.len() || is_language() {
            return None;
        }
        if let Some(advice) = inversion(block).or_else(|| seven_bits(block)) {
            return Some((Severity::Error, advice));
        }
        let is_noise = distinct(block) >= 12 && 10 * (self.senseless + high_bytes(block)) >= 3 * block.len();
        let is_receipt = findings.has(Code::PrinterDataOnDisplay);
        (is_noise && self.sound < (block.len() / 8).min(8) && !is_receipt).then(|| {
            let message = "the bytes are no commands and no language, as when the sender is faster than the receiver; \
                           the bits that were skipped cannot be recovered";
            (
                Severity::Warning,
                Advice::new(
                    message,
                    "set the host and the display to the same baud rate, usually 9600 8N1, and capture at that rate \
                     too",
                ),
            )
        })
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

fn distinct(bytes: &[u8]) -> usize {
    (0..=u8::MAX).filter(|byte| bytes.contains(byte)).count()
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

fn is_wordy(bytes: &[u8]) -> bool {
    let wordy = bytes.iter().filter(|byte| byte.is_ascii_alphanumeric() || b" .,".contains(byte)).count();
    let controls = bytes.iter().filter(|&&byte| is_control(byte)).count();
    2 * wordy >= bytes.len() && 5 * (wordy + controls) >= 4 * bytes.len()
}

fn parity_bit(block: &[u8]) -> Option<Advice> {
    let all = |holds: fn(&u8) -> bool| block.iter().all(holds);
    let (what, format) = if all(|byte| byte.count_ones() % 2 == 0) {
        ("even parity", "7E1")
    } else if all(|byte| byte.count_ones() % 2 == 1) {
        ("odd parity", "7O1")
    } else if all(|byte| !byte.is_ascii()) {
        ("always set", "7 data bits")
    } else {
        return None;
    };
    let recovered: Vec<u8> = block.iter().map(|byte| byte & 0x7F).collect();
    (distinct(block) >= 5 && is_wordy(&recovered)).then(|| {
        let message =
            format!("bit 7 is {what} in all {} bytes; without it they read \"{}\"", block.len(), shown(&recovered));
        Advice::new(
            message,
            format!("the host sends {format} and the receiver expects 8N1: set both to the same, usually 8N1"),
        )
    })
}

fn inversion(block: &[u8]) -> Option<Advice> {
    let flipped: Vec<u8> = block.iter().map(|byte| !byte).collect();
    // An inverted line idles low, which a receiver reports as NUL.
    let from_first_edge = &block[block.iter().take_while(|&&byte| byte == 0).count()..];
    let recovered = Some(flipped)
        .filter(|flipped| is_wordy(flipped))
        .or_else(|| uart::recover(from_first_edge, Mismatch::Inverted))?;
    is_wordy(&recovered).then_some(())?;
    let message = format!("the signal is inverted; turned back, the bytes read \"{}\"", shown(&recovered));
    Some(Advice::new(
        message,
        "one end has TTL levels and the other RS-232: put a level converter such as a MAX232 between them",
    ))
}

fn seven_bits(block: &[u8]) -> Option<Advice> {
    let recovered = uart::recover(block, Mismatch::SevenBits).filter(|recovered| is_wordy(recovered))?;
    let message = format!("the characters are one bit short; read as seven bits, they give \"{}\"", shown(&recovered));
    Some(Advice::new(message, "the host sends 7N1 and the receiver expects 8N1: set both to 8N1"))
}

/// A receiver that is `ratio` times too fast sees every bit `ratio` times.
fn slow_sender(block: &[u8], baud: Option<u32>) -> Option<Advice> {
    let repeats_bits = |byte: u8, ratio: usize, phase: usize| {
        // The start bit comes first, and is low.
        let bit = |place: usize| u16::from(byte) << 1 >> place & 1;
        (1..9).all(|place| (place + phase).is_multiple_of(ratio) || bit(place) == bit(place - 1))
    };
    let fits = |&ratio: &usize| {
        let at_edge = block.iter().filter(|&&byte| repeats_bits(byte, ratio, 0)).count();
        let at_any =
            block.iter().filter(|&&byte| (0..ratio.min(2)).any(|phase| repeats_bits(byte, ratio, phase))).count();
        20 * at_edge >= 19 * block.len() || (ratio == 2 && 20 * at_any >= 19 * block.len() && distinct(block) >= 6)
    };
    let ratio = SPEED_RATIOS.into_iter().find(fits)?;
    let fix = match baud {
        Some(baud) => format!(
            "the receiver is at {baud} baud and the host at about {}: set both to the same rate",
            baud / ratio as u32
        ),
        None => format!(
            "set both ends to the same baud rate: if the receiver is at 19200, the host is at about {}",
            19200 / ratio
        ),
    };
    let message = match (ratio, uart::recover(block, Mismatch::HalfSpeed)) {
        (2, Some(recovered)) => format!(
            "every bit comes twice, so the host sends at half the receiver's speed; some bits are lost, and the \
             likeliest text that gives these bytes is \"{}\"",
            shown(&recovered)
        ),
        (2, None) => "every bit comes twice, so the host sends at half the receiver's speed".to_owned(),
        // NUL padding looks the same, and a capture of a real line has more than that.
        _ if distinct(block) == 1 && block.len() < BLOCK / 8 => return None,
        _ => format!(
            "every bit comes about {ratio} times, so the host is that much slower than the receiver; too few of its \
             bits are left to read"
        ),
    };
    Some(Advice::new(message, fix))
}
