//! `poletap translate`, and what `tap --translate` shares with it.

mod live;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantNames;

pub use self::live::LiveArgs;
use crate::charset::CodePage;
use crate::cli::destination::Destination;
use crate::cli::job::JobArgs;
use crate::cli::speaking::{mode_named, remark_on, tell};
use crate::decode::Decoding;
use crate::dissector::{Dissectors, Model};
use crate::encode::{Pole, Screens, Source, Translator};
use crate::wire::{Chunk, Event};

/// So many of the host's bytes are translated before the result is written, which bounds what is held.
const PIECE: usize = 4096;

/// Rewrite a capture for a display in another mode
#[derive(clap::Args)]
#[command(after_help = "Example:
  poletap translate capture.log --mode escpos -o escpos.bin
  poletap translate capture.log --mode logic --model vd220 -o logic.bin

`poletap tap --translate` does the same on a live line.")]
pub struct Args {
    /// The command set that the display is in
    #[arg(long, value_name = "SET")]
    mode: String,

    /// Write the bytes to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    host: HostArgs,

    #[command(flatten)]
    job: JobArgs,
}

/// What the host was written for, where that is not the display.
#[derive(clap::Args)]
#[command(next_help_heading = "Translating")]
struct HostArgs {
    /// The make of display that the host is written for [default: as --model]
    #[arg(long, value_name = "MODEL")]
    #[arg(value_parser = PossibleValuesParser::new(Model::VARIANTS).try_map(|it| it.parse::<Model>()))]
    host_model: Option<Model>,

    /// The code page of the host's text, whatever page it selects [default: inferred]
    #[arg(long, value_name = "PAGE")]
    host_code_page: Option<CodePage>,
}

impl HostArgs {
    fn source(&self, decoding: Decoding) -> anyhow::Result<Source<'static>> {
        let dissectors = self.host_model.map_or(decoding.dissectors, Dissectors::shared);
        let options = match decoding.options.given_set() {
            Some(set) => decoding.options.set(dissectors.set(set.name()).context("--host-model")?),
            None => decoding.options,
        };
        Ok(Source { dissectors, options, page: self.host_code_page })
    }
}

fn pole(decoding: Decoding, mode: &str) -> anyhow::Result<Pole<'static>> {
    let mode = mode_named(decoding.dissectors, mode).context("--mode")?;
    Ok(Pole { page: decoding.options.power_on_page(), ..Pole::new(decoding.dissectors, mode) })
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let job = self.job.open()?;
        let pole = pole(job.decoding, &self.mode)?;
        let mut translator = Translator::new(self.host.source(job.decoding)?, pole, Screens::Every);
        let mut out = match Destination::file_if_named(self.output.as_deref(), &job.inputs)? {
            Some(file) => file,
            None => {
                ensure!(
                    !io::stdout().is_terminal(),
                    "the bytes are not for a terminal: name a file with -o, or use a pipe"
                );
                Destination::binary_output()?
            }
        };
        job.events(|event| match event {
            Event::Data(chunk) => chunk.bytes.chunks(PIECE).try_for_each(|bytes| {
                translator.event(Event::Data(Chunk { bytes, ..chunk }));
                pass_on(&mut translator, pole, &mut out)
            }),
            _ => {
                translator.event(event);
                pass_on(&mut translator, pole, &mut out).and_then(|()| out.flush())
            }
        })?;
        translator.finish();
        pass_on(&mut translator, pole, &mut out)?;
        out.commit()
    }
}

fn pass_on(translator: &mut Translator<'_>, pole: Pole<'_>, out: &mut Destination) -> io::Result<()> {
    let mut bytes = Vec::new();
    translator.pull(&mut bytes);
    std::iter::from_fn(|| translator.take_caveat()).for_each(|caveat| tell(remark_on(&caveat, pole)));
    out.write_all(&bytes)
}
