//! Saleae Logic's Async Serial analyzer, exported as CSV in any radix.
//!
//! ```text
//! Time [s],Value,Parity Error,Framing Error
//! 0.250000000000000,'27' (0x1B),,
//!
//! Time [s], Analyzer Name, Decoded Protocol Result
//! 0.250000000000000,Async Serial,'27' (0x1B)
//!
//! name,type,start_time,duration,"data"
//! "TX","data",0.25,0.00098958,0x1B
//! ```

use std::time::Duration;

use crate::capture::collector::Collector;
use crate::capture::text::{Clock, Evidence, LineReader, LogLine, Sides, Table, escape, scan};

const BAD_BYTES: &str = "the analyzer marks parity or framing errors, so some bytes are wrong; \
                         check its bit rate, parity and inversion against the port's settings";

/// The names of the columns in one kind of export.
#[derive(Clone, Copy)]
struct ColumnNames {
    wire: &'static str,
    time: &'static str,
    value: &'static str,
}

const EXPORTS: [ColumnNames; 3] = [
    ColumnNames { wire: "name", time: "times", value: "value" },
    ColumnNames { wire: "name", time: "starttime", value: "data" },
    ColumnNames { wire: "analyzername", time: "times", value: "decodedprotocolresult" },
];

#[derive(Default)]
pub struct Saleae {
    table: Option<(Table, ColumnNames)>,
    /// Whether a lone digit is a number and not a character.
    is_decimal: bool,
    clock: Clock,
    sides: Sides,
    /// The first time, if it is before the trigger and so below zero.
    origin: Option<f64>,
}

fn table(header: &str) -> Option<(Table, ColumnNames)> {
    EXPORTS.into_iter().find_map(|it| Some((Table::new(header, &[it.time, it.value])?, it)))
}

impl Saleae {
    pub fn new(head: &[LogLine]) -> Self {
        let is_decimal = head.iter().find_map(|it| table(it.body())).is_some_and(|(table, it)| {
            let values = head.iter().map(|line| table.row(line.body(), it.value).get(it.value));
            let numbers = values.filter(|value| scan::number::<u8>(value, 10).is_some());
            numbers.filter(|value| value.len() > 1).count() > head.len() / 4
        });
        Self { is_decimal, ..Self::default() }
    }

    fn byte(&self, value: &str) -> Option<u8> {
        // With two radixes, the second is in parentheses.
        let second = value.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
        let value = second.map_or(value, |(_, second)| second);
        if let Some(digits) = scan::after(value, "0x") {
            scan::number(digits, 16)
        } else if let Some(digits) = scan::after(value, "0b") {
            scan::number(&digits.replace(' ', ""), 2)
        } else if self.is_decimal {
            scan::number(value, 10)
        } else if let Some(quoted) = value.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')) {
            scan::number(quoted, 10).or_else(|| escape::character(quoted))
        } else if value.eq_ignore_ascii_case("COMMA") {
            Some(b',')
        } else {
            escape::character(if value == "\"\"" { "\"" } else { value })
        }
    }

    fn time(&mut self, text: &str, collector: &mut Collector) -> Option<Duration> {
        let Ok(seconds) = text.replace(',', ".").parse::<f64>() else {
            return self.clock.read(text, collector);
        };
        let origin = *self.origin.get_or_insert(seconds.min(0.0));
        Duration::try_from_secs_f64(seconds - origin).ok()
    }
}

impl LineReader for Saleae {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let Some((table, columns)) = &self.table else {
            self.table = Some(table(line.body())?);
            return Some(Evidence::Typical);
        };
        let cells = table.row(line.body(), columns.value);
        if cells.is_empty() {
            return Some(Evidence::Neutral);
        }
        let (name, time, value) = (cells.get(columns.wire), cells.get(columns.time), cells.get(columns.value));
        // The search results have no column for errors, and put them after the value.
        let flaw = [" (framing", " (parity"].iter().find_map(|it| scan::around(value, it));
        let value = flaw.map_or(value, |(value, _)| value);
        // Logic 2 quotes every character, and a line feed breaks the line after the first quote.
        let is_line_feed = columns.value == "data" && value == "\"" && line.text().ends_with(",\"");
        let byte = if is_line_feed { b'\n' } else { self.byte(value)? };
        let is_bad = ["parityerror", "framingerror", "error"].iter().any(|it| !cells.get(it).is_empty());
        let time = self.time(time, collector)?;
        let direction = self.sides.direction(name, collector);
        if is_bad || flaw.is_some() {
            collector.caution(BAD_BYTES);
        }
        collector.data(direction, Some(time), &[byte]);
        Some(Evidence::Typical)
    }
}
