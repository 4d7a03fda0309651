//! Searches for the likeliest traffic that a link turns into exactly the bytes received.

use arrayvec::ArrayVec;
use strum::IntoEnumIterator;

use super::traffic::Context;
use crate::language::Bits;
use crate::uart::{Link, Polarity, Received, Receiver, Resync, closing_bits};

/// The most characters that are recovered.
const MAX_SENT: usize = 96;
/// How many guesses are kept from one character to the next.
const BEAM: usize = 16;
/// A guess that is this far behind the best is dropped.
const HOPELESS: Bits = 18.0;
/// Bytes that cost more than this on average are no text.
pub const MAX_MEAN_COST: Bits = 6.5;
/// A guess is dropped once it costs this much more than that, so that noise is soon given up on.
const SLACK: Bits = 30.0;
/// What a guess is credited with for each received byte that it explains, so that guesses can be compared.
const PROGRESS: Bits = 4.0;
/// Another gap than after the character before, or a capture that starts inside a character.
const IRREGULARITY: Bits = 4.0;

/// What follows a character's stop bit.
#[derive(Clone, Copy, PartialEq, Eq, strum::EnumIter)]
enum Gap {
    None,
    SecondStopBit,
    Pause,
}

/// A receiver that has so far got just what the real one did.
#[derive(Clone, Copy)]
struct Listener<'r> {
    receiver: Receiver,
    unexplained: &'r [u8],
}

#[derive(Clone)]
struct Guess<'r> {
    sent: ArrayVec<u8, MAX_SENT>,
    cost: Bits,
    listener: Listener<'r>,
    context: Context,
    gap: Gap,
}

/// What was sent over `link` and what that costs, if anything that gives `received` costs less than `limit`.
pub fn likeliest(received: &[u8], link: Link, resync: Resync, mut limit: Bits) -> Option<(Vec<u8>, Bits)> {
    let mut beam = Guess::openings(Listener { receiver: Receiver::new(link, resync), unexplained: received }, link);
    let mut best = None;
    for length in 1..=MAX_SENT {
        let as_text = MAX_MEAN_COST * length as Bits;
        let mut next = Vec::new();
        for guess in &beam {
            guess.extend(link, limit.min(as_text + SLACK), &mut next);
        }
        let least = next.iter().map(Guess::outlook).fold(Bits::INFINITY, Bits::min);
        next.retain(|guess| guess.outlook() < least + HOPELESS);
        next.sort_by(|a, b| a.outlook().total_cmp(&b.outlook()));
        beam.clear();
        for guess in next {
            if guess.listener.unexplained.is_empty() {
                if guess.cost < limit.min(as_text) {
                    (best, limit) = (Some((guess.sent.to_vec(), guess.cost)), guess.cost);
                }
            } else if beam.len() < BEAM && !beam.iter().any(|better| better.has_future_of(&guess)) {
                beam.push(guess);
            }
        }
    }
    best
}

impl<'r> Guess<'r> {
    /// An idle line, and each end of a character that the capture may have started in.
    fn openings(idle: Listener<'r>, link: Link) -> Vec<Self> {
        let opening = |listener, cost| Self {
            sent: ArrayVec::new(),
            cost,
            listener,
            context: Context::default(),
            gap: Gap::None,
        };
        let mut openings = vec![opening(idle, 0.0)];
        let Some(high) = idle.hear([link.polarity == Polarity::Normal]) else { return openings };
        for count in 0..=link.sender.format.data_bits {
            high.hear_any(count, &mut |_, listener| {
                openings.extend(listener.hear([true]).map(|it| opening(it, IRREGULARITY + Bits::from(count))));
            });
        }
        openings
    }

    /// Adds to `next` each way to go on by one character that fits what was received and costs less than `limit`.
    fn extend(&self, link: Link, limit: Bits, next: &mut Vec<Self>) {
        let format = link.sender.format;
        let Some(started) = self.listener.hear([false]) else { return };
        started.hear_any(format.data_bits, &mut |byte, listener| {
            let Some(stopped) = listener.hear(closing_bits(byte, format)) else { return };
            let (cost, context) = self.context.then(byte);
            for gap in Gap::iter() {
                let cost = self.cost + cost + if gap == self.gap { 0.0 } else { IRREGULARITY };
                if cost < limit
                    && let Some(listener) = stopped.wait(gap)
                {
                    let mut sent = self.sent.clone();
                    sent.push(byte);
                    next.push(Self { sent, cost, listener, context, gap });
                }
            }
        });
    }

    fn outlook(&self) -> Bits {
        self.cost + PROGRESS * self.listener.unexplained.len() as Bits
    }

    fn has_future_of(&self, other: &Self) -> bool {
        let state = |it: &Self| (it.context, it.gap, it.listener.unexplained.len(), it.listener.receiver);
        state(self) == state(other)
    }
}

impl Listener<'_> {
    fn hear(self, bits: impl IntoIterator<Item = bool>) -> Option<Self> {
        bits.into_iter().try_fold(self, |listener, bit| listener.pass(Some(bit)))
    }

    fn wait(self, gap: Gap) -> Option<Self> {
        match gap {
            Gap::None => Some(self),
            Gap::SecondStopBit => self.hear([true]),
            Gap::Pause => self.pass(None),
        }
    }

    /// Visits each value of `count` bits that it can hear.
    fn hear_any(self, count: u8, visit: &mut dyn FnMut(u8, Self)) {
        let Some(later) = count.checked_sub(1) else { return visit(0, self) };
        for bit in [false, true] {
            if let Some(listener) = self.pass(Some(bit)) {
                listener.hear_any(later, &mut |rest, listener| visit(rest << 1 | u8::from(bit), listener));
            }
        }
    }

    /// The listener after a bit or a pause, unless it would then have got something else than the real one.
    fn pass(mut self, bit: Option<bool>) -> Option<Self> {
        let mut agrees = true;
        let compare = |got: Received| {
            agrees &= self.unexplained.split_off_first().is_none_or(|&byte| byte == got.byte);
        };
        match bit {
            Some(bit) => self.receiver.hear(bit, compare),
            None => self.receiver.rest(compare),
        }
        (agrees && self.unexplained.first().is_none_or(|&byte| self.receiver.may_deliver(byte))).then_some(self)
    }
}
