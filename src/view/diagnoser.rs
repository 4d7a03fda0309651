//! Diagnoses a source's events, and passes them to the view as items for its spool.

use std::io;
use std::sync::mpsc::SyncSender;
use std::time::{Duration, Instant};

use super::spool::Tags;
use super::spooled::{FindingMark, Spooled, Topic};
use crate::decode::{Decoding, Frame};
use crate::diagnose::{Diagnosis, Finding, Sighting};
use crate::dissector::CommandSet;
use crate::wire::{Chunk, Event};

/// A longer read is cut up, so that a page of the spool stays small.
const MAX_CHUNK: usize = 1024;
/// Items are passed on once they take this many bytes.
const UPDATE_SIZE: usize = 4096;
/// How often the status is passed on while traffic flows.
const STATUS_INTERVAL: Duration = Duration::from_millis(50);
/// The words of repeated findings may take this much more of the spool than the traffic does.
const SPARE_WORDS: u64 = 1 << 20;

pub struct Update {
    pub items: Vec<u8>,
    pub tags: Tags,
    pub status: Option<Status>,
}

/// What is known of the traffic as a whole, so far.
#[derive(Clone, Default)]
pub struct Status {
    pub bytes: u64,
    pub frames: u64,
    /// The set that the host speaks, and then those that explain its bytes as well.
    pub sets: Vec<&'static str>,
    pub findings: Vec<Finding>,
    /// The source's latest.
    pub warning: Option<String>,
    /// Only once the traffic has ended.
    pub verdict: Option<String>,
}

pub struct Diagnoser {
    diagnosis: Diagnosis<'static>,
    outbox: Outbox,
    status_sent: Instant,
    view: SyncSender<anyhow::Result<Update>>,
}

/// What has gathered for the view.
struct Outbox {
    items: Vec<u8>,
    tags: Tags,
    status: Status,
    word_bytes: u64,
}

impl Diagnoser {
    pub fn new(
        Decoding { dissectors, options }: Decoding,
        mode: Option<&'static CommandSet>,
        view: SyncSender<anyhow::Result<Update>>,
    ) -> Self {
        let outbox = Outbox { items: Vec::new(), tags: Tags::NONE, status: Status::default(), word_bytes: 0 };
        let diagnosis = Diagnosis::new(dissectors, options, mode);
        Self { diagnosis, outbox, status_sent: Instant::now(), view }
    }

    /// Fails once the view takes no more.
    pub fn event(&mut self, event: Event<'_>) -> io::Result<()> {
        let Event::Data(chunk) = event else { return self.take(event) };
        let mut pieces = chunk.bytes.chunks(MAX_CHUNK);
        pieces.try_for_each(|bytes| self.take(Event::Data(Chunk { bytes, ..chunk })))
    }

    /// Ends the traffic, with how its source ended.
    pub fn finish(self, outcome: anyhow::Result<()>) {
        let Self { mut diagnosis, mut outbox, view, .. } = self;
        outbox.write(Spooled::End);
        diagnosis.end_marked(|frame, sightings| outbox.frame(frame, sightings));
        let (sets, report) = (diagnosis.sets(), diagnosis.report());
        outbox.status.verdict = outcome.is_ok().then(|| report.verdict().to_owned());
        // A view that has gone has no use for either.
        let _ = view.send(Ok(outbox.update(Some((report.findings().to_vec(), sets)))));
        if let Err(error) = outcome {
            let _ = view.send(Err(error));
        }
    }

    fn take(&mut self, event: Event<'_>) -> io::Result<()> {
        self.outbox.event(event);
        self.diagnosis.event_marked(event, |frame, sightings| self.outbox.frame(frame, sightings));

        let is_due = event == Event::Idle || self.status_sent.elapsed() >= STATUS_INTERVAL;
        if is_due {
            self.status_sent = Instant::now();
        } else if self.outbox.items.len() < UPDATE_SIZE {
            return Ok(());
        }
        let update = self.outbox.update(is_due.then(|| (self.diagnosis.findings(), self.diagnosis.sets())));
        self.view.send(Ok(update)).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Outbox {
    fn write(&mut self, item: Spooled<'_>) {
        item.write(&mut self.items);
    }

    fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Data(chunk) => {
                self.status.bytes += chunk.bytes.len() as u64;
                self.write(Spooled::Data(chunk));
            }
            Event::Idle => self.write(Spooled::Idle),
            Event::Gap(direction) => self.write(Spooled::Gap(direction)),
            Event::Line(time, change) => {
                // As in the decoder, what happens on the line comes after the bytes so far.
                self.write(Spooled::Idle);
                self.write(Spooled::Remark(Topic::Line, time, &change.to_string()));
            }
            Event::Note(text) => self.write(Spooled::Remark(Topic::Note, None, text)),
            Event::Warning(text) => {
                self.status.warning = Some(text.to_owned());
                self.write(Spooled::Remark(Topic::Warning, None, text));
            }
            Event::Lossy => {}
        }
    }

    fn frame(&mut self, frame: Option<&Frame<'_, 'static>>, sightings: &[Sighting]) {
        if let Some(frame) = frame {
            self.status.frames += 1;
            if frame.route.reaches_display() {
                self.tags |= Tags::DISPLAY;
            }
            if frame.route.reaches_printer() {
                self.tags |= Tags::PRINTER;
            }
        }
        sightings.iter().for_each(|sighting| self.mark(sighting));
    }

    fn mark(&mut self, sighting: &Sighting) {
        let &Sighting { code, severity, offset, ref advice, is_first } = sighting;
        self.tags |= Tags::FINDING;
        if is_first {
            self.tags |= Tags::first_of(code);
        }
        let has_room = is_first || self.word_bytes < SPARE_WORDS + self.status.bytes;
        let words = if has_room { format!("{}\n{}", advice.message, advice.fix) } else { String::new() };
        self.word_bytes += words.len() as u64;
        self.write(Spooled::FindingMark(FindingMark { code, severity, offset }, &words));
    }

    /// Takes out the items; given the findings and the sets so far, with the status.
    fn update(&mut self, outcome: Option<(Vec<Finding>, Vec<&'static str>)>) -> Update {
        let status = outcome.map(|(findings, sets)| Status { findings, sets, ..self.status.clone() });
        let (items, tags) = (std::mem::take(&mut self.items), std::mem::take(&mut self.tags));
        Update { items, tags, status }
    }
}
