//! How long a write takes from one pseudo-terminal to another, through the tap and through `socat`.

#[path = "../../tests/tap/cable.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod cable;

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use self::cable::Cable;
use crate::{PROGRAM, median};

const LINE: &[u8; 24] = b"\x1f$\x01\x01Coffee          3.50";
const ROUNDS: usize = 11;
const WRITES: usize = 500;
/// A till pauses between lines, so each one has to wake the relay.
const PAUSE: Duration = Duration::from_millis(2);
const START_UP: Duration = Duration::from_millis(300);

pub fn measure(folder: &Path) {
    let tap = |command: &mut Command, host: &str, device: &str| {
        command.args(["tap", "--host", host, "--device", device, "--force", "--record"]).arg(folder.join("recording"));
    };
    let socat = |command: &mut Command, host: &str, device: &str| {
        command.args([host, device].map(|port| format!("{port},raw,echo=0")));
    };
    let rounds: Vec<_> = (0..ROUNDS).map(|_| (microseconds(PROGRAM, tap), microseconds("socat", socat))).collect();
    let delay = median(rounds.iter().map(|&(ours, _)| ours));
    let ratio = median(rounds.iter().map(|(ours, theirs)| ours / theirs));
    println!("{:16} {delay:6.0} µs    {ratio:5.2}x socat", "tap");
}

fn microseconds(program: &str, connect: impl Fn(&mut Command, &str, &str)) -> f64 {
    let (mut host, mut device, mut command) = (Cable::new(), Cable::new(), Command::new(program));
    connect(&mut command, &host.port, &device.port);
    let mut relay = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    sleep(START_UP);
    assert_eq!(relay.try_wait().unwrap(), None, "{command:?} has ended");
    let delay = median((0..WRITES).map(|_| {
        sleep(PAUSE);
        let start = Instant::now();
        host.far.write_all(LINE).unwrap();
        device.far.read_exact(&mut [0; LINE.len()]).unwrap();
        start.elapsed().as_secs_f64() * 1e6
    }));
    relay.kill().and_then(|()| relay.wait()).unwrap();
    delay
}
