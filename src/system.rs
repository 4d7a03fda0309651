//! The few questions to the system that no crate puts in safe terms. All unsafe code is here.
//!
//! Each function makes one call, which writes at most to a local variable of the type that it is documented with.

#![expect(unsafe_code)]

#[cfg(unix)]
pub use self::unix::*;
#[cfg(windows)]
pub use self::windows::*;

#[cfg(unix)]
mod unix {
    use std::ffi::c_int;
    use std::io;
    use std::os::fd::{AsRawFd, BorrowedFd, FromRawFd, IntoRawFd, OwnedFd};

    /// Hands an open port to the serialport crate, which would change its settings if it opened the port itself.
    pub fn as_tty(port: OwnedFd) -> serialport::TTYPort {
        // SAFETY: the descriptor is open, and its only owner gives it up here.
        unsafe { serialport::TTYPort::from_raw_fd(port.into_raw_fd()) }
    }

    /// How many bytes the driver of a serial port has yet to send.
    pub fn output_queue(port: BorrowedFd<'_>) -> io::Result<usize> {
        let mut count: c_int = 0;
        // SAFETY: the descriptor is open, and TIOCOUTQ writes one `int`.
        match unsafe { libc::ioctl(port.as_raw_fd(), libc::TIOCOUTQ, &raw mut count) } {
            -1 => Err(io::Error::last_os_error()),
            _ => Ok(count.try_into().unwrap_or(0)),
        }
    }

    /// What the receiver of a serial port has counted so far. The counts wrap around.
    #[derive(Clone, Copy, Debug, Default)]
    pub struct ErrorCounts {
        pub framing: c_int,
        pub parity: c_int,
        pub breaks: c_int,
        pub overruns: c_int,
    }

    /// `None` if the driver does not count.
    #[cfg(target_os = "linux")]
    pub fn error_counts(port: BorrowedFd<'_>) -> Option<ErrorCounts> {
        let mut counts: [c_int; 20] = [0; 20];
        // SAFETY: the descriptor is open, and TIOCGICOUNT writes a `serial_icounter_struct`, which is 20 `int`s.
        let status = unsafe { libc::ioctl(port.as_raw_fd(), libc::TIOCGICOUNT, counts.as_mut_ptr()) };
        let [_cts, _dsr, _ring, _carrier, _received, _sent, framing, in_chip, parity, breaks, in_driver, ..] = counts;
        (status != -1).then_some(ErrorCounts { framing, parity, breaks, overruns: in_chip.wrapping_add(in_driver) })
    }

    /// Only Linux counts.
    #[cfg(not(target_os = "linux"))]
    pub fn error_counts(_: BorrowedFd<'_>) -> Option<ErrorCounts> {
        None
    }
}

#[cfg(windows)]
mod windows {
    use std::io;
    use std::os::windows::io::{AsRawHandle, BorrowedHandle};

    use windows_sys::Win32::Devices::Communication::{COMSTAT, ClearCommError};
    use windows_sys::Win32::System::Console::GetConsoleProcessList;

    /// The state of a serial port's receiver.
    pub struct Reception {
        /// The `CE_` flags of what has gone wrong since the last look.
        pub errors: u32,
        /// How many bytes wait to be read.
        pub waiting: usize,
    }

    /// Looks at the receiver, which then forgets its errors.
    pub fn reception(port: BorrowedHandle<'_>) -> io::Result<Reception> {
        let (mut errors, mut status) = (0, COMSTAT::default());
        // SAFETY: the handle is open, and the call writes one `u32` and one `COMSTAT` before it returns.
        match unsafe { ClearCommError(port.as_raw_handle(), &raw mut errors, &raw mut status) } {
            0 => Err(io::Error::last_os_error()),
            _ => Ok(Reception { errors, waiting: status.cbInQue as usize }),
        }
    }

    /// Whether the console is this program's alone, and so closes when it ends.
    pub fn is_alone_on_console() -> bool {
        let mut first = 0;
        // SAFETY: the list has room for the one identifier that the call is told of.
        unsafe { GetConsoleProcessList(&raw mut first, 1) == 1 }
    }
}
