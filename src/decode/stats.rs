//! Counts frames and bytes.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::time::Duration;

use serde::Serialize;
use strum::{EnumCount, IntoEnumIterator};

use super::{Frame, Kind};
use crate::Direction;
use crate::dissector::{Command, Dissectors, Route};
use crate::wire::seconds;

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Amount {
    pub frames: u64,
    pub bytes: u64,
}

impl std::ops::AddAssign for Amount {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.frames += other.frames;
        self.bytes += other.bytes;
    }
}

/// Does as little for each frame as it can: one addition, in a slot for the route and the command or kind.
pub(crate) struct Counter<'d> {
    dissectors: &'d Dissectors,
    /// The kinds first, and then the commands by id.
    slots: Vec<[Amount; Route::COUNT]>,
    device: Amount,
    faulty: u64,
    span: Option<(Duration, Duration)>,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Stats<'d> {
    #[serde(flatten)]
    pub total: Amount,
    /// Frames that are unknown, cut short or out of range.
    pub faulty: u64,
    /// From the first read to the last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
    pub device: Amount,
    /// This and the rest count the host's frames.
    pub routes: BTreeMap<&'static str, Amount>,
    pub kinds: BTreeMap<&'static str, Amount>,
    /// The most frequent first.
    pub commands: Vec<CommandStats<'d>>,
}

#[derive(Debug, Serialize)]
pub(crate) struct CommandStats<'d> {
    pub mnemonic: &'d str,
    pub op: &'static str,
    pub route: &'static str,
    #[serde(flatten)]
    pub amount: Amount,
}

impl<'d> Counter<'d> {
    pub fn new(dissectors: &'d Dissectors) -> Self {
        let slots = vec![Default::default(); Kind::COUNT + dissectors.command_count()];
        Self { dissectors, slots, device: Amount::default(), faulty: 0, span: None }
    }

    #[inline(always)]
    pub fn add(&mut self, frame: &Frame<'_, '_>) {
        let amount = Amount { frames: 1, bytes: frame.bytes.len() as u64 };
        if frame.direction == Direction::Device {
            return self.device += amount;
        }
        let slot = match (frame.kind, frame.command) {
            (Kind::Command, Some(command)) => Kind::COUNT + usize::from(command.id),
            (kind, _) => kind as usize,
        };
        self.slots[slot][frame.route as usize] += amount;
        if frame.is_faulty() {
            self.faulty += 1;
        }
    }

    /// Notes the time of a read.
    pub fn add_time(&mut self, time: Duration) {
        self.span =
            Some(self.span.map_or((time, time), |(first, last)| (first.min(time), last.max(time))));
    }

    pub fn finish(&self) -> Stats<'d> {
        let seconds = self.span.map(|(first, last)| seconds(last - first));
        let mut stats = Stats {
            total: self.device,
            faulty: self.faulty,
            seconds,
            device: self.device,
            ..Stats::default()
        };
        let mut commands: BTreeMap<_, Amount> = BTreeMap::new();
        let by_id: BTreeMap<usize, &Command> =
            self.dissectors.commands().map(|c| (c.id.into(), c)).collect();
        for (slot, amounts) in self.slots.iter().enumerate() {
            let kind = Kind::iter().nth(slot).unwrap_or(Kind::Command);
            for (route, &amount) in
                Route::iter().zip(amounts).filter(|(_, amount)| amount.frames > 0)
            {
                stats.total += amount;
                *stats.routes.entry(route.name()).or_default() += amount;
                *stats.kinds.entry(kind.name()).or_default() += amount;
                if let Some(command) = slot.checked_sub(Kind::COUNT).and_then(|id| by_id.get(&id)) {
                    *commands
                        .entry((&*command.mnemonic, command.op.name(), route.name()))
                        .or_default() += amount;
                }
            }
        }
        let row = |((mnemonic, op, route), amount)| CommandStats { mnemonic, op, route, amount };
        stats.commands = commands.into_iter().map(row).collect();
        stats.commands.sort_by_key(|command| Reverse(command.amount.frames));
        stats
    }
}
