//! Code pages and national sets: how a byte of text becomes a character.

mod national;
mod page;

pub(crate) use national::NationalSet;
pub use page::{CodePage, UnknownCodePage};

/// The two tables that a device reads text through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Charset {
    /// Gives the bytes from 80 up.
    pub page: CodePage,
    /// Replaces twelve ASCII symbols with a country's letters.
    pub national: NationalSet,
}

impl Charset {
    /// The character for one byte. It is never a control character, so it is safe to print.
    pub fn character(self, byte: u8) -> char {
        const CONTROL_PICTURES: u32 = 0x2400;
        match byte {
            0x00..0x20 => char::from_u32(CONTROL_PICTURES + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER),
            0x7F => '␡',
            0x20..0x7F => self.national.character(byte),
            0x80.. => self.page.character(byte),
        }
    }

    /// Each character of `bytes`, with the byte that it starts at.
    pub fn decode(self, mut bytes: &[u8]) -> impl Iterator<Item = (u8, char)> {
        std::iter::from_fn(move || {
            let first = *bytes.first()?;
            let (character, length) = self.page.double_byte(bytes).map_or((self.character(first), 1), |wide| (wide, 2));
            bytes = &bytes[length..];
            Some((first, character))
        })
    }

    /// How many characters `bytes` hold.
    pub fn cells(self, bytes: &[u8]) -> usize {
        if self.page == CodePage::Gbk { self.decode(bytes).count() } else { bytes.len() }
    }

    /// The byte that shows as `character`. The code page's comes before the national set's.
    pub fn encode(self, character: char) -> Option<u8> {
        let first = if character.is_ascii() { 0x20 } else { 0x80 };
        (first..=0xFF)
            .chain(0x20..first)
            .find(|&byte| self.character(byte) == character && character != char::REPLACEMENT_CHARACTER)
    }
}

#[cfg(test)]
mod tests {
    use strum::IntoEnumIterator;

    use super::*;

    fn read(page: &str, national: &str, bytes: &[u8]) -> String {
        let charset = Charset { page: page.parse().unwrap(), national: national.parse().unwrap() };
        charset.decode(bytes).map(|(_, character)| character).collect()
    }

    #[test]
    fn the_page_gives_the_upper_half() {
        assert_eq!(read("cp437", "usa", b"Caf\x82 \x9c"), "Café £");
        assert_eq!(read("cp858", "usa", b"\xd5"), "€");
        assert_eq!(read("windows-1251", "usa", b"\xd7\xe0\xe9"), "Чай");
        assert_eq!(read("katakana", "japan", b"\xba\xb0\xcb\xb0\\"), "ｺｰﾋｰ¥");
        assert_eq!(read("gbk", "usa", b"\xb2\xe8 1\xb2"), "茶 1\u{FFFD}");
    }

    #[test]
    fn the_national_set_replaces_symbols_only() {
        assert_eq!(read("cp437", "germany", b"Gr}~e [@"), "Grüße Ä§");
        assert_eq!(read("cp437", "uk", b"#1 $2"), "£1 $2");
    }

    #[test]
    fn no_page_yields_a_control_character() {
        for page in CodePage::iter() {
            let charset = Charset { page, ..Charset::default() };
            assert!((0..=255).all(|byte| !charset.character(byte).is_control()), "{page}");
        }
    }

    #[test]
    fn a_page_answers_to_its_usual_spellings() {
        for spelling in ["850", "CP850", "cp-850", "PC850", "ibm850"] {
            assert_eq!(spelling.parse::<CodePage>().unwrap(), CodePage::Cp850);
        }
        for spelling in ["1252", "cp1252", "Windows-1252", "win1252"] {
            assert_eq!(spelling.parse::<CodePage>().unwrap(), CodePage::Windows1252);
        }
        assert!("cp999".parse::<CodePage>().is_err());
    }
}
