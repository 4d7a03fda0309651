//! A dissector file, and after a NUL some bytes to decode with it if it loads.

#![no_main]

use libfuzzer_sys::fuzz_target;
use poletap::{Dissectors, Model, Options};

fuzz_target!(|input: &[u8]| {
    let (text, bytes) = input.split_at(input.iter().position(|&byte| byte == 0).unwrap_or(input.len()));
    let Ok(text) = str::from_utf8(text) else { return };
    if let Ok(dissectors) = Dissectors::with_files(Model::Generic, [("fuzz.toml", text)]) {
        let own = dissectors.sets().last().unwrap();
        poletap_fuzz::decode(&dissectors, Options::default().set(own), None, bytes, 3);
        poletap_fuzz::decode(&dissectors, Options::default(), Some(own), bytes, 7);
    }
});
