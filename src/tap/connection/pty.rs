//! A virtual serial port: a pseudo-terminal whose other side a program opens.
//!
//! While nobody has the other side open, ours is forever "ready" with an error. So we hold the
//! other side open ourselves until bytes move, and then let go in order to see the program leave.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::task::{Context, Poll, ready};

use anyhow::Context as _;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{OptionalActions, QueueSelector, tcflush, tcgetattr, tcsetattr};
use tokio::io::unix::AsyncFd;

use super::link::Link;
use super::{Buffer, Connection, Reading, Settings};

pub struct VirtualPort {
    // First, so that the link never outlives the terminal.
    link: Link,
    master: File,
}

impl VirtualPort {
    pub fn create(link: &Path, baud: u32) -> anyhow::Result<Self> {
        let (master, slave) = raw_terminal(baud).context("cannot create a virtual port")?;
        Ok(Self { link: Link::create(link, &slave)?, master })
    }

    /// Gets ready for the next program to open the port.
    pub fn attach(&mut self, settings: Settings) -> io::Result<Pty> {
        let held = match open_slave(self.link.target()) {
            Ok(slave) => slave,
            // A program that was killed can leave the terminal locked against everyone.
            Err(_) if self.is_closed() => {
                let (master, slave) = raw_terminal(settings.baud)?;
                self.link.point_to(&slave)?;
                self.master = master;
                open_slave(&slave)?
            }
            Err(_) => return self.connection(None),
        };
        // As on a real port, replies that nobody was there to read are gone.
        tcflush(&held, QueueSelector::IFlush)?;
        self.connection(Some(held))
    }

    /// Whether nobody, we included, has the port open.
    pub fn is_closed(&self) -> bool {
        shows(&self.master, PollFlags::HUP)
    }

    fn connection(&self, held: Option<OwnedFd>) -> io::Result<Pty> {
        Ok(Pty {
            master: register(self.master.try_clone()?)?,
            held,
            link: self.link.path().to_owned(),
            slave: self.link.target().to_owned(),
        })
    }
}

/// Our side of a new terminal that changes no byte, and the path of its other side.
fn raw_terminal(baud: u32) -> io::Result<(File, PathBuf)> {
    let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
    pty::grantpt(&master)?;
    pty::unlockpt(&master)?;
    let path = PathBuf::from(OsString::from_vec(pty::ptsname(&master, [])?.into_bytes()));
    let slave = open_slave(&path)?;
    let mut termios = tcgetattr(&slave)?;
    termios.make_raw();
    termios.set_speed(baud)?;
    tcsetattr(&slave, OptionalActions::Now, &termios)?;
    rustix::io::ioctl_fionbio(&master, true)?;
    Ok((master.into(), path))
}

#[expect(deprecated, reason = "sound for a descriptor that it owns, and its successor is unsafe")]
fn register(master: File) -> io::Result<AsyncFd<File>> {
    AsyncFd::new(master)
}

fn open_slave(path: &Path) -> io::Result<OwnedFd> {
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    Ok(rustix::fs::open(path, flags, Mode::empty())?)
}

fn shows(file: &impl AsFd, condition: PollFlags) -> bool {
    let mut watched = [PollFd::new(file, condition)];
    poll(&mut watched, Some(&Timespec::default())).is_ok() && watched[0].revents().contains(condition)
}

/// The port, from one program's opening it to its closing it.
pub struct Pty {
    master: AsyncFd<File>,
    held: Option<OwnedFd>,
    link: PathBuf,
    slave: PathBuf,
}

impl Pty {
    /// Makes tokio forget a hang-up that is over, which it would otherwise report for ever.
    fn register_afresh(&mut self, cx: &Context<'_>) -> io::Result<()> {
        // The task may also be waiting in the other direction, on the old registration.
        cx.waker().wake_by_ref();
        self.master = register(self.master.get_ref().try_clone()?)?;
        Ok(())
    }
}

impl Connection for Pty {
    fn name(&self) -> String {
        self.link.display().to_string()
    }

    fn poll_read(&mut self, cx: &mut Context<'_>, buffer: &mut Buffer) -> Poll<io::Result<Reading>> {
        loop {
            let mut guard = ready!(self.master.poll_read_ready(cx))?;
            let hung_up = guard.ready().is_read_closed();
            match guard.try_io(|master| master.get_ref().read(buffer)) {
                Ok(count) => {
                    self.held = None;
                    // Linux tells of a closed port with an error, others with no bytes.
                    return Poll::Ready(Ok(Reading::Bytes(count.unwrap_or(0))));
                }
                Err(_) if hung_up => self.register_afresh(cx)?,
                Err(_) => {}
            }
        }
    }

    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.held = None;
        loop {
            let mut guard = ready!(self.master.poll_write_ready(cx))?;
            let hung_up = guard.ready().is_write_closed();
            if hung_up && shows(self.master.get_ref(), PollFlags::HUP) {
                // As on a real line, bytes go out whether or not anyone listens.
                return Poll::Ready(Ok(bytes.len()));
            }
            match guard.try_io(|master| master.get_ref().write(bytes)) {
                Ok(count) => return Poll::Ready(count),
                Err(_) if hung_up => self.register_afresh(cx)?,
                Err(_) => {}
            }
        }
    }

    fn chosen_baud(&self) -> Option<u32> {
        // Zero is a request to hang up.
        tcgetattr(self.master.get_ref()).map(|termios| termios.output_speed()).ok().filter(|&baud| baud != 0)
    }

    fn queued(&self) -> usize {
        if shows(self.master.get_ref(), PollFlags::HUP) {
            return 0;
        }
        // Polling makes the terminal take in what is on its way, which its count would miss.
        let unread = open_slave(&self.slave).ok().filter(|slave| shows(slave, PollFlags::IN));
        unread.map_or(0, |slave| rustix::io::ioctl_fionread(slave).map_or(1, |count| count as usize))
    }
}
