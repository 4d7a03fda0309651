//! Weighs a whole capture's commands against every set, and keeps the evidence.

use std::cmp::Reverse;

use serde::Serialize;

use super::score::PARAMETERS;
use super::{Frame, Kind};
use crate::dissector::{Command, CommandSet, Dissectors, Op, Route, SetId, Value, Viewpoint, is_control};
use crate::wire::Direction;

/// The most changes of set that are listed.
const MAX_CHANGES: usize = 20;
/// The most mnemonics that are given as evidence.
const MAX_EXAMPLES: usize = 6;
/// No set is named unless at least this share of the control sequences are commands.
const LEAST_SENSE: f64 = 1.0 / 3.0;
/// So many control bytes that mean nothing do not make text a protocol.
const MAX_STRAYS: u64 = 2;
/// What a command of one fixed byte counts towards that share. In some sets, half of all control bytes are one.
const LONE_BYTE: f64 = 1.0 / 7.0;

/// What a tie leaves of the confidence.
const TIE: f64 = 0.5;

/// The commands of one table row that a capture has.
struct CommandTally<'d> {
    command: &'d Command,
    set: &'d CommandSet,
    count: u64,
    example: Vec<u8>,
}

pub(crate) struct Survey<'d> {
    dissectors: &'d Dissectors,
    /// By command id.
    tallies: Vec<Option<CommandTally<'d>>>,
    unknown: u64,
    /// Up to this offset, lone control bytes are parameters of the last unknown command.
    parameters_until: u64,
    asked_for: Option<SetId>,
    /// The set that the last telling command left the host in.
    current: Option<SetId>,
    changes: Vec<Change<'d>>,
    change_count: u64,
}

/// How far a capture tells its command set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Certainty {
    Named,
    /// It has text and line ends, which every set takes.
    OnlyText,
    /// Its control bytes make sense in no set.
    FitsNoSet,
}

/// What a capture says about its command set.
#[derive(Debug, Serialize)]
pub(crate) struct Detection<'d> {
    pub set: Option<&'d str>,
    pub certainty: Certainty,
    /// From 0 to 1. It grows with the evidence, and falls with what is unexplained and with a tie.
    pub confidence: f64,
    /// The other sets that explain the bytes just as well.
    pub tied: Vec<&'d str>,
    /// Whether they all draw the same screens, if that has been tried.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tied_draw_alike: Option<bool>,
    /// How many commands tell something about the set.
    pub commands: u64,
    /// How many control sequences were no command at all.
    pub unknown: u64,
    pub changes: Vec<Change<'d>>,
    pub change_count: u64,
    /// The best first.
    pub candidates: Vec<Candidate<'d>>,
}

/// A place where the host goes over to a set that reads its bytes differently.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Change<'d> {
    pub offset: u64,
    pub from: &'d str,
    pub to: &'d str,
}

#[derive(Debug, Serialize)]
pub(crate) struct Candidate<'d> {
    pub set: &'d str,
    pub explained: u64,
    pub unexplained: u64,
    /// Whether a switch command in the capture names it.
    pub asked_for: bool,
    /// Mnemonics of the commonest commands that it explains.
    pub evidence: Vec<&'d str>,
    /// Mnemonics of the commonest commands that it lacks.
    pub lacks: Vec<&'d str>,
    /// The weight of what it explains, and the same without what only the other half of UTC has.
    #[serde(skip)]
    merit: (u64, u64),
    /// Whether the decoder has read commands in it.
    #[serde(skip)]
    is_used: bool,
}

impl<'d> Survey<'d> {
    pub fn new(dissectors: &'d Dissectors) -> Self {
        let tallies = std::iter::repeat_with(|| None).take(dissectors.command_count()).collect();
        Self {
            dissectors,
            tallies,
            unknown: 0,
            parameters_until: 0,
            asked_for: None,
            current: None,
            changes: Vec::new(),
            change_count: 0,
        }
    }

    #[inline(always)]
    pub fn add(&mut self, frame: &Frame<'_, 'd>) {
        if frame.direction == Direction::Device || (frame.route == Route::Printer && frame.op() != Op::Select) {
            return;
        }
        let Some(command) = frame.own_command() else {
            let is_harmless = || {
                matches!(frame.bytes, [b'\r' | b'\n'])
                    || frame.is_padding()
                    || self.dissectors.is_common_reset(frame.bytes)
            };
            self.unknown += match frame.kind {
                Kind::Unknown if is_harmless() => 0,
                Kind::Unknown => u64::from(self.starts_unknown_command(frame)),
                Kind::Text if frame.set.is_picky_about_text() => {
                    frame.bytes.iter().filter(|&&byte| is_control(byte) && !b"\0\r\n".contains(&byte)).count() as u64
                }
                _ => 0,
            };
            return;
        };
        if command.op == Op::SwitchSet {
            self.asked_for = frame.operand(Value::try_as_set);
        }
        // Every set has the set-up commands, and plain text has line ends.
        if command.is_line_end() || command.is_setup() || !frame.set.has(command) {
            return;
        }
        let first = || CommandTally { command, set: frame.set, count: 0, example: frame.bytes.to_vec() };
        self.tallies[usize::from(command.id)].get_or_insert_with(first).count += 1;
        if self.current != Some(frame.set.id) || command.op == Op::EnterSet {
            self.note_change(frame, command);
        }
    }

    fn starts_unknown_command(&mut self, frame: &Frame<'_, 'd>) -> bool {
        let (length, end) = (frame.bytes.len(), frame.offset + frame.bytes.len() as u64);
        if length > 1 {
            self.parameters_until = end + PARAMETERS as u64;
        }
        length > 1 || end > self.parameters_until
    }

    #[inline(never)]
    fn note_change(&mut self, frame: &Frame<'_, 'd>, command: &Command) {
        let earlier = self.current.filter(|&id| id != frame.set.id).map(|id| self.dissectors.by_id(id));
        // To narrow down a tie is no change, and nor is it to open with another set's reset.
        let is_explained = |tally: &CommandTally<'_>| tally.is_read_by(frame.set) || tally.command.op.wipes_screen();
        let explains_all = || self.tallies.iter().flatten().all(is_explained);
        if let Some(earlier) = earlier.filter(|earlier| !frame.set.parents.contains(&earlier.id) && !explains_all()) {
            self.change_count += 1;
            if self.changes.len() < MAX_CHANGES {
                self.changes.push(Change { offset: frame.offset, from: earlier.name(), to: frame.set.name() });
            }
        }
        let entered = frame.operand(Value::try_as_set).filter(|_| command.op == Op::EnterSet);
        self.current = entered.or(Some(frame.set.id));
    }

    pub fn finish(&self) -> Detection<'d> {
        let mut tallies: Vec<_> = self.tallies.iter().flatten().collect();
        tallies.sort_by_key(|tally| Reverse(tally.count));
        let commands: u64 = tallies.iter().map(|tally| tally.count).sum();
        let mut candidates: Vec<_> = self.dissectors.sets().iter().map(|set| self.candidate(set, &tallies)).collect();
        candidates.sort_by_key(|candidate| Reverse((candidate.merit, candidate.asked_for, candidate.is_used)));

        let best = &candidates[0];
        let evidence: f64 = tallies.iter().map(|tally| tally.evidence()).sum();
        let sense = evidence / (evidence + self.unknown as f64).max(f64::MIN_POSITIVE);
        let is_named = sense >= LEAST_SENSE || (best.asked_for && self.unknown == 0);
        // A set that merely joins the best one with another adds nothing.
        let is_rival = |name| self.dissectors.set(name).is_ok_and(|set| !set.is_combined());
        let rivals = candidates[1..].iter().filter(|other| is_named && other.merit == best.merit);
        let rivals = rivals.filter(|other| is_rival(other.set) && (commands > 0 || other.asked_for));
        let tied: Vec<_> = rivals.map(|other| other.set).collect();

        let amount = 1.0 - 0.5_f64.powi((best.explained + u64::from(best.asked_for)).min(32) as i32);
        let fit = (best.explained + 1) as f64 / (commands + self.unknown + 1) as f64;
        let confidence = if is_named { amount * fit * if tied.is_empty() { 1.0 } else { TIE } } else { 0.0 };
        let is_only_text = self.unknown <= MAX_STRAYS;
        Detection {
            set: is_named.then_some(best.set),
            certainty: if is_named {
                Certainty::Named
            } else if is_only_text {
                Certainty::OnlyText
            } else {
                Certainty::FitsNoSet
            },
            tied_draw_alike: None,
            confidence: (confidence * 100.0).floor() / 100.0,
            tied,
            commands,
            unknown: self.unknown,
            changes: self.changes.clone(),
            change_count: self.change_count,
            candidates,
        }
    }

    fn candidate(&self, set: &'d CommandSet, tallies: &[&CommandTally<'d>]) -> Candidate<'d> {
        let enters = |half: &CommandSet| {
            let mut switches =
                tallies.iter().filter(|tally| tally.command.op == Op::EnterSet && set.has(tally.command));
            switches.any(|tally| tally.command.operand(&tally.example, Value::try_as_set) == Some(half.id))
        };
        let (known, lacked): (Vec<&CommandTally<'d>>, Vec<_>) =
            tallies.iter().partition(|tally| tally.is_read_by(set) || enters(tally.set));
        let mnemonics = |tallies: &[&CommandTally<'d>]| {
            let mut names: Vec<_> = tallies.iter().map(|tally| &*tally.command.mnemonic).take(MAX_EXAMPLES).collect();
            names.dedup();
            names
        };
        Candidate {
            set: set.name(),
            explained: known.iter().map(|tally| tally.count).sum(),
            unexplained: lacked.iter().map(|tally| tally.count).sum(),
            asked_for: self.asked_for == Some(set.id),
            evidence: mnemonics(&known),
            lacks: mnemonics(&lacked),
            merit: (
                known.iter().map(|tally| tally.weight()).sum(),
                known.iter().filter(|tally| tally.is_read_by(set)).map(|tally| tally.weight()).sum(),
            ),
            is_used: tallies.iter().any(|tally| tally.set.id == set.id),
        }
    }
}

impl CommandTally<'_> {
    fn evidence(&self) -> f64 {
        self.count as f64 * if self.command.shape.prefix.len() > 1 { 1.0 } else { LONE_BYTE }
    }

    /// A long command tells more than a short one, and a reset, which many sets share, least.
    fn weight(&self) -> u64 {
        self.count
            * if self.command.op.wipes_screen() && self.example.len() <= 2 {
                1
            } else {
                2 * self.command.shape.prefix.len() as u64
            }
    }

    fn is_read_by(&self, set: &CommandSet) -> bool {
        set.reading_of(Viewpoint::Host, self.command, &self.example).is_some()
    }
}

#[cfg(feature = "cli")]
impl Detection<'_> {
    /// Says whether the tied sets draw the same screens. If they do, the tie is no doubt.
    pub fn settle_tie(&mut self, draw_alike: bool) {
        self.tied_draw_alike = Some(draw_alike);
        self.confidence /= if draw_alike { TIE } else { 1.0 };
    }
}
