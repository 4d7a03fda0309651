//! Picks the pictures that a customer would have seen from those that the screen passes through.
//!
//! A picture counts when the host starts to replace what it has only just written, or when the line falls
//! silent. The half-painted states in between do not.

use std::time::Duration;

use super::{Cells, Meant, Outcome, Picture, Screen};
use crate::decode::Frame;
use crate::wire::Direction;

/// A picture that stays this long is seen, even if the host goes on to add to it.
const GLANCE: Duration = Duration::from_millis(250);

/// A picture, and the last frame that went into it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Step {
    pub offset: u64,
    pub time: Option<Duration>,
    pub picture: Picture,
}

#[derive(Clone, Debug)]
pub(crate) struct Steps {
    screen: Screen,
    latest: Step,
    last_seen: Picture,
    /// The cells written since the last picture that counted.
    fresh: Cells,
    /// The screen has moved on unwatched.
    is_behind: bool,
}

impl Steps {
    pub fn new(screen: Screen) -> Self {
        let blank = screen.picture().clone();
        Self {
            screen,
            latest: Step { picture: blank.clone(), ..Step::default() },
            last_seen: blank,
            fresh: Cells::default(),
            is_behind: false,
        }
    }

    pub fn screen(&self) -> &Screen {
        &self.screen
    }

    /// Plays `frame`, and returns the picture that it puts an end to.
    pub fn apply(&mut self, frame: &Frame<'_, '_>) -> Option<Step> {
        self.play(frame).1
    }

    /// The same, and what became of the frame.
    pub fn play(&mut self, frame: &Frame<'_, '_>) -> (Outcome, Option<Step>) {
        self.play_as(frame, None)
    }

    /// For a host that goes on as if there were no string mode.
    #[cfg(feature = "cli")]
    pub fn leave_string_mode(&mut self) {
        self.screen.leave_string_mode();
    }

    pub fn play_as(&mut self, frame: &Frame<'_, '_>, meant: Meant<'_>) -> (Outcome, Option<Step>) {
        if frame.direction == Direction::Device {
            return (Outcome::Passed, None);
        }
        if std::mem::take(&mut self.is_behind) {
            self.latest.picture.clone_from(self.screen.picture());
            self.fresh = self.screen.panel.written;
        }
        let outcome = self.screen.play_as(frame, meant);
        let panel = &self.screen.panel;
        let (written, replaces) = (panel.written, panel.touched.meets(self.fresh));
        let has_paused = self.latest.time.zip(frame.time).is_some_and(|(then, now)| now.saturating_sub(then) >= GLANCE);
        let ended = if replaces || has_paused { self.settle() } else { None };
        self.fresh.add(written);
        if outcome != Outcome::Passed && self.latest.picture != *self.screen.picture() {
            self.latest.picture.clone_from(self.screen.picture());
            (self.latest.offset, self.latest.time) = (frame.offset, frame.time);
        }
        (outcome, ended)
    }

    /// Plays `frame` without a thought for which pictures count, which is much quicker.
    #[inline(always)]
    pub fn play_unwatched(&mut self, frame: &Frame<'_, '_>) -> Outcome {
        self.is_behind = true;
        self.screen.play(frame)
    }

    /// The present picture, if it has not counted yet: for the end of a capture, or a line that is idle.
    pub fn settle(&mut self) -> Option<Step> {
        self.fresh = Cells::default();
        let is_new = self.latest.picture != self.last_seen;
        is_new.then(|| {
            self.last_seen.clone_from(&self.latest.picture);
            self.latest.clone()
        })
    }
}
