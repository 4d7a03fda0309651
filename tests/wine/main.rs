//! Drives poletap.exe under Wine with the tap's tests, over loopback sockets and COM ports that are pseudo-terminals.
//!
//! This is no part of plain `cargo test`. `.ci/wine` sets Wine up and runs it.

#![cfg(target_os = "linux")]

#[path = "../tap/cable.rs"]
mod cable;
#[path = "../tap/errors.rs"]
mod errors;
#[path = "../tap/flow.rs"]
mod flow;
#[path = "../tap/forwarding.rs"]
mod forwarding;
#[path = "../tap/live.rs"]
mod live;
mod platform;
#[path = "../tap/reconnecting.rs"]
mod reconnecting;
#[path = "../tap/recording.rs"]
mod recording;
#[path = "../tap/replay.rs"]
mod replay;
#[path = "../tap/rig.rs"]
mod rig;
#[path = "../tap/stopping.rs"]
mod stopping;
mod windows;
