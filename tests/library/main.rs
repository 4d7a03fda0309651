//! The library through its public API.

mod detection;
mod dissector_files;
mod findings;
mod framing;
mod properties;
mod routing;
mod screen;

use std::sync::LazyLock;

use poletap::{Chunk, Decoder, Dissectors, Frame, Model, Options};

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

fn summaries(set: &str, bytes: &[u8]) -> Vec<String> {
    decode(&GENERIC, speaking(set), bytes, |frame| frame.summary().to_string())
}
