//! Frames as pcapng packets.

use std::io;

use super::memo::Memo;
use super::text::{Escape, push_display, push_text};
use crate::decode::Frame;
use crate::diagnose::Sighting;
use crate::pcapng;
use crate::wire::Event;

#[derive(Default)]
struct PacketPieces {
    heading: pcapng::Heading,
    /// The summary up to the text.
    meaning: Vec<u8>,
}

pub(super) struct Packets {
    writer: pcapng::Writer,
    pieces: Memo<PacketPieces>,
    summary: Vec<u8>,
}

impl Packets {
    pub fn new(out: &mut Vec<u8>) -> io::Result<Self> {
        Ok(Self { writer: pcapng::Writer::new(out)?, pieces: Memo::new(), summary: Vec::new() })
    }

    #[inline]
    pub fn frame(&mut self, out: &mut Vec<u8>, frame: &Frame<'_, '_>, sightings: &[Sighting]) {
        let PacketPieces { heading, meaning } = self.pieces.get(frame, |pieces| render(pieces, frame));
        let summary = match frame.text_bytes() {
            None => meaning,
            Some(text) => {
                self.summary.clone_from(meaning);
                self.summary.push(b'"');
                push_text(&mut self.summary, text, frame.charset, Escape::Nothing);
                self.summary.push(b'"');
                &self.summary
            }
        };
        let findings = &sightings.iter().map(finding).collect::<Vec<_>>();
        let &Frame { direction, time, offset, bytes, .. } = frame;
        self.writer.frame(out, &pcapng::Frame { direction, time, offset, bytes, heading, summary, findings });
    }

    pub fn event(&mut self, out: &mut Vec<u8>, event: Event<'_>) {
        self.writer.event(out, event);
    }
}

fn finding(sighting: &Sighting) -> pcapng::Finding<'_> {
    pcapng::Finding {
        code: sighting.code.name(),
        severity: sighting.severity.name(),
        message: sighting.advice.message.as_str(),
    }
}

#[cold]
fn render(pieces: &mut PacketPieces, frame: &Frame<'_, '_>) {
    let words = pcapng::Words {
        route: frame.route.name(),
        set: frame.set.name(),
        kind: frame.kind.name(),
        op: frame.op().name(),
        mnemonic: &frame.mnemonic().to_string(),
    };
    pieces.heading.set(frame.direction, words);
    pieces.meaning.clear();
    push_display(&mut pieces.meaning, frame.meaning());
}
