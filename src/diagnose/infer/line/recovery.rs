//! Proves a mismatch by undoing it.

use strum::IntoEnumIterator;

use super::search::{self, MAX_MEAN_COST};
use super::texture::distinct;
use super::traffic::{self, RANDOM_BYTE, REPEAT};
use crate::language::Bits;
use crate::uart::{Link, Polarity, Port, Resync};
use crate::wire::{CharacterFormat, Parity};

/// So many received bytes must be explained, to the last bit.
const MAX_SAMPLE: usize = 64;
/// The recovered bytes must cost this much less than the received ones do, as traffic or as noise.
const PROOF: Bits = 20.0;
/// Text has at least so many different letters and digits.
const LEAST_VARIETY: usize = 4;
/// The sender's rate as a fraction of the receiver's. Beyond these, too many bits are lost to prove anything.
const SLOWER: [(u32, u32); 3] = [(1, 2), (2, 3), (3, 4)];

/// How the bytes came to be garbled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    /// The ends of this link disagree. Its rates are only in proportion unless the capture gives the receiver's.
    Link(Link),
    /// The data bits are inverted but the start and stop bits are not, as by a setting of the port.
    InvertedData,
}

/// A mismatch, and the start of what the host sent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recovery {
    pub mismatch: Mismatch,
    /// Where the line has lost bits, these are the likeliest bytes.
    pub sent: Vec<u8>,
}

/// The mismatch whose undoing gives the best text, if any gives text.
pub fn recover(received: &[u8], port: Port) -> Option<Recovery> {
    // An inverted line idles low, which a receiver reports as NUL.
    let received = received.strip_prefix(&[0]).unwrap_or(received);
    let sample = &received[..received.len().min(MAX_SAMPLE)];
    let mut limit = noise_cost(sample).min(traffic::costs(sample).sum()) - PROOF;
    let mut best = None;

    let flipped: Vec<u8> = sample.iter().map(|byte| !byte).collect();
    let cost = traffic::costs(&flipped).sum();
    if cost < limit.min(MAX_MEAN_COST * flipped.len() as Bits) && is_varied(&flipped) {
        (best, limit) = (Some(Recovery { mismatch: Mismatch::InvertedData, sent: flipped }), cost);
    }
    for link in suspects(sample, port) {
        for resync in Resync::iter() {
            if let Some((sent, cost)) = search::likeliest(sample, link, resync, limit).filter(|it| is_varied(&it.0)) {
                (best, limit) = (Some(Recovery { mismatch: Mismatch::Link(link), sent }), cost);
            }
        }
    }
    // Russian in KOI8-R, for one, is Latin text with bit 7 set.
    best.filter(|_| limit + PROOF < traffic::cost_as_language(sample))
}

/// The links that can be undone. Of two that explain as much, the first is the likelier.
fn suspects(sample: &[u8], port: Port) -> impl Iterator<Item = Link> {
    let seven_bits = Port { format: CharacterFormat { data_bits: 7, parity: Parity::Even, stop_bits: 1 }, ..port };
    let may_be_seven_bits = sample.is_ascii() && port.format == CharacterFormat::default();
    // The search tries a second stop bit by itself.
    let port = Port { format: CharacterFormat { stop_bits: 1, ..port.format }, ..port };
    let formats = port.in_other_formats().map(move |sender| Link { sender, ..Link::matched(port) });
    let ports = std::iter::once(port).chain(may_be_seven_bits.then_some(seven_bits));
    formats.chain(ports.flat_map(|port| {
        let matched = Link::matched(port);
        let at = |(times, over)| Link { sender: Port { baud: port.baud / over * times, ..port }, ..matched };
        std::iter::once(Link { polarity: Polarity::Inverted, ..matched }).chain(SLOWER.map(at))
    }))
}

/// What `bytes` cost if they mean nothing.
fn noise_cost(bytes: &[u8]) -> Bits {
    // Runs are cheap, or a blank image would prove anything that turns it into padding.
    let as_runs = bytes.chunk_by(u8::eq).map(|run| RANDOM_BYTE + REPEAT * (run.len() as Bits).log2()).sum();
    // So are serial numbers and hex digits, which draw on few characters.
    let variety = distinct(bytes.iter().copied()) as Bits;
    let as_code = bytes.len() as Bits * variety.log2() + variety * RANDOM_BYTE / 2.0;
    if bytes.iter().all(u8::is_ascii_alphanumeric) { as_code.min(as_runs) } else { as_runs }
}

fn is_varied(bytes: &[u8]) -> bool {
    distinct(bytes.iter().copied().filter(u8::is_ascii_alphanumeric)) >= LEAST_VARIETY
}
