//! The text that Linux gives in `/sys/kernel/debug/usb/usbmon`.
//!
//! ```text
//! ffff9a4c01235180 1346070000 S Bo:1:005:2 -115 3 = 1b400c
//! ```

use std::time::Duration;

use super::Usb;
use super::transfer::{Address, IN, Kind, Setup, Transfer};
use crate::capture::collector::Collector;
use crate::capture::text::{Evidence, LineReader, LogLine, row, scan};

/// The clock starts again after this many microseconds.
const CLOCK_PERIOD: u64 = 4_096_000_000;

#[derive(Default)]
pub struct UsbmonText {
    usb: Usb,
    latest: u64,
    periods: u64,
}

impl UsbmonText {
    fn time(&mut self, microseconds: u32) -> Duration {
        let microseconds = u64::from(microseconds);
        self.periods += u64::from(microseconds + CLOCK_PERIOD / 2 < self.latest);
        self.latest = microseconds;
        Duration::from_micros(self.periods.saturating_mul(CLOCK_PERIOD).saturating_add(microseconds))
    }
}

impl LineReader for UsbmonText {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let (fields, data) = line.text().split_once('=').unwrap_or((line.text(), ""));
        let mut words = fields.split_ascii_whitespace();
        scan::number::<u64>(words.next()?, 16)?;
        let microseconds = scan::number(words.next()?, 10)?;
        let event = words.next()?.to_ascii_uppercase();
        let (kind, address, endpoint) = pipe(words.next()?)?;
        if kind == Kind::Isochronous || event == "E" {
            return Some(Evidence::Typical);
        }
        let has_setup = words.next()?.eq_ignore_ascii_case("s");
        let setup = if has_setup { Some(setup(&mut words)?) } else { None };
        let transfer = Transfer {
            address,
            kind,
            endpoint,
            is_completion: event == "C",
            setup,
            length: scan::number(words.next()?, 10)?,
            data: &row::plain(data)?,
            time: Some(self.time(microseconds)),
        };
        self.usb.transfer(&transfer, collector);
        Some(Evidence::Typical)
    }
}

/// `Bo:1:005:2`, or without the bus in the older format.
fn pipe(word: &str) -> Option<(Kind, Address, u8)> {
    let (code, numbers) = word.split_once(':')?;
    let (kind, direction) = match code.to_ascii_lowercase().as_bytes() {
        [b'c', direction] => (Kind::Control, *direction),
        [b'b', direction] => (Kind::Bulk, *direction),
        [b'i', direction] => (Kind::Interrupt, *direction),
        [b'z', direction] => (Kind::Isochronous, *direction),
        _ => return None,
    };
    let mut numbers = numbers.rsplit(':');
    let endpoint: u8 = scan::number(numbers.next()?, 10)?;
    let device = scan::number(numbers.next()?, 10)?;
    let bus = numbers.next().map_or(Some(0), |bus| scan::number(bus, 10))?;
    Some((kind, (bus, device), if direction == b'i' { endpoint | IN } else { endpoint }))
}

fn setup<'a>(words: &mut impl Iterator<Item = &'a str>) -> Option<Setup> {
    Some(Setup {
        request_type: scan::number(words.next()?, 16)?,
        request: scan::number(words.next()?, 16)?,
        value: scan::number(words.next()?, 16)?,
        index: scan::number(words.next()?, 16)?,
        length: scan::number(words.next()?, 16)?,
    })
}
