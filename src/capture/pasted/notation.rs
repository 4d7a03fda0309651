//! Text with its control bytes in brackets, as terminals such as Hercules show it.
//!
//! Line ends are layout, since a CR or LF in the traffic would be in brackets too.

use crate::capture::collector::Collector;
use crate::capture::text::{Evidence, LineReader, LogLine, Margins, Tokens, clues};
use crate::wire::Direction::Host;

pub struct Notation {
    tokens: Tokens,
    margins: Margins,
    /// Whether even letters are in brackets, so that spaces are only layout.
    is_all_tokens: bool,
    has_started: bool,
    is_convinced: bool,
}

impl Notation {
    pub fn new(head: &[LogLine]) -> Self {
        let bytes = |tokens: Tokens| head.iter().flat_map(move |line| tokens.bytes(line.text()));
        let commands = |tokens| bytes(tokens).filter(|&byte| clues::is_command(byte)).count();
        let best = Tokens::all().max_by_key(|&it| (bytes(it).count(), commands(it)));
        let tokens = best.unwrap_or(Tokens::ANGLE_NAMES);
        let lines = head.iter().filter(|line| tokens.bytes(line.text()).next().is_some());
        let is_all_tokens = bytes(tokens).any(|byte| byte.is_ascii_graphic())
            && lines.clone().all(|line| is_only_tokens(tokens, line.text()));
        Self {
            tokens,
            // Spaces before text are more likely a centred row than indentation.
            margins: Margins::of(lines.filter(|it| it.text().starts_with(['{', '[', '<'])), tokens),
            is_all_tokens,
            has_started: false,
            is_convinced: if tokens.is_decimal() {
                let rows = head.iter().filter(|line| !line.is_blank());
                4 * rows.clone().filter(|line| has_decimal_command(tokens, line.text())).count() >= rows.count()
            } else {
                commands(tokens) > 0 || (is_all_tokens && bytes(tokens).count() >= 4)
            },
        }
    }
}

impl LineReader for Notation {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = self.margins.strip(line);
        let has_tokens = self.tokens.bytes(text).next().is_some();
        let is_log_entry = line.starts && clues::is_stamped_entry(line.text());
        let is_title = !has_tokens && !self.has_started;
        if (line.is_filler() && line.starts) || line.has_control_bytes() || is_title || is_log_entry {
            return None;
        }
        let bytes = if self.is_all_tokens && is_only_tokens(self.tokens, text) {
            self.tokens.bytes(text).collect()
        } else if self.is_all_tokens && !has_tokens {
            return None;
        } else {
            self.tokens.decode(line, text, collector)
        };
        if self.tokens.is_decimal() && !self.has_started {
            collector.note("the numbers in brackets are read as decimal");
        }
        self.has_started = true;
        collector.data(Host, None, &bytes);
        Some(if has_tokens { Evidence::Typical } else { Evidence::Neutral })
    }

    fn is_convinced(&self) -> bool {
        self.is_convinced
    }
}

fn is_only_tokens(tokens: Tokens, text: &str) -> bool {
    tokens.parts(text).all(|(between, _)| between.trim_ascii().is_empty())
}

/// Menus number their items in brackets too, but put a space after them.
fn has_decimal_command(tokens: Tokens, text: &str) -> bool {
    let mut pairs = tokens.parts(text).zip(tokens.parts(text).skip(1));
    pairs.any(|((_, byte), (after, next))| {
        matches!(byte, Some(0x0c | 0x1b | 0x1f)) && after.chars().next().map_or(next.is_some(), |it| it != ' ')
    })
}
