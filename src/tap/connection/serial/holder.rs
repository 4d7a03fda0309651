//! Finds another program that has a port open.
//!
//! Linux lets any number of programs share a port, and a lock keeps out only those that come later. Windows refuses
//! the second by itself.

use std::path::{Path, PathBuf};
use std::{fmt, fs, process};

/// Where terminal programs and Java's serial libraries leave their process numbers.
const LOCKS: &str = "/var/lock";

pub struct Holder {
    /// The port, with all links followed.
    pub port: PathBuf,
    process: u32,
    name: String,
}

impl Holder {
    /// Only root sees the programs of other users, unless they leave a lock file.
    pub fn of(name: &str) -> Option<Self> {
        if !cfg!(target_os = "linux") {
            return None;
        }
        let port = fs::canonicalize(name).ok()?;
        let processes = fs::read_dir("/proc").ok()?.flatten();
        let numbers = processes.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
        let holders = numbers.filter(|&process| has_open(process, &port)).chain(locker(&port));
        holders.filter(|&process| process != process::id()).find_map(|process| {
            let name = fs::read_to_string(format!("/proc/{process}/comm")).ok()?;
            Some(Self { port: port.clone(), process, name: name.trim_end().to_owned() })
        })
    }
}

impl fmt::Display for Holder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (process {})", self.name, self.process)
    }
}

fn has_open(process: u32, port: &Path) -> bool {
    let mut descriptors = fs::read_dir(format!("/proc/{process}/fd")).into_iter().flatten().flatten();
    descriptors.any(|descriptor| fs::read_link(descriptor.path()).is_ok_and(|file| file == port))
}

fn locker(port: &Path) -> Option<u32> {
    let lock = fs::read_to_string(format!("{LOCKS}/LCK..{}", port.strip_prefix("/dev").ok()?.display())).ok()?;
    lock.split_whitespace().next()?.parse().ok()
}
