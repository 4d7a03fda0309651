//! A code page as one display has it.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use super::tables::UpperHalf;
use super::{CodePage, UnknownCodePage};

static USER_DEFINED: LazyLock<VendorPage> =
    LazyLock::new(|| VendorPage::new("user-defined".into(), CodePage::Unmapped, std::iter::empty()));

/// A standard page, or a vendor's own version of one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Page {
    /// The standard page that it is, or is most like.
    pub standard: CodePage,
    own: Option<&'static VendorPage>,
}

/// A page that a manual prints with other characters than the standard has.
#[derive(Debug)]
pub(crate) struct VendorPage {
    name: String,
    like: CodePage,
    characters: UpperHalf,
}

impl VendorPage {
    /// The page `like` with `runs` of other characters, each with its first byte.
    pub fn new<'a>(name: String, like: CodePage, runs: impl Iterator<Item = (u8, &'a str)>) -> Self {
        Self { name, like, characters: like.with_runs(runs) }
    }

    pub fn page(&'static self) -> Page {
        Page { standard: self.like, own: Some(self) }
    }
}

impl Page {
    /// Whether it has only the glyphs that the host has defined.
    pub fn is_user_defined(self) -> bool {
        self.own.is_some() && self == USER_DEFINED.page()
    }

    pub(super) fn upper_half(self) -> &'static UpperHalf {
        self.own.map_or_else(|| self.standard.upper_half(), |own| &own.characters)
    }
}

impl From<CodePage> for Page {
    fn from(standard: CodePage) -> Self {
        Self { standard, own: None }
    }
}

impl FromStr for Page {
    type Err = UnknownCodePage;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        if name == USER_DEFINED.name { Ok(USER_DEFINED.page()) } else { name.parse::<CodePage>().map(Self::from) }
    }
}

impl PartialEq for Page {
    fn eq(&self, other: &Self) -> bool {
        self.standard == other.standard && self.own.map(std::ptr::from_ref) == other.own.map(std::ptr::from_ref)
    }
}

impl Eq for Page {}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.own.map_or(self.standard.into(), |own| &own.name))
    }
}
