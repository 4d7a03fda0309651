//! Gets back to the state at the start of any page, without keeping one for each.

use std::collections::VecDeque;
use std::io;

use super::spool::Spool;
use super::spooled::Spooled;
use crate::decode::{Decoder, Frame};
use crate::screen::{Mirror, Screen};
use crate::wire::Event;

/// When there are this many checkpoints, every second one goes.
const MAX_CHECKPOINTS: usize = 256;
/// How many of the states that were last asked for are kept as well.
const MAX_RECENT: usize = 4;

/// The display as the host means it, and one in a mode of its own.
#[derive(Clone)]
pub struct Displays {
    pub meant: Screen,
    pub mirror: Option<Mirror<'static>>,
    /// The latest frame, without its bytes.
    pub latest: Option<Frame<'static, 'static>>,
}

impl Displays {
    pub fn apply(&mut self, frame: &Frame<'_, 'static>) {
        self.latest = Some(frame.with_bytes(&[]));
        self.meant.apply(frame);
        if let Some(mirror) = &mut self.mirror {
            mirror.push(frame, drop);
        }
    }
}

/// All that depends on the traffic before a page.
#[derive(Clone)]
pub struct Checkpoint {
    pub page: usize,
    pub decoder: Decoder<'static>,
    pub displays: Displays,
}

impl Checkpoint {
    fn play_page(&mut self, spool: &Spool) -> io::Result<()> {
        for item in Spooled::read_all(&spool.page(self.page)?) {
            decode(&mut self.decoder, item, |frame| self.displays.apply(frame));
        }
        self.page += 1;
        Ok(())
    }
}

/// Gives `sink` the frames that `item` completes.
pub fn decode(decoder: &mut Decoder<'static>, item: Spooled<'_>, sink: impl FnMut(&Frame<'_, 'static>)) {
    match item {
        Spooled::Data(chunk) => decoder.push(chunk, sink),
        Spooled::Idle => decoder.flush(sink),
        Spooled::Gap(direction) => decoder.event(Event::Gap(direction), sink),
        Spooled::End => decoder.finish(sink),
        Spooled::Remark(..) | Spooled::FindingMark(..) => {}
    }
}

/// One pass over the spool, with checkpoints at even distances.
pub struct Checkpoints {
    head: Checkpoint,
    spaced: Vec<Checkpoint>,
    /// In pages.
    distance: usize,
    recent: VecDeque<Checkpoint>,
}

impl Checkpoints {
    pub fn new(start: Checkpoint) -> Self {
        Self { spaced: vec![start.clone()], head: start, distance: 1, recent: VecDeque::new() }
    }

    /// The page that it has got to.
    pub fn reach(&self) -> usize {
        self.head.page
    }

    /// Plays one more page, if there is a closed one.
    pub fn advance(&mut self, spool: &Spool) -> io::Result<bool> {
        if self.head.page == spool.last_page() {
            return Ok(false);
        }
        self.head.play_page(spool)?;
        if self.spaced.len() == MAX_CHECKPOINTS {
            self.distance *= 2;
            self.spaced.retain(|state| state.page.is_multiple_of(self.distance));
        }
        if self.head.page.is_multiple_of(self.distance) {
            self.spaced.push(self.head.clone());
        }
        Ok(true)
    }

    pub fn state_before(&mut self, page: usize, spool: &Spool) -> io::Result<Checkpoint> {
        let known = self.spaced.iter().chain(&self.recent).chain([&self.head]);
        let nearest = known.filter(|state| state.page <= page).max_by_key(|state| state.page);
        let mut state = nearest.unwrap_or(&self.spaced[0]).clone();
        if state.page < page {
            while state.page < page {
                state.play_page(spool)?;
            }
            self.recent.truncate(MAX_RECENT - 1);
            self.recent.push_front(state.clone());
        }
        Ok(state)
    }
}
