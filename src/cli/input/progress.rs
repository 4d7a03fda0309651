//! The progress bar for a long run on a file.

use std::io::{self, IsTerminal, Read};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::source::is_regular;

/// A shorter run shows no bar.
const DELAY: Duration = Duration::from_millis(500);
const TEMPLATE: &str = "{wide_bar} {bytes}/{total_bytes}, {eta} left";

/// When a command writes to standard output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Printing {
    AsItGoes,
    AtTheEnd,
}

/// A bar on standard error, if there is a use and a place for one. It leaves no trace.
pub struct Progress(Option<ProgressBar>);

impl Progress {
    pub fn new(length: Option<u64>, output: Printing) -> Self {
        let has_place = io::stderr().is_terminal() && (output == Printing::AtTheEnd || writes_to_file());
        Self(length.filter(|_| has_place).map(|length| {
            let style = ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::with_draw_target(Some(length), ProgressDrawTarget::hidden()).with_style(style)
        }))
    }

    /// Moves the bar as `reader` is read.
    pub fn watch<R: Read>(&self, reader: R) -> Watched<'_, R> {
        Watched { reader, bar: self.0.as_ref(), is_shown: false }
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.0 {
            bar.finish_and_clear();
        }
    }
}

pub struct Watched<'a, R> {
    reader: R,
    bar: Option<&'a ProgressBar>,
    is_shown: bool,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        if let Some(bar) = self.bar {
            if !self.is_shown && bar.elapsed() > DELAY {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                self.is_shown = true;
            }
            bar.inc(length as u64);
        }
        Ok(length)
    }
}

/// A pipe will not do, since the program at its other end most likely prints to this terminal.
fn writes_to_file() -> bool {
    let metadata = same_file::Handle::stdout().and_then(|handle| handle.as_file().metadata());
    metadata.is_ok_and(|metadata| is_regular(&metadata))
}
