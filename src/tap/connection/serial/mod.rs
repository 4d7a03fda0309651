//! Serial ports. Only the bytes pass through the forwarding thread; all that can block is done on others.

mod adapter;
mod attendant;
mod claim;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod driver;
mod holder;
#[cfg(unix)]
mod marks;

use std::cell::Cell;
use std::io;
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Context, Poll};

use anyhow::{anyhow, bail, ensure};
use tokio::sync::watch;
use tokio::task::spawn_blocking;

use self::adapter::Adapter;
pub use self::adapter::serial_ports;
use self::attendant::Attendant;
use self::claim::Claim;
use self::holder::Holder;
use super::{Buffer, Configuring, Connection, Reading};
use crate::tap::end::Settings;
use crate::tap::handshake::{Inputs, Levels};
use crate::tap::remark::Remark;

const PSEUDO_TERMINALS: &str = "/dev/pts/";
const IF_BUSY: &str =
    "close the program that uses it, or point that program at a virtual port and put the tap in between";

/// Opens one port, as often as it takes.
pub struct Opener {
    adapter: Adapter,
    has_opened: bool,
}

impl Opener {
    pub async fn new(name: String) -> io::Result<Self> {
        Ok(Self { adapter: spawn_blocking(move || Adapter::named(&name)).await?, has_opened: false })
    }

    pub async fn open(&mut self, wanted: Settings, report: impl Fn(Remark)) -> anyhow::Result<Serial> {
        let adapter = self.adapter.clone();
        let is_reused = self.has_opened && adapter.name.starts_with(PSEUDO_TERMINALS);
        ensure!(!is_reused, "{} is not opened again, as it may be someone's terminal by now", adapter.name);
        claim::framing(wanted.format)?;

        let (name, sharing) = spawn_blocking(move || find(&adapter)).await??;
        sharing.into_iter().for_each(&report);
        let port = name.clone();
        let opening = spawn_blocking(move || Parts::open(&port, wanted)).await?;
        let (parts, took) = opening.map_err(|error| anyhow!("cannot open {name}: {}", explain(&error)))?;
        wanted.compare(took, &name).into_iter().for_each(report);
        self.has_opened = true;
        Ok(Serial { parts, name, settings: Rc::new(Cell::new(took)) })
    }
}

/// The port's name now. Fails if another program has it, whose settings and replies we would take.
fn find(adapter: &Adapter) -> anyhow::Result<(String, Option<Remark>)> {
    let name = adapter.current_name()?;
    let Some(holder) = Holder::of(&name) else { return Ok((name, None)) };
    // Whoever makes a pseudo-terminal usually keeps it open, without reading it.
    if !holder.port.starts_with(PSEUDO_TERMINALS) {
        bail!("cannot open {name}: the port is busy, as {holder} has it open; {IF_BUSY}");
    }
    let warning = format!("another program has {name} open: {holder}; what it reads there, poletap misses");
    Ok((name, Some(Remark::Warning(warning))))
}

/// The cause of a failure to open, and its cure.
fn explain(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such port; plug it in, or see `poletap ports` for its name".into(),
        io::ErrorKind::ResourceBusy | io::ErrorKind::WouldBlock => format!("the port is busy; {IF_BUSY}"),
        io::ErrorKind::PermissionDenied => "permission denied; join the group that owns the port, as with \
             `sudo usermod -aG dialout $USER`, and log in again"
            .into(),
        _ => format!("{error}; it is not a serial port or refuses these settings (see `poletap ports`)"),
    }
}

struct Parts {
    stream: driver::Stream,
    claim: Arc<Claim>,
    // Last, so that it is the attendant's thread that closes the port.
    attendant: Attendant,
}

impl Parts {
    fn open(name: &str, wanted: Settings) -> io::Result<(Self, Settings)> {
        let claim = Arc::new(Claim::open(name)?);
        let stream = driver::Stream::new(Arc::clone(&claim.port))?;
        let took = claim.configure(wanted, None)?;
        Ok((Self { stream, attendant: Attendant::start(Arc::clone(&claim)), claim }, took))
    }
}

/// An open port.
pub struct Serial {
    parts: Parts,
    name: String,
    /// As they were read back.
    settings: Rc<Cell<Settings>>,
}

impl Connection for Serial {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn poll_read(&mut self, cx: &mut Context<'_>, buffer: &mut Buffer) -> Poll<io::Result<Reading>> {
        self.parts.stream.poll_read(cx, buffer, self.settings.get().format)
    }

    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.parts.stream.poll_write(cx, bytes)
    }

    fn queued(&self) -> usize {
        self.parts.stream.queued()
    }

    fn inputs(&self) -> Option<&watch::Receiver<Inputs>> {
        self.parts.attendant.inputs.as_ref()
    }

    fn drive(&mut self, levels: Levels) {
        self.parts.attendant.drive(levels);
    }

    fn settings(&self) -> Option<Settings> {
        Some(self.settings.get())
    }

    fn configure(&mut self, wanted: Settings) -> Configuring {
        let (claim, outputs) = (Arc::clone(&self.parts.claim), self.parts.attendant.outputs());
        let (setting, settings) = (spawn_blocking(move || claim.configure(wanted, outputs)), Rc::clone(&self.settings));
        Box::pin(async move { setting.await?.inspect(|&took| settings.set(took)) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forbidden_port_names_the_group_to_join() {
        assert!(explain(&io::ErrorKind::PermissionDenied.into()).contains("usermod -aG dialout"));
    }
}
