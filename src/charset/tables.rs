//! Where the characters of each code page come from.

use std::sync::OnceLock;

use encoding_rs::Encoding;
use oem_cp::code_table as oem;
use strum::EnumCount;

use super::CodePage;

/// Stands for a byte that has no character.
pub(super) const UNDEFINED: char = char::REPLACEMENT_CHARACTER;

/// The characters of the bytes from 80 up.
pub(super) type UpperHalf = [char; 128];

enum Origin {
    Dos(&'static [char; 128]),
    DosWithGaps(&'static [Option<char>; 128]),
    OneByte(&'static Encoding),
    TwoBytes(&'static Encoding),
    /// Another page, but for some runs of characters, each with its first byte.
    Like(CodePage, &'static [(u8, &'static str)]),
    Unknown,
}

impl CodePage {
    /// The characters that take one byte.
    #[inline]
    pub(super) fn upper_half(self) -> &'static UpperHalf {
        static TABLES: [OnceLock<UpperHalf>; CodePage::COUNT] = [const { OnceLock::new() }; CodePage::COUNT];
        TABLES[self as usize].get_or_init(|| {
            let from = |look_up: &dyn Fn(usize) -> Option<char>| std::array::from_fn(|index| shown(look_up(index)));
            match self.origin() {
                Origin::Dos(table) => from(&|index| Some(table[index])),
                Origin::DosWithGaps(table) => from(&|index| table[index]),
                // To a browser GBK's 80 is the euro, but to no display.
                Origin::TwoBytes(encoding) if encoding == encoding_rs::GBK => [UNDEFINED; 128],
                Origin::OneByte(encoding) | Origin::TwoBytes(encoding) => {
                    from(&|index| only_character(encoding, &[0x80 | index as u8]))
                }
                Origin::Like(other, runs) => other.with_runs(runs.iter().copied()),
                Origin::Unknown => [UNDEFINED; 128],
            }
        })
    }

    /// Its characters, with others in place of some.
    pub(super) fn with_runs<'a>(self, runs: impl Iterator<Item = (u8, &'a str)>) -> UpperHalf {
        let mut table = *self.upper_half();
        for (first, run) in runs {
            let cells = table[usize::from(first & 0x7F)..].iter_mut();
            cells.zip(run.chars()).for_each(|(cell, character)| *cell = shown(Some(character)));
        }
        table
    }

    /// The encoding of its characters that take two bytes, if it has any.
    #[inline]
    pub(super) fn two_byte_encoding(self) -> Option<&'static Encoding> {
        match self.origin() {
            Origin::TwoBytes(encoding) => Some(encoding),
            _ => None,
        }
    }

    fn origin(self) -> Origin {
        use Origin::*;
        match self {
            Self::Cp437 => Dos(&oem::DECODING_TABLE_CP437),
            Self::Cp720 => Dos(&oem::DECODING_TABLE_CP720),
            Self::Cp737 => Dos(&oem::DECODING_TABLE_CP737),
            Self::Cp775 => Dos(&oem::DECODING_TABLE_CP775),
            Self::Cp850 => Dos(&oem::DECODING_TABLE_CP850),
            Self::Cp852 => Dos(&oem::DECODING_TABLE_CP852),
            Self::Cp855 => Dos(&oem::DECODING_TABLE_CP855),
            Self::Cp857 => DosWithGaps(&oem::DECODING_TABLE_CP857),
            Self::Cp858 => Dos(&oem::DECODING_TABLE_CP858),
            Self::Cp860 => Dos(&oem::DECODING_TABLE_CP860),
            Self::Cp861 => Dos(&oem::DECODING_TABLE_CP861),
            Self::Cp862 => Dos(&oem::DECODING_TABLE_CP862),
            Self::Cp863 => Dos(&oem::DECODING_TABLE_CP863),
            Self::Cp864 => DosWithGaps(&oem::DECODING_TABLE_CP864),
            Self::Cp865 => Dos(&oem::DECODING_TABLE_CP865),
            Self::Cp866 => Dos(&oem::DECODING_TABLE_CP866),
            Self::Cp869 => Dos(&oem::DECODING_TABLE_CP869),
            Self::Windows1250 => OneByte(encoding_rs::WINDOWS_1250),
            Self::Windows1251 => OneByte(encoding_rs::WINDOWS_1251),
            Self::Windows1252 => OneByte(encoding_rs::WINDOWS_1252),
            Self::Windows1253 => OneByte(encoding_rs::WINDOWS_1253),
            Self::Windows1254 => OneByte(encoding_rs::WINDOWS_1254),
            Self::Windows1255 => OneByte(encoding_rs::WINDOWS_1255),
            Self::Windows1256 => OneByte(encoding_rs::WINDOWS_1256),
            Self::Windows1257 => OneByte(encoding_rs::WINDOWS_1257),
            Self::Windows1258 => OneByte(encoding_rs::WINDOWS_1258),
            Self::Iso8859_2 => OneByte(encoding_rs::ISO_8859_2),
            Self::Iso8859_7 => OneByte(encoding_rs::ISO_8859_7),
            Self::Iso8859_15 => OneByte(encoding_rs::ISO_8859_15),
            Self::Katakana => OneByte(encoding_rs::SHIFT_JIS),
            Self::Koi8R => OneByte(encoding_rs::KOI8_R),
            Self::Cp874 => OneByte(encoding_rs::WINDOWS_874),
            Self::Gbk => TwoBytes(encoding_rs::GBK),
            Self::ShiftJis => TwoBytes(encoding_rs::SHIFT_JIS),
            Self::Big5 => TwoBytes(encoding_rs::BIG5),
            Self::EucKr => TwoBytes(encoding_rs::EUC_KR),
            Self::Cp808 => Like(Self::Cp866, &[(0xFD, "€")]),
            Self::Cp851 => Like(
                Self::Cp437,
                &[
                    (0x86, "Ά"),
                    (0x8D, "ΈÄΉΊ�ΌôöΎûùΏÖÜά£έήίϊΐόύΑΒΓΔΕΖΗ½Θ"),
                    (0xAD, "Ι"),
                    (0xB5, "ΚΛΜΝ"),
                    (0xBD, "ΞΟ"),
                    (0xC6, "ΠΡ"),
                    (0xCF, "ΣΤΥΦΧΨΩαβγ"),
                    (0xDD, "δε▀ζηθικλμνξοπρσςτ´\u{AD}±υφχ§ψ¸°¨ωϋΰ"),
                    (0xFD, "ώ"),
                ],
            ),
            Self::Cp853 => Like(
                Self::Cp850,
                &[
                    (0x86, "ĉ"),
                    (0x8F, "ĈÉċĊ"),
                    (0x98, "İÖÜĝ£Ĝ×ĵ"),
                    (0xA6, "ĞğĤĥ�½Ĵş"),
                    (0xB8, "Ş"),
                    (0xBD, "Żż"),
                    (0xC6, "Ŝŝ"),
                    (0xD0, "��"),
                    (0xDD, "�"),
                    (0xE4, "ĠġµĦħ"),
                    (0xEC, "Ŭŭ�´\u{AD}�ℓŉ˘"),
                    (0xFA, "˙�"),
                ],
            ),
            Self::Cp1098 => Like(
                Self::Cp437,
                &[
                    (0x80, "��،؛؟\u{64B}آﺂ�اﺎ�ءأﺄ�ؤﺋبﺑﭖﭘتﺗثﺛجﺟﭺﭼ×ح"),
                    (0xA0, "ﺣخﺧدذرزﮊسﺳشﺷصﺻ"),
                    (0xB5, "ضﺿﻁﻃ"),
                    (0xBD, "¤ﻅ"),
                    (0xC6, "ﻇع"),
                    (0xCF, "�ﻊﻋﻌغﻎﻏﻐفﻓ"),
                    (0xDD, "قﻗ▀ﮎﻛﮒﮔلﻟمﻣنﻧوهﻫﻬﮤﯼ\u{AD}ﯽﯾـ٠١٢٣٤٥٦٧٨"),
                    (0xFD, "٩"),
                ],
            ),
            Self::Cp1118 => {
                Like(Self::Cp437, &[(0xB5, "ĄČĘĖ"), (0xBD, "ĮŠ"), (0xC6, "ŲŪ"), (0xCF, "Žąčęėįšųūž"), (0xF4, "„“")])
            }
            Self::Cp1119 => Like(
                Self::Cp866,
                &[(0xB5, "ĄČĘĖ"), (0xBD, "ĮŠ"), (0xC6, "ŲŪ"), (0xCF, "Žąčęėįšųūž"), (0xF2, "≥≤„“÷≈"), (0xFC, "ⁿ²")],
            ),
            Self::Cp1125 => Like(Self::Cp866, &[(0xF2, "ҐґЄєІіЇї")]),
            Self::Kz1048 => Like(
                Self::Windows1251,
                &[(0x8D, "ҚҺ"), (0x9D, "қһџ\u{A0}ҰұӘ¤Ө"), (0xAA, "Ғ"), (0xAF, "Ү"), (0xB4, "ө"), (0xBA, "ғ»әҢңү")],
            ),
            Self::Tcvn3 => Like(
                Self::Unmapped,
                &[
                    (0xA8, "ăâêôơưđ"),
                    (0xB5, "àảãáạ�ằẳẵắ"),
                    (0xC6, "ặầẩẫấậè�ẻẽéẹềểễếệìỉ"),
                    (0xDC, "ĩíịò�ỏõóọồổỗốộờởỡớợù�ủũúụừửữứựỳỷ"),
                    (0xFC, "ỹýỵ"),
                ],
            ),
            Self::Tcvn3Capitals => Like(
                Self::Unmapped,
                &[
                    (0xA1, "ĂÂ"),
                    (0xA7, "Đ��ÊÔƠƯ"),
                    (0xB5, "ÀẢÃÁẠ�ẰẲẴẮ"),
                    (0xC6, "ẶẦẨẪẤẬÈ�ẺẼÉẸỀỂỄẾỆÌỈ"),
                    (0xDC, "ĨÍỊÒ�ỎÕÓỌỒỔỖỐỘỜỞỠỚỢÙ�ỦŨÚỤỪỬỮỨỰỲỶ"),
                    (0xFC, "ỸÝỴ"),
                ],
            ),
            Self::Unmapped => Unknown,
        }
    }
}

/// The character that `bytes` are, if they are just one.
pub(super) fn only_character(encoding: &'static Encoding, bytes: &[u8]) -> Option<char> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    text.parse().ok()
}

/// Controls, joiners and direction marks would act on a terminal instead of showing.
fn shown(character: Option<char>) -> char {
    match character {
        Some('\u{AD}') => '-',
        Some('\u{200C}'..='\u{200F}') | None => UNDEFINED,
        Some(character) if character.is_control() => UNDEFINED,
        Some(character) => character,
    }
}
