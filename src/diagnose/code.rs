//! The kinds of finding, each declared once.

use serde::Serialize;
use strum::EnumCount;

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

/// Kinds of finding that have the same causes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    /// Bytes that make no command.
    Junk,
    /// Text in the wrong place.
    Layout,
    /// Wrong characters.
    Characters,
    Other,
}

/// What a fault alone would also raise.
#[derive(Clone, Copy)]
enum Effect {
    Anything,
    All(Family),
    One(Code),
}

/// What a capture must have for a finding to be sure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Needs {
    Nothing,
    /// The bytes shortly before it, which a gap may have taken.
    Bytes,
    /// As well, a command that has shown where the cursor is and which device is selected.
    Start,
}

/// All that is known about a kind of finding.
struct Kind {
    /// A fault can be the cause only of deeper ones.
    depth: u8,
    family: Family,
    needs: Needs,
    causes: &'static [Effect],
    /// The verdict when it is the root cause.
    verdict: &'static str,
}

macro_rules! codes {
    ($($(#[$doc:meta])* $code:ident: $depth:literal, $family:ident, needs $needs:ident, causes $causes:tt, $verdict:literal;)*) => {
        /// What the host does wrong.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
        #[derive(strum::Display, strum::EnumCount, strum::EnumIter, strum::IntoStaticStr)]
        #[serde(rename_all = "kebab-case")]
        #[strum(serialize_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Code {
            $($(#[$doc])* $code,)*
        }

        static KINDS: [Kind; Code::COUNT] = {
            use {Code::*, Effect::*, Family::*};
            [$(Kind { depth: $depth, family: $family, needs: Needs::$needs, causes: &$causes, verdict: $verdict }),*]
        };
    };
}

// New kinds go last, so that the numbers of the others stay.
codes! {
    /// It differs from the receiver in baud rate, parity, data bits or polarity.
    LineSettings: 0, Other, needs Bytes, causes [Anything],
        "The two ends of the line disagree on speed, parity or polarity.";
    /// It sends text in UTF-16.
    Utf16Text: 2, Other, needs Nothing, causes [Anything],
        "The host sends UTF-16, but the display reads one byte a character.";
    /// It speaks another set than the display is in.
    WrongSet: 5, Other, needs Nothing, causes [One(UnknownCommand), All(Junk), All(Layout)],
        "The host speaks another command set than the display is in.";
    /// It shares the port with a program that probes for a modem or polls a scale.
    ForeignTraffic: 6, Other, needs Bytes, causes [All(Junk), All(Layout), All(Characters), One(MissingTerminator)],
        "Another program is writing to the display's port.";
    /// It sends the spelling of a command.
    EscapeAsText: 7, Other, needs Nothing, causes [All(Layout), One(NationalSet), One(MissingTerminator)],
        "The host spells commands out as text, instead of sending their bytes.";
    /// It sends JSON or markup.
    DataAsText: 8, Other, needs Nothing, causes [All(Layout), One(NationalSet)],
        "The host sends data or markup, which the display shows as it is.";
    /// It sends display text while the display is not selected.
    DisplayDeselected: 9, Other, needs Start, causes [One(UnknownCommand), One(BadParameter)],
        "The host sends display text while the display is not selected.";
    /// It sends a receipt while the display is selected.
    PrinterDataOnDisplay: 10, Other, needs Bytes, causes [All(Junk), All(Layout), All(Characters), One(StringMode), One(AsciiParameter)],
        "The host sends a receipt while the display is selected.";
    /// Its port turns 0A into 0D 0A.
    NewlineTranslated: 11, Other, needs Bytes, causes [All(Junk), All(Layout)],
        "The host's port turns every 0A into 0D 0A.";
    /// It has turned characters or bytes into `?`.
    LossyEncoding: 12, Characters, needs Bytes, causes [One(BadParameter)],
        "The host has turned characters into question marks before sending them.";
    /// It sends text in UTF-8.
    Utf8Text: 13, Characters, needs Bytes, causes [All(Layout), One(WrongCodePage)],
        "The host sends UTF-8, but the display reads one byte a character.";
    /// It encodes text in another code page than the display reads.
    WrongCodePage: 14, Characters, needs Bytes, causes [],
        "The host and the display use different code pages.";
    /// Its text assumes another national set than the display has.
    NationalSet: 15, Characters, needs Bytes, causes [],
        "The host and the display use different national character sets.";
    /// It omits the byte that ends a command.
    MissingTerminator: 16, Other, needs Bytes, causes [One(LineOverflow)],
        "The host leaves a command without the byte that ends it.";
    /// It cuts a command short.
    TruncatedCommand: 17, Junk, needs Start, causes [],
        "The host cuts a command short.";
    /// It sends digits where binary belongs.
    AsciiParameter: 18, Other, needs Nothing, causes [All(Layout), One(StrayBytes)],
        "The host sends digits where the display expects binary numbers.";
    /// It sends a value out of range.
    BadParameter: 19, Junk, needs Start, causes [All(Layout), One(StrayBytes)],
        "The host sends a value that is out of range.";
    /// It sends a command that the set lacks.
    UnknownCommand: 20, Junk, needs Start, causes [All(Layout), One(StrayBytes)],
        "The host sends a command that the display does not know.";
    /// It sends what string mode ignores.
    StringMode: 21, Other, needs Bytes, causes [],
        "The display is in string mode, and ignores some of what the host sends.";
    /// It sends a selector inside an image.
    SelectorInBinary: 24, Other, needs Bytes, causes [],
        "An image for the printer holds the bytes that select the display.";
    /// It follows a full row with a line feed.
    WrapThenNewline: 25, Layout, needs Start, causes [],
        "The host sends a line feed after the cursor has already wrapped.";
    /// It piles messages up.
    NoClear: 27, Layout, needs Start, causes [One(LineOverflow), One(StrayBytes)],
        "The host writes new messages without clearing the old ones.";
    /// It overruns a row.
    LineOverflow: 28, Layout, needs Start, causes [],
        "The host sends more text than a row holds.";
    /// It pads with NUL and the like.
    StrayBytes: 29, Junk, needs Start, causes [],
        "The host sends stray bytes between its commands.";
    /// It stores settings or glyphs again and again.
    EepromWear: 32, Other, needs Nothing, causes [],
        "The host keeps writing to the display's EEPROM.";
    /// It repaints without need.
    RedrawFlicker: 33, Other, needs Bytes, causes [],
        "The host repaints the display when next to nothing has changed.";
    /// It ends a row with LF alone, so that the next starts in mid-row.
    MissingReturn: 26, Layout, needs Start, causes [One(NoClear), One(LineOverflow)],
        "The host ends a row with LF alone, so the next starts in the middle of a row.";
    /// It never hides a cursor that the display shows.
    CursorVisible: 30, Other, needs Bytes, causes [],
        "The display shows its cursor, which the host never hides.";
    /// It speaks a protocol that no pole display has.
    ForeignSet: 1, Other, needs Nothing, causes [Anything],
        "The host speaks a protocol that no pole display has.";
    /// It sends the very garbage that was seen: the line and the display are right.
    GarbledAtSource: 31, Other, needs Bytes, causes [],
        "The host itself sends what you see: the line and the display are right.";
    /// It writes while a self-test makes the display deaf.
    DuringSelfTest: 23, Other, needs Bytes, causes [],
        "The host writes while the display is testing itself.";
    /// Nothing that it sends accounts for what was seen.
    Unexplained: 34, Other, needs Nothing, causes [],
        "poletap cannot tell why the display shows that.";
    /// It gets the bytes of its commands wrong, by one slip throughout.
    MisspelledCommand: 3, Other, needs Nothing, causes [Anything],
        "The host misspells its commands, so the display does not know them.";
    /// It writes the length of each string before it.
    LengthPrefix: 4, Other, needs Nothing, causes [Anything],
        "The host writes the length of each string before it.";
    /// It writes to a dark screen, or clears each message at once.
    NeverVisible: 22, Other, needs Bytes, causes [],
        "The host writes text that the customer has no chance to read.";
}

impl Code {
    /// The name that JSON uses, such as `wrong-set`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The verdict when this is the root cause.
    pub(crate) fn verdict(self) -> &'static str {
        self.kind().verdict
    }

    /// Whether it leaves the decoder with no idea of what the host means, so that other findings say little.
    pub(crate) fn hides_the_meaning(self) -> bool {
        matches!(self.kind().causes, [Effect::Anything])
    }

    pub(super) fn depth(self) -> u8 {
        self.kind().depth
    }

    pub(super) fn needs(self) -> Needs {
        self.kind().needs
    }

    /// Whether this fault alone would also raise `other`.
    pub(super) fn causes(self, other: Self) -> bool {
        self.kind().causes.iter().any(|&effect| match effect {
            Effect::Anything => true,
            Effect::All(family) => other.kind().family == family,
            Effect::One(code) => other == code,
        })
    }

    fn kind(self) -> &'static Kind {
        &KINDS[self as usize]
    }
}
