//! Text in UTF-16, and text that has already lost its accents.

use crate::charset::Page;
use crate::decode::{Frame, Kind};
use crate::diagnose::{Advice, Code, Findings, Place, Severity, quoted};
use crate::dissector::Op;

/// How many characters in a row must have the same second byte to be UTF-16.
const LEAST_WIDE_CHARACTERS: usize = 4;

pub(super) fn check_question_marks(frame: &Frame<'_, '_>, text: &[u8], findings: &mut Findings) {
    let marks = memchr::memchr_iter(b'?', text);
    if let Some(severity) = marks.filter_map(|at| replaced_character(text, at, frame.set.rules.columns)).max() {
        findings.raise(severity, Code::LossyEncoding, frame, || {
            let (text, page) = (quoted(frame.charset.read(text).trim()), frame.charset.page);
            Advice::new(
                words!("in ", text, ", a question mark stands where a letter or a currency sign belongs"),
                words!("give the port the display's code page as its encoding, such as {page}; .NET's SerialPort uses ASCII \
                        unless told"),
            )
        });
    }
}

/// How surely the question mark at `at` was something else. Shops do ask questions.
fn replaced_character(text: &[u8], at: usize, columns: usize) -> Option<Severity> {
    let before = at.checked_sub(1).map_or(b' ', |at| text[at]);
    if before == b'?' {
        return None;
    }
    let marks = text[at..].iter().take_while(|&&byte| byte == b'?').count();
    let rest = &text[at + marks..];
    let ends_row = (at + marks).is_multiple_of(columns);
    let is_price = |text: &[u8]| {
        let whole = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        whole > 0 && matches!(text[whole..], [b'.' | b',', b'0'..=b'9', b'0'..=b'9', ..])
    };
    let follows_price = matches!(text[..at].trim_ascii_end(), [.., b'0'..=b'9', b'.' | b',', b'0'..=b'9', b'0'..=b'9']);
    match (before, rest) {
        _ if ends_row && !rest.is_empty() && marks == 1 && !follows_price => None,
        (b'a'..=b'z' | b'A'..=b'Z' | b' ', [b'a'..=b'z', ..]) => Some(Severity::Warning),
        (b'A'..=b'Z', [b'A'..=b'Z', b'A'..=b'Z', ..]) => Some(Severity::Note),
        (b' ', _) if is_price(rest) => Some(Severity::Warning),
        (b' ', _) if marks > 3 => Some(Severity::Warning),
        (b' ', _) if marks > 1 => Some(Severity::Note),
        (b'a'..=b'z', [b' ', b'a'..=b'z', b'a'..=b'z', b'a'..=b'z', b'a'..=b'z', ..]) => Some(Severity::Note),
        _ => follows_price.then_some(Severity::Note),
    }
}

/// Looks for UTF-16 across frames, since its second bytes break the text up.
#[derive(Default)]
pub(super) struct WideText {
    /// The run of characters so far, from its first byte.
    run: Place,
    length: usize,
    /// How many of them were taken for text. A POS7300's cursor moves look like UTF-16 too.
    as_text: usize,
}

impl WideText {
    #[inline(always)]
    pub fn check(&mut self, frame: &Frame<'_, '_>, findings: &mut Findings) {
        // Outside a run, one starts only at a lone character, at a string, or where a set shows control bytes.
        let may_start = match frame.kind {
            Kind::Text => frame.bytes.len() <= 2 || frame.set.is_picky_about_text(),
            _ => {
                frame.is_faulty() || frame.text_bytes().is_some_and(|text| text.iter().take(2).any(|&byte| byte < 0x10))
            }
        };
        if frame.op() == Op::DefineGlyphs || frame.kind == Kind::Data || (!may_start && self.length == 0) {
            self.length = 0;
        } else {
            self.follow(frame, findings);
        }
    }

    #[inline(never)]
    fn follow(&mut self, frame: &Frame<'_, '_>, findings: &mut Findings) {
        let is_text = frame.kind != Kind::Command || frame.is_faulty() || frame.text_range().is_some();
        // Without any second byte, only the last can be part of a run.
        let has_second_byte = frame.bytes.iter().fold(false, |found, &byte| found | (byte <= 0x05));
        let skipped = if has_second_byte { 0 } else { frame.bytes.len().saturating_sub(2) };
        if skipped > 0 {
            self.length = 0;
        }
        for (offset, &byte) in (frame.offset + skipped as u64..).zip(&frame.bytes[skipped..]) {
            // Latin, Greek, Cyrillic and Hebrew, in that order.
            let fits =
                if self.length.is_multiple_of(2) { byte >= 0x10 } else { matches!(byte, 0x00 | 0x03 | 0x04 | 0x05) };
            if !fits {
                self.length = 0;
            }
            if self.length == 0 {
                if byte < 0x10 {
                    continue;
                }
                (self.run.offset, self.run.time, self.as_text) = (offset, frame.time, 0);
                self.run.bytes.clear();
            }
            let _ = self.run.bytes.try_push(byte);
            self.as_text += usize::from(self.length.is_multiple_of(2) && is_text);
            self.length += 1;
            if self.length == 2 * LEAST_WIDE_CHARACTERS && self.as_text >= LEAST_WIDE_CHARACTERS - 1 {
                findings.error(Code::Utf16Text, &self.run, || self.advice(frame.charset.page));
            }
        }
    }

    fn advice(&self, page: Page) -> Advice {
        let start = encoding_rs::UTF_16LE.decode_without_bom_handling(&self.run.bytes).0.replace(char::is_control, "");
        let message = words!("the text that starts ", quoted(start), " has two bytes for each character");
        Advice::new(
            message,
            words!("encode the text in the display's code page, such as {page}, and not as \"Unicode\""),
        )
    }
}
