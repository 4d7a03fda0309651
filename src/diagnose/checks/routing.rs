//! Bytes that go to the wrong device.

use arrayvec::ArrayVec;

use crate::charset::Charset;
use crate::decode::{Frame, Kind};
use crate::diagnose::fix::{Bench, Edit, Fix};
use crate::diagnose::{Advice, Code, Findings, Place, Severity, captured, quoted};
use crate::dissector::{Command, Dissectors, Fit, Found, Op, Route, hex, is_control};
use crate::encode::Setting;

/// Enough bytes to tell a command or a selector by.
const PROBE: usize = 12;
/// The widths of receipt paper, in characters.
const RECEIPT_LINE: std::ops::RangeInclusive<usize> = 28..=64;
/// How many such lines in a row make a receipt.
const LEAST_RECEIPT_LINES: usize = 3;

#[derive(Default)]
pub(super) struct Routing {
    /// The last frame, if it may be the start of a command for the other device.
    unknown: Option<Place>,
    receipt_commands: usize,
    receipt_lines: usize,
    first_line: Option<Place>,
    follows_wide_line: bool,
    /// Text that the printer has not been told to print, and whether it looks meant for the display.
    unprinted: Option<(Place, Severity)>,
    /// Where the printer has just got FF, which on the display would be CLR, and so the start of a screen.
    clear_at: Option<u64>,
    /// The end of the last piece of data, in case a selector straddles two.
    data_tail: ArrayVec<u8, PROBE>,
}

impl Routing {
    #[inline(always)]
    pub fn check<'d>(&mut self, frame: &Frame<'_, 'd>, dissectors: &'d Dissectors, findings: &mut Findings) {
        let bench = Bench::at(frame, dissectors);
        if self.unknown.is_some() {
            self.misdirected(frame.bytes, bench, findings);
        }
        // A display's ESC F A is a printer's ESC F with a strange value.
        let may_be_misread = || {
            frame.route == Route::Printer && matches!(frame.bytes, [_, _, b'A'..=b'Z']) && frame.kind == Kind::Command
        };
        if (frame.kind == Kind::Unknown && !frame.is_padding()) || may_be_misread() {
            self.unknown = Some(frame.into());
        }
        if frame.op() == Op::Select {
            return self.finish(bench, findings);
        }
        match frame.route {
            Route::Display => self.on_display(frame, bench, findings),
            Route::Printer => self.on_printer(frame, bench, findings),
            Route::Both => on_both(frame, bench, findings),
            Route::None if frame.text_bytes().is_some() => findings.error(Code::DisplayDeselected, frame, || {
                let message = words!(captured(frame.summary()), " is sent while no device is selected");
                Advice::new(message, selecting_display(bench, frame.offset))
            }),
            Route::None => {}
        }
        if frame.route.reaches_printer() {
            self.selector_in_binary(frame, findings);
        }
    }

    pub fn finish(&mut self, bench: Bench<'_>, findings: &mut Findings) {
        let clear_at = self.clear_at.take();
        if let Some((place, severity)) = self.unprinted.take() {
            findings.raise(severity, Code::DisplayDeselected, &place, || {
                let text = quoted(Charset::default().read(&place.bytes));
                let message = words!(text, " looks like a screen, but goes to the printer, which never prints it");
                Advice::new(message, selecting_display(bench, clear_at.unwrap_or(place.offset)))
            });
        }
    }

    /// The last frame made little sense to its device. With the `next` bytes, does it to the other?
    #[inline(never)]
    fn misdirected(&mut self, next: &[u8], bench: Bench<'_>, findings: &mut Findings) {
        let Some(mut place) = self.unknown.take() else { return };
        let known = place.bytes.len();
        place.extend(&next[..next.len().min(PROBE)]);
        let place = &place;
        let is_on_printer = bench.route == Route::Printer;
        let (set, route) =
            if is_on_printer { (bench.mode, Route::Display) } else { (bench.dissectors.most_common(), Route::Printer) };
        let command @ Command { mnemonic, op, .. } = match set.grammar(route).find(&place.bytes, None) {
            Found::Command(command, Fit::Whole(_) | Fit::Incomplete)
                if command.worst_argument(&place.bytes).is_none() =>
            {
                command
            }
            _ => return,
        };
        if is_on_printer && *op != Op::Setting && command.shape.prefix.len() >= known {
            findings.error(Code::DisplayDeselected, place, || {
                let message = words!("{mnemonic} is a display command, but the printer is selected");
                Advice::new(message, selecting_display(bench, self.clear_at.unwrap_or(place.offset)))
            });
        } else if !is_on_printer
            && op.is_for_receipts()
            && !command.is_line_end()
            && place.bytes.get(1).is_some_and(|&second| !is_control(second))
        {
            // One style command may be a display's own extension.
            self.receipt_commands += 1;
            let is_sure = self.receipt_commands > 1 || matches!(op, Op::Cut | Op::Image | Op::QrCode | Op::Drawer);
            findings.raise(
                if is_sure { Severity::Error } else { Severity::Note },
                Code::PrinterDataOnDisplay,
                place,
                || {
                    Advice::new(
                        words!("{mnemonic} is a printer command ({op}), but the display is selected"),
                        selecting_printer(bench),
                    )
                },
            );
        }
    }

    /// A receipt may have no commands at all, but its lines are wider than the display.
    #[inline(always)]
    fn on_display(&mut self, frame: &Frame<'_, '_>, bench: Bench<'_>, findings: &mut Findings) {
        let is_wide = |line: &[u8]| {
            RECEIPT_LINE.contains(&line.len())
                && !line.len().is_multiple_of(frame.set.rules.columns)
                && !line.trim_ascii().is_empty()
        };
        match (frame.kind, frame.bytes) {
            (Kind::Text, line) if is_wide(line) && self.receipt_lines == 0 => self.first_line = Some(frame.into()),
            (Kind::Text, _) | (_, b"\r") => {}
            (_, b"\n") => self.receipt_lines += usize::from(self.follows_wide_line),
            (Kind::Command, _) => self.receipt_lines = 0,
            _ => {}
        }
        if frame.bytes != b"\r" {
            self.follows_wide_line = frame.kind == Kind::Text && is_wide(frame.bytes);
        }
        if self.receipt_lines == LEAST_RECEIPT_LINES
            && let Some(line) = self.first_line.take()
        {
            findings.warning(Code::PrinterDataOnDisplay, &line, || {
                let message = "line after line is as wide as a receipt, but the display is selected";
                Advice::new(message, selecting_printer(bench))
            });
        }
    }

    /// A printer holds text until a line feed. Text that never gets one was meant for the display.
    fn on_printer(&mut self, frame: &Frame<'_, '_>, bench: Bench<'_>, findings: &mut Findings) {
        let is_clear = frame.bytes == b"\x0c" && (self.clear_at.is_some() || self.unprinted.is_none());
        match frame.op() {
            Op::Text if frame.bytes.len() <= frame.set.rules.cell_count() && self.unprinted.is_none() => {
                let is_screen = self.clear_at.is_some() || frame.bytes.len().is_multiple_of(frame.set.rules.columns);
                self.unprinted = Some((frame.into(), if is_screen { Severity::Warning } else { Severity::Note }));
            }
            _ if is_clear => {
                self.finish(bench, findings);
                self.clear_at = Some(frame.offset);
            }
            Op::Reset => self.finish(bench, findings),
            Op::Text | Op::CodePage | Op::Unknown | Op::Padding => {}
            _ => (self.unprinted, self.clear_at) = (None, None),
        }
    }

    fn selector_in_binary(&mut self, frame: &Frame<'_, '_>, findings: &mut Findings) {
        let tail = self.data_tail.take();
        if frame.kind == Kind::Text || (tail.is_empty() && frame.bytes.len() < 3 && frame.kind != Kind::Data) {
            return;
        }
        let seam: ArrayVec<u8, { 2 * PROBE }> = tail.iter().chain(frame.bytes.iter().take(PROBE)).copied().collect();
        let straddling = frame
            .set
            .selector_inside(&seam, frame.route)
            .filter(|found| found.start < tail.len() && found.end > tail.len());
        let place = match straddling {
            Some(found) => Some(Place::new(frame.offset - (tail.len() - found.start) as u64, &seam[found])),
            None => frame
                .set
                .selector_inside(frame.bytes, frame.route)
                .map(|found| Place::new(frame.offset + found.start as u64, &frame.bytes[found])),
        };
        if let Some(place) = place {
            let (selector, owner) =
                (hex(&place.bytes).to_string(), frame.command.map_or("the data", |command| &command.mnemonic));
            findings.warning(Code::SelectorInBinary, &Place { time: frame.time, ..place }, || {
                let message =
                    words!("{owner} holds {selector}; a display that does not know printer commands switches there");
                Advice::new(
                    message,
                    "change a dot of the image, or store it in the printer; --selectors anywhere shows what such a \
                     display does",
                )
            });
        }
        if frame.kind != Kind::Unknown {
            self.data_tail.extend(frame.bytes[frame.bytes.len().saturating_sub(PROBE)..].iter().copied());
        }
    }
}

fn on_both(frame: &Frame<'_, '_>, bench: Bench<'_>, findings: &mut Findings) {
    let is_receipt =
        |command: &&Command| command.op.is_for_receipts() && command.op != Op::Drawer && !command.is_line_end();
    if let Some(Command { mnemonic, .. }) = frame.own_command().filter(is_receipt) {
        findings.warning(Code::PrinterDataOnDisplay, frame, || {
            let message = words!("{mnemonic} is a printer command, but the display is selected as well");
            Advice::new(message, selecting_printer(bench))
        });
    }
}

fn selecting_display(bench: Bench<'_>, offset: u64) -> Fix {
    let selection = bench.try_setting(Edit::before(offset), Setting::Route(Route::Display));
    selection.map_or("leave out the command that deselects the display".into(), |fix| {
        fix.after(words!("select the display first, with "))
    })
}

/// Where the receipt starts and ends is the host's to know, so this is no edit of the capture.
fn selecting_printer(bench: Bench<'_>) -> Fix {
    let [printer, display] = [Route::Printer, Route::Display].map(|route| bench.spell(Setting::Route(route)));
    let Some((printer, display)) = printer.zip(display) else {
        return "give the printer a port of its own, as nothing passes through this display".into();
    };
    let (printer, display) = (hex(&printer.bytes), hex(&display.bytes));
    words!("send {printer} before the receipt and {display} after it, or give the printer a port of its own").into()
}
