//! Protocol knowledge as data: loads the tables in `dissectors/`, checks them, and compiles them for dispatch.
//!
//! A file is read (`source`), its rows become commands (`pattern`, `compile`), and files are joined
//! into sets (`link`). A set's `grammar` then finds commands on the wire, and their `shape` measures them.

/// Declares the enums that tables spell as words.
macro_rules! words {
    ($($(#[$meta:meta])* enum $name:ident $variants:tt)*) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
        #[derive(strum::Display, strum::EnumString, strum::VariantNames)]
        #[serde(rename_all = "kebab-case")]
        #[strum(serialize_all = "kebab-case")]
        pub(crate) enum $name $variants
    )*};
}

/// A file in `dissectors/`, as `build.rs` has packed it.
macro_rules! packed {
    ($($path:literal),+) => { include_bytes!(concat!(env!("OUT_DIR"), "/dissectors/", $($path,)+ ".packed")) };
}

mod argument;
mod ascii;
mod command;
mod compile;
mod grammar;
mod link;
mod model;
mod op;
mod pattern;
mod rules;
mod set;
mod shape;
mod source;
mod value;

use std::sync::{Arc, LazyLock, OnceLock};

use strum::EnumCount;

pub(crate) use argument::{Argument, Digits, Reading, Validity, Width};
pub(crate) use ascii::{CONTROL_NAMES, DLE, ENQ, ESC, FF, NUL, hex, is_control, spelled};
pub(crate) use command::{Command, Phrase};
pub(crate) use grammar::{Attention, Found, Grammar};
pub use model::Model;
pub(crate) use model::Setup;
pub use op::Op;
pub(crate) use op::Param;
use pattern::Formula;
pub(crate) use rules::{
    AfterClearRow, AfterStringMode, CellKind, GlyphTop, HorizontalEdge, LastCellScrolls, LastRowFeed, MAX_COLUMNS,
    MAX_ROWS, OffScreen, PowerOn, RowEnd, Rules,
};
pub use set::CommandSet;
pub(crate) use set::{ControlBytes, SetId, UsualLine, Viewpoint};
pub(crate) use shape::{Body, Field, Fit, MAX_COMMAND, MAX_STRING, Shape};
pub use source::DissectorError;
use source::{SourceFile, TableFile};
pub use value::Route;
#[cfg(feature = "cli")]
pub(crate) use value::Rows;
pub(crate) use value::{Effect, Label, Lamp, Mark, Mode, Packing, State, Station, TextStyle, Value};

macro_rules! embed {
    ($($name:literal),*) => { [$((concat!($name, ".toml"), packed!($name))),*] };
}

/// Each comes after those that it uses.
const BUILT_IN: [(&str, &[u8]); 20] = embed![
    "arguments",
    "printer",
    "setup",
    "escpos",
    "emax",
    "cd5220",
    "escpos-cd5220",
    "utc-s",
    "utc-e",
    "logic",
    "aedex",
    "dsp800",
    "pos7300",
    "adm788",
    "ld220",
    "ba63",
    "led8",
    "ncr",
    "noritake",
    "iee"
];

/// Advice is tried on several models, which all share these.
static PARSED: LazyLock<[(SourceFile<'static>, TableFile); BUILT_IN.len()]> = LazyLock::new(|| {
    BUILT_IN.map(|(file, packed)| (SourceFile { file, text: "" }, rmp_serde::from_slice(packed).expect(TESTED)))
});

const TESTED: &str = "the tests load every built-in table and model";

/// Of sets that explain a capture equally well, the earliest here is named.
const MOST_COMMON_FIRST: [&str; 17] = [
    "escpos",
    "cd5220",
    "logic",
    "ba63",
    "utc-s",
    "utc-e",
    "aedex",
    "dsp800",
    "pos7300",
    "adm788",
    "led8",
    "emax",
    "ld220",
    "ncr",
    "noritake",
    "iee",
    "escpos-cd5220",
];

/// In the rarer sets nearly every control byte is a command, so that says nothing of one that strays.
const COMMONER_SETS: usize = 10;

/// Every command set, compiled for one model of display.
#[derive(Debug)]
pub struct Dissectors {
    model: Model,
    sets: Vec<CommandSet>,
    factory_mode: SetId,
    command_count: usize,
    usual_commands: OnceLock<Vec<u8>>,
}

impl Dissectors {
    /// The built-in sets.
    pub fn built_in(model: Model) -> Self {
        Self::with_files(model, []).expect(TESTED)
    }

    /// The built-in sets and a user's own, each given as a file's name and its TOML text.
    ///
    /// A file that has the name of a built-in set takes its place.
    pub fn with_files<'a>(
        model: Model,
        files: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, DissectorError> {
        let own = files.into_iter().map(|(file, text)| SourceFile { file, text });
        let (sets, command_count) = link::link(model, &*PARSED, &own.collect::<Vec<_>>(), &MOST_COMMON_FIRST)?;
        let factory_mode = sets.iter().find(|set| set.name() == model.factory_mode()).unwrap_or(&sets[0]).id;
        Ok(Self { model, sets, factory_mode, command_count, usual_commands: OnceLock::new() })
    }

    /// The sets, the most common first.
    pub fn sets(&self) -> &[CommandSet] {
        &self.sets
    }

    /// The set with this name or title, in either case and with any punctuation.
    pub fn set(&self, name: &str) -> Result<&CommandSet, UnknownSet> {
        let essence = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let wanted = essence(name);
        let exact = self.sets.iter().find(|set| set.name() == name);
        let loose = || self.sets.iter().find(|set| essence(&set.name) == wanted || essence(&set.title) == wanted);
        exact.or_else(loose).ok_or_else(|| {
            let likeness = |set: &CommandSet| {
                let other_names = set.also_called.iter().flat_map(|names| names.split([',', ' ']));
                let names = other_names.chain([set.name()]);
                names.map(|name| strsim::jaro_winkler(&essence(name), &wanted)).fold(0.0, f64::max)
            };
            let nearest = self.sets.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
            let hint = nearest.filter(|set| likeness(set) > 0.8).map(|set| format!(" Did you mean `{}`?", set.name));
            let names: Vec<_> = self.sets.iter().map(CommandSet::name).collect();
            UnknownSet(format!(
                "`{name}` is not a command set.{} The sets are {}",
                hint.unwrap_or_default(),
                names.join(", ")
            ))
        })
    }

    pub(crate) fn model(&self) -> Model {
        self.model
    }

    /// The built-in sets of `model`, loaded once.
    pub(crate) fn shared(model: Model) -> &'static Self {
        static ALL: [OnceLock<Dissectors>; Model::COUNT] = [const { OnceLock::new() }; Model::COUNT];
        ALL[model as usize].get_or_init(|| Self::built_in(model))
    }

    /// The sets that the model can be in.
    pub(crate) fn modes(&self) -> impl Iterator<Item = &CommandSet> {
        self.sets.iter().filter(|set| set.is_on_model)
    }

    /// The set that the model leaves the factory in.
    pub(crate) fn factory_mode(&self) -> &CommandSet {
        self.by_id(self.factory_mode)
    }

    /// The mode that a display is taken to be in if nobody says: the host's own `set`, or else the nearest it has.
    pub(crate) fn mode_for<'d>(&'d self, set: &'d CommandSet) -> &'d CommandSet {
        let half = || set.parents.iter().map(|&id| self.by_id(id)).find(|half| half.is_on_model);
        let factory = self.factory_mode();
        if factory.parents.contains(&set.id) && factory.is_combined() {
            factory
        } else if set.is_on_model {
            set
        } else {
            half().unwrap_or(factory)
        }
    }

    /// One more than the highest [`Command::id`].
    pub(crate) fn command_count(&self) -> usize {
        self.command_count
    }

    pub(crate) fn printer_commands(&self) -> &[Arc<Command>] {
        &self.most_common().printer_commands
    }

    pub(crate) fn by_id(&self, id: SetId) -> &CommandSet {
        &self.sets[id.index()]
    }

    /// The valid command for receipts that `input` starts with, and its length with any data that it announces.
    pub(crate) fn receipt_command(&self, input: &[u8]) -> Option<(&Command, usize)> {
        let printer = self.most_common().grammar(Route::Printer);
        let Found::Command(command, Fit::Whole(length)) = printer.find(input, None) else {
            return None;
        };
        let data = command.stream.as_ref().map_or(0, |stream| command.shape.count(stream, input));
        let is_receipt = command.op.is_for_receipts() && command.worst_argument(input).is_none();
        is_receipt.then_some((command, length.saturating_add(data.try_into().unwrap_or(usize::MAX))))
    }

    /// Whether `bytes` are one of the ways to blank the screen that many sets share, and drivers send out of habit.
    pub(crate) fn is_common_reset(&self, bytes: &[u8]) -> bool {
        let found = || self.most_common().grammar(Route::Display).find(bytes, None);
        bytes.len() <= 2
            && matches!(found(), Found::Command(command, fit) if command.op.wipes_screen() && fit == Fit::Whole(bytes.len()))
    }

    /// Whether the lone `byte` is a command in one of the commoner sets.
    pub(crate) fn is_usual_command(&self, byte: u8) -> bool {
        let is_lone = |command: &&Arc<Command>| command.plain_length() == Some(1) && !command.is_weak_selector();
        let commands = || self.sets.iter().take(COMMONER_SETS).flat_map(|set| &set.commands).filter(is_lone);
        self.usual_commands.get_or_init(|| commands().map(|command| command.shape.prefix[0]).collect()).contains(&byte)
    }

    /// The set that text is read in while nothing points to another.
    pub(crate) fn most_common(&self) -> &CommandSet {
        &self.sets[0]
    }
}

/// A name that no command set has. The message suggests the nearest.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UnknownSet(String);

#[cfg(test)]
mod tests {
    use super::*;

    /// This names the line of a mistake, which a packed table cannot.
    #[test]
    fn the_built_in_tables_are_sound_as_they_are_written() -> Result<(), DissectorError> {
        let read = |file| std::fs::read_to_string(format!("{}/dissectors/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let texts = BUILT_IN.map(|(file, _)| (file, read(file)));
        let sources = texts.iter().map(|(file, text)| SourceFile { file, text });
        let parsed = sources.map(|source| Ok((source, source.parse()?))).collect::<Result<Vec<_>, DissectorError>>()?;
        let (_, commands) = link::link(Model::Generic, &parsed, &[], &MOST_COMMON_FIRST)?;
        assert_eq!(commands, Dissectors::shared(Model::Generic).command_count());
        Ok(())
    }
}
