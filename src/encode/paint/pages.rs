//! The code pages that a display can be put in, and the choice among them.

use std::cell::OnceCell;
use std::cmp::Reverse;

use super::Draft;
use crate::charset::{Charset, Page};
use crate::dissector::{Command, Field, Fit, Found, Model, Op, Route, Value, Viewpoint};
use crate::encode::{Phrasebook, Pole, Utterance};

/// A page, and one way to select it.
struct Choice<'d> {
    page: Page,
    /// Absent for the page that the display starts in, if no command selects that.
    selector: Option<Utterance<'d>>,
    is_dialect: bool,
    /// What the same bytes select on each model that the display may be. To know takes loading their tables.
    elsewhere: OnceCell<Vec<(Model, Page)>>,
}

pub struct Pages<'d> {
    pole: Pole<'d>,
    choices: Vec<Choice<'d>>,
    power_on: Page,
}

impl<'d> Pages<'d> {
    pub fn new(book: &Phrasebook<'d>) -> Self {
        let (pole, power_on) = (book.pole, book.pole.power_on_charset().page);
        let choice = |page, selector: Option<Utterance<'d>>| Choice {
            page,
            is_dialect: selector.as_ref().is_some_and(|it| book.is_dialect(it.command)),
            selector,
            elsewhere: OnceCell::new(),
        };
        let selectors = book.commands(Op::CodePage).flat_map(selectors);
        let mut choices: Vec<_> = selectors.map(|(page, selector)| choice(page, Some(selector))).collect();
        // There would be no way back to a page that the user has named and no command selects.
        if choices.is_empty() || (pole.page.is_some() && choices.iter().all(|choice| choice.page != power_on)) {
            choices = vec![choice(power_on, None)];
        }
        Self { pole, choices, power_on }
    }

    /// The page that the user says the display starts in.
    pub fn stated(&self) -> Option<usize> {
        self.choices.iter().position(|choice| self.pole.page.is_some() && choice.page == self.power_on)
    }

    pub fn page(&self, index: usize) -> Page {
        self.choices[index].page
    }

    /// Whether nothing but hope says that the display is in it.
    pub fn is_assumed(&self, index: usize) -> bool {
        self.choices[index].selector.is_none() && self.pole.page.is_none()
    }

    pub fn encode(&self, index: usize, character: char) -> Option<impl AsRef<[u8]>> {
        encode(self.page(index), character).filter(|bytes| self.pole.carries(bytes.as_ref()))
    }

    pub fn select(&self, index: usize, draft: &mut Draft<'d>, book: &Phrasebook<'d>) {
        if draft.page.replace(index) != Some(index) {
            draft.say(book, self.choices[index].selector.clone());
        }
    }

    /// The page with the most of `characters`, if any has one. Of equals, the one that is surest to work.
    pub fn best_for(&self, characters: &[char], current: Option<usize>) -> Option<usize> {
        let count = |index| characters.iter().filter(|&&character| self.encode(index, character).is_some()).count();
        if characters.is_empty() || current.is_some_and(|index| count(index) == characters.len()) {
            return current.filter(|_| !characters.is_empty());
        }
        let counts: Vec<usize> = (0..self.choices.len()).map(count).collect();
        let most = counts.iter().copied().max().filter(|&most| most > 0)?;
        (0..self.choices.len()).filter(|&index| counts[index] == most).min_by_key(|&index| {
            (Reverse(current == Some(index)), self.choices[index].is_dialect, self.dissenters(index, characters).len())
        })
    }

    /// The models on which the page's selector does not lead to these `characters`.
    pub fn dissenters(&self, index: usize, characters: &[char]) -> Vec<Model> {
        let Choice { page, selector: Some(selector), elsewhere, .. } = &self.choices[index] else { return Vec::new() };
        let on_each =
            || self.pole.possible_models().filter_map(|it| Some((it, page_after(self.pole.on(it)?, selector))));
        let agrees = |other: Page| {
            let is_same = |&character: &char| {
                encode(*page, character).is_none_or(|bytes| charset(other).read(bytes.as_ref()).chars().eq([character]))
            };
            characters.iter().all(is_same)
        };
        let elsewhere = elsewhere.get_or_init(|| on_each().collect());
        elsewhere.iter().filter(|&&(_, other)| !agrees(other)).map(|&(model, _)| model).collect()
    }
}

fn charset(page: Page) -> Charset {
    Charset::default().with_page(page)
}

fn encode(page: Page, character: char) -> Option<impl AsRef<[u8]>> {
    charset(page).encode(character)
}

/// Every way in which `command` selects a page. Some pages have two numbers, which other models read differently.
fn selectors(command: &Command) -> Vec<(Page, Utterance<'_>)> {
    let shape = &command.shape;
    let spellings: Vec<Vec<u8>> = match &shape.fields[..] {
        [Field::Argument(argument)] if argument.width.bytes() == Some(1) => {
            let valid = (0..=u8::MAX).filter(|&byte| argument.accepts(byte));
            valid.map(|byte| [&shape.prefix[..], &[byte], &shape.terminator].concat()).collect()
        }
        _ => {
            let labels =
                shape.arguments().flat_map(|it| it.labels.iter().filter_map(|(_, label)| Some((it.param?, label))));
            let pages = labels.chain(command.implied.iter().map(|(param, label)| (*param, label)));
            pages.filter_map(|(param, label)| command.encode(&[(param, label.value)], &[])).collect()
        }
    };
    let with_page = |bytes: Vec<u8>| Some((command.operand(&bytes, Value::try_as_page)?, Utterance { command, bytes }));
    spellings.into_iter().filter_map(with_page).collect()
}

fn page_after(pole: Pole<'_>, selector: &Utterance<'_>) -> Page {
    let selected = match pole.mode.grammar_from(Viewpoint::Display, Route::Display).find(&selector.bytes, None) {
        Found::Command(command, Fit::Whole(_)) => command.operand(&selector.bytes, Value::try_as_page),
        _ => None,
    };
    selected.unwrap_or_else(|| pole.power_on_charset().page)
}
