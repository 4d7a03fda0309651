//! The option that says when a device takes bytes, for every command that writes to one.

use crate::tap::Flow;

#[derive(Clone, Copy, clap::Args)]
pub struct FlowArgs {
    /// How the display says that it is busy
    #[arg(long, value_enum, default_value_t)]
    pub flow: Flow,
}
