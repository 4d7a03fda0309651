//! What more than one benchmark needs.

#![allow(dead_code, reason = "each benchmark uses a part")]

pub mod baseline;
pub mod drivers;
pub mod traffic;
