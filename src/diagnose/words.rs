//! Sentences that keep what they quote from a capture apart from their own words.

use std::fmt::{self, Display};
use std::ops::Range;

/// Builds [`Words`] from format strings, and from [`quoted`] and [`captured`] parts between them.
macro_rules! words {
    (@add $all:expr;) => { $all };
    (@add $all:expr; $own:literal $(, $($rest:tt)*)?) => {
        words!(@add $all + $crate::diagnose::Words::own(format_args!($own)); $($($rest)*)?)
    };
    (@add $all:expr; $part:expr $(, $($rest:tt)*)?) => { words!(@add $all + $part; $($($rest)*)?) };
    ($($parts:tt)*) => { words!(@add $crate::diagnose::Words::default(); $($parts)*) };
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Words {
    text: String,
    /// Where it has text from the capture, or bytes that spell some.
    captured: Vec<Range<usize>>,
}

/// Something from the capture, which may be private.
pub(super) fn captured(text: impl Display) -> Words {
    let text = text.to_string();
    Words { captured: std::iter::once(0..text.len()).collect(), text }
}

/// The same in quotation marks.
pub(super) fn quoted(text: impl Display) -> Words {
    words!("\"", captured(text), "\"")
}

impl Words {
    pub(super) fn own(words: impl Display) -> Self {
        Self { text: words.to_string(), captured: Vec::new() }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// With "…" in place of all that is from the capture.
    #[cfg(feature = "cli")]
    pub fn discreet(&self) -> String {
        let mut text = self.text.clone();
        self.captured.iter().rev().for_each(|range| text.replace_range(range.clone(), "…"));
        text
    }
}

impl Display for Words {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl serde::Serialize for Words {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl From<&'static str> for Words {
    fn from(words: &'static str) -> Self {
        Self::own(words)
    }
}

impl std::ops::Add for Words {
    type Output = Self;

    fn add(mut self, more: Self) -> Self {
        let start = self.text.len();
        self.captured.extend(more.captured.into_iter().map(|range| start + range.start..start + range.end));
        self.text += &more.text;
        self
    }
}
