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

mod argument;
mod ascii;
mod command;
mod compile;
mod grammar;
mod link;
mod model;
mod op;
mod pattern;
mod quick;
mod set;
mod shape;
mod source;
mod value;

use std::sync::Arc;

pub(crate) use argument::{Argument, Digits, Reading, Validity, Width};
pub(crate) use ascii::{CONTROL_NAMES, DLE, ENQ, ESC, FF, NUL, hex, is_control, spelled};
pub(crate) use command::{Command, Phrase};
pub(crate) use grammar::{Attention, Found, Grammar};
pub use model::Model;
pub(crate) use model::{AfterClearRow, AfterStringMode, Behaviour, GlyphTop, HorizontalEdge, LastCellScrolls};
pub use op::Op;
pub(crate) use op::Param;
use pattern::Formula;
pub(crate) use quick::Quick;
pub use set::CommandSet;
pub(crate) use set::{PowerOn, SetId};
pub(crate) use shape::{Body, Content, Field, Fit, MAX_COMMAND, Shape};
pub use source::DissectorError;
use source::SourceFile;
pub use value::Route;
pub(crate) use value::{Effect, Label, Mark, Mode, Packing, State, Value};

macro_rules! embed {
    ($($name:literal),*) => {
        [$(SourceFile {
            file: concat!($name, ".toml"),
            text: include_str!(concat!("../../dissectors/", $name, ".toml")),
        }),*]
    };
}

/// Each comes after those that it uses.
const BUILT_IN: [SourceFile<'static>; 15] = embed![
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
    "ld220"
];

/// Of sets that explain a capture equally well, the earliest here is named.
const MOST_COMMON_FIRST: [&str; 12] = [
    "escpos",
    "cd5220",
    "logic",
    "utc-s",
    "utc-e",
    "aedex",
    "dsp800",
    "pos7300",
    "adm788",
    "emax",
    "ld220",
    "escpos-cd5220",
];

/// Every command set, compiled for one model of display.
#[derive(Debug)]
pub struct Dissectors {
    model: Model,
    behaviour: Behaviour,
    sets: Vec<CommandSet>,
    command_count: usize,
}

impl Dissectors {
    /// The built-in sets.
    pub fn built_in(model: Model) -> Self {
        Self::with_files(model, []).expect("the tests load every built-in table")
    }

    /// The built-in sets and a user's own, each given as a file's name and its TOML text.
    pub fn with_files<'a>(
        model: Model,
        files: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, DissectorError> {
        let own = files.into_iter().map(|(file, text)| SourceFile { file, text });
        let sources: Vec<_> = BUILT_IN.into_iter().chain(own).collect();
        let (sets, command_count) = link::link(model, &sources, &MOST_COMMON_FIRST)?;
        Ok(Self { model, behaviour: model.behaviour(), sets, command_count })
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

    pub(crate) fn behaviour(&self) -> &Behaviour {
        &self.behaviour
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

    /// The set that text is read in while nothing points to another.
    pub(crate) fn most_common(&self) -> &CommandSet {
        &self.sets[0]
    }
}

/// A name that no command set has. The message suggests the nearest.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UnknownSet(String);
