//! The logs of port monitors, terminals and logic analyzers: a file for each program.

mod docklight;
mod eltima;
mod hhd;
mod interceptty;
mod jpnevulator;
mod picocom;
mod portmon;
mod putty;
mod pyserial;
mod saleae;
mod ser2net;
mod sigrok;
mod slsnif;
mod socat;
mod sscom;
mod strace;
mod windows;

pub use docklight::Docklight;
pub use eltima::{EltimaDump, EltimaTable};
pub use hhd::Hhd;
pub use interceptty::Interceptty;
pub use jpnevulator::Jpnevulator;
pub use picocom::Picocom;
pub use portmon::Portmon;
pub use putty::Putty;
pub use pyserial::Pyserial;
pub use saleae::Saleae;
pub use ser2net::Ser2net;
pub use sigrok::Sigrok;
pub use slsnif::Slsnif;
pub use socat::Socat;
pub use sscom::Sscom;
pub use strace::Strace;
