//! Draws the conclusion when the capture has ended.

use super::checks::Checks;
use super::{Code, Likeness, Report, Severity, gallery};
use crate::decode::Certainty;
use crate::dissector::CommandSet;

impl<'d> Checks<'d> {
    pub fn report(mut self) -> Report {
        let detection = self.survey.finish();
        let set = detection.set.and_then(|name| self.dissectors.set(name).ok());
        let asks_for_gallery = self.given_mode.is_none() && self.seen.is_none() && self.latest.1 > 0;
        let (seen, found_mode) = match self.seen.take() {
            Some(seen) => self.account_for(&seen, set.unwrap_or(self.latest.0)),
            None => Default::default(),
        };
        let mode = self.given_mode.or(found_mode);

        let findings = self.findings.ranked();
        let root = findings.first().filter(|_| findings.iter().any(|finding| finding.severity > Severity::Note));
        let verdict = match (root.map(|root| root.code), &self.mode.mismatch) {
            (Some(Code::WrongSet), Some(mismatch)) => {
                let (host, display, model) = (&mismatch.host.title, &mismatch.display.title, self.dissectors.model());
                match (self.given_mode, mode) {
                    _ if self.mode.is_switched => {
                        format!("The host speaks {host}, but it has switched the display to {display} mode.")
                    }
                    (None, None) => format!("The host speaks {host}, which a {model} does not."),
                    (None, Some(found)) => {
                        let fits = |it: &Likeness| it.similarity >= seen[0].similarity && it.mode != found.name();
                        let doubt = if seen.iter().any(fits) { " Other modes fit as well." } else { "" };
                        format!(
                            "The host speaks {host}, but what you see suggests that the display is in {display} mode.{doubt}"
                        )
                    }
                    (Some(_), _) => format!("The host speaks {host}, but the display is in {display} mode."),
                }
            }
            (Some(Code::ForeignSet), _) if findings[0].severity < Severity::Error => {
                "The bytes fit no command set that poletap knows.".to_owned()
            }
            (Some(code), _) => code.verdict().to_owned(),
            (None, _) => self.healthy_verdict(set),
        };

        let is_unreadable = root.is_some_and(|root| root.code.hides_the_meaning());
        let has_meaning = detection.certainty != Certainty::FitsNoSet || !is_unreadable || mode.is_some();
        let mut modes =
            if asks_for_gallery { gallery::exhibits(&self.opening, self.dissectors, self.options) } else { Vec::new() };
        // Without a set, what is meant is known only if the modes agree on it, but for those that show no text at all.
        let is_open = set.is_none() && modes.iter().filter(|exhibit| exhibit.picture.rows.len() > 1).count() > 1;
        modes.iter_mut().for_each(|exhibit| exhibit.is_right &= !is_unreadable && !is_open);
        modes.sort_by_key(|exhibit| {
            !(exhibit.is_right && set.is_some_and(|set| exhibit.modes.iter().any(|it| it == set.name())))
        });
        Report {
            verdict,
            findings,
            set: set.map(|set| set.name().to_owned()),
            mode: mode.map(|mode| mode.name().to_owned()),
            comparison: self.mode.comparison,
            screen: has_meaning.then(|| self.troubled_picture.unwrap_or_else(|| self.steps.screen().picture().clone())),
            modes,
            seen,
        }
    }

    fn healthy_verdict(&self, set: Option<&CommandSet>) -> String {
        match (set, self.given_mode) {
            _ if self.latest.1 == 0 => "The host sends nothing in this capture.".to_owned(),
            _ if self.findings.is_excused() => {
                "Nothing is wrong in what the capture shows, but it does not have all that the host sent.".to_owned()
            }
            _ if self.is_source_in_doubt => {
                "No fault shows, but the capture may have been misread: see the warning.".to_owned()
            }
            (Some(set), Some(mode)) => {
                format!("The bytes are healthy {}, and a display in {} mode understands them.", set.title, mode.title)
            }
            (Some(set), None) => format!("The host speaks {}, without a fault.", set.title),
            (None, _) => "The host sends text without a fault, and no command that tells its set.".to_owned(),
        }
    }
}
