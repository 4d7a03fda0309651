//! Pictures and settings to bytes, from the same rows of the tables that decode them.

mod setting;

pub(crate) use setting::{Setting, Spelling, selectable_pages};
