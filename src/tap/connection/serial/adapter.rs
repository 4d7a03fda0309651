//! Finds a serial port, which may be unplugged and come back under another name.

use anyhow::anyhow;
use tokio_serial::{SerialPortInfo, SerialPortType};

/// The hardware behind a port's name. Listing the ports can block.
#[derive(Clone)]
pub struct Adapter {
    pub name: String,
    /// Its USB identity, if that tells it from all others.
    identity: Option<Identity>,
}

/// Not the name of the product, which on Windows ends in that of the port.
#[derive(Clone, PartialEq, Eq)]
struct Identity {
    vendor: u16,
    product: u16,
    serial_number: String,
}

impl Identity {
    fn of(port: &SerialPortInfo) -> Option<Self> {
        let SerialPortType::UsbPort(usb) = &port.port_type else { return None };
        Some(Self { vendor: usb.vid, product: usb.pid, serial_number: usb.serial_number.clone()? })
    }
}

impl Adapter {
    pub fn named(name: &str) -> Self {
        Self::among(name, &serial_ports().unwrap_or_default())
    }

    pub fn current_name(&self) -> anyhow::Result<String> {
        self.name_among(|| serial_ports().unwrap_or_default())
    }

    fn among(name: &str, ports: &[SerialPortInfo]) -> Self {
        let listed = call_out_name(name.trim_start_matches(r"\\.\"));
        let identity = ports.iter().find(|port| port.port_name.eq_ignore_ascii_case(&listed)).and_then(Identity::of);
        // Cheap adapters share one serial number.
        let is_unique = ports.iter().filter(|port| Identity::of(port) == identity).count() == 1;
        Self { name: name.to_owned(), identity: identity.filter(|_| is_unique) }
    }

    fn name_among(&self, ports: impl FnOnce() -> Vec<SerialPortInfo>) -> anyhow::Result<String> {
        if self.identity.is_none() {
            return Ok(self.name.clone());
        }
        let port = ports().into_iter().find(|port| Identity::of(port) == self.identity);
        port.map(|port| port.port_name).ok_or_else(|| anyhow!("{} is unplugged", self.name))
    }
}

/// The serial ports that the system knows, each once.
pub fn serial_ports() -> tokio_serial::Result<Vec<SerialPortInfo>> {
    // The crate panics without this folder, which some containers lack.
    if cfg!(target_os = "linux") && std::fs::read_dir("/sys/class/tty").is_err() {
        return Ok(Vec::new());
    }
    tokio_serial::available_ports().map(without_twins)
}

/// macOS has two names for each port. This is the one for a program that does not wait for a call.
fn call_out_name(name: &str) -> String {
    name.replacen("/dev/tty.", "/dev/cu.", 1)
}

fn without_twins(mut ports: Vec<SerialPortInfo>) -> Vec<SerialPortInfo> {
    let names: Vec<_> = ports.iter().map(|port| port.port_name.clone()).collect();
    ports.retain(|port| {
        let twin = call_out_name(&port.port_name);
        twin == port.port_name || !names.contains(&twin)
    });
    ports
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
            product: Some(format!("USB Serial Port ({name})")),
        };
        SerialPortInfo { port_name: name.into(), port_type: SerialPortType::UsbPort(usb) }
    }

    /// The name under which a port is looked for, once the ports have changed.
    fn found(name: &str, before: &[SerialPortInfo], after: &[SerialPortInfo]) -> Option<String> {
        Adapter::among(name, &without_twins(before.to_vec())).name_among(|| without_twins(after.to_vec())).ok()
    }

    #[test]
    fn an_adapter_is_followed_to_its_new_name_and_not_confused_with_another() {
        let before = [usb("COM3", Some("A")), usb("COM4", Some("B"))];
        let swapped = [usb("COM3", Some("B")), usb("COM4", Some("A"))];
        for name in ["COM3", "com3", r"\\.\COM3"] {
            assert_eq!(found(name, &before, &swapped).unwrap(), "COM4");
        }
        assert_eq!(found("COM3", &before, &swapped[..1]), None);
    }

    #[test]
    fn an_adapter_without_a_number_of_its_own_goes_by_its_name() {
        let twins = [usb("COM3", Some("0001")), usb("COM4", Some("0001"))];
        assert_eq!(found("COM3", &twins, &twins[1..]).unwrap(), "COM3");
        assert_eq!(found("COM3", &[usb("COM3", None)], &[usb("COM4", None)]).unwrap(), "COM3");
    }

    #[test]
    fn the_two_names_that_macos_gives_an_adapter_are_one() {
        let plugged = |at: &str| ["tty", "cu"].map(|kind| usb(&format!("/dev/{kind}.usbserial-{at}"), Some("A")));
        assert_eq!(found("/dev/tty.usbserial-1", &plugged("1"), &plugged("2")).unwrap(), "/dev/cu.usbserial-2");
    }
}
