//! The lines of the list of frames.

use std::time::Duration;

use super::checkpoints::{Checkpoint, decode};
use super::spooled::{FindingMark, Spooled, Topic};
use crate::decode::Frame;
use crate::diagnose::Severity;
use crate::dissector::Route;
use crate::output::printable;
use crate::screen::{Step, Steps};
use crate::wire::Direction;

#[derive(Clone)]
pub struct Entry {
    pub subject: Subject,
    /// Its findings, each with its words if they were kept.
    pub marks: Vec<(FindingMark, String)>,
    /// Whether the screen after it is one that a customer would have seen.
    pub ends_step: bool,
}

#[derive(Clone)]
pub enum Subject {
    Frame(Frame<'static, 'static>, Box<[u8]>),
    Remark(Topic, Option<Duration>, String),
}

impl Entry {
    fn new(subject: Subject) -> Self {
        Self { subject, marks: Vec::new(), ends_step: false }
    }

    fn remark(topic: Topic, time: Option<Duration>, text: &str) -> Self {
        Self::new(Subject::Remark(topic, time, printable(text)))
    }

    pub fn frame(&self) -> Option<Frame<'_, 'static>> {
        match &self.subject {
            Subject::Frame(frame, bytes) => Some(frame.with_bytes(bytes)),
            Subject::Remark(..) => None,
        }
    }

    pub fn route(&self) -> Option<Route> {
        self.frame().map(|frame| frame.route)
    }

    pub fn time(&self) -> Option<Duration> {
        match self.subject {
            Subject::Frame(Frame { time, .. }, _) | Subject::Remark(_, time, _) => time,
        }
    }

    pub fn worst(&self) -> Option<Severity> {
        self.marks.iter().map(|(mark, _)| mark.severity).max()
    }
}

/// The entries of a page that has these `items`. Items added later never move one.
pub fn entries(Checkpoint { mut decoder, displays, .. }: Checkpoint, items: &[u8]) -> Vec<Entry> {
    let (mut entries, mut steps) = (Vec::new(), Steps::new(displays.meant));
    for item in Spooled::read_all(items) {
        decode(&mut decoder, item, |frame| {
            end_step(&mut entries, steps.apply(frame));
            entries.push(Entry::new(Subject::Frame(frame.with_bytes(&[]), frame.bytes.into())));
        });
        match item {
            Spooled::Remark(topic, time, text) => entries.push(Entry::remark(topic, time, text)),
            Spooled::Gap(direction) => {
                let text = format!("bytes from the {} are missing here", direction.name());
                entries.push(Entry::remark(Topic::Warning, None, &text));
            }
            Spooled::FindingMark(mark, words) => add_mark(&mut entries, mark, words),
            Spooled::Data(_) | Spooled::Idle | Spooled::End => {}
        }
    }
    end_step(&mut entries, steps.settle());
    entries
}

fn end_step(entries: &mut [Entry], step: Option<Step>) {
    if let Some(index) = step.and_then(|step| index_at(entries, step.offset)) {
        entries[index].ends_step = true;
    }
}

fn add_mark(entries: &mut Vec<Entry>, mark: FindingMark, words: &str) {
    let index = index_at(entries, mark.offset).unwrap_or_else(|| {
        let text = format!("found by now, at offset {}", mark.offset);
        entries.push(Entry::remark(Topic::Line, None, &text));
        entries.len() - 1
    });
    entries[index].marks.push((mark, words.to_owned()));
}

/// The host's frame that has the byte at `offset`, unless that is on an earlier page.
fn index_at(entries: &[Entry], offset: u64) -> Option<usize> {
    let starts_by = |frame: Frame<'_, '_>| frame.direction == Direction::Host && frame.offset <= offset;
    entries.iter().rposition(|entry| entry.frame().is_some_and(starts_by))
}
