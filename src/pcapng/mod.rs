//! Our packet layout, written and read.
