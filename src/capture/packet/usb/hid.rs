//! Takes a display's bytes out of the HID reports that wrap them.

use std::time::Duration;

use crate::capture::collector::Collector;
use crate::wire::{Direction, LineEvent};

const WINCOR_REPORT: usize = 32;
const NCR_REPORT: usize = 64;

/// Wincor's reports that carry no bytes for the display, by their first two.
const WINCOR_REQUESTS: [([u8; 2], &str); 4] = [
    ([0x00, 0x10], "self-test requested"),
    ([0x00, 0x20], "status requested"),
    ([0x00, 0x40], "reset requested"),
    ([0x21, 0x00], "configuration requested"),
];

/// What Wincor's answer can say: in which of its status bytes, and by which bit.
const WINCOR_FAULTS: [(usize, u8, &str); 3] = [
    (0, 0x20, "the display reports a hardware fault"),
    (0, 0x80, "the display reports that it is busy"),
    (1, 0x80, "the display reports an unknown command"),
];

const GUESSED: &str = "the capture does not name this HID device as a known display, so its wrapper is told from \
                       the shape of the first report";
const MISFIT: &str = "some HID reports do not fit the display's wrapper, and are skipped";
const PADDED: &str = "poletap does not know how this HID device wraps its bytes: zeros at the end of a report are \
                      taken for padding, and a count or report number at its start would be read as traffic";

/// How a device lays out its reports.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wrapper {
    /// `02 00`, a count, and the bytes.
    Wincor,
    /// A count, and the bytes.
    Ncr,
    /// Nothing but the bytes, as far as is known.
    Plain,
}

impl Wrapper {
    /// The wrapper of the device with this vendor and product, whose host first sent `report`.
    pub fn of(id: Option<(u16, u16)>, report: &[u8], collector: &mut Collector) -> Self {
        let shaped = match id {
            Some((0x0aa7, 0x0200 | 0x0201)) => return Self::Wincor,
            Some((0x0404, 0x0335)) => return Self::Ncr,
            _ => Self::shaped_like(report),
        };
        shaped.inspect(|_| collector.caution(GUESSED)).unwrap_or(Self::Plain)
    }

    /// The wrapper that `report` fits too well for chance.
    pub fn shaped_like(report: &[u8]) -> Option<Self> {
        let wincor = without_number(report, WINCOR_REPORT);
        let is_request = |(start, _): &([u8; 2], _)| unpadded(wincor) == unpadded(start);
        let ncr = without_number(report, NCR_REPORT);
        if wincor.len() == WINCOR_REPORT
            && (matches!(wincor, [2, 0, 1..=29, ..]) || WINCOR_REQUESTS.iter().any(is_request))
        {
            Some(Self::Wincor)
        } else {
            (ncr.len() == NCR_REPORT && unpadded(ncr).len() == 1 + usize::from(ncr[0])).then_some(Self::Ncr)
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Wincor => "Wincor HID",
            Self::Ncr => "NCR HID",
            Self::Plain => "HID",
        }
    }

    pub fn report(self, from: Direction, time: Option<Duration>, report: &[u8], collector: &mut Collector) {
        let mut status = |words| collector.line(time, Some(LineEvent::Status(words)));
        let bytes = match (self, from) {
            (Self::Wincor, Direction::Host) => match without_number(report, WINCOR_REPORT) {
                [2, 0, rest @ ..] => counted(rest),
                other => match WINCOR_REQUESTS.iter().find(|(start, _)| other.starts_with(start)) {
                    Some(&(_, words)) => return status(words),
                    None => None,
                },
            },
            (Self::Wincor, Direction::Device) => {
                let [4, flags @ ..] = report else { return };
                let faults = WINCOR_FAULTS.iter().filter(|(at, bit, _)| flags.get(*at).is_some_and(|it| it & bit != 0));
                return faults.for_each(|&(.., words)| status(words));
            }
            (Self::Ncr, Direction::Host) => counted(without_number(report, NCR_REPORT)),
            _ if is_padded(report) => {
                collector.caution(PADDED);
                Some(unpadded(report))
            }
            _ => Some(report),
        };
        match bytes {
            Some(bytes) => collector.data(from, time, bytes),
            None => collector.gap(from, MISFIT),
        }
    }
}

/// Above the USB driver, Windows puts a report number of zero before a report that has none.
fn without_number(report: &[u8], size: usize) -> &[u8] {
    report.strip_prefix(&[0]).filter(|rest| rest.len() == size).unwrap_or(report)
}

fn counted(report: &[u8]) -> Option<&[u8]> {
    let (&count, rest) = report.split_first()?;
    rest.get(..count.into())
}

/// A report of a usual size, with or without a number, that ends in more zeros than a command does.
fn is_padded(report: &[u8]) -> bool {
    report.len() >= 8 && (report.len() & !1).is_power_of_two() && report.ends_with(&[0, 0])
}

fn unpadded(report: &[u8]) -> &[u8] {
    &report[..report.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}
