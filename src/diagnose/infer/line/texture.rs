//! What a block of bytes looks like, without undoing anything.

use super::traffic::{self, RANDOM_BYTE};
use crate::language::Bits;

/// Traffic that costs no more than this for each byte needs no second look.
const PLAIN_COST: Bits = 5.5;
/// A passage that costs this much less than random bytes did not come through a mismatched line.
const CLEAR_PASSAGE: Bits = 44.0;
/// Noise costs this much more than random bytes, as traffic.
const NOISE: Bits = 12.0;
/// Fewer different bytes than this may be a poll, a bar or padding.
const LEAST_VARIETY: usize = 6;
/// So many different bytes do not all have the same parity by chance.
const SURE_PARITY: usize = 18;
/// Fewer bytes are not called noise.
const LEAST_NOISE: usize = 16;
/// So many NULs and nothing else are more than padding.
const LEAST_NULS: usize = 32;

/// Whether `block` is ordinary traffic throughout.
pub fn is_plain(block: &[u8]) -> bool {
    traffic::costs(block).sum::<Bits>() <= PLAIN_COST * block.len() as Bits && is_partly_plain(block)
}

/// Whether some of `block` has come through the line unharmed.
pub fn is_partly_plain(block: &[u8]) -> bool {
    // A parity bit leaves half of the characters as they were.
    !has_parity_bit(block) && has_passage(block)
}

/// Whether some of `block` is clearly words and prices.
pub fn has_passage(block: &[u8]) -> bool {
    const PADDING: Bits = 2.5;
    let mut gain: Bits = 0.0;
    traffic::costs(block).enumerate().any(|(at, cost)| {
        gain += match block[at] {
            b' ' if repeats(block, at) => PADDING,
            // Garbled padding is a repeat too, and other bytes may be cheap without being text.
            byte if repeats(block, at) || !matches!(byte, b' '..=b'~') => (RANDOM_BYTE - cost).min(0.0),
            _ => RANDOM_BYTE - cost,
        };
        gain = gain.max(0.0);
        gain >= CLEAR_PASSAGE
    })
}

/// Whether every bit on the line lasted for at least `length` of the receiver's, as from a slower sender.
pub fn has_long_bits(block: &[u8], length: usize) -> bool {
    let is_stretched = |byte: u8| {
        // The start bit comes first, and the last run may go on.
        let levels: [bool; 9] = std::array::from_fn(|place| u16::from(byte) << 1 >> place & 1 == 1);
        levels.chunk_by(bool::eq).rev().skip(1).all(|run| run.len() >= length)
    };
    let others = || block.iter().copied().filter(|&byte| byte != 0);
    let count = others().count();
    if count == 0 {
        return block.len() >= LEAST_NULS;
    }
    // Not just a host that clears again and again, or draws a bar.
    let is_telling = runs(block).count() >= LEAST_VARIETY.max(block.len() / 8)
        && (count < block.len() || distinct(others()) > 2)
        && (distinct(others()) >= LEAST_VARIETY || 3 * others().filter(|&byte| byte >= 0x60).count() >= count);
    is_telling && 10 * others().filter(|&byte| is_stretched(byte)).count() >= 9 * count
}

/// Whether `block` says so little that some text would fit it by chance.
pub fn is_sparse(block: &[u8]) -> bool {
    has_long_bits(block, 3) || (is_picture(block) && !has_long_bits(block, 2))
}

/// Whether `block` is no commands, no picture and no text in any encoding.
pub fn is_noise(block: &[u8]) -> bool {
    let variety = distinct(block.iter().copied());
    if has_parity_bit(block) && variety >= SURE_PARITY {
        return true;
    }
    let unprintable = block.iter().filter(|byte| !matches!(byte, b' '..=b'~')).count();
    let has_form = is_picture(block) || is_glyphs(block) || is_utf16(block);
    if block.len() < LEAST_NOISE || 8 * unprintable < block.len() || has_form {
        return false;
    }
    // A run of one byte is one piece of evidence.
    let runs: Vec<u8> = runs(block).collect();
    let idle_cost = cost_as_mostly_idle(&runs);
    let limit = idle_cost.unwrap_or(RANDOM_BYTE * runs.len() as Bits) + NOISE;
    variety >= if idle_cost.is_some() { LEAST_VARIETY / 2 } else { LEAST_VARIETY }
        && traffic::costs(&runs).sum::<Bits>() >= limit
        && traffic::cost_as_language(&runs) >= limit
}

/// What `bytes` cost as random bits, if most are ones: a short character from a fast sender, and then an idle line.
fn cost_as_mostly_idle(bytes: &[u8]) -> Option<Bits> {
    let bits = RANDOM_BYTE * bytes.len() as Bits;
    let ones = bytes.iter().map(|byte| byte.count_ones()).sum::<u32>() as Bits / bits;
    let entropy = [ones, 1.0 - ones].map(|share| -share * share.max(Bits::EPSILON).log2());
    (ones >= 0.75).then(|| bits * entropy.iter().sum::<Bits>())
}

fn has_parity_bit(block: &[u8]) -> bool {
    !block.is_ascii() && distinct(block.iter().map(|byte| byte.count_ones() as u8 % 2)) == 1
}

fn runs(block: &[u8]) -> impl Iterator<Item = u8> {
    block.chunk_by(u8::eq).map(|run| run[0])
}

/// Pictures have blank areas.
fn is_picture(block: &[u8]) -> bool {
    3 * block.iter().filter(|&&byte| byte == 0).count() >= block.len()
}

/// Glyphs come as records of one length, each with the same control byte for its command or its width.
fn is_glyphs(block: &[u8]) -> bool {
    const LEAST_RECORDS: usize = 5;
    (6..=10).filter(|length| block.len() >= (LEAST_RECORDS + 1) * length).any(|length| {
        // The first record may be a heading instead.
        let column = |place: usize| block[length + place..].iter().step_by(length).copied();
        let constant: Vec<usize> = (0..length).filter(|&place| distinct(column(place)) == 1).collect();
        2 * constant.len() <= length && constant.iter().any(|place| block[length + place] < b' ')
    })
}

/// Every other byte is the number of an alphabet's block.
fn is_utf16(block: &[u8]) -> bool {
    5 * block.windows(3).filter(|three| matches!(three, [a @ (..=0x06 | 0x0E), 0x10..=0xFF, b] if a == b)).count()
        >= block.len()
}

fn repeats(block: &[u8], at: usize) -> bool {
    block[..at].last() == Some(&block[at])
}

pub fn distinct(bytes: impl Iterator<Item = u8>) -> usize {
    let mut is_seen = [false; 256];
    bytes.filter(|&byte| !std::mem::replace(&mut is_seen[usize::from(byte)], true)).count()
}
