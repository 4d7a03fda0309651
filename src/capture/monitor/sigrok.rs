//! What sigrok-cli's UART decoder prints, as text or as a JSON trace.
//!
//! ```text
//! 970-1050 uart-1: 1B
//! {"ph": "B", "ts": 10104.166667, "pid": "uart-1", "tid": "TX", "name": "1B"},
//! ```

use std::time::Duration;

use crate::capture::collector::Collector;
use crate::capture::text::{Evidence, LineReader, LogLine, Sides, escape, scan};

const BAD_BYTES: &str = "the decoder marks parity or frame errors, so some bytes are wrong; check \
                         its baud rate, parity and inversion against the port's settings";

const REMARKS: &[&str] = &["Start bit", "Stop bit", "Parity", "Frame error", "Break"];

struct Annotation<'a> {
    wire: &'a str,
    time: Option<Duration>,
    value: &'a str,
    /// Whether it only says again what another says: a trace's ends, and its rows of bits.
    is_repeat: bool,
}

impl<'a> Annotation<'a> {
    fn of(line: &'a LogLine) -> Option<Self> {
        Self::printed(line.text()).or_else(|| Self::traced(line.text()))
    }

    fn printed(text: &'a str) -> Option<Self> {
        let text = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '-' || c == ' ');
        let (wire, value) = text.split_once(':')?;
        scan::number::<u8>(scan::after(wire, "uart-")?, 10)?;
        let value = value.trim_ascii_start();
        // --protocol-decoder-ann-class names the wire.
        let classed = value.split_once("-data:").map(|(wire, value)| (wire, value.trim_ascii_start()));
        let (wire, value) = classed.unwrap_or((wire, value));
        Some(Self { wire, time: None, value, is_repeat: false })
    }

    fn traced(text: &'a str) -> Option<Self> {
        let field = |name| Some(scan::around(text, name)?.1.trim_start_matches([':', ' ']));
        let string = |name| field(name)?.strip_prefix('"');
        scan::after(string("\"pid\"")?, "uart")?;
        let microseconds: f64 = field("\"ts\"")?.split(',').next()?.parse().ok()?;
        let wire = string("\"tid\"")?.split('"').next()?;
        let is_start = scan::after(string("\"ph\"")?, "B").is_some();
        let value = string("\"name\"")?.rsplit_once('"')?.0;
        Some(Self {
            wire: scan::word(wire).0,
            time: Duration::try_from_secs_f64(microseconds / 1e6).ok(),
            value,
            is_repeat: !is_start || scan::contains(wire, "bits"),
        })
    }

    /// Whether it is about anything but a byte's value or its data bits.
    fn is_remark(&self) -> bool {
        self.is_repeat || scan::starts_with_any(self.value, REMARKS)
    }
}

pub struct Sigrok {
    /// The radix of the values, unless they are characters.
    radix: Option<u32>,
    sides: Sides,
    /// How many data bits have been printed since a start bit, if the value is still to come.
    bits: Option<u8>,
}

impl Sigrok {
    pub fn new(head: &[LogLine]) -> Self {
        let annotations = head.iter().filter_map(Annotation::of).filter(|it| !it.is_remark());
        let values: Vec<_> = annotations.map(|it| it.value).filter(|it| !is_bit(it)).collect();
        let fits = |&(radix, digits): &(u32, Option<usize>)| {
            let is_number =
                |value: &&&str| scan::number::<u8>(value, radix).is_some() && digits.is_none_or(|it| it == value.len());
            values.iter().filter(is_number).count() * 10 >= values.len() * 9
        };
        let radixes = [(16, Some(2)), (2, Some(8)), (8, Some(3)), (10, None)];
        let radix = radixes.into_iter().find(fits).map(|(radix, _)| radix);
        Self { radix, sides: Sides::default(), bits: None }
    }

    fn byte(&self, value: &str) -> Option<u8> {
        match self.radix {
            Some(radix) => scan::number(value, radix).filter(|_| radix == 10 || value.len() > 1),
            None if value.is_empty() => Some(b' '),
            None => escape::character(value).or_else(|| scan::hex_pair(value.strip_prefix('[')?.strip_suffix(']')?)),
        }
    }
}

fn is_bit(value: &str) -> bool {
    matches!(value, "0" | "1")
}

impl LineReader for Sigrok {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        let Some(annotation) = Annotation::of(line) else {
            let is_wrapper = scan::starts_with_any(line.text(), &["{\"traceEvents\"", "]}"]);
            return is_wrapper.then_some(Evidence::Neutral);
        };
        let value = annotation.value;
        if annotation.is_remark() {
            if scan::contains(value, "error") {
                collector.caution(BAD_BYTES);
            }
            let is_printed_start = annotation.time.is_none() && scan::contains(value, "Start bit");
            self.bits = is_printed_start.then_some(0).or(self.bits);
        } else if let Some(bits @ 0..8) = self.bits.filter(|_| is_bit(value)) {
            self.bits = Some(bits + 1);
        } else {
            let byte = self.byte(value)?;
            self.bits = None;
            let direction = self.sides.direction(annotation.wire, collector);
            collector.data(direction, annotation.time, &[byte]);
        }
        Some(Evidence::Typical)
    }
}
