//! `misspelled-command` and `length-prefix`: one mistake runs through all that the host sends, and hides its set.

use crate::decode::{Decoder, Frame, Options};
use crate::diagnose::fix::{Bench, Edit, Fix, abridged};
use crate::diagnose::infer::rewrite::lengths::{self, Framing};
use crate::diagnose::infer::rewrite::slips::{self, Mended, Slip};
use crate::diagnose::infer::rewrite::{Change, Rewrite};
use crate::diagnose::{Advice, Code, Comparison, Findings, Place, Words};
use crate::dissector::{CommandSet, Dissectors, hex, is_control};
use crate::screen::{Opening, Screen};
use crate::wire::Chunk;

/// So many of the commonest sets are tried. Among all, some would have a command for any near miss.
const SETS_TRIED: usize = 8;

/// Raises what it finds in `opening`, and gives the pictures. The display is in `mode`, if that is known.
pub(super) fn check<'d>(
    dissectors: &'d Dissectors,
    mode: Option<&'d CommandSet>,
    opening: &Opening<'d>,
    findings: &mut Findings,
) -> Option<Comparison> {
    if findings.has_alarm(Code::Utf16Text) || findings.has_alarm(Code::LineSettings) {
        return None;
    }
    let sets = mode.into_iter().chain(dissectors.sets().iter().take(SETS_TRIED)).collect();
    let trial = Trial { dissectors, mode, sets, opening };
    trial.find_slip(findings).or_else(|| trial.find_lengths(findings))
}

struct Trial<'o, 'd> {
    dissectors: &'d Dissectors,
    mode: Option<&'d CommandSet>,
    sets: Vec<&'d CommandSet>,
    opening: &'o Opening<'d>,
}

impl<'d> Trial<'_, 'd> {
    fn find_slip(&self, findings: &mut Findings) -> Option<Comparison> {
        let is_amiss = findings.ranked().iter().any(|it| it.code != Code::WrongSet && findings.has_alarm(it.code));
        let is_long = |frame: Frame<'_, 'd>| frame.bytes.len() > 1 && self.is_usual_command(&frame);
        // What is sound in one set is not taken for a near miss in another.
        if !is_amiss && !self.has_junk() && self.opening.frames().any(is_long) {
            return None;
        }
        let (Slip { what, cure, .. }, rewrite, pictures) =
            self.first_that_plays(slips::guesses(&self.sets, self.opening.bytes()))?;
        let is_telling = |change: &&Change<Mended<'_>>| change.why.is_some_and(|it| it.shape.prefix.len() > 1);
        let first = rewrite.changes.iter().find(is_telling)?;
        let (command, title) = (first.why?, rewrite.set.title());
        let (mnemonic, head) = (&command.mnemonic, hex(&first.meant[..command.shape.head_length(&first.meant)]));
        let message = words!("this is {mnemonic} ({head}) of {title}, {what}");
        let advice = Advice::new(message, self.fix(rewrite.set, first, words!("{cure}. Send "))?);
        findings.error(Code::MisspelledCommand, &self.place(first), || advice);
        findings.count_at_least(Code::MisspelledCommand, rewrite.changes.iter().filter(is_telling).count() as u32);
        Some(pictures)
    }

    fn find_lengths(&self, findings: &mut Findings) -> Option<Comparison> {
        let (framing @ Framing { writer, .. }, rewrite, pictures) =
            self.first_that_plays(lengths::guesses(&self.sets, self.opening.bytes()))?;
        let (first @ Change { why: length, .. }, place) = (&rewrite.changes[0], self.place(&rewrite.changes[0]));
        // A length may be a command of the host's own set, as 14 is in Logic Controls, or a part of one.
        let frame = self.opening.frames().take_while(|it| it.offset <= place.offset).last()?;
        let has_few_texts = rewrite.changes.len() <= 2 && is_control(first.meant[0]);
        let could_be_chance = has_few_texts || rewrite.changes.iter().all(|change| change.why == *length);
        if could_be_chance && self.is_usual_command(&frame) && !self.has_junk() {
            return None;
        }
        let prefix = abridged(&place.bytes[..framing.width()]);
        let message =
            words!("each string has its length before it, as {writer} writes it: {prefix} for {length} bytes");
        let fix = self.fix(rewrite.set, first, words!("encode the string, and write only its bytes: "))?;
        findings.error(Code::LengthPrefix, &place, || Advice::new(message, fix));
        findings.count_at_least(Code::LengthPrefix, rewrite.changes.len() as u32);
        Some(pictures)
    }

    fn has_junk(&self) -> bool {
        self.opening.frames().any(|frame| frame.is_faulty() && !matches!(frame.bytes, [b'\r' | b'\n']))
    }

    fn is_usual_command(&self, frame: &Frame<'_, 'd>) -> bool {
        frame.display_command().is_some_and(|command| self.sets.iter().any(|set| set.has(command)))
    }

    /// The first guess of which a display takes every byte, with what is meant by it and what shows without it.
    fn first_that_plays<Cause, Why>(
        &self,
        guesses: Vec<(Cause, Rewrite<'d, Why>)>,
    ) -> Option<(Cause, Rewrite<'d, Why>, Comparison)> {
        guesses.into_iter().find_map(|(cause, rewrite)| {
            let meant = Bench::new(self.dissectors, rewrite.set).play(&rewrite.bytes)?.screen.picture().clone();
            let options = Options::default().as_display_in(self.mode.unwrap_or(rewrite.set));
            let (mut decoder, mut screen) = (Decoder::new(self.dissectors, options), Screen::as_meant(self.dissectors));
            decoder.push(Chunk::host(&self.opening.bytes()[..rewrite.sent]), |frame| screen.apply(frame));
            decoder.finish(|frame| screen.apply(frame));
            Some((cause, rewrite, Comparison { meant, shown: screen.picture().clone() }))
        })
    }

    fn place<Why>(&self, change: &Change<Why>) -> Place {
        Place::new(change.sent.start as u64, &self.opening.bytes()[change.sent.clone()])
    }

    fn fix<Why>(&self, set: &'d CommandSet, change: &Change<Why>, words: Words) -> Option<Fix> {
        let edit = Edit { offset: change.sent.start as u64, replaces: change.sent.len() as u64 };
        Some(Bench::new(self.dissectors, set).try_bytes(edit, change.meant.clone(), |_| true)?.after(words))
    }
}
