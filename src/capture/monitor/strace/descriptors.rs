//! Which file a descriptor stands for at each point of a trace.

use std::collections::HashMap;

use super::call::Call;
use crate::capture::collector::Rank;
use crate::capture::text::scan;

/// The most descriptors that are followed, and the most processes for each.
const MAX_DESCRIPTORS: u32 = 1024;
const MAX_OWNERS: usize = 8;
const STANDARD_STREAMS: u32 = 3;

const PORTS: &[&str] = &["/dev/tty", "/dev/serial/", "/dev/rfcomm", "/dev/usb/lp", "/dev/cu"];

#[derive(Clone)]
pub struct File {
    pub name: String,
    pub rank: Rank,
}

impl File {
    fn at(path: &str, number: u32) -> Self {
        let is_console = path.strip_prefix("/dev/tty").is_some_and(|it| scan::digits(it, 10).1.is_empty());
        let is_socket = scan::starts_with_any(path, &["socket:", "TCP"]);
        let rank = if scan::starts_with_any(path, PORTS) && !is_console {
            Rank::Serial
        } else if number >= STANDARD_STREAMS && (is_socket || path.starts_with("/dev/pts/")) {
            Rank::Unknown
        } else {
            Rank::Other
        };
        Self { name: format!("{path:.200}"), rank }
    }

    /// A descriptor that was opened before the trace began.
    fn inherited(number: u32) -> Self {
        let rank = if number < STANDARD_STREAMS { Rank::Other } else { Rank::Unknown };
        Self { name: format!("fd {number}"), rank }
    }
}

/// A trace seldom says whether two processes share their descriptors. So each process finds what
/// it opened itself, or else what anyone opened last.
#[derive(Default)]
pub struct Descriptors {
    owners: HashMap<u32, Vec<(Option<u32>, File)>>,
}

impl Descriptors {
    /// The file behind the call's first argument.
    pub fn file(&self, call: &Call, process: Option<u32>) -> Option<File> {
        let (number, path) = call.descriptor()?;
        let owners = self.owners.get(&number).map_or(&[][..], Vec::as_slice);
        let own = owners.iter().find(|(owner, _)| process.is_some() && *owner == process);
        let known = own.or(owners.last()).map(|(_, file)| file);
        Some(match (path, known) {
            (Some(path), Some(known)) if known.name == path => known.clone(),
            (Some(path), _) => File::at(&path, number),
            (None, known) => known.cloned().unwrap_or_else(|| File::inherited(number)),
        })
    }

    /// The file behind a call that only a terminal accepts, which makes it a port.
    pub fn terminal(&mut self, call: &Call, process: Option<u32>) -> Option<File> {
        let (number, _) = call.descriptor()?;
        let mut file = self.file(call, process)?;
        if number >= STANDARD_STREAMS && file.name != "/dev/tty" {
            file.rank = Rank::Serial;
            self.open(number, process, file.clone());
        }
        Some(file)
    }

    /// Takes account of a call that may open or close a descriptor.
    pub fn follow(&mut self, call: &Call, process: Option<u32>) {
        let first = || call.descriptor().map(|(number, _)| number);
        let result = call.result.and_then(|result| u32::try_from(result).ok());
        let (number, file) = match call.name {
            "close" => return first().map_or((), |number| self.close(number, process)),
            "open" | "openat" | "openat2" | "creat" => (result, opened(call)),
            "dup" | "dup2" | "dup3" => (result, self.file(call, process)),
            "fcntl" if call.arguments.contains("F_DUPFD") => (result, self.file(call, process)),
            "connect" => (first(), Some(connected(call))),
            _ => return,
        };
        if let (Some(number), Some(file)) = (number, file) {
            self.open(number, process, file);
        }
    }

    /// A thread that opened the port may end long before the port is closed.
    pub fn exit(&mut self, process: Option<u32>) {
        for owners in self.owners.values_mut() {
            owners.retain(|(owner, file)| *owner != process || file.rank > Rank::Other);
        }
    }

    fn open(&mut self, number: u32, process: Option<u32>, file: File) {
        if number < MAX_DESCRIPTORS {
            self.close(number, process);
            let owners = self.owners.entry(number).or_default();
            owners.drain(..owners.len().saturating_sub(MAX_OWNERS - 1));
            owners.push((process, file));
        }
    }

    fn close(&mut self, number: u32, process: Option<u32>) {
        if let Some(owners) = self.owners.get_mut(&number) {
            owners.retain(|(owner, _)| process.is_some() && *owner != process);
        }
    }
}

fn opened(call: &Call) -> Option<File> {
    let mut file = File::at(&call.path()?, STANDARD_STREAMS);
    // A link to a virtual port can have any name.
    if call.arguments.contains("O_RDWR") && call.arguments.contains("O_NOCTTY") {
        file.rank = file.rank.max(Rank::Unknown);
    }
    Some(file)
}

fn connected(call: &Call) -> File {
    let address = call.path().unwrap_or_default();
    match scan::labelled::<u16>(call.arguments, "htons(") {
        Some(port) => File { name: format!("{address:.64}:{port}"), rank: Rank::of_port(port) },
        None => File { name: format!("socket {address:.200}"), rank: Rank::Other },
    }
}
