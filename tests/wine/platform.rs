//! What the tap's rig needs to know of Wine.

use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::cable;

/// The number of the next port, far from any that Wine gives to this machine's own.
static NEXT_PORT: AtomicU32 = AtomicU32::new(101);

fn path_in(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} is not set; run .ci/wine")).into()
}

pub fn program() -> PathBuf {
    path_in("POLETAP_EXE")
}

pub fn poletap() -> Command {
    let mut command = Command::new("wine");
    command.arg(program());
    command
}

/// A COM port with something plugged into it.
pub struct Cable {
    /// The end of the till or the display.
    pub far: File,
    /// The name of the port.
    pub port: String,
    link: PathBuf,
    terminal: cable::Cable,
}

impl Cable {
    pub fn new() -> Self {
        let (terminal, number) = (cable::Cable::new(), NEXT_PORT.fetch_add(1, Ordering::Relaxed));
        let link = path_in("WINEPREFIX").join(format!("dosdevices/com{number}"));
        symlink(&terminal.port, &link).unwrap();
        Self { far: terminal.far.try_clone().unwrap(), port: format!("COM{number}"), link, terminal }
    }

    pub fn baud(&self) -> u32 {
        self.terminal.baud()
    }
}

impl Drop for Cable {
    /// The terminal's number may go to someone else's next.
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.link);
    }
}
