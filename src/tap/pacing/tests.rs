//! Pacing against a model of an adapter, on a clock that the tests advance.

use std::cell::Cell;
use std::future::poll_fn;
use std::rc::Rc;

use tokio::sync::watch;
use tokio::time::timeout;

use super::*;
use crate::tap::handshake::Levels;

const BUSY: Levels = Levels { ready: false, clear: true };
const RECEIPT: &[u8] = &[b'x'; 960];
/// What the receipt takes at 9600 baud.
const SECOND: Duration = Duration::from_secs(1);

/// Swallows any amount, as a USB adapter seems to, unless it is stuck.
struct Adapter {
    inputs: watch::Receiver<Inputs>,
    taken: Rc<Cell<usize>>,
    is_stuck: Rc<Cell<bool>>,
}

impl Connection for Adapter {
    fn name(&self) -> String {
        "adapter".into()
    }

    fn poll_read(&mut self, _: &mut Context<'_>, _: &mut Buffer) -> Poll<io::Result<Reading>> {
        Poll::Pending
    }

    fn poll_write(&mut self, _: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.taken.update(|taken| taken + bytes.len());
        Poll::Ready(Ok(bytes.len()))
    }

    fn inputs(&self) -> Option<&watch::Receiver<Inputs>> {
        Some(&self.inputs)
    }

    fn queued(&self) -> usize {
        if self.is_stuck.get() { self.taken.get() } else { 0 }
    }
}

struct Bench {
    paced: Paced,
    lines: watch::Sender<Inputs>,
    taken: Rc<Cell<usize>>,
    is_stuck: Rc<Cell<bool>>,
}

impl Bench {
    fn new() -> Self {
        let (lines, inputs) = watch::channel(Inputs::new(Levels::RAISED));
        let (taken, is_stuck) = (Rc::default(), Rc::default());
        let adapter = Adapter { inputs, taken: Rc::clone(&taken), is_stuck: Rc::clone(&is_stuck) };
        let paced = Paced::new(Box::new(adapter), Settings::or_default(None, None), Flow::Auto);
        Self { paced, lines, taken, is_stuck }
    }

    fn show(&self, levels: Levels) {
        self.lines.send_if_modified(|inputs| inputs.update(levels));
    }

    /// How many of `bytes` the adapter is given within `time`.
    async fn offer(&mut self, mut bytes: &[u8], pacing: Pacing, time: Duration) -> usize {
        let before = self.taken.get();
        let write = async {
            while !bytes.is_empty() {
                bytes = &bytes[poll_fn(|cx| self.paced.poll_write(cx, bytes, pacing)).await.unwrap()..];
            }
        };
        let _ = timeout(time, write).await;
        self.taken.get() - before
    }
}

#[tokio::test(start_paused = true)]
async fn the_line_is_kept_full_and_no_more_than_a_window_ahead() {
    let taken = Bench::new().offer(RECEIPT, Pacing::Always, SECOND / 2).await;
    assert!((480..=480 + WINDOW).contains(&taken), "{taken}");
}

#[tokio::test(start_paused = true)]
async fn nothing_is_written_while_the_display_is_busy() {
    let mut bench = Bench::new();
    bench.show(BUSY);
    assert_eq!(bench.offer(RECEIPT, Pacing::Always, 5 * SECOND).await, 0);
    assert!(!bench.paced.is_ready());
    bench.show(Levels::RAISED);
    assert_eq!(bench.offer(RECEIPT, Pacing::Always, SECOND).await, RECEIPT.len());
}

#[tokio::test(start_paused = true)]
async fn a_driver_that_does_not_send_is_given_only_a_few_bytes() {
    let mut bench = Bench::new();
    bench.is_stuck.set(true);
    assert_eq!(bench.offer(RECEIPT, Pacing::Always, 5 * SECOND).await, 2 * WINDOW);
}

#[tokio::test(start_paused = true)]
async fn a_host_on_a_cable_may_talk_to_a_busy_display_but_a_burst_waits() {
    let mut bench = Bench::new();
    bench.show(BUSY);
    for bytes in RECEIPT.chunks(24) {
        assert_eq!(bench.offer(bytes, Pacing::Bursts, Duration::ZERO).await, 24);
        sleep(SECOND / 40).await;
    }
    assert_eq!(bench.offer(RECEIPT, Pacing::Bursts, SECOND).await, 0);
    assert_eq!(bench.offer(RECEIPT, Pacing::Never, Duration::ZERO).await, RECEIPT.len());
}

#[tokio::test(start_paused = true)]
async fn bytes_that_the_driver_does_not_count_are_unsent_until_their_time_is_up() {
    let mut bench = Bench::new();
    bench.offer(RECEIPT, Pacing::Never, Duration::ZERO).await;
    assert_eq!(bench.paced.unsent(), RECEIPT.len());
    sleep(SECOND).await;
    assert_eq!(bench.paced.unsent(), 1);
    sleep(SECOND / 10).await;
    assert_eq!(bench.paced.unsent(), 0);
}
