//! Cables, a running program, and ways to wait for both that hold on a loaded machine.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::net::TcpStream;
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use poletap::{Direction, Event, capture};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::{NamedTempFile, TempDir};

pub use crate::platform::{Cable, poletap};

pub const XON: &[u8] = b"\x11";
pub const XOFF: &[u8] = b"\x13";
pub const LINE: &[u8] = b"\x1f$\x01\x01Coffee          3.50";
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(5));
    }
}

pub fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(length as u64).fill(&mut bytes);
    bytes
}

/// A folder for one test's files.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn files(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        files.sort();
        files
    }
}

pub fn has_bytes(end: impl AsFd, timeout: Duration) -> bool {
    let timeout = Timespec::try_from(timeout).unwrap();
    poll(&mut [PollFd::new(&end, PollFlags::IN)], Some(&timeout)).unwrap() > 0
}

pub fn send(end: impl AsFd, bytes: &[u8]) {
    File::from(end.as_fd().try_clone_to_owned().unwrap()).write_all(bytes).unwrap();
}

#[track_caller]
pub fn assert_arrives(bytes: &[u8], end: impl AsFd) {
    let mut end = File::from(end.as_fd().try_clone_to_owned().unwrap());
    let (mut received, mut count) = (vec![0; bytes.len()], 0);
    while count < bytes.len() {
        assert!(has_bytes(&end, PATIENCE), "stalled after {count} of {} bytes", bytes.len());
        let more = end.read(&mut received[count..]).unwrap();
        assert_ne!(more, 0, "closed after {count} of {} bytes", bytes.len());
        count += more;
    }
    assert!(received == bytes, "bytes changed on the way");
}

#[track_caller]
pub fn assert_carried(bytes: &[u8], from: impl AsFd, to: impl AsFd) {
    let (from, copy) = (from.as_fd().try_clone_to_owned().unwrap(), bytes.to_vec());
    let sender = thread::spawn(move || send(from, &copy));
    assert_arrives(bytes, to);
    sender.join().unwrap();
}

/// A program that is killed when the test ends.
pub struct Running {
    pub child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

impl Running {
    /// `adjust` may redirect what would otherwise go to [`Self::output`] and [`Self::messages`].
    pub fn spawn(mut command: Command, args: &[&str], adjust: impl FnOnce(&mut Command)) -> Self {
        let (stdout, stderr) = (NamedTempFile::new().unwrap(), NamedTempFile::new().unwrap());
        command.args(args).stdin(Stdio::null());
        command.stdout(stdout.reopen().unwrap()).stderr(stderr.reopen().unwrap());
        adjust(&mut command);
        Self { child: command.spawn().unwrap(), stdout, stderr }
    }

    pub fn poletap(args: &[&str]) -> Self {
        Self::spawn(poletap(), args, |_| {})
    }

    /// A tap whose ends are open.
    pub fn tap(host: &str, device: &str, options: &[&str]) -> Self {
        Self::tap_with(host, device, options, |_| {})
    }

    pub fn tap_with(host: &str, device: &str, options: &[&str], adjust: impl FnOnce(&mut Command)) -> Self {
        let args = [&["tap", "--host", host, "--device", device], options].concat();
        let tap = Self::spawn(poletap(), &args, adjust);
        tap.await_text("Ctrl-C stops");
        tap
    }

    pub fn output(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.stdout).unwrap()).into()
    }

    pub fn messages(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.stderr).unwrap()).into()
    }

    #[track_caller]
    pub fn await_text(&self, text: &str) {
        self.await_times(text, 1);
    }

    #[track_caller]
    pub fn await_times(&self, text: &str, times: usize) {
        eventually(text, || (self.output() + &self.messages()).matches(text).count() >= times);
    }

    /// Connects to the port that the system chose for `listen:0`.
    pub fn connect(&self) -> TcpStream {
        self.await_text("listen:");
        let messages = self.messages();
        let (_, address) = messages.split_once("listen:").unwrap();
        TcpStream::connect(address.split([' ', ';', ',', '\n']).next().unwrap()).unwrap()
    }

    #[track_caller]
    pub fn wait(&mut self) -> ExitStatus {
        eventually("the program to end", || self.child.try_wait().unwrap().is_some());
        self.child.wait().unwrap()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Presses Ctrl-C, and expects a clean end.
    #[track_caller]
    pub fn stop(&mut self) {
        self.signal(Signal::INT);
        assert_eq!(self.wait().code(), Some(0), "{}", self.messages());
    }

    /// The decoder may have a backlog to work off, but a busy loop never comes to rest.
    #[track_caller]
    pub fn assert_idle(&self) {
        let hundredths = || {
            let stat = fs::read_to_string(format!("/proc/{}/stat", self.child.id())).unwrap();
            stat.split(' ').skip(13).take(2).map(|time| time.parse::<u64>().unwrap()).sum::<u64>()
        };
        eventually("the program to rest", || {
            let before = hundredths();
            thread::sleep(Duration::from_millis(400));
            hundredths() - before <= 1
        });
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if thread::panicking() {
            eprintln!("the program said:\n{}", self.messages());
        }
    }
}

/// What the library reads in a capture.
#[derive(Debug, Default)]
pub struct Recorded {
    pub host: Vec<u8>,
    pub device: Vec<u8>,
    pub line_events: Vec<String>,
    pub warnings: Vec<String>,
}

impl Recorded {
    pub fn in_file(path: impl AsRef<Path>) -> Self {
        let mut recorded = Self::default();
        capture::read(File::open(path).unwrap(), &capture::Options::default(), |event| {
            match event {
                Event::Data(chunk) => match chunk.direction {
                    Direction::Host => recorded.host.extend(chunk.bytes),
                    Direction::Device => recorded.device.extend(chunk.bytes),
                },
                Event::Line(_, event) => recorded.line_events.push(event.to_string()),
                Event::Warning(warning) => recorded.warnings.push(warning.into()),
                _ => {}
            }
            Ok(())
        })
        .unwrap();
        recorded
    }
}

#[track_caller]
pub fn assert_fails(args: &[&str], cause: &str) {
    let mut program = Running::poletap(args);
    assert_eq!(program.wait().code(), Some(2));
    let messages = program.messages();
    assert!(messages.contains("error: ") && messages.contains(cause), "{messages}");
}
