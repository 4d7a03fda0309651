//! Joins compiled files into command sets, following `extends` and `borrow`.

use std::sync::Arc;

use super::compile::{Author, Compiler};
use super::pattern::{Token, parse_pattern};
use super::set::{CommandIds, layered};
use super::source::{At, Mistake, OneLine, Placed, Role, SourceFile, TableFile, check_format};
use super::{Attention, Command, CommandSet, ControlBytes, DissectorError, Model, PowerOn, Rules, SetId, UsualLine};

/// The most files, built-in ones included. Detection tries every set, so there must be few.
const MAX_TABLES: usize = 64;

/// What a table says of its display. A table that extends it inherits each of these unless it has its own.
#[derive(Clone, Default)]
struct Manners {
    attention: Option<Attention>,
    power_on: Option<PowerOn>,
    line: Option<UsualLine>,
    control_bytes: Option<ControlBytes>,
    characters: Option<OneLine>,
    screen: toml::Table,
}

/// A table with all that it inherits.
struct Linked<'a> {
    file: &'a TableFile,
    author: Author,
    commands: Vec<Arc<Command>>,
    manners: Manners,
    rules: Rules,
    parents: Vec<SetId>,
}

/// The sets in the order of `set_order`, then in that of the files; and how many commands there are.
///
/// A table may use those before it. The first gives the common arguments, and the second the printer.
pub(super) fn link(
    model: Model,
    built_in: &[(SourceFile<'_>, TableFile)],
    own: &[SourceFile<'_>],
    set_order: &[&str],
) -> Result<(Vec<CommandSet>, usize), DissectorError> {
    let own = own.iter().map(|&source| Ok((source, source.parse()?))).collect::<Result<Vec<_>, _>>()?;
    let files = || built_in.iter().chain(&own);
    let mut set_names = set_order.to_vec();
    let sets = files().map(|(_, file)| file).filter(|file| file.role == Role::Set);
    set_names.extend(sets.map(name_of).filter(|name| !set_order.contains(name)));

    let compiler = Compiler {
        model,
        set_names: &set_names,
        common: &built_in[0].1.argument,
        next_id: 0,
        author: Author::Poletap,
        defined: Vec::new(),
    };
    let mut linker = Linker { compiler, tables: Vec::new() };
    for (index, (source, file)) in files().enumerate() {
        linker.compiler.author = if index < built_in.len() { Author::Poletap } else { Author::User };
        linker.add(file).map_err(|mistake| source.error(mistake))?;
    }

    let printer_commands: Arc<[_]> = linker.tables[1].commands.as_slice().into();
    let latest =
        |name: &&str| linker.tables.iter().rfind(|table| name_of(table.file) == *name && table.file.role == Role::Set);
    let tables = set_names.iter().filter_map(latest).enumerate();
    let sets = tables.map(|(index, table)| table.set(SetId::new(index), model, printer_commands.clone()));
    Ok((sets.collect(), linker.compiler.next_id.into()))
}

impl Linked<'_> {
    fn set(&self, id: SetId, model: Model, printer_commands: Arc<[Arc<Command>]>) -> CommandSet {
        let Self { file, commands, manners, .. } = self;
        let name = name_of(file);
        let has_manual = model != Model::Generic && self.author == Author::Poletap;
        let is_listed = |command: &&Arc<Command>| {
            !has_manual || model.lists(if command.is_setup() { &command.table } else { name }, &command.mnemonic)
        };
        CommandSet {
            id,
            name: name.into(),
            title: file.title.as_ref().map_or(name, |OneLine(title)| title).into(),
            also_called: file.also_called.as_ref().map(|OneLine(names)| names.as_str().into()),
            is_on_model: !has_manual || model.has(name),
            power_on: manners.power_on.unwrap_or_default(),
            rules: self.rules,
            line: manners.line.unwrap_or_default(),
            control_bytes: manners.control_bytes.unwrap_or_default(),
            characters: manners.characters.as_ref().map(|OneLine(characters)| {
                Box::new(std::array::from_fn(|byte| characters.as_bytes().contains(&(byte as u8))))
            }),
            attention: manners.attention,
            parents: self.parents.clone(),
            commands: commands.clone(),
            ids: CommandIds::of(commands.iter()),
            obeyed_ids: CommandIds::of(commands.iter().filter(is_listed)),
            printer_commands,
            grammars: Default::default(),
        }
    }
}

impl Manners {
    fn of(file: &TableFile) -> Result<Self, Mistake> {
        Ok(Self {
            attention: file.attention.as_ref().map(attention).transpose()?,
            power_on: file.power_on,
            line: file.line,
            control_bytes: file.control_bytes,
            characters: file.characters.clone(),
            screen: file.screen.clone().map(|screen| screen.value).unwrap_or_default(),
        })
    }

    fn over(self, lower: Self) -> Self {
        Self {
            attention: self.attention.or(lower.attention),
            power_on: self.power_on.or(lower.power_on),
            line: self.line.or(lower.line),
            control_bytes: self.control_bytes.or(lower.control_bytes),
            characters: self.characters.or(lower.characters),
            screen: lower.screen.into_iter().chain(self.screen).collect(),
        }
    }
}

struct Linker<'a> {
    compiler: Compiler<'a>,
    tables: Vec<Linked<'a>>,
}

impl<'a> Linker<'a> {
    fn add(&mut self, file: &'a TableFile) -> Result<(), Mistake> {
        check_format(file.format.as_ref())?;
        self.check_name(file).at(&file.name)?;
        let (mut commands, mut manners, mut parents) = (Vec::new(), Manners::default(), Vec::new());
        for name in &file.extends {
            let parent = self.table(&name.value).at(name)?;
            commands = layered(commands, &parent.commands);
            manners = parent.manners.clone().over(manners);
            parents.extend(set_id(self.compiler.set_names, &name.value).filter(|_| name.value != name_of(file)));
        }
        for (name, mnemonics) in &file.borrow {
            let lender = self.table(name).at(mnemonics)?;
            for mnemonic in &mnemonics.value {
                let rows = lender.commands.iter().filter(|command| *command.mnemonic == *mnemonic.value);
                let borrowed: Vec<_> = rows.cloned().collect();
                if borrowed.is_empty() {
                    return Err(format!("`{name}` has no command `{}`", mnemonic.value)).at(mnemonic);
                }
                commands.retain(|own| borrowed.iter().all(|new| new.shape.prefix != own.shape.prefix));
                commands.extend(borrowed);
            }
        }
        commands = layered(commands, &self.compiler.commands(file)?);
        if commands.is_empty() && file.role == Role::Set {
            return Err("the set has no commands").at(&file.name);
        }
        let manners = Manners::of(file)?.over(manners);
        let place = file.screen.as_ref().map_or(&file.name.place, |screen| &screen.place).clone();
        let rules =
            self.compiler.model.rules(name_of(file), &manners.screen).map_err(|cause| Mistake { place, cause })?;
        self.tables.push(Linked { file, author: self.compiler.author, commands, manners, rules, parents });
        Ok(())
    }

    fn check_name(&self, file: &TableFile) -> Result<(), String> {
        let name = name_of(file);
        let gives_way = |table: &Linked<'_>| table.author == Author::Poletap && table.file.role == Role::Set;
        let is_plain = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_' | '.');
        if name.is_empty() || name.len() > 32 || !name.chars().all(is_plain) {
            Err("a name is up to 32 letters, digits and hyphens".to_owned())
        } else if name == "auto" || self.table(name).is_ok_and(|table| !gives_way(table)) {
            Err(format!("the name `{name}` is taken; choose another, and use `extends` to build on a set"))
        } else if self.tables.len() == MAX_TABLES {
            Err(format!("there may be {MAX_TABLES} tables in all"))
        } else {
            Ok(())
        }
    }

    fn table(&self, name: &str) -> Result<&Linked<'a>, String> {
        self.tables.iter().rfind(|table| name_of(table.file) == name).ok_or_else(|| {
            let names: Vec<_> = self.tables.iter().skip(1).map(|table| name_of(table.file)).collect();
            format!("no table is called `{name}`; there are {}", names.join(", "))
        })
    }
}

fn name_of(file: &TableFile) -> &str {
    &file.name.value
}

fn set_id(set_names: &[&str], name: &str) -> Option<SetId> {
    set_names.iter().position(|&set| set == name).map(SetId::new)
}

fn attention(text: &Placed<String>) -> Result<Attention, Mistake> {
    match parse_pattern(&text.value).at(text)?[..] {
        [Token::Byte(first), Token::Byte(second)] => Ok([first, second]),
        _ => Err("an attention code is two hex bytes").at(text),
    }
}
