//! Works out what was sent from what a mismatched serial port received.
//!
//! It models the receiver bit by bit, and searches for the likeliest bytes that give exactly those received.

use std::cmp::Reverse;
use std::collections::HashSet;

use arrayvec::ArrayVec;

/// The most characters that are recovered.
const MAX_SENT: usize = 40;
/// How many guesses are kept from one character to the next.
const BEAM: usize = 32;
/// A receiver's bit lasts this many ticks, so that it can sample in the middle.
const BIT: usize = 2;
/// Text whose characters cost more than this on average is chance, not proof.
const MOST_COST: usize = 6;
/// A guess is dropped once it costs this much more than that, so that noise is soon given up on.
const COST_SLACK: usize = 24;
/// So many received bytes must be accounted for, or all if there are fewer.
const LEAST_EXPLAINED: usize = 16;

/// How a sender differs from a receiver that expects 8N1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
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

/// The receiver, part of the way through the line.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Receiver {
    /// The levels that it has not dealt with, a bit for each tick and the earliest in bit 0.
    levels: u128,
    ticks: usize,
    /// The level just before those.
    was_high: bool,
    /// How many of the received bytes it has produced.
    explained: usize,
}

#[derive(Clone, Default)]
struct Guess {
    sent: ArrayVec<Symbol, MAX_SENT>,
    receiver: Receiver,
    cost: usize,
}

#[derive(Clone, Copy)]
struct MismatchedLine {
    mismatch: Mismatch,
    resync: Resync,
}

/// The text that `mismatch` turns into `received`, if there is a likely one.
pub fn recover(received: &[u8], mismatch: Mismatch) -> Option<Vec<u8>> {
    let guesses = [Resync::AtEdge, Resync::AtOnce].map(|resync| MismatchedLine { mismatch, resync }.search(received));
    let is_proof = |guess: &Guess| {
        guess.receiver.explained >= LEAST_EXPLAINED.min(received.len()) && guess.cost <= MOST_COST * guess.sent.len()
    };
    let best =
        guesses.into_iter().filter(is_proof).min_by_key(|guess| (Reverse(guess.receiver.explained), guess.cost))?;
    Some(best.sent.into_iter().flatten().collect())
}

/// Roughly the bits of surprise in a symbol of display traffic, after those already `sent`.
fn cost(sent: &[Symbol], symbol: Symbol) -> usize {
    let [before, earlier] = [0, 1].map(|back| sent.iter().nth_back(back).copied().flatten().unwrap_or(b' '));
    let is_shouting = before.is_ascii_uppercase() && earlier.is_ascii_uppercase();
    let Some(byte) = symbol else { return 9 };
    let rarity = || {
        b"etaoinrsl cdhmupbgfywkv"
            .iter()
            .position(|&letter| letter == byte.to_ascii_lowercase())
            .map_or(5, |rank| rank / 8)
    };
    let is_vowel = |byte: u8| b"aeiou".contains(&byte.to_ascii_lowercase());
    let is_cluster = before.is_ascii_alphabetic() && is_vowel(before) == is_vowel(byte);
    match (before, byte) {
        (b' ', b' ') | (0x1B, b'@' | b'Q') | (0x1F, b'$') => 2,
        (_, b' ') | (b'0'..=b'9', b'.') | (b'$' | 0x01, 0x01 | 0x02) => 4,
        (b'a'..=b'z', b'A'..=b'Z' | b'0'..=b'9') | (b'0'..=b'9' | b'.', b'a'..=b'z') => 11,
        (_, b'a'..=b'z') if is_shouting => 11,
        (_, b'A'..=b'Z') if is_shouting => 3 + rarity() + usize::from(is_cluster),
        (b'a'..=b'z' | b'A'..=b'Z', b'a'..=b'z') => 3 + rarity() + usize::from(is_cluster),
        (_, b'a'..=b'z' | b'A'..=b'Z') => 5 + rarity() + usize::from(is_cluster),
        (_, b'0'..=b'9') => 5,
        (_, 0x0A..=0x0D | 0x1B | 0x1F) => 6,
        (_, 0x00..=0x02 | 0x10..=0x14 | b'!'..=b'@') => 9,
        _ => 13,
    }
}

impl MismatchedLine {
    fn search(self, received: &[u8]) -> Guess {
        let receiver = Receiver { was_high: self.mismatch != Mismatch::Inverted, ..Receiver::default() };
        let mut beam = vec![Guess { receiver, ..Guess::default() }];
        let symbols: Vec<_> = (0..0x80).map(Some).chain([None]).map(|symbol| (symbol, self.waveform(symbol))).collect();
        while !beam[0].sent.is_full() && beam[0].receiver.explained < received.len() {
            let mut next = Vec::new();
            for guess in &beam {
                // A pause counts only after a character.
                let may_follow = |symbol: Symbol| symbol.or(guess.sent.last().copied().flatten()).is_some();
                let most_cost = MOST_COST * guess.sent.len() + COST_SLACK;
                for &(symbol, waveform) in symbols.iter().filter(|(symbol, _)| may_follow(*symbol)) {
                    let Some(receiver) = self.receive(guess.receiver, waveform, received) else {
                        continue;
                    };
                    let cost = guess.cost + cost(&guess.sent, symbol);
                    next.extend((cost <= most_cost).then_some((cost, receiver, symbol, guess)));
                }
            }
            if next.is_empty() {
                break;
            }
            next.sort_by_key(|&(cost, receiver, ..)| (receiver.explained < received.len(), cost));
            // Guesses that leave the receiver in the same state have the same future, so the cheapest will do.
            let mut states = HashSet::new();
            let distinct = next.into_iter().filter(|&(_, receiver, symbol, _)| states.insert((receiver, symbol)));
            let extended = distinct.take(BEAM).map(|(cost, receiver, symbol, guess)| Guess {
                sent: guess.sent.iter().copied().chain([symbol]).collect(),
                receiver,
                cost,
            });
            beam = extended.collect();
        }
        beam.swap_remove(0)
    }

    /// The levels of the line while `symbol` is sent, and how many ticks that takes.
    fn waveform(self, symbol: Symbol) -> (u128, usize) {
        let stretch = if self.mismatch == Mismatch::HalfSpeed { 2 * BIT } else { BIT };
        let bits = if self.mismatch == Mismatch::SevenBits { 9 } else { 10 };
        let frame = symbol.map_or(u16::MAX, |byte| u16::from(byte) << 1 | 1 << (bits - 1));
        let is_high = |tick: usize| (frame >> (tick / stretch) & 1 == 1) != (self.mismatch == Mismatch::Inverted);
        ((0..bits * stretch).map(|tick| u128::from(is_high(tick)) << tick).sum(), bits * stretch)
    }

    /// The receiver after one more waveform, unless it would then have got something else than `received`.
    fn receive(self, mut receiver: Receiver, (levels, ticks): (u128, usize), received: &[u8]) -> Option<Receiver> {
        receiver.levels |= levels << receiver.ticks;
        receiver.ticks += ticks;
        while receiver.ticks > 0 {
            let takes_low = receiver.was_high || (self.resync == Resync::AtOnce && receiver.explained > 0);
            if receiver.is_high(0) || !takes_low || receiver.explained == received.len() {
                receiver.pass(1);
                continue;
            }
            let byte = received[receiver.explained];
            let mut samples =
                (0..8).map(|bit| (bit, (bit + 1) * BIT + BIT / 2)).take_while(|&(_, tick)| tick < receiver.ticks);
            if samples.any(|(bit, tick)| receiver.is_high(tick) != (byte >> bit & 1 == 1)) {
                return None;
            }
            if receiver.ticks < 10 * BIT {
                break;
            }
            receiver.pass(10 * BIT);
            receiver.explained += 1;
        }
        Some(receiver)
    }
}

impl Receiver {
    fn is_high(self, tick: usize) -> bool {
        self.levels >> tick & 1 == 1
    }

    fn pass(&mut self, ticks: usize) {
        self.was_high = self.is_high(ticks - 1);
        self.levels >>= ticks;
        self.ticks -= ticks;
    }
}
