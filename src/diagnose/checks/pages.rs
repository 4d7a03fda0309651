//! `wrong-code-page` and `national-set`: the text is right in another table than the display reads it in.

use strum::IntoEnumIterator;

use crate::charset::{Charset, CodePage, NationalSet};
use crate::decode::Frame;
use crate::diagnose::infer::language::{self, LIKELY_PAGES, Score, high_bytes, reads_well};
use crate::diagnose::infer::utf8::utf8_text;
use crate::diagnose::{Advice, Code, Findings, Severity, abridged, words_of};
use crate::dissector::{CommandSet, Model, Op, Param, Value, hex};
use crate::screen::Screen;

/// Only this many doubtful texts are tried in every page; later ones in the best page so far.
const MAX_TRIALS: usize = 64;
/// By how much another page must do better, at the least.
const LEAST_GAIN: Score = 3;

pub(super) struct Pages {
    model: Model,
    /// Whether the user or the host has said which page the display is on.
    is_page_known: bool,
    /// The number in the last `ESC t`.
    number: Option<u8>,
    trials: usize,
    /// For each of [`LIKELY_PAGES`], over all doubtful texts.
    totals: [Score; LIKELY_PAGES.len()],
    /// The first text that was found wrong, and the page that it was read in.
    example: Option<(Vec<u8>, Charset)>,
}

impl Pages {
    pub fn new(model: Model, power_on_page: Option<CodePage>) -> Self {
        let totals = [0; LIKELY_PAGES.len()];
        Self { model, is_page_known: power_on_page.is_some(), number: None, trials: 0, totals, example: None }
    }

    pub fn check(&mut self, frame: &Frame<'_, '_>, screen: &Screen, findings: &mut Findings) {
        match frame.op() {
            Op::CodePage | Op::Locale => (self.is_page_known, self.number) = (true, esc_t_number(frame.bytes)),
            Op::Reset => self.number = None,
            _ => {}
        }
        let Some(text) = frame.text_bytes() else { return };
        national_set(frame, text, findings);
        if text.is_ascii() {
            return;
        }
        let letters: Vec<u8> = text.iter().map(|&byte| if screen.has_glyph(byte) { b' ' } else { byte }).collect();
        let Some(page) = self.better_page(&letters, frame.charset.page.standard) else { return };

        let in_page = |page| frame.charset.with_page(page).read(&letters);
        let fits =
            |model: &Model| self.number.and_then(|number| model.page(number)).map(in_page) == Some(in_page(page));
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
        let severity = match frame.charset.page.standard {
            CodePage::Unmapped => Severity::Note,
            _ if self.is_page_known => Severity::Error,
            _ => Severity::Warning,
        };
        findings.raise(severity, Code::WrongCodePage, frame, || self.advice(text, frame.charset, page, frame.set));
        // One short word fits many pages, so the verdict improves as more text comes.
        if self.trials < MAX_TRIALS && severity > Severity::Note {
            let (text, charset) = self.example.get_or_insert_with(|| (text.to_vec(), frame.charset)).clone();
            if self.leader() != charset.page.standard
                && reads_well(language::score(&text, self.leader()), high_bytes(&text))
            {
                findings.reword(Code::WrongCodePage, self.advice(&text, charset, self.leader(), frame.set));
            }
        }
    }

    fn leader(&self) -> CodePage {
        best_of(self.totals).0
    }

    /// A page in which `text` reads as a language, if it does not in `active`.
    fn better_page(&mut self, text: &[u8], active: CodePage) -> Option<CodePage> {
        let (count, as_read) = (high_bytes(text), language::score(text, active));
        if 2 * as_read >= count as Score || language::is_drawing(text, active) || utf8_text(text, active).is_some() {
            return None;
        }
        let (page, best) = if self.trials < MAX_TRIALS {
            self.trials += 1;
            let scores = LIKELY_PAGES.map(|page| language::score(text, page));
            self.totals.iter_mut().zip(scores).for_each(|(total, score)| *total += score);
            best_of(scores)
        } else {
            (self.leader(), language::score(text, self.leader()))
        };
        (reads_well(best, count) && best - as_read >= LEAST_GAIN.max(count as Score)).then_some(page)
    }

    fn advice(&self, text: &[u8], active: Charset, page: CodePage, set: &CommandSet) -> Advice {
        let meant = words_of(text, active.with_page(page));
        let assumed = if self.is_page_known { "" } else { ", which the display is assumed to start in," };
        let message = format!(
            "the text reads \"{}\" in {page}, but in {}{assumed} it shows as \"{}\"",
            meant,
            active.page.standard,
            words_of(text, active)
        );
        let recoded = active.write(active.with_page(page).read(text).trim());
        let or_recode =
            recoded.map(|bytes| format!("; or encode the text in {}: {}", active.page.standard, abridged(&bytes)));
        Advice::new(message, selection(set, page, self.model) + &or_recode.unwrap_or_default())
    }
}

fn best_of(scores: [Score; LIKELY_PAGES.len()]) -> (CodePage, Score) {
    LIKELY_PAGES
        .into_iter()
        .zip(scores)
        .fold((LIKELY_PAGES[0], Score::MIN), |best, next| if next.1 > best.1 { next } else { best })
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
