//! A dissector file as it is written.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Deserialize;
use serde::de::{self, Deserializer};

use super::{ControlBytes, Digits, Op, PowerOn, UsualLine, Width};

/// The newest version of the file format.
pub(super) const FORMAT: u32 = 2;

/// A mistake in a dissector file.
#[derive(Debug, thiserror::Error)]
#[error("{file}:{line}: {cause}")]
pub struct DissectorError {
    file: String,
    line: usize,
    cause: String,
}

/// A mistake whose file is not yet known.
pub(super) struct Mistake {
    pub place: Range<usize>,
    pub cause: String,
}

/// A value, and where its file has it. A packed table does not say where.
#[derive(Clone)]
pub(super) struct Placed<T> {
    pub value: T,
    pub place: Range<usize>,
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Placed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            toml::Spanned::deserialize(deserializer).map(|it| Self { place: it.span(), value: it.into_inner() })
        } else {
            T::deserialize(deserializer).map(|value| Self { value, place: 0..0 })
        }
    }
}

/// Ties the cause of a mistake to the place in the file.
pub(super) trait At<T> {
    fn at<U>(self, found: &Placed<U>) -> Result<T, Mistake>;
}

impl<T, Cause: Into<String>> At<T> for Result<T, Cause> {
    fn at<U>(self, found: &Placed<U>) -> Result<T, Mistake> {
        self.map_err(|cause| Mistake { place: found.place.clone(), cause: cause.into() })
    }
}

/// The text of a dissector file, and what to call it in messages.
#[derive(Clone, Copy)]
pub(super) struct SourceFile<'a> {
    pub file: &'a str,
    pub text: &'a str,
}

impl SourceFile<'_> {
    pub fn parse(self) -> Result<TableFile, DissectorError> {
        toml::from_str(self.text).map_err(|error| {
            // A newer format may have any keys, so its version explains more than the first strange one.
            let unreadable = Mistake { place: error.span().unwrap_or_default(), cause: error.message().to_owned() };
            let version = toml::from_str::<Version>(self.text).ok();
            self.error(version.and_then(|version| check_format(version.format.as_ref()).err()).unwrap_or(unreadable))
        })
    }

    pub fn error(self, mistake: Mistake) -> DissectorError {
        let line = 1 + self.text.bytes().take(mistake.place.start).filter(|&byte| byte == b'\n').count();
        DissectorError { file: self.file.to_owned(), line, cause: mistake.cause }
    }
}

#[derive(Deserialize)]
struct Version {
    format: Option<Placed<u32>>,
}

pub(super) fn check_format(format: Option<&Placed<u32>>) -> Result<(), Mistake> {
    match format {
        Some(format) if !(1..=FORMAT).contains(&format.value) => {
            Err(format!("this poletap reads dissector formats 1 to {FORMAT}, not {}", format.value)).at(format)
        }
        _ => Ok(()),
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TableFile {
    /// Absent means 1.
    pub format: Option<Placed<u32>>,
    pub name: Placed<String>,
    pub title: Option<OneLine>,
    pub also_called: Option<OneLine>,
    #[serde(default)]
    pub role: Role,
    #[serde(default)]
    pub extends: Vec<Placed<String>>,
    /// Mnemonics to take from other tables.
    #[serde(default)]
    pub borrow: BTreeMap<String, Placed<Vec<Placed<String>>>>,
    pub attention: Option<Placed<String>>,
    pub power_on: Option<PowerOn>,
    /// The rules in which its screen differs from the usual one.
    pub screen: Option<Placed<toml::Table>>,
    pub line: Option<UsualLine>,
    pub control_bytes: Option<ControlBytes>,
    /// All that it can show, if that is not every character.
    pub characters: Option<OneLine>,
    #[serde(default)]
    pub command: Vec<CommandRow>,
    #[serde(default)]
    pub argument: BTreeMap<String, Placed<ArgumentEntry>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Role {
    /// A set that a display can be in.
    #[default]
    Set,
    /// Commands or arguments for other tables to use.
    Library,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CommandRow {
    pub bytes: Placed<String>,
    pub op: Op,
    pub summary: Placed<OneLine>,
    pub mnemonic: Option<OneLine>,
    #[serde(default)]
    pub with: BTreeMap<String, Placed<OneLine>>,
    pub limit: Option<Placed<OrNamed<usize>>>,
    pub then: Option<Then>,
    pub only_on: Option<Placed<String>>,
    pub doubt: Option<OneLine>,
    pub dialect: Option<OneLine>,
    pub on_slip: Option<Placed<String>>,
    #[serde(default)]
    pub stored: bool,
    #[serde(default)]
    pub string_mode: bool,
    #[serde(default)]
    pub fleeting: bool,
}

/// Parts that follow a command, each a frame of its own.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Then {
    pub times: Placed<String>,
    pub bytes: Placed<String>,
    pub summary: Placed<OneLine>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct ArgumentEntry {
    pub name: Option<OneLine>,
    pub width: Width,
    pub range: Option<(u32, u32)>,
    pub add: i32,
    pub mask: Option<u8>,
    pub digits: Digits,
    pub strict: bool,
    pub values: Option<OrNamed<Labels>>,
}

/// Something given in place, or by the name that the model knows it by.
pub(super) enum OrNamed<T> {
    Given(T),
    Named(String),
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for OrNamed<T> {
    // An untagged enum would hide the cause of a mistake in `T`.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match toml::Value::deserialize(deserializer)? {
            toml::Value::String(name) => Ok(Self::Named(name)),
            given => T::deserialize(given).map(Self::Given).map_err(|error| de::Error::custom(error.message())),
        }
    }
}

/// Words for the values of a byte, in order of value.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "BTreeMap<String, OneLine>")]
pub(super) struct Labels(pub BTreeMap<u8, String>);

impl TryFrom<BTreeMap<String, OneLine>> for Labels {
    type Error = String;

    fn try_from(labels: BTreeMap<String, OneLine>) -> Result<Self, String> {
        let entry = |(key, label): (String, OneLine)| match u8::from_str_radix(&key, 16) {
            Ok(byte) if key.len() == 2 => Ok((byte, label.0)),
            _ => Err(format!("the key `{key}` is not two hex digits, such as 01 or 3A")),
        };
        labels.into_iter().map(entry).collect::<Result<_, _>>().map(Self)
    }
}

/// Words that will be printed, and so hold no control characters.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct OneLine(pub String);

impl TryFrom<String> for OneLine {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        match text.contains(char::is_control) || text.is_empty() {
            true => Err("expected one line of text"),
            false => Ok(Self(text)),
        }
    }
}
