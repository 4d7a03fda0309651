//! The inline tap: ends, forwarding and recording.
//!
//! ```text
//! host ◀──▶ forward ◀──▶ device
//!              │
//!           journal ─▶ queue ─▶ record
//!              └─────▶ queue ─▶ feed
//! ```
//!
//! The calling thread forwards and does nothing else. The recorder and the reader of the feed
//! each have a thread and a bounded queue, and one that falls behind skips.

mod connection;
mod end;
mod feed;
mod forward;
mod handshake;
mod journal;
mod player;
mod port;
mod queue;
mod record;
mod signals;
mod worker;

use std::pin::pin;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{anyhow, ensure};
use tokio::runtime::{Builder, LocalOptions, LocalRuntime};
use tokio::select;

pub use self::connection::serial_ports;
pub use self::end::{End, Settings};
pub use self::feed::Feed;
use self::feed::Stopper;
use self::forward::PortPair;
use self::journal::Journal;
pub use self::player::{Pace, Player};
use self::queue::Queue;
use self::record::Recorder;
pub use self::record::{Recording, Rotation};
pub use self::signals::stop_requested;
pub use self::worker::Worker;
use crate::wire::LineEvent;

/// How far the live view may fall behind: over half an hour of a line at 9600 baud.
const LIVE_BACKLOG: usize = 4 << 20;
/// How far the disk may fall behind.
const RECORDING_BACKLOG: usize = 6 << 20;
/// How long after forwarding has stopped the recorder and the live view may take to finish.
const FINISH_TIME: Duration = Duration::from_secs(1);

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
    /// Why the recording is not complete.
    pub recording_fault: Option<anyhow::Error>,
    /// Whether the reader of the feed got to its end.
    pub view_finished: bool,
}

/// Runs the tap until a signal or the feed's [`Stopper`] ends it. Only opening it can fail.
///
/// `view` runs on another thread once the ends are open. Forwarding goes on if it returns early,
/// and it is left behind if it does not return soon after its feed has ended.
pub fn run(config: &Config, view: impl FnOnce(Feed) + Send + 'static) -> anyhow::Result<Summary> {
    ensure!(config.host != End::None, "the host cannot be `none`; only the device can");
    ensure!(
        config.host != config.device || matches!(config.host, End::Listen(at) if at.port() == 0),
        "the host and the device are both {}; the tap needs an end for each",
        config.host
    );
    let runtime = runtime()?;
    let summary = runtime.block_on(serve(config, view));
    // An attempt to reconnect may be stuck in a driver or a name lookup.
    runtime.shutdown_background();
    summary
}

fn runtime() -> std::io::Result<LocalRuntime> {
    Builder::new_current_thread().enable_all().build_local(LocalOptions::default())
}

async fn serve(config: &Config, view: impl FnOnce(Feed) + Send + 'static) -> anyhow::Result<Summary> {
    let stopper = Stopper::default();
    let signal = signals::stop_requested()?;
    let mut stop = pin!(async {
        select! {
            () = signal => {}
            () = stopper.0.notified() => {}
        }
    });
    let journal = Journal {
        live: Arc::new(Queue::new(LIVE_BACKLOG)),
        recording: config.recording.as_ref().map(|_| Arc::new(Queue::new(RECORDING_BACKLOG))),
    };
    let (line, connectors) = select! {
        opened = PortPair::open(config, &journal) => opened?,
        () = &mut stop => return Ok(Summary { view_finished: true, ..Summary::default() }),
    };
    let recorder = config.recording.clone().map(Recorder::create).transpose()?;
    introduce(config, &line, recorder.as_ref(), &journal);

    let recorder = recorder.zip(journal.recording.clone()).map(|(recorder, queue)| {
        let live = Arc::clone(&journal.live);
        Worker::spawn(move || recorder.run(&queue, &live))
    });
    let feed = Feed { queue: Arc::clone(&journal.live), stopper: stopper.clone() };
    let view = Worker::spawn(move || view(feed));

    let (line, started) = (Rc::new(line), Instant::now());
    line.forward(connectors, stop).await;

    let stopped = Instant::now();
    journal.close();
    let recorded = recorder.map_or(Some(Ok(())), |it| it.finish_by(stopped + FINISH_TIME));
    let stuck = || Some(anyhow!("the recording lacks its end, as the disk does not answer"));
    Ok(Summary {
        duration: stopped - started,
        host_bytes: line.host.received.get(),
        device_bytes: line.device.received.get(),
        undelivered: line.device.undelivered.get(),
        recording_fault: recorded.map_or_else(stuck, Result::err),
        view_finished: view.finish_by(stopped + FINISH_TIME).is_some(),
    })
}

/// Tells the user what is connected to what, and the recording how the line is set.
fn introduce(config: &Config, line: &PortPair, recorder: Option<&Recorder>, journal: &Journal) {
    let action = match config.role {
        Role::Inline => "forwarding between",
        Role::ListenOnly => "listening to",
    };
    let recording = recorder.map(|recorder| format!(", recording to {}", recorder.path().display()));
    let (host, device) = (&line.host.end, &line.device.end);
    journal.note(format!("{action} host {host} and device {device}{}; Ctrl-C stops", recording.unwrap_or_default()));
    let settings = match (host, device) {
        (End::Serial(_), _) => config.host_settings,
        (_, End::Serial(_)) => config.device_settings,
        _ => return,
    };
    journal.line(LineEvent::Baud(settings.baud));
    journal.line(LineEvent::Format(settings.format));
}
