//! The kinds of finding, each declared once.

use serde::Serialize;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, strum::Display, strum::IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Severity {
    /// Worth knowing. Healthy traffic may have these.
    Note,
    /// On some displays, the customer sees something other than the host meant.
    Warning,
    /// The customer sees something other than the host meant.
    Error,
}

impl Severity {
    /// `note`, `warning` or `error`.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// What the host does wrong.
// In order of depth: a code may be the cause of those after it.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    strum::Display,
    strum::EnumCount,
    strum::EnumIter,
    strum::IntoStaticStr,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Code {
    /// It differs from the receiver in baud rate, parity, data bits or polarity.
    LineSettings,
    /// It sends text in UTF-16.
    Utf16Text,
    /// It speaks another set than the display is in.
    WrongSet,
    /// It shares the port with a program that probes for a modem or polls a scale.
    ForeignTraffic,
    /// It sends the spelling of a command.
    EscapeAsText,
    /// It sends JSON or markup.
    DataAsText,
    /// It sends display text while the display is not selected.
    DisplayDeselected,
    /// It sends a receipt while the display is selected.
    PrinterDataOnDisplay,
    /// Its port turns 0A into 0D 0A.
    NewlineTranslated,
    /// It has turned characters or bytes into `?`.
    LossyEncoding,
    /// It sends text in UTF-8.
    Utf8Text,
    /// It encodes text in another code page than the display reads.
    WrongCodePage,
    /// Its text assumes another national set than the display has.
    NationalSet,
    /// It omits the byte that ends a command.
    MissingTerminator,
    /// It cuts a command short.
    TruncatedCommand,
    /// It sends digits where binary belongs.
    AsciiParameter,
    /// It sends a value out of range.
    BadParameter,
    /// It sends a command that the set lacks.
    UnknownCommand,
    /// It sends what string mode ignores.
    StringMode,
    /// It sends a selector inside an image.
    SelectorInBinary,
    /// It follows a full row with a line feed.
    WrapThenNewline,
    /// It piles messages up.
    NoClear,
    /// It overruns a row.
    LineOverflow,
    /// It pads with NUL and the like.
    StrayBytes,
    /// It stores settings or glyphs again and again.
    EepromWear,
    /// It repaints without need.
    RedrawFlicker,
}

impl Code {
    /// The name that JSON uses, such as `wrong-set`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The verdict when this is the root cause.
    pub(crate) fn verdict(self) -> &'static str {
        match self {
            Self::LineSettings => "The two ends of the line disagree on speed, parity or polarity.",
            Self::Utf16Text => "The host sends UTF-16, but the display reads one byte a character.",
            Self::WrongSet => "The host speaks another command set than the display is in.",
            Self::ForeignTraffic => "Another program is writing to the display's port.",
            Self::EscapeAsText => "The host spells commands out as text, instead of sending their bytes.",
            Self::DataAsText => "The host sends data or markup, which the display shows as it is.",
            Self::DisplayDeselected => "The host sends display text while the display is not selected.",
            Self::PrinterDataOnDisplay => "The host sends a receipt while the display is selected.",
            Self::NewlineTranslated => "The host's port turns every 0A into 0D 0A.",
            Self::LossyEncoding => "The host has turned characters into question marks before sending them.",
            Self::Utf8Text => "The host sends UTF-8, but the display reads one byte a character.",
            Self::WrongCodePage => "The host and the display use different code pages.",
            Self::NationalSet => "The host and the display use different national character sets.",
            Self::MissingTerminator => "The host leaves a command without the byte that ends it.",
            Self::TruncatedCommand => "The host cuts a command short.",
            Self::AsciiParameter => "The host sends digits where the display expects binary numbers.",
            Self::BadParameter => "The host sends a value that is out of range.",
            Self::UnknownCommand => "The host sends a command that the display does not know.",
            Self::StringMode => "The display is in string mode, and ignores some of what the host sends.",
            Self::SelectorInBinary => "An image for the printer holds the bytes that select the display.",
            Self::WrapThenNewline => "The host sends a line feed after the cursor has already wrapped.",
            Self::NoClear => "The host writes new messages without clearing the old ones.",
            Self::LineOverflow => "The host sends more text than a row holds.",
            Self::StrayBytes => "The host sends stray bytes between its commands.",
            Self::EepromWear => "The host keeps writing to the display's EEPROM.",
            Self::RedrawFlicker => "The host repaints the display when next to nothing has changed.",
        }
    }

    /// Whether this fault alone would also raise `other`.
    pub(super) fn causes(self, other: Self) -> bool {
        use Code::*;
        let is_junk = matches!(other, UnknownCommand | StrayBytes | TruncatedCommand | BadParameter);
        let is_layout = matches!(other, WrapThenNewline | NoClear | LineOverflow);
        let is_text = matches!(other, WrongCodePage | NationalSet | LossyEncoding | Utf8Text);
        self != other
            && match self {
                LineSettings => true,
                Utf16Text => other != LineSettings,
                WrongSet => other == UnknownCommand,
                ForeignTraffic => is_junk || is_layout || is_text || other == MissingTerminator,
                EscapeAsText => is_layout || matches!(other, NationalSet | MissingTerminator),
                DataAsText => is_layout || other == NationalSet,
                DisplayDeselected => matches!(other, UnknownCommand | BadParameter),
                PrinterDataOnDisplay => is_junk || is_layout || is_text || matches!(other, StringMode | AsciiParameter),
                NewlineTranslated => is_junk || is_layout,
                LossyEncoding => other == BadParameter,
                Utf8Text => is_layout || other == WrongCodePage,
                MissingTerminator => other == LineOverflow,
                AsciiParameter | BadParameter | UnknownCommand => is_layout || other == StrayBytes,
                NoClear => matches!(other, LineOverflow | StrayBytes),
                _ => false,
            }
    }

    /// Whether bytes that a capture lacks could make it appear.
    pub(super) fn needs_context(self) -> bool {
        use Code::*;
        !matches!(self, WrongSet | EscapeAsText | DataAsText | Utf16Text | AsciiParameter | EepromWear)
    }
}
