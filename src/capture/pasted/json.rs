//! JSON objects whose first field is `hex`, as `poletap show` writes them. The other fields say the same in words.

use crate::capture::collector::Collector;
use crate::capture::text::{Evidence, LineReader, LogLine, row, scan};
use crate::wire::Direction::Host;

#[derive(Default)]
pub struct Json {
    /// How many objects are open.
    depth: usize,
    has_hex: bool,
    is_convinced: bool,
}

impl Json {
    /// Follows the braces of `text` that are outside its strings.
    fn follow(&mut self, text: &str) {
        let (mut bytes, mut is_quoted) = (text.bytes(), false);
        while let Some(byte) = bytes.next() {
            match byte {
                b'\\' => _ = bytes.next(),
                b'"' => is_quoted = !is_quoted,
                b'{' if !is_quoted => self.depth += 1,
                b'}' if !is_quoted => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
        }
        self.has_hex &= self.depth > 0;
    }
}

impl LineReader for Json {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        if self.has_hex {
            self.follow(text);
            return Some(Evidence::Neutral);
        }
        let fields = if self.depth == 0 { text.strip_prefix('{')?.trim_ascii_start() } else { text };
        if !fields.is_empty() {
            let value = scan::after(fields, "\"hex\"")?.trim_ascii_start().strip_prefix(':')?;
            let (digits, _) = value.trim_ascii_start().strip_prefix('"')?.split_once('"')?;
            collector.data(Host, None, &row::plain(digits)?);
            (self.has_hex, self.is_convinced) = (true, true);
        }
        self.follow(text);
        Some(Evidence::Typical)
    }

    fn is_convinced(&self) -> bool {
        self.is_convinced
    }
}
