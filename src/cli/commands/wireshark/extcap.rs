//! Wireshark's interface for capture programs, "extcap": it asks questions, then starts a tap.
//!
//! Wireshark shows whatever reaches standard error as a failure, so only failures go there.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, ensure};
use clap::Parser;

use crate::cli::commands::ports;
use crate::cli::commands::tap::EndArgs;
use crate::cli::decoding::{DecodingArgs, ModeArgs};
use crate::cli::listing::Listing;
use crate::output::{FrameFormat, Look};
use crate::pcapng;
use crate::tap;
use crate::wire::{Event, LineEvent};

const NO_FILTERS: &str = "poletap has no capture filters; use a display filter";

/// Answers Wireshark, if it is Wireshark that started the program.
pub fn run_as_extcap(args: &[OsString]) -> Option<anyhow::Result<()>> {
    let first = args.get(1)?.to_str()?;
    let has = |flag: &str| args.iter().any(|arg| arg == flag);
    if first != "--capture" && !first.starts_with("--extcap-") {
        return None;
    }
    Some(if has("--capture") { Capture::parse_from(args).run() } else { answer(has) })
}

fn answer(has: impl Fn(&str) -> bool) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    if has("--extcap-interfaces") {
        writeln!(out, "extcap {{version={}}}", env!("CARGO_PKG_VERSION"))?;
        writeln!(out, "interface {{value=poletap}}{{display=Customer display tap}}")?;
    } else if has("--extcap-dlts") {
        let number = u32::from(pcapng::LINK_TYPE);
        writeln!(out, "dlt {{number={number}}}{{name=WIRESHARK_UPPER_PDU}}{{display=poletap}}")?;
    } else if has("--extcap-config") {
        describe_options(&mut out)?;
    } else if has("--extcap-capture-filter") {
        writeln!(out, "{NO_FILTERS}")?;
    }
    Ok(())
}

/// Describes the dialog behind the gear. Each field is an option of `poletap tap`.
fn describe_options(out: &mut impl Write) -> anyhow::Result<()> {
    let ports: Vec<_> = ports::list().unwrap_or_default().into_iter().map(|port| port.name).collect();
    let end = format!(
        "{{type=string}}{{required=true}}{{tooltip=A serial port (found: {}), pty:LINK, \
         tcp:HOST:PORT, listen:[ADDRESS:]PORT or, for the device, none}}",
        if ports.is_empty() { "no ports".into() } else { ports.join(", ") }
    );
    let set = "{type=string}{tooltip=A name from `poletap sets`, such as escpos; may be left empty}";
    let options = [
        ("host", "Host (the till)", &*end),
        ("device", "Device (the display)", &end),
        ("baud", "Baud rate", "{type=unsigned}{default=9600}"),
        ("line", "Data bits, parity and stop bits", "{type=string}{default=8N1}"),
        ("flow", "Flow control", "{type=string}{tooltip=auto, none, dsr, cts or xon-xoff; may be left empty}"),
        ("listen-only", "Listen only (Y cable)", "{type=boolflag}"),
        ("set", "The host's command set", set),
        ("mode", "The display's command set", set),
    ];
    for (number, (call, display, details)) in options.into_iter().enumerate() {
        writeln!(out, "arg {{number={number}}}{{call=--{call}}}{{display={display}}}{details}")?;
    }
    Ok(())
}

#[derive(Parser)]
#[command(name = "poletap")]
struct Capture {
    #[arg(long)]
    capture: bool,

    #[arg(long)]
    extcap_interface: Option<String>,

    #[arg(long)]
    extcap_version: Option<String>,

    #[arg(long, default_value = "")]
    extcap_capture_filter: String,

    /// A FIFO or, on Windows, a named pipe
    #[arg(long)]
    fifo: PathBuf,

    #[command(flatten)]
    line: EndArgs,

    #[command(flatten)]
    decoding: DecodingArgs,

    #[command(flatten)]
    mode: ModeArgs,
}

impl Capture {
    fn run(self) -> anyhow::Result<()> {
        // First of all, as Wireshark waits for it even if the rest fails.
        let pipe = File::options().write(true).open(&self.fifo);
        let pipe = pipe.with_context(|| format!("cannot open {}", self.fifo.display()))?;
        ensure!(self.extcap_capture_filter.is_empty(), NO_FILTERS);
        let decoding = self.decoding.load()?;
        let mut listing = Listing::new(decoding, pipe, FrameFormat::Pcap, Look::default())?
            .with_findings(self.mode.resolve(decoding)?);
        listing.flush()?;

        tap::run(&self.line.config(), None, move |feed| {
            let listed = feed.read(|event| match event {
                Event::Note(_) => Ok(()),
                Event::Warning(text) => listing.event(Event::Line(None, LineEvent::Status(text))),
                _ => listing.event(event),
            });
            // With Wireshark gone, nobody would be left to stop the tap and free its ports.
            if listed.and_then(|()| listing.finish()).is_err() {
                feed.stopper().stop();
            }
        })?;
        Ok(())
    }
}
