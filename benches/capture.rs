//! Throughput of the capture readers.

fn main() {}
