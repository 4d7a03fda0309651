//! Counts frames and bytes.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::time::Duration;

use serde::Serialize;
use strum::{EnumCount, IntoEnumIterator};

use super::{Frame, Kind};
use crate::dissector::{Dissectors, Route};
use crate::wire::{Direction, seconds};

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Amount {
    pub frames: u64,
    pub bytes: u64,
}

impl std::ops::AddAssign for Amount {
    fn add_assign(&mut self, other: Self) {
        self.frames += other.frames;
        self.bytes += other.bytes;
    }
}

/// Counts by route and kind, at next to no cost for each frame.
#[derive(Default)]
pub(crate) struct Counter {
    /// Of the host, by route and kind.
    frames: [[u64; Kind::COUNT]; Route::COUNT],
    /// Side by side, the two would be added as one vector, which takes several times as long.
    bytes: [[u64; Kind::COUNT]; Route::COUNT],
    device: Amount,
    faulty: u64,
    span: Option<(Duration, Duration)>,
}

/// Counts each command. To look one up takes longer than to frame it, so this is done only on request.
pub(crate) struct CommandCounter<'d>(Vec<[Option<CommandStats<'d>>; Route::COUNT]>);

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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub commands: Option<Vec<CommandStats<'d>>>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct CommandStats<'d> {
    pub mnemonic: &'d str,
    pub op: &'static str,
    pub route: &'static str,
    pub frames: u64,
}

impl Counter {
    #[inline(always)]
    pub fn add(&mut self, frame: &Frame<'_, '_>) {
        let (route, kind, bytes) = (frame.route as usize, frame.kind as usize, frame.bytes.len() as u64);
        if frame.direction == Direction::Device {
            return self.device += Amount { frames: 1, bytes };
        }
        self.frames[route][kind] += 1;
        self.bytes[route][kind] += bytes;
        if frame.is_faulty() {
            self.faulty += 1;
        }
    }

    /// Notes the time of a read.
    pub fn add_time(&mut self, time: Duration) {
        self.span = Some(self.span.map_or((time, time), |(first, last)| (first.min(time), last.max(time))));
    }

    pub fn finish(self) -> Stats<'static> {
        let Self { frames, bytes, device, faulty, span } = self;
        let seconds = span.map(|(first, last)| seconds(last - first));
        let mut stats = Stats { total: device, faulty, seconds, device, ..Stats::default() };
        for route in Route::iter() {
            for kind in Kind::iter().filter(|&kind| frames[route as usize][kind as usize] > 0) {
                let [frames, bytes] = [frames, bytes].map(|table| table[route as usize][kind as usize]);
                let amount = Amount { frames, bytes };
                stats.total += amount;
                *stats.routes.entry(route.name()).or_default() += amount;
                *stats.kinds.entry(kind.name()).or_default() += amount;
            }
        }
        stats
    }
}

impl<'d> CommandCounter<'d> {
    pub fn new(dissectors: &Dissectors) -> Self {
        Self(vec![[None; Route::COUNT]; dissectors.command_count()])
    }

    pub fn add(&mut self, frame: &Frame<'_, 'd>) {
        if let (Kind::Command, Some(command)) = (frame.kind, frame.command) {
            let first = || CommandStats {
                mnemonic: &command.mnemonic,
                op: command.op.name(),
                route: frame.route.name(),
                frames: 0,
            };
            self.0[usize::from(command.id)][frame.route as usize].get_or_insert_with(first).frames += 1;
        }
    }

    /// Rows of the tables that differ only in their arguments count as one command.
    pub fn finish(self) -> Vec<CommandStats<'d>> {
        let mut merged = BTreeMap::new();
        for row in self.0.into_iter().flatten().flatten() {
            merged.entry((row.mnemonic, row.op, row.route)).or_insert(CommandStats { frames: 0, ..row }).frames +=
                row.frames;
        }
        let mut commands: Vec<_> = merged.into_values().collect();
        commands.sort_by_key(|command| Reverse(command.frames));
        commands
    }
}
