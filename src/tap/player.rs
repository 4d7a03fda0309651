//! Plays the host's part of a capture to one end.

use std::future::poll_fn;
use std::io;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use arrayvec::ArrayVec;
use tokio::io::ReadBuf;
use tokio::runtime::LocalRuntime;
use tokio::select;
use tokio::time::sleep;

use super::connection::{Connection, Connector, POLL_PERIOD};
use super::end::{End, Settings};
use super::handshake::Levels;

/// How many bytes of the device's replies are kept to be shown.
const KEPT_REPLIES: usize = 32;
/// How long to listen after the last byte: for a reply, and for a USB adapter's own buffer.
const AFTERMATH: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// With the pauses that the capture has.
    Recorded,
    /// As fast as the end takes bytes.
    Fast,
}

/// What the device sent back.
#[derive(Debug, Default)]
pub struct Answers {
    pub count: u64,
    pub first: ArrayVec<u8, KEPT_REPLIES>,
}

pub struct Player {
    line: DrainedConnection,
    pace: Pace,
    clock: Schedule,
    /// Keeps a virtual port's link in place.
    _connector: Connector,
    runtime: LocalRuntime,
}

impl Player {
    /// Opens `end`. If it is one that another program has to come to, calls `waiting` and waits.
    pub fn open(end: &End, settings: Settings, pace: Pace, waiting: impl FnOnce(&End)) -> anyhow::Result<Self> {
        let runtime = super::runtime()?;
        let (connector, mut connection) = runtime.block_on(async {
            let mut connector = Connector::new(end, settings.baud).await?;
            if matches!(end, End::Pty(_) | End::Listen(_)) {
                waiting(&connector.resolve(end));
            }
            connector.await_reader().await;
            let connection = connector.connect(settings).await?;
            anyhow::Ok((connector, connection))
        })?;
        connection.drive(Levels::RAISED);
        let writes_blindly = matches!(end, End::Pty(_));
        let line = DrainedConnection { connection, replies: Answers::default(), is_talking: true, writes_blindly };
        Ok(Self { line, pace, clock: Schedule::default(), _connector: connector, runtime })
    }

    /// Sends `bytes` when their time has come.
    pub fn send(&mut self, time: Option<Duration>, bytes: &[u8]) -> io::Result<()> {
        let pause = match (self.pace, time) {
            (Pace::Recorded, Some(time)) => self.clock.pause_before(time),
            _ => Duration::ZERO,
        };
        self.runtime.block_on(async {
            self.line.pause(pause).await;
            self.line.write(bytes).await
        })
    }

    /// Changes the line's settings, once the bytes that were meant for the old ones are out.
    pub fn configure(&mut self, settings: Settings) -> io::Result<()> {
        self.runtime.block_on(self.line.drain());
        self.line.connection.configure(settings)
    }

    /// Waits until every byte is out.
    pub fn finish(mut self) -> Answers {
        self.runtime.block_on(async {
            self.line.drain().await;
            self.line.pause(AFTERMATH).await;
        });
        self.line.replies
    }
}

/// A connection that is read all the while, since a device whose replies pile up stops listening.
struct DrainedConnection {
    connection: Box<dyn Connection>,
    replies: Answers,
    /// Whether the other party may still send.
    is_talking: bool,
    /// Whether writing succeeds even with nobody there, as on a virtual port.
    writes_blindly: bool,
}

impl DrainedConnection {
    async fn write(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            let write = poll_fn(|cx| {
                let written = self.connection.poll_write(cx, bytes);
                self.listen(cx);
                written
            });
            match write.await {
                Ok(count @ 1..) if self.is_talking || !self.writes_blindly => bytes = &bytes[count..],
                // Not the error itself: a broken pipe would pass for a reader who has seen enough.
                _ => {
                    let name = self.connection.name();
                    return Err(io::Error::other(format!("{name} went away before the end")));
                }
            }
        }
        Ok(())
    }

    async fn drain(&mut self) {
        while self.connection.is_sending() {
            self.pause(POLL_PERIOD).await;
        }
    }

    async fn pause(&mut self, duration: Duration) {
        if duration.is_zero() {
            return;
        }
        let listen = poll_fn(|cx| {
            self.listen(cx);
            Poll::<()>::Pending
        });
        select! {
            () = sleep(duration) => {}
            () = listen => {}
        }
    }

    fn listen(&mut self, cx: &mut Context<'_>) {
        let mut buffer = [0; 1024];
        while self.is_talking {
            let mut reply = ReadBuf::new(&mut buffer);
            if self.connection.poll_read(cx, &mut reply).is_pending() {
                return;
            }
            let (reply, Answers { count, first }) = (reply.filled(), &mut self.replies);
            self.is_talking = !reply.is_empty();
            *count += reply.len() as u64;
            first.extend(reply.iter().copied().take(first.remaining_capacity()));
        }
    }
}

/// Maps the capture's times to ours.
#[derive(Default)]
struct Schedule {
    /// When we sent the first bytes, and the capture's time of the latest.
    marks: Option<(Instant, Duration)>,
    /// How long after the first bytes the latest were due.
    due: Duration,
}

impl Schedule {
    /// A step back in the capture's time, as at midnight, is no pause.
    fn pause_before(&mut self, time: Duration) -> Duration {
        let (start, latest) = self.marks.get_or_insert_with(|| (Instant::now(), time));
        self.due = self.due.saturating_add(time.saturating_sub(*latest));
        *latest = time;
        self.due.saturating_sub(start.elapsed())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_add_up_across_midnight_and_never_overflow() {
        let mut clock = Schedule::default();
        for seconds in [86_390, 86_399, 1, 4] {
            clock.pause_before(Duration::from_secs(seconds));
        }
        assert_eq!(clock.due, Duration::from_secs(12));
        clock.pause_before(Duration::MAX);
        assert_eq!(clock.due, Duration::MAX);
    }
}
