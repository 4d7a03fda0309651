//! Recognises the commonest commands with one table look-up for each byte, and no parser.

use std::sync::Arc;

use super::{Argument, Body, Command, Field, Op, is_control};

/// A longer command takes the parser, as each of its bytes would need a state.
const MAX_LENGTH: usize = 8;
/// A machine has at most this many states, and as many commands. The parser takes any that do not fit.
const CAPACITY: usize = 128;
/// Marks a final state, whose other bits are the index of a command.
const FINAL: u8 = 0x80;
/// The first place among the commands stays empty.
const REJECT: u8 = FINAL;

/// The commands of a grammar that steer the decoder no more than a reset does, and share their prefix with none.
#[derive(Debug)]
pub(crate) struct Quick {
    /// Accepts a whole command of fixed length, if all of its arguments are valid.
    pub fixed: Box<Machine>,
    /// Accepts the prefix of a string that one control byte ends.
    pub strings: Box<Machine>,
}

/// Its sizes are such that no index needs checking.
#[derive(Debug)]
pub(crate) struct Machine {
    /// For each byte, where it leads from each state.
    next: [[u8; CAPACITY]; 256],
    commands: [Option<Arc<Command>>; CAPACITY],
    state_count: u8,
    command_count: u8,
}

/// What a machine expects at one place of a command.
#[derive(Clone, Copy)]
enum Expected<'a> {
    Byte(u8),
    Valid(&'a Argument),
}

impl Quick {
    pub(super) fn new(commands: &[Arc<Command>]) -> Self {
        let (mut fixed, mut strings) = (Machine::new(), Machine::new());
        // A set's own commands come last, and must not be the ones that are left out.
        for command in commands.iter().rev().filter(|command| command.op == Op::Reset || !command.op.steers_decoding())
        {
            let shape = &command.shape;
            if commands.iter().filter(|other| other.shape.prefix.starts_with(&shape.prefix)).count() > 1 {
                continue;
            }
            let [prefix, terminator] =
                [&shape.prefix, &shape.terminator].map(|bytes| bytes.iter().copied().map(Expected::Byte));
            let fields = shape.fields.iter().map(|field| match field {
                Field::Literal(byte) => Expected::Byte(*byte),
                Field::Argument(argument) => Expected::Valid(argument),
            });
            let is_string =
                matches!((&shape.body, &shape.terminator[..]), (Some(Body::Text), &[end]) if is_control(end));
            if command.plain_length().is_some() {
                fixed.add(command, &prefix.chain(fields).chain(terminator).collect::<Vec<_>>());
            } else if is_string && shape.fields.is_empty() && command.then.is_none() && command.op != Op::Reset {
                strings.add(command, &prefix.collect::<Vec<_>>());
            }
        }
        Self { fixed, strings }
    }
}

impl Machine {
    fn new() -> Box<Self> {
        Box::new(Self {
            next: [[REJECT; CAPACITY]; 256],
            commands: [const { None }; CAPACITY],
            state_count: 1,
            command_count: 1,
        })
    }

    fn add(&mut self, command: &Arc<Command>, places: &[Expected<'_>]) {
        let has_room =
            usize::from(self.state_count) + places.len() <= CAPACITY && usize::from(self.command_count) < CAPACITY;
        if places.len() > MAX_LENGTH || !has_room {
            return;
        }
        let mut state = 0;
        for (length, &expected) in (1..).zip(places) {
            let next = match expected {
                _ if length == places.len() => FINAL | self.command_count,
                Expected::Byte(byte) if self.next[usize::from(byte)][state] != REJECT => {
                    self.next[usize::from(byte)][state]
                }
                _ => {
                    self.state_count += 1;
                    self.state_count - 1
                }
            };
            let mut lead_on = |byte: u8| self.next[usize::from(byte)][state] = next;
            match expected {
                Expected::Byte(byte) => lead_on(byte),
                Expected::Valid(argument) => (0..=u8::MAX).filter(|&byte| argument.accepts(byte)).for_each(lead_on),
            }
            state = next.into();
        }
        self.commands[usize::from(self.command_count)] = Some(command.clone());
        self.command_count += 1;
    }

    /// The command that `block` starts with, and how many bytes told.
    #[inline(always)]
    pub fn find(&self, block: &[u8; MAX_LENGTH]) -> Option<(&Command, usize)> {
        let mut state = 0;
        for (index, &byte) in block.iter().enumerate() {
            state = self.next[usize::from(byte)][usize::from(state)];
            if state >= FINAL {
                return Some((self.commands[usize::from(state - FINAL)].as_deref()?, index + 1));
            }
        }
        None
    }
}
