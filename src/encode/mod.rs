//! Pictures and settings to bytes, from the same rows of the tables that decode them.
//!
//! A `setting` is one command. The rest is for the program: `paint` brings a [`Scene`] onto a [`Pole`], `translate`
//! paints each screen that a host means, and `probe` writes for a display of which nothing is known.

#[cfg(feature = "cli")]
mod caveat;
#[cfg(feature = "cli")]
mod paint;
#[cfg(feature = "cli")]
mod phrasebook;
#[cfg(feature = "cli")]
mod pole;
#[cfg(feature = "cli")]
pub(crate) mod probe;
#[cfg(feature = "cli")]
mod scene;
mod setting;
#[cfg(feature = "cli")]
mod translate;

pub(crate) use setting::{Setting, Spelling, selectable_pages};
#[cfg(feature = "cli")]
pub use translate::translate_capture;
#[cfg(feature = "cli")]
pub(crate) use {
    caveat::{Caveat, Caveats, Feature, Mistake},
    paint::Painter,
    phrasebook::{Phrasebook, Utterance},
    pole::Pole,
    scene::{Scene, SceneRow},
    translate::{Screens, Source, Translator},
};
