//! What does harm only when it is done again and again: storing, and repainting.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::decode::Frame;
use crate::diagnose::{Advice, Code, Findings, Severity};
use crate::dissector::{Command, MAX_ROWS, Op, Param, Value};
use crate::screen::Screen;

/// How often one thing may be stored before it is worth a note, and before it is worth a warning.
const STORES_NOTED: u32 = 3;
const STORES_WARNED: u32 = 6;

/// Shorter text is an update of one field, which is what a host should send.
const LEAST_REPAINT: usize = 10;
/// So many bytes of a text are compared with the last.
const COMPARED: usize = 48;
/// A repaint that changes no more cells than this was needless.
const MOST_CHANGED: usize = 2;
const LEAST_NEEDLESS: u32 = 8;
/// Nobody scans items this fast for long.
const FLICKER_PERIOD: Duration = Duration::from_millis(150);

/// `eeprom-wear`.
#[derive(Default)]
pub(super) struct Wear {
    /// By command and by the glyph or layer that it stores, so the tables bound its size.
    stores: BTreeMap<(u16, u8), u32>,
}

impl Wear {
    #[inline(always)]
    pub fn check(&mut self, frame: &Frame<'_, '_>, command: &Command, findings: &mut Findings) {
        if (command.stored || command.op == Op::DefineGlyphs) && frame.route.reaches_display() {
            self.count(frame, command, findings);
        }
    }

    #[inline(never)]
    fn count(&mut self, frame: &Frame<'_, '_>, command: &Command, findings: &mut Findings) {
        let row = || frame.operand(Value::try_as_rows).map(|rows| rows as u32);
        let slot = frame.number(Param::Code).or(frame.number(Param::Layer)).or_else(row).unwrap_or(0);
        let count = self.stores.entry((command.id, slot as u8)).or_default();
        *count = count.saturating_add(1);
        let severity = match *count {
            ..STORES_NOTED => return,
            STORES_NOTED..STORES_WARNED => Severity::Note,
            _ => Severity::Warning,
        };
        let count = *count;
        findings.raise(severity, Code::EepromWear, frame, || {
            let who = if command.stored { "the display writes" } else { "some displays write" };
            let (mnemonic, meaning) = (&command.mnemonic, frame.meaning());
            let message =
                words!("{mnemonic} ({meaning}) is sent again and again, and {who} it to EEPROM, which wears out");
            Advice::new(message, "send it once, when the display is installed or the program starts")
        });
        findings.count_at_least(Code::EepromWear, count);
    }
}

/// `redraw-flicker`.
#[derive(Default)]
pub(super) struct Repaints {
    /// What was last painted from each row.
    last: [Vec<u8>; MAX_ROWS],
    /// How often each row has been repainted for next to nothing, and since when.
    needless: [(u32, Option<Duration>); MAX_ROWS],
}

impl Repaints {
    /// `screen` has not seen `frame` yet.
    pub fn check(&mut self, frame: &Frame<'_, '_>, text: &[u8], screen: &Screen, findings: &mut Findings) {
        let row = frame.operand(Value::try_as_rows).map_or(screen.cursor().row, |rows| *rows.indices().start());
        let (before, now) = (&mut self.last[row], &text[..text.len().min(COMPARED)]);
        let differences = || before.iter().zip(now).filter(|(a, b)| a != b).take(MOST_CHANGED + 1).count();
        let growth = before.len().abs_diff(now.len());
        let changed = if growth > MOST_CHANGED { growth } else { growth + differences() };
        before.clear();
        before.extend_from_slice(now);
        if changed > MOST_CHANGED {
            self.needless = Default::default();
        } else if text.len() >= LEAST_REPAINT {
            let (count, since) = &mut self.needless[row];
            (*count, *since) = (count.saturating_add(1), since.or(frame.time));
            if *count >= LEAST_NEEDLESS {
                let (count, period) =
                    (*count, since.zip(frame.time).map(|(since, now)| now.saturating_sub(since) / *count));
                // Equal times mean a coarse clock, not a fast host.
                let is_fast = period.is_some_and(|period| !period.is_zero() && period < FLICKER_PERIOD);
                let severity = if is_fast && count >= 2 * LEAST_NEEDLESS { Severity::Warning } else { Severity::Note };
                findings.raise(severity, Code::RedrawFlicker, frame, || {
                    let row = row + 1;
                    let message =
                        words!("row {row} is repainted again and again, though at most {MOST_CHANGED} cells change");
                    Advice::new(message, "write only the cells that change, and only when they do")
                });
                findings.count_at_least(Code::RedrawFlicker, count);
            }
        }
    }
}
