//! Time and memory of every command on the worst inputs, at one size and at ten times that.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::support::traffic;
use crate::{MIB, PROGRAM, filled};

const SIZES: [usize; 2] = [4 * MIB, 40 * MIB];
const COMMANDS: [&str; 11] = [
    "stats",
    "detect",
    "split --display /dev/null --printer /dev/null",
    "decode",
    "decode --format json",
    "decode --format pcap",
    "decode --findings",
    "screen",
    "screen --steps",
    "diagnose",
    "diagnose --format html",
];

pub fn measure(folder: &Path) {
    let one_line: String = traffic::escpos().iter().map(|byte| format!("{byte:02x}")).collect();
    let inputs: [(&str, &[u8], &[u8]); 8] = [
        ("sales", b"", &traffic::escpos()),
        ("noise", b"", &traffic::noise()),
        ("nothing but ESC", b"", b"\x1b"),
        ("nothing but set switches", b"", b"\x02C0"),
        ("a string that never ends", b"\x1b@\x1bQA", b"x"),
        ("an image of 4 GB", b"\x1b@\x1b=\x01\x1d8L\xff\xff\xff\xff", b"\0"),
        ("a hex log on one line", b"", one_line.as_bytes()),
        ("text in a wrong code page", b"", b"\x0c\xd5\xeb\xe5\xe1 \xf0\xe6\xe0\xed\xee\xe9 2.40"),
    ];
    let files = SIZES.map(|size| folder.join(size.to_string()));
    for (name, start, pattern) in inputs {
        for (file, size) in files.iter().zip(SIZES) {
            fs::write(file, [start, &filled(pattern, size)].concat()).unwrap();
        }
        println!("{name}");
        for command in COMMANDS {
            let [(short, small), (long, large)] = files.each_ref().map(|file| seconds_and_mib(command, file));
            let growth = long / short;
            println!("  {command:46} {short:6.3} s {long:7.3} s {growth:4.1}x {small:5.1} MiB {large:5.1} MiB");
        }
    }
}

fn seconds_and_mib(command: &str, file: &Path) -> (f64, f64) {
    let mut timed = Command::new("time");
    timed.args(["--quiet", "--format", "%M", PROGRAM]).args(command.split(' ')).arg(file).stdout(Stdio::null());
    let start = Instant::now();
    let output = timed.output().unwrap();
    let seconds = start.elapsed().as_secs_f64();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
    let kib: f64 = String::from_utf8_lossy(&output.stderr).lines().last().unwrap().parse().unwrap();
    (seconds, kib / 1024.0)
}
