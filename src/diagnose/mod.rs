//! Finds what is wrong with the host's frames, and says how to mend it.
//!
//! The `checks` raise `findings`, each of one `code`. What must be guessed they ask of `infer`, and what to do of
//! `fix`. At the end, the `verdict` sums them up in a `report`, with the `gallery` of modes or what was `seen`.

#[macro_use]
mod words;

mod checks;
mod code;
mod finding;
mod findings;
mod fix;
mod gallery;
mod infer;
mod report;
mod seen;
mod verdict;

use checks::Checks;
pub use code::{Code, Severity};
pub(crate) use finding::Advice;
use finding::Place;
pub use finding::{Finding, Sighting};
use findings::Findings;
pub(crate) use gallery::Exhibit;
pub(crate) use infer::likeness::Likeness;
pub(crate) use report::Comparison;
pub use report::Report;
pub(crate) use words::Words;
use words::{captured, quoted};

use crate::charset::Charset;
use crate::decode::{Decoder, Frame, Options};
use crate::dissector::{CommandSet, Dissectors};
use crate::wire::Event;

/// What the host has sent so far.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum HostHabit {
    #[default]
    SentOnlyText,
    SentCommands,
    /// So it knows about terminators.
    ClosedAString,
}

/// Decodes a capture and diagnoses it, in bounded memory.
pub struct Diagnosis<'d> {
    decoder: Decoder<'d>,
    checks: Checks<'d>,
}

impl<'d> Diagnosis<'d> {
    /// `mode` is the set that the display is in. Without it, the display is taken to understand the host.
    pub fn new(dissectors: &'d Dissectors, options: Options<'d>, mode: Option<&'d CommandSet>) -> Self {
        let decoder = Decoder::new(dissectors, mode.map_or(options, |mode| options.expecting(mode)));
        Self { decoder, checks: Checks::new(dissectors, options, mode) }
    }

    /// Also ranks the modes and code pages by how nearly they show `text`, which was read off the display.
    #[must_use]
    #[cfg(feature = "cli")]
    pub(crate) fn with_seen(mut self, text: &str) -> Self {
        self.checks.seen = Some(infer::likeness::Seen::new(text));
        self
    }

    /// Takes what a source reports.
    pub fn event(&mut self, event: Event<'_>) {
        self.decoder.event(event, |frame| self.checks.frame(frame));
        self.checks.event(event);
    }

    /// The same, giving `sink` each frame with its findings; and those that belong to no one frame, without.
    #[cfg(feature = "cli")]
    pub(crate) fn event_marked(&mut self, event: Event<'_>, mut sink: impl FnMut(Option<&Frame<'_, 'd>>, &[Sighting])) {
        let Self { decoder, checks } = self;
        decoder.event(event, |frame| sink(Some(frame), checks.sightings(|checks| checks.frame(frame))));
        sink(None, checks.sightings(|checks| checks.event(event)));
    }

    /// Ends the capture.
    pub fn finish(mut self) -> Report {
        self.end_marked(|_, _| {});
        self.report()
    }

    /// Gives `sink` all that is still pending at the end of the capture.
    pub(crate) fn end_marked(&mut self, mut sink: impl FnMut(Option<&Frame<'_, 'd>>, &[Sighting])) {
        let Self { decoder, checks } = self;
        decoder.finish(|frame| sink(Some(frame), checks.sightings(|checks| checks.frame(frame))));
        sink(None, checks.sightings(Checks::finish));
    }

    /// The conclusion, once the capture has ended.
    pub(crate) fn report(self) -> Report {
        self.checks.report()
    }

    /// The set that the host has spoken up to now, and then those that explain its bytes as well.
    #[cfg(feature = "cli")]
    pub(crate) fn sets(&self) -> Vec<&'d str> {
        let detection = self.checks.survey.finish();
        detection.set.into_iter().chain(detection.tied).collect()
    }

    /// The findings up to now, ranked.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        self.checks.findings.ranked()
    }
}

/// `bytes` as a display shows them, without the padding, for quoting in a sentence.
fn words_of(bytes: &[u8], charset: Charset) -> String {
    charset.read(bytes).split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
