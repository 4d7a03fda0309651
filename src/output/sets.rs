//! The command sets as a reference, straight from their tables.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::Look;
use super::summary::table;
use crate::dissector::{Argument, Command, CommandSet, Model, Phrase};

#[derive(Serialize)]
pub(crate) struct SetList<'d> {
    sets: Vec<SetRecord<'d>>,
}

#[derive(Serialize)]
struct SetRecord<'d> {
    name: &'d str,
    title: &'d str,
    also_called: Option<&'d str>,
    commands: usize,
    /// The usual settings of its displays, as in `9600 8N1`.
    line: String,
    /// Those whose manuals have it.
    models: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct CommandList<'d> {
    name: &'d str,
    commands: Vec<CommandRecord<'d>>,
}

#[derive(Serialize)]
struct CommandRecord<'d> {
    bytes: String,
    mnemonic: &'d str,
    op: &'static str,
    summary: String,
    /// The valid values of each argument that has limits.
    args: BTreeMap<&'d str, String>,
}

impl<'d> SetList<'d> {
    pub fn new(sets: &'d [CommandSet]) -> Self {
        let record = |set: &'d CommandSet| SetRecord {
            name: set.name(),
            title: set.title(),
            also_called: set.also_called.as_deref(),
            commands: set.commands.iter().filter(|command| !command.is_setup()).count(),
            line: set.line.to_string(),
            models: Model::real().filter(|model| model.has(set.name())).map(|model| model.to_string()).collect(),
        };
        Self { sets: sets.iter().map(record).collect() }
    }

    pub fn write_table(&self, mut out: impl Write, look: Look) -> io::Result<()> {
        let mut table = table(look, &["set", "title", "also called", "commands", "in the manual of"], &[3]);
        for set in &self.sets {
            let commands = set.commands.to_string();
            table.add_row([
                set.name,
                set.title,
                set.also_called.unwrap_or_default(),
                &commands,
                &set.models.join(", "),
            ]);
        }
        writeln!(
            out,
            "{table}\n`poletap sets SET` lists the commands of one set, and `poletap sets printer` the printer's."
        )
    }
}

impl<'d> CommandList<'d> {
    pub fn new(name: &'d str, commands: &'d [Arc<Command>]) -> Self {
        let (setup, own): (Vec<_>, Vec<_>) = commands.iter().partition(|command| command.is_setup());
        Self { name, commands: own.into_iter().chain(setup).map(|command| CommandRecord::new(command)).collect() }
    }

    pub fn write_table(&self, mut out: impl Write, look: Look) -> io::Result<()> {
        let mut table = table(look, &["bytes", "mnemonic", "meaning"], &[]);
        // Without a terminal, the longest list of values would set the width.
        if look.width.is_none() {
            table.set_content_arrangement(comfy_table::ContentArrangement::Dynamic).set_width(120);
        }
        for command in &self.commands {
            let values: String = command.args.iter().map(|(name, values)| format!("\n{name}: {values}")).collect();
            table.add_row([&command.bytes, command.mnemonic, &(command.summary.clone() + &values)]);
        }
        writeln!(out, "{table}")
    }
}

impl<'d> CommandRecord<'d> {
    fn new(command: &'d Command) -> Self {
        let name = |index: usize| command.shape.fields[index].argument().map_or("", |argument| &argument.name);
        let phrases = command.summary.iter().map(|phrase| match phrase {
            Phrase::Words(words) => words.to_string(),
            Phrase::Argument(index) => format!("<{}>", name(*index)),
        });
        let limit = command.limit.map(|limit| format!(", up to {limit} characters"));
        let arguments = command.shape.arguments();
        let values = |argument: &'d Argument| {
            argument.is_constrained().then(|| (&*argument.name, argument.valid_values(usize::MAX)))
        };
        Self {
            bytes: command.pattern.to_string(),
            mnemonic: &command.mnemonic,
            op: command.op.name(),
            summary: phrases
                .chain(limit)
                .chain(command.dialect.as_ref().map(|maker| format!(" ({maker} only)")))
                .collect(),
            args: arguments.filter_map(values).collect(),
        }
    }
}
