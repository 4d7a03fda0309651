//! Races `stats` against vte and `decode` against `xxd`, in turns on the same file.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use crate::support::traffic;
use crate::{AS_VTE, MIB, PROGRAM, filled, median};

const SIZE: usize = 64 * MIB;
const ROUNDS: usize = 11;

pub fn measure(folder: &Path) {
    let file = folder.join("speed.bin");
    for (name, traffic) in [("display", traffic::escpos()), ("receipts", traffic::escpos_with_receipts())] {
        fs::write(&file, filled(&traffic, SIZE)).unwrap();
        let mut vte = Command::new(env::current_exe().unwrap());
        race(&format!("stats, {name}"), &["stats"], ("vte", vte.arg(AS_VTE)), &file);
    }
    fs::write(&file, filled(&traffic::escpos(), SIZE)).unwrap();
    for format in ["table", "json", "pcap"] {
        race(&format!("decode, {format}"), &["decode", "--format", format], ("xxd", &mut Command::new("xxd")), &file);
    }
}

fn race(name: &str, args: &[&str], (rival_name, rival): (&str, &mut Command), file: &Path) {
    let mut ours = Command::new(PROGRAM);
    ours.args(args).arg(file);
    rival.arg(file);
    let rounds: Vec<_> = (0..ROUNDS).map(|_| (seconds(&mut ours), seconds(rival))).collect();
    let speed = median(rounds.iter().map(|(ours, _)| (SIZE / MIB) as f64 / ours));
    let ratio = median(rounds.iter().map(|(ours, theirs)| theirs / ours));
    println!("{name:16} {speed:6.0} MiB/s {ratio:5.2}x {rival_name}");
}

fn seconds(command: &mut Command) -> f64 {
    let start = Instant::now();
    assert!(command.stdout(Stdio::null()).status().unwrap().success(), "{command:?}");
    start.elapsed().as_secs_f64()
}
