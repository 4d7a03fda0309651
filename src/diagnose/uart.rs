//! Works out what was sent from what a mismatched serial port received.
//!
//! It models the receiver bit by bit, and searches for the likeliest bytes that give exactly those received.

use arrayvec::ArrayVec;

/// The most characters that are recovered.
const MAX_SENT: usize = 40;
/// How many guesses are kept from one character to the next.
const BEAM: usize = 24;
/// A receiver's bit lasts this many ticks, so that it can sample in the middle.
const BIT: usize = 2;
/// Text whose characters cost more than this on average is chance, not proof.
const MOST_COST: usize = 7;
/// So many received bytes must be accounted for, or all if there are fewer.
const LEAST_EXPLAINED: usize = 16;

/// How a sender differs from a receiver that expects 8N1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mismatch {
    HalfSpeed,
    Inverted,
    SevenBits,
}

/// What a receiver does when the stop bit is missing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Resync {
    /// It waits for the line to rise and fall.
    AtEdge,
    /// It takes the low line for the next start bit.
    AtOnce,
}

/// A character, or `None` for a pause as long as one.
type Symbol = Option<u8>;

#[derive(Clone, Default)]
struct Guess {
    sent: ArrayVec<Symbol, MAX_SENT>,
    /// The receiver looks for a start bit from this tick on.
    tick: usize,
    explained: usize,
    cost: usize,
}

#[derive(Clone, Copy)]
struct Line {
    mismatch: Mismatch,
    resync: Resync,
}

/// The text that `mismatch` turns into `received`, if there is a likely one.
pub(super) fn recover(received: &[u8], mismatch: Mismatch) -> Option<Vec<u8>> {
    let guesses =
        [Resync::AtEdge, Resync::AtOnce].map(|resync| Line { mismatch, resync }.search(received));
    let is_proof = |guess: &Guess| {
        guess.explained >= LEAST_EXPLAINED.min(received.len())
            && guess.cost <= MOST_COST * guess.sent.len()
    };
    let best = guesses.into_iter().filter(is_proof).max_by_key(|guess| guess.explained)?;
    Some(best.sent.into_iter().flatten().collect())
}

/// Roughly the bits of surprise in a symbol of display traffic.
fn cost(symbol: Symbol) -> usize {
    match symbol {
        Some(b' ') => 3,
        Some(b'a'..=b'z' | b'0'..=b'9' | b'.') => 5,
        Some(b'A'..=b'Z' | 0x01 | 0x02 | 0x0A..=0x0D | 0x1B | 0x1F | b'$' | b'@') => 6,
        None | Some(0x00 | 0x10..=0x14 | b'!'..=b'?') => 9,
        Some(..0x80) => 13,
        Some(_) => 16,
    }
}

impl Line {
    fn search(self, received: &[u8]) -> Guess {
        let symbols = if self.mismatch == Mismatch::SevenBits { 0x7F } else { 0xFF };
        let mut beam = vec![Guess::default()];
        while !beam[0].sent.is_full() && beam[0].explained < received.len() {
            let extend = |guess| {
                (0..=symbols)
                    .map(Some)
                    .chain([None])
                    .filter_map(move |symbol| self.extended(guess, symbol, received))
            };
            let mut next: Vec<Guess> = beam.iter().flat_map(extend).collect();
            if next.is_empty() {
                break;
            }
            next.sort_by_key(|guess| (guess.explained < received.len(), guess.cost));
            next.truncate(BEAM);
            beam = next;
        }
        beam.swap_remove(0)
    }

    /// `guess` with one more symbol, unless the receiver would then have got something else.
    fn extended(self, guess: &Guess, symbol: Symbol, received: &[u8]) -> Option<Guess> {
        if symbol.is_none() && guess.sent.last().is_none_or(Option::is_none) {
            return None;
        }
        let mut guess = Guess { cost: guess.cost + cost(symbol), ..guess.clone() };
        guess.sent.push(symbol);
        let level = |tick| self.level(&guess.sent, tick);
        let falls_at = |&tick: &usize| {
            let was_high =
                tick.checked_sub(1).map_or(Some(self.mismatch != Mismatch::Inverted), level)
                    == Some(true);
            level(tick) == Some(false)
                && (was_high || (self.resync == Resync::AtOnce && guess.explained > 0))
        };
        let (mut tick, mut explained) = (guess.tick, guess.explained);
        while let Some(start) = (tick..).take_while(|&tick| level(tick).is_some()).find(falls_at)
            && let Some(&byte) = received.get(explained)
        {
            let sample = |bit: usize| level(start + (bit + 1) * BIT + BIT / 2);
            if (0..8)
                .any(|bit| sample(bit).is_some_and(|is_high| is_high != (byte >> bit & 1 == 1)))
            {
                return None;
            }
            if sample(7).is_none() {
                break;
            }
            (tick, explained) = (start + 10 * BIT, explained + 1);
        }
        Some(Guess { tick, explained, ..guess })
    }

    /// Whether the line is high at `tick`, if `sent` reaches that far.
    fn level(self, sent: &[Symbol], tick: usize) -> Option<bool> {
        let bit = tick / if self.mismatch == Mismatch::HalfSpeed { 2 * BIT } else { BIT };
        let data_bits = if self.mismatch == Mismatch::SevenBits { 7 } else { 8 };
        let is_high = match (*sent.get(bit / (data_bits + 2))?, bit % (data_bits + 2)) {
            (Some(_), 0) => false,
            (Some(byte), place) if place <= data_bits => byte >> (place - 1) & 1 == 1,
            _ => true,
        };
        Some(is_high != (self.mismatch == Mismatch::Inverted))
    }
}
