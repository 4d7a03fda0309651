//! Takes over the terminal, and gives it back whatever happens.

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{panic, thread};

use anyhow::{Context, ensure};
use ratatui_crossterm::CrosstermBackend;
use ratatui_crossterm::crossterm::{cursor, execute, terminal};

use crate::tap::{Worker, on_stop};

/// How long the view has to end after a signal.
const STOP_TIME: Duration = Duration::from_secs(1);
const RESTORE_TIME: Duration = Duration::from_millis(500);

pub type Terminal = ratatui::Terminal<CrosstermBackend<io::Stdout>>;

/// Fails unless there is a terminal to draw on, and then says what to do `instead`.
pub fn require(instead: &str) -> anyhow::Result<()> {
    ensure!(io::stdout().is_terminal(), "the view needs a terminal; {instead}");
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    ensure!(!is_dumb, "the view needs a terminal that can move its cursor, but TERM is `dumb`");
    Ok(())
}

/// Runs `view` on the alternate screen. A panic on any thread leaves it before the message is printed.
pub fn with_screen(view: impl FnOnce(&mut Terminal) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let print_panic = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        restore();
        print_panic(panic);
    }));
    let outcome = take().context("cannot take over the terminal").and_then(|terminal| {
        // Dropping it only shows the cursor, as `restore` does, and panics if the terminal has hung up.
        view(&mut ManuallyDrop::new(terminal))
    });
    restore();
    outcome
}

fn take() -> io::Result<Terminal> {
    terminal::enable_raw_mode()?;
    execute!(io::stdout(), terminal::EnterAlternateScreen)?;
    Terminal::new(CrosstermBackend::new(io::stdout()))
}

/// Whether the view still has the terminal.
pub fn is_taken() -> bool {
    terminal::is_raw_mode_enabled().unwrap_or(false)
}

/// Does nothing the second time, which would move the cursor back over what has been printed since.
fn restore() {
    if is_taken() {
        // A terminal that refuses is gone, and there is nowhere left to complain.
        let _ = terminal::disable_raw_mode();
        let _ = execute!(io::stdout(), terminal::LeaveAlternateScreen, cursor::Show);
    }
}

/// The same for a view that does not end by itself, perhaps because its terminal is stuck.
pub fn restore_in_time() {
    Worker::spawn(restore).finish_by(Instant::now() + RESTORE_TIME);
}

/// Raises `stop` when the system asks the program to end, and ends it if that is not enough.
pub fn stop_on_signal(stop: Arc<AtomicBool>) -> io::Result<()> {
    on_stop(move || {
        stop.store(true, Ordering::Relaxed);
        thread::sleep(STOP_TIME);
        restore_in_time();
        std::process::exit(0);
    })
}
