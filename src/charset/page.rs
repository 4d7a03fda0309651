//! Code pages, which give the bytes from 80 up.

use std::str::FromStr;
use std::sync::OnceLock;

use encoding_rs::Encoding;
use oem_cp::code_table as oem;
use strum::{EnumCount, IntoEnumIterator};

const UNDEFINED: char = char::REPLACEMENT_CHARACTER;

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
}

impl CodePage {
    /// The character for a byte from 80 up.
    pub(super) fn character(self, byte: u8) -> char {
        static TABLES: [OnceLock<[char; 128]>; CodePage::COUNT] = [const { OnceLock::new() }; CodePage::COUNT];
        let table = TABLES[self as usize].get_or_init(|| {
            std::array::from_fn(|index| self.look_up(index).filter(|&c| is_visible(c)).unwrap_or(UNDEFINED))
        });
        table[usize::from(byte & 0x7F)]
    }

    /// The character that `bytes` start with, if it takes two of them.
    pub(super) fn double_byte(self, bytes: &[u8]) -> Option<char> {
        let pair = bytes.get(..2).filter(|pair| self == Self::Gbk && pair[0] > 0x80)?;
        first_character(encoding_rs::GBK, pair)
    }

    fn look_up(self, index: usize) -> Option<char> {
        let single = |encoding| first_character(encoding, &[0x80 | index as u8]);
        match self {
            Self::Cp437 => Some(oem::DECODING_TABLE_CP437[index]),
            Self::Cp720 => Some(oem::DECODING_TABLE_CP720[index]),
            Self::Cp737 => Some(oem::DECODING_TABLE_CP737[index]),
            Self::Cp775 => Some(oem::DECODING_TABLE_CP775[index]),
            Self::Cp850 => Some(oem::DECODING_TABLE_CP850[index]),
            Self::Cp852 => Some(oem::DECODING_TABLE_CP852[index]),
            Self::Cp855 => Some(oem::DECODING_TABLE_CP855[index]),
            Self::Cp857 => oem::DECODING_TABLE_CP857[index],
            Self::Cp858 => Some(oem::DECODING_TABLE_CP858[index]),
            Self::Cp860 => Some(oem::DECODING_TABLE_CP860[index]),
            Self::Cp861 => Some(oem::DECODING_TABLE_CP861[index]),
            Self::Cp862 => Some(oem::DECODING_TABLE_CP862[index]),
            Self::Cp863 => Some(oem::DECODING_TABLE_CP863[index]),
            Self::Cp864 => oem::DECODING_TABLE_CP864[index],
            Self::Cp865 => Some(oem::DECODING_TABLE_CP865[index]),
            Self::Cp866 => Some(oem::DECODING_TABLE_CP866[index]),
            Self::Cp869 => Some(oem::DECODING_TABLE_CP869[index]),
            Self::Windows1250 => single(encoding_rs::WINDOWS_1250),
            Self::Windows1251 => single(encoding_rs::WINDOWS_1251),
            Self::Windows1252 => single(encoding_rs::WINDOWS_1252),
            Self::Windows1253 => single(encoding_rs::WINDOWS_1253),
            Self::Windows1254 => single(encoding_rs::WINDOWS_1254),
            Self::Windows1255 => single(encoding_rs::WINDOWS_1255),
            Self::Windows1256 => single(encoding_rs::WINDOWS_1256),
            Self::Windows1257 => single(encoding_rs::WINDOWS_1257),
            Self::Windows1258 => single(encoding_rs::WINDOWS_1258),
            Self::Iso8859_2 => single(encoding_rs::ISO_8859_2),
            Self::Iso8859_7 => single(encoding_rs::ISO_8859_7),
            Self::Iso8859_15 => single(encoding_rs::ISO_8859_15),
            Self::Katakana => single(encoding_rs::SHIFT_JIS),
            Self::Gbk | Self::Unmapped => None,
        }
    }
}

fn first_character(encoding: &'static Encoding, bytes: &[u8]) -> Option<char> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes)?.chars().next()
}

/// Controls, joiners and direction marks would act on a terminal instead of showing.
fn is_visible(character: char) -> bool {
    !character.is_control() && !matches!(character, '\u{AD}' | '\u{200C}'..='\u{200F}')
}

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
        let exact = Self::iter().find(|page| <&str>::from(page) == name);
        exact.or_else(|| Self::iter().find(|page| essence(page.into()).eq(essence(name)))).ok_or(UnknownCodePage)
    }
}
