//! The commands that may come next, as a tree of their prefixes.

use std::ops::Range;
use std::sync::Arc;

use arrayvec::ArrayVec;

use super::{Command, ControlBytes, Fit, is_control};

/// The most literal bytes that a command may start with.
pub(super) const MAX_PREFIX: usize = 12;

/// The two bytes that start the commands of AEDEX and UTC, which the host may change.
pub(crate) type Attention = [u8; 2];

/// The commands that agree in their first bytes.
#[derive(Debug)]
struct Node {
    /// Those whose prefix ends here, as places in [`Grammar::commands`].
    ending: Range<usize>,
    /// Where the next byte of the longer ones leads, in order of that byte.
    steps: Box<[(u8, Node)]>,
}

/// Recognises one list of commands.
#[derive(Debug)]
pub(crate) struct Grammar {
    root: Node,
    /// In order of prefix.
    commands: Vec<Arc<Command>>,
    /// Which bytes start a command.
    leads: [bool; 256],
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

impl Node {
    /// `commands` are sorted, agree in their first `depth` bytes, and start at the place `first`.
    fn new(commands: &[Arc<Command>], first: usize, depth: usize) -> Self {
        let (ending, longer) = commands.split_at(commands.partition_point(|it| it.shape.prefix.len() == depth));
        let mut next = first + ending.len();
        let step = |group: &[Arc<Command>]| {
            next += group.len();
            (group[0].shape.prefix[depth], Self::new(group, next - group.len(), depth + 1))
        };
        let steps = longer.chunk_by(|a, b| a.shape.prefix[depth] == b.shape.prefix[depth]).map(step).collect();
        Self { ending: first..first + ending.len(), steps }
    }

    fn after(&self, byte: u8) -> Option<&Self> {
        Some(&self.steps[self.steps.binary_search_by_key(&byte, |&(key, _)| key).ok()?].1)
    }
}

impl Grammar {
    /// Commands that share a prefix are tried in the order given.
    pub fn new(mut commands: Vec<Arc<Command>>, attention: Option<Attention>, control_bytes: ControlBytes) -> Self {
        commands.sort_by(|a, b| a.shape.prefix.cmp(&b.shape.prefix));
        let (root, mut leads) = (Node::new(&commands, 0, 0), [false; 256]);
        root.steps.iter().for_each(|&(byte, _)| leads[usize::from(byte)] = true);
        let control_leads = root.steps.partition_point(|&(byte, _)| is_control(byte));
        Self { root, commands, leads, attention, control_bytes, control_leads }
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
        self.leads[usize::from(byte)]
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
        let mut node = &self.root;
        for (matched, &byte) in prefix.iter().enumerate() {
            let Some(next) = node.after(byte) else {
                return self.first_fit(&candidates, input).unwrap_or(Found::Nothing(matched));
            };
            node = next;
            candidates.push(&self.commands[node.ending.clone()]);
            if node.steps.is_empty() {
                return self.first_fit(&candidates, input).unwrap_or(Found::Nothing(matched + 1));
            }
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
