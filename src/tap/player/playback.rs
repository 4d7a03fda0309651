//! The player's connection. It is read all the while, since a device whose replies pile up stops listening.

use std::future::poll_fn;
use std::io;
use std::pin::pin;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::time::{Interval, MissedTickBehavior, interval, sleep};

use super::{Answers, Target};
use crate::tap::connection::{Connector, POLL_PERIOD, READ_SIZE, Reading};
use crate::tap::end::{End, Settings};
use crate::tap::handshake::Levels;
use crate::tap::pacing::{BUSY_CHECK, Paced};
use crate::tap::remark::Remark;

pub struct Playback {
    target: Target,
    paced: Paced,
    /// Keeps a virtual port's link in place.
    _connector: Connector,
    report: fn(Remark),
    busy_check: Interval,
    written: u64,
    pub answers: Answers,
    /// Whether the other party may still send.
    is_talking: bool,
    has_reported_fault: bool,
}

impl Playback {
    pub async fn open(target: Target, report: fn(Remark)) -> anyhow::Result<Self> {
        let Target { ref end, settings, flow } = target;
        let mut connector = Connector::new(end, settings.baud).await?;
        if matches!(end, End::Pty(_) | End::Listen(_)) {
            flow.check(end, None)?;
            report(Remark::Note(format!("waiting for a program to open {}", connector.resolve(end))));
        }
        connector.await_reader().await;
        let mut paced = Paced::new(connector.connect(settings, report).await?, settings, flow);
        flow.check(end, paced.inputs())?;
        paced.connection.drive(Levels::RAISED);
        let mut busy_check = interval(BUSY_CHECK);
        busy_check.set_missed_tick_behavior(MissedTickBehavior::Delay);
        Ok(Self {
            target,
            paced,
            _connector: connector,
            report,
            busy_check,
            written: 0,
            answers: Answers::default(),
            is_talking: true,
            has_reported_fault: false,
        })
    }

    /// The bytes that closing the connection now would not take back.
    pub fn sent(&self) -> u64 {
        self.written.saturating_sub(self.paced.connection.queued() as u64)
    }

    pub async fn write(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            let write = poll_fn(|cx| {
                let written = self.paced.poll_write(cx, bytes, self.target.flow.into());
                self.listen(cx);
                if self.has_gone() { Poll::Ready(Ok(0)) } else { written }
            });
            let Ok(count @ 1..) = write.await else { return Err(self.gone()) };
            self.written += count as u64;
            bytes = &bytes[count..];
        }
        Ok(())
    }

    pub async fn drain(&mut self) -> io::Result<()> {
        while self.paced.unsent() > 0 {
            if self.has_gone() {
                return Err(self.gone());
            }
            self.pause(POLL_PERIOD).await;
        }
        Ok(())
    }

    pub async fn configure(&mut self, settings: Settings) -> io::Result<Settings> {
        let setting = self.paced.connection.configure(settings);
        self.meanwhile(setting).await
    }

    pub async fn pause(&mut self, duration: Duration) {
        if !duration.is_zero() {
            self.meanwhile(sleep(duration)).await;
        }
    }

    /// Listens to the device until `other` is ready.
    pub async fn meanwhile<T>(&mut self, other: impl Future<Output = T>) -> T {
        let mut other = pin!(other);
        poll_fn(|cx| {
            let outcome = other.as_mut().poll(cx);
            self.listen(cx);
            outcome
        })
        .await
    }

    fn listen(&mut self, cx: &mut Context<'_>) {
        while self.busy_check.poll_tick(cx).is_ready() {
            self.paced.busy_remark().into_iter().for_each(self.report);
        }
        let mut buffer = [0; READ_SIZE];
        while self.is_talking
            && let Poll::Ready(reading) = self.paced.poll_read(cx, &mut buffer)
        {
            match reading {
                Ok(Reading::Bytes(0)) | Err(_) => self.is_talking = false,
                Ok(Reading::Bytes(count)) => self.answers.add(&buffer[..count]),
                Ok(Reading::Fault(fault, _)) if !self.has_reported_fault => {
                    self.has_reported_fault = true;
                    let end = &self.target.end;
                    (self.report)(Remark::Warning(format!("{fault} on {end}; check the baud rate and the cable")));
                }
                Ok(Reading::Fault(..)) => {}
            }
        }
    }

    /// Only over TCP can a party finish talking and still listen.
    fn has_gone(&self) -> bool {
        !self.is_talking && !matches!(self.target.end, End::Tcp(_) | End::Listen(_))
    }

    /// Not the error itself: a broken pipe would pass for a reader who has seen enough.
    fn gone(&self) -> io::Error {
        io::Error::other(format!("{} went away before the end", self.paced.connection.name()))
    }
}
