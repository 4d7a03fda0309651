//! A serial port on Windows. Its reads and writes wait, so each direction has a thread.

use std::fs::File;
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsHandle, OwnedHandle};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Poll, ready};

use serial2::SerialPort;
use serial2::os::windows::CommTimeouts;
use tokio::sync::mpsc;
use tokio::task::{JoinHandle, spawn_blocking};
use windows_sys::Win32::Devices::Communication::{CE_BREAK, CE_FRAME, CE_OVERRUN, CE_RXOVER, CE_RXPARITY, DCB};
use windows_sys::Win32::Storage::FileSystem::FILE_FLAG_OVERLAPPED;

use crate::system::{self, Reception};
use crate::tap::connection::{Buffer, READ_SIZE, Reading};
use crate::tap::handshake::Levels;
use crate::wire::{CharacterFormat, LineFault};

/// How many reads may wait for the forwarding thread.
const WAITING_READS: usize = 64;
/// The most bytes in one write, which counts as unsent until all of it is out.
const WRITE_SIZE: usize = 128;
/// A read gives up after a tenth of a second, to look for a break and for the end. A write waits for ever.
const TIMEOUTS: CommTimeouts = CommTimeouts {
    read_interval_timeout: 0,
    read_total_timeout_multiplier: 0,
    read_total_timeout_constant: 100,
    write_total_timeout_multiplier: 0,
    write_total_timeout_constant: 0,
};

/// Opens the port, and keeps out whoever comes later.
pub fn open(name: &str) -> io::Result<SerialPort> {
    let path = format!(r"\\.\{}", name.trim_start_matches(r"\\.\"));
    match File::options().read(true).write(true).share_mode(0).custom_flags(FILE_FLAG_OVERLAPPED).open(path) {
        Ok(file) => Ok(OwnedHandle::from(file).into()),
        // This is how a serial driver says that another program has the port.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Err(io::ErrorKind::ResourceBusy.into()),
        Err(error) => Err(error),
    }
}

/// Waits for the last character.
pub fn apply(port: &SerialPort, mut settings: serial2::Settings, outputs: Option<Levels>) -> io::Result<()> {
    // Not every driver can wait, and the caller has waited by the clock.
    let _ = port.flush();
    set_flags(settings.as_raw_dbc_mut(), outputs);
    port.set_configuration(&settings)
}

/// Turns off all that a driver can do to the bytes. Each change of settings also sets DTR and RTS anew.
fn set_flags(state: &mut DCB, outputs: Option<Levels>) {
    let [binary, check_parity, raise_dtr, raise_rts] = [0, 1, 4, 12].map(|bit| 1 << bit);
    let flag = |flag, is_on| if is_on { flag } else { 0 };
    state._bitfield = binary
        | flag(check_parity, state.Parity != 0)
        | flag(raise_dtr, outputs.is_some_and(|levels| levels.ready))
        | flag(raise_rts, outputs.is_some_and(|levels| levels.clear));
    // They are not used, but a driver refuses them if they are equal.
    (state.XonChar, state.XoffChar) = (0x11, 0x13);
}

/// Closing the port discards what has not left.
pub fn release(_: &SerialPort) {}

/// Bytes as they were read, and what was wrong with them.
type Piece = (Option<LineFault>, Vec<u8>);

pub struct Stream {
    port: Arc<SerialPort>,
    /// The reading thread starts with the first poll, by when the port is set.
    pieces: Option<mpsc::Receiver<io::Result<Piece>>>,
    write: Option<JoinHandle<io::Result<()>>>,
    queued: Arc<AtomicUsize>,
}

impl Stream {
    pub fn new(port: Arc<SerialPort>) -> io::Result<Self> {
        port.set_windows_timeouts(&TIMEOUTS)?;
        Ok(Self { port, pieces: None, write: None, queued: Arc::default() })
    }

    pub fn poll_read(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut Buffer,
        _: CharacterFormat,
    ) -> Poll<io::Result<Reading>> {
        let pieces = self.pieces.get_or_insert_with(|| start_reading(Arc::clone(&self.port)));
        let (fault, bytes) = ready!(pieces.poll_recv(cx)).transpose()?.unwrap_or_default();
        buffer[..bytes.len()].copy_from_slice(&bytes);
        Poll::Ready(Ok(fault.map_or(Reading::Bytes(bytes.len()), |fault| Reading::Fault(fault, bytes.len()))))
    }

    /// Takes bytes only once those before them are out.
    pub fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        if let Some(write) = &mut self.write {
            let outcome = ready!(Pin::new(write).poll(cx));
            self.write = None;
            outcome??;
        }
        let count = bytes.len().min(WRITE_SIZE);
        let (bytes, port, queued) = (bytes[..count].to_vec(), Arc::clone(&self.port), Arc::clone(&self.queued));
        queued.store(count, Ordering::Relaxed);
        self.write = Some(spawn_blocking(move || port.write_all(&bytes).map(|()| queued.store(0, Ordering::Relaxed))));
        Poll::Ready(Ok(count))
    }

    pub fn queued(&self) -> usize {
        self.queued.load(Ordering::Relaxed)
    }
}

fn start_reading(port: Arc<SerialPort>) -> mpsc::Receiver<io::Result<Piece>> {
    let (sender, pieces) = mpsc::channel(WAITING_READS);
    spawn_blocking(move || {
        while !sender.is_closed() {
            match read(&port) {
                Ok(pieces) => pieces.into_iter().for_each(|piece| _ = sender.blocking_send(Ok(piece))),
                Err(error) => return drop(sender.blocking_send(Err(error))),
            }
        }
    });
    pieces
}

/// Waits for one byte, and takes those that have come with it. A longer read would stay open while bytes keep coming.
fn read(port: &SerialPort) -> io::Result<Vec<Piece>> {
    let read_into = |buffer: &mut [u8]| match port.read(buffer) {
        Err(error) if error.kind() == io::ErrorKind::TimedOut => Ok(0),
        outcome => outcome,
    };
    let mut buffer = [0; READ_SIZE];
    let mut count = read_into(&mut buffer[..1])?;
    let Reception { errors, waiting } = system::reception(port.as_handle())?;
    if waiting > 0 {
        count += read_into(&mut buffer[count..READ_SIZE.min(count + waiting)])?;
    }
    Ok(sort(errors, buffer[..count].to_vec()))
}

/// Windows tells that a read holds a damaged character, but not which. So all of that read is suspect.
fn sort(errors: u32, mut bytes: Vec<u8>) -> Vec<Piece> {
    let has = |flags| errors & flags != 0;
    let mut pieces = Vec::new();
    if has(CE_OVERRUN | CE_RXOVER) {
        pieces.push((Some(LineFault::Overrun), Vec::new()));
    }
    if has(CE_BREAK) {
        // A break reads as a NUL.
        if let Some(at) = bytes.iter().position(|&byte| byte == 0) {
            bytes.remove(at);
        }
        pieces.push((Some(LineFault::Break), Vec::new()));
    }
    let damage = has(CE_RXPARITY).then_some(LineFault::Parity).or(has(CE_FRAME).then_some(LineFault::Framing));
    // A UART may call a break a framing error as well.
    if !bytes.is_empty() || (damage.is_some() && !has(CE_BREAK)) {
        pieces.push((damage, bytes));
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_read_with_an_error_is_not_taken_for_what_was_sent() {
        let piece = |fault, bytes: &str| (fault, bytes.as_bytes().to_vec());
        assert_eq!(sort(0, Vec::new()), []);
        assert_eq!(sort(0, "a\0".into()), [piece(None, "a\0")]);
        assert_eq!(sort(CE_FRAME, "ab".into()), [piece(Some(LineFault::Framing), "ab")]);
        assert_eq!(sort(CE_RXPARITY, "a".into()), [piece(Some(LineFault::Parity), "a")]);
        assert_eq!(sort(CE_BREAK | CE_FRAME, "\0".into()), [piece(Some(LineFault::Break), "")]);
        assert_eq!(sort(CE_BREAK, "\0a".into()), [piece(Some(LineFault::Break), ""), piece(None, "a")]);
        assert_eq!(sort(CE_RXOVER, "a".into()), [piece(Some(LineFault::Overrun), ""), piece(None, "a")]);
    }

    #[test]
    fn a_change_of_settings_keeps_dtr_and_rts_up_and_all_else_off() {
        let mut state = DCB { _bitfield: u32::MAX, ..DCB::default() };
        set_flags(&mut state, Some(Levels::RAISED));
        assert_eq!(state._bitfield, 0x1011);
        set_flags(&mut state, Some(Levels { ready: false, clear: true }));
        assert_eq!(state._bitfield, 0x1001);
    }
}
