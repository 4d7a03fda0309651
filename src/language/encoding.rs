//! Works out which encoding the host's text is in.
//!
//! Each pair of an encoding and a language keeps a tally of how much the words so far surprise it. The text is misread
//! once some other encoding is well ahead of the page that the display reads it in.

use arrayvec::ArrayVec;

use super::{Bits, LANGUAGES, Language, Word};
use crate::charset::{Charset, CodePage, Page};

/// After so many texts, or so many different words, only a word with a byte that is new is weighed.
const MAX_TEXTS: usize = 256;
const MAX_WORDS: usize = 32;
/// The most other pages that a verdict names.
const MAX_RIVALS: usize = 2;

/// A page that is this close behind the best cannot be ruled out.
const CLOSE: Bits = 3.0;
/// A language in a page that is not one of its own.
const UNUSUAL_PAGE: Bits = 3.0;
/// Each step down a language's list of pages.
const LESS_USUAL_PAGE: Bits = 0.5;
/// A word from another language, such as jalapeño on a German menu.
const LOANWORD: Bits = 8.0;
/// A host that changes its encoding. No tally falls further behind, so a long healthy start hides no fault.
const CHANGE: Bits = 20.0;
/// Words that cost this much more than random bytes are no language, however they compare.
const MAX_MISFIT: Bits = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Page(Page),
    Utf8,
}

/// How the page that the display reads text in is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grounds {
    /// It is what displays usually start in.
    Assumed,
    /// The user or the host has said so.
    Stated,
}

/// What the host's text is in, when that is not the display's page.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub meant: Encoding,
    /// Pages that give other words nearly as likely, as there is too little text to tell. The likeliest is first.
    pub rivals: ArrayVec<CodePage, MAX_RIVALS>,
    /// For each byte, whether the display makes something else of it.
    is_misread: [bool; 256],
}

/// All that is known of the text that a display reads in one page.
pub struct Evidence {
    page: Page,
    shown: Reader,
    others: Vec<Reader>,
    /// Those that have been weighed. One that comes again says nothing new.
    words: Vec<Box<[u8]>>,
    texts: usize,
    is_familiar: [bool; 256],
    verdict: Option<Verdict>,
}

/// One encoding, with the languages that it may hold.
struct Reader {
    encoding: Encoding,
    tallies: Vec<Tally>,
}

#[derive(Clone, Copy)]
struct Tally {
    language: &'static Language,
    /// The cost before any word.
    prior: Bits,
    cost: Bits,
    /// How much more the words cost than random bytes would.
    misfit: Bits,
}

impl Encoding {
    /// What `text` says in it.
    pub fn read(self, text: &[u8]) -> String {
        match self {
            Self::Page(page) => Charset::default().with_page(page).read(text),
            Self::Utf8 => String::from_utf8_lossy(text).replace('\u{FEFF}', ""),
        }
    }
}

impl Grounds {
    /// How far another encoding must be ahead.
    fn least_lead(self) -> Bits {
        match self {
            Self::Assumed => 5.0,
            Self::Stated => 14.0,
        }
    }
}

impl Evidence {
    pub fn new(page: Page) -> Self {
        let others = Reader::all().filter(|reader| reader.encoding != Encoding::Page(page.standard.into()));
        Self {
            page,
            shown: Reader::in_any_language(Encoding::Page(page)),
            others: others.collect(),
            words: Vec::new(),
            texts: 0,
            is_familiar: std::array::from_fn(|byte| byte < 0x80),
            verdict: None,
        }
    }

    pub fn page(&self) -> Page {
        self.page
    }

    /// Takes in `text`, and gives the verdict so far if the display misreads this text by it.
    ///
    /// `is_glyph` tells the bytes that the host has given shapes of its own.
    pub fn read(&mut self, text: &[u8], grounds: Grounds, is_glyph: impl Fn(u8) -> bool) -> Option<&Verdict> {
        if !self.is_settled() || self.has_new_byte(text) {
            self.study(text, grounds, &is_glyph);
        }
        self.verdict.as_ref().filter(|verdict| match verdict.meant {
            Encoding::Page(_) => text.iter().any(|&byte| verdict.is_misread[usize::from(byte)] && !is_glyph(byte)),
            // A host that cuts its rows at twenty bytes may cut the last character in two.
            Encoding::Utf8 => text.utf8_chunks().next().is_some_and(|start| !start.valid().is_ascii()),
        })
    }

    fn is_settled(&self) -> bool {
        self.texts >= MAX_TEXTS || self.words.len() >= MAX_WORDS
    }

    fn has_new_byte(&self, bytes: &[u8]) -> bool {
        bytes.iter().any(|&byte| !self.is_familiar[usize::from(byte)])
    }

    fn study(&mut self, text: &[u8], grounds: Grounds, is_glyph: impl Fn(u8) -> bool) {
        // Vendors fill the rest of the Katakana page with bars and signs.
        let is_katakana = self.page.standard == CodePage::Katakana;
        let is_picture = |byte| is_glyph(byte) || (is_katakana && matches!(byte, 0x80..=0xA0 | 0xE0..));
        let known_words = self.words.len();
        for word in Word::all_in(text) {
            let is_wanted = !self.is_settled() || self.has_new_byte(word.bytes);
            let is_new = is_wanted && !self.words.iter().any(|known| **known == *word.bytes);
            if is_new && !word.bytes.iter().all(|&byte| byte.is_ascii() || is_picture(byte)) {
                self.weigh(word);
            }
        }
        text.iter().for_each(|&byte| self.is_familiar[usize::from(byte)] = true);
        self.texts += 1;
        if self.words.len() > known_words {
            self.verdict = self.judge(grounds);
        }
    }

    fn weigh(&mut self, word: Word<'_>) {
        self.words.push(word.bytes.into());
        word.bytes.iter().for_each(|&byte| self.is_familiar[usize::from(byte)] = true);
        let least = self.readers().map(|reader| reader.weigh(word)).fold(Bits::INFINITY, Bits::min);
        for tally in self.readers().flat_map(|reader| &mut reader.tallies) {
            let afresh = least + CHANGE + tally.prior;
            if afresh < tally.cost {
                (tally.cost, tally.misfit) = (afresh, 0.0);
            }
        }
    }

    fn readers(&mut self) -> impl Iterator<Item = &mut Reader> {
        std::iter::once(&mut self.shown).chain(&mut self.others)
    }

    fn judge(&self, grounds: Grounds) -> Option<Verdict> {
        let mut ranking: Vec<_> = self.others.iter().filter_map(|it| Some((it.encoding, it.best()?))).collect();
        ranking.sort_by(|(_, a), (_, b)| a.cost.total_cmp(&b.cost));
        let &(leader, best) = ranking.first()?;
        if self.shown.best()?.cost - best.cost < grounds.least_lead() || best.misfit > MAX_MISFIT {
            return None;
        }

        let words = self.words.join(&b' ');
        let reading = leader.read(&words);
        // Müsli may be Turkish, but of the pages that read alike, a display is likelier to have the more usual.
        let is_near = |reader: &&Reader| reader.best().is_some_and(|tally| tally.cost - best.cost < LOANWORD);
        let meant = self.others.iter().filter(is_near).map(|it| it.encoding).find(|it| it.read(&words) == reading)?;
        let (mut readings, mut rivals) = (vec![reading], ArrayVec::new());
        for &(encoding, _) in ranking.iter().take_while(|(_, tally)| tally.cost - best.cost < CLOSE) {
            let reading = encoding.read(&words);
            if let Encoding::Page(page) = encoding
                && !readings.contains(&reading)
                && rivals.try_push(page.standard).is_ok()
            {
                readings.push(reading);
            }
        }
        let is_misread = std::array::from_fn(|byte| {
            let [meant, shown] = [meant, self.shown.encoding].map(|encoding| encoding.read(&[byte as u8]));
            // Half of a character reads as none in any page.
            meant != shown || meant.contains(char::REPLACEMENT_CHARACTER)
        });
        Some(Verdict { meant, rivals, is_misread })
    }
}

impl Reader {
    /// Each page that some language is written in, the more usual first, and UTF-8.
    fn all() -> impl Iterator<Item = Self> {
        let mut readers: Vec<Self> = Vec::new();
        for language in &LANGUAGES {
            for (rank, &page) in language.pages.iter().enumerate() {
                let encoding = Encoding::Page(page.into());
                let tally = Tally::new(language, LESS_USUAL_PAGE * rank as Bits);
                match readers.iter_mut().find(|reader| reader.encoding == encoding) {
                    Some(reader) => reader.tallies.push(tally),
                    None => readers.push(Self { encoding, tallies: vec![tally] }),
                }
            }
        }
        readers.into_iter().chain([Self::in_any_language(Encoding::Utf8)])
    }

    fn in_any_language(encoding: Encoding) -> Self {
        let tally = |language: &'static Language| match encoding {
            Encoding::Page(page) if !language.pages.contains(&page.standard) => Tally::new(language, UNUSUAL_PAGE),
            _ => Tally::new(language, 0.0),
        };
        Self { encoding, tallies: LANGUAGES.iter().map(tally).collect() }
    }

    /// Adds `word` to each tally, and gives the least of them.
    fn weigh(&mut self, word: Word<'_>) -> Bits {
        let text = self.encoding.read(word.bytes);
        let spelling = word.spelled(&text);
        let costs: Vec<Bits> = self.tallies.iter().map(|tally| tally.language.cost(&spelling)).collect();
        let chance = chance_cost(word.bytes, &text);
        // Random bytes are seldom valid UTF-8, so it may hold emoji, and languages that the table lacks.
        let is_utf8 = self.encoding == Encoding::Utf8 && str::from_utf8(word.bytes).is_ok();
        let most = costs.iter().map(|cost| cost + LOANWORD).fold(if is_utf8 { chance } else { Bits::MAX }, Bits::min);
        for (tally, cost) in self.tallies.iter_mut().zip(costs) {
            tally.cost += cost.min(most);
            tally.misfit += cost.min(most) - chance;
        }
        self.best().map_or(Bits::INFINITY, |tally| tally.cost)
    }

    fn best(&self) -> Option<Tally> {
        self.tallies.iter().copied().min_by(|a, b| a.cost.total_cmp(&b.cost))
    }
}

impl Tally {
    fn new(language: &'static Language, page_cost: Bits) -> Self {
        let prior = language.rarity + page_cost;
        Self { language, prior, cost: prior, misfit: 0.0 }
    }
}

/// What `bytes`, which read as `text`, would cost as a word in a script that the table lacks.
fn chance_cost(bytes: &[u8], text: &str) -> Bits {
    const WORD: Bits = 6.0;
    const LETTER_OF_AN_ALPHABET: Bits = 6.0;
    const ANY_BYTE: Bits = 7.0;
    let is_alphabet = text.chars().count() == bytes.len();
    WORD + bytes.len() as Bits * if is_alphabet { LETTER_OF_AN_ALPHABET } else { ANY_BYTE }
}

/// What `words` cost in the encoding and language that suit them best.
pub fn least_cost(words: &[Word<'_>]) -> Bits {
    let total = |mut reader: Reader| words.iter().fold(0.0, |_, &word| reader.weigh(word));
    Reader::all().map(total).fold(Bits::INFINITY, Bits::min)
}
