//! Any bytes, cut anywhere, through the decoder, the screen and the diagnosis.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use poletap::{Dissectors, Model, Options, Selectors};

static MODELS: LazyLock<[Dissectors; 4]> =
    LazyLock::new(|| [Model::Generic, Model::Vd220, Model::Samsung20L203, Model::Ld220].map(Dissectors::built_in));

fuzz_target!(|input: &[u8]| {
    let [choice, step, bytes @ ..] = input else { return };
    let dissectors = &MODELS[usize::from(choice >> 6)];
    let set = dissectors.sets().get(usize::from(choice & 0x0F));
    let selectors = if choice & 0x10 == 0 { Selectors::Framed } else { Selectors::Anywhere };
    let options = Options::default().selectors(selectors);
    let (options, mode) = match set {
        Some(set) if choice & 0x20 == 0 => (options.set(set), None),
        mode => (options, mode),
    };
    poletap_fuzz::decode(dissectors, options, mode, bytes, usize::from(*step) + 1);
});
