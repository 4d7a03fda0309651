//! Joins two ports: a lane each way, and the handshake lines.

use std::convert::Infallible;
use std::panic::resume_unwind;
use std::rc::Rc;

use tokio::sync::Notify;
use tokio::task::{JoinHandle, JoinSet, spawn_local};
use tokio::time::sleep;
use tokio::{join, select};

use super::connection::Connector;
use super::end::End;
use super::filter::Filter;
use super::handshake::Watch;
use super::journal::Journal;
use super::lane::{Lane, Rules};
use super::pacing::{BUSY_CHECK, Flow, Pacing};
use super::port::Port;
use super::{Config, Role};
use crate::wire::Direction;

/// Two open ports.
pub struct PortPair {
    pub host: Port,
    pub device: Port,
    config: Config,
    journal: Journal,
    stop: Notify,
    hurry: Notify,
}

/// A [`PortPair`] at work.
pub struct Forwarding {
    ports: Rc<PortPair>,
    /// Gives the number of bytes that a stop left undelivered.
    lanes: JoinHandle<u64>,
    upkeep: JoinSet<()>,
}

impl PortPair {
    /// Opens both ends. Nothing moves until [`Self::forward`] is given the connectors.
    pub async fn open(config: &Config, journal: &Journal) -> anyhow::Result<(Rc<Self>, [Connector; 2])> {
        let open = |side, end, settings, flow| Port::open(side, end, settings, flow, journal.clone());
        // The device first, so that a host never finds a port that is about to vanish.
        let (device, to_device) = open(Direction::Device, &config.device, config.device_settings, config.flow).await?;
        let (host, to_host) = open(Direction::Host, &config.host, config.host_settings, Flow::None).await?;
        let (config, journal) = (config.clone(), journal.clone());
        let ports = Self { host, device, config, journal, stop: Notify::new(), hurry: Notify::new() };
        Ok((Rc::new(ports), [to_host, to_device]))
    }

    pub fn forward(self: &Rc<Self>, connectors: [Connector; 2], filter: Option<Box<dyn Filter>>) -> Forwarding {
        let ([to_host, to_device], ports) = (connectors, Rc::clone(self));
        let mut upkeep = JoinSet::new();
        upkeep.spawn_local(async move {
            join!(ports.host.keep_connected(to_host), ports.device.keep_connected(to_device), ports.cross_handshake());
        });
        // A task of their own, so that a read has little else to poll.
        let ports = Rc::clone(self);
        let lanes = spawn_local(async move { ports.carry(filter).await });
        Forwarding { ports: Rc::clone(self), lanes, upkeep }
    }

    async fn carry(&self, filter: Option<Box<dyn Filter>>) -> u64 {
        let Self { host, device, config, journal, .. } = self;
        let follows_baud = config.device_follows_baud && matches!(device.end, End::Serial(_));
        let pacing = if filter.is_some() { Pacing::Always } else { self.pacing_of_host() };
        let orders = Lane::new([host, device], Rules { role: config.role, pacing, follows_baud }, filter, journal);
        let rules = Rules { role: config.role, pacing: Pacing::Never, follows_baud: false };
        let replies = Lane::new([device, host], rules, None, journal);
        let serve_host = async {
            select! {
                biased;
                never = orders.take_in() => match never {},
                () = self.stop.notified() => {}
            }
            orders.finish(self.hurry.notified()).await
        };
        select! {
            left = serve_host => left,
            never = orders.hand_on() => match never {},
            never = replies.take_in() => match never {},
            never = replies.hand_on() => match never {},
        }
    }

    /// A host on a real port sees the handshake itself, and is left to obey it as on a cable.
    fn pacing_of_host(&self) -> Pacing {
        let is_like_cable = self.host.levels().is_some() && self.host.settings() == self.device.settings();
        match self.config.flow {
            Flow::Auto if is_like_cable => Pacing::Bursts,
            flow => flow.into(),
        }
    }

    async fn cross_handshake(&self) -> Infallible {
        let Self { host, device, config, journal, .. } = self;
        let mut from_host = Watch::new(Direction::Host);
        let mut from_device = Watch::new(Direction::Device);
        loop {
            from_host.sense(host.levels(), |event| journal.line(event));
            from_device.sense(device.levels(), |event| journal.line(event));
            if config.role == Role::Inline {
                device.drive(from_host.passed_on());
                host.drive(from_device.passed_on());
                device.report_busy();
            }
            select! {
                () = host.levels_changed(from_host.seen()) => {}
                () = device.levels_changed(from_device.seen()) => {}
                () = sleep(BUSY_CHECK) => {}
            }
        }
    }
}

impl Forwarding {
    /// Forwards until `stop` is ready.
    pub async fn until(&mut self, stop: impl Future<Output = ()>) {
        select! {
            () = stop => {}
            // Better no tap than one that only seems to forward.
            Err(failure) = &mut self.lanes => resume_unwind(failure.into_panic()),
        }
    }

    /// Delivers what the host has written, unless `hurry` is ready first, and says how many bytes are left. Then
    /// removes what the connectors created.
    pub async fn finish(mut self, hurry: impl Future<Output = ()>) -> u64 {
        self.ports.stop.notify_one();
        let left = select! {
            left = &mut self.lanes => left,
            () = hurry => {
                self.ports.hurry.notify_one();
                self.lanes.await
            }
        };
        self.upkeep.shutdown().await;
        left.unwrap_or_else(|failure| resume_unwind(failure.into_panic()))
    }
}
