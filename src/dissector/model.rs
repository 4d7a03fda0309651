//! What differs between makes of display. Each has a file in `dissectors/models/`.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use serde::Deserialize;
use strum::EnumCount;

use super::source::{ArgumentEntry, Labels};
use super::{Label, Param, Rules, TESTED};
use crate::charset::{CodePage, Page};

macro_rules! models {
    ($($(#[$meta:meta])* $variant:ident = $name:literal,)*) => {
        /// A make of display.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[derive(strum::Display, strum::EnumCount, strum::EnumIter, strum::EnumString, strum::VariantNames)]
        #[strum(ascii_case_insensitive)]
        #[non_exhaustive]
        pub enum Model {
            $($(#[$meta])* #[strum(serialize = $name)] $variant,)*
        }

        const PACKED: [&[u8]; Model::COUNT] = [$(packed!("models/", $name)),*];
    };
}

models! {
    /// Takes what any manual lists, and numbers code pages as Epson does.
    #[default]
    Generic = "generic",
    /// Vioteh VD-220.
    Vd220 = "vd220",
    /// The POS7300 series.
    Pos7300 = "pos7300",
    /// Samsung SDI 20L203DA12.
    Samsung20L203 = "samsung-20l203",
    /// LD220.
    Ld220 = "ld220",
    /// Wincor BA66, with four rows.
    Ba66 = "ba66",
    /// Posiflex PD-2600 and its kin.
    Posiflex = "posiflex",
    /// Epson DM-D110.
    DmD110 = "dm-d110",
}

/// `generic.toml` explains the keys.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ModelFile {
    title: String,
    mode: Option<String>,
    picks_its_mode: bool,
    behaviour: toml::Table,
    #[serde(rename = "in")]
    behaviour_in: BTreeMap<String, toml::Table>,
    setup: toml::Table,
    traits: Traits,
    limits: BTreeMap<String, usize>,
    /// By set: mnemonics, or the names of other sets whose lists count too.
    commands: BTreeMap<String, Vec<String>>,
    /// By the table that they replace an argument of.
    argument: BTreeMap<String, BTreeMap<String, ArgumentEntry>>,
    values: BTreeMap<String, Labels>,
    /// By the label that selects them.
    pages: BTreeMap<String, Labels>,
    #[serde(skip)]
    vendor_pages: BTreeMap<String, Page>,
}

/// The mnemonics of the commands that do more on this model than their rows say.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Traits {
    pub stored: Vec<String>,
    pub fleeting: Vec<String>,
    pub hides_cursor: Vec<String>,
    pub replaces_glyphs: Vec<String>,
}

/// What an integrator must know of a model, besides its commands.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Setup {
    /// Its baud rates, and its formats as in `8N1`. Either is empty if it is not known.
    #[serde(default)]
    pub rates: Vec<u32>,
    #[serde(default)]
    pub formats: Vec<String>,
    /// How to change these where no command does, as in "with its jumpers".
    pub line: String,
    pub mode: String,
    pub page: String,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program tells how to wire a display"))]
    pub wiring: Vec<String>,
    /// What can do it harm.
    pub cautions: Vec<String>,
}

impl Model {
    fn file(self) -> &'static ModelFile {
        static FILES: [OnceLock<ModelFile>; Model::COUNT] = [const { OnceLock::new() }; Model::COUNT];
        FILES[self as usize].get_or_init(|| {
            let file: ModelFile = rmp_serde::from_slice(PACKED[self as usize]).expect(TESTED);
            let vendor_page = |(label, runs): (&String, &Labels)| {
                let like: CodePage = label.split(' ').next().and_then(|word| word.parse().ok()).expect(TESTED);
                let runs = runs.0.iter().map(|(&first, run)| (first, run.as_str()));
                (label.clone(), Page::register(label, like, runs))
            };
            ModelFile { vendor_pages: file.pages.iter().map(vendor_page).collect(), ..file }
        })
    }

    /// Its own file, then the one that it differs from.
    fn files(self) -> [&'static ModelFile; 2] {
        [self.file(), Self::Generic.file()]
    }

    /// Every model that is a real display.
    pub(crate) fn real() -> impl Iterator<Item = Self> {
        <Self as strum::IntoEnumIterator>::iter().filter(|&model| model != Self::Generic)
    }

    /// Its name as its maker writes it.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program names a model in full"))]
    pub(crate) fn title(self) -> &'static str {
        &self.file().title
    }

    /// Whether it tells the set from the traffic, and so has no mode to be wrong in.
    pub(crate) fn picks_its_mode(self) -> bool {
        self.file().picks_its_mode
    }

    pub(crate) fn setup(self) -> Setup {
        let keys: toml::Table = self.files().iter().rev().flat_map(|file| file.setup.clone()).collect();
        keys.try_into().expect(TESTED)
    }

    /// The name of the set that it leaves the factory in.
    pub(super) fn factory_mode(self) -> &'static str {
        self.files().iter().find_map(|file| file.mode.as_deref()).expect(TESTED)
    }

    /// The rules of its screen in the set called `set`, which has rules of its `own`.
    pub(super) fn rules(self, set: &str, own: &toml::Table) -> Result<Rules, String> {
        let [model, generic] = self.files();
        let model_wide = (self != Self::Generic).then_some(&model.behaviour);
        let layers = [Some(&generic.behaviour), Some(own), model_wide, model.behaviour_in.get(set)];
        let keys: toml::Table = layers.into_iter().flatten().flat_map(toml::Table::clone).collect();
        keys.try_into().map_err(|error| error.message().to_owned()).and_then(Rules::checked)
    }

    pub(super) fn traits(self) -> &'static Traits {
        &self.file().traits
    }

    pub(super) fn limit(self, name: &str) -> Option<usize> {
        self.files().iter().find_map(|file| file.limits.get(name)).copied()
    }

    /// Its own version of the argument `key` of a built-in `table`.
    pub(super) fn argument(self, table: &str, key: &str) -> Option<&'static ArgumentEntry> {
        self.file().argument.get(table)?.get(key)
    }

    /// The labels called `name`, or another model's if called as in `vd220.code-page`; and whose they are.
    pub(super) fn labels(self, name: &str) -> Option<(Labels, Self)> {
        match name.split_once('.') {
            Some((model, name)) => model.parse::<Self>().ok()?.labels(name),
            None if name == "blink" => Some((self.blink_intervals()?, self)),
            None => Some((self.files().iter().find_map(|file| file.values.get(name))?.clone(), self)),
        }
    }

    /// Its own version of the page that `label` names.
    pub(super) fn vendor_page(self, label: &str) -> Option<Page> {
        self.file().vendor_pages.get(label).copied()
    }

    fn blink_intervals(self) -> Option<Labels> {
        let step = self.files().iter().find_map(|file| file.behaviour.get("blink_step"))?.as_integer()?;
        let label = |steps: u8| match steps {
            0 => "0 (steady)".to_owned(),
            u8::MAX => "255 (dark)".to_owned(),
            _ => format!("{steps} ({} ms)", i64::from(steps) * step),
        };
        Some(Labels((0..=u8::MAX).map(|steps| (steps, label(steps))).collect()))
    }

    /// Whether its manual has the set, or the table of set-up commands, called `name`.
    pub(crate) fn has(self, name: &str) -> bool {
        self.file().commands.contains_key(name)
    }

    /// Whether its manual lists `mnemonic` under `name`.
    pub(crate) fn lists(self, name: &str, mnemonic: &str) -> bool {
        let mut listed = self.file().commands.get(name).into_iter().flatten();
        listed.any(|entry| entry == mnemonic || self.lists(entry, mnemonic))
    }

    /// The page that `ESC t` selects with `number`.
    pub(crate) fn page(self, number: u8) -> Option<CodePage> {
        let label = self.files().iter().find_map(|file| file.values.get("code-page"))?.0.get(&number)?;
        Label::parse(Some(Param::Page), label, &[]).ok()?.value.try_as_page().map(|page| page.standard)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dissector::Dissectors;

    #[test]
    fn every_name_in_a_model_is_one_that_the_tables_have() {
        for model in Model::real() {
            let (dissectors, file) = (Dissectors::built_in(model), model.file());
            let commands = || dissectors.sets().iter().flat_map(|set| &set.commands);
            let Traits { stored, fleeting, hides_cursor, replaces_glyphs } = &file.traits;
            for mnemonic in [stored, fleeting, hides_cursor, replaces_glyphs].into_iter().flatten() {
                assert!(commands().any(|command| *command.mnemonic == **mnemonic), "{model}: {mnemonic}");
            }
            for (name, listed) in &file.commands {
                let set = dissectors.set(name).unwrap_or(dissectors.most_common());
                for entry in listed.iter().filter(|entry| !model.has(entry)) {
                    assert!(set.commands.iter().any(|c| *c.mnemonic == **entry), "{model}: {entry} in {name}");
                }
            }
            for (table, key) in file.argument.iter().flat_map(|(table, all)| all.keys().map(move |key| (table, key))) {
                let is_used = commands().any(|c| *c.table == **table && c.pattern.split(' ').any(|word| word == key));
                assert!(is_used, "{model}: {key} of {table}");
            }
            assert!(model.has(model.factory_mode()) && !model.setup().cautions.is_empty(), "{model}");
        }
    }
}
