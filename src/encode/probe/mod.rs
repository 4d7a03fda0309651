//! Writes for a display of which nothing is known, so that what shows tells its settings.
//!
//! The `sweep` finds the line settings, a card the mode, and another the code page (`cards`). What the user then reads
//! off is matched in `likeness`. None of it may leave a mark, at whatever rate it arrives (`hazards`).

mod cards;
mod hazards;
mod likeness;
mod sweep;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

pub use cards::Card;
pub use sweep::Sweep;

/// cards.toml explains each.
#[derive(serde::Deserialize)]
struct Texts {
    sign: Vec<String>,
    modes: Vec<String>,
}

static TEXTS: LazyLock<Texts> =
    LazyLock::new(|| toml::from_str(include_str!("cards.toml")).expect("the tests load it"));
