//! A code page as one display has it.

use std::fmt;
use std::str::FromStr;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{LazyLock, OnceLock};

use super::tables::UpperHalf;
use super::{CodePage, UnknownCodePage};

/// Only the built-in models have pages of their own, and each is registered once.
const MAX_VENDOR_PAGES: usize = 32;
const USER_DEFINED_NAME: &str = "user-defined";

/// They are kept here so that a [`Page`], of which every frame has one, takes two bytes. The first place stays empty.
static VENDOR_PAGES: [OnceLock<VendorPage>; MAX_VENDOR_PAGES] = [const { OnceLock::new() }; _];
static USER_DEFINED: LazyLock<Page> =
    LazyLock::new(|| Page::register(USER_DEFINED_NAME, CodePage::Unmapped, std::iter::empty()));

/// A standard page, or a vendor's own version of one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Page {
    /// The standard page that it is, or is most like.
    pub standard: CodePage,
    /// Its place in [`VENDOR_PAGES`].
    own: u8,
}

/// A page that a manual prints with other characters than the standard has.
struct VendorPage {
    name: String,
    characters: UpperHalf,
}

impl Page {
    /// A new page: `like`, but with `runs` of other characters, each with its first byte.
    pub fn register<'a>(name: &str, like: CodePage, runs: impl Iterator<Item = (u8, &'a str)>) -> Self {
        static NEXT: AtomicU8 = AtomicU8::new(1);
        let own = NEXT.fetch_add(1, Ordering::Relaxed);
        VENDOR_PAGES[usize::from(own)]
            .get_or_init(|| VendorPage { name: name.into(), characters: like.with_runs(runs) });
        Self { standard: like, own }
    }

    /// Whether it has only the glyphs that the host has defined.
    pub fn is_user_defined(self) -> bool {
        self.own != 0 && self == *USER_DEFINED
    }

    #[inline]
    pub(super) fn upper_half(self) -> &'static UpperHalf {
        self.vendor_page().map_or_else(|| self.standard.upper_half(), |own| &own.characters)
    }

    fn vendor_page(self) -> Option<&'static VendorPage> {
        VENDOR_PAGES.get(usize::from(self.own))?.get()
    }
}

impl From<CodePage> for Page {
    fn from(standard: CodePage) -> Self {
        Self { standard, own: 0 }
    }
}

impl FromStr for Page {
    type Err = UnknownCodePage;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        if name == USER_DEFINED_NAME { Ok(*USER_DEFINED) } else { name.parse::<CodePage>().map(Self::from) }
    }
}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.vendor_page().map_or(self.standard.into(), |own| &own.name))
    }
}
