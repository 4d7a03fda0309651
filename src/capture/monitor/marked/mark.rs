//! The words and arrows with which programmers note who sent something.

use crate::capture::text::{Sides, scan};
use crate::wire::Direction::{self, Device, Host};

/// Words that say it by how they start, as in `SendData`.
const STEMS: &[(Direction, &[&str])] = &[
    (Host, &["send", "sent", "writ", "wrote", "transmit", "request", "gesendet", "envi", "envo", "发送", "送信"]),
    (
        Device,
        &[
            "recv", "receiv", "rcv", "reply", "respons", "answer", "empfang", "recib", "receb", "reçu", "接收", "收到",
            "受信",
        ],
    ),
];
const WORDS: &[(Direction, &[&str])] = &[(Host, &["tx", "txd", "wr"]), (Device, &["rx", "rxd", "rd", "read", "got"])];
/// These have other uses, and count only where nothing else does.
const WEAK_WORDS: &[(Direction, &[&str])] = &[(Host, &["out", "w"]), (Device, &["in", "r"])];

/// The direction that `text` names, and where that mark ends.
pub fn find(text: &str) -> Option<(Direction, usize)> {
    let is_same = |word: &str, known: &str| word.eq_ignore_ascii_case(known);
    word_in(text, |word| {
        lookup(STEMS, word, |word, stem| scan::after(word, stem).is_some()).or(lookup(WORDS, word, is_same))
    })
    .or_else(|| arrow_in(text))
    .or_else(|| word_in(text, |word| lookup(WEAK_WORDS, word, is_same)))
}

fn lookup(table: &[(Direction, &[&str])], word: &str, fits: impl Fn(&str, &str) -> bool) -> Option<Direction> {
    table.iter().find(|(_, known)| known.iter().any(|known| fits(word, known))).map(|&(direction, _)| direction)
}

fn word_in(text: &str, direction_of: impl Fn(&str) -> Option<Direction>) -> Option<(Direction, usize)> {
    let mut end = 0;
    text.split_inclusive(|c: char| !c.is_alphabetic()).find_map(|piece| {
        let (start, word) = (end, piece.trim_end_matches(|c: char| !c.is_alphabetic()));
        end += piece.len();
        Some((direction_of(word)?, start + word.len()))
    })
}

/// An arrow points from the host, unless the name before it is the display's.
fn arrow_in(text: &str) -> Option<(Direction, usize)> {
    const SHAFT: [char; 6] = ['<', '>', '-', '=', '→', '←'];
    let head = text.find(['<', '>', '→', '←'])?;
    let (before, after) = (text[..head].trim_end_matches(SHAFT), text[head..].trim_start_matches(SHAFT));
    let arrow = &text[before.len()..text.len() - after.len()];
    let points_right = match (arrow.contains(['>', '→']), arrow.contains(['<', '←'])) {
        // A lone `<` with a `>` somewhere behind it is a bracket.
        (false, true) if arrow == "<" && !after.starts_with([' ', '\t']) && after.contains('>') => return None,
        (true, true) => return None,
        (right, _) => right,
    };
    let left = before.split_ascii_whitespace().next_back().and_then(Sides::named).unwrap_or(Host);
    Some((if points_right { left } else { left.opposite() }, text.len() - after.len()))
}
