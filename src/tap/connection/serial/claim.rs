//! A serial port while it is ours. Every call here can block, for seconds on a USB adapter.

use std::io;
use std::sync::Arc;

use serial2::SerialPort;

use super::driver;
use crate::tap::end::Settings;
use crate::tap::handshake::Levels;
use crate::wire::{CharacterFormat, Parity};

/// A driver may report the rate that its divisor really gives. Within one part in this many, it is the one asked for.
const TOLERANCE: u32 = 50;

/// Dropping it discards what has not left, and puts the settings back.
pub struct Claim {
    pub port: Arc<SerialPort>,
    found: serial2::Settings,
}

impl Claim {
    /// Changes no setting.
    pub fn open(name: &str) -> io::Result<Self> {
        let port = driver::open(name)?;
        Ok(Self { found: port.get_configuration()?, port: Arc::new(port) })
    }

    /// Waits for the last character, sets the port, and reads back what it took. `outputs` stay as they are given.
    pub fn configure(&self, wanted: Settings, outputs: Option<Levels>) -> io::Result<Settings> {
        let (size, parity, stop_bits) = framing(wanted.format)?;
        let mut settings = self.found.clone();
        settings.set_raw();
        settings.set_baud_rate(wanted.baud)?;
        settings.set_char_size(size);
        settings.set_parity(parity);
        settings.set_stop_bits(stop_bits);
        driver::apply(&self.port, settings, outputs)?;

        let took = self.port.get_configuration()?;
        let baud = took.get_baud_rate()?;
        let parity = match took.get_parity()? {
            serial2::Parity::None => Parity::None,
            serial2::Parity::Odd => Parity::Odd,
            serial2::Parity::Even => Parity::Even,
        };
        let (data_bits, stop_bits) = (took.get_char_size()?.as_u8(), took.get_stop_bits()?.as_u8());
        Ok(Settings {
            baud: if baud.abs_diff(wanted.baud) <= wanted.baud / TOLERANCE { wanted.baud } else { baud },
            format: CharacterFormat { data_bits, parity, stop_bits },
        })
    }

    /// What arrives on DSR and CTS, if the port has them.
    pub fn sense(&self) -> Option<Levels> {
        Some(Levels { ready: self.port.read_dsr().ok()?, clear: self.port.read_cts().ok()? })
    }

    /// Sets DTR and RTS. A port without them refuses, and carries bytes all the same.
    pub fn drive(&self, levels: Levels) {
        let _ = self.port.set_dtr(levels.ready);
        let _ = self.port.set_rts(levels.clear);
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        driver::release(&self.port);
        // This fails for a port that has been unplugged, and then there is nothing to put back.
        let _ = self.port.set_configuration(&self.found);
    }
}

/// Fails for a format that cannot be set.
pub fn framing(format: CharacterFormat) -> io::Result<(serial2::CharSize, serial2::Parity, serial2::StopBits)> {
    let unsupported = || io::Error::other(format!("cannot set a port to {format}; use parity N, E or O"));
    let parity = match format.parity {
        Parity::None => serial2::Parity::None,
        Parity::Odd => serial2::Parity::Odd,
        Parity::Even => serial2::Parity::Even,
        Parity::Mark | Parity::Space => return Err(unsupported()),
    };
    let size = format.data_bits.try_into().map_err(|_| unsupported())?;
    let stop_bits = format.stop_bits.try_into().map_err(|_| unsupported())?;
    Ok((size, parity, stop_bits))
}
