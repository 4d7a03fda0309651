//! What goes to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use anstyle::{AnsiColor, Style};

use crate::wire::Event;

/// The exit status of a command that could not do its job.
const FAILED: u8 = 2;

/// Not a failure: what was asked for has been printed, and the command has nothing left to do.
#[derive(Debug, thiserror::Error)]
#[error("there is nothing left to do")]
pub struct DoneEarly;

pub fn note(message: impl Display) {
    print("note", AnsiColor::Cyan, message);
}

pub fn warning(message: impl Display) {
    print("warning", AnsiColor::Yellow, message);
}

pub fn error(message: impl Display) {
    print("error", AnsiColor::Red, message);
}

/// Prints `event` if it is a note or a warning, and says whether it was.
pub fn remark(event: Event<'_>) -> bool {
    match event {
        Event::Note(text) => note(text),
        Event::Warning(text) => warning(text),
        _ => return false,
    }
    true
}

/// Reports why a command stopped. A reader that has seen enough and left is no failure.
pub fn failure(cause: &anyhow::Error) -> ExitCode {
    let mut io_errors = cause.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    if cause.is::<DoneEarly>() || io_errors.any(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    error(format_args!("{cause:#}"));
    ExitCode::from(FAILED)
}

fn print(label: &str, colour: AnsiColor, message: impl Display) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    // Messages quote captures, whose control bytes must not drive the terminal.
    let message = message.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{FFFD}");
    // With standard error gone, there is nowhere left to complain.
    let _ = writeln!(anstream::stderr().lock(), "{style}{label}:{style:#} {message}");
}
