//! Turns the characters of a scene into bytes that the display has, and makes each row fit.

use strum::IntoEnumIterator;

use super::{Draft, Pages};
use crate::charset::{Charset, NationalSet};
use crate::dissector::{CellKind, Op, Param, Value};
use crate::encode::scene::{plain, punctuation};
use crate::encode::{Caveat, Caveats, Phrasebook, Scene, SceneRow};
use crate::screen::{Cell, Part};

/// For a character that nothing can stand for.
const UNKNOWN: &str = "?";

/// One byte of text.
#[derive(Clone, Copy)]
pub struct Letter {
    /// What its cell is to hold.
    pub cell: Cell,
    table: Table,
}

/// What a byte must be read through.
#[derive(Clone, Copy)]
enum Table {
    Any,
    Page(usize),
    National(NationalSet),
}

impl Letter {
    pub const BLANK: Self = Self { cell: Cell::BLANK, table: Table::Any };

    /// Has the display read this letter as it is meant.
    pub fn prepare<'d>(&self, draft: &mut Draft<'d>, book: &Phrasebook<'d>, pages: &Pages<'d>) {
        match self.table {
            Table::Page(index) => pages.select(index, draft, book),
            Table::National(set) if draft.national.replace(set) != Some(set) => {
                draft.say(book, book.say_plainly(Op::NationalSet, &[national(set)]));
            }
            _ => {}
        }
    }

    pub fn shows_in(&self, cell: &Cell) -> bool {
        // A glyph hides whatever character its code has.
        *cell
            == Cell { character: if cell.glyph.is_some() { cell.character } else { self.cell.character }, ..self.cell }
    }
}

/// Selects the first page and the first national set that `letters` need, so that few commands come among them.
pub fn prepare_start<'d>(letters: &[Letter], draft: &mut Draft<'d>, book: &Phrasebook<'d>, pages: &Pages<'d>) {
    let page = letters.iter().find(|letter| matches!(letter.table, Table::Page(_)));
    let national = letters.iter().find(|letter| matches!(letter.table, Table::National(_)));
    page.into_iter().chain(national).for_each(|letter| letter.prepare(draft, book, pages));
}

fn national(set: NationalSet) -> (Param, Value) {
    (Param::National, Value::National(set))
}

fn of_bytes(bytes: &[u8], cell: Cell, table: Table) -> Vec<Letter> {
    let parts: &[Part] = if bytes.len() == 2 { &[Part::Left, Part::Right] } else { &[Part::Whole] };
    bytes.iter().zip(parts).map(|(&code, &part)| Letter { cell: Cell { code, part, ..cell }, table }).collect()
}

/// `codes` as they are, which `charset` is expected to read.
pub fn of_codes(codes: &[u8], charset: Charset) -> Vec<Letter> {
    charset.decode(codes).flat_map(|(bytes, character)| of_bytes(bytes, plain(character), Table::Any)).collect()
}

/// Sets the rows of one scene.
pub struct Typesetter<'a, 'd> {
    book: &'a Phrasebook<'d>,
    pages: &'a Pages<'d>,
    /// As few pages as have the scene's characters, each with those that it is for.
    palette: Vec<(usize, Vec<char>)>,
    respelt: Vec<(char, String)>,
}

/// How text reaches the display.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Delivery {
    /// With commands between its bytes where need be.
    Running,
    /// Inside one command, and so in one page.
    String,
}

impl<'a, 'd> Typesetter<'a, 'd> {
    pub fn new(scene: &Scene, book: &'a Phrasebook<'d>, pages: &'a Pages<'d>, current: Option<usize>) -> Self {
        let cells = scene.rows.iter().flat_map(cells_of).filter(|cell| cell.glyph.is_none());
        let mut missing: Vec<char> = cells.map(|cell| cell.character).filter(|it| !it.is_ascii()).collect();
        missing.sort_unstable();
        missing.dedup();
        let mut palette = Vec::new();
        while let Some(index) = pages.best_for(&missing, current) {
            palette.push((index, missing.extract_if(.., |&mut it| pages.encode(index, it).is_some()).collect()));
        }
        Self { book, pages, palette, respelt: Vec::new() }
    }

    /// For each row, the letters of its cells, or of its marquee.
    pub fn lines(mut self, scene: &Scene, caveats: &mut Caveats) -> Vec<Vec<Letter>> {
        let book = self.book;
        let runs = [Op::MoveTo, Op::MoveToCell, Op::Home].into_iter().any(|op| book.has(op)) || !book.has(Op::WriteRow);
        let line = |row: &SceneRow| {
            let delivery = if runs && row.marquee().is_none() { Delivery::Running } else { Delivery::String };
            let mut line: Vec<Letter> = cells_of(row).into_iter().flat_map(|cell| self.set(cell, delivery)).collect();
            if row.marquee().is_none() && scene.kind == CellKind::Characters {
                squeeze(&mut line, book.pole.mode.rules.columns, caveats);
            }
            line
        };
        let lines = scene.rows.iter().map(line).collect();
        self.report(caveats);
        lines
    }

    fn set(&mut self, cell: Cell, delivery: Delivery) -> Vec<Letter> {
        if cell.glyph.is_some() && cell.mark.is_none() {
            return vec![Letter { cell, table: Table::Any }];
        }
        // Without its point, an amount would be a hundred times too much.
        let can_mark =
            || delivery == Delivery::Running && cell.character.is_ascii() && self.book.has(Op::MarkedCharacter);
        if let Some(mark) = cell.mark.filter(|_| cell.glyph.is_some() || !can_mark()) {
            let apart =
                [Cell { mark: None, ..cell }, Cell { character: punctuation(mark), glyph: None, mark: None, ..cell }];
            return apart.into_iter().flat_map(|cell| self.set(cell, delivery)).collect();
        }
        self.as_itself(cell, delivery).unwrap_or_else(|| {
            let spelling = deunicode::deunicode_char(cell.character).filter(|it| !it.contains(char::is_control));
            let spelling = spelling.filter(|_| !cell.character.is_ascii()).unwrap_or(UNKNOWN);
            let set = spelling.chars().filter_map(|character| self.as_itself(Cell { character, ..cell }, delivery));
            let letters: Vec<Letter> = set.flatten().collect();
            if self.respelt.iter().all(|&(known, _)| known != cell.character) {
                self.respelt.push((cell.character, letters.iter().map(|letter| letter.cell.character).collect()));
            }
            letters
        })
    }

    fn as_itself(&self, cell: Cell, delivery: Delivery) -> Option<Vec<Letter>> {
        let character = cell.character;
        if let Ok(byte @ ..=0x7F) = u8::try_from(character) {
            let is_traded =
                byte.is_ascii_punctuation() && NationalSet::iter().any(|it| it.character(byte) != character);
            let table = if is_traded { Table::National(NationalSet::default()) } else { Table::Any };
            let is_shown = byte == b' ' || (byte.is_ascii_graphic() && self.book.pole.mode.has_character(byte));
            return is_shown.then(|| of_bytes(&[byte], cell, table));
        }
        let mut pages = self.palette.iter().take(if delivery == Delivery::String { 1 } else { usize::MAX });
        let in_page = pages.find_map(|&(index, _)| {
            self.pages.encode(index, character).map(|bytes| of_bytes(bytes.as_ref(), cell, Table::Page(index)))
        });
        in_page.or_else(|| {
            NationalSet::iter().filter(|_| delivery == Delivery::Running).find_map(|set| {
                let byte = (b'!'..=b'~').find(|&byte| set.character(byte) == character)?;
                self.book.say_plainly(Op::NationalSet, &[national(set)])?;
                Some(of_bytes(&[byte], cell, Table::National(set)))
            })
        })
    }

    fn report(self, caveats: &mut Caveats) {
        for (index, characters) in &self.palette {
            let page = self.pages.page(*index);
            if self.pages.is_assumed(*index) {
                caveats.add(Caveat::AssumedPage(page));
            }
            let dissenters = self.pages.dissenters(*index, characters);
            if !dissenters.is_empty() && self.pages.stated() != Some(*index) {
                caveats.add(Caveat::PageDiffers(page, dissenters));
            }
        }
        if !self.respelt.is_empty() {
            caveats.add(Caveat::Respelt(self.respelt));
        }
    }
}

fn cells_of(row: &SceneRow) -> Vec<Cell> {
    row.marquee().map_or_else(|| row.cells.clone(), |text| text.chars().map(plain).collect())
}

/// Makes `line` as long as the row. Blanks go first, then the letters before its last number, and digits last of all.
fn squeeze(line: &mut Vec<Letter>, columns: usize, caveats: &mut Caveats) {
    let is_blank = |letter: &Letter| letter.cell.is_blank();
    while line.len() > columns {
        if line.pop_if(|letter| is_blank(letter)).is_some() {
            continue;
        }
        let spare = line.windows(2).rposition(|pair| pair.iter().all(is_blank));
        if let Some(at) = spare.or(is_blank(&line[0]).then_some(0)) {
            line.remove(at);
            continue;
        }
        caveats.add(Caveat::CutOff);
        let last_digit = line.iter().rposition(|letter| letter.cell.character.is_ascii_digit());
        let name = line[..last_digit.unwrap_or(0)].iter().rposition(|letter| letter.cell.character.is_alphabetic());
        let at = name.unwrap_or(line.len() - 1);
        line.drain(at - usize::from(line[at].cell.part == Part::Right)..=at);
    }
    line.resize(columns, Letter::BLANK);
}
