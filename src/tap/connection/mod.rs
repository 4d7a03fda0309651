//! Opens each kind of end, as often as it takes.

#[cfg(unix)]
mod link;
#[cfg(unix)]
mod pty;
mod serial;
mod tcp;

use std::future::ready;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::net::TcpListener;
use tokio::sync::watch;

pub use self::serial::serial_ports;
use super::end::{End, Settings};
use super::handshake::{Inputs, Levels};
use super::remark::Remark;
use crate::wire::LineFault;

/// How often to look at what the system does not announce, such as an empty buffer.
pub const POLL_PERIOD: Duration = Duration::from_millis(10);

/// The most bytes in one read.
pub const READ_SIZE: usize = 4096;

pub type Buffer = [u8; READ_SIZE];

/// What a read has put at the start of its buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// So many bytes, as they were sent.
    Bytes(usize),
    /// So many damaged ones, which may be none.
    Fault(LineFault, usize),
}

/// Gives the settings that a port took.
pub type Configuring = Pin<Box<dyn Future<Output = io::Result<Settings>>>>;

/// An open end. No method blocks. The defaults are those of an end that is no serial port.
pub trait Connection {
    /// Who or what is at the end, for messages.
    fn name(&self) -> String;

    /// Gives an error, or `Bytes(0)`, once the other party has gone.
    fn poll_read(&mut self, cx: &mut Context<'_>, buffer: &mut Buffer) -> Poll<io::Result<Reading>>;

    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>>;

    /// How many of the bytes that were written would be lost by closing the connection now.
    fn queued(&self) -> usize {
        0
    }

    /// What arrives on DSR and CTS.
    fn inputs(&self) -> Option<&watch::Receiver<Inputs>> {
        None
    }

    /// Sets DTR and RTS.
    fn drive(&mut self, _levels: Levels) {}

    /// How the line is really set.
    fn settings(&self) -> Option<Settings> {
        None
    }

    /// Sets the line. Nothing may be written until that is done.
    fn configure(&mut self, settings: Settings) -> Configuring {
        Box::pin(ready(Ok(settings)))
    }

    /// The baud rate that the other party has set, if it can set one.
    fn chosen_baud(&self) -> Option<u32> {
        None
    }
}

/// What outlives the connections to one end.
pub enum Connector {
    Serial(serial::Opener),
    #[cfg(unix)]
    Pty(pty::VirtualPort),
    Tcp(String),
    Listen(TcpListener),
    None,
}

impl Connector {
    /// Creates whatever the other party will look for.
    pub async fn new(end: &End, #[cfg_attr(not(unix), expect(unused))] baud: u32) -> anyhow::Result<Self> {
        Ok(match end {
            End::Serial(name) => Self::Serial(serial::Opener::new(name.clone()).await?),
            #[cfg(unix)]
            End::Pty(link) => Self::Pty(pty::VirtualPort::create(link, baud)?),
            #[cfg(not(unix))]
            End::Pty(_) => anyhow::bail!(
                "Windows has no virtual ports of its own; create a pair with com0com, and give \
                 one port to the POS program and the other to poletap"
            ),
            End::Tcp(address) => Self::Tcp(address.clone()),
            End::Listen(address) => Self::Listen(tcp::listen(*address).await?),
            End::None => Self::None,
        })
    }

    /// Makes one attempt. Only a listener waits for the other party.
    pub async fn connect(
        &mut self,
        settings: Settings,
        report: impl Fn(Remark),
    ) -> anyhow::Result<Box<dyn Connection>> {
        Ok(match self {
            Self::Serial(opener) => Box::new(opener.open(settings, report).await?),
            #[cfg(unix)]
            Self::Pty(port) => Box::new(port.attach(settings)?),
            Self::Tcp(address) => Box::new(tcp::connect(address).await?),
            Self::Listen(listener) => Box::new(tcp::accept(listener).await?),
            Self::None => Box::new(Nowhere),
        })
    }

    /// Waits until what is written to a new connection would be read.
    pub async fn await_reader(&self) {
        #[cfg(unix)]
        if let Self::Pty(port) = self {
            while port.is_closed() {
                tokio::time::sleep(POLL_PERIOD).await;
            }
            // Most programs empty a port's buffer just after opening it.
            tokio::time::sleep(20 * POLL_PERIOD).await;
        }
    }

    /// `end` with the port that the system chose, if it was left to choose.
    pub fn resolve(&self, end: &End) -> End {
        match self {
            Self::Listen(listener) => listener.local_addr().map_or(end.clone(), End::Listen),
            _ => end.clone(),
        }
    }
}

/// The end called `none`.
struct Nowhere;

impl Connection for Nowhere {
    fn name(&self) -> String {
        End::None.to_string()
    }

    fn poll_read(&mut self, _: &mut Context<'_>, _: &mut Buffer) -> Poll<io::Result<Reading>> {
        Poll::Pending
    }

    fn poll_write(&mut self, _: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Poll::Ready(Ok(bytes.len()))
    }
}
