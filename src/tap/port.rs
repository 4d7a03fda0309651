//! One end of the tap, which stays while its connections come and go.

use std::cell::{Cell, RefCell};
use std::future::{pending, poll_fn};
use std::io;
use std::task::Poll;
use std::time::Duration;

use tokio::io::ReadBuf;
use tokio::select;
use tokio::sync::Notify;
use tokio::time::{Instant, sleep, sleep_until, timeout_at};

use super::connection::{Connection, Connector, POLL_PERIOD};
use super::end::{End, Settings};
use super::handshake::{Handshake, Levels};
use super::journal::Journal;
use crate::wire::Direction;

/// The least time between two attempts to open a port or reach a server.
const RETRY_PERIOD: Duration = Duration::from_millis(250);
/// How long bytes wait for a device that has gone. After that the sale matters more.
const GRACE: Duration = Duration::from_secs(2);
/// How long a TCP client that has finished sending can still get replies.
const LINGER: Duration = Duration::from_secs(1);

pub struct Port {
    pub side: Direction,
    pub end: End,
    /// The bytes that were read from it.
    pub received: Cell<u64>,
    /// The bytes for it that came while it was away.
    pub undelivered: Cell<u64>,
    settings: Cell<Settings>,
    connection: RefCell<Option<Box<dyn Connection>>>,
    /// Since when there has been nobody at this end.
    away: Cell<Option<Instant>>,
    /// Whether the journal has been told of the party at this end.
    announced: Cell<bool>,
    came_or_went: Notify,
    journal: Journal,
}

impl Port {
    /// Fails if the end cannot be reached now. Pass the connector to [`Self::keep_connected`].
    pub async fn open(
        side: Direction,
        end: &End,
        settings: Settings,
        journal: Journal,
    ) -> anyhow::Result<(Self, Connector)> {
        let mut connector = Connector::new(end, settings.baud).await?;
        let connection = match end {
            End::Listen(_) => None,
            _ => Some(connector.connect(settings).await?),
        };
        let port = Self {
            side,
            end: connector.resolve(end),
            received: Cell::new(0),
            undelivered: Cell::new(0),
            settings: Cell::new(settings),
            away: Cell::new(connection.is_none().then(Instant::now)),
            announced: Cell::new(!matches!(end, End::Pty(_) | End::Listen(_))),
            connection: RefCell::new(connection),
            came_or_went: Notify::new(),
            journal,
        };
        Ok((port, connector))
    }

    /// Replaces each connection that is lost, for ever.
    pub async fn keep_connected(&self, mut connector: Connector) {
        loop {
            while self.away.get().is_none() {
                self.changed().await;
            }
            let mut connection = select! {
                () = self.end_lingering() => continue,
                connection = self.reconnect(&mut connector) => connection,
            };
            // The host may have chosen another rate while the port was being opened.
            let _ = connection.configure(self.settings.get());
            self.connection.replace(Some(connection));
            self.away.set(None);
            if !matches!(self.end, End::Pty(_)) {
                self.announce();
            }
            self.came_or_went.notify_waiters();
        }
    }

    /// Never ends, so as not to cut short the reconnection that runs beside it.
    async fn end_lingering(&self) {
        sleep(LINGER).await;
        self.connection.take();
        self.came_or_went.notify_waiters();
        pending().await
    }

    async fn reconnect(&self, connector: &mut Connector) -> Box<dyn Connection> {
        // A server that hangs up on every call must not keep us busy.
        if let (End::Serial(_) | End::Tcp(_), Some(since)) = (&self.end, self.away.get()) {
            sleep_until(since + RETRY_PERIOD).await;
        }
        let mut reported = String::new();
        loop {
            match connector.connect(self.settings.get()).await {
                Ok(connection) => return connection,
                Err(error) if format!("{error:#}") != reported => {
                    reported = format!("{error:#}");
                    self.journal.warning(format!("waiting for the {}: {reported}", self.side.name()));
                }
                Err(_) => {}
            }
            sleep(RETRY_PERIOD).await;
        }
    }

    /// Waits for some bytes, from this connection or a later one.
    pub async fn read(&self, buffer: &mut [u8]) -> usize {
        let mut buffer = ReadBuf::new(buffer);
        loop {
            let read = poll_fn(|cx| match (self.away.get(), &mut *self.connection.borrow_mut()) {
                (None, Some(connection)) => connection.poll_read(cx, &mut buffer),
                _ => Poll::Pending,
            });
            let outcome = select! {
                biased;
                outcome = read => outcome,
                () = self.changed() => continue,
            };
            match buffer.filled().len() {
                0 => self.lose(outcome.err()),
                count => {
                    self.announce();
                    self.received.update(|received| received + count as u64);
                    return count;
                }
            }
        }
    }

    /// Writes all of `bytes`, however long the other party takes, unless it is away.
    pub async fn write(&self, mut bytes: &[u8]) {
        let mut has_waited = false;
        while !bytes.is_empty() {
            let write = poll_fn(|cx| match &mut *self.connection.borrow_mut() {
                Some(connection) => connection.poll_write(cx, bytes),
                None => Poll::Ready(Err(io::ErrorKind::NotConnected.into())),
            });
            let outcome = select! {
                biased;
                outcome = write => outcome,
                () = self.changed() => continue,
            };
            match outcome {
                Ok(count @ 1..) => bytes = &bytes[count..],
                // What a host sent before it left is still to be read, so only reading loses it.
                _ if self.side == Direction::Host => break,
                failure => {
                    self.lose(failure.err());
                    if std::mem::replace(&mut has_waited, true) || !self.returns_in_time().await {
                        break;
                    }
                }
            }
        }
        self.undelivered.update(|undelivered| undelivered + bytes.len() as u64);
    }

    async fn returns_in_time(&self) -> bool {
        while let Some(since) = self.away.get() {
            if timeout_at(since + GRACE, self.changed()).await.is_err() {
                return false;
            }
        }
        true
    }

    /// Waits until a connection comes or goes.
    pub async fn changed(&self) {
        self.came_or_went.notified().await;
    }

    /// Waits until what was written has left.
    pub async fn drain(&self) {
        while self.with(|connection| connection.is_sending()) == Some(true) {
            sleep(POLL_PERIOD).await;
        }
    }

    /// The rate that a program has set on this virtual port, if it has changed.
    pub fn newly_chosen_baud(&self) -> Option<u32> {
        let baud = self.with(|connection| connection.chosen_baud())??;
        let before = self.settings.replace(Settings { baud, ..self.settings.get() });
        (before.baud != baud).then_some(baud)
    }

    /// Changes the rate, once the bytes that were meant for the old one are out.
    pub async fn set_baud(&self, baud: u32) {
        self.drain().await;
        let settings = Settings { baud, ..self.settings.get() };
        match self.with(|connection| connection.configure(settings)) {
            Some(Err(error)) => {
                self.journal.warning(format!("cannot set {} to {baud} baud: {error}", self.end));
            }
            _ => self.settings.set(settings),
        }
    }

    fn announce(&self) {
        if !self.announced.replace(true) {
            self.report(if matches!(self.end, End::Pty(_)) { "opened" } else { "connected" });
        }
    }

    fn lose(&self, error: Option<io::Error>) {
        if self.away.get().is_some() {
            return;
        }
        self.away.set(Some(Instant::now()));
        self.came_or_went.notify_waiters();
        if self.announced.replace(false) {
            self.report(&match (&self.end, error) {
                (End::Pty(_), _) => "closed".into(),
                (_, None) => "disconnected".into(),
                (_, Some(error)) => format!("disconnected: {error}"),
            });
        }
        let lingers = self.side == Direction::Host && matches!(self.end, End::Listen(_));
        if !lingers {
            self.connection.take();
        }
    }

    fn report(&self, what: &str) {
        let name = self.with(|connection| connection.name()).unwrap_or_default();
        self.journal.status(self.side, &format!("{name} {what}"));
    }

    fn with<T>(&self, act: impl FnOnce(&mut dyn Connection) -> T) -> Option<T> {
        self.connection.borrow_mut().as_mut().map(|connection| act(connection.as_mut()))
    }
}

impl Handshake for &Port {
    fn sense(&mut self) -> Option<Levels> {
        self.with(|connection| connection.sense())?
    }

    fn drive(&mut self, levels: Levels) {
        self.with(|connection| connection.drive(levels));
    }
}
