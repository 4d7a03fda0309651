//! All the entries of the traffic, and the screens after each, as if they were in memory.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::io;
use std::sync::Arc;
use std::time::Instant;

use super::checkpoints::{Checkpoint, Checkpoints, Displays};
use super::entry::{Entry, entries};
use super::spool::{Spool, Tags};
use crate::decode::{Decoder, Decoding, Frame};
use crate::diagnose::Code;
use crate::dissector::{CommandSet, Route};
use crate::screen::{Mirror, Picture, Screen};

/// How many decoded pages are kept.
const MAX_DECODED: usize = 2;
/// A search for the next screen gives up after this many pages, as no tag says where one is.
const MAX_PAGES_WITHOUT_STEP: usize = 64;

/// Where an entry is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct EntryPlace {
    pub page: usize,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Forward,
    Back,
}

/// What a search looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Any,
    Display,
    Printer,
    /// The last frame of a screen that a customer would have seen.
    Step,
    Finding,
    /// The finding with this code at this offset.
    First(Code, u64),
}

impl Goal {
    pub fn is_met_by(self, entry: &Entry) -> bool {
        match self {
            Self::Any => true,
            Self::Display => entry.route().is_some_and(Route::reaches_display),
            Self::Printer => entry.route().is_some_and(Route::reaches_printer),
            Self::Step => entry.ends_step,
            Self::Finding => !entry.marks.is_empty(),
            Self::First(code, offset) => entry.marks.iter().any(|(mark, _)| (mark.code, mark.offset) == (code, offset)),
        }
    }

    fn tags(self) -> Tags {
        match self {
            Self::Any => Tags::NONE,
            Self::Display | Self::Step => Tags::DISPLAY,
            Self::Printer => Tags::PRINTER,
            Self::Finding => Tags::FINDING,
            Self::First(code, _) => Tags::first_of(code),
        }
    }
}

/// How things stand after an entry.
pub struct Moment {
    pub meant: Picture,
    /// On a display in the chosen mode.
    pub shown: Option<Picture>,
    /// While `shown` is from the nearby traffic alone: how far the full pass has got, in percent.
    pub caught_up: Option<usize>,
    /// The latest frame, without its bytes.
    pub frame: Option<Frame<'static, 'static>>,
}

pub struct Timeline {
    decoding: Decoding,
    spool: Spool,
    /// Always as far as the spool.
    meant: Checkpoints,
    /// Starts anew with each mode, and catches up bit by bit.
    shown: Option<(&'static CommandSet, Checkpoints)>,
    decoded: VecDeque<(usize, Arc<[Entry]>)>,
}

impl Timeline {
    /// Decodes as a diagnosis for a display in `mode` does, so that the findings meet their frames.
    pub fn new(decoding: Decoding, mode: Option<&'static CommandSet>) -> Self {
        let Decoding { dissectors, options } = decoding;
        let decoder = Decoder::new(dissectors, mode.map_or(options, |mode| options.expecting(mode)));
        let displays = Displays {
            meant: Screen::as_meant(dissectors),
            mirror: Mirror::if_known(dissectors, options, None),
            latest: None,
        };
        let start = Checkpoint { page: 0, decoder, displays };
        Self {
            decoding,
            spool: Spool::default(),
            shown: mode.map(|mode| (mode, checkpoints_in(mode, decoding, start.clone()))),
            meant: Checkpoints::new(start),
            decoded: VecDeque::new(),
        }
    }

    pub fn last_page(&self) -> usize {
        self.spool.last_page()
    }

    pub fn append(&mut self, items: &[u8], tags: Tags) -> anyhow::Result<()> {
        self.spool.append(items, tags)?;
        self.decoded.retain(|&(page, _)| page < self.spool.last_page());
        self.meant.advance(&self.spool)?;
        Ok(())
    }

    pub fn mode(&self) -> Option<&'static CommandSet> {
        self.shown.as_ref().map(|&(mode, _)| mode)
    }

    pub fn set_mode(&mut self, mode: Option<&'static CommandSet>) -> io::Result<()> {
        let start = self.meant.state_before(0, &self.spool)?;
        self.shown = mode.map(|mode| (mode, checkpoints_in(mode, self.decoding, start)));
        Ok(())
    }

    /// Plays the spool for the chosen mode until `deadline`, and says whether there was anything to do.
    pub fn catch_up(&mut self, deadline: Instant) -> io::Result<bool> {
        let Some((_, checkpoints)) = &mut self.shown else { return Ok(false) };
        let reach = checkpoints.reach();
        while checkpoints.advance(&self.spool)? && Instant::now() < deadline {}
        Ok(checkpoints.reach() > reach)
    }

    pub fn entry(&mut self, at: EntryPlace) -> io::Result<Option<Entry>> {
        Ok(self.page(at.page)?.get(at.index).cloned())
    }

    /// The nearest entry beyond `from` that meets `goal`. Without `from`, the first or the last of all.
    pub fn find(&mut self, from: Option<EntryPlace>, way: Way, goal: Goal) -> io::Result<Option<(EntryPlace, Entry)>> {
        let (mut pages, beyond) = match way {
            Way::Forward => (from.map_or(0, |at| at.page)..=self.last_page(), Ordering::Greater),
            Way::Back => (0..=from.map_or(self.last_page(), |at| at.page), Ordering::Less),
        };
        let mut decoded = 0;
        while let Some(page) = way.next(&mut pages) {
            if !self.spool.has(page, goal.tags()) {
                continue;
            }
            decoded += 1;
            let is_hopeless = goal == Goal::Step && decoded > MAX_PAGES_WITHOUT_STEP;
            let entries = self.page(page)?;
            let all = entries.iter().enumerate().map(|(index, it)| (EntryPlace { page, index }, it));
            let mut found = all.filter(|(at, entry)| {
                from.is_none_or(|from| at.cmp(&from) == beyond) && (is_hopeless || goal.is_met_by(entry))
            });
            if let Some((at, entry)) = way.next(&mut found) {
                return Ok(Some((at, entry.clone())));
            }
        }
        Ok(None)
    }

    pub fn moment(&mut self, at: EntryPlace) -> io::Result<Moment> {
        let (mut state, caught_up) = self.state_before(at.page)?;
        let entries = self.page(at.page)?;
        for frame in entries.iter().take(at.index.saturating_add(1)).filter_map(Entry::frame) {
            state.displays.apply(&frame);
        }
        let Displays { meant, mirror, latest } = state.displays;
        let shown = mirror.as_ref().map(Mirror::picture);
        Ok(Moment { meant: meant.picture().clone(), shown, caught_up, frame: latest })
    }

    fn state_before(&mut self, page: usize) -> io::Result<(Checkpoint, Option<usize>)> {
        match &mut self.shown {
            None => Ok((self.meant.state_before(page, &self.spool)?, None)),
            Some((_, checkpoints)) if page <= checkpoints.reach() + 1 => {
                Ok((checkpoints.state_before(page, &self.spool)?, None))
            }
            &mut Some((mode, ref checkpoints)) => {
                let percent = 100 * checkpoints.reach() / page;
                let start = self.meant.state_before(page - 1, &self.spool)?;
                let mut nearby = checkpoints_in(mode, self.decoding, start);
                Ok((nearby.state_before(page, &self.spool)?, Some(percent)))
            }
        }
    }

    fn page(&mut self, page: usize) -> io::Result<Arc<[Entry]>> {
        if let Some((_, entries)) = self.decoded.iter().find(|&&(known, _)| known == page) {
            return Ok(Arc::clone(entries));
        }
        self.decoded.truncate(MAX_DECODED - 1);
        let state = self.meant.state_before(page, &self.spool)?;
        let entries: Arc<[Entry]> = entries(state, &self.spool.page(page)?).into();
        self.decoded.push_front((page, Arc::clone(&entries)));
        Ok(entries)
    }
}

/// Checkpoints for a display in `mode` that is switched on at `start`.
fn checkpoints_in(mode: &'static CommandSet, decoding: Decoding, mut start: Checkpoint) -> Checkpoints {
    start.displays.mirror = Some(Mirror::new(decoding.dissectors, decoding.options, Some(mode)));
    Checkpoints::new(start)
}

impl Way {
    pub fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Back,
            Self::Back => Self::Forward,
        }
    }

    /// The item that comes first when going this way.
    pub fn next<T>(self, items: &mut impl DoubleEndedIterator<Item = T>) -> Option<T> {
        match self {
            Self::Forward => items.next(),
            Self::Back => items.next_back(),
        }
    }

    /// The place after `index` in a ring of `length` places.
    pub fn round(self, index: usize, length: usize) -> usize {
        match self {
            Self::Forward => (index + 1) % length,
            Self::Back => (index + length - 1) % length,
        }
    }
}
