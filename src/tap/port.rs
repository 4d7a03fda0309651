//! One end of the tap, which stays while its connections come and go.

use std::cell::{Cell, RefCell};
use std::future::{pending, poll_fn};
use std::io;
use std::task::Poll;
use std::time::Duration;

use tokio::select;
use tokio::sync::Notify;
use tokio::time::{Instant, sleep, sleep_until, timeout_at};

use super::connection::{Buffer, Connection, Connector, POLL_PERIOD, Reading};
use super::end::{End, Settings};
use super::handshake::Levels;
use super::journal::Journal;
use super::pacing::{Flow, Paced, Pacing};
use crate::wire::{Direction, LineEvent};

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
    /// The characters from it that were read with a fault.
    pub damaged: Cell<u64>,
    /// The bytes for it that came while it was away.
    pub undelivered: Cell<u64>,
    /// How many connections it has had since it was opened.
    pub reconnections: Cell<u64>,
    /// What it is asked to be set to.
    settings: Cell<Settings>,
    flow: Flow,
    connection: RefCell<Option<Paced>>,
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
        flow: Flow,
        journal: Journal,
    ) -> anyhow::Result<(Self, Connector)> {
        let mut connector = Connector::new(end, settings.baud).await?;
        let connection = match end {
            End::Listen(_) => None,
            _ => Some(connector.connect(settings, |remark| journal.remark(remark)).await?),
        };
        let connection = connection.map(|connection| Paced::new(connection, settings, flow));
        flow.check(end, connection.as_ref().and_then(Paced::inputs))?;
        let port = Self {
            side,
            end: connector.resolve(end),
            received: Cell::new(0),
            damaged: Cell::new(0),
            undelivered: Cell::new(0),
            reconnections: Cell::new(0),
            settings: Cell::new(settings),
            flow,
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
            let connection = select! {
                () = self.end_lingering() => continue,
                connection = self.reconnect(&mut connector) => connection,
            };
            self.connection.replace(Some(Paced::new(connection, self.settings.get(), self.flow)));
            self.reconnections.update(|count| count + 1);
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
            let mut asked = self.settings.get();
            match connector.connect(asked, |remark| self.journal.remark(remark)).await {
                Ok(mut connection) => {
                    // The host may have chosen another rate while the port was being opened.
                    while std::mem::replace(&mut asked, self.settings.get()) != asked {
                        self.check(asked, connection.configure(asked).await);
                    }
                    return connection;
                }
                Err(error) if format!("{error:#}") != reported => {
                    reported = format!("{error:#}");
                    self.journal.warning(format!("waiting for the {}: {reported}", self.side.name()));
                }
                Err(_) => {}
            }
            sleep(RETRY_PERIOD).await;
        }
    }

    /// Waits for some bytes or a fault, from this connection or a later one.
    pub async fn read(&self, buffer: &mut Buffer) -> Reading {
        loop {
            let read = poll_fn(|cx| match (self.away.get(), &mut *self.connection.borrow_mut()) {
                (None, Some(paced)) => paced.poll_read(cx, buffer),
                _ => Poll::Pending,
            });
            let outcome = select! {
                biased;
                outcome = read => outcome,
                () = self.changed() => continue,
            };
            match outcome {
                Ok(Reading::Bytes(0)) | Err(_) => self.lose(outcome.err()),
                Ok(reading @ Reading::Bytes(count)) => {
                    self.announce();
                    self.received.update(|received| received + count as u64);
                    return reading;
                }
                Ok(reading @ Reading::Fault(_, count)) => {
                    self.damaged.update(|damaged| damaged + count as u64);
                    return reading;
                }
            }
        }
    }

    /// Writes what the other party takes without a wait, and says how much that was.
    pub async fn try_write(&self, bytes: &[u8], pacing: Pacing) -> usize {
        poll_fn(|cx| match self.with(|paced| paced.poll_write(cx, bytes, pacing)) {
            Some(Poll::Ready(Ok(count))) => Poll::Ready(count),
            _ => Poll::Ready(0),
        })
        .await
    }

    /// Writes some of `bytes`, however long the other party takes, or gives up on all if it is away. Says how many
    /// are dealt with.
    pub async fn write(&self, bytes: &[u8], pacing: Pacing) -> usize {
        let mut has_waited = false;
        loop {
            let write = poll_fn(|cx| {
                let written = self.with(|paced| paced.poll_write(cx, bytes, pacing));
                written.unwrap_or_else(|| Poll::Ready(Err(io::ErrorKind::NotConnected.into())))
            });
            let outcome = select! {
                biased;
                outcome = write => outcome,
                () = self.changed() => continue,
            };
            match outcome {
                Ok(count @ 1..) => return count,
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
        bytes.len()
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

    /// About how many of the bytes that were written have not left.
    pub fn unsent(&self) -> usize {
        self.with(Paced::unsent).unwrap_or(0)
    }

    /// How many of them would be lost by closing the port now.
    pub fn queued(&self) -> usize {
        self.with(|paced| paced.connection.queued()).unwrap_or(0)
    }

    /// Whether bytes that are written now would not wait behind others, or for a busy device.
    pub fn is_ready(&self) -> bool {
        self.with(Paced::is_ready).unwrap_or(true)
    }

    /// Tells the user of a device that stays busy, and of its recovery.
    pub fn report_busy(&self) {
        if let Some(remark) = self.with(Paced::busy_remark).flatten() {
            self.journal.remark(remark);
        }
    }

    /// What arrives on DSR and CTS.
    pub fn levels(&self) -> Option<Levels> {
        Some(self.with(|paced| paced.inputs())??.levels)
    }

    /// Waits until the levels are other than `seen`, or a connection comes or goes.
    pub async fn levels_changed(&self, seen: Option<Levels>) {
        let inputs = self.with(|paced| paced.connection.inputs().cloned()).flatten();
        select! {
            Some(()) = async { inputs?.wait_for(|inputs| Some(inputs.levels) != seen).await.map(drop).ok() } => {}
            () = self.changed() => {}
        }
    }

    /// Sets DTR and RTS.
    pub fn drive(&self, levels: Levels) {
        self.with(|paced| paced.connection.drive(levels));
    }

    /// How the line is really set, if this is a serial port.
    pub fn settings(&self) -> Option<Settings> {
        self.with(|paced| paced.connection.settings())?
    }

    /// The rate that a program has set on this virtual port, if it has changed.
    pub fn newly_chosen_baud(&self) -> Option<u32> {
        let baud = self.with(|paced| paced.connection.chosen_baud())??;
        let before = self.settings.replace(Settings { baud, ..self.settings.get() });
        (before.baud != baud).then_some(baud)
    }

    /// Changes the rate, once the last character that was meant for the old one has left.
    pub async fn set_baud(&self, baud: u32) {
        while self.unsent() > 0 {
            sleep(POLL_PERIOD).await;
        }
        let wanted = Settings { baud, ..self.settings.get() };
        let before = self.settings.replace(wanted);
        if let Some(configuring) = self.with(|paced| paced.connection.configure(wanted)) {
            // A port that refuses a rate could not be opened with it again.
            let outcome = configuring.await.inspect_err(|_| self.settings.set(before));
            self.check(wanted, outcome);
        }
    }

    /// Tells the user and the recording if the port did not take the `wanted` rate.
    fn check(&self, wanted: Settings, outcome: io::Result<Settings>) {
        match outcome {
            Ok(took) if took.baud == wanted.baud => {}
            Ok(took) => {
                wanted.compare(took, &self.end).into_iter().for_each(|warning| self.journal.remark(warning));
                self.journal.line(LineEvent::Baud(took.baud));
            }
            Err(error) => self.journal.warning(format!("cannot set {} to {wanted}: {error}", self.end)),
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
        let name = self.with(|paced| paced.connection.name()).unwrap_or_default();
        self.journal.status(self.side, &format!("{name} {what}"));
    }

    fn with<T>(&self, act: impl FnOnce(&mut Paced) -> T) -> Option<T> {
        self.connection.borrow_mut().as_mut().map(act)
    }
}
