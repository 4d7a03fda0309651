//! The ways in which the system asks a program to stop.

use std::{io, thread};

use tokio::select;
#[cfg(unix)]
use tokio::signal::unix::{Signal, SignalKind, signal};
#[cfg(windows)]
use tokio::signal::windows::{CtrlBreak, CtrlC, CtrlClose, ctrl_break, ctrl_c, ctrl_close};

/// The signals, which no longer end the program by themselves.
#[cfg(unix)]
pub struct Signals {
    interrupt: Signal,
    terminate: Signal,
    hangup: Option<Signal>,
}

#[cfg(unix)]
impl Signals {
    pub fn take_over() -> io::Result<Self> {
        // By default a recording that outgrows `ulimit -f` would kill the process, and the line.
        drop(signal(SignalKind::from_raw(libc::SIGXFSZ))?);
        Ok(Self {
            interrupt: signal(SignalKind::interrupt())?,
            terminate: signal(SignalKind::terminate())?,
            hangup: (!is_meant_to_outlive_terminal()).then(|| signal(SignalKind::hangup())).transpose()?,
        })
    }

    /// Waits for any of them.
    pub async fn stop(&mut self) {
        select! {
            _ = self.interrupt.recv() => {}
            _ = self.terminate.recv() => {}
            Some(()) = async { self.hangup.as_mut()?.recv().await } => {}
        }
    }

    /// Waits for Ctrl-C. The others may come twice unasked, as when both a terminal and its shell hang up.
    pub async fn interrupt(&mut self) {
        self.interrupt.recv().await;
    }
}

/// Whether the program was started on a terminal with `nohup`, as far as Linux tells.
#[cfg(unix)]
fn is_meant_to_outlive_terminal() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.is_some_and(|mask| mask & 1 << (libc::SIGHUP - 1) != 0) && std::fs::File::open("/dev/tty").is_ok()
}

/// The signals, which no longer end the program by themselves.
#[cfg(windows)]
pub struct Signals {
    interrupt: CtrlC,
    broken: CtrlBreak,
    closed: CtrlClose,
}

#[cfg(windows)]
impl Signals {
    pub fn take_over() -> io::Result<Self> {
        Ok(Self { interrupt: ctrl_c()?, broken: ctrl_break()?, closed: ctrl_close()? })
    }

    /// Waits for any of them.
    pub async fn stop(&mut self) {
        select! {
            _ = self.interrupt.recv() => {}
            _ = self.broken.recv() => {}
            _ = self.closed.recv() => {}
        }
    }

    /// Waits for any of them: none comes twice unasked.
    pub async fn interrupt(&mut self) {
        self.stop().await;
    }
}

/// Takes over the signals at once, and calls `react` on another thread when the first comes.
pub fn on_stop(react: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let mut signals = {
        let _context = runtime.enter();
        Signals::take_over()?
    };
    thread::spawn(move || {
        runtime.block_on(signals.stop());
        react();
    });
    Ok(())
}
