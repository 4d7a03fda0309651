//! Takes over the terminal, and gives it back whatever happens.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use ratatui::crossterm::{cursor, execute, terminal};

use crate::tap::{Worker, stop_requested};

/// How long the view has to end after a signal.
const STOP_TIME: Duration = Duration::from_secs(1);
const RESTORE_TIME: Duration = Duration::from_millis(500);

/// Fails unless there is a terminal to draw on, and then says what to do `instead`.
pub fn require(instead: &str) -> anyhow::Result<()> {
    ensure!(io::stdout().is_terminal(), "the view needs a terminal; {instead}");
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    ensure!(!is_dumb, "the view needs a terminal that can move its cursor, but TERM is `dumb`");
    Ok(())
}

/// Runs `view` on the alternate screen. A panic on any thread leaves it before the message is printed.
pub fn with_screen(view: impl FnOnce(&mut ratatui::DefaultTerminal) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let outcome =
        ratatui::try_init().context("cannot take over the terminal").and_then(|mut terminal| view(&mut terminal));
    restore();
    outcome
}

/// Whether the view still has the terminal.
pub fn is_taken() -> bool {
    terminal::is_raw_mode_enabled().unwrap_or(false)
}

/// Does nothing the second time, which would move the cursor back over what has been printed since.
fn restore() {
    if is_taken() {
        // A terminal that refuses is gone, and there is nowhere left to complain.
        let _ = ratatui::try_restore();
        let _ = execute!(io::stdout(), cursor::Show);
    }
}

/// The same for a view that does not end by itself, perhaps because its terminal is stuck.
pub fn restore_in_time() {
    Worker::spawn(restore).finish_by(Instant::now() + RESTORE_TIME);
}

/// Raises `stop` when the system asks the program to end, and ends it if that is not enough.
pub fn stop_on_signal(stop: Arc<AtomicBool>) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let requested = {
        let _context = runtime.enter();
        stop_requested()?
    };
    thread::spawn(move || {
        runtime.block_on(requested);
        stop.store(true, Ordering::Relaxed);
        thread::sleep(STOP_TIME);
        restore_in_time();
        std::process::exit(0);
    });
    Ok(())
}
