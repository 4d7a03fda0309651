//! `poletap wireshark`.

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        anyhow::bail!("`wireshark` is not built yet")
    }
}

/// Answers Wireshark, if it is Wireshark that started the program.
pub fn run_as_extcap() -> Option<anyhow::Result<()>> {
    None
}
