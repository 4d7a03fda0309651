//! Draws the conclusion when the capture has ended.

use super::checks::{Checks, selection};
use super::{Advice, Code, Diagnosis, Likeness, Report, Severity};
use crate::dissector::CommandSet;
use crate::wire::{Chunk, Event};

/// What was seen must be at least this like a mode's picture for that mode to be believed.
const LEAST_SIMILARITY: f64 = 0.6;

impl<'d> Checks<'d> {
    pub fn report(mut self) -> Report {
        let detection = self.survey.finish();
        let set = detection.set.and_then(|name| self.dissectors.set(name).ok());
        let seen = self.seen.as_ref().map(|seen| seen.rank(self.dissectors, self.options, self.given_mode.or(set)));
        let seen = seen.unwrap_or_default();
        let mut mode = self.given_mode;
        if let Some(best) = seen.first().filter(|best| best.similarity >= LEAST_SIMILARITY) {
            mode = mode.or_else(|| self.believe_mode(best));
            self.believe_page(best);
        }

        let findings = self.findings.ranked();
        let root = findings.first().filter(|_| findings.iter().any(|finding| finding.severity > Severity::Note));
        let verdict = match (root.map(|root| root.code), self.mode.mismatch) {
            (Some(Code::WrongSet), Some((host, display, _))) => {
                let verb = match (self.given_mode, mode) {
                    _ if self.mode.is_switched => "it has switched the display to",
                    (None, Some(_)) => "what you see suggests that the display is in",
                    _ => "the display is in",
                };
                format!("The host speaks {}, but {verb} {} mode.", host.title, display.title)
            }
            (Some(code), _) => code.verdict().to_owned(),
            (None, _) => self.healthy_verdict(set),
        };
        Report {
            verdict,
            findings,
            set: set.map(|set| set.name().to_owned()),
            mode: mode.map(|mode| mode.name().to_owned()),
            comparison: self.mode.comparison,
            screen: self.troubled_picture.unwrap_or_else(|| self.steps.screen().picture().clone()),
            seen,
        }
    }

    fn healthy_verdict(&self, set: Option<&CommandSet>) -> String {
        let mode = self.given_mode.map(|mode| format!(", and a display in {} mode understands them", mode.title));
        match set {
            _ if self.latest.1 == 0 => "The host sends nothing in this capture.".to_owned(),
            _ if self.findings.is_excused() => {
                "Nothing is wrong in what the capture shows, but it does not have all that the host sent.".to_owned()
            }
            Some(set) => format!("The bytes are healthy {}{}.", set.title, mode.unwrap_or_default()),
            None => "The bytes are healthy, but have no commands that tell which set the host speaks.".to_owned(),
        }
    }

    /// Diagnoses the start of the capture again, for a display in the mode that `best` names.
    fn believe_mode(&mut self, best: &Likeness) -> Option<&'d CommandSet> {
        let mode = self.dissectors.set(&best.mode).ok()?;
        let mut again = Diagnosis::new(self.dissectors, self.options, Some(mode));
        again.event(Event::Data(Chunk::host(&self.seen.as_ref()?.start)));
        again.end_marked(|_, _| {});
        self.findings.adopt(again.findings().into_iter().find(|finding| finding.code == Code::WrongSet)?);
        self.mode = again.checks.mode;
        Some(mode)
    }

    fn believe_page(&mut self, best: &Likeness) {
        let Some(page) =
            best.code_page.filter(|_| !self.findings.has(Code::WrongCodePage) && !self.findings.has(Code::Utf8Text))
        else {
            return;
        };
        let Some((place, meant)) = self.first_accent.take() else { return };
        let (set, model) = (self.latest.0, self.dissectors.model());
        self.findings.error(Code::WrongCodePage, place, || {
            let message =
                format!("what you see is the host's text in {page}, so the display is on that page and not on {meant}");
            Advice::new(message, selection(set, meant, model))
        });
    }
}
