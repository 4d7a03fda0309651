//! `--list-conversations`.

use std::io::{self, Write};

use anyhow::{Context, ensure};

use super::progress::{Printing, Progress};
use super::source::Source;
use crate::capture::{self, Options};

pub fn print(Source { name, reader, length }: Source, options: &Options) -> anyhow::Result<()> {
    let progress = Progress::new(length, Printing::AtTheEnd);
    let conversations = capture::conversations(progress.watch(reader), options);
    drop(progress);
    let conversations = conversations.with_context(|| name.clone())?;
    ensure!(!conversations.is_empty(), "{name} holds no traffic");

    let mut out = io::stdout().lock();
    writeln!(out, "{:>4}  {:>12}  {:>12}  CONVERSATION", "NO.", "HOST BYTES", "DEVICE BYTES")?;
    for it in conversations {
        // The name comes from the capture, and must not drive the terminal.
        let name = it.to_string().replace(char::is_control, "\u{FFFD}");
        let mark = if it.is_likeliest { "  <- likeliest" } else { "" };
        writeln!(out, "{:>4}  {:>12}  {:>12}  {name}{mark}", it.number, it.host_bytes, it.device_bytes)?;
    }
    Ok(())
}
