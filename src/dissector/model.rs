//! What differs between vendors' displays.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use serde::Deserialize;
use strum::EnumCount;

use super::source::Labels;
use super::{Command, CommandSet, Label, Param};
use crate::charset::CodePage;

/// A make of display.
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
    strum::VariantNames,
)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Model {
    /// Takes what any manual lists, and numbers code pages as Epson does.
    #[default]
    Generic,
    /// Vioteh VD-220.
    Vd220,
    /// The POS7300 series.
    Pos7300,
    /// Samsung SDI 20L203DA12.
    #[strum(serialize = "samsung-20l203")]
    Samsung20L203,
    /// LD220.
    Ld220,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ModelFile {
    behaviour: toml::Table,
    limits: BTreeMap<String, usize>,
    commands: BTreeMap<String, Vec<String>>,
    values: BTreeMap<String, Labels>,
}

/// The screen rules on which the manuals disagree; `dissectors/models/generic.toml` explains each.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Behaviour {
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
    enum AfterClearRow { RowStart, Home }
    enum HorizontalEdge { Stay, Shift }
    enum LastCellScrolls { AtOnce, OnNext }
    enum AfterStringMode { Overwrite, Previous }
    enum GlyphTop { High, Low }
}

fn code_page<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<CodePage>, D::Error> {
    String::deserialize(deserializer)?.parse().map(Some).map_err(serde::de::Error::custom)
}

impl Model {
    fn file(self) -> &'static ModelFile {
        static FILES: [OnceLock<ModelFile>; Model::COUNT] = [const { OnceLock::new() }; Model::COUNT];
        FILES[self as usize].get_or_init(|| {
            let text = match self {
                Self::Generic => include_str!("../../dissectors/models/generic.toml"),
                Self::Vd220 => include_str!("../../dissectors/models/vd220.toml"),
                Self::Pos7300 => include_str!("../../dissectors/models/pos7300.toml"),
                Self::Samsung20L203 => include_str!("../../dissectors/models/samsung-20l203.toml"),
                Self::Ld220 => include_str!("../../dissectors/models/ld220.toml"),
            };
            toml::from_str(text).expect("the tests load every built-in model")
        })
    }

    /// Its own file, then the one that it differs from.
    fn files(self) -> [&'static ModelFile; 2] {
        [self.file(), Self::Generic.file()]
    }

    pub(super) fn behaviour(self) -> Behaviour {
        let rules: toml::Table = self.files().iter().rev().flat_map(|file| file.behaviour.clone()).collect();
        rules.try_into().expect("the tests load every built-in model")
    }

    pub(super) fn limit(self, name: &str) -> Option<usize> {
        self.files().iter().find_map(|file| file.limits.get(name)).copied()
    }

    /// The labels called `name`; or another model's, if called as in `vd220.code-page`.
    pub(super) fn labels(self, name: &str) -> Option<Labels> {
        match name.split_once('.') {
            Some((model, name)) => model.parse::<Self>().ok()?.labels(name),
            None if name == "blink" => Some(self.blink_intervals()),
            None => self.files().iter().find_map(|file| file.values.get(name)).cloned(),
        }
    }

    fn blink_intervals(self) -> Labels {
        let step = self.behaviour().blink_step;
        let label = |steps: u8| match steps {
            0 => "0 (steady)".to_owned(),
            u8::MAX => "255 (dark)".to_owned(),
            _ => format!("{steps} ({} ms)", u32::from(steps) * step),
        };
        Labels((0..=u8::MAX).map(|steps| (steps, label(steps))).collect())
    }

    /// Whether its manual lists `command` for `set`. The generic model has no manual, and lists everything.
    pub(crate) fn lists(self, set: &CommandSet, command: &Command) -> bool {
        let commands = &self.file().commands;
        let lists_in =
            |table: &str| commands.get(table).is_some_and(|all| all.iter().any(|m| **m == *command.mnemonic));
        // A set that no manual has, such as a combined one, goes by where each command is written.
        let goes_by_table = !commands.contains_key(set.name()) || command.is_setup();
        self == Self::Generic || lists_in(if goes_by_table { &command.table } else { set.name() })
    }

    /// The page that `ESC t` selects with `number`.
    pub(crate) fn page(self, number: u8) -> Option<CodePage> {
        let label = self.files().iter().find_map(|file| file.values.get("code-page"))?.0.get(&number)?;
        Label::parse(Some(Param::Page), label, &[]).ok()?.value.try_as_page().map(|page| page.standard)
    }

    /// Whether its manual has `set`.
    pub(crate) fn has(self, set: &CommandSet) -> bool {
        self.file().commands.contains_key(set.name())
    }
}
