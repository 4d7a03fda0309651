//! The syntax of a line of strace's output.

use std::time::Duration;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_until};
use nom::character::complete::{char, space0, space1, u32};
use nom::combinator::opt;
use nom::multi::many0_count;
use nom::sequence::{delimited, terminated};

use crate::capture::collector::Collector;
use crate::capture::text::{Clock, escape, scan, seconds};

/// A time in seconds below this is `-r`'s time since the call before, and no time of day.
const EARLIEST_DATE: Duration = Duration::from_secs(100_000_000);

/// A line, with its process and time taken off.
pub struct Entry<'a> {
    pub process: Option<u32>,
    pub time: Option<Duration>,
    pub text: &'a str,
}

impl<'a> Entry<'a> {
    pub fn parse(text: &'a str, clock: &mut Clock, collector: &mut Collector) -> Self {
        let name = || opt((char('<'), take_until(">"), char('>')));
        let bracketed = delimited((tag("[pid"), space0), u32, (name(), char(']'), space0));
        let process = opt(alt((bracketed, terminated(u32, (name(), space1)))));
        let (process, text) = scan::run(process, text).unwrap_or((None, text));

        let is_stamped = text.starts_with(|c: char| c.is_ascii_digit());
        let (stamp, text) = if is_stamped { scan::word(text) } else { ("", text) };
        let time = seconds(stamp).filter(|&time| time > EARLIEST_DATE);
        // `-i` and `-n` add numbers in brackets.
        let numbers = many0_count((char('['), take_until("]"), char(']'), space0));
        let text = scan::run(numbers, text).map_or(text, |(_, rest)| rest);
        Self { process, time: time.or_else(|| clock.read(stamp, collector)), text }
    }
}

/// A finished system call.
pub struct Call<'a> {
    pub name: &'a str,
    pub arguments: &'a str,
    /// What it returned, unless it failed or never returned.
    pub result: Option<usize>,
    outcome: &'a str,
}

impl<'a> Call<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let (name, rest) = text.split_once('(')?;
        let is_name = name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'));
        let (arguments, outcome) = rest.rsplit_once(" = ").filter(|_| is_name)?;
        let arguments = arguments.trim_ascii_end().strip_suffix(')')?;
        Some(Self { name, arguments, result: scan::number(scan::digits(outcome, 10).0, 10), outcome })
    }

    pub fn has_failed(&self) -> bool {
        self.outcome.starts_with('-') || self.outcome.contains("ERESTART")
    }

    /// The first argument as a descriptor, with the path that `-y` adds to it.
    pub fn descriptor(&self) -> Option<(u32, Option<String>)> {
        let path = opt(delimited(char('<'), take_until(">"), char('>')));
        let ((number, path), _) = scan::run((u32, path.map(|it| it.map(unescaped))), self.arguments)?;
        Some((number, path))
    }

    /// The first string among the arguments, as text.
    pub fn path(&self) -> Option<String> {
        Some(unescaped(self.arguments.split('"').nth(1)?))
    }

    /// The bytes of the call's buffers up to the first that is cut short, and whether one is.
    pub fn strings(&self) -> (Vec<u8>, bool) {
        let has_vector = self.name.ends_with('v');
        let mut bytes = Vec::new();
        let mut text = self.arguments;
        while let Some((_, string)) = text.split_once('"') {
            let rest = escape::string(string, Some('"'), &mut bytes, as_written);
            match rest.and_then(|rest| rest.strip_prefix('"')) {
                Some(rest) if rest.starts_with("...") => return (bytes, true),
                Some(rest) => text = if has_vector { rest } else { "" },
                None => return (bytes, true),
            }
        }
        (bytes, false)
    }
}

fn as_written(text: &str, bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(text.as_bytes());
}

/// `-xx` escapes every byte of a path too, and `-yy` follows it with the kind of device.
fn unescaped(text: &str) -> String {
    let mut bytes = Vec::new();
    escape::string(text, Some('<'), &mut bytes, as_written);
    String::from_utf8_lossy(&bytes).into_owned()
}
