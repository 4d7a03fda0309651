//! Carries bytes, handshake lines and the baud rate from one port to the other.

use std::rc::Rc;
use std::time::Duration;

use tokio::task::JoinSet;
use tokio::time::{MissedTickBehavior, interval, sleep, timeout};
use tokio::{join, select};

use super::connection::{Connector, POLL_PERIOD};
use super::end::End;
use super::handshake::Watch;
use super::journal::{self, Journal};
use super::port::Port;
use super::{Config, Role};
use crate::wire::{Direction, LineEvent};

/// The most bytes that are read ahead of a slow receiver.
const READ_SIZE: usize = 4096;
/// How often to look for a new rate that no bytes have come with.
const GLANCE_PERIOD: Duration = Duration::from_millis(250);
/// How long a stop waits for bytes that are on their way.
const DRAIN_TIME: Duration = Duration::from_millis(300);

/// Two open ports.
pub struct PortPair {
    pub host: Port,
    pub device: Port,
    role: Role,
    device_follows_baud: bool,
    journal: Journal,
}

impl PortPair {
    /// Opens both ends. Nothing moves until [`Self::forward`] is given the connectors.
    pub async fn open(config: &Config, journal: &Journal) -> anyhow::Result<(Self, [Connector; 2])> {
        let Config { host, device, host_settings, device_settings, .. } = config;
        // The device first, so that a host never finds a port that is about to vanish.
        let (device, to_device) = Port::open(Direction::Device, device, *device_settings, journal.clone()).await?;
        let (host, to_host) = Port::open(Direction::Host, host, *host_settings, journal.clone()).await?;
        let device_follows_baud = config.device_follows_baud && matches!(device.end, End::Serial(_));
        let journal = journal.clone();
        Ok((Self { host, device, role: config.role, device_follows_baud, journal }, [to_host, to_device]))
    }

    /// Forwards until `stop` is ready, and then removes what the connectors created.
    pub async fn forward(self: &Rc<Self>, [to_host, to_device]: [Connector; 2], stop: impl Future<Output = ()>) {
        let mut tasks = JoinSet::new();
        let line = Rc::clone(self);
        tasks.spawn_local(async move {
            join!(line.host.keep_connected(to_host), line.device.keep_connected(to_device), line.cross_handshake(),);
        });
        // A task of its own, so that a read has nothing else to poll.
        let line = Rc::clone(self);
        tasks.spawn_local(async move {
            join!(line.pump(&line.host, &line.device), line.pump(&line.device, &line.host));
        });
        stop.await;
        // Forwarding goes on meanwhile, which takes in what the host wrote a moment ago.
        sleep(POLL_PERIOD).await;
        let _ = timeout(DRAIN_TIME, self.device.drain()).await;
        tasks.shutdown().await;
    }

    async fn pump(&self, from: &Port, to: &Port) {
        let mut buffer = [0; READ_SIZE];
        let chooses_baud = from.side == Direction::Host && matches!(from.end, End::Pty(_));
        let mut glance = interval(GLANCE_PERIOD);
        glance.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            let count = select! {
                biased;
                count = from.read(&mut buffer) => count,
                _ = glance.tick(), if chooses_baud => 0,
            };
            if chooses_baud {
                self.follow_baud().await;
            }
            if count > 0 {
                self.pass(&buffer[..count], from, to).await;
            }
        }
    }

    async fn pass(&self, bytes: &[u8], from: &Port, to: &Port) {
        let time = journal::now();
        let write = async {
            if self.role == Role::Inline {
                to.write(bytes).await;
            }
        };
        // The write has the first turn, but one that has to wait does not hold up the journal.
        join!(biased; write, async { self.journal.data(from.side, time, bytes) });
    }

    async fn follow_baud(&self) {
        let Some(baud) = self.host.newly_chosen_baud() else { return };
        self.journal.line(LineEvent::Baud(baud));
        if self.device_follows_baud {
            self.device.set_baud(baud).await;
        }
    }

    async fn cross_handshake(&self) {
        let (mut host, mut device) = (&self.host, &self.device);
        let mut from_host = Watch::new(Direction::Host);
        let mut from_device = Watch::new(Direction::Device);
        loop {
            from_host.sense(&mut host, |event| self.journal.line(event));
            from_device.sense(&mut device, |event| self.journal.line(event));
            if self.role == Role::Inline {
                from_host.pass_on(&mut device);
                from_device.pass_on(&mut host);
            }
            select! {
                () = sleep(POLL_PERIOD), if from_host.has_lines() || from_device.has_lines() => {}
                () = host.changed() => {}
                () = device.changed() => {}
            }
        }
    }
}
