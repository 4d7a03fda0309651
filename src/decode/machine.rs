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
use crate::dissector::{Body, Command, Fit, Found, Op, is_control};

/// The most bytes that are looked at. A command that takes more to decide is left to the parser.
pub(super) const MAX_DEPTH: usize = 16;
/// When any of these runs out, as it may on noise, the machine starts afresh.
const MAX_NODES: usize = 512;
const MAX_OUTCOMES: usize = 512;
const MAX_STATES: usize = 32;
const WORDS: usize = 512;

/// Where a byte leads: nowhere yet, to a node, or from [`OUTCOME`] up to an outcome.
type Edge = u16;
const UNCOMPILED: Edge = 0;
const OUTCOME: Edge = 0x8000;
/// The outcome is a frame of just the bytes that lead to it, and nothing follows from it.
const PLAIN: Edge = 0xC000;
/// Besides, it is a command without a fault.
const SOUND: Edge = 0xE000;

/// A node is 256 edges. An edge gives its node's place in units of so many, which an address can be scaled by.
const STRIDE: usize = 4;
const NODE: Edge = 256 / STRIDE as Edge;

/// So many that no index needs checking. The first nodes are the roots.
type Edges = [Edge; (MAX_NODES + 1) * 256];

/// One [`Syntax`] that the machine has met. Its number is also that of its root node, less one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct StateId(u8);

impl StateId {
    fn root(self) -> Edge {
        (Edge::from(self.0 % MAX_STATES as u8) + 1) * NODE
    }
}

pub(super) struct State<'d> {
    pub syntax: Syntax<'d>,
    pub stops: Stops,
}

pub(super) enum Match<'m, 'd> {
    /// The commonest. Its length is known without a load, so the processor can go on to the next frame at once.
    Sound(usize, Option<&'d Command>),
    Plain(usize, &'m Nature<'d>),
    /// With the number of bytes that lead to it.
    Other(usize, &'m Outcome<'d>),
}

/// What a frame is, besides its bytes.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Nature<'d> {
    pub kind: Kind,
    pub command: Option<&'d Command>,
    pub fault: Option<Fault>,
}

impl Nature<'_> {
    pub const TEXT: Self = Self { kind: Kind::Text, command: None, fault: None };
}

/// What a run of bytes starts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome<'d> {
    /// A frame that they decide.
    Frame(Decided<'d>),
    /// A string, whose text starts after them and runs to the control byte `end`. If another command comes
    /// first, it is unterminated and casts the doubt `if_open`; without that, the parser must tell.
    String { command: &'d Command, end: u8, limit: u8, if_open: Option<Doubt> },
    /// Something of unbounded length, or rare enough to parse each time.
    ForTheParser,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Decided<'d> {
    pub length: u8,
    pub nature: Nature<'d>,
    pub doubt: Option<Doubt>,
    pub next: StateId,
    pub charsets: Option<CharsetChange>,
}

impl Decided<'_> {
    /// Whether nothing follows from it in `state`, as from most faults.
    #[inline(always)]
    pub fn stays_in(&self, state: StateId) -> bool {
        self.next == state && self.charsets.is_none() && !matches!(self.doubt, Some(Doubt::After(_)))
    }

    /// Whether the same frame again would change nothing more.
    #[inline(always)]
    pub fn is_idempotent(&self) -> bool {
        self.doubt.is_none() && !self.charsets.as_ref().is_some_and(CharsetChange::is_toggle)
    }
}

pub(super) struct Machine<'d> {
    edges: Box<Edges>,
    node_count: usize,
    /// Sound commands of four bytes, as most cursor moves are, each with its outcome. They take one look-up and not four.
    words: [u64; WORDS],
    outcomes: Vec<Outcome<'d>>,
    /// The nature of each outcome that is a frame, under the same index.
    plain: [Nature<'d>; MAX_OUTCOMES],
    states: Vec<State<'d>>,
}

impl<'d> Machine<'d> {
    pub fn new() -> Box<Self> {
        // Zeroed memory costs nothing until it is used.
        let edges = vec![UNCOMPILED; (MAX_NODES + 1) * 256].try_into().expect("the length is the array's");
        let (outcomes, states) = (Vec::with_capacity(MAX_OUTCOMES), Vec::with_capacity(MAX_STATES));
        Box::new(Self { edges, node_count: 1 + MAX_STATES, words: [0; _], outcomes, plain: [Nature::TEXT; _], states })
    }

    /// The state for `syntax`, unless the machine cannot frame in it.
    pub fn enter(&mut self, syntax: &Syntax<'d>) -> Option<StateId> {
        if self.is_full() {
            self.edges[..self.node_count * 256].fill(UNCOMPILED);
            self.node_count = 1 + MAX_STATES;
            self.words.fill(0);
            self.outcomes.clear();
            self.states.clear();
        }
        self.state_for(syntax)
    }

    #[inline(always)]
    pub fn state(&self, id: StateId) -> &State<'d> {
        &self.states[usize::from(id.0)]
    }

    #[inline(always)]
    pub fn tree(&self, state: StateId) -> Tree<'_, 'd> {
        Tree { root: state.root(), edges: &self.edges, machine: self }
    }

    /// Adds what `block` starts with. `None` means that there is no room.
    #[cold]
    pub fn compile(&mut self, state: StateId, block: &[u8; MAX_DEPTH]) -> Option<()> {
        (!self.is_full()).then_some(())?;
        let mut node = state.root();
        for (length, &byte) in (1..).zip(block) {
            if self.edges[place(node, byte)] == UNCOMPILED {
                let outcome = self.outcome_of(state, &block[..length]);
                self.edges[place(node, byte)] = match outcome.or((length == MAX_DEPTH).then_some(Outcome::ForTheParser))
                {
                    Some(outcome) => self.edge_to(outcome, state, length),
                    None => {
                        self.node_count += 1;
                        (self.node_count as Edge - 1) * NODE
                    }
                };
            }
            match self.edges[place(node, byte)] {
                edge @ SOUND.. if length == size_of::<u32>() => {
                    let (slot, key) = word_key(state.root(), block);
                    self.words[slot] = key | (usize::from(edge) % MAX_OUTCOMES) as u64;
                    break;
                }
                OUTCOME.. => break,
                next => node = next,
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

    /// The edge to `outcome`, which `length` bytes lead to from `state`.
    fn edge_to(&mut self, outcome: Outcome<'d>, state: StateId, length: usize) -> Edge {
        let index = self.outcomes.iter().position(|known| *known == outcome).unwrap_or_else(|| {
            self.outcomes.push(outcome);
            self.outcomes.len() - 1
        });
        match outcome {
            Outcome::Frame(it @ Decided { doubt: None, charsets: None, .. })
                if it.next == state && usize::from(it.length) == length =>
            {
                self.plain[index] = it.nature;
                let is_sound = it.nature.kind == Kind::Command && it.nature.fault.is_none();
                index as Edge | if is_sound { SOUND } else { PLAIN }
            }
            _ => OUTCOME | index as Edge,
        }
    }

    /// `None` if it takes more than `bytes` to tell.
    fn outcome_of(&mut self, state: StateId, bytes: &[u8]) -> Option<Outcome<'d>> {
        let State { syntax, stops } = self.state(state);
        // Text that the scan has not settled needs a closer look.
        if !is_control(bytes[0]) && !stops.may_start_command(bytes) {
            return Some(Outcome::ForTheParser);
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
        let &Cut { length, kind, command, fault } = cut;
        let (nature, charsets) = (Nature { kind, command, fault }, CharsetChange::by(&before, cut, bytes));
        Some(Decided { length: length as u8, nature, doubt, next, charsets })
    }
}

/// The machine in one state.
#[derive(Clone, Copy)]
pub(super) struct Tree<'m, 'd> {
    root: Edge,
    edges: &'m Edges,
    machine: &'m Machine<'d>,
}

impl<'m, 'd> Tree<'m, 'd> {
    /// What `block` starts with, unless that is not compiled yet.
    #[inline(always)]
    pub fn find(self, block: &[u8; MAX_DEPTH]) -> Option<Match<'m, 'd>> {
        let (slot, key) = word_key(self.root, block);
        if let Some(nature) =
            usize::try_from(self.machine.words[slot] ^ key).ok().and_then(|it| self.machine.plain.get(it))
        {
            return Some(Match::Sound(size_of::<u32>(), nature.command));
        }
        // Node 0 is empty, so what is not compiled stays there to the end.
        let mut edge = self.root;
        for (length, &byte) in (1..).zip(block) {
            edge = self.edges[place(edge, byte)];
            let index = usize::from(edge) % MAX_OUTCOMES;
            match edge {
                ..OUTCOME => {}
                SOUND.. => return Some(Match::Sound(length, self.machine.plain[index].command)),
                PLAIN.. => return Some(Match::Plain(length, &self.machine.plain[index])),
                OUTCOME.. => return Some(Match::Other(length, &self.machine.outcomes[index])),
            }
        }
        None
    }
}

/// Where the first four bytes of `block` belong in [`Machine::words`], and what they are filed as, less their outcome.
#[inline(always)]
fn word_key(root: Edge, block: &[u8; MAX_DEPTH]) -> (usize, u64) {
    let word = u32::from_le_bytes(block.as_chunks().0[0]);
    let slot = word.wrapping_mul(0x9E37_79B1) >> (u32::BITS - WORDS.ilog2());
    (slot as usize, u64::from(word) << u32::BITS | u64::from(root) << Edge::BITS)
}

#[inline(always)]
fn place(node: Edge, byte: u8) -> usize {
    usize::from(node) * STRIDE + usize::from(byte)
}

/// `command` as a string whose `head` is sound, if nothing follows from it and one control byte ends it.
fn string<'d>(syntax: &Syntax<'d>, command: &'d Command, head: &[u8]) -> Option<Outcome<'d>> {
    let (Some(Body::Text), &[end]) = (&command.shape.body, &command.shape.terminator[..]) else { return None };
    let cut_before = |tail: &[u8]| {
        let bytes: ArrayVec<u8, { MAX_DEPTH + 1 }> = head.iter().chain(tail).copied().collect();
        Some((syntax.cut(&bytes, WhatFollows::More).filter(|cut| cut.command == Some(command))?, bytes))
    };
    let (cut, empty) = cut_before(&[end]).filter(|(cut, _)| cut.kind == Kind::Command && cut.fault.is_none())?;
    let mut after = *syntax;
    after.advance(&cut, &empty);
    let is_plain =
        after == *syntax && CharsetChange::by(syntax, &cut, &empty).is_none() && command.op != Op::StatusRequest;
    // With a rival for its prefix, a string that is left open may turn out to be that other command.
    let interruption = (0..b' ').find(|&byte| byte != end && syntax.grammar.starts_command(byte));
    let open = interruption.filter(|_| !syntax.grammar.has_rival(command)).and_then(|byte| cut_before(&[byte]));
    let if_open = open.and_then(|(cut, bytes)| Doubt::about(syntax, &cut, &bytes[..cut.length]));
    let limit = command.limit.map_or(u8::MAX, |limit| limit.try_into().unwrap_or(u8::MAX));
    (is_plain && is_control(end) && command.on_slip.is_none()).then_some(Outcome::String {
        command,
        end,
        limit,
        if_open,
    })
}
