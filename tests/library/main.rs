//! The library through its public API.

mod detection;
mod dissector_files;
mod findings;
mod fixes;
mod framing;
mod models;
mod more_sets;
mod properties;
mod routing;
mod screen;

use std::sync::LazyLock;

use poletap::{Chunk, Decoder, Dissectors, Frame, Model, Options, Screen};

static GENERIC: LazyLock<Dissectors> = LazyLock::new(|| Dissectors::built_in(Model::Generic));

fn capture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/captures/{name}.bin", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn speaking(set: &str) -> Options<'static> {
    Options::default().set(GENERIC.set(set).unwrap())
}

/// What `describe` makes of each frame of the host's `bytes`.
fn decode<'d, T>(
    dissectors: &'d Dissectors,
    options: Options<'d>,
    bytes: &[u8],
    mut describe: impl FnMut(&Frame) -> T,
) -> Vec<T> {
    let mut described = Vec::new();
    let mut decoder = Decoder::new(dissectors, options);
    decoder.push(Chunk::host(bytes), |frame| described.push(describe(frame)));
    decoder.finish(|frame| described.push(describe(frame)));
    described
}

/// The rows that `bytes` leave on a display, without their padding.
fn rows_on(dissectors: &Dissectors, options: Options<'_>, bytes: &[u8]) -> Vec<String> {
    let mut screen = Screen::new(dissectors);
    decode(dissectors, options, bytes, |frame| screen.apply(frame));
    screen.picture().all_rows().iter().map(|row| row.trim_end().to_owned()).collect()
}

fn summaries(set: &str, bytes: &[u8]) -> Vec<String> {
    decode(&GENERIC, speaking(set), bytes, |frame| frame.summary().to_string())
}
