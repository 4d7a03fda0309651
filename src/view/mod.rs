//! The terminal interface of `poletap view` and `poletap tap --view`. docs/view.md describes it.
//!
//! ```text
//! source ─▶ diagnoser ─▶ spool ─▶ checkpoints ─▶ timeline ─▶ viewport ─▶ app ─▶ draw
//! ```
//!
//! The `diagnoser` works on the source's thread. The view's thread keeps no frames but those in sight: it
//! decodes a page of the `spool` again when it needs one, from the nearest checkpoint.

mod action;
mod app;
mod checkpoints;
mod diagnoser;
mod draw;
mod entry;
mod keys;
mod session;
mod spool;
mod spooled;
pub(crate) mod terminal;
#[cfg(test)]
mod tests;
mod timeline;
mod viewport;

pub(crate) use app::Origin;
pub(crate) use diagnoser::Diagnoser;
pub(crate) use session::Session;
