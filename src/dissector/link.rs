//! Joins compiled files into command sets, following `extends` and `borrow`.

use std::sync::Arc;

use toml::Spanned;

use super::compile::Compiler;
use super::pattern::{Token, parse_pattern};
use super::set::layered;
use super::source::{At, Mistake, OneLine, Role, SourceFile, TableFile, check_format};
use super::{Attention, Command, CommandSet, DissectorError, Model, PowerOn, SetId};

/// The most files, built-in ones included. Detection tries every set, so there must be few.
const MAX_TABLES: usize = 48;

/// A table with all that it inherits.
#[derive(Default)]
struct Linked {
    commands: Vec<Arc<Command>>,
    attention: Option<Attention>,
    power_on: Option<PowerOn>,
    parents: Vec<SetId>,
}

/// The sets in the order of `set_order`, then in that of `sources`; and every command by its id.
///
/// A table may use those before it. The first gives the common arguments, and the second the printer.
pub(super) fn link(
    model: Model,
    sources: &[SourceFile<'_>],
    set_order: &[&str],
) -> Result<(Vec<CommandSet>, usize), DissectorError> {
    let files = sources.iter().map(|source| source.parse()).collect::<Result<Vec<_>, _>>()?;
    let mut set_names: Vec<&str> = files.iter().filter(|file| file.role == Role::Set).map(name_of).collect();
    set_names.sort_by_key(|name| set_order.iter().position(|common| common == name).unwrap_or(usize::MAX));

    let compiler = Compiler { model, set_names: &set_names, common: &files[0].argument, next_id: 0 };
    let mut linker = Linker { compiler, tables: Vec::new() };
    for (source, file) in sources.iter().zip(&files) {
        linker.add(file).map_err(|mistake| source.error(mistake))?;
    }

    let printer_commands: Arc<[_]> = linker.tables[1].1.commands.as_slice().into();
    let sets = linker.tables.into_iter().filter_map(|(file, linked)| {
        let name = name_of(file);
        Some(CommandSet {
            id: set_id(&set_names, name)?,
            name: name.into(),
            title: file.title.as_ref().map_or(name, |OneLine(title)| title).into(),
            also_called: file.also_called.as_ref().map(|OneLine(names)| names.as_str().into()),
            power_on: linked.power_on.unwrap_or_default(),
            attention: linked.attention,
            parents: linked.parents,
            commands: linked.commands,
            printer_commands: printer_commands.clone(),
            grammars: Default::default(),
        })
    });
    let mut sets: Vec<_> = sets.collect();
    sets.sort_by_key(|set| set.id);
    Ok((sets, linker.compiler.next_id.into()))
}

struct Linker<'a> {
    compiler: Compiler<'a>,
    tables: Vec<(&'a TableFile, Linked)>,
}

impl<'a> Linker<'a> {
    fn add(&mut self, file: &'a TableFile) -> Result<(), Mistake> {
        check_format(file.format.as_ref())?;
        self.check_name(name_of(file)).at(&file.name)?;
        let mut linked = Linked::default();
        for name in &file.extends {
            let parent = self.table(name.get_ref()).at(name)?;
            linked.commands = layered(linked.commands, &parent.commands);
            linked.attention = parent.attention.or(linked.attention);
            linked.power_on = parent.power_on.or(linked.power_on);
            linked.parents.extend(set_id(self.compiler.set_names, name.get_ref()));
        }
        for (name, mnemonics) in &file.borrow {
            let lender = self.table(name).at(mnemonics)?;
            for mnemonic in mnemonics.get_ref() {
                let rows = lender.commands.iter().filter(|command| *command.mnemonic == **mnemonic.get_ref());
                let borrowed: Vec<_> = rows.cloned().collect();
                if borrowed.is_empty() {
                    return Err(format!("`{name}` has no command `{}`", mnemonic.get_ref())).at(mnemonic);
                }
                linked.commands.retain(|own| borrowed.iter().all(|new| new.shape.prefix != own.shape.prefix));
                linked.commands.extend(borrowed);
            }
        }
        linked.commands = layered(linked.commands, &self.compiler.commands(file)?);
        linked.attention = file.attention.as_ref().map(attention).transpose()?.or(linked.attention);
        linked.power_on = file.power_on.or(linked.power_on);
        if linked.commands.is_empty() && file.role == Role::Set {
            return Err("the set has no commands").at(&file.name);
        }
        self.tables.push((file, linked));
        Ok(())
    }

    fn check_name(&self, name: &str) -> Result<(), String> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_' | '.');
        if name.is_empty() || name.len() > 32 || !name.chars().all(is_plain) {
            Err("a name is up to 32 letters, digits and hyphens".to_owned())
        } else if name == "auto" || self.table(name).is_ok() {
            Err(format!("the name `{name}` is taken; choose another, and use `extends` to build on a set"))
        } else if self.tables.len() == MAX_TABLES {
            Err(format!("there may be {MAX_TABLES} tables in all"))
        } else {
            Ok(())
        }
    }

    fn table(&self, name: &str) -> Result<&Linked, String> {
        let found = self.tables.iter().find(|(file, _)| name_of(file) == name);
        found.map(|(_, linked)| linked).ok_or_else(|| {
            let names: Vec<_> = self.tables.iter().skip(1).map(|(file, _)| name_of(file)).collect();
            format!("no table is called `{name}`; there are {}", names.join(", "))
        })
    }
}

fn name_of(file: &TableFile) -> &str {
    file.name.get_ref()
}

fn set_id(set_names: &[&str], name: &str) -> Option<SetId> {
    set_names.iter().position(|&set| set == name).map(SetId::new)
}

fn attention(text: &Spanned<String>) -> Result<Attention, Mistake> {
    match parse_pattern(text.get_ref()).at(text)?[..] {
        [Token::Byte(first), Token::Byte(second)] => Ok([first, second]),
        _ => Err("an attention code is two hex bytes").at(text),
    }
}
