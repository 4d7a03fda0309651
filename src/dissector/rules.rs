//! The rules of a screen on which sets and models differ. `dissectors/models/generic.toml` explains each.

use serde::{Deserialize, Deserializer};

use super::{Mode, State};
use crate::charset::CodePage;

/// The largest screen that a set or a model may have.
pub(crate) const MAX_ROWS: usize = 4;
pub(crate) const MAX_COLUMNS: usize = 25;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Rules {
    pub rows: usize,
    pub columns: usize,
    pub cells: CellKind,
    pub row_end: RowEnd,
    pub last_row_feed: LastRowFeed,
    pub off_screen: OffScreen,
    pub deaf_seconds: u32,
    pub blink_step: u32,
    #[serde(default, deserialize_with = "code_page")]
    pub reset_page: Option<CodePage>,
    pub after_clear_row: AfterClearRow,
    pub horizontal_edge: HorizontalEdge,
    pub last_cell_scrolls: LastCellScrolls,
    pub after_string_mode: AfterStringMode,
    pub glyph_top: GlyphTop,
}

words! {
    enum CellKind { Characters, Digits }
    enum RowEnd { NextRow, SameRow }
    enum LastRowFeed { ByMode, Scroll }
    enum OffScreen { Ignored, Nearest }
    enum AfterClearRow { RowStart, Home }
    enum HorizontalEdge { Stay, Shift }
    enum LastCellScrolls { AtOnce, OnNext }
    enum AfterStringMode { Overwrite, Previous }
    enum GlyphTop { High, Low }
}

/// How a display in some set starts.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PowerOn {
    pub mode: Mode,
    pub cursor: State,
    #[serde(deserialize_with = "code_page")]
    pub page: Option<CodePage>,
}

impl Rules {
    pub(super) fn checked(self) -> Result<Self, String> {
        let fits = (1..=MAX_ROWS).contains(&self.rows) && (1..=MAX_COLUMNS).contains(&self.columns);
        fits.then_some(self).ok_or_else(|| format!("a screen has 1 to {MAX_ROWS} rows of 1 to {MAX_COLUMNS} columns"))
    }

    pub fn cell_count(&self) -> usize {
        self.rows * self.columns
    }
}

fn code_page<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<CodePage>, D::Error> {
    String::deserialize(deserializer)?.parse().map(Some).map_err(serde::de::Error::custom)
}
