//! Frames as pcapng packets.

use std::fmt::Write;
use std::io;

use super::memo::Memo;
use super::text::{Escape, push_text};
use crate::decode::Frame;
use crate::diagnose::Sighting;
use crate::{Event, pcapng};

#[derive(Default)]
struct Words {
    mnemonic: String,
    /// The summary up to the text.
    meaning: String,
}

pub(super) struct Packets {
    writer: pcapng::Writer<Vec<u8>>,
    words: Memo<Words>,
    summary: Vec<u8>,
}

impl Packets {
    pub fn new() -> io::Result<Self> {
        Ok(Self {
            writer: pcapng::Writer::new(Vec::new())?,
            words: Memo::new(),
            summary: Vec::new(),
        })
    }

    /// What has been written and not yet taken away.
    pub fn buffer(&mut self) -> &mut Vec<u8> {
        self.writer.get_mut()
    }

    #[inline]
    pub fn frame(&mut self, frame: &Frame<'_, '_>, sightings: &[Sighting]) -> io::Result<()> {
        let words = self.words.get(frame, |words| render(words, frame));
        let summary = match frame.text_bytes() {
            None => &words.meaning,
            Some(text) => {
                self.summary.clear();
                self.summary.extend_from_slice(words.meaning.as_bytes());
                self.summary.push(b'"');
                push_text(&mut self.summary, text, frame.charset, Escape::Nothing);
                self.summary.push(b'"');
                str::from_utf8(&self.summary).map_err(io::Error::other)?
            }
        };
        let findings: Vec<_> = sightings.iter().map(finding).collect();
        self.writer.frame(&pcapng::Frame {
            direction: frame.direction,
            time: frame.time,
            offset: frame.offset,
            bytes: frame.bytes,
            route: frame.route.name(),
            set: frame.set.name(),
            kind: frame.kind.name(),
            op: frame.op().name(),
            mnemonic: &words.mnemonic,
            summary,
            findings: &findings,
        })
    }

    pub fn event(&mut self, event: Event<'_>) -> io::Result<()> {
        self.writer.event(event)
    }
}

fn finding(sighting: &Sighting) -> pcapng::Finding<'_> {
    pcapng::Finding {
        code: sighting.code.name(),
        severity: sighting.severity.name(),
        message: &sighting.message,
    }
}

#[cold]
fn render(words: &mut Words, frame: &Frame<'_, '_>) {
    // A bar would end the field early.
    words.mnemonic = frame.mnemonic().to_string().replace('|', "7C");
    words.meaning.clear();
    write!(words.meaning, "{}", frame.meaning()).expect("writing to memory does not fail");
}
