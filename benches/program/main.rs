//! The whole program, measured from outside: `cargo bench --bench program -- drivers`, `speed`, `bounds` or `delay`.
//!
//! It runs on Linux, and needs `xxd`, GNU `time` and `socat`.

#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused_imports))]

mod bounds;
#[cfg(target_os = "linux")]
mod delay;
mod speed;
#[path = "../support/mod.rs"]
mod support;

use std::env;
use std::fs::File;

const PROGRAM: &str = env!("CARGO_BIN_EXE_poletap");
const MIB: usize = 1 << 20;
/// Makes this program the rival of `stats`, so that both pay for starting and reading.
const AS_VTE: &str = "--as-vte";

fn main() {
    let args: Vec<_> = env::args().skip(1).collect();
    if let [flag, path] = &args[..]
        && flag == AS_VTE
    {
        return println!("{}", support::baseline::count_in_file(File::open(path).unwrap()));
    }
    // `cargo test --benches` runs this too, but without the flag.
    let has = |word: &str| args.iter().any(|arg| arg == word);
    let is_wanted = |part| has("--bench") && (args.len() == 1 || has(part));
    let folder = tempfile::tempdir().unwrap();
    if is_wanted("drivers") {
        speed::measure_drivers(folder.path());
    }
    if is_wanted("speed") {
        speed::measure_made_up(folder.path());
    }
    #[cfg(target_os = "linux")]
    if is_wanted("delay") {
        delay::measure(folder.path());
    }
    if is_wanted("bounds") {
        bounds::measure(folder.path());
    }
}

fn median(figures: impl Iterator<Item = f64>) -> f64 {
    let mut figures: Vec<_> = figures.collect();
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

fn filled(pattern: &[u8], size: usize) -> Vec<u8> {
    pattern.iter().copied().cycle().take(size).collect()
}
