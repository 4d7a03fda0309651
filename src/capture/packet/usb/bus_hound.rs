//! Bus Hound's text, with whichever columns were turned on.
//!
//! ```text
//! Device  Length  Phase  Data         Description  Delta  Cmd.Phase.Ofs(rep)  Time
//! ------  ------  -----  -----------  -----------  -----  ------------------  ------------
//!   43.2       6  OUT    1b 51 41 48  .QAH          12ms         2.1.0        10:15:30.120
//!                        69 0d        i.                         2.1.4
//! ```
//!
//! Columns are known by their content, since their places do not survive a forum or a mail.

use super::Usb;
use super::logged::Logged;
use super::transfer::{IN, Kind, Setup};
use crate::capture::collector::Collector;
use crate::capture::text::row::{self, Rows};
use crate::capture::text::{Clock, Evidence, LineReader, LogLine, clues, scan};
use crate::wire::Direction::Host;

/// The most bytes that the repeats of one transfer may stand for.
const MAX_REPEATED: usize = 16 << 10;
/// What Max Phase is set to until somebody raises it.
const USUAL_LIMITS: [usize; 2] = [8, 32];
const DELTA_UNITS: [&str; 7] = ["us", "ms", "s", "sc", "mn", "hr", "dy"];

const MAYBE_CUT: &str = "the longest transfers are just as long as Bus Hound's usual Max Phase, so they may be cut; \
                         raise it under Settings, and turn on the Length column";
const TOO_MANY_REPEATS: &str = "Bus Hound merged more repeats of a transfer than poletap expands; turn off Merge \
                                Repeated Commands";

#[derive(Default)]
pub struct BusHound {
    usb: Usb,
    clock: Clock,
    rows: Rows,
    has_header: bool,
    has_delta: bool,
    /// The transfer whose rows are being read and how often it was sent, unless the phase carries no traffic.
    open: Option<(Logged, usize)>,
    /// The request that the next data belongs to.
    setup: Option<Setup>,
    /// The longest transfer whose length is not given.
    longest: usize,
    has_phases: bool,
}

/// A row, without what stands to the right of its description.
struct Row<'a> {
    left: &'a str,
    /// How far into its transfer the row starts, if the log says.
    offset: Option<usize>,
    repeats: usize,
    /// The date and the time.
    right: &'a str,
}

/// The columns before the data, which only the first row of a phase has.
struct Phase<'a> {
    device: u16,
    endpoint: u8,
    length: Option<usize>,
    name: &'a str,
}

impl<'a> Row<'a> {
    fn new(text: &'a str) -> Self {
        let words = text.rmatch_indices([' ', '\t']).map(|(at, _)| (&text[..at], scan::word(&text[at..])));
        let positioned = words.take(clues::MAX_LOOK).find_map(|(left, (word, right))| {
            let (offset, repeats) = position(word)?;
            Some(Self { left: left.trim_ascii_end(), offset: Some(offset), repeats, right })
        });
        positioned.unwrap_or_else(|| {
            let is_stamp = |word: &str| word.len() >= 10 && (clues::is_time(word) || clues::is_date(word));
            let left = without_last(without_last(text, is_stamp), is_stamp);
            Self { left, offset: None, repeats: 1, right: &text[left.len()..] }
        })
    }
}

/// `2.1.16` or `2.1.0(3)`: the offset, and how often the command was sent.
fn position(word: &str) -> Option<(usize, usize)> {
    let (numbers, repeats) = word.strip_suffix(')').and_then(|it| it.split_once('(')).unwrap_or((word, "1"));
    let mut numbers = numbers.splitn(3, '.').map(|number| scan::number::<usize>(number, 10));
    let (_command, _phase, offset) = (numbers.next()??, numbers.next()??, numbers.next()??);
    Some((offset, scan::number(repeats, 10)?))
}

fn without_last(text: &str, is_unwanted: impl Fn(&str) -> bool) -> &str {
    text.rsplit_once([' ', '\t']).filter(|(_, last)| is_unwanted(last)).map_or(text, |(rest, _)| rest.trim_ascii_end())
}

fn is_columns(text: &str) -> bool {
    scan::after(text, "Device").is_some() && scan::contains(text, "Phase")
}

fn is_delta(word: &str) -> bool {
    let unit = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    unit.len() < word.len() && DELTA_UNITS.iter().any(|it| it.eq_ignore_ascii_case(unit))
}

impl<'a> Phase<'a> {
    fn split(text: &'a str) -> Option<(Self, &'a str)> {
        let (id, rest) = scan::word(text);
        let (device, endpoint) = id.split_once('.').unwrap_or((id, "1"));
        let (device, endpoint) = (scan::number(device, 10)?, scan::number(endpoint, 10)?);
        let (second, after_second) = scan::word(rest);
        let length = scan::number(second, 10);
        let (name, data) = scan::word(if length.is_some() { after_second } else { rest });
        let is_name = name.len() >= 2 && name.bytes().all(|it| it.is_ascii_alphabetic()) && row::plain(name).is_none();
        is_name.then_some((Self { device, endpoint, length, name }, data))
    }
}

impl BusHound {
    pub fn new(head: &[LogLine]) -> Self {
        let mut phases = head.iter().filter_map(|line| Some(Phase::split(Row::new(line.text()).left)?.1)).peekable();
        let has_delta = phases.peek().is_some() && phases.filter(|it| without_last(it, is_delta) == *it).count() <= 1;
        let mut rows = Rows::default();
        rows.has_text =
            head.iter().find(|line| is_columns(line.text())).is_none_or(|it| scan::contains(it.text(), "Descr"));
        Self { rows, has_delta, ..Self::default() }
    }

    fn phase(&mut self, phase: &Phase, cells: &str, row: &Row, collector: &mut Collector) -> Option<Evidence> {
        let cells = if self.has_delta { without_last(cells, is_delta) } else { cells };
        let time = self.clock.split(row.right, collector).map(|(time, _)| time);
        let mut transfer = Logged { length: phase.length, ..Logged::new(phase.device, phase.endpoint, time) };
        let name = phase.name.to_ascii_uppercase();
        match name.as_str() {
            "OUT" | "DO" | "IN" | "DI" => {
                transfer.extend(self.rows.parse(cells)?)?;
                transfer.endpoint |= if name.contains('I') { IN } else { 0 };
            }
            // Its description is no text column, but the name of the request.
            "CTL" => _ = row::groups(cells, &mut transfer.data),
            _ => {
                self.close(collector);
                collector.unread("Bus Hound phases other than IN, OUT and CTL");
                return Some(Evidence::Neutral);
            }
        }
        self.close(collector);
        if name == "CTL" {
            transfer.kind = Kind::Control;
        } else if let Some(setup) = self.setup.take().filter(|setup| setup.length > 0 && phase.endpoint <= 1) {
            (transfer.kind, transfer.setup) = (Kind::Control, Some(setup));
        } else if phase.endpoint == 0 {
            transfer.kind = Kind::Control;
        }
        (self.open, self.has_phases) = (Some((transfer, row.repeats)), true);
        Some(Evidence::Typical)
    }

    fn close(&mut self, collector: &mut Collector) {
        let Some((mut transfer, repeats)) = self.open.take() else { return };
        if transfer.kind == Kind::Control && transfer.setup.is_none() {
            self.setup = transfer.data.first_chunk().map(Setup::parse);
            (transfer.setup, transfer.data) = (self.setup, Vec::new());
        } else if transfer.length.is_none() {
            self.longest = self.longest.max(transfer.data.len());
        }
        let most = (MAX_REPEATED / transfer.data.len().max(16)).max(1);
        for _ in 0..repeats.clamp(1, most) {
            transfer.pass_on(&mut self.usb, collector);
        }
        if repeats > most && transfer.kind != Kind::Control && transfer.endpoint & IN == 0 {
            collector.gap(Host, TOO_MANY_REPEATS);
        }
    }
}

impl LineReader for BusHound {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let text = line.text();
        if is_columns(text) || scan::after(text, "Bus Hound").is_some() {
            self.has_header = true;
            return Some(Evidence::Typical);
        }
        // A line from a web page comes again with plain spaces.
        (!text.contains('\u{a0}')).then_some(())?;
        let row = Row::new(text);
        (self.has_header || row.offset.is_some()).then_some(())?;
        if let Some((phase, cells)) = Phase::split(row.left).filter(|_| row.offset.is_none_or(|offset| offset == 0)) {
            return self.phase(&phase, cells, &row, collector);
        }
        let Some((transfer, _)) = &mut self.open else {
            // The legend, or more of a phase that is not read.
            let is_legend = !self.has_phases && row.offset.is_none() && !clues::Spelling::of(text).is_telling();
            return (is_legend || self.rows.parse(row.left).is_some()).then_some(Evidence::Neutral);
        };
        row.offset.is_none_or(|offset| offset == transfer.data.len()).then_some(())?;
        transfer.extend(self.rows.parse(row.left)?)?;
        Some(Evidence::Typical)
    }

    fn finish(&mut self, collector: &mut Collector) {
        self.close(collector);
        if USUAL_LIMITS.contains(&self.longest) {
            collector.warning(MAYBE_CUT);
        }
    }

    fn is_convinced(&self) -> bool {
        self.has_phases
    }
}
