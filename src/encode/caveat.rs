//! Where the bytes that were written fall short of what was meant, or rest on a guess.

use std::mem::discriminant;

use crate::charset::Page;
use crate::dissector::Model;
use crate::language::Encoding;

/// Something that a screen may have besides its characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Annunciators,
    Blinking,
    Brightness,
    Clock,
    Cursor,
    Glyphs,
    Lamps,
    Marquee,
    Reverse,
    Rolling,
}

/// A fault of the host's that leaves no doubt about what it meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mistake {
    DigitForNumber,
    FeedAfterWrap,
    FeedWithoutReturn,
    MoveInStringMode,
    OpenString,
    ReturnBeforeFeed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Caveat {
    Lacks(Feature),
    /// Characters that the display lacks, each with what stands for it.
    Respelt(Vec<(char, String)>),
    /// No command selects a page, so the display is taken to be in this one.
    AssumedPage(Page),
    /// On these models, the command for this page selects other characters, or nothing.
    PageDiffers(Page, Vec<Model>),
    Dialect {
        mnemonic: Box<str>,
        maker: Box<str>,
    },
    /// These models lack a command that has text or data inside.
    Unlisted {
        mnemonic: Box<str>,
        models: Vec<Model>,
    },
    CutOff,
    RowsLeftOut,
    AmountOnly,
    AmountTooLong,
    /// The set's commands cannot bring some row about.
    Unwritable,

    NoPrinter,
    SelectorInReceipt,
    /// A command of the host's, by its mnemonic, that is not passed on.
    Withheld(Box<str>),
    /// The host sent bytes that are neither text nor a command.
    Senseless,
    Reread {
        meant: Encoding,
        instead_of: Page,
    },
    Mended(Mistake),
}

impl Caveat {
    /// Whether a user who has been told `other` would learn too little from this. The tables bound those that differ.
    fn repeats(&self, other: &Self) -> bool {
        match self {
            Self::Respelt(_) | Self::PageDiffers(..) => discriminant(self) == discriminant(other),
            _ => self == other,
        }
    }
}

/// Gives out each caveat once.
#[derive(Default)]
pub struct Caveats {
    all: Vec<Caveat>,
    told: usize,
}

impl Caveats {
    pub fn add(&mut self, caveat: Caveat) {
        if !self.has(&caveat) {
            self.all.push(caveat);
        }
    }

    pub fn add_all(&mut self, caveats: impl IntoIterator<Item = Caveat>) {
        caveats.into_iter().for_each(|caveat| self.add(caveat));
    }

    pub(super) fn has(&self, caveat: &Caveat) -> bool {
        self.all.iter().any(|known| caveat.repeats(known))
    }

    /// The next that has not been given out.
    pub fn take(&mut self) -> Option<Caveat> {
        self.all.get(self.told).cloned().inspect(|_| self.told += 1)
    }
}
