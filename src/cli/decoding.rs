//! The options of every command that decodes.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantNames;

use super::message;
use crate::charset::CodePage;
use crate::decode::{Decoding, Options, Selectors};
use crate::dissector::{CommandSet, Dissectors, Model};

/// No table comes near this size, so a larger file is something else.
const MAX_DISSECTOR_SIZE: u64 = 256 * 1024;

/// The options that choose the tables.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Decoding")]
pub struct TableArgs {
    /// The make of display, which then obeys only what its manual lists
    #[arg(long, default_value_t, value_parser = one_of::<Model>())]
    model: Model,

    /// A TOML file with a command set of your own; may be repeated
    #[arg(long, value_name = "FILE")]
    dissector: Vec<PathBuf>,
}

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Decoding")]
pub struct DecodingArgs {
    /// The command set that the host speaks at the start; see `poletap sets` [default: auto]
    #[arg(long)]
    set: Option<String>,

    #[command(flatten)]
    tables: TableArgs,

    /// The display's code page at power-on, such as cp850 or windows-1251 [default: cp437]
    #[arg(long, value_name = "PAGE")]
    code_page: Option<CodePage>,

    /// Whether a selector counts only between printer commands, or even inside an image
    #[arg(long, value_name = "WHERE", default_value_t, value_parser = one_of::<Selectors>())]
    selectors: Selectors,
}

fn one_of<T>() -> impl TypedValueParser<Value = T>
where
    T: VariantNames + FromStr<Err = strum::ParseError> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(T::VARIANTS).try_map(|name| name.parse::<T>())
}

impl TableArgs {
    pub fn load(&self) -> anyhow::Result<&'static Dissectors> {
        let read = |path: &PathBuf| {
            let text = read_text(path).with_context(|| format!("cannot read the dissector {}", path.display()))?;
            Ok((path.display().to_string(), text))
        };
        let files = self.dissector.iter().map(read).collect::<anyhow::Result<Vec<_>>>()?;
        let dissectors = Dissectors::with_files(self.model, files.iter().map(|(name, text)| (&**name, &**text)))?;
        Ok(Box::leak(Box::new(dissectors)))
    }
}

/// Notepad may have saved it with a byte-order mark, or in UTF-16.
fn read_text(path: &Path) -> anyhow::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_DISSECTOR_SIZE + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MAX_DISSECTOR_SIZE, "it is larger than {MAX_DISSECTOR_SIZE} bytes");
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(&bytes);
    ensure!(!is_damaged, "it is not text in UTF-8 or UTF-16");
    Ok(text.into_owned())
}

impl DecodingArgs {
    pub fn load(&self) -> anyhow::Result<Decoding> {
        let dissectors = self.tables.load()?;
        let mut options = Options::default().selectors(self.selectors);
        if let Some(name) = self.set.as_deref().filter(|&name| name != "auto") {
            options = options.set(dissectors.set(name).context("--set")?);
        }
        if let Some(page) = self.code_page {
            options = options.code_page(page);
        }
        Ok(Decoding { dissectors, options })
    }

    /// The files that no output may replace.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.tables.dissector.iter().map(PathBuf::as_path)
    }
}

#[derive(clap::Args, Default)]
pub struct ModeArgs {
    /// The command set that the display is in, if it may differ from the host's
    #[arg(long, value_name = "SET")]
    mode: Option<String>,
}

impl ModeArgs {
    pub fn resolve(&self, decoding: Decoding) -> anyhow::Result<Option<&'static CommandSet>> {
        let Decoding { dissectors, .. } = decoding;
        let mode = self.mode.as_deref().map(|name| dissectors.set(name).context("--mode")).transpose()?;
        if let Some(lacked) = mode.filter(|mode| !mode.is_on_model) {
            let (model, modes) = (dissectors.model(), dissectors.modes().map(CommandSet::name).collect::<Vec<_>>());
            message::warning(format_args!("a {model} has no {} mode; it has {}", lacked.name(), modes.join(", ")));
        }
        Ok(mode)
    }
}
