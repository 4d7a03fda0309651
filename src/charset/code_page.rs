//! Code pages, which give the bytes from 80 up.

use std::str::FromStr;

use strum::IntoEnumIterator;

/// The table that a device uses for the bytes from 80 up.
///
/// It parses from the usual spellings: `cp850`, `PC850`, `850`, `windows-1252`, `1252`.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    strum::Display,
    strum::EnumCount,
    strum::EnumIter,
    strum::IntoStaticStr,
)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is the name of a standard")]
pub enum CodePage {
    #[default]
    Cp437,
    Cp720,
    Cp737,
    Cp775,
    Cp850,
    Cp852,
    Cp855,
    Cp857,
    Cp858,
    Cp860,
    Cp861,
    Cp862,
    Cp863,
    Cp864,
    Cp865,
    Cp866,
    Cp869,
    #[strum(serialize = "windows-1250")]
    Windows1250,
    #[strum(serialize = "windows-1251")]
    Windows1251,
    #[strum(serialize = "windows-1252")]
    Windows1252,
    #[strum(serialize = "windows-1253")]
    Windows1253,
    #[strum(serialize = "windows-1254")]
    Windows1254,
    #[strum(serialize = "windows-1255")]
    Windows1255,
    #[strum(serialize = "windows-1256")]
    Windows1256,
    #[strum(serialize = "windows-1257")]
    Windows1257,
    #[strum(serialize = "windows-1258")]
    Windows1258,
    #[strum(serialize = "iso-8859-2")]
    Iso8859_2,
    #[strum(serialize = "iso-8859-7")]
    Iso8859_7,
    #[strum(serialize = "iso-8859-15")]
    Iso8859_15,
    /// The half-width kana of JIS X 0201. Vendors fill the rest of the page as they please.
    Katakana,
    /// Chinese, in two bytes a character.
    Gbk,
    /// A page whose characters are not known.
    Unmapped,
    #[strum(serialize = "koi8-r")]
    Koi8R,
    Cp808,
    Cp851,
    Cp853,
    Cp874,
    Cp1098,
    Cp1118,
    Cp1119,
    Cp1125,
    #[strum(serialize = "kz-1048")]
    Kz1048,
    /// Vietnamese small letters.
    #[strum(serialize = "tcvn-3")]
    Tcvn3,
    #[strum(serialize = "tcvn-3-capitals")]
    Tcvn3Capitals,
    /// Japanese: kana in one byte, and the rest in two.
    #[strum(serialize = "shift-jis")]
    ShiftJis,
    /// Traditional Chinese, in two bytes a character.
    Big5,
    /// Korean, in two bytes a character.
    #[strum(serialize = "euc-kr")]
    EucKr,
}

/// What Windows and programming languages call some of the pages.
const OTHER_NAMES: [(&str, CodePage); 11] = [
    ("932", CodePage::ShiftJis),
    ("sjis", CodePage::ShiftJis),
    ("936", CodePage::Gbk),
    ("gb2312", CodePage::Gbk),
    ("949", CodePage::EucKr),
    ("950", CodePage::Big5),
    ("20866", CodePage::Koi8R),
    ("tis-620", CodePage::Cp874),
    ("latin1", CodePage::Windows1252),
    ("iso-8859-1", CodePage::Windows1252),
    ("latin2", CodePage::Iso8859_2),
];

/// A name that is no [`CodePage`].
#[derive(Debug, thiserror::Error)]
#[error("not a known code page; the pages are {}", CodePage::iter().map(<&str>::from).collect::<Vec<_>>().join(", "))]
#[non_exhaustive]
pub struct UnknownCodePage;

impl FromStr for CodePage {
    type Err = UnknownCodePage;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        fn essence(name: &str) -> impl Iterator<Item = u8> {
            let families = ["windows", "win", "cp", "pc", "ibm"];
            let family = families.into_iter().find(|f| name.get(..f.len()).is_some_and(|s| s.eq_ignore_ascii_case(f)));
            name[family.map_or(0, str::len)..].bytes().filter(u8::is_ascii_alphanumeric).map(|b| b.to_ascii_lowercase())
        }
        let names = || Self::iter().map(|page| (page.into(), page)).chain(OTHER_NAMES);
        let exact = names().find(|&(known, _)| known == name);
        let found = exact.or_else(|| names().find(|(known, _)| essence(known).eq(essence(name))));
        found.map(|(_, page)| page).ok_or(UnknownCodePage)
    }
}
