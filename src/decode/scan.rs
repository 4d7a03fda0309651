//! Finds the end of a run of text, 32 bytes at a time.

use wide::u8x32;

use super::cutting::MAX_TEXT;
use crate::dissector::is_control;

pub(super) const BLOCK: usize = 32;
/// Most text is one row of the display.
const ROW: usize = 20;

/// How many bytes come before the first control byte, unless `lead` is among them or the input ends too soon.
#[inline(always)]
pub(super) fn text_length(input: &[u8], lead: u8) -> Option<usize> {
    let block = input.first_chunk()?;
    // A branch with a known length lets the processor start on the next frame before the scan is done.
    if stops_in(block, lead) % (2 << ROW) == 1 << ROW && is_control(block[ROW]) {
        return Some(ROW);
    }
    first_stop(input, lead).filter(|&length| is_control(input[length]))
}

#[inline(never)]
fn first_stop(input: &[u8], lead: u8) -> Option<usize> {
    for (index, block) in input.as_chunks().0.iter().take(MAX_TEXT / BLOCK).enumerate() {
        let stops = stops_in(block, lead);
        if stops != 0 {
            return Some(index * BLOCK + stops.trailing_zeros() as usize);
        }
    }
    None
}

/// A bit for each byte that is a control byte or `lead`.
#[inline(always)]
fn stops_in(block: &[u8; BLOCK], lead: u8) -> u32 {
    let block = u8x32::from(*block);
    (block.min(u8x32::splat(0x1F)).simd_eq(block) | block.simd_eq(u8x32::splat(lead))).to_bitmask()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_control_byte_ends_the_text_wherever_it_is() {
        for place in 1..3 * BLOCK {
            for byte in 0..=u8::MAX {
                let mut text = [b'x'; 3 * BLOCK];
                text[place] = byte;
                let length = text_length(&text, b'!');
                assert_eq!(length, is_control(byte).then_some(place), "{byte:02X} at {place}");
            }
        }
    }
}
