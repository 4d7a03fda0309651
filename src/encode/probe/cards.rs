//! Bytes that every mode, or every code page, draws differently.

use std::cmp::Reverse;

use strum::IntoEnumIterator;

use super::{TEXTS, likeness};
use crate::charset::{Charset, CodePage};
use crate::dissector::{CommandSet, Dissectors};
use crate::encode::{Painter, Pole};
use crate::screen::Picture;

/// The most characters on the card for code pages.
const MAX_CODES: usize = 8;

/// Bytes, and what each candidate makes of them.
pub struct Card<T> {
    pub bytes: Vec<u8>,
    pub faces: Vec<Face<T>>,
}

/// What some candidates show alike.
pub struct Face<T> {
    pub candidates: Vec<T>,
    pub picture: Picture,
}

impl<T: Copy> Card<T> {
    fn new(bytes: Vec<u8>, candidates: impl Iterator<Item = T>, draw: impl Fn(T, &[u8]) -> Picture) -> Self {
        let mut faces: Vec<Face<T>> = Vec::new();
        for candidate in candidates {
            let picture = draw(candidate, &bytes);
            match faces.iter_mut().find(|face| face.picture.all_rows() == picture.all_rows()) {
                Some(face) => face.candidates.push(candidate),
                None => faces.push(Face { candidates: vec![candidate], picture }),
            }
        }
        Self { bytes, faces }
    }

    /// The candidates that come closest to what was `seen`. None may come close enough.
    pub fn likeliest(&self, seen: &str) -> Vec<T> {
        let scores: Vec<f64> = self.faces.iter().map(|face| likeness::of(seen, &face.picture.all_rows())).collect();
        let best = scores.iter().copied().fold(likeness::ENOUGH, f64::max);
        let faces = self.faces.iter().zip(scores).filter(|&(_, score)| score == best);
        faces.flat_map(|(face, _)| face.candidates.iter().copied()).collect()
    }
}

impl<'d> Card<&'d CommandSet> {
    /// For the modes that the model of `dissectors` has.
    pub fn of_modes(dissectors: &'d Dissectors) -> Self {
        let bytes = TEXTS.modes.concat().into_bytes();
        Self::new(bytes, dissectors.modes(), |mode, bytes| Pole::new(dissectors, mode).shows(bytes))
    }
}

impl Card<CodePage> {
    /// For the page that `pole` is in when no command has selected one.
    pub fn of_pages(pole: Pole<'_>) -> Self {
        let pages = || CodePage::iter().filter(|&page| page != CodePage::Unmapped);
        let codes = telling_codes(&pages().map(Charset::from).collect::<Vec<_>>());
        let bytes = Painter::new(Pole { page: None, ..pole }).paint_codes(&codes);
        // The bytes may hold a reset, which on some models would leave any page but one.
        let draw = |page, _: &[u8]| Pole { page: Some(page), ..pole }.shows(&codes);
        Self::new(bytes, pages(), draw)
    }
}

/// Few bytes that part the `charsets`, and as often as may be in letters, which are the easiest to tell apart.
fn telling_codes(charsets: &[Charset]) -> Vec<u8> {
    let readings = |codes: &[u8]| {
        let mut readings: Vec<String> = charsets.iter().map(|charset| charset.read(codes)).collect();
        readings.sort();
        readings.dedup();
        readings.len()
    };
    let letters = |code| charsets.iter().filter(|charset| charset.character(code).is_alphabetic()).count();
    let mut codes = Vec::new();
    while codes.len() < MAX_CODES {
        let unused = (0xA1..0xFF).chain(0x80..0xA0).filter(|code| !codes.contains(code));
        let best = unused.min_by_key(|&code| Reverse((readings(&[&codes[..], &[code]].concat()), letters(code))));
        codes.extend(best);
    }
    codes
}
