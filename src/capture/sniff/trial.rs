//! Tries one reader on the first lines.

use crate::capture::collector::Collector;
use crate::capture::text::{Evidence, LogLine};
use crate::capture::{Format, Options};
use crate::wire::Event;

/// The most lines of title and remarks above bytes that could also be traffic.
const MAX_TITLE_LINES: usize = 6;

/// The most lines above a log of any kind, as when it comes at the end of a message.
const MAX_PREAMBLE_LINES: usize = 60;

/// How well a format explains the first lines.
pub struct Trial {
    pub format: Format,
    /// Whether the likeness is more than chance.
    pub is_convinced: bool,
    /// The first bytes that the host sent, if it is right.
    pub sample: Vec<u8>,
    title: usize,
    typical: usize,
    unreadable: usize,
}

impl Trial {
    /// `None` if `format` does not explain `lines` at all.
    pub fn run(format: Format, lines: &[LogLine]) -> Option<Self> {
        let mut reader = format.line_reader(lines)?;
        let mut discard = |_: Event<'_>| Ok(());
        let mut collector = Collector::survey(&Options::default(), &mut discard);
        let (mut title, mut typical, mut unreadable) = (0, 0, 0);
        for line in lines {
            match line.offer(reader.as_mut(), &mut collector) {
                Some(Evidence::Typical) => typical += 1,
                Some(Evidence::Neutral) => {}
                None if line.has_control_bytes() && (typical == 0 || format.could_be_traffic()) => return None,
                None if !line.ends => {}
                None if typical == 0 && title == MAX_PREAMBLE_LINES => return None,
                None if typical == 0 => title += 1,
                None => unreadable += 1,
            }
        }
        let fits = if format.could_be_traffic() {
            unreadable <= typical && title < typical + MAX_TITLE_LINES
        } else {
            // What a traced program prints is often mixed into the log.
            unreadable <= 2 * typical
        };
        (typical > 0 && fits).then(|| reader.finish(&mut collector))?;
        let conversations = collector.conversations().unwrap_or_default();
        let sample = conversations.first().map(|it| it.sample().to_vec()).unwrap_or_default();
        Some(Self { format, is_convinced: reader.is_convinced(), sample, title, typical, unreadable })
    }

    pub fn score(&self) -> isize {
        self.typical.cast_signed() - self.unreadable.cast_signed()
    }

    /// Whether every line was read.
    pub fn is_clean(&self) -> bool {
        self.title + self.unreadable == 0
    }
}
