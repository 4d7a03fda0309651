//! Plays the host's part to one end.
//!
//! The connection has a thread of its own. So whatever the caller waits for between two writes, the device's replies
//! are taken, and Ctrl-C puts the port back as it was before it ends the program.

mod playback;
mod schedule;

use std::io;
use std::sync::RwLock;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use arrayvec::ArrayVec;
use tokio::select;
use tokio::sync::{mpsc, oneshot};

use self::playback::Playback;
use self::schedule::Schedule;
use super::end::{End, Settings};
use super::pacing::Flow;
use super::remark::Remark;
use super::{CLOSE_TIME, signals};

/// How many bytes of the device's replies are kept to be shown.
const KEPT_REPLIES: usize = 32;
/// How long to listen for a reply after the last byte.
const AFTERMATH: Duration = Duration::from_millis(200);
/// The exit status that shells give a program which Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// Each player reads this while its end is open, so that a signal can wait for all to close.
static OPEN: RwLock<()> = RwLock::new(());

/// Where to play, and how.
#[derive(Clone, Debug)]
pub struct Target {
    pub end: End,
    pub settings: Settings,
    pub flow: Flow,
}

/// What the device sent back.
#[derive(Debug, Default)]
pub struct Answers {
    pub count: u64,
    pub first: ArrayVec<u8, KEPT_REPLIES>,
}

impl Answers {
    fn add(&mut self, reply: &[u8]) {
        self.count += reply.len() as u64;
        self.first.extend(reply.iter().copied().take(self.first.remaining_capacity()));
    }
}

type Reply<T> = oneshot::Sender<io::Result<T>>;

enum Order {
    Send(Option<Duration>, Vec<u8>, Reply<()>),
    Configure(Option<Duration>, Settings, Reply<Settings>),
    Drain(Reply<()>),
    Finish(Reply<Answers>),
}

/// An open end to write to. Dropping it without [`Self::finish`] discards what has not left.
///
/// A `time` is that of an event in a capture, and makes the call keep the capture's pause before it.
pub struct Player {
    // First, as the thread ends when the orders do.
    orders: mpsc::Sender<Order>,
    thread: Joined,
}

impl Player {
    /// Opens the end, and waits if it is one that another program has to come to. `report` is told of that, of
    /// settings that the port did not take, and of a device that stays busy.
    pub fn open(target: Target, report: fn(Remark)) -> anyhow::Result<Self> {
        let (stop, stopped) = oneshot::channel();
        signals::on_stop(move || {
            let _ = stop.send(());
            let _all_closed = OPEN.write();
            std::process::exit(INTERRUPTED);
        })?;
        let ((orders, ordered), (opened, outcome)) = (mpsc::channel(1), oneshot::channel());
        let thread = thread::spawn(move || play(target, report, opened, ordered, stopped));
        let mut player = Self { orders, thread: Joined(Some(thread)) };
        player.await_reply(outcome)??;
        Ok(player)
    }

    /// Writes `bytes`, as fast as the line and the flow control allow. The last few may not have left on return.
    pub fn send(&mut self, time: Option<Duration>, bytes: &[u8]) -> io::Result<()> {
        self.ask(|reply| Order::Send(time, bytes.to_vec(), reply))
    }

    /// Waits until the last character has left.
    pub fn drain(&mut self) -> io::Result<()> {
        self.ask(Order::Drain)
    }

    /// Changes the line's settings once the last character has left, and gives those that the port really took.
    pub fn configure(&mut self, time: Option<Duration>, settings: Settings) -> io::Result<Settings> {
        self.ask(|reply| Order::Configure(time, settings, reply))
    }

    /// Waits until the last character has left and for a reply, and puts the port back as it was.
    pub fn finish(mut self) -> io::Result<Answers> {
        self.drain()?;
        self.ask(Order::Finish)
    }

    fn ask<T>(&mut self, order: impl FnOnce(Reply<T>) -> Order) -> io::Result<T> {
        let (reply, outcome) = oneshot::channel();
        // An order that is refused drops its reply.
        let _ = self.orders.blocking_send(order(reply));
        self.await_reply(outcome)?
    }

    fn await_reply<T>(&mut self, outcome: oneshot::Receiver<T>) -> io::Result<T> {
        outcome.blocking_recv().map_err(|_| {
            // After a signal, the program ends during this wait.
            self.thread = Joined(None);
            io::Error::other("the port's thread has failed")
        })
    }
}

/// A thread that is waited for when this is dropped.
struct Joined(Option<JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        // A panic has printed its own message.
        let _ = self.0.take().map(JoinHandle::join);
    }
}

/// The player's thread.
fn play(
    target: Target,
    report: fn(Remark),
    opened: oneshot::Sender<anyhow::Result<()>>,
    orders: mpsc::Receiver<Order>,
    stop: oneshot::Receiver<()>,
) {
    let open = OPEN.read();
    let runtime = match super::runtime() {
        Ok(runtime) => runtime,
        Err(error) => return drop(opened.send(Err(error.into()))),
    };
    let mut playback = None;
    let serve = async {
        match Playback::open(target, report).await {
            Ok(ready) => {
                let _ = opened.send(Ok(()));
                obey(orders, playback.insert(ready)).await;
            }
            Err(error) => _ = opened.send(Err(error)),
        }
    };
    let is_stopped = runtime.block_on(async {
        select! {
            () = serve => false,
            Ok(()) = stop => true,
        }
    });
    let sent = playback.map(|playback| playback.sent());
    runtime.shutdown_timeout(CLOSE_TIME);
    if is_stopped {
        sent.into_iter().for_each(|sent| report(Remark::Warning(format!("stopped; bytes sent: {sent}"))));
        drop(open);
        loop {
            thread::park();
        }
    }
}

async fn obey(mut orders: mpsc::Receiver<Order>, playback: &mut Playback) {
    let mut schedule = Schedule::default();
    while let Some(order) = playback.meanwhile(orders.recv()).await {
        match order {
            Order::Send(time, bytes, reply) => {
                playback.pause(time.map(|time| schedule.pause_before(time)).unwrap_or_default()).await;
                let _ = reply.send(playback.write(&bytes).await);
            }
            Order::Configure(time, settings, reply) => {
                let configure = async {
                    playback.drain().await?;
                    playback.pause(time.map(|time| schedule.whole_pause_before(time)).unwrap_or_default()).await;
                    playback.configure(settings).await
                };
                let _ = reply.send(configure.await);
            }
            Order::Drain(reply) => _ = reply.send(playback.drain().await),
            Order::Finish(reply) => {
                playback.pause(AFTERMATH).await;
                let _ = reply.send(Ok(std::mem::take(&mut playback.answers)));
            }
        }
    }
}
