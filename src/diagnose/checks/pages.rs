//! `wrong-code-page` and `national-set`: the text is right in another table than the display reads it in.

use arrayvec::ArrayVec;
use strum::IntoEnumIterator;

use super::encoding::report_utf8;
use crate::charset::{Charset, CodePage, NationalSet};
use crate::decode::Frame;
use crate::diagnose::{Advice, Code, Findings, Severity, abridged, words_of};
use crate::dissector::{CommandSet, Model, Op, Param, Value, hex};
use crate::language::{Encoding, Evidence, Grounds};
use crate::screen::Screen;

/// The text of only so many pages is judged.
const MAX_PAGES: usize = 16;

pub(super) struct Pages {
    model: Model,
    grounds: Grounds,
    /// The number in the last `ESC t`.
    number: Option<u8>,
    /// For each page that the display has read text in.
    evidence: Vec<Evidence>,
    example: Option<Example>,
}

/// The text that the finding quotes.
struct Example {
    text: Vec<u8>,
    shown: Charset,
    /// The pages that the finding names, the likeliest first.
    meant: Candidates,
}

type Candidates = ArrayVec<CodePage, 3>;

impl Pages {
    pub fn new(model: Model, power_on_page: Option<CodePage>) -> Self {
        let grounds = if power_on_page.is_some() { Grounds::Stated } else { Grounds::Assumed };
        Self { model, grounds, number: None, evidence: Vec::new(), example: None }
    }

    pub fn check(&mut self, frame: &Frame<'_, '_>, screen: &Screen, findings: &mut Findings) {
        match frame.op() {
            Op::CodePage | Op::Locale => (self.grounds, self.number) = (Grounds::Stated, esc_t_number(frame.bytes)),
            Op::Reset => self.number = None,
            _ => {}
        }
        let Some(text) = frame.text_bytes() else { return };
        national_set(frame, text, findings);
        if text.is_ascii() {
            return;
        }
        let page = frame.charset.page;
        let at = self.evidence.iter().position(|evidence| evidence.page() == page).unwrap_or(self.evidence.len());
        if at == self.evidence.len() && at < MAX_PAGES {
            self.evidence.push(Evidence::new(page));
        }
        let Some(evidence) = self.evidence.get_mut(at) else { return };
        let Some(verdict) = evidence.read(text, self.grounds, |byte| screen.has_glyph(byte)) else { return };
        match verdict.meant {
            Encoding::Utf8 => report_utf8(frame, text, self.model, findings),
            Encoding::Page(page) => {
                let meant = std::iter::once(page.standard).chain(verdict.rivals.iter().copied()).collect();
                self.report(frame, text, meant, findings);
            }
        }
    }

    fn report(&mut self, frame: &Frame<'_, '_>, text: &[u8], meant: Candidates, findings: &mut Findings) {
        let page = meant[0];
        let reads_alike = |a: Charset, b: Charset| text.iter().all(|&byte| a.character(byte) == b.character(byte));
        let fits = |model: &Model| {
            let selected = self.number.and_then(|number| model.page(number));
            selected.is_some_and(|selected| meant.iter().any(|&page| reads_alike(selected.into(), page.into())))
        };
        let fitting_model = Model::iter().filter(|_| self.model == Model::Generic).find(fits);
        if let Some(model) = fitting_model {
            return findings.note(Code::WrongCodePage, frame, || {
                let message = format!(
                    "the text {} is right only if ESC t is numbered as on a {model}, not as Epson does",
                    frame.summary()
                );
                Advice::new(
                    message,
                    format!(
                        "give --model {model} if that is the display; if not, {}",
                        selection(frame.set, page, self.model)
                    ),
                )
            });
        }
        let severity = match (frame.charset.page.standard, self.grounds) {
            (CodePage::Unmapped, _) => Severity::Note,
            (_, Grounds::Stated) => Severity::Error,
            (_, Grounds::Assumed) => Severity::Warning,
        };
        findings.raise(severity, Code::WrongCodePage, frame, || self.advice(text, frame.charset, &meant, frame.set));
        // One short word fits many pages, so the verdict improves as more text comes.
        match &self.example {
            _ if severity == Severity::Note => {}
            None => self.example = Some(Example { text: text.to_vec(), shown: frame.charset, meant }),
            Some(example) if example.shown == frame.charset && example.meant != meant => {
                let is_still_misread =
                    example.shown.with_page(page).read(&example.text) != example.shown.read(&example.text);
                let text = if is_still_misread { example.text.clone() } else { text.to_vec() };
                findings.reword(Code::WrongCodePage, self.advice(&text, frame.charset, &meant, frame.set));
                self.example = Some(Example { text, shown: frame.charset, meant });
            }
            Some(_) => {}
        }
    }

    fn advice(&self, text: &[u8], active: Charset, meant: &Candidates, set: &CommandSet) -> Advice {
        let page = meant[0];
        let assumed = match self.grounds {
            Grounds::Assumed => ", which the display is assumed to start in,",
            Grounds::Stated => "",
        };
        let mut message = format!(
            "the text reads \"{}\" in {page}, but in {}{assumed} it shows as \"{}\"",
            words_of(text, active.with_page(page)),
            active.page.standard,
            words_of(text, active)
        );
        if meant.len() > 1 {
            let rivals: Vec<&str> = meant[1..].iter().map(<&str>::from).collect();
            message += &format!("; there is too little text to rule out {}", rivals.join(" or "));
        }
        let recoded = active.write(active.with_page(page).read(text).trim());
        let or_recode =
            recoded.map(|bytes| format!("; or encode the text in {}: {}", active.page.standard, abridged(&bytes)));
        Advice::new(message, selection(set, page, self.model) + &or_recode.unwrap_or_default())
    }
}

fn esc_t_number(bytes: &[u8]) -> Option<u8> {
    bytes.strip_prefix(b"\x1bt")?.first().copied()
}

/// How to put a display in `set` on `page`.
pub fn selection(set: &CommandSet, page: CodePage, model: Model) -> String {
    let Some(bytes) = set.encode(Op::CodePage, &[(Param::Page, Value::Page(page.into()))]) else {
        return format!("put the display on {page} with its set-up program, as no known command selects it");
    };
    let differs = |other: Model| {
        let number = (0..=u8::MAX).find(|&number| other.page(number) == Some(page))?;
        (model == Model::Generic && esc_t_number(&bytes)? != number).then(|| format!("{other}: 1B 74 {number:02X}"))
    };
    let others: Vec<_> = Model::iter().filter_map(differs).collect();
    let others = if others.is_empty() { String::new() } else { format!(" ({})", others.join(", ")) };
    let when = if bytes.starts_with(b"\x02") { "once" } else { "after every reset" };
    format!("select {page} {when} with {}{others}", hex(&bytes))
}

fn national_set(frame: &Frame<'_, '_>, text: &[u8], findings: &mut Findings) {
    let active = frame.charset.national;
    let (severity, wanted) = match active {
        NationalSet::Usa => match symbols_as_letters(text) {
            Some(severity) => (severity, NationalSet::Germany),
            None => return,
        },
        _ => match (0..text.len()).filter_map(|at| letter_as_symbol(text, at, active)).max() {
            Some(severity) => (severity, NationalSet::Usa),
            None => return,
        },
    };
    findings.raise(severity, Code::NationalSet, frame, || {
        let meant = words_of(text, Charset { national: wanted, ..frame.charset });
        let message =
            format!("in the national set {active}, \"{}\" shows as \"{}\"", meant, words_of(text, frame.charset));
        let command = frame.set.encode(Op::NationalSet, &[(Param::National, Value::National(wanted))]);
        let with = command.map(|bytes| format!(" with {}", hex(&bytes))).unwrap_or_default();
        let fix = match wanted {
            NationalSet::Usa => {
                format!("select usa{with}, and take accented letters from the code page")
            }
            _ => format!("select the country's set, such as {wanted}{with}"),
        };
        Advice::new(message, fix)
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
