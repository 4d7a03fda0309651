//! The entries that are in sight, and the selected one among them.

use std::collections::VecDeque;
use std::io;

use super::entry::Entry;
use super::timeline::{EntryPlace, Goal, Timeline, Way};

pub struct Viewport {
    pub rows: VecDeque<(EntryPlace, Entry)>,
    pub selected: usize,
    /// What an entry must meet to be listed.
    pub filter: Goal,
    pub height: usize,
    /// Where the selection was when a filter left no rows.
    parked: Option<EntryPlace>,
}

impl Viewport {
    pub fn new() -> Self {
        Self { rows: VecDeque::new(), selected: 0, filter: Goal::Any, height: 1, parked: None }
    }

    pub fn position(&self) -> Option<EntryPlace> {
        self.rows.get(self.selected).map(|&(at, _)| at).or(self.parked)
    }

    pub fn entry(&self) -> Option<&Entry> {
        self.rows.get(self.selected).map(|(_, entry)| entry)
    }

    /// Selects the next entry, if there is one.
    pub fn step(&mut self, way: Way, timeline: &mut Timeline) -> io::Result<()> {
        let is_at_edge = match way {
            Way::Forward => self.selected + 1 >= self.rows.len(),
            Way::Back => self.selected == 0,
        };
        if is_at_edge && !self.extend(way, timeline)? {
            return Ok(());
        }
        self.selected = match way {
            Way::Forward => (self.selected + 1).min(self.rows.len() - 1),
            Way::Back => self.selected.saturating_sub(1),
        };
        self.trim();
        Ok(())
    }

    /// Selects `row`, and brings it to the middle unless it is in sight. A filter that hides it is lifted.
    pub fn jump(&mut self, row: (EntryPlace, Entry), timeline: &mut Timeline) -> io::Result<()> {
        if let Some(index) = self.rows.iter().position(|&(at, _)| at == row.0) {
            self.selected = index;
            return Ok(());
        }
        if !self.filter.is_met_by(&row.1) {
            self.filter = Goal::Any;
        }
        (self.rows, self.selected) = ([row].into(), 0);
        while self.rows.len() <= self.height / 2 && self.extend(Way::Back, timeline)? {}
        Ok(())
    }

    /// Lists only what meets `filter`, staying as near as that allows.
    pub fn set_filter(&mut self, filter: Goal, timeline: &mut Timeline) -> io::Result<()> {
        let from = self.position();
        let entry = from.map(|at| timeline.entry(at)).transpose()?.flatten();
        let mut row = from.zip(entry).filter(|(_, entry)| filter.is_met_by(entry));
        for way in [Way::Forward, Way::Back] {
            if row.is_none() {
                row = timeline.find(from, way, filter)?;
            }
        }
        *self = Self { filter, height: self.height, parked: from, ..Self::new() };
        row.map_or(Ok(()), |row| self.jump(row, timeline))
    }

    /// Reads the rows from `page` on again, as a finding may have been raised on them since.
    pub fn refresh(&mut self, page: usize, timeline: &mut Timeline) -> io::Result<()> {
        for (at, entry) in self.rows.iter_mut().filter(|(at, _)| at.page >= page) {
            if let Some(fresh) = timeline.entry(*at)? {
                *entry = fresh;
            }
        }
        Ok(())
    }

    /// Has as many rows as its height and the traffic allow.
    pub fn fill(&mut self, timeline: &mut Timeline) -> io::Result<()> {
        self.trim();
        for way in [Way::Forward, Way::Back] {
            while self.rows.len() < self.height && self.extend(way, timeline)? {}
        }
        Ok(())
    }

    fn extend(&mut self, way: Way, timeline: &mut Timeline) -> io::Result<bool> {
        let edge = way.opposite().next(&mut self.rows.iter()).map(|&(at, _)| at);
        let Some(row) = timeline.find(edge, way, self.filter)? else { return Ok(false) };
        match way {
            Way::Forward => self.rows.push_back(row),
            Way::Back => {
                self.selected += usize::from(edge.is_some());
                self.rows.push_front(row);
            }
        }
        Ok(true)
    }

    fn trim(&mut self) {
        let above = (self.selected + 1).saturating_sub(self.height);
        self.rows.drain(..above);
        self.selected -= above;
        self.rows.truncate(self.height);
    }
}
