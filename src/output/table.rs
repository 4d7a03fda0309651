//! The table of frames, a line at a time.

use std::fmt::Display;
use std::time::Duration;

use anstyle::Style;

use super::memo::{Memo, Repeats};
use super::style::{self, Look, wrap};
use super::text::{Escape, UPPER_HEX, push_display, push_text};
use super::{clock, picture};
use crate::decode::Frame;
use crate::diagnose::{Advice, Sighting};
use crate::dissector::{Op, SetId, Value};
use crate::screen::Picture;
use crate::wire::{Direction, LineEvent};

const OFFSET_WIDTH: usize = 7;
pub(crate) const TIME_WIDTH: usize = "23:59:59.999".len();
pub(crate) const ROUTE_WIDTH: usize = "display".len();
pub(crate) const MNEMONIC_WIDTH: usize = "EOT SOH P".len();
/// The most bytes of a frame that are shown in hex.
const MOST_BYTES: usize = 8;
const LEAST_BYTES: usize = 3;
/// Hex gives way until the meaning has this much room.
const WANTED_MEANING: usize = 36;
const LEAST_MEANING: usize = 12;

/// Settled by the first frame.
#[derive(Clone, Copy)]
struct Columns {
    time_width: usize,
    bytes: usize,
}

impl Columns {
    fn new(width: Option<usize>, first_time: Option<Duration>) -> Self {
        let time_width = first_time.map_or(0, |_| TIME_WIDTH + 1);
        let fits = |columns: &Self| width.is_none_or(|width| columns.before_meaning() + WANTED_MEANING <= width);
        let mut choices = (LEAST_BYTES..=MOST_BYTES).rev().map(|bytes| Self { time_width, bytes });
        choices.find(fits).unwrap_or(Self { time_width, bytes: LEAST_BYTES })
    }

    fn before_route(self) -> usize {
        OFFSET_WIDTH + 1 + self.time_width
    }

    fn before_meaning(self) -> usize {
        self.before_route() + ROUTE_WIDTH + 1 + 3 * self.bytes + 1 + MNEMONIC_WIDTH + 1
    }
}

/// The parts of a line that are the same for many frames.
#[derive(Default)]
struct Pieces {
    route: Vec<u8>,
    /// From the mnemonic up to the text, or to the end of the line.
    meaning: Vec<u8>,
    after_text: Vec<u8>,
}

pub(super) struct FrameTable {
    look: Look,
    columns: Option<Columns>,
    pieces: Memo<Pieces>,
    repeats: Repeats,
    /// The latest time, and its column.
    time: (Option<Duration>, Vec<u8>),
    /// A frame in another set gets a heading.
    set: Option<SetId>,
}

impl FrameTable {
    pub fn new(look: Look) -> Self {
        Self {
            look,
            columns: None,
            pieces: Memo::new(),
            repeats: Repeats::default(),
            time: (None, Vec::new()),
            set: None,
        }
    }

    #[inline]
    pub fn frame(&mut self, out: &mut Vec<u8>, frame: &Frame<'_, '_>) {
        let columns = self.columns(out, frame.time);
        if self.set != Some(frame.set.id) {
            self.set_heading(out, frame);
        }
        if frame.op() == Op::EnterSet {
            self.set = frame.operand(Value::try_as_set);
        }

        let mut digits = itoa::Buffer::new();
        let offset = digits.format(frame.offset).as_bytes();
        out.extend_from_slice(&[b' '; OFFSET_WIDTH][offset.len().min(OFFSET_WIDTH)..]);
        out.extend_from_slice(offset);
        if columns.time_width > 0 {
            self.push_time(out, frame.time);
        }
        let look = self.look;
        let pieces = self.pieces.get(frame, |pieces| *pieces = render(frame, look));
        out.extend_from_slice(&pieces.route);
        push_hex(out, frame.bytes, columns.bytes);

        if let Some(width) = look.width {
            let overhang = offset.len().saturating_sub(OFFSET_WIDTH);
            return push_fitted(out, frame, look, columns.before_meaning() + overhang, width);
        }
        out.extend_from_slice(&pieces.meaning);
        if let Some(text) = frame.text_bytes() {
            push_text(out, text, frame.charset, Escape::Nothing);
            out.extend_from_slice(&pieces.after_text);
        }
    }

    pub fn finding(&mut self, out: &mut Vec<u8>, sighting: &Sighting) {
        let (columns, look) = (self.columns(out, None), self.look);
        let (Sighting { severity, code, .. }, Advice { message, fix, .. }) = (sighting, &*sighting.advice);
        out.extend_from_slice(self.repeats.get(sighting, |lines| {
            push_remark(
                lines,
                columns,
                look,
                None,
                style::of_severity(*severity),
                format_args!("^ {severity}[{code}]: {message}"),
            );
            for (index, line) in fix.as_str().lines().enumerate().filter(|_| sighting.is_first) {
                let lead = if index == 0 { "fix:" } else { "    " };
                push_remark(lines, columns, look, None, style::PLAIN, format_args!("  {lead} {line}"));
            }
        }));
    }

    pub fn event(&mut self, out: &mut Vec<u8>, time: Option<Duration>, event: LineEvent<'_>) {
        self.remark(out, time, style::DEVICE, format_args!("* {}", super::printable(event)));
    }

    pub fn gap(&mut self, out: &mut Vec<u8>, direction: Direction) {
        self.remark(out, None, style::TROUBLE, format_args!("* bytes from the {} are missing here", direction.name()));
    }

    pub fn screen(&mut self, out: &mut Vec<u8>, picture: &Picture) {
        let indent = self.columns(out, None).before_route();
        for line in picture::boxed(picture, self.look) {
            push_display(out, format_args!("{:indent$}{line}\n", ""));
        }
    }

    #[inline(always)]
    fn columns(&mut self, out: &mut Vec<u8>, time: Option<Duration>) -> Columns {
        match self.columns {
            Some(columns) => columns,
            None => self.start(out, time),
        }
    }

    #[cold]
    fn start(&mut self, out: &mut Vec<u8>, time: Option<Duration>) -> Columns {
        let columns = *self.columns.insert(Columns::new(self.look.width, time));
        let (time, bytes) = (time.map_or("", |_| " time"), 3 * columns.bytes);
        let header = format_args!(
            "{:>OFFSET_WIDTH$}{time:width$} {:ROUTE_WIDTH$} {:bytes$} {:MNEMONIC_WIDTH$} meaning",
            "offset",
            "route",
            "bytes",
            "mnemonic",
            width = columns.time_width,
        );
        push_display(out, format_args!("{}\n", self.look.paint(style::BOLD, header)));
        self.time.1 = vec![b' '; columns.time_width];
        columns
    }

    #[cold]
    fn set_heading(&mut self, out: &mut Vec<u8>, frame: &Frame<'_, '_>) {
        self.set = Some(frame.set.id);
        self.remark(out, None, style::FAINT, format_args!("read as {}", frame.set.name()));
    }

    #[inline]
    fn push_time(&mut self, out: &mut Vec<u8>, time: Option<Duration>) {
        if self.time.0 != time {
            let column = format!(" {:TIME_WIDTH$}", time.map(clock).unwrap_or_default());
            self.time = (time, column.into_bytes());
        }
        out.extend_from_slice(&self.time.1);
    }

    fn remark(&mut self, out: &mut Vec<u8>, time: Option<Duration>, style: Style, text: impl Display) {
        let columns = self.columns(out, time);
        push_remark(out, columns, self.look, time, style, text);
    }
}

/// A line between the frames.
fn push_remark(
    out: &mut Vec<u8>,
    columns: Columns,
    look: Look,
    mut time: Option<Duration>,
    style: Style,
    text: impl Display,
) {
    let room = look.width.map_or(usize::MAX, |width| width.saturating_sub(columns.before_route() + 2));
    for (index, line) in wrap(&text.to_string(), room.max(LEAST_MEANING)).enumerate() {
        let time =
            time.take().filter(|_| columns.time_width > 0).map(|time| format!(" {}", clock(time))).unwrap_or_default();
        let (width, indent) = (columns.time_width, if index == 0 { " " } else { "   " });
        push_display(
            out,
            format_args!("{:OFFSET_WIDTH$}{time:width$}{indent}{}\n", "", look.paint(style, line.trim_end())),
        );
    }
}

/// The first `room` bytes, with a plus sign if there are more.
#[inline(always)]
fn push_hex(out: &mut Vec<u8>, bytes: &[u8], room: usize) {
    let mut column = [b' '; 3 * MOST_BYTES + 1];
    for (cell, &byte) in column.as_chunks_mut::<3>().0.iter_mut().zip(bytes).take(room) {
        cell[..2].copy_from_slice(&UPPER_HEX[usize::from(byte)]);
    }
    if bytes.len() > room {
        column[3 * room - 1] = b'+';
    }
    out.extend_from_slice(&column[..=3 * room]);
}

/// Where `frame` goes or comes from, and in which colour.
pub(crate) fn route_column(frame: &Frame<'_, '_>) -> (&'static str, Style) {
    match frame.direction {
        Direction::Host => (frame.route.name(), style::of_route(frame.route)),
        Direction::Device => ("<device", style::DEVICE),
    }
}

pub(crate) fn meaning_style(frame: &Frame<'_, '_>) -> Style {
    if frame.is_faulty() { style::TROUBLE } else { style::PLAIN }
}

#[cold]
fn render(frame: &Frame<'_, '_>, look: Look) -> Pieces {
    let (route, colour) = route_column(frame);
    let style = look.style(meaning_style(frame));
    let start = format!("{style}{:MNEMONIC_WIDTH$} {}", frame.mnemonic().to_string(), frame.meaning());
    let (meaning, after_text) = match frame.text_range() {
        Some(_) => (start + "\"", format!("\"{style:#}\n")),
        None => (format!("{start}{style:#}\n"), String::new()),
    };
    let route = format!(" {} ", look.paint(colour, format_args!("{route:ROUTE_WIDTH$}")));
    Pieces { route: route.into(), meaning: meaning.into(), after_text: after_text.into() }
}

/// The mnemonic and the meaning, wrapped to a terminal. No terminal is fast enough to need the memo.
fn push_fitted(out: &mut Vec<u8>, frame: &Frame<'_, '_>, look: Look, indent: usize, width: usize) {
    let mnemonic = format!("{:MNEMONIC_WIDTH$} ", frame.mnemonic().to_string());
    let overhang = mnemonic.chars().count() - (MNEMONIC_WIDTH + 1);
    let room = width.saturating_sub(indent + overhang).max(LEAST_MEANING);
    let style = meaning_style(frame);
    for (index, line) in wrap(&frame.summary().to_string(), room).enumerate() {
        match index {
            0 => push_display(out, look.paint(style, format_args!("{mnemonic}{line}"))),
            _ => push_display(out, format_args!("{:1$}{2}", "", indent + overhang, look.paint(style, line))),
        }
        out.push(b'\n');
    }
}
