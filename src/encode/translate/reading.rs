//! Reads the host's text in the encoding that it is in, which may not be the page that it has selected.

use unicode_width::UnicodeWidthChar;

use super::Source;
use crate::charset::{Charset, Page};
use crate::decode::{Frame, Kind};
use crate::dissector::Op;
use crate::encode::{Caveat, Caveats};
use crate::language::{Encoding, Evidence, Grounds};
use crate::screen::Screen;

const BYTE_ORDER_MARK: char = '\u{FEFF}';
const BLANK: (&[u8], char) = (b" ", ' ');

/// Characters, each with a byte for each of its cells.
type Characters<'t> = Vec<(&'t [u8], char)>;

pub struct Reader {
    /// The page that the user says the text is in.
    given: Option<Page>,
    grounds: Grounds,
    /// One for each page that text has come in, so the tables bound their number.
    evidence: Vec<Evidence>,
}

impl Reader {
    pub fn new(source: Source<'_>) -> Self {
        let grounds = if source.options.power_on_page().is_some() { Grounds::Stated } else { Grounds::Assumed };
        Self { given: source.page.map(Page::from), grounds, evidence: Vec::new() }
    }

    pub fn notice(&mut self, frame: &Frame<'_, '_>) {
        if matches!(frame.op(), Op::CodePage | Op::Locale) && !frame.is_faulty() {
            self.grounds = Grounds::Stated;
        }
    }

    /// The text of `frame`, if that is not what its own page makes of it.
    pub fn read<'t>(
        &mut self,
        frame: &Frame<'t, '_>,
        screen: &Screen,
        caveats: &mut Caveats,
    ) -> Option<Characters<'t>> {
        let (text, charset) = (frame.text_bytes().filter(|text| !text.is_ascii())?, frame.charset);
        let meant = match self.given {
            Some(page) => Encoding::Page(page),
            None => {
                let meant = self.infer(text, charset.page, screen)?;
                caveats.add(Caveat::Reread { meant, instead_of: charset.page });
                meant
            }
        };
        Some(match meant {
            Encoding::Page(page) => charset.with_page(page).decode(text).collect(),
            Encoding::Utf8 if frame.kind == Kind::Text => utf8_rows(text, charset, frame.set.rules.columns),
            Encoding::Utf8 => utf8(text, charset),
        })
    }

    fn infer(&mut self, text: &[u8], page: Page, screen: &Screen) -> Option<Encoding> {
        let index = self.evidence.iter().position(|evidence| evidence.page() == page).unwrap_or_else(|| {
            self.evidence.push(Evidence::new(page));
            self.evidence.len() - 1
        });
        self.evidence[index].read(text, self.grounds, |code| screen.has_glyph(code)).map(|verdict| verdict.meant)
    }
}

/// What is no UTF-8 is left out: it is what remains of a character that the host has cut in two.
fn utf8(text: &[u8], charset: Charset) -> Characters<'_> {
    let mut characters = Vec::new();
    for valid in text.utf8_chunks().map(|chunk| chunk.valid()) {
        for (at, character) in valid.char_indices().filter(|&(_, character)| character != BYTE_ORDER_MARK) {
            let bytes = &valid.as_bytes()[at..];
            characters.push(match character.width() {
                _ if character.is_ascii() => (&bytes[..1], charset.character(bytes[0])),
                Some(cells) => (&bytes[..cells.clamp(1, 2)], character),
                None => (&bytes[..1], char::REPLACEMENT_CHARACTER),
            });
        }
    }
    characters
}

fn width(characters: &Characters<'_>) -> usize {
    characters.iter().map(|(bytes, _)| bytes.len()).sum()
}

/// The same for running text. A host that pads its rows by counting bytes still means each to fill its row.
fn utf8_rows(text: &[u8], charset: Charset, columns: usize) -> Characters<'_> {
    let whole = utf8(text, charset);
    let counts_bytes = text.len().is_multiple_of(columns) && !width(&whole).is_multiple_of(columns);
    if !counts_bytes || !text.windows(2).any(|pair| pair == b"  ") {
        return whole;
    }
    let padded = |row| {
        let mut row = utf8(row, charset);
        row.extend(std::iter::repeat_n(BLANK, columns - width(&row)));
        row
    };
    text.chunks(columns).flat_map(padded).collect()
}
