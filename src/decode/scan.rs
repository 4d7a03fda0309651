//! Finds the end of a run of text, 32 bytes at a time.

use arrayvec::ArrayVec;
use wide::u8x16;

use super::cutting::MAX_TEXT;
use crate::dissector::is_control;

pub(super) const BLOCK: usize = 32;
const LANES: usize = 16;
/// Most text is one row of the display.
pub(super) const ROW: usize = 20;
/// The most pairs of printable bytes that can be watched for.
const MAX_PAIRS: usize = 2;

/// What ends a run of text for certain, and what needs a closer look.
#[derive(Clone, Copy)]
pub(super) struct Stops {
    /// A bit for each control byte that is no character.
    controls: u32,
    /// Printable bytes that may start a command. Unused places hold zeros.
    pairs: [[u8; 2]; MAX_PAIRS],
    /// The first byte of the first pair, in every lane.
    lead: u8x16,
    /// The bytes that end a row of text, if it has no control byte and no `lead`. With a second lead, none do.
    row_ends: [bool; 256],
}

impl Stops {
    /// Only control bytes.
    pub const CONTROLS: Self = {
        let mut row_ends = [false; _];
        row_ends.split_at_mut(b' ' as usize).0.copy_from_slice(&[true; b' ' as usize]);
        Self { controls: u32::MAX, pairs: [[0; 2]; _], lead: u8x16::ZERO, row_ends }
    };

    /// `None` if there are too many different `pairs`.
    pub fn new(is_no_character: impl Fn(u8) -> bool, pairs: impl Iterator<Item = [u8; 2]>) -> Option<Self> {
        let mut distinct = ArrayVec::<_, MAX_PAIRS>::new();
        for pair in pairs {
            if !distinct.contains(&pair) {
                distinct.try_push(pair).ok()?;
            }
        }
        let controls = (0..b' ').map(|byte| u32::from(is_no_character(byte)) << byte).sum();
        let pairs: [_; MAX_PAIRS] = std::array::from_fn(|index| distinct.get(index).copied().unwrap_or_default());
        let ends_row = |byte: u8| distinct.len() < 2 && is_control(byte) && is_no_character(byte);
        let row_ends = std::array::from_fn(|byte| ends_row(byte as u8));
        Some(Self { controls, pairs, lead: u8x16::splat(pairs[0][0]), row_ends })
    }

    /// Whether `bytes` start with one of the pairs, as far as they go.
    #[inline]
    pub fn may_start_command(&self, bytes: &[u8]) -> bool {
        self.pairs.iter().any(|pair| pair.iter().zip(bytes).all(|(wanted, found)| wanted == found))
    }

    /// Whether `input` starts with a text of just [`ROW`] bytes. A branch with a known length lets the processor start on
    /// the next frame before the scan is done.
    #[inline(always)]
    pub fn is_one_row(&self, input: &[u8]) -> bool {
        let Some(block) = input.first_chunk::<BLOCK>() else { return false };
        let (left, right) = (lanes_at(0, block), lanes_at(ROW - LANES, block));
        // The sum has its top bit set where neither half has a control byte.
        let is_text = left.min(right).saturating_add(u8x16::splat(0x80 - b' '));
        let is_lead = left.simd_eq(self.lead) | right.simd_eq(self.lead);
        self.row_ends[usize::from(block[ROW])] && (is_text & !is_lead).all()
    }

    /// How many bytes of text `input` starts with, unless that needs a closer look or the input ends too soon.
    #[inline(always)]
    pub fn text_length(&self, input: &[u8]) -> Option<usize> {
        let block: &[u8; BLOCK] = input.first_chunk()?;
        let first = self.stops_in(block).trailing_zeros() as usize;
        if block.get(first).is_some_and(|&byte| self.ends_text(byte)) {
            Some(first)
        } else {
            self.long_text_length(input)
        }
    }

    #[inline(never)]
    fn long_text_length(&self, input: &[u8]) -> Option<usize> {
        if self.may_start_command(input.first_chunk::<2>()?) {
            return None;
        }
        for (index, block) in input.as_chunks().0.iter().take(MAX_TEXT / BLOCK).enumerate() {
            let mut stops = self.stops_in(block);
            while stops != 0 {
                let at = index * BLOCK + stops.trailing_zeros() as usize;
                if is_control(input[at]) || self.may_start_command(&input[at..]) {
                    return self.ends_text(input[at]).then_some(at);
                }
                stops &= stops - 1;
            }
        }
        None
    }

    #[inline(always)]
    fn ends_text(&self, byte: u8) -> bool {
        is_control(byte) && self.controls >> byte & 1 == 1
    }

    /// A bit for each byte that is a control byte, or the first of a pair.
    #[inline(always)]
    fn stops_in(&self, block: &[u8; BLOCK]) -> u32 {
        let stops = places(block, |lanes| lanes.min(u8x16::splat(0x1F)).simd_eq(lanes) | lanes.simd_eq(self.lead));
        let [_, [second_lead, _]] = self.pairs;
        if second_lead == 0 { stops } else { stops | places_of(second_lead, block) }
    }
}

/// Only a host that has changed its attention code needs this. Inlined, it spoils the vector code around it.
#[cold]
#[inline(never)]
fn places_of(byte: u8, block: &[u8; BLOCK]) -> u32 {
    places(block, |lanes| lanes.simd_eq(u8x16::splat(byte)))
}

/// A bit for each byte that passes `test`.
#[inline(always)]
fn places(block: &[u8; BLOCK], test: impl Fn(u8x16) -> u8x16) -> u32 {
    test(lanes_at(0, block)).to_bitmask() | test(lanes_at(LANES, block)).to_bitmask() << LANES
}

#[inline(always)]
fn lanes_at(start: usize, block: &[u8; BLOCK]) -> u8x16 {
    u8x16::from(block[start..].as_chunks().0[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_control_byte_ends_the_text_wherever_it_is() {
        let stops = Stops::new(|byte| byte != b'\n', [*b"!#"].into_iter()).unwrap();
        for place in 1..3 * BLOCK - 3 {
            for byte in 0..=u8::MAX {
                let mut text = [b'x'; 3 * BLOCK];
                (text[place], text[3 * BLOCK - 1]) = (byte, 0);
                let expected = if is_control(byte) { (byte != b'\n').then_some(place) } else { Some(3 * BLOCK - 1) };
                assert_eq!(stops.text_length(&text), expected, "{byte:02X} at {place}");
                assert_eq!(stops.is_one_row(&text), expected == Some(ROW), "{byte:02X} at {place}");
                text[place + 1] = b'#';
                assert_eq!(stops.text_length(&text), expected.filter(|_| byte != b'!'), "{byte:02X} and # at {place}");
            }
        }
    }
}
