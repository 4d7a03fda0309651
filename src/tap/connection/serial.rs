//! Serial ports, which may be unplugged and come back under another name.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use anyhow::{anyhow, bail};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::task::spawn_blocking;
use tokio_serial::{
    ClearBuffer, DataBits, ErrorKind, SerialPort, SerialPortInfo, SerialPortType, SerialStream, StopBits,
};

use super::{Connection, Handshake, Settings};
use crate::tap::handshake::Levels;
use crate::wire::{CharacterFormat, Parity};

/// The hardware behind a port's name.
#[derive(Clone)]
pub struct Adapter {
    name: String,
    /// Its USB identity, if that tells it from all others.
    identity: Option<SerialPortType>,
    opened_before: bool,
}

impl Adapter {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), identity: identity(name, &ports()), opened_before: false }
    }

    pub async fn open(&mut self, settings: Settings) -> anyhow::Result<Serial> {
        if self.opened_before && self.name.starts_with("/dev/pts/") {
            bail!("{} is not opened again, as it may be someone's terminal by now", self.name);
        }
        let adapter = self.clone();
        // A USB driver can take seconds, during which the other end must be served.
        let opening = spawn_blocking(move || Serial::open(adapter.current_name(ports)?, settings));
        let serial = opening.await??;
        self.opened_before = true;
        Ok(serial)
    }

    fn current_name(self, ports: impl FnOnce() -> Vec<SerialPortInfo>) -> anyhow::Result<String> {
        let Some(identity) = self.identity else { return Ok(self.name) };
        let port = ports().into_iter().find(|port| port.port_type == identity);
        port.map(|port| port.port_name).ok_or_else(|| anyhow!("{} is unplugged", self.name))
    }
}

/// The serial ports that the system knows.
pub fn serial_ports() -> tokio_serial::Result<Vec<SerialPortInfo>> {
    // The crate panics without this folder, which some containers lack.
    if cfg!(target_os = "linux") && std::fs::read_dir("/sys/class/tty").is_err() {
        return Ok(Vec::new());
    }
    tokio_serial::available_ports()
}

fn ports() -> Vec<SerialPortInfo> {
    serial_ports().unwrap_or_default()
}

fn identity(name: &str, ports: &[SerialPortInfo]) -> Option<SerialPortType> {
    let identity = &ports.iter().find(|port| port.port_name.eq_ignore_ascii_case(name))?.port_type;
    let numbered = matches!(identity, SerialPortType::UsbPort(usb) if usb.serial_number.is_some());
    // Cheap adapters share one serial number.
    let unique = ports.iter().filter(|port| port.port_type == *identity).count() == 1;
    (numbered && unique).then(|| identity.clone())
}

pub struct Serial {
    stream: SerialStream,
    name: String,
    sensed: Option<Levels>,
    driven: Option<Levels>,
}

impl Serial {
    fn open(name: String, Settings { baud, format }: Settings) -> anyhow::Result<Self> {
        let (data_bits, parity, stop_bits) = framing(format)?;
        let builder = tokio_serial::new(&name, baud).data_bits(data_bits).parity(parity).stop_bits(stop_bits);
        match SerialStream::open(&builder) {
            Ok(stream) => Ok(Self { stream, name, sensed: None, driven: None }),
            Err(error) => bail!("cannot open {name}: {}", explain(&name, &error)),
        }
    }
}

fn framing(format: CharacterFormat) -> io::Result<(DataBits, tokio_serial::Parity, StopBits)> {
    let unsupported = || io::Error::other(format!("cannot set a port to {format}; use parity N, E or O"));
    let parity = match format.parity {
        Parity::None => tokio_serial::Parity::None,
        Parity::Odd => tokio_serial::Parity::Odd,
        Parity::Even => tokio_serial::Parity::Even,
        Parity::Mark | Parity::Space => return Err(unsupported()),
    };
    let data_bits = format.data_bits.try_into().map_err(|()| unsupported())?;
    let stop_bits = format.stop_bits.try_into().map_err(|()| unsupported())?;
    Ok((data_bits, parity, stop_bits))
}

/// The cause of a failure to open, and its cure.
fn explain(name: &str, error: &tokio_serial::Error) -> String {
    const MISSING: &str = "there is no such port; plug it in, or see `poletap ports` for its name";
    let listed = || ports().iter().any(|port| port.port_name.eq_ignore_ascii_case(name));
    match error.kind() {
        ErrorKind::Io(io::ErrorKind::NotFound) => MISSING.into(),
        // Windows reports a missing port and a busy one alike.
        ErrorKind::NoDevice if cfg!(windows) && !listed() => MISSING.into(),
        ErrorKind::NoDevice => "the port is busy; close the program that uses it, or point that \
                                program at a virtual port and put the tap in between"
            .into(),
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
            "permission denied; join the group that owns the port, as with \
             `sudo usermod -aG dialout $USER`, and log in again"
                .into()
        }
        _ => format!("{error}; it is not a serial port or refuses these settings (see `poletap ports`)"),
    }
}

impl Handshake for Serial {
    fn sense(&mut self) -> Option<Levels> {
        // One failure to answer does not mean that a port has lost its lines.
        if let (Ok(ready), Ok(clear)) = (self.stream.read_data_set_ready(), self.stream.read_clear_to_send()) {
            self.sensed = Some(Levels { ready, clear });
        }
        self.sensed
    }

    fn drive(&mut self, levels: Levels) {
        if self.driven.replace(levels) != Some(levels) {
            // A port without these lines refuses, and carries bytes all the same.
            let _ = self.stream.write_data_terminal_ready(levels.ready);
            let _ = self.stream.write_request_to_send(levels.clear);
        }
    }
}

impl Connection for Serial {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn poll_read(&mut self, cx: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(cx, buffer)
    }

    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(cx, bytes)
    }

    fn configure(&mut self, Settings { baud, format }: Settings) -> io::Result<()> {
        let (data_bits, parity, stop_bits) = framing(format)?;
        self.stream.set_baud_rate(baud)?;
        self.stream.set_data_bits(data_bits)?;
        self.stream.set_parity(parity)?;
        Ok(self.stream.set_stop_bits(stop_bits)?)
    }

    fn is_sending(&self) -> bool {
        self.stream.bytes_to_write().is_ok_and(|count| count > 0)
    }
}

impl Drop for Serial {
    /// Closing waits for unsent bytes, on Linux for up to half a minute.
    fn drop(&mut self) {
        if self.is_sending() {
            let _ = self.stream.clear(ClearBuffer::Output);
        }
    }
}

#[cfg(test)]
mod tests {
    use tokio_serial::UsbPortInfo;

    use super::*;

    fn usb(name: &str, serial_number: Option<&str>) -> SerialPortInfo {
        let usb = UsbPortInfo {
            vid: 0x0403,
            pid: 0x6001,
            serial_number: serial_number.map(str::to_owned),
            manufacturer: None,
            product: None,
        };
        SerialPortInfo { port_name: name.into(), port_type: SerialPortType::UsbPort(usb) }
    }

    /// The name under which COM3 is looked for, once the ports have changed.
    fn found(before: &[SerialPortInfo], after: &[SerialPortInfo]) -> Option<String> {
        let identity = identity("COM3", before);
        let adapter = Adapter { name: "COM3".into(), identity, opened_before: true };
        adapter.current_name(|| after.to_vec()).ok()
    }

    #[test]
    fn an_adapter_is_followed_to_its_new_name_and_not_confused_with_another() {
        let before = [usb("COM3", Some("A")), usb("COM4", Some("B"))];
        let swapped = [usb("COM3", Some("B")), usb("COM4", Some("A"))];
        assert_eq!(found(&before, &swapped).unwrap(), "COM4");
        assert_eq!(found(&before, &swapped[..1]), None);
    }

    #[test]
    fn an_adapter_without_a_number_of_its_own_goes_by_its_name() {
        let twins = [usb("COM3", Some("0001")), usb("COM4", Some("0001"))];
        assert_eq!(found(&twins, &twins[1..]).unwrap(), "COM3");
        assert_eq!(found(&[usb("COM3", None)], &[usb("COM4", None)]).unwrap(), "COM3");
    }

    #[test]
    fn a_forbidden_port_names_the_group_to_join() {
        let error = tokio_serial::Error::new(ErrorKind::Io(io::ErrorKind::PermissionDenied), "");
        assert!(explain("/dev/ttyUSB0", &error).contains("usermod -aG dialout"));
    }
}
