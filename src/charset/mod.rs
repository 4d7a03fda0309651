//! Code pages and national sets: how a byte of text becomes a character.

mod code_page;
mod national;
mod page;
mod tables;

use arrayvec::ArrayVec;
pub use code_page::{CodePage, UnknownCodePage};
pub(crate) use national::NationalSet;
pub(crate) use page::Page;
use tables::{UNDEFINED, only_character};

/// The two tables that a device reads text through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Charset {
    /// Gives the bytes from 80 up.
    pub page: Page,
    /// Replaces twelve ASCII symbols with a country's letters.
    pub national: NationalSet,
}

impl Charset {
    /// The same national set, with another page.
    pub fn with_page(self, page: impl Into<Page>) -> Self {
        Self { page: page.into(), ..self }
    }

    /// The character for one byte. It is never a control character, so it is safe to print.
    pub fn character(self, byte: u8) -> char {
        let half = if byte.is_ascii() { self.national.lower_half() } else { self.page.upper_half() };
        half[usize::from(byte & 0x7F)]
    }

    /// The same as [`Self::character`] for many bytes, unless some characters take two.
    #[inline]
    pub fn reader(self) -> Option<impl Fn(u8) -> char + Copy> {
        let (upper_half, ascii) = (self.page.upper_half(), self.national.lower_half());
        let read = move |byte: u8| if byte.is_ascii() { ascii } else { upper_half }[usize::from(byte & 0x7F)];
        self.page.standard.two_byte_encoding().is_none().then_some(read)
    }

    /// Each character of `bytes`, with the bytes that it takes. On a display it takes as many cells.
    pub fn decode(self, mut bytes: &[u8]) -> impl Iterator<Item = (&[u8], char)> {
        let encoding = self.page.standard.two_byte_encoding();
        std::iter::from_fn(move || {
            let first = *bytes.first()?;
            let pair = encoding.filter(|_| !first.is_ascii()).zip(bytes.get(..2));
            let wide = pair.and_then(|(encoding, pair)| only_character(encoding, pair));
            let taken = bytes.split_off(..if wide.is_some() { 2 } else { 1 })?;
            Some((taken, wide.unwrap_or_else(|| self.character(first))))
        })
    }

    /// `bytes` as a display shows them.
    pub fn read(self, bytes: &[u8]) -> String {
        self.decode(bytes).map(|(_, character)| character).collect()
    }

    /// The bytes that show as `character`. The code page's come before the national set's.
    pub fn encode(self, character: char) -> Option<ArrayVec<u8, 2>> {
        let first = if character.is_ascii() { 0x20 } else { 0x80 };
        let mut bytes = (first..=0xFF).chain(0x20..first).filter(|&byte| byte != 0x7F && character != UNDEFINED);
        let single = bytes.find(|&byte| self.character(byte) == character);
        single.map(|byte| [byte].into_iter().collect()).or_else(|| {
            let (encoding, mut buffer) = (self.page.standard.two_byte_encoding()?, [0; 4]);
            let (pair, _, is_missing) = encoding.encode(character.encode_utf8(&mut buffer));
            Some(<[u8; 2]>::try_from(&*pair).ok().filter(|_| !is_missing)?.into())
        })
    }

    /// The bytes that show as `text`, if it has every character.
    pub fn write(self, text: &str) -> Option<Vec<u8>> {
        text.chars().try_fold(Vec::new(), |mut bytes, character| {
            bytes.extend(self.encode(character)?);
            Some(bytes)
        })
    }
}

impl From<CodePage> for Charset {
    fn from(page: CodePage) -> Self {
        Self::default().with_page(page)
    }
}

#[cfg(test)]
mod tests {
    use strum::IntoEnumIterator;

    use super::*;

    fn read(page: &str, national: &str, bytes: &[u8]) -> String {
        Charset { page: page.parse::<CodePage>().unwrap().into(), national: national.parse().unwrap() }.read(bytes)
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
    fn each_page_reads_and_writes_a_word_of_its_language() {
        let words: [(&str, &[u8], &str); 13] = [
            ("koi8-r", b"\xfe\xc1\xca", "Чай"),
            ("cp1125", b"\xf8\xa6\xa0", "Їжа"),
            ("cp874", b"\xaa\xd2", "ชา"),
            ("shift-jis", b"\x82\xa8\x92\x83\xba", "お茶ｺ"),
            ("big5", b"\xba\xf1\xaf\xf9", "綠茶"),
            ("euc-kr", b"\xb3\xec\xc2\xf7", "녹차"),
            ("kz-1048", b"\xd1\xbf\xf2", "Сүт"),
            ("cp808", b"\x9f\xfd", "Я€"),
            ("cp851", b"\xb8\xde\xeb\xa2", "Νερό"),
            ("cp853", b"\xe7\x6f\x62\xbe", "Ħobż"),
            ("cp1118", b"\x53\xd7\x72\x69\x73", "Sūris"),
            ("cp1119", b"\x9f\xd1\xd3", "Яčė"),
            ("tcvn-3", b"\x50\x68\xeb", "Phở"),
        ];
        for (page, bytes, word) in words {
            let charset = Charset::from(page.parse::<CodePage>().unwrap());
            assert_eq!((charset.read(bytes).as_str(), charset.write(word).unwrap().as_slice()), (word, bytes));
        }
        assert_eq!(Charset::from(CodePage::Big5).write("녹"), None);
    }

    #[test]
    fn a_soft_hyphen_is_a_dash() {
        assert_eq!(read("cp850", "usa", b"A\xf0B") + &read("1252", "usa", b"\xad"), "A-B-");
    }

    #[test]
    fn no_page_yields_a_control_character() {
        for page in CodePage::iter() {
            let charset = Charset::from(page);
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
