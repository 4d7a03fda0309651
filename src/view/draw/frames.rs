//! The list of frames.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::paint::{Paint, REVERSED};
use crate::decode::Frame;
use crate::diagnose::Severity;
use crate::dissector::hex;
use crate::output::table::{MNEMONIC_WIDTH, ROUTE_WIDTH, TIME_WIDTH, meaning_style, route_column};
use crate::output::{clock, printable, style};
use crate::view::entry::{Entry, Subject};
use crate::view::spooled::Topic;
use crate::view::timeline::Goal;
use crate::view::viewport::Viewport;

/// The rule and the names of the columns.
pub const HEADING: u16 = 2;
/// The meaning has this much room before hex gets more than the least.
const WANTED_MEANING: usize = 34;
const SHOWN_BYTES: std::ops::RangeInclusive<usize> = 3..=12;

/// The widths of the columns that vary.
#[derive(Clone, Copy)]
struct Columns {
    offset: usize,
    time: usize,
    bytes: usize,
}

impl Columns {
    fn new(viewport: &Viewport, width: u16) -> Self {
        let entries = || viewport.rows.iter().map(|(_, entry)| entry);
        let highest = entries().filter_map(Entry::frame).map(|frame| frame.offset).max();
        let offset = highest.unwrap_or_default().to_string().len().max("offset".len());
        let time = if entries().any(|entry| entry.time().is_some()) { TIME_WIDTH + 1 } else { 0 };
        let taken = 2 + offset + 1 + time + ROUTE_WIDTH + 1 + MNEMONIC_WIDTH + 1 + WANTED_MEANING;
        let bytes = usize::from(width).saturating_sub(taken) / 3;
        Self { offset, time, bytes: bytes.clamp(*SHOWN_BYTES.start(), *SHOWN_BYTES.end()) }
    }

    fn place(self, offset: &str, time: &str) -> String {
        format!(" {offset:>0$} {time:1$.1$}", self.offset, self.time)
    }

    fn names(self) -> String {
        let (place, bytes) = (self.place("offset", "time"), 3 * self.bytes);
        format!(" {place}{:ROUTE_WIDTH$} {:bytes$} {:MNEMONIC_WIDTH$} meaning", "route", "bytes", "mnemonic")
    }
}

pub fn draw(viewport: &Viewport, paint: Paint, area: Rect, buffer: &mut Buffer) {
    let title = match viewport.filter {
        Goal::Display => "Frames for the display",
        Goal::Printer => "Frames for the printer",
        _ => "Frames",
    };
    paint.heading(title).render(area, buffer);
    let columns = Columns::new(viewport, area.width);
    let names = if viewport.rows.is_empty() { " none".to_owned() } else { columns.names() };
    let mut places = area.rows().skip(1);
    if let Some(place) = places.next() {
        paint.span(style::FAINT, names).render(place, buffer);
    }
    for (index, ((_, entry), place)) in viewport.rows.iter().zip(places).enumerate() {
        if index == viewport.selected {
            line(entry, columns, Paint(Default::default())).style(REVERSED).render(place, buffer);
        } else {
            line(entry, columns, paint).render(place, buffer);
        }
    }
}

fn line(entry: &Entry, columns: Columns, paint: Paint) -> Line<'static> {
    let offset = entry.frame().map(|frame| frame.offset.to_string()).unwrap_or_default();
    let time = entry.time().map(clock).unwrap_or_default();
    let mut line = Line::from(vec![sign(entry.worst(), paint), columns.place(&offset, &time).into()]);
    match &entry.subject {
        Subject::Frame(frame, bytes) => {
            line.extend(frame_spans(&frame.with_bytes(bytes), entry.worst(), columns, paint));
        }
        Subject::Remark(topic, _, text) => {
            line.extend([remark_label(*topic, paint), text.clone().into()]);
        }
    }
    line
}

fn frame_spans(frame: &Frame<'_, '_>, worst: Option<Severity>, columns: Columns, paint: Paint) -> [Span<'static>; 3] {
    let (route, colour) = route_column(frame);
    let (shown, hidden) = frame.bytes.split_at(frame.bytes.len().min(columns.bytes));
    let bytes = format!("{}{}", hex(shown), if hidden.is_empty() { "" } else { "+" });
    let words = format!("{:MNEMONIC_WIDTH$} {}", frame.mnemonic().to_string(), frame.summary());
    [
        paint.span(colour, format!("{route:ROUTE_WIDTH$} ")),
        paint.span(style::FAINT, format!("{bytes:0$} ", 3 * columns.bytes)),
        paint.span(worst.map_or(meaning_style(frame), style::of_severity), printable(words)),
    ]
}

/// A letter, so that the severity shows without colour.
pub fn sign(severity: Option<Severity>, paint: Paint) -> Span<'static> {
    severity
        .map_or(" ".into(), |severity| paint.span(style::of_severity(severity), severity.name()[..1].to_uppercase()))
}

pub fn remark_label(topic: Topic, paint: Paint) -> Span<'static> {
    match topic {
        Topic::Line => paint.span(style::DEVICE, "* "),
        Topic::Note => paint.span(style::of_severity(Severity::Note), "note: "),
        Topic::Warning => paint.span(style::of_severity(Severity::Warning), "warning: "),
    }
}
