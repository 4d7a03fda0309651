//! Keeps receipts, which may name a customer or a card, out of a page that is meant to be sent on.

use crate::decode::{Frame, Kind};
use crate::dissector::{Op, Route};
use crate::screen::{Cell, Motion, Part, Picture};
use crate::wire::Direction;

/// Stands for a character that is left out.
const MASK: u8 = b'*';

/// Whether a page may quote receipts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Receipts {
    LeftOut,
    Included,
}

/// How far the receipts that must be left out have got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// There are none, or they may be quoted.
    #[default]
    Nowhere,
    Printer,
    /// Their frames are known, but the display has shown them too.
    Both,
    /// They went to the display as its own text, from which nothing tells them apart.
    Display,
}

/// Whether `frame` has text or data, rather than only a command and its parameters.
pub(super) fn has_content(frame: &Frame<'_, '_>) -> bool {
    matches!(frame.op(), Op::Text | Op::Data | Op::Unknown) || frame.body_range().is_some()
}

/// Whether `frame` is a part of a receipt, given how far they have got before it.
pub(super) fn is_receipt(frame: &Frame<'_, '_>, reach: Reach) -> bool {
    match (frame.direction, frame.route) {
        // A device may echo what it was sent.
        (Direction::Device, _) => reach > Reach::Nowhere && has_content(frame),
        (_, Route::Printer) => frame.op() != Op::Select,
        (_, Route::Both) => frame.op() != Op::Select && has_content(frame),
        _ => false,
    }
}

/// The bytes of `frame` with its content masked, to play on a screen.
pub(super) fn masked_bytes(frame: &Frame<'_, '_>) -> Vec<u8> {
    let whole = matches!(frame.kind, Kind::Text | Kind::Data).then_some(0..frame.bytes.len());
    let mut bytes = frame.bytes.to_vec();
    let content = &mut bytes[whole.or_else(|| frame.body_range()).unwrap_or_default()];
    content.iter_mut().filter(|byte| **byte != b' ').for_each(|byte| *byte = MASK);
    bytes
}

/// `picture` with its layout, but none of its characters.
pub(super) fn masked_picture(picture: &Picture) -> Picture {
    let mut masked = picture.clone();
    for row in &mut masked.rows {
        for cell in row.cells.iter_mut().filter(|cell| cell.as_char() != ' ') {
            *cell = Cell { code: MASK, character: MASK.into(), glyph: None, part: Part::Whole, ..*cell };
        }
        if let Some(Motion::Marquee(text) | Motion::MarqueeOnce(text)) = &mut row.motion {
            *text = "…".to_owned();
        }
    }
    masked
}
