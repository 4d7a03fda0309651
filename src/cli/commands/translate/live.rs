//! `poletap tap --translate`: a translator as the tap's filter. It adds only the clock.

use std::time::{Duration, Instant};

use anyhow::{Context, ensure};

use super::{HostArgs, pole};
use crate::cli::speaking::{on_line, remark_on};
use crate::decode::Decoding;
use crate::dissector::{CommandSet, Dissectors};
use crate::encode::{Pole, Screens, Translator};
use crate::tap::{Config, Filter, Remark};
use crate::wire::{Chunk, Event};

/// How often a host that never pauses is checked for a finished screen. It takes two checks to find one.
const HURRY_PERIOD: Duration = Duration::from_millis(15);
/// Nothing tells that a display was switched off and on. So after this much silence, a screen is painted in full.
const LULL: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
pub struct LiveArgs {
    /// Rewrite what the host sends for a display in --mode; the recording keeps the host's own bytes
    #[arg(long, requires = "mode", conflicts_with = "listen_only", help_heading = "Translating")]
    translate: bool,

    #[command(flatten)]
    host: HostArgs,
}

impl LiveArgs {
    /// The filter, if one is asked for.
    pub fn filter(
        &self,
        config: &Config,
        decoding: Decoding,
        mode: Option<&CommandSet>,
    ) -> anyhow::Result<Option<Box<dyn Filter>>> {
        if !self.translate {
            let HostArgs { host_model, host_code_page } = self.host;
            ensure!(
                host_model.is_none() && host_code_page.is_none(),
                "--host-model and --host-code-page need --translate"
            );
            return Ok(None);
        }
        let pole = pole(decoding, mode.context("--translate needs --mode")?.name())?;
        let pole = on_line(pole, config.device_settings.format)?;
        // To choose a page takes their tables, which would otherwise be loaded while a screen waits.
        pole.possible_models().for_each(|model| _ = Dissectors::shared(model));
        let translator = Translator::new(self.host.source(decoding)?, pole, Screens::Latest);
        Ok(Some(Box::new(Live { translator, pole, last_hurried: None, last_heard: Instant::now() })))
    }
}

struct Live {
    translator: Translator<'static>,
    pole: Pole<'static>,
    /// Absent while the host is silent.
    last_hurried: Option<Instant>,
    last_heard: Instant,
}

impl Filter for Live {
    fn push(&mut self, from_host: &[u8]) {
        let now = Instant::now();
        if now - std::mem::replace(&mut self.last_heard, now) >= LULL {
            self.translator.distrust_display();
        }
        self.translator.event(Event::Data(Chunk::host(from_host)));
        if now - *self.last_hurried.get_or_insert(now) >= HURRY_PERIOD {
            self.last_hurried = Some(now);
            self.translator.hurry();
        }
    }

    fn pause(&mut self) {
        self.last_hurried = None;
        self.translator.event(Event::Idle);
    }

    fn pull(&mut self, to_device: &mut Vec<u8>) {
        self.translator.pull(to_device);
    }

    fn is_full(&self) -> bool {
        self.translator.is_full()
    }

    fn device_is_new(&mut self) {
        self.translator.display_is_new();
    }

    fn take_remark(&mut self) -> Option<Remark> {
        self.translator.take_caveat().map(|caveat| remark_on(&caveat, self.pole))
    }
}
