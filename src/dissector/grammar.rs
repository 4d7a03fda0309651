//! The commands that may come next, compiled into a tree of dispatch tables.

use std::sync::Arc;

use arrayvec::ArrayVec;

use super::{Command, ControlBytes, Fit, is_control};

/// The most literal bytes that a command may start with.
pub(super) const MAX_PREFIX: usize = 12;

/// The two bytes that start the commands of AEDEX and UTC, which the host may change.
pub(crate) type Attention = [u8; 2];

/// Where one byte of a prefix leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Transition {
    Nowhere,
    /// To another table.
    Dispatch(u16),
    /// To a group of commands that have this prefix, and no longer one.
    Commands(u16),
}

#[derive(Debug)]
struct Dispatch {
    steps: [Transition; 256],
    /// The commands whose prefix ends here, though longer ones go on.
    commands: Vec<Arc<Command>>,
}

/// Recognises one list of commands.
#[derive(Debug)]
pub(crate) struct Grammar {
    root: Dispatch,
    tables: Vec<Dispatch>,
    groups: Vec<Vec<Arc<Command>>>,
    commands: Vec<Arc<Command>>,
    attention: Option<Attention>,
    control_bytes: ControlBytes,
    control_leads: usize,
}

/// What some bytes start with.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Found<'a> {
    /// A command. The fit is never [`Fit::Other`].
    Command(&'a Command, Fit),
    /// No command, though this many bytes matched a prefix.
    Nothing(usize),
    /// The start of a prefix.
    Prefix,
}

impl Grammar {
    /// Commands that share a prefix are tried in the order given.
    pub fn new(commands: &[Arc<Command>], attention: Option<Attention>, control_bytes: ControlBytes) -> Self {
        let root = Dispatch { steps: [Transition::Nowhere; 256], commands: vec![] };
        let mut grammar = Self {
            root,
            tables: vec![],
            groups: vec![],
            commands: commands.to_vec(),
            attention,
            control_bytes,
            control_leads: 0,
        };
        let mut sorted: Vec<_> = commands.iter().collect();
        sorted.sort_by_key(|command| &command.shape.prefix);
        grammar.root = grammar.build_table(&sorted, 0);
        grammar.control_leads = (0..b' ').filter(|&byte| grammar.starts_command(byte)).count();
        grammar
    }

    /// `commands` are sorted, and agree in their first `depth` bytes.
    fn build_table(&mut self, commands: &[&Arc<Command>], depth: usize) -> Dispatch {
        let (ending, longer) = commands.split_at(commands.partition_point(|c| c.shape.prefix.len() == depth));
        let mut table =
            Dispatch { steps: [Transition::Nowhere; 256], commands: ending.iter().copied().cloned().collect() };
        for group in longer.chunk_by(|a, b| a.shape.prefix[depth] == b.shape.prefix[depth]) {
            table.steps[usize::from(group[0].shape.prefix[depth])] = self.build_step(group, depth + 1);
        }
        table
    }

    fn build_step(&mut self, commands: &[&Arc<Command>], depth: usize) -> Transition {
        if commands.iter().any(|command| command.shape.prefix.len() > depth) {
            let table = self.build_table(commands, depth);
            self.tables.push(table);
            return Transition::Dispatch((self.tables.len() - 1) as u16);
        }
        self.groups.push(commands.iter().copied().cloned().collect());
        Transition::Commands((self.groups.len() - 1) as u16)
    }

    /// The prefixes that start with a printable byte, and so may end a run of text.
    pub fn printable_prefixes(&self) -> impl Iterator<Item = &[u8]> {
        self.commands.iter().map(|command| &command.shape.prefix[..]).filter(|prefix| !is_control(prefix[0]))
    }

    /// How many control bytes start a command.
    pub fn control_leads(&self) -> usize {
        self.control_leads
    }

    /// Whether some other command has the prefix of `command`, or the start of it.
    pub fn has_rival(&self, command: &Command) -> bool {
        self.commands.iter().any(|other| **other != *command && command.shape.prefix.starts_with(&other.shape.prefix))
    }

    #[inline]
    pub fn starts_command(&self, byte: u8) -> bool {
        self.root.steps[usize::from(byte)] != Transition::Nowhere
    }

    /// Whether `byte` is a control byte that is no character.
    #[inline]
    pub fn is_no_character(&self, byte: u8) -> bool {
        is_control(byte) && (self.control_bytes == ControlBytes::Dropped || self.starts_command(byte))
    }

    /// Finds the command that `input` starts with, given the attention code in force.
    pub fn find(&self, input: &[u8], attention: Option<Attention>) -> Found<'_> {
        let mut prefix: ArrayVec<u8, MAX_PREFIX> = input.iter().copied().take(MAX_PREFIX).collect();
        if let Some((default, code)) = self.attention.zip(attention).filter(|(default, code)| default != code) {
            match prefix[..] {
                [first] if first == code[0] => return Found::Prefix,
                [first, second, ..] if [first, second] == code => prefix[..2].copy_from_slice(&default),
                [first, second, ..] if [first, second] == default => return Found::Nothing(1),
                _ => {}
            }
        }

        let mut candidates: ArrayVec<&[Arc<Command>], MAX_PREFIX> = ArrayVec::new();
        let mut table = &self.root;
        for (matched, &byte) in prefix.iter().enumerate() {
            candidates.push(match table.steps[usize::from(byte)] {
                Transition::Dispatch(next) => {
                    table = &self.tables[usize::from(next)];
                    candidates.push(&table.commands);
                    continue;
                }
                Transition::Nowhere => {
                    return self.first_fit(&candidates, input).unwrap_or(Found::Nothing(matched));
                }
                Transition::Commands(group) => &self.groups[usize::from(group)],
            });
            return self.first_fit(&candidates, input).unwrap_or(Found::Nothing(matched + 1));
        }
        Found::Prefix
    }

    /// The same, if no more bytes come: the start of one command may be the whole of a shorter one.
    pub fn find_at_the_end(&self, input: &[u8], attention: Option<Attention>) -> Found<'_> {
        let (found, whole) = (self.find(input, attention), Fit::Whole(input.len()));
        let is_whole = |command: &&Arc<Command>| {
            input.starts_with(&command.shape.prefix) && self.fit(command, input) == whole && command.is_in_range(input)
        };
        match found {
            Found::Prefix | Found::Command(_, Fit::Incomplete) if input.len() <= MAX_PREFIX => {
                self.commands.iter().find(is_whole).map_or(found, |command| Found::Command(command, whole))
            }
            _ => found,
        }
    }

    /// Tries the longest prefixes first. A command that is damaged or out of range counts only if no other is sound.
    fn first_fit<'a>(&self, candidates: &[&'a [Arc<Command>]], input: &[u8]) -> Option<Found<'a>> {
        let (mut out_of_range, mut damaged) = (None, None);
        for command in candidates.iter().rev().copied().flatten() {
            match self.fit(command, input) {
                Fit::Other => {}
                Fit::Incomplete => return Some(Found::Command(command, Fit::Incomplete)),
                fit @ Fit::Whole(_) if command.is_in_range(input) => return Some(Found::Command(command, fit)),
                fit @ Fit::Whole(_) => _ = out_of_range.get_or_insert(Found::Command(command, fit)),
                fit => _ = damaged.get_or_insert(Found::Command(command, fit)),
            }
        }
        out_of_range.or(damaged)
    }

    /// Measures `command` at the start of `input`.
    pub fn fit(&self, command: &Command, input: &[u8]) -> Fit {
        command.shape.fit(input, |byte| is_control(byte) && self.starts_command(byte))
    }
}
