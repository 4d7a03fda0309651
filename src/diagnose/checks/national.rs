//! `national-set`: the text assumes other letters in place of ASCII's symbols than the display has.

use crate::charset::{Charset, NationalSet};
use crate::decode::Frame;
use crate::diagnose::fix::{Bench, Edit, Fix};
use crate::diagnose::{Advice, Code, Findings, Severity, quoted, words_of};
use crate::dissector::Dissectors;
use crate::encode::Setting;

pub(super) fn check<'d>(frame: &Frame<'_, 'd>, text: &[u8], dissectors: &'d Dissectors, findings: &mut Findings) {
    let active = frame.charset.national;
    let (severity, wanted) = match active {
        NationalSet::Usa => (symbols_as_letters(text), NationalSet::Germany),
        _ => ((0..text.len()).filter_map(|at| letter_as_symbol(text, at, active)).max(), NationalSet::Usa),
    };
    let Some(severity) = severity else { return };
    findings.raise(severity, Code::NationalSet, frame, || {
        let [meant, shown] =
            [Charset { national: wanted, ..frame.charset }, frame.charset].map(|it| quoted(words_of(text, it)));
        let selection = Bench::at(frame, dissectors).try_setting(Edit::before(frame.offset), Setting::National(wanted));
        let fix = match (selection, wanted) {
            (Some(bytes), NationalSet::Usa) => {
                bytes.after(words!("take accented letters from the code page, and select usa with "))
            }
            (Some(bytes), _) => bytes.after(words!("select the country's set, such as {wanted} with ")),
            (None, _) => {
                Fix::from("no command selects a national set here, so take accented letters from the code page")
            }
        };
        Advice::new(words!("in the national set {active}, ", meant, " shows as ", shown), fix)
    });
}

/// Braces in the middle of a word are a country's letters.
fn symbols_as_letters(text: &[u8]) -> Option<Severity> {
    text.iter().find(|byte| matches!(byte, b'{'..=b'~'))?;
    let is_paired = text.contains(&b'{') && text.contains(&b'}') && text.iter().any(|byte| b"\":$".contains(byte));
    let in_word =
        text.windows(3).filter(|three| three[0].is_ascii_alphabetic() && matches!(three[2], b'a'..=b'z' | b'~'));
    let severities = in_word.filter_map(|three| match three[1] {
        b'{' | b'}' if !is_paired => Some(Severity::Warning),
        b'|' | b'~' => Some(Severity::Note),
        _ => None,
    });
    severities.max()
}

/// How surely the byte at `at` is meant as its ASCII symbol, though `national` shows something else.
fn letter_as_symbol(text: &[u8], at: usize, national: NationalSet) -> Option<Severity> {
    let (byte, rest) = (text[at], &text[at + 1..]);
    let shown = national.character(byte);
    if !byte.is_ascii_punctuation() || shown == char::from(byte) {
        return None;
    }
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let touches_letter = rest.first().into_iter().chain(text[..at].last()).any(u8::is_ascii_alphabetic);
    let word = rest.split(|&byte| byte == b' ').next().unwrap_or_default();
    let closes_word = |closer: u8| {
        rest.iter()
            .position(|&byte| byte == closer)
            .is_some_and(|end| !rest.get(end + 1).is_some_and(u8::is_ascii_alphabetic))
    };
    let starts_word = !text[..at].last().is_some_and(u8::is_ascii_alphabetic);
    match (byte, shown) {
        // A whole number after it may be a price too.
        (b'#', _) => (digits > 0 && !matches!(rest.get(digits), Some(b'.' | b','))).then_some(Severity::Note),
        (_, '¥' | '°') => None,
        (b'$', _) => Some(Severity::Warning),
        (b'@', _) if touches_letter => {
            word.strip_suffix(b".").unwrap_or(word).contains(&b'.').then_some(Severity::Error)
        }
        // "3 à 2,50" is good French.
        (b'@', 'à') => Some(Severity::Note),
        (b'[', _) if starts_word && closes_word(b']') => Some(Severity::Error),
        (b'{', _) if starts_word && closes_word(b'}') => Some(Severity::Error),
        _ if touches_letter => None,
        _ => Some(Severity::Warning),
    }
}
