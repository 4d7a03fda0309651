//! Finds the end of a run of text, 32 bytes at a time.

use wide::u8x32;

use crate::dissector::is_control;

const LANES: usize = 32;

/// How many bytes come before the first control byte or `lead`.
#[inline(always)]
pub(super) fn text_length(bytes: &[u8], lead: u8) -> usize {
    let (blocks, rest) = bytes.as_chunks::<LANES>();
    for (index, &block) in blocks.iter().enumerate() {
        let block = u8x32::from(block);
        let controls = block.min(u8x32::splat(0x1F)).simd_eq(block);
        let stops = (controls | block.simd_eq(u8x32::splat(lead))).to_bitmask();
        if stops != 0 {
            return index * LANES + stops.trailing_zeros() as usize;
        }
    }
    blocks.len() * LANES
        + rest.iter().take_while(|&&byte| !is_control(byte) && byte != lead).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_stops_the_scan_or_not_at_every_place() {
        for place in 0..70 {
            for byte in 0..=u8::MAX {
                let mut text = [b'x'; 70];
                text[place] = byte;
                let expected = if byte < 0x20 || byte == b'!' { place } else { text.len() };
                assert_eq!(text_length(&text, b'!'), expected, "{byte:02X} at {place}");
            }
        }
    }
}
