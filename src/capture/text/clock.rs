//! Time stamps, in the spellings of any locale.

use std::time::Duration;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while_m_n};
use nom::character::complete::{alphanumeric1, char, digit1, one_of, space0};
use nom::combinator::{not, opt, value};
use nom::sequence::{delimited, preceded};

use super::date::{Calendar, Hint};
use super::scan::{self, Parsed};
use crate::capture::collector::Collector;

/// How far into a text its time of day may start.
const MAX_DATE_LENGTH: usize = 40;
const HOUR: u64 = 3600;
const DAY: u64 = 24 * HOUR;

#[derive(Clone, Copy, PartialEq)]
enum Half {
    Morning,
    Afternoon,
}

/// A date and a time as they are written.
pub struct Stamp<'a> {
    date: &'a str,
    /// Since midnight.
    seconds: u64,
    fraction: &'a str,
    half: Option<Half>,
    /// Seconds east of Greenwich.
    zone: i64,
}

impl<'a> Stamp<'a> {
    /// The stamp that `text` starts with, and the rest.
    pub fn split(text: &'a str) -> Option<(Self, &'a str)> {
        let bytes = text.as_bytes();
        let starts = || {
            (0..bytes.len().min(MAX_DATE_LENGTH))
                .filter(|&at| bytes[at].is_ascii_digit() && (at == 0 || !bytes[at - 1].is_ascii_digit()))
        };
        let parse = |at: usize, separator| Self::parse(&text[..at], &text[at..], separator);
        let with_colons = starts().find_map(|at| parse(at, ':'));
        // Some locales write 10.15.30, which only a date before it tells from a date.
        with_colons.or_else(|| starts().skip(3).find_map(|at| parse(at, '.')))
    }

    fn parse(date: &'a str, time: &'a str, separator: char) -> Option<(Self, &'a str)> {
        let clock = (field, preceded(char(separator), field), preceded(char(separator), field));
        let fraction = opt(preceded(one_of(".,:"), digit1));
        let (((hour, minute, second), fraction, half, zone), rest) =
            scan::run((clock, fraction, opt(half), opt(zone)), time)?;
        let date = date.trim_ascii();
        let half = half.or_else(|| half_before(date));
        let hour = match half {
            None => hour,
            Some(Half::Morning) => hour % 12,
            Some(Half::Afternoon) => hour % 12 + 12,
        };
        let stamp = Self {
            date,
            seconds: hour * HOUR + minute * 60 + second,
            fraction: fraction.unwrap_or_default(),
            half,
            zone: zone.unwrap_or_default(),
        };
        let numbers = date.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty());
        let is_date = date.is_empty() || matches!(numbers.count(), 2 | 3);
        (hour < 24 && minute < 60 && second <= 60 && is_date).then_some((stamp, rest))
    }
}

/// Turns the stamps of one log into times. A stamp without a zone is taken as UTC.
#[derive(Default)]
pub struct Clock {
    calendar: Calendar,
    /// For stamps without a date: the midnights passed, and the latest time of day.
    days: u64,
    latest: u64,
}

impl Clock {
    /// The time that `text` starts with, and the rest.
    pub fn split<'a>(&mut self, text: &'a str, collector: &mut Collector) -> Option<(Duration, &'a str)> {
        let (stamp, rest) = Stamp::split(text.trim_ascii_start())?;
        let hint = if stamp.half.is_some() { Hint::MonthFirst } else { Hint::DayFirst };
        let days = self.calendar.days(stamp.date, hint, collector).unwrap_or_else(|| {
            self.days += u64::from(stamp.seconds + DAY / 2 < self.latest);
            self.latest = stamp.seconds;
            self.days
        });
        let seconds = (days * DAY + stamp.seconds).saturating_add_signed(-stamp.zone);
        Some((Duration::new(seconds, nanoseconds(stamp.fraction)), rest.trim_ascii_start()))
    }

    /// The time that is all of `text`.
    pub fn read(&mut self, text: &str, collector: &mut Collector) -> Option<Duration> {
        self.split(text.trim(), collector).filter(|(_, rest)| rest.is_empty()).map(|(time, _)| time)
    }
}

/// A count of seconds with a decimal point or comma, exact to the nanosecond.
pub fn seconds(text: &str) -> Option<Duration> {
    let (whole, fraction) = text.split_once(['.', ','])?;
    let is_fraction = scan::digits(fraction, 10).1.is_empty();
    let whole = scan::number::<u32>(whole, 10).filter(|_| is_fraction)?;
    Some(Duration::new(whole.into(), nanoseconds(fraction)))
}

fn nanoseconds(digits: &str) -> u32 {
    let padded = digits.bytes().chain(std::iter::repeat(b'0')).take(9);
    padded.fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'))
}

fn field(text: &str) -> Parsed<'_, u64> {
    take_while_m_n(1, 2, |c: char| c.is_ascii_digit()).map_res(str::parse).parse(text)
}

fn half(text: &str) -> Parsed<'_, Half> {
    let spelled = |a, b, c| alt((tag_no_case(a), tag_no_case(b), tag_no_case(c)));
    let morning = value(Half::Morning, spelled("am", "a.m.", "a. m."));
    let afternoon = value(Half::Afternoon, spelled("pm", "p.m.", "p. m."));
    let space = (space0, opt(char('\u{202f}')));
    delimited(space, alt((morning, afternoon)), not(alphanumeric1)).parse(text)
}

/// Chinese, Japanese and Korean put the half of the day before the time.
fn half_before(date: &str) -> Option<Half> {
    let ends_with = |words: [&str; 3]| words.iter().any(|word| date.ends_with(word));
    let morning = ends_with(["上午", "午前", "오전"]).then_some(Half::Morning);
    morning.or_else(|| ends_with(["下午", "午後", "오후"]).then_some(Half::Afternoon))
}

fn zone(text: &str) -> Parsed<'_, i64> {
    let offset = (one_of("+-"), field, opt(char(':')), field).map(|(sign, hours, _, minutes)| {
        let east = (hours * HOUR + minutes * 60).cast_signed();
        if sign == '-' { -east } else { east }
    });
    alt((value(0, one_of("Zz")), offset)).parse(text)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::capture::Options;
    use crate::wire::Event;

    fn times(stamps: &[&str]) -> Vec<f64> {
        let mut discard = |_: Event<'_>| Ok(());
        let mut collector = Collector::survey(&Options::default(), &mut discard);
        let mut clock = Clock::default();
        stamps.iter().map(|text| clock.read(text, &mut collector).expect(text).as_secs_f64()).collect()
    }

    #[test]
    fn local_spellings_name_the_same_instant() {
        for stamp in [
            "2026-03-14 22:15:30.5",
            "2026/3/14 22:15:30,500",
            "14.03.2026 22:15:30.50",
            "14.03.26 22:15:30.5",
            "14. 3. 2026 22.15.30,5",
            "14/03/2026 22:15:30.5",
            "3/14/2026 10:15:30.5 PM",
            "14-Mar-26 22:15:30.5",
            "14 März 2026 22:15:30.5",
            "Sat, March 14, 2026 10:15:30.5 p.m.",
            "2026年3月14日 下午10:15:30.5",
            "2026-03-14T22:15:30.5Z",
            "2026-03-15T03:45:30.5+05:30",
            "2026-03-14 17:15:30.5-0500",
        ] {
            assert_eq!(times(&[stamp]), [1_773_526_530.5], "{stamp}");
        }
    }

    #[test]
    fn a_clock_without_dates_runs_on_past_midnight() {
        assert_eq!(times(&["23:59:59", "00:00:01", "12:00:00 AM"]), [86_399., 86_401., 86_400.]);
    }

    #[test]
    fn the_order_of_day_and_month_is_kept_once_it_has_shown() {
        let [march_31, april_1] = times(&["3/31/2026 0:00:00", "4/1/2026 0:00:00"])[..] else { unreachable!() };
        assert_eq!(april_1 - march_31, 86_400.);
    }
}
