//! `poletap wireshark`.

mod extcap;
mod install;

pub use self::extcap::run_as_extcap;

/// Add poletap to Wireshark, or remove it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poletap wireshark install")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Install the dissector and the capture interface for this user
    #[command(after_help = "Example:\n  poletap wireshark install")]
    Install,
    /// Remove both again
    #[command(after_help = "Example:\n  poletap wireshark uninstall")]
    Uninstall,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        match self.action {
            Action::Install => install::install(),
            Action::Uninstall => install::uninstall(),
        }
    }
}
