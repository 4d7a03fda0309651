//! What the text formats share: encodings, lines, rows of hex, times and escapes.

mod block;
mod clock;
pub mod clues;
mod date;
mod encoding;
pub mod escape;
mod line;
mod lines;
pub mod row;
pub mod scan;
mod sides;
mod table;
mod tokens;

pub use block::Blocks;
pub use clock::{Clock, seconds};
pub use encoding::Encoding;
pub use line::LogLine;
use lines::Lines;
pub use sides::Sides;
pub use table::Table;
pub use tokens::{Margins, Tokens, named};

use super::collector::Collector;
use super::{Error, Format, Reader};

/// How many unreadable lines are named before they are only counted.
const MAX_NAMED_LINES: u64 = 10;

/// What a line that could be read says about the format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// It is evidence for the format.
    Typical,
    /// It could be in any text.
    Neutral,
}

/// One text format.
pub trait LineReader {
    /// Reads a line, which may be blank. `None` means that it makes no sense in this format, and
    /// that nothing of it was reported.
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence>;

    /// A live source has paused after `start`, which will come again with the rest of its line.
    fn idle(&mut self, _start: &LogLine, _report: &mut Collector) {}

    /// The text has ended.
    fn finish(&mut self, _report: &mut Collector) {}

    /// Whether the lines so far are more than a chance likeness.
    fn is_convinced(&self) -> bool {
        true
    }
}

/// Feeds a [`LineReader`], and names the lines that it cannot read.
pub struct Text {
    lines: Lines,
    supervisor: Supervisor,
}

struct Supervisor {
    format: Format,
    reader: Box<dyn LineReader>,
    has_started: bool,
    /// The first and the last line of the remarks above the data.
    title: Option<(u64, u64)>,
    unreadable: u64,
}

impl Text {
    pub fn new(format: Format, encoding: Encoding, reader: Box<dyn LineReader>) -> Self {
        let supervisor = Supervisor { format, reader, has_started: false, title: None, unreadable: 0 };
        Self { lines: Lines::new(encoding), supervisor }
    }
}

impl Reader for Text {
    fn push(&mut self, bytes: &[u8], collector: &mut Collector) {
        self.lines.push(bytes, &mut |line| self.supervisor.read(&line, collector));
    }

    fn idle(&mut self, collector: &mut Collector) {
        self.supervisor.reader.idle(&self.lines.unfinished(), collector);
    }

    fn finish(&mut self, collector: &mut Collector) {
        self.lines.finish(&mut |line| self.supervisor.read(&line, collector));
        self.supervisor.finish(collector);
    }
}

impl Supervisor {
    fn read(&mut self, line: &LogLine, collector: &mut Collector) {
        match line.offer(self.reader.as_mut(), collector) {
            Some(Evidence::Neutral) => {}
            Some(Evidence::Typical) => self.start(collector),
            None => self.skip(line, collector),
        }
    }

    fn start(&mut self, collector: &mut Collector) {
        self.has_started = true;
        match self.title.take() {
            None => {}
            Some((first, last)) if first == last => {
                collector.note(&format!("line {first} is taken for a title and skipped"));
            }
            Some((first, last)) => {
                collector.note(&format!("lines {first} to {last} are taken for a title and skipped"));
            }
        }
    }

    fn skip(&mut self, line: &LogLine, collector: &mut Collector) {
        let has_bytes = clues::Spelling::of(line.text()).length >= 2;
        if !self.has_started && !has_bytes {
            self.title.get_or_insert((line.number, line.number)).1 = line.number;
            return;
        }
        if self.has_started && has_bytes {
            collector.interruption();
        }
        self.unreadable += 1;
        collector.unread("lines that cannot be read");
        if self.unreadable <= MAX_NAMED_LINES {
            let (number, format, excerpt) = (line.number, self.format, line.excerpt());
            collector.warning(&format!("line {number} does not read as {format}, skipped: {excerpt}"));
        }
    }

    fn finish(&mut self, collector: &mut Collector) {
        self.reader.finish(collector);
        if !self.has_started {
            collector.fail(Error::WrongFormat(self.format));
        } else if self.unreadable > MAX_NAMED_LINES {
            collector.warning(&format!("{} lines in all could not be read", self.unreadable));
        }
    }
}
