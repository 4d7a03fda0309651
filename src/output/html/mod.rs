//! A diagnosis as one self-contained page, to send on. docs/report.md describes it.
//!
//! A [`Sale`] watches the frames go by and keeps a bounded part of them. The `page` is written from that
//! and the diagnosis, with `privacy` deciding what may be quoted and `vfd` drawing the screens.

mod escape;
mod findings;
mod font;
mod page;
mod privacy;
mod sale;
mod selection;
mod steps;
mod vfd;

pub(crate) use page::write_page;
pub(crate) use privacy::Receipts;
pub(crate) use sale::Sale;
