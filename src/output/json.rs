//! JSON Lines. docs/json.md describes the records.

use std::time::Duration;

use serde::{Serialize, Serializer};

use super::memo::{Memo, Repeats};
use super::text::{Escape, Offsets, push_lower_hex, push_text};
use crate::decode::{Arg, Frame, Stage};
use crate::diagnose::{Advice, Sighting};
use crate::screen::Picture;
use crate::wire::{Direction, LineEvent, seconds};

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum JsonLine {
    Event {
        #[serde(skip_serializing_if = "Option::is_none")]
        time: Option<f64>,
        summary: String,
    },
    Gap {
        dir: &'static str,
    },
    Screen {
        rows: Vec<String>,
    },
}

/// The fields of a finding that follow `offset`.
#[derive(Serialize)]
struct FindingWords<'a> {
    #[serde(flatten)]
    advice: &'a Advice,
    first: bool,
}

/// The fields of a frame that follow `hex`.
#[derive(Serialize)]
struct Annotation<'a> {
    dir: &'static str,
    route: &'static str,
    set: &'a str,
    kind: &'static str,
    op: &'static str,
    mnemonic: String,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_object")]
    args: Vec<(&'a str, Arg<'a>)>,
    #[serde(rename = "macro", skip_serializing_if = "std::ops::Not::not")]
    in_macro: bool,
    summary: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
}

impl<'a> Annotation<'a> {
    fn of(frame: &Frame<'_, 'a>) -> Self {
        Self {
            dir: frame.direction.name(),
            route: frame.route.name(),
            set: frame.set.name(),
            kind: frame.kind.name(),
            op: frame.op().name(),
            mnemonic: frame.mnemonic().to_string(),
            args: frame.args().collect(),
            in_macro: frame.stage == Stage::Macro,
            summary: frame.summary().to_string(),
            text: frame.text().map(|text| text.to_string()),
        }
    }
}

fn as_object<S: Serializer>(args: &[(&str, Arg<'_>)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(args.iter().map(|&(name, arg)| match arg {
        Arg::Number(number) => (name, serde_json::Value::from(number)),
        Arg::Word(word) => (name, word.into()),
        Arg::Invalid(_) => (name, serde_json::Value::Null),
    }))
}

/// What lies between the two places where a frame's text goes, and after the second.
const BETWEEN_TEXTS: &[u8] = br#"\"","text":""#;
const AFTER_TEXT: &[u8] = b"\"}\n";

pub(super) struct JsonLines {
    /// All that follows a frame's time; or if it has text, from after its hex digits up to that.
    annotations: Memo<Vec<u8>>,
    /// The latest time, and its field.
    time: Option<(Duration, Vec<u8>)>,
    offsets: Offsets,
    /// All that follows the offset of a repeated finding.
    repeats: Repeats,
}

impl JsonLines {
    pub fn new() -> Self {
        Self { annotations: Memo::new(), time: None, offsets: Offsets::default(), repeats: Repeats::default() }
    }

    #[inline]
    pub fn frame(&mut self, out: &mut Vec<u8>, frame: &Frame<'_, '_>) {
        out.extend_from_slice(br#"{"type":"frame","offset":"#);
        self.offsets.push(out, frame.offset);
        if let Some(time) = frame.time {
            self.time.take_if(|(latest, _)| *latest != time);
            out.extend_from_slice(&self.time.get_or_insert_with(|| (time, render_time(time))).1);
        }
        let text = frame.text_bytes();
        if text.is_some() {
            push_hex(out, frame);
        }
        out.extend_from_slice(self.annotations.get(frame, |piece| render_annotation(piece, frame)));
        if let Some(text) = text {
            let start = out.len();
            push_text(out, text, frame.charset, Escape::Json);
            let end = out.len();
            out.extend_from_slice(BETWEEN_TEXTS);
            out.extend_from_within(start..end);
            out.extend_from_slice(AFTER_TEXT);
        }
    }

    pub fn finding(&mut self, out: &mut Vec<u8>, sighting: &Sighting) {
        let &Sighting { code, severity, offset, ref advice, is_first } = sighting;
        for piece in
            [r#"{"type":"finding","code":""#, code.name(), r#"","severity":""#, severity.name(), r#"","offset":"#]
        {
            out.extend_from_slice(piece.as_bytes());
        }
        out.extend_from_slice(itoa::Buffer::new().format(offset).as_bytes());
        out.extend_from_slice(self.repeats.get(sighting, |rest| {
            push_line(rest, &FindingWords { advice, first: is_first });
            rest[0] = b',';
        }));
    }

    pub fn event(out: &mut Vec<u8>, time: Option<Duration>, event: LineEvent<'_>) {
        push_line(out, &JsonLine::Event { time: time.map(seconds), summary: super::printable(event) });
    }

    pub fn gap(out: &mut Vec<u8>, direction: Direction) {
        push_line(out, &JsonLine::Gap { dir: direction.name() });
    }

    pub fn screen(out: &mut Vec<u8>, picture: &Picture) {
        push_line(out, &JsonLine::Screen { rows: picture.all_rows() });
    }
}

#[inline(always)]
fn push_hex(out: &mut Vec<u8>, frame: &Frame<'_, '_>) {
    out.extend_from_slice(br#","hex":""#);
    push_lower_hex(out, frame.bytes);
}

fn push_line(out: &mut Vec<u8>, record: &impl Serialize) {
    serde_json::to_writer(&mut *out, record).expect("records are plain data, and writing to memory does not fail");
    out.push(b'\n');
}

#[cold]
fn render_time(time: Duration) -> Vec<u8> {
    format!(r#","time":{}"#, serde_json::Value::from(seconds(time))).into_bytes()
}

#[cold]
fn render_annotation(piece: &mut Vec<u8>, frame: &Frame<'_, '_>) {
    let mut annotation = Annotation::of(frame);
    if annotation.text.is_some() {
        (annotation.summary, annotation.text) = (format!("{}\"\"", frame.meaning()), Some(String::new()));
    }
    piece.clear();
    if annotation.text.is_none() {
        push_hex(piece, frame);
    }
    piece.push(b'"');
    let brace = piece.len();
    push_line(piece, &annotation);
    // The object's opening brace gives way to the comma after the hex digits.
    piece[brace] = b',';
    if annotation.text.is_some() {
        piece.truncate(piece.len() - BETWEEN_TEXTS.len() - AFTER_TEXT.len());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::{Decoder, Options};
    use crate::dissector::{Dissectors, Model};
    use crate::wire::Chunk;

    /// What [`JsonLines::frame`] writes, without serde's cost for each line.
    #[derive(Serialize)]
    #[serde(tag = "type", rename = "frame")]
    struct FrameLine<'a> {
        offset: u64,
        #[serde(skip_serializing_if = "Option::is_none")]
        time: Option<f64>,
        hex: String,
        #[serde(flatten)]
        annotation: Annotation<'a>,
    }

    #[test]
    fn assembled_lines_equal_serde_lines() {
        const PIECES: [&[u8]; 14] = [
            b"\x1f$\x01\x02",
            b"\x1bQA",
            b"\x1bR\x02",
            b"\x1bt\x10",
            b"\x1b@",
            b"\x1b=\x01",
            b"\x1b=\x02",
            b"\x1f:",
            b"\r",
            b"\x1dv0\x00\x02\x00\x02\x00",
            b"\x10\x04\x04",
            b"Tea \"green\" \\ [1]",
            b"\x80\xe9",
            b"!#1",
        ];
        let dissectors = Dissectors::built_in(Model::Generic);
        let mut random = fastrand::Rng::with_seed(7);
        let mut lines = JsonLines::new();
        let mut compared = 0;
        for set in dissectors.sets() {
            let mut decoder = Decoder::new(&dissectors, Options::default().set(set));
            for step in 0..2000 {
                let noise = [random.u8(..0x40), random.u8(..)];
                let bytes = if random.bool() { PIECES[random.usize(..PIECES.len())] } else { &noise[..] };
                let direction = if random.u8(..20) == 0 { Direction::Device } else { Direction::Host };
                let time = (step > 1000).then(|| Duration::new(1_766_000_000 + step, random.u32(..1_000_000_000)));
                decoder.push(Chunk::new(direction, time, bytes), |frame| {
                    let (mut assembled, mut derived) = (Vec::new(), Vec::new());
                    lines.frame(&mut assembled, frame);
                    let hex = frame.bytes.iter().map(|byte| format!("{byte:02x}")).collect();
                    let (offset, time, annotation) = (frame.offset, frame.time.map(seconds), Annotation::of(frame));
                    push_line(&mut derived, &FrameLine { offset, time, hex, annotation });
                    assert_eq!(String::from_utf8(assembled), String::from_utf8(derived));
                    compared += 1;
                });
            }
        }
        assert!(compared > 10_000, "only {compared} frames");
    }
}
