//! Gives each glyph of a scene a code that its text does not need.

use super::{Draft, Letter};
use crate::dissector::Op;
use crate::encode::Phrasebook;
use crate::encode::phrasebook::state;
use crate::screen::Glyph;

/// The codes that a till's text is least likely to need.
const RARE_CODES: &[u8] = b"`^~|{}\\_";

fn is_text(lines: &[Vec<Letter>], code: u8) -> bool {
    lines.iter().flatten().any(|letter| letter.cell.glyph.is_none() && letter.cell.code == code)
}

/// Whether the text needs a code that has a glyph. Some sets can take that back only with a reset.
pub fn are_in_the_way(draft: &Draft<'_>, lines: &[Vec<Letter>]) -> bool {
    draft.glyphs.iter().any(|&(code, _)| is_text(lines, code))
}

/// Defines the glyphs that the display lacks, and puts their codes into `lines`.
pub fn define<'d>(draft: &mut Draft<'d>, book: &Phrasebook<'d>, lines: &mut [Vec<Letter>]) {
    let wanted: Vec<Glyph> = lines.iter().flatten().filter_map(|letter| letter.cell.glyph).collect();
    let had_none = draft.glyphs.is_empty();
    for &glyph in &wanted {
        if code_of(draft, glyph).is_some() {
            continue;
        }
        // Old glyphs stay for as long as there is room, as they tend to come again and some displays store each.
        let glyph_of = |code| draft.glyphs.iter().find(|&&(taken, _)| taken == code).map(|&(_, glyph)| glyph);
        let unused = RARE_CODES.iter().copied().filter(|&code| glyph_of(code).is_none());
        let oldest_first = draft.glyphs.iter().map(|&(code, _)| code);
        let mut free = (unused.chain(oldest_first).chain(b'!'..=b'~'))
            .filter(|&code| !is_text(lines, code) && glyph_of(code).is_none_or(|old| !wanted.contains(&old)));
        if let Some((code, definition)) = free.find_map(|code| Some((code, book.define(code, glyph)?))) {
            draft.say(book, Some(definition));
            draft.glyphs.retain(|&(taken, _)| taken != code);
            draft.glyphs.push((code, glyph));
        }
    }
    if had_none && !draft.glyphs.is_empty() {
        draft.say(book, book.say(Op::UseGlyphs, &[state(true)]));
    }
    for cell in lines.iter_mut().flatten().map(|letter| &mut letter.cell) {
        if let Some(glyph) = cell.glyph {
            match code_of(draft, glyph) {
                Some(code) => cell.code = code,
                None => (cell.glyph, cell.code, cell.character) = (None, b'?', '?'),
            }
        }
    }
}

fn code_of(draft: &Draft<'_>, glyph: Glyph) -> Option<u8> {
    draft.glyphs.iter().find(|&&(_, defined)| defined == glyph).map(|&(code, _)| code)
}
