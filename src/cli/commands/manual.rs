//! `poletap completions` and `poletap man`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;
use clap::Command;

use crate::cli::destination::Destination;

/// Print a script that completes poletap's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:
  poletap completions powershell >> $PROFILE
  poletap completions bash > ~/.local/share/bash-completion/completions/poletap")]
pub struct CompletionArgs {
    /// The shell
    shell: clap_complete::Shell,
}

impl CompletionArgs {
    pub fn run(self, mut program: Command) -> anyhow::Result<()> {
        // The generator panics if it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "poletap", &mut script);
        print(&script)
    }
}

/// Print the man page, or write one for every command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poletap man | man -l -\n  poletap man --into ~/.local/share/man/man1")]
pub struct ManArgs {
    /// Write poletap.1 and a page for each command into this folder
    #[arg(long, value_name = "FOLDER")]
    into: Option<PathBuf>,
}

impl ManArgs {
    pub fn run(self, program: Command) -> anyhow::Result<()> {
        if let Some(folder) = self.into {
            let written = std::fs::create_dir_all(&folder).and_then(|()| clap_mangen::generate_to(program, &folder));
            return written.with_context(|| format!("cannot write to {}", folder.display()));
        }
        let mut page = Vec::new();
        clap_mangen::Man::new(program).render(&mut page)?;
        print(&page)
    }
}

fn print(text: &[u8]) -> anyhow::Result<()> {
    let mut out = Destination::standard_output();
    out.write_all(text)?;
    out.commit()
}
