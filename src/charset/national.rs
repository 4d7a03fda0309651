//! National sets, which trade twelve ASCII symbols for a country's letters.

use std::sync::OnceLock;

use strum::EnumCount;

/// Where Unicode has its pictures of the control bytes.
const CONTROL_PICTURES: u32 = 0x2400;
/// The bytes that a national set may replace.
const REPLACEABLE: &[u8; 12] = b"#$@[\\]^`{|}~";

#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    strum::Display,
    strum::EnumCount,
    strum::EnumIter,
    strum::EnumString,
    strum::VariantNames,
)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum NationalSet {
    #[default]
    Usa,
    France,
    Germany,
    Uk,
    #[strum(serialize = "denmark-1")]
    Denmark1,
    Sweden,
    Italy,
    Spain,
    Japan,
    Norway,
    #[strum(serialize = "denmark-2")]
    Denmark2,
    Slavonic,
    Russia,
    #[strum(serialize = "spain-2")]
    Spain2,
    #[strum(serialize = "latin-america")]
    LatinAmerica,
    Korea,
    /// ASCII, but for the glyphs that the host has defined.
    #[strum(serialize = "user-defined")]
    UserDefined,
}

impl NationalSet {
    /// The characters of the bytes below 80. A control byte has its picture.
    #[inline]
    pub(super) fn lower_half(self) -> &'static [char; 128] {
        static TABLES: [OnceLock<[char; 128]>; NationalSet::COUNT] = [const { OnceLock::new() }; _];
        let character = |byte: u8| match byte {
            ..0x20 => char::from_u32(CONTROL_PICTURES + u32::from(byte)).unwrap_or_default(),
            0x7F => '␡',
            _ => self.replacement(byte),
        };
        TABLES[self as usize].get_or_init(|| std::array::from_fn(|byte| character(byte as u8)))
    }

    /// The character for a printable ASCII byte.
    pub fn character(self, byte: u8) -> char {
        self.lower_half()[usize::from(byte & 0x7F)]
    }

    fn replacement(self, byte: u8) -> char {
        let replacements = match self {
            Self::Usa | Self::Slavonic | Self::Russia | Self::UserDefined => return char::from(byte),
            Self::France => "#$à°ç§^`éùè¨",
            Self::Germany => "#$§ÄÖÜ^`äöüß",
            Self::Uk => "£$@[\\]^`{|}~",
            Self::Denmark1 => "#$@ÆØÅ^`æøå~",
            Self::Sweden => "#¤ÉÄÖÅÜéäöåü",
            Self::Italy => "#$@°\\é^ùàòèì",
            Self::Spain => "₧$@¡Ñ¿^`¨ñ}~",
            Self::Japan => "#$@[¥]^`{|}~",
            Self::Norway => "#¤ÉÆØÅÜéæøåü",
            Self::Denmark2 => "#$ÉÆØÅÜéæøåü",
            Self::Spain2 => "#$á¡Ñ¿é`íñóú",
            Self::LatinAmerica => "#$á¡Ñ¿éüíñóú",
            Self::Korea => "#$@[₩]^`{|}~",
        };
        let place = REPLACEABLE.iter().position(|&replaceable| replaceable == byte);
        place.and_then(|place| replacements.chars().nth(place)).unwrap_or(char::from(byte))
    }
}
