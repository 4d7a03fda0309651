//! `wrong-set`: the host speaks one set, and the display is in another.

use strum::IntoEnumIterator;

use crate::decode::{Frame, Options};
use crate::diagnose::{Advice, Code, Comparison, Findings, Severity};
use crate::dissector::{Command, CommandSet, Dissectors, Model, Op, Param, SetId, Value, Viewpoint, hex};
use crate::screen::{Mirror, Picture, Screen, Steps};

/// The search for a telling pair of pictures ends this many bytes after the first misread command.
const PICTURE_SEARCH: u64 = 4096;

pub struct ModeCheck<'d> {
    dissectors: &'d Dissectors,
    /// The set that the display is in by now, if that is known.
    display_set: Option<&'d CommandSet>,
    /// Whether the host has asked for that set. Vendors number the sets differently, so that is less sure.
    pub is_switched: bool,
    /// The screen as the host means it and as the display shows it, until a telling pair is found.
    screens: Option<Box<(Steps, Mirror<'d>)>>,
    /// The cure for the latest pair of host and display, which is slow to work out.
    cure: Option<((SetId, SetId), String)>,
    /// What the host speaks, what the display is in, and where they first part.
    pub mismatch: Option<(&'d CommandSet, &'d CommandSet, u64)>,
    pub comparison: Option<Comparison>,
}

impl<'d> ModeCheck<'d> {
    pub fn new(dissectors: &'d Dissectors, options: Options<'d>, mode: Option<&'d CommandSet>) -> Self {
        let screens = |mode| (Steps::new(Screen::as_meant(dissectors)), Mirror::new(dissectors, options, Some(mode)));
        Self {
            dissectors,
            display_set: mode,
            is_switched: false,
            screens: mode.map(screens).map(Box::new),
            cure: None,
            mismatch: None,
            comparison: None,
        }
    }

    pub fn check(&mut self, frame: &Frame<'_, 'd>, findings: &mut Findings) {
        self.reflect(frame);
        let is_for_display = frame.route.reaches_display() || frame.op() == Op::Select;
        let Some(command) = frame.own_command().filter(|command| is_for_display && !command.is_line_end()) else {
            return;
        };
        let misreader = self.display_set.filter(|set| set.id != frame.set.id && frame.set.has(command));
        if let Some(display) = misreader.filter(|display| !understands(display, command, frame.bytes)) {
            self.mismatch.get_or_insert((frame.set, display, frame.offset));
            let severity = if self.is_switched { Severity::Warning } else { Severity::Error };
            findings.raise(severity, Code::WrongSet, frame, || self.advice(frame, command, display));
        } else if command.op == Op::SwitchSet || (command.op == Op::EnterSet && self.display_set.is_some()) {
            let asked_for = frame.operand(Value::try_as_set).map(|id| self.dissectors.by_id(id));
            self.display_set = asked_for.or(self.display_set);
            self.is_switched |= command.op == Op::SwitchSet && self.mismatch.is_none();
        }
    }

    fn reflect(&mut self, frame: &Frame<'_, 'd>) {
        let Some((meant, shown)) = self.screens.as_deref_mut() else { return };
        let ended = meant.apply(frame).zip(self.mismatch);
        let is_enough = ended.is_some_and(|(step, (.., since))| {
            self.comparison = better(self.comparison.take(), &step.picture, &shown.picture());
            let is_full = self.comparison.as_ref().is_some_and(|pair| pair.meant.rows_in_use() >= 2);
            is_full || frame.offset > since + PICTURE_SEARCH
        });
        shown.push(frame, drop);
        if is_enough {
            self.screens = None;
        }
    }

    pub fn finish(&mut self) {
        if let Some((meant, shown)) = self.screens.take().as_deref().filter(|_| self.mismatch.is_some()) {
            self.comparison = better(self.comparison.take(), meant.screen().picture(), &shown.picture());
        }
    }

    fn advice(&mut self, frame: &Frame<'_, 'd>, command: &Command, display: &CommandSet) -> Advice {
        let (host, mnemonic) = (frame.set, &command.mnemonic);
        let mut message = match display.reading_of(Viewpoint::Display, command, frame.bytes) {
            Some(other) => {
                format!("{mnemonic} means {} in {}, but {} in {}", command.op, host.title, other.op, display.title)
            }
            None => {
                format!("{mnemonic} is a command in {}, but not in {}", host.title, display.title)
            }
        };
        if self.is_switched {
            message += ", which the host has switched the display to; some vendors number the sets otherwise";
        }
        self.cure.take_if(|(sets, _)| *sets != (host.id, display.id));
        let (_, fix) = self.cure.get_or_insert_with(|| ((host.id, display.id), cure(host, display)));
        Advice::new(message, fix.clone())
    }
}

fn cure(host: &CommandSet, display: &CommandSet) -> String {
    let aliases = display.also_called.as_ref().map(|names| format!(" (also called {names})")).unwrap_or_default();
    let (wanted, spoken, ways) = (&display.title, &host.title, ways_to_switch(host));
    format!("set the POS program to {wanted}{aliases}, or switch the display to {spoken}{ways}")
}

fn understands(display: &CommandSet, command: &Command, bytes: &[u8]) -> bool {
    let family = |op| match op {
        Op::Reset => Op::Clear,
        Op::Backspace => Op::CursorLeft,
        other => other,
    };
    display.reading_of(Viewpoint::Display, command, bytes).is_some_and(|own| family(own.op) == family(command.op))
}

/// Prefers pictures that differ, and then the fuller one.
fn better(best: Option<Comparison>, meant: &Picture, shown: &Picture) -> Option<Comparison> {
    let is_telling = meant.rows() != shown.rows();
    let is_fuller = best.as_ref().is_none_or(|best| meant.rows_in_use() > best.meant.rows_in_use());
    if is_telling && is_fuller { Some(Comparison { meant: meant.clone(), shown: shown.clone() }) } else { best }
}

/// A line for each model that can be put into `set`.
fn ways_to_switch(set: &CommandSet) -> String {
    let way = |model: Model| {
        let switches =
            Dissectors::shared(model).factory_mode().obeyed().filter(|c| c.op == Op::SwitchSet && c.is_setup());
        let mut bytes = switches.filter_map(|switch| switch.encode(&[(Param::Set, Value::Set(set.id))], &[]));
        let by_itself =
            || (model.picks_its_mode() && model.has(set.name())).then(|| "picks the set by itself".to_owned());
        let way = bytes.next().map(|bytes| hex(&bytes).to_string()).or_else(by_itself)?;
        Some(format!("\n{:8} {way}", model.to_string()))
    };
    let ways: String = Model::iter().filter(|&model| model != Model::Generic).filter_map(way).collect();
    if ways.is_empty() { " with its jumpers or its set-up program".to_owned() } else { format!(":{ways}") }
}
