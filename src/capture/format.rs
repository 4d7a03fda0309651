//! The formats that can be read.

use strum::EnumMessage;

use super::text::{LineReader, LogLine};
use super::{monitor, packet, pasted, source};

/// How many lines a reader looks ahead at, if it is slow to do so.
const SAMPLE_LINES: usize = 200;

/// A way of saving traffic. It parses from, and displays as, its name on the command line.
// Where two formats explain a text equally well, the earlier one is taken.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    strum::Display,
    strum::EnumIter,
    strum::EnumMessage,
    strum::EnumString,
    strum::IntoStaticStr,
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Format {
    /// The bytes themselves
    Raw,
    /// A pcap or pcapng file: TCP, UDP, USB or a poletap recording
    #[strum(to_string = "pcap", serialize = "pcapng")]
    Pcap,
    /// Wireshark's Follow Stream text
    #[strum(to_string = "follow", serialize = "wireshark")]
    Follow,
    /// The output of tcpdump -X
    Tcpdump,
    /// Linux usbmon text
    Usbmon,
    /// A socat -x or -v log
    Socat,
    /// A jpnevulator log with times
    Jpnevulator,
    /// An interceptty log
    Interceptty,
    /// An slsnif log
    Slsnif,
    /// An strace log
    Strace,
    /// A pyserial spy:// log
    Pyserial,
    /// A ser2net trace
    #[strum(to_string = "ser2net")]
    Ser2net,
    /// A Portmon log
    Portmon,
    /// The dump view of Eltima Serial Port Monitor
    Eltima,
    /// The table export of Eltima Serial Port Monitor
    EltimaTable,
    /// The request or packet view of an HHD monitor
    Hhd,
    /// A Docklight log
    Docklight,
    /// An SSCOM log
    Sscom,
    /// A PuTTY session log
    Putty,
    /// A picocom screen
    Picocom,
    /// A Saleae Logic CSV export
    Saleae,
    /// The output of sigrok's UART decoder
    Sigrok,
    /// A dump with offsets: xxd, hexdump, od, Format-Hex, certutil
    #[strum(to_string = "dump", serialize = "xxd", serialize = "hexdump", serialize = "od")]
    #[strum(serialize = "format-hex", serialize = "certutil")]
    Dump,
    /// An array in source code: the same as `source`
    Array,
    /// Bytes written in hex
    Hex,
    /// Strings with backslash escapes: the same as `source`
    #[strum(to_string = "string", serialize = "python")]
    String,
    /// Text with its control bytes in brackets, as in `{1B}`, `<27>` or `<ESC>`
    Notation,
    /// Source code
    #[strum(to_string = "source", serialize = "code")]
    Source,
    /// Bytes written in decimal
    Decimal,
    /// Bytes written in octal
    Octal,
    /// Bytes written in base64
    #[strum(to_string = "base64")]
    Base64,
    /// Commands as a manual spells them, as in `ESC Q A`
    Manual,
    /// A JSON object that starts with the field `hex`
    Json,
    /// A home-made log that marks the direction, as in `TX: 1B 40`
    Marked,
    /// A Bus Hound capture
    #[strum(to_string = "bushound", serialize = "bus-hound")]
    BusHound,
    /// The packet view of an HHD USB monitor
    HhdUsb,
    /// A UartAssist or NetAssist log
    #[strum(to_string = "uartassist", serialize = "netassist")]
    UartAssist,
}

/// How much it takes for a text to read as a format. Of two that fit, the more demanding is the likelier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, strum::EnumIter)]
pub(super) enum Grammar {
    /// Bytes in some spelling, with little else.
    Spelling,
    /// Numbers that cannot all be hex.
    Numbers,
    /// A direction and bytes on one line.
    Marks,
    /// A programming language.
    Code,
    /// The layout of one program.
    Layout,
}

impl Format {
    /// What the format is, in a few words.
    pub(crate) fn description(self) -> &'static str {
        self.get_documentation().unwrap_or_default()
    }

    /// Whether it is only another name for a format.
    pub(super) fn is_alias(self) -> bool {
        matches!(self, Self::Array | Self::String)
    }

    pub(super) fn grammar(self) -> Grammar {
        match self {
            Self::Hex | Self::Notation | Self::Base64 | Self::Manual => Grammar::Spelling,
            Self::Decimal | Self::Octal => Grammar::Numbers,
            Self::Marked => Grammar::Marks,
            Self::Source | Self::Array | Self::String => Grammar::Code,
            _ => Grammar::Layout,
        }
    }

    /// Whether a host might put such text on the line, by mistake or by chance.
    pub(super) fn could_be_traffic(self) -> bool {
        !matches!(self.grammar(), Grammar::Marks | Grammar::Layout)
    }

    /// A reader for a text that starts with `head`, if this is a text format.
    pub(super) fn line_reader(self, head: &[LogLine]) -> Option<Box<dyn LineReader>> {
        let start = &head[..head.len().min(SAMPLE_LINES)];
        Some(match self {
            Self::Raw | Self::Pcap => return None,
            Self::Follow => Box::new(packet::Follow::new(head)),
            Self::Tcpdump => Box::<packet::Tcpdump>::default(),
            Self::Usbmon => Box::<packet::UsbmonText>::default(),
            Self::Socat => Box::new(monitor::Socat::new(head)),
            Self::Jpnevulator => Box::<monitor::Jpnevulator>::default(),
            Self::Interceptty => Box::new(monitor::Interceptty),
            Self::Slsnif => Box::new(monitor::Slsnif),
            Self::Strace => Box::<monitor::Strace>::default(),
            Self::Pyserial => Box::<monitor::Pyserial>::default(),
            Self::Ser2net => Box::<monitor::Ser2net>::default(),
            Self::Portmon => Box::new(monitor::Portmon::new(head)),
            Self::Eltima => Box::<monitor::EltimaDump>::default(),
            Self::EltimaTable => Box::<monitor::EltimaTable>::default(),
            Self::Hhd => Box::<monitor::Hhd>::default(),
            Self::Docklight => Box::new(monitor::Docklight::new(head)),
            Self::Sscom => Box::<monitor::Sscom>::default(),
            Self::Putty => Box::<monitor::Putty>::default(),
            Self::Picocom => Box::<monitor::Picocom>::default(),
            Self::Saleae => Box::new(monitor::Saleae::new(head)),
            Self::Sigrok => Box::new(monitor::Sigrok::new(head)),
            Self::Dump => Box::new(pasted::Dump::new(head)),
            Self::Hex => Box::new(pasted::Hex::new(start)),
            Self::Source | Self::Array | Self::String => Box::new(source::Source::new(start)),
            Self::Decimal => Box::new(pasted::Numbers::decimal(start)),
            Self::Octal => Box::new(pasted::Numbers::octal(start)),
            Self::Base64 => Box::<pasted::Base64>::default(),
            Self::Manual => Box::<pasted::Manual>::default(),
            Self::Json => Box::<pasted::Json>::default(),
            Self::Marked => Box::new(monitor::Marked::new(start)),
            Self::BusHound => Box::new(packet::BusHound::new(start)),
            Self::HhdUsb => Box::<packet::HhdUsb>::default(),
            Self::UartAssist => Box::<monitor::UartAssist>::default(),
            Self::Notation => Box::new(pasted::Notation::new(head)),
        })
    }
}
