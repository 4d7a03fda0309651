//! A serial port on Unix. Its reads and writes never wait, so the forwarding thread makes them itself.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use rustix::termios::{ioctl_tiocexcl, ioctl_tiocnxcl};
use serial2::SerialPort;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio_serial::SerialStream;

use super::marks::Marks;
use crate::system;
use crate::tap::connection::{Buffer, Reading};
use crate::tap::handshake::Levels;
use crate::wire::CharacterFormat;

/// Opens the port, and keeps out whoever comes later.
pub fn open(name: &str) -> io::Result<SerialPort> {
    let file = File::options().read(true).write(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(name)?;
    file.try_lock()?;
    ioctl_tiocexcl(&file)?;
    Ok(OwnedFd::from(file).into())
}

/// Waits for the last character, and leaves DTR and RTS alone.
pub fn apply(port: &SerialPort, mut settings: serial2::Settings, _: Option<Levels>) -> io::Result<()> {
    let termios = settings.as_termios_mut();
    termios.c_iflag = libc::INPCK | libc::PARMRK;
    termios.c_cflag |= libc::CREAD | libc::CLOCAL;
    #[cfg(target_os = "linux")]
    {
        termios.c_cflag &= !libc::CMSPAR;
    }
    match port.set_configuration(&settings) {
        // The crate's own complaint is that the port took something else, which the caller reads back.
        Err(error) if error.raw_os_error().is_none() => Ok(()),
        outcome => outcome,
    }
}

pub fn release(port: &SerialPort) {
    // Closing would wait for unsent bytes, on Linux for up to half a minute.
    if queued(port) > 0 {
        let _ = port.discard_output_buffer();
    }
    let _ = ioctl_tiocnxcl(port);
}

fn queued(port: &SerialPort) -> usize {
    system::output_queue(port.as_fd()).unwrap_or(0)
}

pub struct Stream {
    bytes: SerialStream,
    port: Arc<SerialPort>,
    marks: Marks,
}

impl Stream {
    /// Must come just before the port is first set.
    pub fn new(port: Arc<SerialPort>) -> io::Result<Self> {
        let unmarked = rustix::io::ioctl_fionread(&port).unwrap_or(0);
        let marks = Marks::new(unmarked as usize, system::error_counts(port.as_fd()));
        let bytes = system::as_tty(port.as_fd().try_clone_to_owned()?).try_into()?;
        Ok(Self { bytes, port, marks })
    }

    pub fn poll_read(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut Buffer,
        format: CharacterFormat,
    ) -> Poll<io::Result<Reading>> {
        loop {
            if let Some(reading) = self.marks.next(buffer, format) {
                return Poll::Ready(Ok(reading));
            }
            let mut read = ReadBuf::new(&mut *buffer);
            ready!(Pin::new(&mut self.bytes).poll_read(cx, &mut read))?;
            match read.filled() {
                [] => return Poll::Ready(Ok(Reading::Bytes(0))),
                bytes => self.marks.add(bytes, || system::error_counts(self.port.as_fd())),
            }
        }
    }

    pub fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.bytes).poll_write(cx, bytes)
    }

    pub fn queued(&self) -> usize {
        queued(&self.port)
    }
}
