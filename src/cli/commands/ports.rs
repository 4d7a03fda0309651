//! `poletap ports`.

use std::io::{self, Write};

use anyhow::Context;
use serde::Serialize;
use tokio_serial::{SerialPortInfo, SerialPortType};

use crate::cli::destination::SummaryFormat;
use crate::cli::message;
use crate::output::{printable, write_json};

/// List the serial ports, with their USB identity
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poletap ports")]
pub struct Args {
    /// How to print the list
    #[arg(long, value_enum, default_value_t)]
    format: SummaryFormat,
}

#[derive(Serialize)]
struct PortList {
    ports: Vec<PortRecord>,
}

#[derive(Serialize)]
pub struct PortRecord {
    pub name: String,
    /// The vendor and the product, as in `0403:6001`.
    usb_id: Option<String>,
    manufacturer: Option<String>,
    pub product: Option<String>,
    serial_number: Option<String>,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let ports = list()?;
        let mut output = io::stdout().lock();
        match self.format {
            SummaryFormat::Json => write_json(&mut output, &PortList { ports })?,
            SummaryFormat::Table if ports.is_empty() => {
                message::note("there are no serial ports; a USB adapter may need its driver");
            }
            SummaryFormat::Table => writeln!(output, "{}", table(&ports))?,
        }
        Ok(())
    }
}

/// The serial ports, with COM10 after COM9.
pub fn list() -> anyhow::Result<Vec<PortRecord>> {
    let found = crate::tap::serial_ports().context("cannot list the serial ports")?;
    Ok(sorted(found))
}

fn sorted(found: Vec<SerialPortInfo>) -> Vec<PortRecord> {
    let mut ports: Vec<_> = found.into_iter().map(PortRecord::from).collect();
    ports.sort_by_cached_key(|PortRecord { name, .. }| {
        let family = name.trim_end_matches(|c: char| c.is_ascii_digit());
        (family.to_owned(), name[family.len()..].parse::<u32>().ok())
    });
    ports
}

impl From<SerialPortInfo> for PortRecord {
    fn from(SerialPortInfo { port_name: name, port_type }: SerialPortInfo) -> Self {
        match port_type {
            SerialPortType::UsbPort(usb) => Self {
                name,
                usb_id: Some(format!("{:04x}:{:04x}", usb.vid, usb.pid)),
                manufacturer: usb.manufacturer,
                product: usb.product,
                serial_number: usb.serial_number,
            },
            _ => Self { name, usb_id: None, manufacturer: None, product: None, serial_number: None },
        }
    }
}

fn table(ports: &[PortRecord]) -> String {
    let mut table = comfy_table::Table::new();
    table.load_style(comfy_table::presets::NOTHING);
    table.set_header(["PORT", "USB ID", "MANUFACTURER", "PRODUCT", "SERIAL NUMBER"]);
    for PortRecord { name, usb_id, manufacturer, product, serial_number } in ports {
        let details = [usb_id, manufacturer, product, serial_number];
        let details = details.map(|detail| detail.as_deref().unwrap_or("-"));
        // The adapter chooses these strings, and must not drive the terminal with them.
        let cells = [name.as_str()].into_iter().chain(details);
        table.add_row(cells.map(printable));
    }
    table.column_iter_mut().for_each(|column| _ = column.set_padding((0, 2)));
    table.trim_fmt()
}

#[cfg(test)]
mod tests {
    use tokio_serial::UsbPortInfo;

    use super::*;

    #[test]
    fn ports_are_listed_by_number_with_their_usb_identity() {
        let usb = UsbPortInfo {
            vid: 0x0403,
            pid: 0x6001,
            serial_number: Some("A5\x1b02".into()),
            manufacturer: Some("FTDI".into()),
            product: Some("FT232R".into()),
        };
        let ports = sorted(vec![
            SerialPortInfo { port_name: "COM10".into(), port_type: SerialPortType::UsbPort(usb) },
            SerialPortInfo { port_name: "COM9".into(), port_type: SerialPortType::PciPort },
        ]);
        assert_eq!(
            table(&ports),
            "PORT   USB ID     MANUFACTURER  PRODUCT  SERIAL NUMBER\n\
             COM9   -          -             -        -\n\
             COM10  0403:6001  FTDI          FT232R   A5\u{FFFD}02"
        );
    }
}
