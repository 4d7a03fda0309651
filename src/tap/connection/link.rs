//! The symbolic link by which a program finds our virtual port.

use std::fs::{self, Metadata};
use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt, symlink};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

/// A link that is removed when this is dropped.
pub struct Link {
    path: PathBuf,
    target: PathBuf,
}

impl Link {
    /// Replaces nothing but a link that is left over from a run that was killed.
    pub fn create(path: &Path, target: &Path) -> anyhow::Result<Self> {
        let name = path.display();
        if let Ok(existing) = fs::symlink_metadata(path) {
            ensure!(
                existing.is_symlink() && is_left_over(path, &existing, target),
                "cannot create the virtual port {name}: something of that name exists, perhaps \
                 the port of another tap; remove it or choose another name"
            );
            fs::remove_file(path).with_context(|| format!("cannot replace the old link {name}"))?;
        }
        symlink(target, path).with_context(|| format!("cannot create the virtual port {name}"))?;
        Ok(Self { path: path.to_owned(), target: target.to_owned() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    pub fn point_to(&mut self, target: &Path) -> io::Result<()> {
        self.remove();
        target.clone_into(&mut self.target);
        symlink(target, &self.path)
    }

    /// Leaves alone whatever has taken the link's place.
    fn remove(&self) {
        if fs::read_link(&self.path).is_ok_and(|target| target == self.target) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.remove();
    }
}

/// Whether a link leads nowhere, or to a pseudo-terminal that has only inherited its number.
fn is_left_over(path: &Path, link: &Metadata, our_terminal: &Path) -> bool {
    let Ok(old_target) = fs::read_link(path) else { return false };
    match fs::metadata(path) {
        Err(error) => error.kind() == io::ErrorKind::NotFound,
        Ok(_) if old_target == our_terminal => true,
        Ok(terminal) => {
            terminal.file_type().is_char_device()
                && old_target.starts_with("/dev/pts")
                && (terminal.ctime(), terminal.ctime_nsec()) > (link.mtime(), link.mtime_nsec())
        }
    }
}
