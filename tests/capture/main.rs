//! The capture readers, through the library.

#[cfg(feature = "cli")]
mod cli;
mod damage;
mod live;
mod monitors;
mod pasted;
mod raw;
mod samples;
mod saved;
mod strace;
mod support;
mod tcp;
mod usb;
mod writers;
