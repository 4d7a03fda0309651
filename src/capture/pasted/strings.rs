//! Strings with backslash escapes: what Python prints for bytes, and literals from source code.

use crate::capture::collector::Collector;
use crate::capture::text::{Evidence, LineReader, LogLine, escape};
use crate::wire::Direction::Host;

const QUOTES: [char; 2] = ['\'', '"'];

#[derive(Default)]
pub struct Strings {
    /// How the string goes on that an earlier piece of the line left open.
    open: Option<Quote>,
    is_convinced: bool,
}

#[derive(Clone, Copy)]
enum Quote {
    With(char),
    /// The line is the inside of a string.
    Without,
}

impl LineReader for Strings {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let carried = self.open.take().filter(|_| !line.starts);
        let (mut quote, mut text) = match carried {
            Some(quote) => (quote, line.body()),
            None => opening(line.body().trim_ascii_start())?,
        };
        let mut bytes = Vec::new();
        loop {
            let end = if let Quote::With(end) = quote { Some(end) } else { None };
            let literal = |part: &str, bytes: &mut Vec<u8>| line.literal(part, bytes, collector);
            let rest = escape::string(text, end, &mut bytes, literal)?;
            if rest.is_empty() {
                self.open = Some(quote);
                (end.is_none() || !line.ends).then_some(())?;
                break;
            }
            let rest = rest[1..].trim_start_matches([' ', '\t', ',', '+', ')', ']', ';', '\\']);
            if rest.is_empty() || rest.starts_with('#') || rest.starts_with("//") {
                break;
            }
            (quote, text) = opening(rest)?;
        }
        let is_python = line.text().starts_with("b'") || line.text().starts_with("b\"");
        let has_commands = bytes.iter().any(|&byte| byte < b' ' && !b"\t\n\r".contains(&byte));
        let is_title = line.number == 1 && !is_python && !line.text().contains('\\');
        (!is_title).then_some(())?;
        self.is_convinced |= is_python || (has_commands && !line.has_control_bytes());
        collector.data(Host, None, &bytes);
        Some(Evidence::Typical)
    }

    fn is_convinced(&self) -> bool {
        self.is_convinced
    }
}

/// How the string that `text` starts with is quoted, and what follows the quote.
fn opening(text: &str) -> Option<(Quote, &str)> {
    if text.starts_with('\\') {
        return Some((Quote::Without, text));
    }
    let at = text.find(QUOTES)?;
    let before = text[..at].trim_end_matches(['b', 'B']).trim_ascii_end();
    // Any other label may be a time or a direction, which must not be dropped in silence.
    let is_code = before.is_empty() || before.ends_with(['=', '(']) || before == "[";
    let quote = Quote::With(text[at..].chars().next()?);
    (is_code && !before.contains(':')).then(|| (quote, &text[at + 1..]))
}
