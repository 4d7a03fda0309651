//! Races `stats` against vte and the other commands against `xxd`, in turns on the same file.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use crate::support::{drivers, traffic};
use crate::{AS_VTE, MIB, PROGRAM, filled, median};

#[derive(Clone, Copy, Debug)]
enum Rival {
    Vte,
    Xxd,
}

/// Our arguments, the rival, and the size that each capture is repeated to.
const DRIVER_RACES: [(&str, Rival, usize); 7] = [
    ("stats", Rival::Vte, 24 * MIB),
    ("decode", Rival::Xxd, 4 * MIB),
    ("decode --format json", Rival::Xxd, 4 * MIB),
    ("diagnose", Rival::Xxd, 4 * MIB),
    ("decode --findings", Rival::Xxd, 4 * MIB),
    ("diagnose --format html", Rival::Xxd, 4 * MIB),
    ("translate --mode logic", Rival::Xxd, MIB / 4),
];
const DRIVER_ROUNDS: usize = 3;

const MADE_UP_SIZE: usize = 64 * MIB;
const MADE_UP_ROUNDS: usize = 11;

struct Pace {
    mib_per_second: f64,
    /// How many times as fast as the rival.
    ratio: f64,
}

pub fn measure_drivers(folder: &Path) {
    let file = folder.join("driver.bin");
    for (args, rival, size) in DRIVER_RACES {
        let mut paces = Vec::new();
        for (name, capture) in drivers::captures() {
            fs::write(&file, drivers::repeated(&capture, size)).unwrap();
            paces.push((race(args, rival, &file, DRIVER_ROUNDS), name));
        }
        let mean = |figure: fn(&Pace) -> f64| {
            (paces.iter().map(|(pace, _)| figure(pace).ln()).sum::<f64>() / paces.len() as f64).exp()
        };
        let (speed, ratio) = (mean(|pace| pace.mib_per_second), mean(|pace| pace.ratio));
        let (Pace { ratio: least, .. }, worst) = paces.iter().min_by(|a, b| a.0.ratio.total_cmp(&b.0.ratio)).unwrap();
        println!("{args:24} {speed:6.1} MiB/s {ratio:5.2}x {rival:?}, at worst {least:.2}x on {worst}");
    }
}

pub fn measure_made_up(folder: &Path) {
    let (file, sales, receipts) = (folder.join("made-up.bin"), traffic::escpos(), traffic::escpos_with_receipts());
    let races = [
        ("stats", Rival::Vte, "sales", &sales),
        ("stats", Rival::Vte, "receipts", &receipts),
        ("decode", Rival::Xxd, "sales", &sales),
        ("decode --format json", Rival::Xxd, "sales", &sales),
        ("decode --format pcap", Rival::Xxd, "sales", &sales),
    ];
    for (args, rival, name, traffic) in races {
        fs::write(&file, filled(traffic, MADE_UP_SIZE)).unwrap();
        let Pace { mib_per_second, ratio } = race(args, rival, &file, MADE_UP_ROUNDS);
        println!("{args:24} {mib_per_second:6.0} MiB/s {ratio:5.2}x {rival:?} on {name}");
    }
}

fn race(args: &str, rival: Rival, file: &Path, rounds: usize) -> Pace {
    let mut ours = Command::new(PROGRAM);
    ours.args(args.split(' ')).arg("--input=raw").arg(file);
    let mut theirs = match rival {
        Rival::Vte => Command::new(env::current_exe().unwrap()),
        Rival::Xxd => Command::new("xxd"),
    };
    theirs.args(matches!(rival, Rival::Vte).then_some(AS_VTE)).arg(file);
    let rounds: Vec<_> = (0..rounds).map(|_| (seconds(&mut ours), seconds(&mut theirs))).collect();
    let mib = file.metadata().unwrap().len() as f64 / MIB as f64;
    Pace {
        mib_per_second: median(rounds.iter().map(|(ours, _)| mib / ours)),
        ratio: median(rounds.iter().map(|(ours, theirs)| theirs / ours)),
    }
}

fn seconds(command: &mut Command) -> f64 {
    let start = Instant::now();
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap();
    assert!(matches!(status.code(), Some(0 | 1)), "{command:?}");
    start.elapsed().as_secs_f64()
}
