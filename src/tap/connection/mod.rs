//! Opens each kind of end, as often as it takes.

#[cfg(unix)]
mod link;
#[cfg(unix)]
mod pty;
mod serial;
mod tcp;

use std::io;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::io::ReadBuf;
use tokio::net::TcpListener;

pub use self::serial::serial_ports;
use super::end::{End, Settings};
use super::handshake::Handshake;

/// How often to look at what the system does not announce, such as an empty buffer.
pub const POLL_PERIOD: Duration = Duration::from_millis(10);

/// An open end. It has no way to flush, since a serial port's would block the whole runtime.
pub trait Connection: Handshake {
    /// Who or what is at the end, for messages.
    fn name(&self) -> String;

    /// Gives an error, or no bytes, once the other party has gone.
    fn poll_read(&mut self, cx: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>>;

    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>>;

    /// Sets the line, if there is one to set.
    fn configure(&mut self, _settings: Settings) -> io::Result<()> {
        Ok(())
    }

    /// The baud rate that the other party has set, if it can set one.
    fn chosen_baud(&self) -> Option<u32> {
        None
    }

    /// Whether closing the connection now would lose bytes that were written.
    fn is_sending(&self) -> bool {
        false
    }
}

/// What outlives the connections to one end.
pub enum Connector {
    Serial(serial::Adapter),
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
            End::Serial(name) => Self::Serial(serial::Adapter::named(name)),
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
    pub async fn connect(&mut self, settings: Settings) -> anyhow::Result<Box<dyn Connection>> {
        Ok(match self {
            Self::Serial(adapter) => Box::new(adapter.open(settings).await?),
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

impl Handshake for Nowhere {}

impl Connection for Nowhere {
    fn name(&self) -> String {
        End::None.to_string()
    }

    fn poll_read(&mut self, _: &mut Context<'_>, _: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        Poll::Pending
    }

    fn poll_write(&mut self, _: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Poll::Ready(Ok(bytes.len()))
    }
}
