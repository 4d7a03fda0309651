//! What the diagnosis infers: the encoding of text, and what is wrong with the line.
//!
//! `cargo test --test inference -- --nocapture` prints the figures in docs/inference.md.

mod articles;
mod line;
mod pages;

use std::sync::LazyLock;

use poletap::{Chunk, Diagnosis, Dissectors, Event, Finding, Model, Options, Severity};

static GENERIC: LazyLock<Dissectors> = LazyLock::new(|| Dissectors::built_in(Model::Generic));

/// The findings above a note, the root cause first.
fn alarms<'a>(
    options: Options<'static>,
    mode: Option<&str>,
    events: impl IntoIterator<Item = Event<'a>>,
) -> Vec<Finding> {
    let mut diagnosis = Diagnosis::new(&GENERIC, options, mode.map(|mode| GENERIC.set(mode).unwrap()));
    events.into_iter().for_each(|event| diagnosis.event(event));
    diagnosis.finish().findings().iter().filter(|finding| finding.severity > Severity::Note).cloned().collect()
}

fn sent(bytes: &[u8]) -> [Event<'_>; 1] {
    [Event::Data(Chunk::host(bytes))]
}

fn alarms_in(bytes: &[u8]) -> Vec<Finding> {
    alarms(Options::default(), None, sent(bytes))
}
