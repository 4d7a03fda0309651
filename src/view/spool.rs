//! The traffic in pages, in a temporary file that the system removes however the program ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::BitOrAssign;

use anyhow::{Context, ensure};
use bytesize::ByteSize;
use strum::EnumCount;

use crate::diagnose::Code;

/// A page is closed once it has this many bytes.
const PAGE_SIZE: usize = 16 * 1024;
/// Bounds the index in memory, and the file.
const MAX_PAGES: usize = 256 * 1024;

/// What a page has, so that a search can pass it by without decoding it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tags(u64);

impl Tags {
    pub const NONE: Self = Self(0);
    pub const DISPLAY: Self = Self(1 << Code::COUNT);
    pub const PRINTER: Self = Self(2 << Code::COUNT);
    pub const FINDING: Self = Self(4 << Code::COUNT);

    /// The occurrence that stands for all with this code.
    pub fn first_of(code: Code) -> Self {
        Self(1 << code as u32)
    }

    fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl BitOrAssign for Tags {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// The last page is open, and in memory. A capture that fits in it needs no file.
#[derive(Default)]
pub struct Spool {
    file: Option<File>,
    /// Where each closed page ends in the file.
    closed: Vec<(u64, Tags)>,
    open: Vec<u8>,
    open_tags: Tags,
}

impl Spool {
    /// The number of the open page.
    pub fn last_page(&self) -> usize {
        self.closed.len()
    }

    pub fn has(&self, page: usize, tags: Tags) -> bool {
        self.closed.get(page).map_or(self.open_tags, |&(_, tags)| tags).contains(tags)
    }

    /// Adds whole items.
    pub fn append(&mut self, items: &[u8], tags: Tags) -> anyhow::Result<()> {
        if self.open.len() >= PAGE_SIZE {
            ensure!(self.closed.len() < MAX_PAGES, "the view is full, at {}", ByteSize(self.start_of(MAX_PAGES)));
            self.close_page()
                .with_context(|| format!("cannot keep more traffic in {}", std::env::temp_dir().display()))?;
        }
        self.open.extend_from_slice(items);
        self.open_tags |= tags;
        Ok(())
    }

    pub fn page(&self, page: usize) -> io::Result<Cow<'_, [u8]>> {
        let Some((&(end, _), mut file)) = self.closed.get(page).zip(self.file.as_ref()) else {
            return Ok(Cow::Borrowed(&self.open));
        };
        let start = self.start_of(page);
        let mut items = vec![0; (end - start) as usize];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut items)?;
        Ok(Cow::Owned(items))
    }

    fn start_of(&self, page: usize) -> u64 {
        page.checked_sub(1).map_or(0, |previous| self.closed[previous].0)
    }

    fn close_page(&mut self) -> io::Result<()> {
        let start = self.start_of(self.last_page());
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.seek(SeekFrom::Start(start))?;
        file.write_all(&self.open)?;
        self.closed.push((start + self.open.len() as u64, std::mem::take(&mut self.open_tags)));
        self.open.clear();
        Ok(())
    }
}
