//! The inline tap: ends, forwarding and recording.
//!
//! ```text
//! host ◀──▶ forward ◀──▶ device
//!              │
//!           journal ─▶ queue ─▶ record
//!              └─────▶ queue ─▶ feed
//! ```
//!
//! The calling thread forwards and does nothing that can block. The recorder and the reader of the feed each have a
//! thread and a bounded queue, and one that falls behind skips. Serial ports are opened, set, watched and closed on
//! further threads.

mod backlog;
mod connection;
mod end;
mod feed;
mod filter;
mod forward;
mod handshake;
mod journal;
mod lane;
mod pacing;
mod player;
mod port;
mod queue;
mod record;
mod remark;
mod signals;
#[cfg(test)]
mod tests;
mod worker;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{anyhow, ensure};
use tokio::runtime::{Builder, LocalOptions, LocalRuntime};
use tokio::select;

pub use self::connection::serial_ports;
pub use self::end::{End, Settings};
pub use self::feed::Feed;
use self::feed::Stopper;
pub use self::filter::Filter;
use self::forward::PortPair;
use self::journal::Journal;
pub use self::pacing::Flow;
pub use self::player::{Player, Target};
use self::queue::Queue;
use self::record::Recorder;
pub use self::record::{Recording, Rotation};
pub use self::remark::Remark;
use self::signals::Signals;
pub use self::signals::on_stop;
pub use self::worker::Worker;
use crate::wire::{Direction, LineEvent};

/// How far the live view may fall behind: over half an hour of a line at 9600 baud.
const LIVE_BACKLOG: usize = 4 << 20;
/// How far the disk may fall behind.
const RECORDING_BACKLOG: usize = 6 << 20;
/// How long after forwarding has stopped the recorder and the live view may take to finish.
const FINISH_TIME: Duration = Duration::from_secs(1);
/// How long the ports may take to be put back and closed. An attempt to reconnect may be stuck in a driver or a name
/// lookup, and is then left behind.
const CLOSE_TIME: Duration = Duration::from_secs(1);

/// What the tap does to the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is part of the line, and forwards.
    Inline,
    /// It hangs on a Y cable, and never writes.
    ListenOnly,
}

#[derive(Clone, Debug)]
pub struct Config {
    pub host: End,
    pub device: End,
    pub host_settings: Settings,
    pub device_settings: Settings,
    /// Whether the device takes the rate that the host sets on a virtual port.
    pub device_follows_baud: bool,
    /// How the device says that it is busy.
    pub flow: Flow,
    pub role: Role,
    pub recording: Option<Recording>,
}

/// How a run went.
#[derive(Debug, Default)]
pub struct Summary {
    pub duration: Duration,
    pub host_bytes: u64,
    pub device_bytes: u64,
    /// The bytes from the host that came while the device was away.
    pub undelivered: u64,
    /// The bytes for the device that had not left when the tap ended.
    pub abandoned: u64,
    /// The characters from either side that were read with a fault.
    pub damaged: u64,
    /// Whether a driver took so long to answer that its port may not have been put back.
    pub has_stuck_port: bool,
    /// Why the recording is not complete.
    pub recording_fault: Option<anyhow::Error>,
    /// Whether the reader of the feed got to its end.
    pub view_finished: bool,
}

/// Runs the tap until a signal or the feed's [`Stopper`] ends it. Only opening it can fail.
///
/// A stop delivers what the host has written, until that stalls or Ctrl-C comes once more.
///
/// `view` runs on another thread once the ends are open. Forwarding goes on if it returns early,
/// and it is left behind if it does not return soon after its feed has ended.
pub fn run(
    config: &Config,
    filter: Option<Box<dyn Filter>>,
    view: impl FnOnce(Feed) + Send + 'static,
) -> anyhow::Result<Summary> {
    ensure!(config.host != End::None, "the host cannot be `none`; only the device can");
    ensure!(
        config.host != config.device || matches!(config.host, End::Listen(at) if at.port() == 0),
        "the host and the device are both {}; the tap needs an end for each",
        config.host
    );
    let runtime = runtime()?;
    let summary = runtime.block_on(serve(config, filter, view));
    let closing = Instant::now();
    runtime.shutdown_timeout(CLOSE_TIME);
    let has_port = [&config.host, &config.device].iter().any(|end| matches!(end, End::Serial(_)));
    Ok(Summary { has_stuck_port: has_port && closing.elapsed() >= CLOSE_TIME, ..summary? })
}

fn runtime() -> std::io::Result<LocalRuntime> {
    Builder::new_current_thread().enable_all().build_local(LocalOptions::default())
}

async fn serve(
    config: &Config,
    filter: Option<Box<dyn Filter>>,
    view: impl FnOnce(Feed) + Send + 'static,
) -> anyhow::Result<Summary> {
    let (stopper, mut signals) = (Stopper::default(), Signals::take_over()?);
    let journal = Journal {
        live: Arc::new(Queue::new(LIVE_BACKLOG)),
        recording: config.recording.as_ref().map(|_| Arc::new(Queue::new(RECORDING_BACKLOG))),
    };
    let (ports, connectors) = select! {
        opened = PortPair::open(config, &journal) => opened?,
        () = signals.stop() => return Ok(Summary { view_finished: true, ..Summary::default() }),
    };
    let recorder = config.recording.clone().map(Recorder::create).transpose()?;
    introduce(config, &ports, recorder.as_ref(), &journal);

    let recorder = recorder.zip(journal.recording.clone()).map(|(recorder, queue)| {
        let live = Arc::clone(&journal.live);
        Worker::spawn(move || recorder.run(&queue, &live))
    });
    let feed = Feed { queue: Arc::clone(&journal.live), stopper: stopper.clone() };
    let view = Worker::spawn(move || view(feed));

    let (started, mut forwarding) = (Instant::now(), ports.forward(connectors, filter));
    let stop = async {
        select! {
            () = signals.stop() => {}
            () = stopper.0.notified() => {}
        }
    };
    forwarding.until(stop).await;
    let abandoned = forwarding.finish(signals.interrupt()).await;
    if abandoned > 0 {
        journal.status(Direction::Device, &format!("the tap stopped; bytes not delivered: {abandoned}"));
    }

    let stopped = Instant::now();
    let (host_bytes, device_bytes) = (ports.host.received.get(), ports.device.received.get());
    let undelivered = ports.device.undelivered.get();
    let damaged = ports.host.damaged.get() + ports.device.damaged.get();
    drop(ports);
    journal.close();
    let recorded = recorder.map_or(Some(Ok(())), |it| it.finish_by(stopped + FINISH_TIME));
    let stuck = || Some(anyhow!("the recording lacks its end, as the disk does not answer"));
    Ok(Summary {
        duration: stopped - started,
        host_bytes,
        device_bytes,
        undelivered,
        abandoned,
        damaged,
        has_stuck_port: false,
        recording_fault: recorded.map_or_else(stuck, Result::err),
        view_finished: view.finish_by(stopped + FINISH_TIME).is_some(),
    })
}

/// Tells the user what is connected to what, and the recording how the line is set.
fn introduce(config: &Config, ports: &PortPair, recorder: Option<&Recorder>, journal: &Journal) {
    let action = match config.role {
        Role::Inline => "forwarding between",
        Role::ListenOnly => "listening to",
    };
    let recording = recorder.map(|recorder| format!(", recording to {}", recorder.path().display()));
    let (host, device) = (&ports.host.end, &ports.device.end);
    journal.note(format!("{action} host {host} and device {device}{}; Ctrl-C stops", recording.unwrap_or_default()));
    if let Some(settings) = ports.host.settings().or(ports.device.settings()) {
        journal.line(LineEvent::Baud(settings.baud));
        journal.line(LineEvent::Format(settings.format));
    }
}
