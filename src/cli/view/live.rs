//! `poletap tap --view`.

use std::sync::atomic::Ordering;
use std::thread;

use super::app::Source;
use super::intake::Intake;
use super::session::Session;
use super::terminal;
use crate::CommandSet;
use crate::cli::decoding::Decoding;
use crate::cli::message;
use crate::tap::{self, Config, Feed, Summary};

/// Runs the tap in the view, until the user quits or a signal comes.
pub fn tap(config: &Config, decoding: Decoding, mode: Option<&'static CommandSet>) -> anyhow::Result<Summary> {
    terminal::require("without --view, the tap writes to a file or a pipe")?;
    let source = Source::Tap(format!("{} ↔ {}", config.host, config.device));
    let (intake, session) = Session::new(decoding, mode, source);
    let summary = tap::run(config, move |feed| show(&feed, intake, session));
    // The tap leaves a view behind that is slow to end.
    terminal::restore_in_time();
    summary
}

fn show(feed: &Feed, mut intake: Intake, session: Session) {
    let (stop, stopper) = (session.stop_flag(), feed.stopper());
    let view = thread::spawn(move || match session.run() {
        Ok(()) => stopper.stop(),
        Err(error) => message::warning(format_args!("the view has failed, forwarding goes on: {error:#}")),
    });
    if feed.read(|event| intake.event(event)).is_err() {
        let _ = feed.read(|event| {
            if view.is_finished() {
                message::remark(event);
            }
            Ok(())
        });
    }
    stop.store(true, Ordering::Relaxed);
    // A panic has printed its own message.
    let _ = view.join();
}
