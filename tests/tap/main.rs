//! Drives the real program over pseudo-terminals and loopback sockets. tests/wine does the same for Windows.

#![cfg(all(target_os = "linux", feature = "cli"))]

mod cable;
mod errors;
mod flow;
mod forwarding;
mod live;
mod reconnecting;
mod recording;
mod replay;
mod rig;
mod stopping;
mod unix;

/// What the rig needs to know of the system that the program runs on.
mod platform {
    pub use crate::cable::Cable;

    pub const PROGRAM: &str = env!("CARGO_BIN_EXE_poletap");

    pub fn poletap() -> std::process::Command {
        std::process::Command::new(PROGRAM)
    }
}
