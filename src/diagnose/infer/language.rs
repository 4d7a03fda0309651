//! How much some text looks like a shop's words and prices, which tells one code page from another.
//!
//! Only characters outside ASCII score, each by how it sits between its neighbours.

use crate::charset::{Charset, CodePage};

pub type Score = i32;

const COMMON: Score = 2;
const POSSIBLE: Score = 1;
const ODD: Score = -1;
const MISPLACED: Score = -2;
const ABSURD: Score = -3;

/// The pages that hosts encode in, the likeliest first.
pub const LIKELY_PAGES: [CodePage; 20] = {
    use CodePage::*;
    [
        Windows1252,
        Cp437,
        Cp850,
        Cp858,
        Windows1251,
        Cp866,
        Windows1250,
        Cp852,
        Iso8859_15,
        Windows1253,
        Cp737,
        Windows1254,
        Cp857,
        Windows1257,
        Cp775,
        Windows1255,
        Cp862,
        Windows1256,
        Katakana,
        Gbk,
    ]
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Script {
    Latin,
    Greek,
    Cyrillic,
    Hebrew,
    Arabic,
    Kana,
    Han,
}

fn script(character: char) -> Option<Script> {
    Some(match character {
        'ª' | 'º' | 'µ' | 'ƒ' | 'ˆ' | 'ˇ' | 'ⁿ' => return None,
        '\u{FF66}'..='\u{FF9F}' => Script::Kana,
        _ if !character.is_alphabetic() => return None,
        ..'\u{370}' => Script::Latin,
        ..'\u{400}' => Script::Greek,
        ..'\u{590}' => Script::Cyrillic,
        ..'\u{600}' => Script::Hebrew,
        '\u{4E00}'..='\u{9FFF}' => Script::Han,
        _ => Script::Arabic,
    })
}

/// Whether `score` is what real text with `high_bytes` bytes outside ASCII would earn.
pub fn reads_well(score: Score, high_bytes: usize) -> bool {
    5 * i64::from(score) >= 4 * high_bytes as i64 && high_bytes > 0
}

pub fn high_bytes(text: &[u8]) -> usize {
    text.iter().filter(|byte| !byte.is_ascii()).count()
}

/// Whether all that `text` has outside ASCII is the pieces of a frame or a bar.
pub fn is_drawing(text: &[u8], page: CodePage) -> bool {
    let charset = Charset::from(page);
    charset
        .decode(text)
        .map(|(bytes, character)| (bytes[0], character))
        .all(|(byte, character)| byte.is_ascii() || "─│┌┐└┘═║╔╗╚╝█▀▄▌▐▓▒░■".contains(character))
}

pub fn score(text: &[u8], page: CodePage) -> Score {
    let charset = Charset::from(page);
    let padded: Vec<(u8, char)> = [(0, ' '); 2]
        .into_iter()
        .chain(charset.decode(text).map(|(bytes, character)| (bytes[0], character)))
        .chain([(0, ' '); 2])
        .collect();
    let score_middle = |window: &[(u8, char)]| {
        let &[(_, earlier), (_, before), (byte, this), (_, after), (_, later)] = window else {
            return 0;
        };
        let is_bar = [(earlier, before), (before, after), (after, later)].contains(&(this, this));
        match script(this) {
            _ if byte.is_ascii() || is_bar => 0,
            // The first level of GB 2312 holds the characters in daily use.
            Some(Script::Han)
                if (0xB0..=0xD7).contains(&byte)
                    && script(before) != Some(Script::Latin)
                    && script(after) != Some(Script::Latin) =>
            {
                COMMON
            }
            Some(Script::Han) => ODD,
            Some(script) => letter(script, [earlier, before, this, after, later]),
            None => symbol([earlier, before, this, after, later]),
        }
    };
    padded.windows(5).map(score_middle).sum()
}

fn lower(character: char) -> char {
    character.to_lowercase().next().unwrap_or(character)
}

fn is_vowel(character: char) -> bool {
    "aeiouyäöüаеёиоуыэюяіїєαεηιουωάέήίόύώ".contains(lower(character))
}

fn letter(own: Script, [earlier, before, this, after, _]: [char; 5]) -> Score {
    let neighbours = [before, after].map(script);
    let is_one_of = |letters: &str| letters.contains(lower(this));
    let breaks_case = (before.is_lowercase() && this.is_uppercase())
        || (this.is_lowercase() && after.is_uppercase() && this != 'ß' && !before.is_uppercase())
        || (before.is_uppercase() && this.is_uppercase() && after.is_lowercase());
    if breaks_case || neighbours.iter().flatten().any(|&other| other != own) {
        return ABSURD;
    }
    if neighbours == [None; 2] {
        let follows_number = before.is_ascii_digit() || (before == ' ' && earlier.is_ascii_digit());
        return match own {
            // Units, as in 200г and 5р.
            Script::Cyrillic if follows_number && "глрмт".contains(this) => POSSIBLE,
            _ if is_one_of("àéèаивскуяоη") && !before.is_ascii_digit() && !after.is_ascii_digit() => {
                POSSIBLE
            }
            _ if is_one_of("ø") => 0,
            _ if follows_number || after.is_ascii_digit() => MISPLACED,
            _ => ODD,
        };
    }
    let (starts_word, ends_word) = (neighbours[0].is_none(), neighbours[1].is_none());
    let is_heap = !starts_word && !ends_word && [before, after].map(is_vowel) == [is_vowel(this); 2];
    match own {
        Script::Latin if this == 'ß' && !is_vowel(before) => MISPLACED,
        Script::Latin if !before.is_ascii_alphabetic() && !after.is_ascii_alphabetic() => ODD,
        Script::Latin if this.is_lowercase() && before.is_uppercase() && earlier.is_uppercase() => 0,
        Script::Latin if is_one_of("éèàâêôçüöäßñáíóúãõåøæłśążęćńčšžřěýűőşğıăţ") => {
            COMMON
        }
        Script::Latin if is_one_of("ÿðþ") => ODD,
        Script::Cyrillic if starts_word && is_one_of("ьыъ") => ABSURD,
        Script::Cyrillic if !is_one_of("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ") => {
            MISPLACED
        }
        Script::Greek if this == if ends_word { 'σ' } else { 'ς' } => ABSURD,
        Script::Cyrillic | Script::Greek if is_heap => 0,
        Script::Cyrillic if is_one_of("оеаинтсрвлкмдпуб") => COMMON,
        Script::Greek if is_one_of("αοειτνρσκπμλςάέίόή") => COMMON,
        Script::Cyrillic | Script::Greek if is_one_of("ъёэщєїґϊϋΐΰψξ") => 0,
        Script::Hebrew if is_one_of("ךםןףץ") => {
            if ends_word {
                COMMON
            } else {
                ABSURD
            }
        }
        Script::Hebrew if is_one_of("יוהלתאר") => COMMON,
        Script::Arabic if is_one_of("اليمونر") => COMMON,
        Script::Kana if is_one_of("ﾞﾟｰﾝ") && !starts_word => COMMON,
        _ => POSSIBLE,
    }
}

fn symbol([earlier, before, this, after, later]: [char; 5]) -> Score {
    let [follows_letter, precedes_letter] = [before, after].map(|neighbour| script(neighbour).is_some());
    let by_number = |near: char, far: char| near.is_ascii_digit() || (near == ' ' && far.is_ascii_digit());
    let is_by_number = by_number(before, earlier) || by_number(after, later);
    match this {
        char::REPLACEMENT_CHARACTER => ABSURD,
        '€' | '£' | '¥' | '¢' | '₪' | '₧' | '№' if is_by_number && !follows_letter => {
            // Of the signs that one byte can be, these are the ones on price tags.
            COMMON + Score::from(matches!(this, '€' | '£'))
        }
        '’' | '´' | '·' | '–' | '\u{A0}' => 0,
        _ if follows_letter && precedes_letter => ABSURD,
        '»' | '”' | '“' | '™' | '®' | '…' | '²' | '³' | 'º' | '°' if follows_letter => 0,
        '«' | '“' | '„' | '¿' | '¡' | '°' | 'µ' | '€' | '£' if precedes_letter => 0,
        _ if follows_letter || precedes_letter => MISPLACED,
        '╒'..='╬' | '¤' if is_by_number => ODD,
        _ => 0,
    }
}
