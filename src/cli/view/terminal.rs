//! Takes over the terminal, and gives it back whatever happens.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use anyhow::{Context, ensure};
use ratatui::crossterm::{cursor, execute, terminal};

/// Fails unless there is a terminal to draw on, and then says what to do `instead`.
pub fn require(instead: &str) -> anyhow::Result<()> {
    ensure!(io::stdout().is_terminal(), "the view needs a terminal; {instead}");
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    ensure!(!is_dumb, "the view needs a terminal that can move its cursor, but TERM is `dumb`");
    Ok(())
}

/// Runs `view` on the alternate screen. A panic on any thread leaves it before the message is printed.
pub fn with_screen(
    view: impl FnOnce(&mut ratatui::DefaultTerminal) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let outcome = ratatui::try_init()
        .context("cannot take over the terminal")
        .and_then(|mut terminal| view(&mut terminal));
    restore();
    outcome
}

/// Whether the view still has the terminal.
pub fn is_taken() -> bool {
    terminal::is_raw_mode_enabled().unwrap_or(false)
}

/// Does nothing the second time, which would move the cursor back over what has been printed since.
pub fn restore() {
    if is_taken() {
        // A terminal that refuses is gone, and there is nowhere left to complain.
        let _ = ratatui::try_restore();
        let _ = execute!(io::stdout(), cursor::Show);
    }
}

/// Raises `stop` when the system asks the program to end.
pub fn stop_on_signal(stop: Arc<AtomicBool>) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let _context = runtime.enter();
    #[cfg(unix)]
    let signals = {
        use tokio::signal::unix::{SignalKind, signal};
        [signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?]
    };
    // Ctrl-C comes as a key.
    #[cfg(windows)]
    let signals = [tokio::signal::windows::ctrl_break()?];
    let (sender, mut requests) = tokio::sync::mpsc::unbounded_channel();
    for mut signal in signals {
        let sender = sender.clone();
        runtime.spawn(async move { sender.send(signal.recv().await) });
    }
    thread::spawn(move || {
        runtime.block_on(requests.recv());
        stop.store(true, Ordering::Relaxed);
    });
    Ok(())
}
