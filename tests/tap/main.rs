//! Drives the real program over pseudo-terminals and loopback sockets.

#![cfg(all(target_os = "linux", feature = "cli"))]

mod cable;
mod errors;
mod extcap;
mod forwarding;
mod live;
mod reconnecting;
mod recording;
mod replay;
mod rig;
