//! Dates, in the spellings of any locale.

use arrayvec::ArrayVec;
use jiff::civil::Date;

use super::scan;
use crate::capture::collector::Collector;

/// How the names of the months start in the languages of western Europe.
const MONTHS: [&[&str]; 12] = [
    &["jan", "ene", "gen", "jän"],
    &["feb", "fév", "fev"],
    &["mar", "mär", "mrz", "mrt"],
    &["apr", "avr", "abr"],
    &["may", "mai", "mag", "mei", "maj"],
    &["jun", "juin", "giu"],
    &["jul", "juil", "lug"],
    &["aug", "aoû", "ago"],
    &["sep", "set"],
    &["oct", "okt", "ott", "out"],
    &["nov"],
    &["dec", "dez", "déc", "dic", "des"],
];

/// Which way to read a date such as 3/4/2026.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hint {
    DayFirst,
    MonthFirst,
}

/// Reads the dates of one log.
#[derive(Default)]
pub struct Calendar {
    order: Option<Hint>,
    /// The latest date and its reading, since most lines repeat it.
    latest: (String, Option<u64>),
}

impl Calendar {
    /// The days from 1970 to `date`.
    pub fn days(&mut self, date: &str, hint: Hint, collector: &mut Collector) -> Option<u64> {
        if self.latest.0 != date {
            let days = self.parse(date, hint, collector);
            if days.is_none() && !date.is_empty() {
                collector.note("some dates in the log cannot be read; only their times are kept");
            }
            self.latest = (date.to_owned(), days);
        }
        self.latest.1
    }

    fn parse(&mut self, date: &str, hint: Hint, collector: &mut Collector) -> Option<u64> {
        let runs = date.split(|c: char| !c.is_ascii_digit());
        let numbers: ArrayVec<i16, 3> = runs.filter_map(|run| run.parse().ok()).take(3).collect();
        let (year, month, day) = match numbers[..] {
            [year @ 1000..=9999, day] | [day, year] => (year, named_month(date)?, day),
            [year @ 1000..=9999, month, day] => (year, month, day),
            [first, second, year] => match self.order(date, (first, second), hint, collector) {
                Hint::DayFirst => (year, second, first),
                Hint::MonthFirst => (year, first, second),
            },
            _ => return None,
        };
        let year = if year < 100 { year + 2000 } else { year };
        let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        (date.duration_since(Date::constant(1970, 1, 1)).as_hours() / 24).try_into().ok()
    }

    fn order(&mut self, date: &str, numbers: (i16, i16), hint: Hint, collector: &mut Collector) -> Hint {
        let order = match (numbers, self.order) {
            ((13.., _), _) => Hint::DayFirst,
            ((_, 13..), _) => Hint::MonthFirst,
            (_, Some(order)) => order,
            _ if date.contains('.') => Hint::DayFirst,
            ((first, second), None) if first == second => return hint,
            _ => {
                let first = if hint == Hint::DayFirst { "day" } else { "month" };
                collector.note(&format!("the date {date} is read with the {first} first"));
                hint
            }
        };
        *self.order.insert(order)
    }
}

fn named_month(date: &str) -> Option<i16> {
    // From the end, because the name of a weekday can start like that of a month.
    date.rsplit(|c: char| !c.is_alphabetic())
        .find_map(|word| (1..).zip(MONTHS).find(|(_, names)| scan::starts_with_any(word, names)).map(|(n, _)| n))
}
