//! The inline tap: ends, forwarding and recording.
