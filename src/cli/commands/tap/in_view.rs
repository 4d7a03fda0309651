//! `poletap tap --view`.

use std::sync::atomic::Ordering;
use std::thread;

use crate::cli::destination::Destination;
use crate::cli::message;
use crate::decode::Decoding;
use crate::dissector::CommandSet;
use crate::tap::{self, Config, Feed, Filter, Summary};
use crate::view::{Diagnoser, Origin, Session, terminal};

/// Runs the tap in the view, until the user quits or a signal comes.
pub fn run(
    config: &Config,
    filter: Option<Box<dyn Filter>>,
    decoding: Decoding,
    mode: Option<&'static CommandSet>,
) -> anyhow::Result<Summary> {
    terminal::require("without --view, the tap writes to a file or a pipe")?;
    let source = Origin::Tap(format!("{} ↔ {}", config.host, config.device));
    let (diagnoser, session) = Session::new(decoding, mode, source);
    let summary = tap::run(config, filter, move |feed| show(&feed, diagnoser, session));
    // The tap leaves a view behind that is slow to end.
    terminal::restore_in_time();
    summary
}

fn show(feed: &Feed, mut diagnoser: Diagnoser, session: Session) {
    let (stop, stopper) = (session.stop_flag(), feed.stopper());
    let view = thread::spawn(move || match session.run(Destination::standard_output().look()) {
        Ok(()) => stopper.stop(),
        Err(error) => message::warning(format_args!("the view has failed, forwarding goes on: {error:#}")),
    });
    if feed.read(|event| diagnoser.event(event)).is_err() {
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
