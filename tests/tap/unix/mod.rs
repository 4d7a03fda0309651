//! The tests that make no sense for the Windows program.

mod extcap;
mod process;
mod serial_port;
mod virtual_port;
