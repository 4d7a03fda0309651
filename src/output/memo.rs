//! A till sends the same few commands all day, so each is put into words only once.

use std::sync::Arc;

use strum::EnumCount;

use crate::decode::{Frame, Kind};
use crate::diagnose::{Advice, Code, Severity, Sighting};
use crate::wire::Direction;

const SLOT_BITS: u32 = 10;

/// Frames with the same signature have the same annotation, but for their text.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Signature {
    /// The first and the last bytes, which between them are all.
    bytes: (u64, u64),
    context: u64,
}

impl Signature {
    #[inline(always)]
    fn of(frame: &Frame<'_, '_>) -> Option<Self> {
        let head = &frame.bytes[..frame.text_range().map_or(frame.bytes.len(), |text| text.start)];
        if head.len() > 2 * size_of::<u64>() || frame.kind == Kind::Data || frame.direction == Direction::Device {
            return None;
        }
        let [command_low, command_high] = frame.command.map_or(u16::MAX, |command| command.id).to_le_bytes();
        let context = [
            command_low,
            command_high,
            frame.set.id.index() as u8,
            frame.route as u8,
            frame.kind as u8,
            frame.fault.map_or(u8::MAX, |fault| fault as u8),
            frame.stage as u8,
            head.len() as u8,
        ];
        Some(Self { bytes: ends_of(head), context: u64::from_le_bytes(context) })
    }

    fn slot(self) -> usize {
        const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;
        let (first, last) = self.bytes;
        (((first ^ last.rotate_left(29)).wrapping_mul(SPREAD) ^ self.context).wrapping_mul(SPREAD)
            >> (u64::BITS - SLOT_BITS)) as usize
    }
}

/// Packs up to 16 bytes without a loop. The two halves may overlap.
#[inline(always)]
fn ends_of(bytes: &[u8]) -> (u64, u64) {
    if let Some((&first, &last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        (u64::from_le_bytes(first), u64::from_le_bytes(last))
    } else if let Some((&first, &last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        (u32::from_le_bytes(first).into(), u32::from_le_bytes(last).into())
    } else if let Some((&first, &last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        (u16::from_le_bytes(first).into(), u16::from_le_bytes(last).into())
    } else {
        (bytes.first().copied().unwrap_or_default().into(), 0)
    }
}

/// Remembers a rendering `T` for the frames seen lately.
pub(super) struct Memo<T> {
    /// The last is for frames without a signature.
    slots: Vec<(Option<Signature>, T)>,
}

impl<T: Default> Memo<T> {
    pub fn new() -> Self {
        Self { slots: std::iter::repeat_with(Default::default).take((1 << SLOT_BITS) + 1).collect() }
    }

    /// The rendering of `frame`. `render` must overwrite its argument, and ignore the frame's text, time and offset.
    #[inline(always)]
    pub fn get(&mut self, frame: &Frame<'_, '_>, render: impl FnOnce(&mut T)) -> &T {
        let signature = Signature::of(frame);
        let (held, rendering) = &mut self.slots[signature.map_or(1 << SLOT_BITS, Signature::slot)];
        if signature.is_none() || *held != signature {
            *held = signature;
            render(rendering);
        }
        rendering
    }
}

/// Remembers how the latest finding of each code was written, since repeats share their words.
pub(super) struct Repeats([Option<Repeat>; Code::COUNT]);

impl Default for Repeats {
    fn default() -> Self {
        Self([const { None }; _])
    }
}

struct Repeat {
    advice: Arc<Advice>,
    severity: Severity,
    rendering: Vec<u8>,
}

impl Repeats {
    /// The rendering of `sighting`. `render` must ignore its offset.
    #[inline]
    pub fn get(&mut self, sighting: &Sighting, render: impl FnOnce(&mut Vec<u8>)) -> &[u8] {
        let &Sighting { code, severity, ref advice, .. } = sighting;
        let slot = &mut self.0[code as usize];
        slot.take_if(|repeat| !Arc::ptr_eq(&repeat.advice, advice) || repeat.severity != severity);
        let new = || {
            let mut rendering = Vec::new();
            render(&mut rendering);
            Repeat { advice: Arc::clone(advice), severity, rendering }
        };
        &slot.get_or_insert_with(new).rendering
    }
}
