//! The grammar, compiled into one table look-up for each byte of a command.
//!
//! [`Syntax::cut`] answers "wait" for as long as later bytes could change its answer. So the bytes up to its first
//! answer decide a frame, sound or faulty, and all that follows from it. The machine asks once for each such run of
//! bytes, when it first comes, and files the answer in a tree. It has no rules of its own to disagree with.

use arrayvec::ArrayVec;

use super::Kind;
use super::charsets::CharsetChange;
use super::cut::{Cut, Fault, WhatFollows};
use super::habits::Doubt;
use super::scan::Stops;
use super::syntax::Syntax;
use crate::dissector::{Body, Command, Fit, Found, Op, Station, is_control};

/// The most bytes that are looked at. A command that takes more to decide is left to the parser.
pub(super) const MAX_DEPTH: usize = 16;
/// When any of these runs out, as it may on noise, the machine starts afresh.
const MAX_NODES: usize = 512;
const MAX_OUTCOMES: usize = 512;
const MAX_STATES: usize = 32;

/// Where a byte leads: nowhere yet, to a node, or with this bit to an outcome.
type Edge = u16;
const UNCOMPILED: Edge = 0;
const OUTCOME: Edge = 0x8000;

/// One [`Syntax`] that the machine has met. Its number is also that of its root node, less one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct StateId(u8);

pub(super) struct State<'d> {
    pub syntax: Syntax<'d>,
    pub stops: Stops,
}

/// What a run of bytes starts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome<'d> {
    /// A frame that they decide.
    Frame(Decided<'d>),
    Text,
    /// A string, whose text starts after `head` bytes and runs to the control byte `end`.
    String {
        command: &'d Command,
        head: u8,
        end: u8,
        limit: u8,
    },
    /// Something of unbounded length, or rare enough to parse each time.
    ForTheParser,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Decided<'d> {
    pub length: u8,
    pub kind: Kind,
    pub command: Option<&'d Command>,
    pub fault: Option<Fault>,
    /// Whether it has any of what follows, which most frames lack.
    pub has_consequences: bool,
    pub doubt: Option<Doubt>,
    pub next: StateId,
    pub charsets: CharsetChange,
}

pub(super) struct Machine<'d> {
    /// Its size is such that no index needs checking. The first nodes are the roots.
    nodes: Box<[[Edge; 256]; MAX_NODES]>,
    node_count: usize,
    outcomes: Vec<Outcome<'d>>,
    states: Vec<State<'d>>,
}

impl<'d> Machine<'d> {
    pub fn new() -> Box<Self> {
        // Zeroed memory costs nothing until it is used.
        let nodes = vec![[UNCOMPILED; 256]; MAX_NODES].try_into().expect("the length is the array's");
        let (outcomes, states) = (Vec::with_capacity(MAX_OUTCOMES), Vec::with_capacity(MAX_STATES));
        Box::new(Self { nodes, node_count: 1 + MAX_STATES, outcomes, states })
    }

    /// The state for `syntax`, unless the machine cannot frame in it.
    pub fn enter(&mut self, syntax: &Syntax<'d>) -> Option<StateId> {
        if self.is_full() {
            self.nodes[..self.node_count].fill([UNCOMPILED; 256]);
            self.node_count = 1 + MAX_STATES;
            self.outcomes.clear();
            self.states.clear();
        }
        self.state_for(syntax)
    }

    #[inline(always)]
    pub fn state(&self, id: StateId) -> &State<'d> {
        &self.states[usize::from(id.0)]
    }

    /// What `block` starts with, unless that is not compiled yet.
    #[inline(always)]
    pub fn find(&self, state: StateId, block: &[u8; MAX_DEPTH]) -> Option<&Outcome<'d>> {
        // Node 0 is empty, so what is not compiled stays there to the end.
        let mut edge = Edge::from(state.0) + 1;
        for &byte in block {
            edge = self.nodes[usize::from(edge) % MAX_NODES][usize::from(byte)];
            if edge >= OUTCOME {
                return self.outcomes.get(usize::from(edge - OUTCOME));
            }
        }
        None
    }

    /// Adds what `block` starts with. `None` means that there is no room.
    #[cold]
    pub fn compile(&mut self, state: StateId, block: &[u8; MAX_DEPTH]) -> Option<()> {
        (!self.is_full()).then_some(())?;
        let mut node = usize::from(state.0) + 1;
        for (length, &byte) in (1..).zip(block) {
            if self.nodes[node][usize::from(byte)] == UNCOMPILED {
                let outcome = self.outcome_of(state, &block[..length]);
                self.nodes[node][usize::from(byte)] =
                    match outcome.or((length == MAX_DEPTH).then_some(Outcome::ForTheParser)) {
                        Some(outcome) => OUTCOME | self.intern(outcome),
                        None => {
                            self.node_count += 1;
                            self.node_count as Edge - 1
                        }
                    };
            }
            match self.nodes[node][usize::from(byte)] {
                OUTCOME.. => break,
                next => node = next.into(),
            }
        }
        Some(())
    }

    fn is_full(&self) -> bool {
        self.node_count + MAX_DEPTH > MAX_NODES
            || self.outcomes.len() == MAX_OUTCOMES
            || self.states.len() == MAX_STATES
    }

    fn state_for(&mut self, syntax: &Syntax<'d>) -> Option<StateId> {
        let known = self.states.iter().position(|state| state.syntax == *syntax);
        let index = known.or_else(|| {
            self.states.push(State { syntax: *syntax, stops: syntax.stops()? });
            Some(self.states.len() - 1)
        });
        index.map(|index| StateId(index as u8))
    }

    fn intern(&mut self, outcome: Outcome<'d>) -> Edge {
        let known = self.outcomes.iter().position(|known| *known == outcome);
        known.unwrap_or_else(|| {
            self.outcomes.push(outcome);
            self.outcomes.len() - 1
        }) as Edge
    }

    /// `None` if it takes more than `bytes` to tell.
    fn outcome_of(&mut self, state: StateId, bytes: &[u8]) -> Option<Outcome<'d>> {
        let State { syntax, stops } = self.state(state);
        if !is_control(bytes[0]) && !stops.may_start_command(bytes) {
            return Some(Outcome::Text);
        }
        let syntax = *syntax;
        if let Some(cut) = syntax.cut(bytes, WhatFollows::More) {
            return Some(self.decided(state, &cut, &bytes[..cut.length]).map_or(Outcome::ForTheParser, Outcome::Frame));
        }
        match syntax.find(bytes) {
            Found::Command(command, _) if command.is_weak_selector() => Some(Outcome::ForTheParser),
            Found::Command(command, Fit::Incomplete) if command.shape.body.is_some() => (bytes.len()
                >= command.shape.head_length(bytes))
            .then(|| string(&syntax, command, bytes).unwrap_or(Outcome::ForTheParser)),
            // A printable byte that starts no command after all.
            Found::Nothing(_) if !is_control(bytes[0]) && bytes.len() > 1 => Some(Outcome::ForTheParser),
            _ => None,
        }
    }

    fn decided(&mut self, state: StateId, cut: &Cut<'d>, bytes: &[u8]) -> Option<Decided<'d>> {
        let before = self.state(state).syntax;
        let mut after = before;
        after.advance(cut, bytes);
        if cut.whole_command().is_some_and(|command| command.op == Op::StatusRequest) {
            return None;
        }
        let (doubt, next) = (Doubt::about(&before, cut, bytes), self.state_for(&after)?);
        let charsets = CharsetChange::by(&before, cut, bytes);
        let has_consequences = doubt.is_some() || next != state || charsets != CharsetChange::NONE;
        let &Cut { length, kind, command, fault } = cut;
        Some(Decided { length: length as u8, kind, command, fault, has_consequences, doubt, next, charsets })
    }
}

/// `command` as a string whose `head` is sound, if nothing follows from it and one control byte ends it.
fn string<'d>(syntax: &Syntax<'d>, command: &'d Command, head: &[u8]) -> Option<Outcome<'d>> {
    let (Some(Body::Text), &[end]) = (&command.shape.body, &command.shape.terminator[..]) else { return None };
    let empty: ArrayVec<u8, { MAX_DEPTH + 1 }> = head.iter().copied().chain([end]).collect();
    let cut = syntax
        .cut(&empty, WhatFollows::More)
        .filter(|cut| cut.whole_command() == Some(command) && cut.fault.is_none())?;
    let mut after = *syntax;
    after.advance(&cut, &empty);
    let is_plain = after == *syntax && CharsetChange::by(syntax, &cut, &empty) == CharsetChange::NONE;
    let limit = command.limit.map_or(u8::MAX, |limit| limit.try_into().unwrap_or(u8::MAX));
    (is_plain && is_control(end) && command.op != Op::StatusRequest && syntax.station == Station::Roll)
        .then_some(Outcome::String { command, head: head.len() as u8, end, limit })
}
