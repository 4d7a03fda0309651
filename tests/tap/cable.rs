//! Serial ports without hardware.

use std::fs::File;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};

/// A pseudo-terminal that stands in for a serial port with something plugged into it.
pub struct Cable {
    /// The end of the till or the display.
    pub far: File,
    /// The name of the port.
    pub port: String,
    _held: File,
}

impl Cable {
    pub fn new() -> Self {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let far = pty::openpt(flags).unwrap();
        pty::unlockpt(&far).unwrap();
        let port = pty::ptsname(&far, []).unwrap().into_string().unwrap();
        let held = open_port(&port);
        let mut termios = tcgetattr(&held).unwrap();
        termios.make_raw();
        tcsetattr(&held, OptionalActions::Now, &termios).unwrap();
        Self { far: far.into(), port, _held: held }
    }

    pub fn baud(&self) -> u32 {
        tcgetattr(&self.far).unwrap().output_speed()
    }
}

pub fn open_port(path: &str) -> File {
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    rustix::fs::open(path, flags, Mode::empty()).unwrap().into()
}
