//! Draws a conclusion from what the integrator reads off the display. There always is one.

use super::checks::{Checks, line_advice};
use super::fix::{Bench, Edit, Fix};
use super::infer::likeness::Seen;
use super::{Advice, Code, Comparison, Diagnosis, Likeness, Place, Severity, quoted};
use crate::charset::NationalSet;
use crate::dissector::{CommandSet, State};
use crate::encode::Setting;
use crate::wire::{Chunk, Event};

/// What was seen must be at least this like a picture for its cause to be believed.
const LEAST_SIMILARITY: f64 = 0.7;
/// What the host means is blamed only on a closer fit than that, as garbage is often much like it.
const LEAST_FOR_MEANT: f64 = 0.9;
/// A wrong line makes so many pictures that a few characters fit one by chance, and so it must do better than the rest.
const LEAST_FOR_LINE: usize = 5;
const LEAD_OF_LINE: f64 = 0.1;

impl<'d> Checks<'d> {
    /// Raises what accounts for `seen`, on a host that speaks `set`. Returns the modes by how close they come, and
    /// the one that the display is found to be in.
    pub(super) fn account_for(&mut self, seen: &Seen, set: &'d CommandSet) -> (Vec<Likeness>, Option<&'d CommandSet>) {
        let (dissectors, options) = (self.dissectors, self.options);
        let mode = self.given_mode.unwrap_or_else(|| dissectors.mode_for(set));
        let ranking = seen.rank(dissectors, options, Some(mode));
        let meant = seen.as_meant(dissectors, options, set);
        let mut possible = ranking.iter().filter(|it| self.given_mode.is_none_or(|given| given.name() == it.mode));
        let best =
            possible.find(|it| it.rows != meant.rows).filter(|it| it.similarity >= meant.similarity).unwrap_or(&meant);
        let closest = best.similarity.max(meant.similarity);
        let by_line = (closest < 1.0 - LEAD_OF_LINE && seen.length() >= LEAST_FOR_LINE)
            .then(|| seen.through_a_wrong_line(dissectors, options, mode, self.line.port_for(set)))
            .flatten()
            .filter(|(_, it)| it.similarity >= LEAST_SIMILARITY.max(closest + LEAD_OF_LINE));

        let (start, bench) = (Place::new(0, &seen.start), Bench::new(dissectors, mode));
        let mut found_mode = None;
        if let Some((link, likeness)) = by_line {
            let message = words!("the display shows ", quoted(joined(&likeness)), " if {link}");
            self.findings.error(Code::LineSettings, &start, || Advice::new(message, line_advice(bench, link)));
        } else if closest < LEAST_SIMILARITY {
            self.admit_ignorance(seen, &meant, &ranking);
        } else if best.rows == meant.rows
            || (meant.similarity >= LEAST_FOR_MEANT && meant.similarity >= best.similarity)
        {
            self.blame_the_host(seen, &meant, &ranking, bench);
        } else {
            found_mode = self.believe_mode(seen, best);
            if let Some(pictures) = self.mode.comparison.as_mut().filter(|_| best.other_characters().is_none()) {
                let meant = seen.meant_at(best, dissectors, options, set);
                *pictures = Comparison { meant, shown: best.step.picture.clone() };
            }
            self.believe_page(best);
            self.believe_national_set(best, &meant, &start, Bench::new(dissectors, found_mode.unwrap_or(mode)));
            if !self.findings.is_alarmed() {
                let (title, picture) = (found_mode.unwrap_or(mode).title(), quoted(joined(best)));
                let message = words!("a display in {title} mode shows ", picture, ", which is not what the host means");
                let fix = "set the POS program to the display's mode; `poletap probe` tells that for certain";
                self.findings.error(Code::WrongSet, &start, || Advice::new(message, fix));
            }
        }
        (ranking, found_mode)
    }

    fn admit_ignorance(&mut self, seen: &Seen, meant: &Likeness, ranking: &[Likeness]) {
        let other_mode = ranking.first().filter(|best| best.similarity >= LEAST_SIMILARITY);
        let advice = match (other_mode, self.given_mode) {
            (Some(Likeness { mode: other, .. }), Some(given)) => {
                let given = given.name();
                Advice::new(
                    words!("a display in {given} mode does not show that, but one in {other} mode does"),
                    "leave out --mode",
                )
            }
            _ if seen.has_gaps_in(&meant.rows) => Advice::new(
                words!(
                    "what you see is ",
                    quoted(joined(meant)),
                    " with characters missing, though the host sends them"
                ),
                "the display may be too slow: use the DSR handshake, or pause after each reset and clear. Then try \
                 another cable or adapter",
            ),
            _ => Advice::new(
                "no mode, code page or usual mistake of the line turns these bytes into what you see",
                "check that the capture is of this display, at the moment when it showed that. If it stays blank or \
                 keeps its own greeting, no text reaches it. `poletap probe` finds its settings, or what else to check",
            ),
        };
        self.findings.warning(Code::Unexplained, &Place::new(0, &seen.start), || advice);
    }

    /// The display shows what the host's bytes ask for.
    fn blame_the_host(&mut self, seen: &Seen, meant: &Likeness, ranking: &[Likeness], bench: Bench<'d>) {
        let start = Place::new(0, &seen.start);
        let rival = ranking.iter().find(|it| it.similarity == meant.similarity && it.rows != meant.rows);
        if seen.has_cursor_over(&meant.rows) {
            let hiding = bench.try_setting(Edit::before(0), Setting::Cursor(State::Off));
            let fix = hiding.map_or(
                Fix::from("this mode has no command that hides it; write whole rows, so that it rests"),
                |fix| fix.after(words!("hide it after every reset with ")),
            );
            self.findings
                .error(Code::CursorVisible, &start, || Advice::new("the underscore that you see is the cursor", fix));
        } else if self.findings.is_alarmed() {
            // What has been found is why the host's own picture is garbage.
        } else if meant.similarity < LEAST_FOR_MEANT
            || seen.has_strange_sign(&meant.rows)
            || seen.has_gaps_in(&meant.rows)
        {
            self.admit_ignorance(seen, meant, &[]);
        } else if let Some(Likeness { mode, .. }) =
            rival.filter(|_| meant.similarity < 1.0 && self.given_mode.is_none())
        {
            let message =
                words!("that much is a part of what the host means, but a display in {mode} mode shows it too");
            self.findings.warning(Code::Unexplained, &start, || {
                Advice::new(message, "give a whole row as --seen, garbage and all")
            });
        } else {
            let message = words!("the host's own bytes spell ", quoted(joined(meant)));
            let fix = "if that is not what the customer should read, mend the program: look at how it turns its text into \
                       bytes, and use the display's code page there";
            self.findings.error(Code::GarbledAtSource, &start, || Advice::new(message, fix));
        }
    }

    /// Diagnoses the start of the capture again, for a display in the mode that `best` names.
    fn believe_mode(&mut self, seen: &Seen, best: &Likeness) -> Option<&'d CommandSet> {
        let mode = self.dissectors.set(&best.mode).ok().filter(|_| self.given_mode.is_none())?;
        let mut again = Diagnosis::new(self.dissectors, self.options, Some(mode));
        again.event(Event::Data(Chunk::host(&seen.start)));
        again.end_marked(|_, _| {});
        let alarms = again.findings().into_iter().filter(|finding| finding.severity > Severity::Note);
        alarms.for_each(|finding| self.findings.adopt(finding));
        self.mode = again.checks.mode;
        Some(mode)
    }

    fn believe_national_set(&mut self, best: &Likeness, meant: &Likeness, start: &Place, bench: Bench<'d>) {
        let Some(set) = best.national_set else { return };
        let selection = bench.try_setting(Edit::before(0), Setting::National(NationalSet::Usa));
        let fix = match (set, selection) {
            (NationalSet::Usa, _) => "it ignores the host's choice, so take accented letters from the code page".into(),
            (_, Some(bytes)) => bytes.after(words!("select usa after every reset with ")),
            (_, None) => "choose USA with its switches or its set-up program".into(),
        };
        let message = words!("what you see is ", quoted(joined(meant)), " in a national set such as {set}");
        self.findings.error(Code::NationalSet, start, || Advice::new(message, fix));
    }

    fn believe_page(&mut self, best: &Likeness) {
        if let Some(page) = best.code_page.filter(|_| !self.findings.has_alarm(Code::Utf8Text)) {
            self.pages.report_as_seen(page, &mut self.findings);
        }
    }
}

fn joined(likeness: &Likeness) -> String {
    likeness.rows.iter().map(|row| row.trim()).collect::<Vec<_>>().join(" ").trim().to_owned()
}
