//! Any bytes through the decoder, the screen and the diagnosis: whole, cut anywhere, and one at a time.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use poletap::{Dissectors, Model, Options, Selectors};

static MODELS: LazyLock<[Dissectors; 8]> = LazyLock::new(|| {
    use Model::*;
    [Generic, Vd220, Pos7300, Samsung20L203, Ld220, Ba66, Posiflex, DmD110].map(Dissectors::built_in)
});

fuzz_target!(|input: &[u8]| {
    let [model, choice, step, bytes @ ..] = input else { return };
    let dissectors = &MODELS[usize::from(*model) % MODELS.len()];
    let set = dissectors.sets().get(usize::from(choice & 0x1F));
    let selectors = if choice & 0x20 == 0 { Selectors::Framed } else { Selectors::Anywhere };
    let options = Options::default().selectors(selectors);
    let (options, mode) = match (set, choice >> 6) {
        (Some(set), 0 | 1) => (options.set(set), None),
        (Some(set), 2) => (options.as_display_in(set), None),
        (mode, _) => (options, mode),
    };
    poletap_fuzz::decode(dissectors, options, mode, bytes, usize::from(*step) + 1);
});
