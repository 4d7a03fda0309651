//! Why a capture could not be read.

use std::io;

use super::Format;

/// Why a capture could not be read to its end.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input failed.
    #[error("cannot read the capture")]
    Input(#[source] io::Error),

    /// The sink failed.
    #[error("cannot pass the traffic on")]
    Sink(#[source] io::Error),

    /// The input is an archive, a picture or the like.
    #[error("this is {what}, not a capture: {advice} (or use --input raw to decode its bytes)")]
    #[non_exhaustive]
    NotACapture {
        /// The kind of file.
        what: &'static str,
        /// How to get a capture instead.
        advice: &'static str,
    },

    /// The input spells out bytes in a layout that no reader knows.
    #[error(
        "this looks like a log in a format that poletap does not know (line {line}: {excerpt}); \
         keep only the hex bytes, name the format with --input, or use --input raw if the host \
         really sent this text"
    )]
    #[non_exhaustive]
    UnknownLog {
        /// The number of a line that spells out bytes.
        line: u64,
        /// How that line starts.
        excerpt: String,
    },

    /// The input is not in the format that was asked for.
    #[error("nothing in the input reads as `{0}`; leave out --input to have the format recognised")]
    WrongFormat(Format),

    /// The `*` rows of a dump stand for too much.
    #[error(
        "line {line}: the dump's `*` rows expand to more than the limit of {limit_mib} MiB; \
         check this offset, or decode the file that was dumped"
    )]
    #[non_exhaustive]
    TooManyRepeats {
        /// The number of the line after the `*`.
        line: u64,
        /// The limit, in MiB.
        limit_mib: u64,
    },

    /// A packet file holds nothing but packets of a kind that carries no serial traffic.
    #[error("cannot read packets of link type {0}; capture TCP or UDP, or USB with usbmon or USBPcap")]
    LinkType(u32),

    /// A recording was made by a later release, in a layout that this one cannot read.
    #[error("{0}")]
    Newer(String),

    /// No conversation has the number or name that was asked for.
    #[error("the capture has no conversation `{0}`; --list-conversations shows those it has")]
    NoSuchConversation(String),

    /// Every conversation is with something other than a serial device.
    #[error(
        "nothing in the capture looks like a serial line; --list-conversations shows what it \
         holds, and --conversation reads any of it"
    )]
    NoSerialTraffic,

    /// The input is text that no reader takes, and that no till would send.
    #[error("this looks like {what}; {advice} (or use --input raw if the host really sent this text)")]
    #[non_exhaustive]
    NotTraffic {
        /// The likeliest kind of text.
        what: &'static str,
        /// What to give instead.
        advice: &'static str,
    },

    /// The capture gave no bytes, but holds things that are not read.
    #[error("found no traffic that poletap can read; the capture holds {holds}")]
    #[non_exhaustive]
    Unread {
        /// Those things, in words.
        holds: String,
    },

    /// A pasted text spells out no bytes.
    #[error("expected bytes in hex, as in '1B 40 0C', or in decimal, as `ESC @`, as source code or as a log, {found}")]
    #[non_exhaustive]
    NotBytes {
        /// What is there instead, in words.
        found: String,
    },

    /// Source code gave no bytes.
    #[error("cannot tell what this code sends: {reason}")]
    #[non_exhaustive]
    Code {
        /// Why not, and what to paste instead.
        reason: &'static str,
    },

    /// A gzip file is damaged.
    #[error("cannot unpack the gzip file")]
    Gzip(#[source] io::Error),

    /// A gzip file expands far more than captures do.
    #[error("the gzip file expands to more than {limit} times its size; if it is a capture, unpack it first")]
    #[non_exhaustive]
    GzipRatio {
        /// The greatest ratio that is read.
        limit: u64,
    },
}
