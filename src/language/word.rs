//! Cuts text into words, and weighs what all languages have in common: capitals, signs and the pieces of frames.

use super::Bits;

/// The most bytes of a word that count. Chinese and Thai have no spaces.
const MAX_WORD: usize = 48;
/// A small letter or a capital where the other belongs.
const BROKEN_CASE: Bits = 11.0;
/// A letter that touches a number, as in 200г.
const UNIT: Bits = 2.0;
/// An accented letter alone beside a number, where a currency sign belongs. Only à is at home there.
const LONE_ACCENT: Bits = 8.0;
/// One shape of an Arabic letter rather than another, in a page that has several.
const ARABIC_SHAPE: Bits = 1.0;

/// A run of bytes with at least one outside ASCII. It is the same run in every encoding.
#[derive(Clone, Copy)]
pub struct Word<'t> {
    pub bytes: &'t [u8],
    /// Where it starts in its text.
    pub start: usize,
    number: Option<Number>,
}

/// How near a word is to a number.
#[derive(Clone, Copy, PartialEq)]
enum Number {
    Touching,
    OneSpaceAway,
}

/// A word as one encoding reads it.
pub struct Spelling {
    pub(super) characters: Vec<char>,
    /// The cost of all but the choice of letters.
    pub(super) typography: Bits,
}

impl<'t> Word<'t> {
    pub fn all_in(text: &'t [u8]) -> impl Iterator<Item = Self> {
        // No encoding has a byte below 40 as the second of a character.
        let runs = text.split(|&byte| byte < 0x40).scan(0, |next, run| {
            let start = std::mem::replace(next, *next + run.len() + 1);
            Some((start, run))
        });
        runs.filter(|(_, run)| !run.is_ascii()).map(|(start, run)| {
            let number = match (&text[..start], &text[start + run.len()..]) {
                ([.., b'0'..=b'9'], _) | (_, [b'0'..=b'9', ..]) => Some(Number::Touching),
                ([.., b'0'..=b'9', b' '], _) | (_, [b' ', b'0'..=b'9', ..]) => Some(Number::OneSpaceAway),
                _ => None,
            };
            Self { bytes: &run[..run.len().min(MAX_WORD)], start, number }
        })
    }

    /// The word if its bytes mean `text`.
    pub fn spelled(self, text: &str) -> Spelling {
        let characters: Vec<char> = text.chars().collect();
        let signs = characters.iter().enumerate().filter(|&(_, &character)| !is_letter(character));
        let sign_costs = signs.map(|(at, &sign)| self.sign_cost(&characters[..at], sign, &characters[at + 1..]));
        let mut spelling = Spelling { typography: sign_costs.sum(), characters };
        let unit = if self.number == Some(Number::Touching) { UNIT } else { 0.0 };
        spelling.typography += spelling.runs_of_letters().map(|letters| unit + case_cost(letters)).sum::<Bits>();
        if self.number.is_some() && matches!(spelling.characters[..], [it @ 'À'..='ž'] if is_letter(it) && it != 'à')
        {
            spelling.typography += LONE_ACCENT;
        }
        let shaped = spelling.characters.iter().filter(|letter| matches!(letter, '\u{FB50}'..='\u{FEFC}'));
        spelling.typography += ARABIC_SHAPE * shaped.count() as Bits;
        spelling
    }

    /// By the sign's kind and its place. These are estimates.
    fn sign_cost(self, before: &[char], sign: char, after: &[char]) -> Bits {
        let (before, after) = (before.last().copied(), after.first().copied());
        let is_piece = || PIECES.iter().any(|(left, right)| left.contains(sign) || right.contains(sign));
        let [by_number, alone, opening, closing, in_word]: [u8; 5] = match sign {
            char::REPLACEMENT_CHARACTER => [24; 5],
            '€' | '£' => [2, 6, 11, 11, 22],
            '¥' | '¢' | '₪' | '฿' | '₫' | '₧' | '№' | '￥' => [6, 9, 14, 14, 22],
            '°' | '×' | '½' | '¼' | '¾' | '±' | 'µ' | '§' => [7, 9, 10, 12, 20],
            '÷' | '≥' | '≤' | '≈' | '√' | '∙' | '¶' | 'ƒ' | '‰' | '←'..='↓' | '★' | '☆' | '○' | '●' => {
                [10, 11, 16, 16, 24]
            }
            '²' | '³' if before == Some('m') => [3, 3, 3, 3, 20],
            '²' | '³' | 'º' | 'ª' | '™' | '®' | '…' | '،' | '؟' => [9, 10, 18, 10, 20],
            '¡' | '¿' | '„' | '‘' => [12, 12, 7, 18, 20],
            '«' | '»' | '“' | '”' | '—' | '•' | '©' | '│' | '║' => [10, 9, 10, 10, 20],
            '’' | '´' | '·' | '–' | '\u{A0}' | '\u{3000}'..='\u{30FF}' | '\u{FF01}'..='\u{FF65}' => [9; 5],
            // A national set may make letters of these.
            '@'..='~' => [10; 5],
            '\u{2500}'..='\u{25FF}' if before == Some(sign) => [1, 1, 5, 5, 5],
            _ if before.is_some_and(|before| joins(before, sign)) => [3, 3, 7, 7, 7],
            _ if is_piece() => [12, 9, 17, 17, 24],
            _ => [19, 16, 21, 21, 26],
        };
        Bits::from(match [before, after].map(|neighbour| neighbour.is_some_and(is_letter)) {
            [true, true] => in_word,
            [false, true] => opening,
            [true, false] => closing,
            _ if self.number.is_some() => by_number,
            _ => alone,
        })
    }
}

impl Spelling {
    pub(super) fn runs_of_letters(&self) -> impl Iterator<Item = &[char]> {
        self.characters.split(|&character| !is_letter(character)).filter(|run| !run.is_empty())
    }
}

/// The pieces of frames and bars: each on the left joins each on the right.
const PIECES: [(&str, &str); 3] = [("─┌└├┬┴┼", "─┐┘┤┬┴┼"), ("═╔╚╠╦╩╬", "═╗╝╣╦╩╬"), ("█▓▒░▀▄▐■", "█▓▒░▀▄▌■")];

fn joins(before: char, piece: char) -> bool {
    PIECES.iter().any(|(left, right)| left.contains(before) && right.contains(piece))
}

fn is_letter(character: char) -> bool {
    match character {
        'ª' | 'º' | 'µ' | 'ƒ' | 'ˆ' | 'ˇ' | 'ⁿ' => false,
        // The tones of Vietnamese and Thai.
        '\u{300}'..='\u{323}' | '\u{E47}'..='\u{E4E}' => true,
        _ => character.is_alphabetic(),
    }
}

/// A word is in small letters, in capitals, or has a capital first.
fn case_cost(letters: &[char]) -> Bits {
    let cased = letters.iter().filter(|&&letter| letter != 'ß' && (letter.is_lowercase() || letter.is_uppercase()));
    let capitals: Vec<bool> = cased.map(|letter| letter.is_uppercase()).collect();
    let changes = capitals.windows(2).enumerate().filter(|(_, pair)| pair[0] != pair[1]);
    let breaks = changes.filter(|&(at, pair)| at > 0 || pair[1]).count();
    capitals.len().min(1) as Bits + BROKEN_CASE * breaks as Bits
}
