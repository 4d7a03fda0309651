//! Writes no faster than the line carries, so that writing can stop when the device says so.

mod flow;
mod meter;
#[cfg(test)]
mod tests;

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::time::{Instant, Sleep, sleep};

pub use self::flow::Flow;
use self::flow::Gate;
use self::meter::{Meter, characters_in, time_of};
use super::connection::{Buffer, Connection, POLL_PERIOD, Reading};
use super::end::Settings;
use super::handshake::Inputs;
use super::remark::Remark;

/// How often to ask for [`Paced::busy_remark`].
pub const BUSY_CHECK: Duration = Duration::from_millis(250);
/// How many bytes may be on their way. A display may say that it is busy with room for only 40 more.
const WINDOW: usize = 16;
/// A fast line needs more than that to keep it going from one tick of the system's timer to the next.
const TICK: Duration = Duration::from_millis(if cfg!(windows) { 16 } else { 4 });
/// How far ahead of the line a sender must be for a burst, in bytes and in time.
const BURST: (usize, Duration) = (128, Duration::from_millis(100));
/// The most that an adapter is taken to hold beyond what its driver counts.
const ADAPTER_BUFFER: usize = 1024;

/// Which bytes wait for the line and the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pacing {
    Never,
    /// Those that come faster than a cable could carry them, as through a pair of virtual ports. Their sender has no
    /// time to see the handshake.
    Bursts,
    Always,
}

impl From<Flow> for Pacing {
    /// For a sender that cannot see the handshake.
    fn from(flow: Flow) -> Self {
        if flow == Flow::None { Self::Never } else { Self::Always }
    }
}

/// A connection, with what is known of the bytes on their way and of the party that takes them.
pub struct Paced {
    pub connection: Box<dyn Connection>,
    /// Stands in for the settings of a line that is set elsewhere, as behind a device server.
    nominal: Settings,
    /// Whether there is a line to keep time with. A pseudo-terminal takes any amount at once.
    is_timed: bool,
    is_in_burst: bool,
    gate: Gate,
    meter: Meter,
    timer: Pin<Box<Sleep>>,
}

impl Paced {
    pub fn new(connection: Box<dyn Connection>, nominal: Settings, flow: Flow) -> Self {
        Self {
            is_timed: connection.inputs().is_some() || flow == Flow::XonXoff,
            connection,
            nominal,
            is_in_burst: false,
            gate: Gate::new(flow),
            meter: Meter::default(),
            timer: Box::pin(sleep(Duration::ZERO)),
        }
    }

    pub fn inputs(&self) -> Option<Inputs> {
        self.connection.inputs().map(|inputs| *inputs.borrow())
    }

    /// An XOFF is obeyed only once it has been read.
    pub fn poll_read(&mut self, cx: &mut Context<'_>, buffer: &mut Buffer) -> Poll<io::Result<Reading>> {
        let reading = ready!(self.connection.poll_read(cx, buffer));
        match reading {
            Ok(Reading::Bytes(count)) => self.gate.hear(&buffer[..count]),
            Ok(Reading::Fault(..)) => {}
            Err(_) => self.gate.hear(&[]),
        }
        Poll::Ready(reading)
    }

    pub fn poll_write(&mut self, cx: &mut Context<'_>, mut bytes: &[u8], pacing: Pacing) -> Poll<io::Result<usize>> {
        if !self.is_timed {
            return self.connection.poll_write(cx, bytes);
        }
        if pacing == Pacing::Always || (pacing == Pacing::Bursts && self.is_burst(bytes.len())) {
            bytes = &bytes[..ready!(self.poll_room(cx)).min(bytes.len())];
        }
        let count = ready!(self.connection.poll_write(cx, bytes))?;
        self.meter.add(count, self.character());
        Poll::Ready(Ok(count))
    }

    /// About how many of the bytes that were written have not left. It is zero only when all have.
    pub fn unsent(&mut self) -> usize {
        let (queued, character) = (self.connection.queued(), self.character());
        self.meter.limit(queued + ADAPTER_BUFFER, character);
        queued.max(self.meter.backlog(character)).max(usize::from(!self.meter.has_settled()))
    }

    /// Whether the device is not busy, and has had all but the last few bytes.
    pub fn is_ready(&mut self) -> bool {
        !self.is_busy() && self.unsent() <= self.window()
    }

    /// Tells of a device that stays busy, and of its recovery.
    pub fn busy_remark(&mut self) -> Option<Remark> {
        self.gate.remark(self.inputs())
    }

    fn poll_room(&mut self, cx: &mut Context<'_>) -> Poll<usize> {
        loop {
            let (window, character) = (self.window(), self.character());
            let by_clock = window.saturating_sub(self.meter.backlog(character));
            // The driver's count matters only where the line is slower than its rate.
            let room = by_clock.min((2 * window).saturating_sub(self.connection.queued()));
            let wait = match room {
                _ if self.is_busy() => POLL_PERIOD,
                0 => time_of(window / 4, character),
                _ => return Poll::Ready(room),
            };
            self.timer.as_mut().reset(Instant::now() + wait);
            ready!(self.timer.as_mut().poll(cx));
        }
    }

    /// A burst lasts until the line has caught up.
    fn is_burst(&mut self, offered: usize) -> bool {
        let (backlog, (bytes, time)) = (self.meter.backlog(self.character()), BURST);
        let begins = backlog + offered > bytes.max(characters_in(time, self.character()));
        self.is_in_burst = begins || (self.is_in_burst && (backlog > 0 || self.is_busy()));
        self.is_in_burst
    }

    fn is_busy(&self) -> bool {
        self.gate.is_shut(self.inputs())
    }

    fn window(&self) -> usize {
        WINDOW.max(characters_in(TICK, self.character()))
    }

    fn character(&self) -> Duration {
        self.connection.settings().unwrap_or(self.nominal).character_time()
    }
}
