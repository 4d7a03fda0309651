//! What an argument's byte can stand for.

use std::ops::RangeInclusive;
use std::str::FromStr;

use strum::VariantNames;

use super::{Param, SetId};
use crate::charset::{Charset, NationalSet, Page};

/// Where the host's bytes go.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    strum::Display,
    strum::EnumCount,
    strum::EnumIter,
    strum::EnumString,
    strum::IntoStaticStr,
    strum::VariantNames,
)]
#[strum(serialize_all = "lowercase")]
pub enum Route {
    /// To the display alone.
    #[default]
    Display,
    /// Through the display to the printer.
    Printer,
    /// To the display and the printer.
    Both,
    /// Nowhere.
    None,
}

impl Route {
    /// `display`, `printer`, `both` or `none`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether the display acts on the bytes.
    pub fn reaches_display(self) -> bool {
        matches!(self, Self::Display | Self::Both)
    }

    /// Whether the printer gets the bytes.
    pub fn reaches_printer(self) -> bool {
        matches!(self, Self::Printer | Self::Both)
    }
}

words! {
    #[derive(Default)]
    enum State { #[default] Off, On }

    enum Rows { Top, Bottom, Both }

    /// What happens when the cursor runs out of room.
    #[derive(Default)]
    enum Mode {
        #[default]
        Overwrite,
        Vertical,
        Horizontal,
        /// Horizontal scroll on the ld220, where the cursor cannot be moved.
        Shift,
        /// The last cell of a row is written again and again.
        Stick,
        /// Vertical scroll, starting in the bottom row.
        BottomEntry,
    }

    enum Effect { Shift, Rotate, Blink, Clear, Overwrite, Vertical }

    enum TextStyle { Plain, Flashing, Reverse }

    /// What the amount on a price display is.
    enum Lamp { None, Price, Total, Paid, Change, Thanks }

    /// The paper that a printer prints on.
    #[derive(Default)]
    enum Station { #[default] Roll, Slip }

    enum Mark { Point, Comma, Semicolon }

    /// How the 35 dots of a glyph lie in its bytes.
    enum Packing {
        /// A byte a column.
        Columns,
        /// A width, then that many columns.
        SizedColumns,
        RowsHighBitFirst,
        RowsLowBitFirst,
    }
}

impl State {
    pub fn is_on(self) -> bool {
        self == Self::On
    }
}

impl Rows {
    /// The rows, counted from 0.
    pub fn indices(self) -> RangeInclusive<usize> {
        match self {
            Self::Top => 0..=0,
            Self::Bottom => 1..=1,
            Self::Both => 0..=1,
        }
    }
}

/// The meaning of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumTryAs)]
pub(crate) enum Value {
    Number(u32),
    State(State),
    Rows(Rows),
    Mode(Mode),
    Effect(Effect),
    Mark(Mark),
    Style(TextStyle),
    Lamp(Lamp),
    Station(Station),
    Packing(Packing),
    Page(Page),
    National(NationalSet),
    Locale(Charset),
    Route(Route),
    Set(SetId),
    /// A word that only a reader needs.
    Word,
}

impl Value {
    /// Reads a table's word for `param`, or for an argument that no operation acts on.
    pub fn parse(param: Option<Param>, word: &str, set_names: &[&str]) -> Result<Self, String> {
        let page = |word: &str| word.parse().map_err(|error| format!("`{word}` is {error}"));
        Ok(match param {
            None => word.parse().map_or(Self::Word, Self::Number),
            Some(Param::State | Param::Price | Param::Total | Param::Paid | Param::Change) => {
                Self::State(one_of(word)?)
            }
            Some(Param::Style) => Self::Style(one_of(word)?),
            Some(Param::Lamp) => Self::Lamp(one_of(word)?),
            Some(Param::Station) => Self::Station(one_of(word)?),
            Some(Param::Rows) => Self::Rows(one_of(word)?),
            Some(Param::Mode) => Self::Mode(one_of(word)?),
            Some(Param::Effect) => Self::Effect(one_of(word)?),
            Some(Param::Mark) => Self::Mark(one_of(word)?),
            Some(Param::Packing) => Self::Packing(one_of(word)?),
            Some(Param::Device) => Self::Route(one_of(word)?),
            Some(Param::National) => Self::National(one_of(word)?),
            Some(Param::Page) => Self::Page(page(word)?),
            Some(Param::Locale) => {
                let (national, code_page) = word.split_once('/').ok_or("a locale is written as in `france/cp858`")?;
                Self::Locale(Charset { national: one_of(national)?, page: page(code_page)? })
            }
            Some(Param::Set) => {
                let index = set_names.iter().position(|&name| name == word);
                Self::Set(SetId::new(index.ok_or_else(|| not_one_of(word, set_names))?))
            }
            // Of several layers that show in turn, the last stays.
            Some(Param::Layers) => Self::Number(number(word.rsplit('+').next().unwrap_or(word))?),
            Some(_) => Self::Number(number(word)?),
        })
    }

    /// Whether a bare number can stand for `param`.
    pub fn can_be_number(param: Param) -> bool {
        Self::parse(Some(param), "1", &[]).is_ok()
    }
}

fn number(word: &str) -> Result<u32, String> {
    word.parse().map_err(|_| format!("`{word}` is not a number"))
}

fn one_of<T: FromStr + VariantNames>(word: &str) -> Result<T, String> {
    word.parse().map_err(|_| not_one_of(word, T::VARIANTS))
}

fn not_one_of(word: &str, choices: &[&str]) -> String {
    format!("`{word}` is not one of {}", choices.join(", "))
}

/// A table's words for one value, such as `cp866 (Russia)`: the first word has the meaning.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub text: Box<str>,
    pub value: Value,
}

impl Label {
    pub fn parse(param: Option<Param>, text: &str, set_names: &[&str]) -> Result<Self, String> {
        Ok(Self { text: text.into(), value: Value::parse(param, first_word(text), set_names)? })
    }

    /// Whether it has a remark, which sets it apart from the plain value.
    pub fn is_qualified(&self) -> bool {
        self.word().len() < self.text.len()
    }

    /// The label without its remark.
    pub fn word(&self) -> &str {
        first_word(&self.text)
    }
}

fn first_word(label: &str) -> &str {
    label.split_once(" (").map_or(label, |(word, _remark)| word)
}
