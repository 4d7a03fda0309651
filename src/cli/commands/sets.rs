//! `poletap sets`.

use crate::cli::decoding::TableArgs;
use crate::cli::destination::{Destination, SummaryFormat};
use crate::output::sets::{CommandList, SetList};
use crate::output::write_json;

/// List the command sets, or the commands of one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poletap sets\n  poletap sets escpos --model pos7300")]
pub struct Args {
    /// The set whose commands to list, or `printer`
    set: Option<String>,

    /// How to write the list
    #[arg(long, value_enum, default_value_t)]
    format: SummaryFormat,

    #[command(flatten)]
    tables: TableArgs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let dissectors = self.tables.load()?;
        let commands = match self.set.as_deref() {
            None => None,
            Some(name @ "printer") => Some(CommandList::new(name, dissectors.printer_commands())),
            Some(name) => Some(dissectors.set(name).map(|set| CommandList::new(set.name(), &set.commands))?),
        };
        let mut out = Destination::standard_output();
        match (commands, self.format, out.look()) {
            (Some(commands), SummaryFormat::Table, look) => commands.write_table(&mut out, look)?,
            (Some(commands), SummaryFormat::Json, _) => write_json(&mut out, &commands)?,
            (None, SummaryFormat::Table, look) => SetList::new(dissectors.sets()).write_table(&mut out, look)?,
            (None, SummaryFormat::Json, _) => write_json(&mut out, &SetList::new(dissectors.sets()))?,
        }
        out.commit()
    }
}
