//! `wrong-set`: the host speaks one set, and the display is in another.

use crate::decode::{Frame, Options};
use crate::diagnose::fix::{Bench, Edit, Fix, mend_mode};
use crate::diagnose::{Advice, Code, Comparison, Findings, Severity, Words};
use crate::dissector::{Command, CommandSet, Dissectors, Op, Value, Viewpoint};
use crate::screen::{Mirror, Opening, Picture, Screen, Steps};

/// The search for a telling pair of pictures ends this many bytes after the first misread command.
const PICTURE_SEARCH: u64 = 4096;

pub struct ModeCheck<'d> {
    dissectors: &'d Dissectors,
    /// The set that the display is in by now, if that is known.
    display_set: Option<&'d CommandSet>,
    /// Whether the host has asked for that set. Vendors number the sets differently, so that is less sure.
    pub is_switched: bool,
    /// Where the bytes of a switch belong: at the start, or in place of the host's own.
    switch: Edit,
    /// The screen as the host means it and as the display shows it, until a telling pair is found.
    screens: Option<Box<(Steps, Mirror<'d>)>>,
    /// By command id: the mode that it was last tried in, and whether that understands it.
    understood: Vec<Option<(&'d CommandSet, bool)>>,
    pub mismatch: Option<Mismatch<'d>>,
    pub comparison: Option<Comparison>,
}

/// Where the host and the display first part.
pub struct Mismatch<'d> {
    pub host: &'d CommandSet,
    pub display: &'d CommandSet,
    offset: u64,
    switch: Edit,
    advice: Advice,
}

impl<'d> ModeCheck<'d> {
    pub fn new(dissectors: &'d Dissectors, options: Options<'d>, mode: Option<&'d CommandSet>) -> Self {
        let mirror = Mirror::if_known(dissectors, options, mode);
        Self {
            dissectors,
            display_set: mode,
            is_switched: false,
            switch: Edit::before(0),
            screens: mirror.map(|mirror| Box::new((Steps::new(Screen::as_meant(dissectors)), mirror))),
            understood: vec![None; dissectors.command_count()],
            mismatch: None,
            comparison: None,
        }
    }

    #[inline(always)]
    pub fn check(&mut self, frame: &Frame<'_, 'd>, opening: &Opening<'d>, findings: &mut Findings) {
        if self.screens.is_some() {
            self.reflect(frame);
        }
        let Some(command) = frame.display_command() else { return };
        let display = self.display_set.unwrap_or_else(|| self.dissectors.mode_for(frame.set));
        if display.obeys(command) || self.is_understood(display, command, frame) {
            if matches!(command.op, Op::SwitchSet | Op::EnterSet) {
                self.follow_switch(frame, command);
            }
        } else {
            self.report(frame, command, display, opening, findings);
        }
    }

    /// A display in the mode `display` misreads `command`.
    #[inline(never)]
    fn report(
        &mut self,
        frame: &Frame<'_, 'd>,
        command: &Command,
        display: &'d CommandSet,
        opening: &Opening<'d>,
        findings: &mut Findings,
    ) {
        if let Some(host) = self.spoken(frame, command, display, opening) {
            let message = || misreading(frame, command, host, display, self.is_switched);
            let mismatch = self.mismatch.get_or_insert_with(|| {
                let cure = cure(self.dissectors, [host, display], self.switch, opening);
                Mismatch {
                    host,
                    display,
                    offset: frame.offset,
                    switch: self.switch,
                    advice: Advice::new(message(), cure),
                }
            });
            let severity = if self.is_switched { Severity::Warning } else { Severity::Error };
            findings
                .raise(severity, Code::WrongSet, frame, || Advice { message: message(), ..mismatch.advice.clone() });
        } else {
            findings.warning(Code::UnknownCommand, frame, || {
                let (model, mnemonic, title) = (self.dissectors.model(), &command.mnemonic, &display.title);
                let fix = words!("leave it out, or check that the display really is a {model}");
                let fix = Bench::at(frame, self.dissectors).leaving_out(Edit::instead_of(frame), fix);
                Advice::new(words!("the {model} manual does not list {mnemonic} in {title}"), fix)
            });
        }
    }

    fn is_understood(&mut self, display: &'d CommandSet, command: &Command, frame: &Frame<'_, 'd>) -> bool {
        let known = &mut self.understood[usize::from(command.id)];
        known.take_if(|(mode, _)| mode.id != display.id);
        known.get_or_insert_with(|| (display, display.understands(command, frame.bytes))).1
    }

    /// The set that the host speaks. A model may lack a command of the set that it is in, and have it in another.
    fn spoken(
        &self,
        frame: &Frame<'_, 'd>,
        command: &Command,
        display: &CommandSet,
        opening: &Opening<'d>,
    ) -> Option<&'d CommandSet> {
        if frame.set.id != display.id && !display.parents.contains(&frame.set.id) {
            return Some(frame.set);
        }
        let modes = || self.dissectors.modes().filter(|mode| self.display_set.is_some() && mode.obeys(command));
        match &self.mismatch {
            Some(mismatch) => modes().find(|mode| mode.id == mismatch.host.id),
            None if opening.is_full() => None,
            None => modes().find(|mode| opening.is_understood_in(mode)),
        }
    }

    fn follow_switch(&mut self, frame: &Frame<'_, 'd>, command: &Command) {
        let asked_for = frame.operand(Value::try_as_set).map(|id| self.dissectors.by_id(id));
        if command.op == Op::SwitchSet || self.display_set.is_some() {
            self.display_set = asked_for.or(self.display_set);
        }
        if command.op == Op::SwitchSet && self.mismatch.is_none() {
            (self.is_switched, self.switch) = (true, Edit::instead_of(frame));
        }
    }

    #[inline(never)]
    fn reflect(&mut self, frame: &Frame<'_, 'd>) {
        let Some((meant, shown)) = self.screens.as_deref_mut() else { return };
        let since = self.mismatch.as_ref().map(|mismatch| mismatch.offset);
        let is_enough = meant.apply(frame).zip(since).is_some_and(|(step, since)| {
            self.comparison = better(self.comparison.take(), &step.picture, &shown.picture());
            let is_full = self.comparison.as_ref().is_some_and(|pair| pair.meant.rows_in_use() >= 2);
            is_full || frame.offset > since + PICTURE_SEARCH
        });
        shown.push(frame, drop);
        if is_enough {
            self.screens = None;
        }
    }

    /// The cure is tried again, on more of the capture than there was at the first misread command.
    pub fn finish(&mut self, opening: &Opening<'d>, findings: &mut Findings) {
        let Some(&Mismatch { host, display, switch, ref advice, .. }) = self.mismatch.as_ref() else { return };
        findings.reword(
            Code::WrongSet,
            Advice::new(advice.message.clone(), cure(self.dissectors, [host, display], switch, opening)),
        );
        if let Some((meant, shown)) = self.screens.take().as_deref() {
            self.comparison = better(self.comparison.take(), meant.screen().picture(), &shown.picture());
        }
    }
}

fn cure<'d>(
    dissectors: &'d Dissectors,
    [host, display]: [&'d CommandSet; 2],
    switch: Edit,
    opening: &Opening<'_>,
) -> Fix {
    let after_switch = opening.bytes().get((switch.offset + switch.replaces) as usize..).unwrap_or_default();
    mend_mode(Bench::new(dissectors, display), host, after_switch, switch)
}

fn misreading(
    frame: &Frame<'_, '_>,
    command: &Command,
    host: &CommandSet,
    display: &CommandSet,
    is_switched: bool,
) -> Words {
    let (Command { mnemonic, op, .. }, spoken, mode) = (command, &host.title, &display.title);
    let why = if is_switched {
        ", which the host has switched the display to; some vendors number the sets otherwise"
    } else {
        ""
    };
    match display.reading_of(Viewpoint::Display, command, frame.bytes) {
        Some(Command { op: other, .. }) => words!("{mnemonic} means {op} in {spoken}, but {other} in {mode}{why}"),
        None if display.has(command) => {
            words!("{mnemonic} is a command in {spoken}, but not in this model's {mode}{why}")
        }
        None => words!("{mnemonic} is a command in {spoken}, but not in {mode}{why}"),
    }
}

/// Prefers pictures that differ, and then the fuller one.
fn better(best: Option<Comparison>, meant: &Picture, shown: &Picture) -> Option<Comparison> {
    let is_fuller = best.as_ref().is_none_or(|best| meant.rows_in_use() > best.meant.rows_in_use());
    if is_fuller && !meant.reads_as(shown) {
        Some(Comparison { meant: meant.clone(), shown: shown.clone() })
    } else {
        best
    }
}
