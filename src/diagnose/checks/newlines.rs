//! `newline-translated`: the 0D that a terminal driver puts before every 0A.

use crate::decode::{Frame, Kind};
use crate::diagnose::fix::{Bench, Edit, Fix};
use crate::diagnose::{Advice, Code, Findings, Place};
use crate::dissector::{Dissectors, hex};

const FIX: &str = "open the port raw: `stty -F PORT raw -opost` on Linux, binary mode (\"wb\") on Windows";

#[derive(Default)]
pub(super) struct Newlines {
    /// The last two bytes, the later one second.
    before: [u8; 2],
    /// The last frame, if it ends in an argument that is 0D.
    suspect: Option<Place>,
    /// A port that translates lets no LF through alone.
    has_bare_feed: bool,
}

impl Newlines {
    #[inline(always)]
    pub fn check<'d>(&mut self, frame: &Frame<'_, 'd>, dissectors: &'d Dissectors, findings: &mut Findings) {
        if self.has_bare_feed {
            return;
        }
        let has_feed = || frame.bytes.iter().fold(false, |found, &byte| found | (byte == b'\n'));
        let may_end_in_argument = || matches!(frame.bytes, [_, .., b'\r']) && frame.text_range().is_none();
        if self.suspect.is_some() || (frame.kind != Kind::Text && (has_feed() || may_end_in_argument())) {
            self.check_line_ends(frame, dissectors, findings);
        }
        self.before = match *frame.bytes {
            [.., first, second] => [first, second],
            [only] => [self.before[1], only],
            [] => self.before,
        };
    }

    #[inline(never)]
    fn check_line_ends<'d>(&mut self, frame: &Frame<'_, 'd>, dissectors: &'d Dissectors, findings: &mut Findings) {
        let without_return = |offset| Bench::at(frame, dissectors).leaving_out(Edit { offset, replaces: 1 }, FIX);
        let suspect = self.suspect.take();
        let command = frame.own_command().filter(|command| frame.kind == Kind::Command && !command.shape.has_text());
        let arguments =
            command.map_or(0..0, |command| command.shape.prefix.len()..command.shape.head_length(frame.bytes));
        // Text ends at a line feed, so it has none.
        let searched = if frame.kind == Kind::Text { &[] } else { frame.bytes };
        for at in (0..searched.len()).filter(|&at| searched[at] == b'\n') {
            let byte_before =
                |back: usize| at.checked_sub(back).map_or_else(|| self.before[2 + at - back], |at| frame.bytes[at]);
            self.has_bare_feed |= byte_before(1) != b'\r';
            if self.has_bare_feed {
                return;
            }
            if let Some(mut place) = suspect.clone().filter(|_| at == 0) {
                place.extend(b"\n");
                findings.warning(Code::NewlineTranslated, &place, || {
                    argument_advice(&place.bytes, without_return(frame.offset - 1))
                });
            } else if at > 0 && arguments.contains(&(at - 1)) && frame.fault.is_some() {
                findings.error(Code::NewlineTranslated, frame, || {
                    argument_advice(frame.bytes, without_return(frame.offset + at as u64 - 1))
                });
            } else if byte_before(2) == b'\r' && frame.kind != Kind::Data {
                findings.note(
                    Code::NewlineTranslated,
                    &Place::new((frame.offset + at as u64).saturating_sub(2), b"\r\r\n"),
                    || Advice::new("CR CR LF is CR LF after translation; that does no harm, but a parameter of 10 would be damaged", FIX),
                );
            }
        }
        if arguments.end == frame.bytes.len() && !arguments.is_empty() && frame.bytes.ends_with(b"\r") {
            self.suspect = Some(frame.into());
        }
    }
}

fn argument_advice(bytes: &[u8], fix: Fix) -> Advice {
    let bytes = hex(bytes);
    Advice::new(words!("in {bytes}, a parameter of 10 (0A) has become 0D 0A"), fix)
}
