//! Checks the rows of one file, and turns them into commands.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::grammar::MAX_PREFIX;
use super::pattern::{Token, parse_formula, parse_pattern};
use super::source::{ArgumentEntry, At, CommandRow, Labels, Mistake, OneLine, OrNamed, Placed, TableFile};
use super::{Argument, Body, Command, Field, Formula, Label, Model, Op, Param, Phrase, Shape, Value, spelled};

/// The most commands in all tables together.
const MAX_COMMANDS: u16 = 8192;

/// A model's file speaks only of the built-in tables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Author {
    Poletap,
    User,
}

type Arguments = BTreeMap<String, Placed<ArgumentEntry>>;

pub(super) struct Compiler<'a> {
    pub model: Model,
    pub set_names: &'a [&'a str],
    /// The arguments that every file may use.
    pub common: &'a Arguments,
    pub next_id: u16,
    /// Whose file is being compiled.
    pub author: Author,
    /// The arguments of that file so far, which many of its commands share.
    pub defined: Vec<Defined>,
}

pub(super) struct Defined {
    key: Box<str>,
    argument: Arc<Argument>,
}

impl Compiler<'_> {
    /// The commands that `file` itself writes down, as far as they apply to the model.
    pub fn commands(&mut self, file: &TableFile) -> Result<Vec<Arc<Command>>, Mistake> {
        let mut commands: Vec<Arc<Command>> = Vec::new();
        let mut patterns_for_model = Vec::new();
        self.defined.clear();
        for row in &file.command {
            let command = self.command(file, row)?;
            if let Some(name) = &row.only_on {
                let model: Model = name.value.parse().map_err(|_| "no model has this name").at(name)?;
                if model != self.model {
                    continue;
                }
                patterns_for_model.push(command.pattern.clone());
            } else if patterns_for_model.contains(&command.pattern) {
                continue;
            } else if commands.iter().any(|earlier| earlier.pattern == command.pattern) {
                return Err("an earlier command has the same bytes").at(&row.bytes);
            }
            commands.push(Arc::new(command));
        }
        Ok(commands)
    }

    fn command(&mut self, file: &TableFile, row: &CommandRow) -> Result<Command, Mistake> {
        let mut command = self.part(file, row.op, &row.bytes, &row.summary)?;
        if !(1..=MAX_PREFIX).contains(&command.shape.prefix.len()) {
            return Err(format!("a command starts with 1 to {MAX_PREFIX} hex bytes")).at(&row.bytes);
        }
        if let Some(OneLine(mnemonic)) = &row.mnemonic {
            command.mnemonic = mnemonic.as_str().into();
        }
        for (name, label) in &row.with {
            let param = param_named(row.op, name).ok_or_else(|| format!("`{}` takes no `{name}`", row.op)).at(label)?;
            command.implied.push((param, Label::parse(Some(param), &label.value.0, self.set_names).at(label)?));
        }
        check_operands(&command).at(&row.bytes)?;
        if let Some(limit) = &row.limit {
            command.limit = Some(match &limit.value {
                OrNamed::Given(limit) => *limit,
                OrNamed::Named(name) => self.model.limit(name).ok_or("no model has a limit of this name").at(limit)?,
            });
        }
        if let Some(then) = &row.then {
            let times = parse_formula(&then.times.value).and_then(|times| resolve(&times, &command.shape));
            let mut part = self.part(file, row.op, &then.bytes, &then.summary)?;
            if part.shape.fixed_head() == Some(0) && part.shape.terminator.is_empty() {
                return Err("a part needs at least one byte of its own").at(&then.bytes);
            }
            part.mnemonic = command.mnemonic.clone();
            command.then = Some((times.at(&then.times)?, Box::new(part)));
        }
        if let Some(pattern) = &row.on_slip {
            command.on_slip = Some(Box::new(self.part(file, row.op, pattern, &row.summary)?));
        }
        let traits = self.model.traits();
        let is_among = |mnemonics: &[String]| {
            self.author == Author::Poletap && mnemonics.iter().any(|it| **it == *command.mnemonic)
        };
        let words = |line: &Option<OneLine>| line.as_ref().map(|OneLine(words)| words.as_str().into());
        Ok(Command {
            stored: row.stored || is_among(&traits.stored),
            fleeting: row.fleeting || is_among(&traits.fleeting),
            hides_cursor: is_among(&traits.hides_cursor),
            replaces_glyphs: is_among(&traits.replaces_glyphs),
            string_mode: row.string_mode,
            dialect: words(&row.dialect),
            doubt: words(&row.doubt),
            ..command
        })
    }

    /// What a command has in common with the parts that may follow it.
    fn part(
        &mut self,
        file: &TableFile,
        op: Op,
        pattern: &Placed<String>,
        summary: &Placed<OneLine>,
    ) -> Result<Command, Mistake> {
        let id = self.next_id;
        self.next_id += 1;
        if self.next_id > MAX_COMMANDS {
            return Err(format!("the tables may have {MAX_COMMANDS} commands in all")).at(pattern);
        }
        let (shape, stream) = self.shape(file, op, pattern)?;
        let mnemonic = spelled(&shape.prefix).to_string().into();
        Ok(Command {
            id,
            table: file.name.value.as_str().into(),
            mnemonic,
            pattern: pattern.value.split_whitespace().collect::<Vec<_>>().join(" ").into(),
            op,
            implied: Vec::new(),
            summary: phrases(&summary.value.0, &shape).at(summary)?,
            shape,
            limit: None,
            stream,
            then: None,
            stored: false,
            string_mode: false,
            fleeting: false,
            hides_cursor: false,
            replaces_glyphs: false,
            dialect: None,
            on_slip: None,
            doubt: None,
        })
    }

    /// The shape of `pattern`, and the length of the stream that follows it.
    fn shape(
        &mut self,
        file: &TableFile,
        op: Op,
        pattern: &Placed<String>,
    ) -> Result<(Shape, Option<Formula<usize>>), Mistake> {
        let (mut shape, mut stream) = (Shape::default(), None);
        for token in parse_pattern(&pattern.value).at(pattern)? {
            if stream.is_some() {
                return Err("nothing may follow a <stream>").at(pattern);
            }
            if let Token::Byte(byte) = token {
                let in_prefix = shape.fields.is_empty() && shape.body.is_none();
                if in_prefix { &mut shape.prefix } else { &mut shape.terminator }.push(byte);
                continue;
            }
            if shape.body.is_some() {
                return Err("only hex bytes may follow a part of varying length").at(pattern);
            }
            // What looked like a terminator is not the end after all.
            shape.fields.extend(std::mem::take(&mut shape.terminator).into_iter().map(Field::Literal));
            let formula = |formula| resolve(&formula, &shape).at(pattern);
            match token {
                Token::Byte(_) => {}
                Token::Argument(name) => shape.fields.push(Field::Argument(self.argument(file, op, name, pattern)?)),
                Token::Text => shape.body = Some(Body::Text),
                Token::Stops => shape.body = Some(Body::Stops),
                Token::CountedText(count) => shape.body = Some(Body::CountedText(formula(count)?)),
                Token::Data(count) => shape.body = Some(Body::Data(formula(count)?)),
                Token::Glyphs(count) => {
                    let height = formula(Formula::Argument("height")).unwrap_or(Formula::Number(1));
                    shape.body = Some(Body::Glyphs { count: formula(count)?, height });
                }
                Token::Stream(count) => stream = Some(formula(count)?),
            }
        }
        if matches!(shape.body, Some(Body::Text)) && shape.terminator.is_empty() {
            return Err("<text> needs the byte that ends it, as in `<text> 0D`").at(pattern);
        }
        Ok((shape, stream))
    }

    fn argument(
        &mut self,
        file: &TableFile,
        op: Op,
        key: &str,
        pattern: &Placed<String>,
    ) -> Result<Arc<Argument>, Mistake> {
        let fits = |it: &&Defined| *it.key == *key && it.argument.param == param_named(op, &it.argument.name);
        if let Some(known) = self.defined.iter().find(fits) {
            return Ok(known.argument.clone());
        }
        let own = file.argument.get(key);
        let undefined = || format!("the argument `{key}` is not defined; add `{key} = {{}}` under [argument]");
        let entry = own.or(self.common.get(key)).ok_or_else(undefined).at(pattern)?;
        let by_model = self.model.argument(&file.name.value, key).filter(|_| self.author == Author::Poletap);
        let argument = self
            .define(op, key, by_model.unwrap_or(&entry.value))
            .map_err(|cause| format!("argument `{key}`: {cause}"));
        let argument = Arc::new(if own.is_some() { argument.at(entry) } else { argument.at(pattern) }?);
        self.defined.push(Defined { key: key.into(), argument: argument.clone() });
        Ok(argument)
    }

    fn define(&self, op: Op, key: &str, entry: &ArgumentEntry) -> Result<Argument, String> {
        let name = entry.name.as_ref().map_or(key, |OneLine(name)| name);
        let param = param_named(op, name);
        let (Labels(words), owner) = match &entry.values {
            None => (Labels(BTreeMap::new()), self.model),
            Some(OrNamed::Given(labels)) => (labels.clone(), Model::Generic),
            Some(OrNamed::Named(name)) => {
                self.model.labels(name).ok_or(format!("no model has values called `{name}`"))?
            }
        };
        if words.is_empty() && param.is_some_and(|param| !Value::can_be_number(param)) {
            return Err(format!("`{op}` needs its `values` to be listed"));
        }
        if entry.range.is_some_and(|(low, high)| low > high) {
            return Err("its range runs backwards".to_owned());
        }
        let label = |(byte, text): (u8, String)| {
            let label = Label::parse(param, &text, self.set_names)?;
            let own_page = owner.vendor_page(&text).filter(|_| param == Some(Param::Page));
            Ok((byte, Label { value: own_page.map_or(label.value, Value::Page), ..label }))
        };
        Ok(Argument {
            name: name.into(),
            param,
            width: entry.width,
            range: entry.range.map(|(low, high)| low..=high),
            add: entry.add,
            mask: entry.mask.map_or(u32::MAX, u32::from),
            digits: entry.digits,
            strict: entry.strict,
            labels: words.into_iter().map(label).collect::<Result<_, String>>()?,
            meanings: Default::default(),
        })
    }
}

fn param_named(op: Op, name: &str) -> Option<Param> {
    op.needs().iter().chain(op.takes()).copied().find(|&param| <&str>::from(param) == name)
}

fn check_operands(command: &Command) -> Result<(), String> {
    let sent = command.shape.arguments().filter_map(|argument| argument.param);
    let given: Vec<Param> = sent.chain(command.implied.iter().map(|&(param, _)| param)).collect();
    if let Some(missing) = command.op.needs().iter().find(|param| !given.contains(param)) {
        return Err(format!("`{}` needs an argument called `{missing}`, in `bytes` or in `with`", command.op));
    }
    let needs_text = matches!(command.op, Op::WriteRow | Op::Marquee | Op::MarqueeOnce | Op::SaveText);
    if needs_text && !command.shape.has_text() {
        return Err(format!("`{}` needs a <text> in `bytes`", command.op));
    }
    Ok(())
}

fn field_named(shape: &Shape, name: &str) -> Result<usize, String> {
    let is_named = |field: &Field| field.argument().is_some_and(|argument| &*argument.name == name);
    shape.fields.iter().position(is_named).ok_or_else(|| format!("the command has no argument called `{name}`"))
}

fn resolve(formula: &Formula<&str>, shape: &Shape) -> Result<Formula<usize>, String> {
    formula.rename(&|name| field_named(shape, name))
}

/// Splits `cursor to {column}` into words and arguments.
fn phrases(mut template: &str, shape: &Shape) -> Result<Vec<Phrase>, String> {
    let mut phrases = Vec::new();
    while let Some((words, rest)) = template.split_once('{') {
        let (name, rest) = rest.split_once('}').ok_or("a `{` is not closed")?;
        phrases.extend([Phrase::Words(words.into()), Phrase::Argument(field_named(shape, name)?)]);
        template = rest;
    }
    phrases.push(Phrase::Words(template.into()));
    Ok(phrases)
}
