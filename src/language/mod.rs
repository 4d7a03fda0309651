//! How surprising a word is in each language, going by its pairs of letters, and so which encoding text is in.

mod encoding;
#[rustfmt::skip]
mod table;
mod word;

use std::sync::OnceLock;

pub use encoding::{Encoding, Evidence, Grounds, least_cost};
use table::LANGUAGES;
use word::Spelling;
pub use word::Word;

use crate::charset::CodePage;

/// Surprise: each bit halves the odds.
pub type Bits = f32;

/// The pages that hosts encode in, the likeliest first.
pub const LIKELY_PAGES: [CodePage; 20] = {
    use CodePage::*;
    [
        Windows1252,
        Cp437,
        Cp850,
        Cp858,
        Windows1251,
        Cp866,
        Windows1250,
        Cp852,
        Iso8859_15,
        Windows1253,
        Cp737,
        Windows1254,
        Cp857,
        Windows1257,
        Cp775,
        Windows1255,
        Cp862,
        Windows1256,
        Katakana,
        Gbk,
    ]
};

/// A letter that the language does not have.
const FOREIGN_LETTER: Bits = 19.0;
/// A word that is there only to try letters out.
const SPECIMEN: Bits = 9.0;
const SHORTEST_SPECIMEN: usize = 3;
const FIRST_LETTERS: &str = "аАαΑא";
/// The class that stands for both ends of a word.
const EDGE: usize = 0;

struct Language {
    /// The pages that it is written in, the most usual first.
    pub pages: &'static [CodePage],
    /// The surprise at meeting it on a till.
    pub rarity: Bits,
    /// The characters of each class from 1 on, with spaces between. In an alphabet, a class is the forms of a letter.
    classes: &'static str,
    /// For each class, the cost of a character of each class after it. A single row serves for all.
    pairs: &'static [&'static [u8]],
    /// Each character with its class, sorted when first needed.
    index: OnceLock<Vec<(char, usize)>>,
}

impl Language {
    const fn new(
        pages: &'static [CodePage],
        rarity: Bits,
        classes: &'static str,
        pairs: &'static [&'static [u8]],
    ) -> Self {
        Self { pages, rarity, classes, pairs, index: OnceLock::new() }
    }

    pub fn cost(&self, spelling: &Spelling) -> Bits {
        let letters: Bits = spelling.runs_of_letters().map(|letters| self.cost_of_letters(letters)).sum();
        (spelling.typography + letters).min(self.cost_as_specimen(&spelling.characters).unwrap_or(Bits::MAX))
    }

    /// People test a display with their own letters in a row, as in äöüÄÖÜß, or with the start of their alphabet.
    fn cost_as_specimen(&self, letters: &[char]) -> Option<Bits> {
        let is_fresh = |(at, letter): (usize, &char)| !letter.is_ascii() && !letters[..at].contains(letter);
        (letters.len() >= SHORTEST_SPECIMEN && letters.iter().enumerate().all(is_fresh)).then_some(())?;
        let classes: Vec<_> = letters.iter().map(|&letter| self.class_of(letter)).collect::<Option<_>>()?;
        if self.classes.starts_with("aA ") {
            let own_letters = (self.pairs[0].len() - self.class_of('z')? - 1) as Bits;
            let in_any_order = letters.len() as Bits * own_letters.log2();
            // In order, each is only there or not.
            return Some(SPECIMEN + if classes.is_sorted() { in_any_order.min(own_letters) } else { in_any_order });
        }
        let is_in_order = FIRST_LETTERS.contains(letters[0]) && classes.windows(2).all(|pair| pair[1] == pair[0] + 1);
        is_in_order.then_some(SPECIMEN)
    }

    fn cost_of_letters(&self, letters: &[char]) -> Bits {
        let (mut cost, mut before) = (0.0, EDGE);
        for class in letters.iter().map(|&letter| self.class_of(letter)).chain([Some(EDGE)]) {
            cost += class.map_or(FOREIGN_LETTER, |class| bits(self.pairs.get(before).unwrap_or(&self.pairs[0])[class]));
            before = class.unwrap_or(before);
        }
        cost
    }

    fn class_of(&self, letter: char) -> Option<usize> {
        let index = self.index.get_or_init(|| {
            let classes = self.classes.split(' ').zip(EDGE + 1..);
            let mut index: Vec<_> =
                classes.flat_map(|(forms, class)| forms.chars().map(move |it| (it, class))).collect();
            index.sort();
            index
        });
        index.binary_search_by_key(&letter, |&(letter, _)| letter).ok().map(|at| index[at].1)
    }
}

/// The cost of one ASCII letter rather than another, in no one language and in either case.
pub fn plain_letter_cost(before: Option<u8>, letter: u8) -> Bits {
    let place = |letter: u8| usize::from(letter.to_ascii_lowercase() - b'a');
    bits(table::PLAIN[before.map_or(EDGE, |before| 1 + place(before))][place(letter)])
}

/// The table counts half bits from the digit 0.
fn bits(entry: u8) -> Bits {
    Bits::from(entry - b'0') / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_class_has_a_column_and_no_character_has_two_classes() {
        for language in &LANGUAGES {
            let width = 1 + language.classes.split(' ').count();
            assert!([1, width].contains(&language.pairs.len()) && language.pairs.iter().all(|row| row.len() == width));
            assert!(language.class_of('a').is_some());
            assert!(language.index.get().unwrap().is_sorted_by(|a, b| a.0 < b.0), "{}", language.classes);
        }
    }
}
