//! The commands that may come next, compiled into a tree of dispatch tables.

use std::ops::Range;
use std::sync::Arc;

use arrayvec::ArrayVec;

use super::{Command, Content, Fit, is_control};

/// The most literal bytes that a command may start with.
pub(super) const MAX_PREFIX: usize = 12;
/// The most bytes after the prefix in a command that [`Grammar::quick`] takes.
const MAX_QUICK_ARGUMENTS: usize = 3;

/// The two bytes that start the commands of AEDEX and UTC, which the host may change.
pub(crate) type Attention = [u8; 2];

/// Where one byte of a prefix leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Nowhere,
    /// To another table.
    Table(u16),
    /// To commands that have this prefix, and no longer one.
    Commands {
        start: u16,
        count: u8,
    },
    /// To a single command that needs no parser.
    Quick {
        index: u16,
        length: u8,
    },
}

#[derive(Debug)]
struct Table {
    steps: [Step; 256],
    /// The commands whose prefix ends here, though longer ones go on.
    commands: Range<usize>,
}

/// A command of fixed length that does not steer the decoder.
#[derive(Debug)]
struct Quick {
    command: Arc<Command>,
    index: usize,
    prefix_length: usize,
    /// For each byte after the prefix, whether a value is valid there.
    valid: ArrayVec<[bool; 256], MAX_QUICK_ARGUMENTS>,
}

/// Recognises one list of commands.
#[derive(Debug)]
pub(crate) struct Grammar {
    root: Table,
    tables: Vec<Table>,
    commands: Vec<Arc<Command>>,
    quick: Vec<Quick>,
    attention: Option<Attention>,
    printable_leads: Vec<u8>,
}

/// What some bytes start with.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Found<'a> {
    /// A command. The fit is never [`Fit::Other`].
    Command(&'a Command, Fit),
    /// No command, though this many bytes matched a prefix.
    Nothing(usize),
    /// The start of a prefix. If the bytes are all there is, they may be the shorter command given.
    Prefix(Option<&'a Command>),
}

impl Grammar {
    /// Commands that share a prefix are tried in the order given.
    pub fn new(commands: &[Arc<Command>], attention: Option<Attention>) -> Self {
        let leads = commands.iter().map(|command| command.shape.prefix[0]);
        let mut printable_leads: Vec<u8> = leads.filter(|&byte| !is_control(byte)).collect();
        printable_leads.sort_unstable();
        printable_leads.dedup();
        let root = Table { steps: [Step::Nowhere; 256], commands: 0..0 };
        let mut grammar = Self {
            root,
            tables: vec![],
            commands: vec![],
            quick: vec![],
            attention,
            printable_leads,
        };
        let mut sorted: Vec<_> = commands.iter().collect();
        sorted.sort_by_key(|command| &command.shape.prefix);
        grammar.root = grammar.build_table(&sorted, 0);
        grammar
    }

    /// `commands` are sorted, and agree in their first `depth` bytes.
    fn build_table(&mut self, commands: &[&Arc<Command>], depth: usize) -> Table {
        let (ending, longer) =
            commands.split_at(commands.partition_point(|c| c.shape.prefix.len() == depth));
        let mut table = Table { steps: [Step::Nowhere; 256], commands: self.add_commands(ending) };
        for group in longer.chunk_by(|a, b| a.shape.prefix[depth] == b.shape.prefix[depth]) {
            table.steps[usize::from(group[0].shape.prefix[depth])] =
                self.build_step(group, depth + 1);
        }
        table
    }

    fn build_step(&mut self, commands: &[&Arc<Command>], depth: usize) -> Step {
        if commands.iter().any(|command| command.shape.prefix.len() > depth) {
            let table = self.build_table(commands, depth);
            self.tables.push(table);
            return Step::Table((self.tables.len() - 1) as u16);
        }
        let start = self.add_commands(commands).start;
        if let [command] = commands
            && let Some(quick) = self.quick_form(command, start)
        {
            let length = (quick.prefix_length + quick.valid.len()) as u8;
            self.quick.push(quick);
            return Step::Quick { index: (self.quick.len() - 1) as u16, length };
        }
        Step::Commands { start: start as u16, count: commands.len().try_into().unwrap_or(u8::MAX) }
    }

    fn add_commands(&mut self, commands: &[&Arc<Command>]) -> Range<usize> {
        let start = self.commands.len();
        self.commands.extend(commands.iter().copied().cloned());
        start..self.commands.len()
    }

    fn quick_form(&self, command: &Arc<Command>, index: usize) -> Option<Quick> {
        let shape = &command.shape;
        let follows_attention = self.attention.is_some_and(|code| shape.prefix.starts_with(&code));
        let arguments = command.plain_length()? - shape.prefix.len();
        if command.op.steers_decoding() || follows_attention || arguments > MAX_QUICK_ARGUMENTS {
            return None;
        }
        let only = |literal: u8| std::array::from_fn(|byte| byte == usize::from(literal));
        let fields = shape.fields.iter().map(|field| match &field.content {
            Content::Literal(literal) => only(*literal),
            Content::Argument(argument) => std::array::from_fn(|byte| argument.accepts(byte as u8)),
        });
        let valid = fields.chain(shape.terminator.iter().copied().map(only)).collect();
        Some(Quick { command: command.clone(), index, prefix_length: shape.prefix.len(), valid })
    }

    /// The printable bytes that start a command, and so may end a run of text.
    pub fn printable_leads(&self) -> &[u8] {
        &self.printable_leads
    }

    pub fn starts_command(&self, byte: u8) -> bool {
        self.root.steps[usize::from(byte)] != Step::Nowhere
    }

    /// The common case: `input` starts with a whole, valid command of fixed length that steers nothing.
    #[inline(always)]
    pub fn quick(&self, input: &[u8]) -> Option<(&Command, usize)> {
        let mut bytes = input.iter();
        let mut step = self.root.steps[usize::from(*bytes.next()?)];
        while let Step::Table(table) = step {
            step = self.tables[usize::from(table)].steps[usize::from(*bytes.next()?)];
        }
        let Step::Quick { index, length } = step else { return None };
        let quick = &self.quick[usize::from(index)];
        let arguments = bytes.as_slice().get(..quick.valid.len())?;
        let is_valid =
            quick.valid.iter().zip(arguments).all(|(valid, &byte)| valid[usize::from(byte)]);
        is_valid.then_some((&quick.command, usize::from(length)))
    }

    /// Finds the command that `input` starts with, given the attention code in force.
    pub fn find(&self, input: &[u8], attention: Option<Attention>) -> Found<'_> {
        let mut prefix: ArrayVec<u8, MAX_PREFIX> = input.iter().copied().take(MAX_PREFIX).collect();
        if let Some((default, code)) =
            self.attention.zip(attention).filter(|(default, code)| default != code)
        {
            match prefix[..] {
                [first] if first == code[0] => return Found::Prefix(None),
                [first, second, ..] if [first, second] == code => {
                    prefix[..2].copy_from_slice(&default)
                }
                [first, second, ..] if [first, second] == default => return Found::Nothing(1),
                _ => {}
            }
        }

        let mut candidates: ArrayVec<Range<usize>, MAX_PREFIX> = ArrayVec::new();
        let mut table = &self.root;
        for (matched, &byte) in prefix.iter().enumerate() {
            match table.steps[usize::from(byte)] {
                Step::Table(next) => {
                    table = &self.tables[usize::from(next)];
                    candidates.push(table.commands.clone());
                    continue;
                }
                Step::Nowhere => {
                    return self.first_fit(&candidates, input).unwrap_or(Found::Nothing(matched));
                }
                Step::Commands { start, count } => {
                    candidates.push(start.into()..usize::from(start) + usize::from(count))
                }
                Step::Quick { index, .. } => {
                    let index = self.quick[usize::from(index)].index;
                    candidates.push(index..index + 1);
                }
            }
            return self.first_fit(&candidates, input).unwrap_or(Found::Nothing(matched + 1));
        }
        let mut ending_here = self.commands[table.commands.clone()].iter().map(Arc::as_ref);
        Found::Prefix(ending_here.find(|command| command.plain_length() == Some(input.len())))
    }

    /// Tries the longest prefixes first. A damaged command counts only if no other is whole.
    fn first_fit(&self, candidates: &[Range<usize>], input: &[u8]) -> Option<Found<'_>> {
        let mut damaged = None;
        for command in candidates.iter().rev().flat_map(|range| &self.commands[range.clone()]) {
            match self.fit(command, input) {
                Fit::Other => {}
                fit @ (Fit::Whole(_) | Fit::Incomplete) => {
                    return Some(Found::Command(command, fit));
                }
                fit => damaged = damaged.or(Some(Found::Command(command, fit))),
            }
        }
        damaged
    }

    /// Measures `command` at the start of `input`.
    pub fn fit(&self, command: &Command, input: &[u8]) -> Fit {
        command.shape.fit(input, |byte| is_control(byte) && self.starts_command(byte))
    }
}
