//! The formats that can be read.

use strum::EnumMessage;

use super::text::{LineReader, LogLine};
use super::{monitor, packet, pasted};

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
    /// A pcap or pcapng file: TCP, USB or a poletap recording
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
    /// An array in source code
    Array,
    /// Bytes written in hex
    Hex,
    /// Strings with backslash escapes, as in Python or C
    #[strum(to_string = "string", serialize = "python")]
    String,
    /// Text with its control bytes in brackets, as in `{1B}` or `<ESC>`
    Notation,
}

impl Format {
    /// What the format is, in a few words.
    pub(crate) fn description(self) -> &'static str {
        self.get_documentation().unwrap_or_default()
    }

    /// Whether a host might put such text on the line, by mistake or by chance.
    pub(super) fn could_be_traffic(self) -> bool {
        matches!(self, Self::Array | Self::Hex | Self::String | Self::Notation)
    }

    /// A reader for a text that starts with `head`, if this is a text format.
    pub(super) fn line_reader(self, head: &[LogLine]) -> Option<Box<dyn LineReader>> {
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
            Self::Array => Box::<pasted::Array>::default(),
            Self::Hex => Box::new(pasted::Hex::new(head)),
            Self::String => Box::<pasted::Strings>::default(),
            Self::Notation => Box::new(pasted::Notation::new(head)),
        })
    }
}
