//! The capture readers, through the library.

#[cfg(feature = "cli")]
mod cli;
mod damage;
mod gzip;
mod live;
mod monitors;
mod pasted;
mod pastes;
mod raw;
mod samples;
mod saved;
mod settings;
mod strace;
mod support;
mod tcp;
mod usb;
mod writers;
