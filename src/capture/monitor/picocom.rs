//! What picocom puts on the screen when `--imap` has it show special bytes as `[1b]`.

use crate::capture::collector::Collector;
use crate::capture::settings;
use crate::capture::text::{Evidence, LineReader, LogLine, Tokens, scan};
use crate::wire::Direction::Host;

const MAPS: [&str; 5] = ["spchex", "tabhex", "crhex", "lfhex", "8bithex"];

const UNMAPPED: &str = "picocom did not show every special byte in hex, so line ends and others \
                        may be lost; capture with `picocom --logfile FILE`";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Part {
    #[default]
    Outside,
    Banner,
    Session,
}

#[derive(Default)]
pub struct Picocom {
    part: Part,
    is_mapped: bool,
    /// The white space that was added before and after each line, as a line of picocom's own shows.
    margins: (String, String),
}

impl LineReader for Picocom {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let starts_with = |prefix| scan::after(line.text(), prefix);
        match self.part {
            Part::Outside if starts_with("Thanks for using picocom").is_some() => {}
            Part::Outside => self.part = starts_with("picocom v").map(|_| Part::Banner)?,
            Part::Banner if starts_with("Terminal ready").is_some() => {
                let (left, right) = line.body().split_once(line.text())?;
                (self.part, self.margins) = (Part::Session, (left.to_owned(), right.to_owned()));
            }
            Part::Banner => {
                if let Some(maps) = starts_with("imap is") {
                    self.is_mapped = MAPS.iter().all(|map| scan::contains(maps, map));
                }
                collector.line(None, scan::labelled(line.text(), "baudrate is").and_then(settings::baud));
            }
            Part::Session if starts_with("Terminating...").is_some() => self.part = Part::Outside,
            Part::Session => {
                if !self.is_mapped {
                    collector.lossy(UNMAPPED);
                }
                let text = line.body().strip_prefix(&self.margins.0).unwrap_or(line.body());
                let text = text.strip_suffix(&self.margins.1).unwrap_or(text);
                let bytes = Tokens::SQUARE_HEX.decode(line, text, collector);
                collector.data(Host, None, &bytes);
            }
        }
        Some(Evidence::Typical)
    }
}
