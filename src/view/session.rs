//! The view's loop: takes in traffic, reads keys and draws, none for long enough to hold up the others.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{anyhow, ensure};
use ratatui_crossterm::crossterm::event;

use super::app::{App, Origin};
use super::diagnoser::{Diagnoser, Update};
use super::{draw, keys, terminal};
use crate::decode::Decoding;
use crate::dissector::CommandSet;
use crate::output::Look;

/// How many updates may wait for the view before the diagnoser waits too.
const MAX_QUEUED: usize = 64;
/// How long other work may keep a key waiting.
const SLICE: Duration = Duration::from_millis(15);
/// How often traffic alone redraws the view, and a view at rest looks for a signal.
const REFRESH: Duration = Duration::from_millis(50);

pub struct Session {
    pub app: App,
    /// Absent once no more is taken in.
    updates: Option<Receiver<anyhow::Result<Update>>>,
    stop: Arc<AtomicBool>,
}

impl Session {
    pub fn new(decoding: Decoding, mode: Option<&'static CommandSet>, origin: Origin) -> (Diagnoser, Self) {
        let (sender, updates) = mpsc::sync_channel(MAX_QUEUED);
        let app = App::new(decoding, mode, origin);
        (Diagnoser::new(decoding, mode, sender), Self { app, updates: Some(updates), stop: Arc::default() })
    }

    /// Ends the view when it is raised.
    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.stop)
    }

    pub fn take_in_all(&mut self) {
        while self.updates.is_some() {
            self.take_in(Instant::now() + SLICE);
        }
    }

    pub fn run(mut self, look: Look) -> anyhow::Result<()> {
        terminal::with_screen(|terminal| self.show(terminal, look))?;
        // To quit a tap is no failure, whatever became of its view.
        let is_excused = self.app.has_quit && matches!(self.app.origin, Origin::Tap(_));
        self.app.failure.filter(|_| !is_excused).map_or(Ok(()), Err)
    }

    fn show(&mut self, terminal: &mut terminal::Terminal, look: Look) -> anyhow::Result<()> {
        let mut redraw_at = Some(Instant::now());
        while !self.stop.load(Ordering::Relaxed) && !self.app.is_over() {
            ensure!(terminal::is_taken(), "the view has lost the terminal");
            let now = Instant::now();
            if redraw_at.take_if(|at| *at <= now).is_some() {
                terminal.try_draw(|frame| draw::draw(frame, &mut self.app, look))?;
            }
            let is_catching_up = self.app.timeline.catch_up(Instant::now() + SLICE)?;
            if self.take_in(Instant::now() + SLICE) || is_catching_up {
                redraw_at.get_or_insert(now + REFRESH);
            }
            let is_at_rest = self.updates.is_none() && redraw_at.is_none();
            let mut patience = if is_at_rest { REFRESH } else { Duration::ZERO };
            while !self.app.is_over() && event::poll(patience)? {
                if let Some(action) = keys::action(&event::read()?) {
                    self.app.act(action)?;
                }
                (redraw_at, patience) = (Some(now), Duration::ZERO);
            }
        }
        Ok(())
    }

    /// Takes the updates that come before `deadline`, and says whether there were any.
    fn take_in(&mut self, deadline: Instant) -> bool {
        let mut has_news = false;
        while let Some(updates) = &self.updates
            && let Some(patience) = deadline.checked_duration_since(Instant::now())
        {
            let update = match updates.recv_timeout(patience) {
                Ok(update) => update,
                Err(RecvTimeoutError::Timeout) => break,
                Err(RecvTimeoutError::Disconnected) => Err(anyhow!("the traffic broke off")),
            };
            self.app.failure = update.and_then(|update| self.app.update(update)).err();
            if !self.app.is_growing() {
                self.updates = None;
            }
            has_news = true;
        }
        has_news
    }
}
