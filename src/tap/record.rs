//! Writes the recording, on a thread of its own.

use std::collections::{BTreeSet, VecDeque};
use std::ffi::OsStr;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, anyhow, ensure};

use super::journal::now;
use super::queue::{Item, Queue};
use crate::pcapng;
use crate::wire::{Event, LineEvent};

/// The most bytes that wait in memory for the end of a batch.
const BUFFER_SIZE: usize = 64 * 1024;
/// The width of the number in the name of a rotated file.
const DIGITS: usize = 5;

/// Where to record.
#[derive(Clone, Debug)]
pub struct Recording {
    pub path: PathBuf,
    /// Whether an earlier recording of that name may be replaced.
    pub force: bool,
    pub rotation: Option<Rotation>,
}

/// A recording as a series of numbered files.
#[derive(Clone, Copy, Debug)]
pub struct Rotation {
    /// The size at which a file is complete.
    pub size: u64,
    /// How many of the newest files stay, if not all.
    pub keep: Option<NonZeroUsize>,
}

impl Recording {
    /// The name of the file with this number: `shop-00001.pcapng` for `shop.pcapng`.
    fn part(&self, number: u64) -> PathBuf {
        if self.rotation.is_none() {
            return self.path.clone();
        }
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number:0DIGITS$}"));
        self.path.with_file_name(name).with_added_extension(self.path.extension().unwrap_or_default())
    }

    /// The numbered files of an earlier run, which would mix with the new ones.
    fn earlier_parts(&self) -> BTreeSet<PathBuf> {
        let folder = self.path.parent().filter(|&folder| folder != "").unwrap_or(Path::new("."));
        let part_named = |name: &OsStr| {
            let (_, tail) = name.to_str()?.rsplit_once('-')?;
            let part = self.part(tail.split('.').next()?.parse().ok()?);
            // The file system decides which names are the same: on Windows, case does not count.
            part.symlink_metadata().is_ok().then_some(part)
        };
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.filter_map(|entry| part_named(&entry.file_name())).collect()
    }
}

pub struct Recorder {
    recording: Recording,
    number: u64,
    file: File,
    /// The bytes that have gone to `file`.
    size: u64,
    packets: pcapng::Writer,
    buffer: Vec<u8>,
    /// The complete files that are still to be deleted, oldest first.
    complete: VecDeque<PathBuf>,
}

impl Recorder {
    pub fn create(recording: Recording) -> anyhow::Result<Self> {
        if recording.rotation.is_some() {
            for part in recording.earlier_parts() {
                ensure!(recording.force, exists(&part));
                fs::remove_file(&part).with_context(|| format!("cannot replace {}", part.display()))?;
            }
        }
        let file = create_private(&recording.part(1), recording.force)?;
        let mut buffer = Vec::new();
        let packets = pcapng::Writer::new(&mut buffer)?;
        Ok(Self { recording, number: 1, file, size: 0, packets, buffer, complete: VecDeque::new() })
    }

    /// The file being written.
    pub fn path(&self) -> PathBuf {
        self.recording.part(self.number)
    }

    /// Records until `queue` ends, with warnings to `live`. An error names what was left undone.
    pub fn run(mut self, queue: &Queue, live: &Queue) -> anyhow::Result<()> {
        let mut complete = true;
        let mut record = || {
            self.flush()?;
            while let Some(batch) = queue.take(Duration::MAX) {
                batch.events().try_for_each(|event| self.write(event))?;
                if let Some(amount) = batch.skipped.amount() {
                    complete = false;
                    let skip = format!("the disk fell behind, so the recording skipped {amount}");
                    self.write(Event::Line(Some(now()), LineEvent::Status(&skip)))?;
                    live.push(Item::Warning(skip));
                }
                self.flush()?;
            }
            anyhow::Ok(())
        };
        if let Err(error) = record() {
            queue.close();
            live.push(Item::Warning(format!("RECORDING HAS STOPPED, forwarding goes on: {error:#}")));
            return Err(error.context("the recording ended early"));
        }
        ensure!(complete, "the recording has gaps, as the disk fell behind");
        Ok(())
    }

    fn write(&mut self, event: Event<'_>) -> anyhow::Result<()> {
        let buffered = self.buffer.len();
        // Rotating before a packet, not after one, leaves no file without any.
        match self.recording.rotation {
            Some(rotation) if self.size + buffered as u64 >= rotation.size => self.rotate(rotation)?,
            _ if buffered >= BUFFER_SIZE => self.flush()?,
            _ => {}
        }
        self.packets.event(&mut self.buffer, event);
        Ok(())
    }

    fn flush(&mut self) -> anyhow::Result<()> {
        let written = self.file.write_all(&self.buffer);
        written.with_context(|| format!("cannot write {}", self.path().display()))?;
        self.size += self.buffer.drain(..).len() as u64;
        Ok(())
    }

    fn rotate(&mut self, rotation: Rotation) -> anyhow::Result<()> {
        self.flush()?;
        self.file = create_private(&self.recording.part(self.number + 1), self.recording.force)?;
        if let Some(keep) = rotation.keep {
            self.complete.push_back(self.path());
            let surplus = (self.complete.len() + 1).saturating_sub(keep.get());
            for old in self.complete.drain(..surplus) {
                // The user may have moved it away, or have it open.
                let _ = fs::remove_file(old);
            }
        }
        self.number += 1;
        self.size = 0;
        self.packets = pcapng::Writer::new(&mut self.buffer)?;
        Ok(())
    }
}

/// Creates a file that only its owner can read, as receipts may hold personal data.
fn create_private(path: &Path, replace: bool) -> anyhow::Result<File> {
    let mut options = OpenOptions::new();
    options.write(true).create(true).truncate(true).create_new(!replace);
    open_private(&mut options, path).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => exists(path),
        _ => anyhow!("cannot create the recording {}: {error}", path.display()),
    })
}

#[cfg(unix)]
fn open_private(options: &mut OpenOptions, path: &Path) -> io::Result<File> {
    use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};

    const OWNER_ONLY: u32 = 0o600;
    let file = options.mode(OWNER_ONLY).open(path)?;
    if file.metadata()?.is_file() {
        // This is for a file that is replaced. A memory stick may have no permissions to set.
        let _ = file.set_permissions(fs::Permissions::from_mode(OWNER_ONLY));
    }
    Ok(file)
}

/// On Windows a file takes the permissions of its folder.
#[cfg(not(unix))]
fn open_private(options: &mut OpenOptions, path: &Path) -> io::Result<File> {
    options.open(path)
}

fn exists(path: &Path) -> anyhow::Error {
    anyhow!("{} exists; choose another name, or replace it with --force", path.display())
}
