//! Chooses the command set: at the start, and again whenever frames stop making sense.

use super::cut::WhatFollows;
use super::habits::{Habits, Key};
use super::opening::{inside_receipt, with_likely_attention};
use super::score::{ASKED_FOR, Points, Totals, WINDOW, WindowPlace, likely_length, score};
use super::syntax::Syntax;
use crate::dissector::{CommandSet, SetId};

/// How far the first decision looks for the end of a receipt that the capture starts in.
pub(super) const OPENING: usize = 8192;
/// By how much a set must beat one that is well established.
const FULL_CONVICTION: Points = 12;
/// The head start of the set that the display is known to be in.
const EXPECTED: Points = 3;
/// The least that a set must earn to be chosen over an established one, or for a part of a window.
const LEAST_EVIDENCE: Points = 8;
/// Noise may claim to be a huge image, and must not put off the next decision for longer than this.
const MAX_SETTLED: usize = 4096;
/// In the long run there is one decision in this many bytes, so that noise decodes in linear time.
const BYTES_PER_DECISION: u64 = 4096;
/// How many decisions may come sooner than that.
const DECISIONS_IN_HAND: u64 = 256;
/// How many of those are kept for a new kind of trouble, so that a host's habitual fault cannot hide a change of set.
const DECISIONS_IN_RESERVE: u64 = 128;

/// Why the next frame must be preceded by a decision.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Due {
    AtStart,
    /// The last decision was made on a part of one command.
    Again,
    AfterSwitch(Key),
    ByFault(Key),
}

#[derive(Clone)]
pub(super) struct Detector {
    /// By how much another set must beat the current one.
    conviction: Points,
    due: Option<Due>,
    decided_at: u64,
    /// The last decision has weighed the bytes up to here as one command.
    settled_until: u64,
    /// The offset up to which past decisions are paid for.
    paid_until: u64,
    habits: Habits,
    previous: Option<SetId>,
    /// One for each set, kept so that deciding allocates nothing.
    trials: Vec<Totals>,
}

impl Detector {
    /// The set that decoding starts in gets a head start if it is `expected`.
    pub fn new(set_count: usize, expected: Option<SetId>) -> Self {
        Self {
            conviction: expected.map_or(0, |_| EXPECTED),
            due: Some(Due::AtStart),
            decided_at: 0,
            settled_until: 0,
            paid_until: 0,
            habits: Habits::new(),
            previous: None,
            trials: Vec::with_capacity(set_count),
        }
    }

    pub fn is_due(&self) -> bool {
        self.due.is_some()
    }

    /// Whether a faulty frame at `offset` is a reason to decide again before giving it out in `set`.
    #[inline(always)]
    pub fn is_moved_by(&self, fault: Key, set: SetId, offset: u64) -> bool {
        match self.habits.outcome(fault, offset) {
            Some(outcome) => outcome != set,
            None => offset >= self.settled_until && self.can_afford(fault, offset),
        }
    }

    /// A switch command, which ends at `offset`, is evidence for the set that it names, but no more than that.
    #[inline(always)]
    pub fn notice_switch(&mut self, switch: Key, asked_for: SetId, offset: u64) {
        let needs_decision =
            self.habits.outcome(switch, offset).map_or_else(|| self.can_afford(switch, offset), |set| set != asked_for);
        (self.conviction, self.decided_at, self.due) =
            (ASKED_FOR, offset, needs_decision.then_some(Due::AfterSwitch(switch)));
    }

    pub fn notice_fault(&mut self, fault: Key) {
        self.due = Some(Due::ByFault(fault));
    }

    /// A decision that was made on a part of one command must be made again when the rest has come.
    pub fn reconsider(&mut self) {
        self.due = Some(Due::Again);
    }

    fn can_afford(&self, doubt: Key, offset: u64) -> bool {
        let reserve = if self.habits.knows(doubt) { DECISIONS_IN_RESERVE } else { 0 };
        self.paid_until <= offset + (DECISIONS_IN_HAND - reserve) * BYTES_PER_DECISION
    }

    /// The syntax to read `input` in, or `None` if the decision that is due must wait for more of it.
    pub fn decide<'d>(
        &mut self,
        current: Syntax<'d>,
        input: &[u8],
        offset: u64,
        follows: WhatFollows,
    ) -> Option<Syntax<'d>> {
        let (place, doubt) = match self.due? {
            Due::AtStart => (WindowPlace::Start, None),
            Due::Again => (WindowPlace::Later, None),
            Due::AfterSwitch(key) | Due::ByFault(key) => (WindowPlace::Later, Some(key)),
        };
        if let Some(set) = doubt.and_then(|doubt| self.habits.outcome(doubt, offset)) {
            self.due = None;
            return Some(current.in_set(current.dissectors.by_id(set)));
        }
        let wanted = if place == WindowPlace::Start { OPENING } else { WINDOW };
        if input.len() < wanted && follows == WhatFollows::More {
            return None;
        }
        let input = &input[..input.len().min(wanted)];
        let current =
            if place == WindowPlace::Start { inside_receipt(current, input).unwrap_or(current) } else { current };
        if offset - self.decided_at >= WINDOW as u64 {
            self.conviction = FULL_CONVICTION;
        }
        (self.due, self.decided_at) = (None, offset);
        self.paid_until = self.paid_until.max(offset) + BYTES_PER_DECISION;
        let window = &input[..input.len().min(WINDOW)];
        let chosen = self.choose(current, window, place);
        if let Some(doubt) = doubt {
            self.habits.note(doubt, chosen.set.id, offset);
        }
        self.settled_until = offset.saturating_add(likely_length(&chosen, window).min(MAX_SETTLED) as u64);
        Some(chosen)
    }

    fn choose<'d>(&mut self, current: Syntax<'d>, window: &[u8], place: WindowPlace) -> Syntax<'d> {
        let sets = current.dissectors.sets();
        let candidate = |set| with_likely_attention(current.in_set(set), window);
        self.trials.clear();
        self.trials.extend(sets.iter().map(|set| score(candidate(set), window, place).0));

        // The set may change inside the window, so a set is also worth its start and the best end.
        let best_from: Totals =
            std::array::from_fn(|at| self.trials.iter().map(|totals| totals[WINDOW] - totals[at]).max().unwrap_or(0));
        let worth = |totals: &Totals, least_start: Points| {
            let starts = totals.iter().zip(&best_from).skip(1).filter(|&(&start, _)| start >= least_start);
            starts.map(|(start, end)| start + end - FULL_CONVICTION).fold(totals[WINDOW], Points::max)
        };
        let peak = |totals: &Totals| totals.iter().copied().max().unwrap_or(0);

        let mut best = (current.set, worth(&self.trials[current.set.id.index()], 1) + self.conviction);
        for (set, totals) in sets.iter().zip(&self.trials) {
            let worth = worth(totals, LEAST_EVIDENCE);
            // The selector that ends the receipt which a capture starts in is worth more than any dots in it.
            let keeps_receipt = place == WindowPlace::Later || current.in_set(set).route == current.route;
            if worth > best.1 && keeps_receipt && peak(totals) >= self.conviction.clamp(1, LEAST_EVIDENCE) {
                best = (set, worth);
            }
        }

        let mut chosen = best.0;
        let earned = peak(&self.trials[chosen.id.index()]).min(FULL_CONVICTION);
        if chosen.id == current.set.id {
            self.conviction = self.conviction.max(earned);
        } else {
            // A host that goes back and forth between two sets speaks the one that combines them.
            let goes_back = self.previous == Some(chosen.id);
            let combines = |set: &&CommandSet| [chosen.id, current.set.id].iter().all(|id| set.parents.contains(id));
            chosen = sets.iter().find(combines).filter(|_| goes_back).unwrap_or(chosen);
            (self.conviction, self.previous) = (earned, (place == WindowPlace::Later).then_some(current.set.id));
        }
        let mut syntax = candidate(chosen);
        syntax.learnt = score(syntax, window, place).1;
        syntax
    }
}
