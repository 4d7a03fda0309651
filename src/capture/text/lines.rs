//! Cuts a stream of text into lines.

use encoding_rs::Decoder;

use super::{Encoding, LogLine};

/// A longer line is given out in pieces.
const MAX_LINE: usize = 1 << 20;
/// How far back from the end of a piece a clean place to cut is looked for.
const CUT_RANGE: usize = 256;

type Each<'a> = &'a mut dyn FnMut(LogLine<'_>);

pub struct Lines {
    encoding: Encoding,
    decoder: Option<Decoder>,
    /// How much of the byte-order mark is still to come.
    mark: usize,
    /// The start of the current line.
    pending: Vec<u8>,
    number: u64,
    /// Whether nothing of the current line has been given out.
    starts: bool,
}

impl Lines {
    pub fn new(encoding: Encoding) -> Self {
        let (decoder, mark) = (encoding.decoder(), encoding.mark);
        Self { encoding, decoder, mark, pending: Vec::new(), number: 1, starts: true }
    }

    pub fn push(&mut self, bytes: &[u8], each: Each) {
        let (mark, bytes) = bytes.split_at(self.mark.min(bytes.len()));
        self.mark -= mark.len();
        let Some(decoder) = &mut self.decoder else { return self.split(bytes, each) };
        let room = decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default();
        let mut text = String::with_capacity(room);
        // With that much room all of the input is taken, and what is malformed is replaced.
        let _ = decoder.decode_to_string(bytes, &mut text, false);
        self.split(text.as_bytes(), each);
    }

    /// What has come of the current line.
    pub fn unfinished(&self) -> LogLine<'_> {
        self.line(&self.pending, false)
    }

    /// Gives out the current line so far, up to a place that is inside no number or escape.
    pub fn cut(&mut self, each: Each) {
        let at = clean_cut(&self.pending);
        if at > 0 {
            each(self.line(&self.pending[..at], false));
            self.pending.drain(..at);
            self.starts = false;
        }
    }

    pub fn finish(&mut self, each: Each) {
        if !self.pending.is_empty() {
            each(self.line(&self.pending, true));
        }
    }

    fn split(&mut self, mut text: &[u8], each: Each) {
        while let Some(end) = memchr::memchr(self.encoding.line_end, text) {
            let (line, rest) = text.split_at(end + 1);
            if self.pending.is_empty() {
                each(self.line(line, true));
            } else {
                self.pending.extend_from_slice(line);
                each(self.line(&self.pending, true));
                self.pending.clear();
            }
            (self.number, self.starts, text) = (self.number + 1, true, rest);
        }
        self.pending.extend_from_slice(text);
        if self.pending.len() > MAX_LINE {
            self.cut(each);
        }
    }

    fn line<'a>(&self, bytes: &'a [u8], ends: bool) -> LogLine<'a> {
        let mut line = LogLine::new(bytes, self.number, self.encoding.is_converted);
        (line.starts, line.ends) = (self.starts, ends);
        line
    }
}

fn clean_cut(text: &[u8]) -> usize {
    let from = text.len().saturating_sub(CUT_RANGE);
    let last = |set: &[u8]| text[from..].iter().rposition(|b| set.contains(b)).map(|at| from + at);
    let run = |end: usize, test: fn(&&u8) -> bool| text[..end].iter().rev().take_while(test).count();
    if let Some(at) = last(b"\\") {
        // Every second backslash of a run is escaped by the one before.
        at - run(at, |&&byte| byte == b'\\') % 2
    } else if let Some(at) = last(b"{<[").or_else(|| last(b",")).or_else(|| last(b" \t;:-%$")) {
        at
    } else if let Some(at) = last(b"xX") {
        at.saturating_sub(1)
    } else {
        text.len() - run(text.len(), |byte| byte.is_ascii_hexdigit()) % 2
    }
}
