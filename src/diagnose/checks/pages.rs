//! `wrong-code-page` and `utf8-text`: the text is right in another encoding than the display reads it in.

use std::collections::BTreeMap;
use std::ops::Range;

use arrayvec::ArrayVec;

use crate::charset::{Charset, CodePage};
use crate::decode::Frame;
use crate::diagnose::fix::{Bench, Edit, Fix, Misreading, mend_characters};
use crate::diagnose::{Advice, Code, Findings, Place, Severity, Words, quoted, words_of};
use crate::dissector::{Dissectors, Model, Op};
use crate::language::{Encoding, Evidence, Grounds};
use crate::screen::Screen;

/// The text of only so many pages is judged.
const MAX_PAGES: usize = 16;
/// So many bytes of text are kept to know which characters the host needs.
const MAX_SAMPLE: usize = 2048;
const ESC_T: &[u8] = b"\x1bt";
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

pub struct Pages<'d> {
    dissectors: &'d Dissectors,
    grounds: Grounds,
    /// The last `ESC t`. If its number is a digit, a digit that follows at once is kept with it.
    selector: Option<Place>,
    /// What each such number selects on the real models.
    numberings: BTreeMap<u8, Vec<(Model, CodePage)>>,
    /// For each page that the display has read text in.
    readings: Vec<Reading<'d>>,
}

/// All text outside ASCII that the display has read in one page.
struct Reading<'d> {
    evidence: Evidence,
    /// The texts that have each brought a new character.
    sample: Vec<Example<'d>>,
    sample_size: usize,
    /// A bit for each pair of bytes that they hold, by a hash.
    has_met: [u64; 64],
    /// What the host encodes in, if that has been found to be something else.
    meant: Option<(Encoding, Rivals)>,
}

/// Other pages that fit as well.
type Rivals = ArrayVec<CodePage, 2>;

/// A frame with text.
struct Example<'d> {
    bench: Bench<'d>,
    place: Place,
    bytes: Vec<u8>,
    text: Range<usize>,
}

impl<'d> Pages<'d> {
    pub fn new(dissectors: &'d Dissectors, power_on_page: Option<CodePage>) -> Self {
        let grounds = if power_on_page.is_some() { Grounds::Stated } else { Grounds::Assumed };
        Self { dissectors, grounds, selector: None, numberings: BTreeMap::new(), readings: Vec::new() }
    }

    #[inline(always)]
    pub fn follow(&mut self, frame: &Frame<'_, '_>) {
        match frame.op() {
            Op::CodePage | Op::Locale => {
                self.grounds = Grounds::Stated;
                self.selector = frame.bytes.starts_with(ESC_T).then(|| frame.into());
            }
            Op::Reset => self.selector = None,
            Op::Text => {
                let is_just_before = |it: &&mut Place| it.offset + it.bytes.len() as u64 == frame.offset;
                if let Some(selector) = self.selector.as_mut().filter(is_just_before)
                    && let ([_, _, b'1'..=b'9'], &[digit @ b'0'..=b'9', ..]) = (&selector.bytes[..], frame.bytes)
                {
                    selector.extend(&[digit]);
                }
            }
            _ => {}
        }
    }

    /// `frame` has text outside ASCII.
    pub fn check(&mut self, frame: &Frame<'_, 'd>, screen: &Screen, findings: &mut Findings) -> Option<()> {
        let (page, text) = (frame.charset.page, frame.text_bytes()?);
        let at = self.readings.iter().position(|it| it.evidence.page() == page).unwrap_or(self.readings.len());
        if at == self.readings.len() && at < MAX_PAGES {
            self.readings.push(Reading {
                evidence: Evidence::new(page),
                sample: Vec::new(),
                sample_size: 0,
                has_met: [0; _],
                meant: None,
            });
        }
        let reading = self.readings.get_mut(at)?;
        reading.keep(frame, self.dissectors, |byte| screen.has_glyph(byte));
        let verdict = reading.evidence.read(text, self.grounds, |byte| screen.has_glyph(byte))?;
        let (meant, rivals) = (verdict.meant, verdict.rivals.iter().copied().take(2).collect::<Rivals>());
        let number = self.selector.as_ref().and_then(|selector| selector.bytes.get(ESC_T.len()).copied());
        let number = number.filter(|_| self.dissectors.model() == Model::Generic);
        if let Some(model) = number.and_then(|number| self.model_that_numbers_it(number, text, meant, &rivals)) {
            findings.note(Code::WrongCodePage, frame, || {
                let text = quoted(meant.read(text).trim());
                let message = words!(text, " is right only if ESC t is numbered as on a {model}, not as Epson does");
                let fix = Fix::from(words!("give --model {model} if that is the display; if not, "));
                Advice::new(message, fix.and(self.readings[at].fix(&Example::of(frame, self.dissectors), meant)))
            });
            return None;
        }
        let severity = match (meant, page.standard, self.grounds) {
            (Encoding::Utf8, ..) => Severity::Error,
            (_, CodePage::Unmapped, _) => Severity::Note,
            (.., Grounds::Stated) => Severity::Error,
            (.., Grounds::Assumed) => Severity::Warning,
        };
        self.check_digits(frame, meant, &rivals, findings);
        self.readings[at].meant = Some((meant, rivals));
        findings.raise(severity, code_for(meant), frame, || {
            self.advice(&self.readings[at], &Example::of(frame, self.dissectors))
        });
        Some(())
    }

    /// One short word fits many pages, and needs few characters, so the words of a finding are settled at the end.
    pub fn finish(&self, findings: &mut Findings) {
        // The earliest page of each code has the last word.
        for reading in self.readings.iter().rev() {
            let Some((meant, _)) = reading.meant else { continue };
            let is_misread = |it: &&Example<'_>| meant.read(it.text()) != it.bench.charset.read(it.text());
            if let Some(example) = reading.sample.iter().find(is_misread) {
                findings.reword(code_for(meant), self.advice(reading, example));
            }
        }
    }

    /// What was seen shows that the display is on `page`.
    pub fn report_as_seen(&self, page: CodePage, findings: &mut Findings) -> Option<()> {
        let (reading, first) = self.readings.iter().find_map(|reading| Some((reading, reading.sample.first()?)))?;
        let meant = reading.meant.as_ref().map_or(Encoding::Page(reading.evidence.page()), |(meant, _)| *meant);
        let bench = Bench { charset: first.bench.charset.with_page(page), ..first.bench };
        let example =
            Example { bench, place: first.place.clone(), bytes: first.bytes.clone(), text: first.text.clone() };
        let text = quoted(meant.read(example.text()).trim());
        let advice = Advice::new(
            words!("what you see is ", text, " read in {page}, so the display is on that page"),
            reading.fix(&example, meant),
        );
        findings.error(Code::WrongCodePage, &example.place, || advice.clone());
        findings.reword(Code::WrongCodePage, advice);
        Some(())
    }

    /// The digits are in range as page numbers, so only the text of `frame` shows that they spell another one.
    fn check_digits(
        &mut self,
        frame: &Frame<'_, 'd>,
        meant: Encoding,
        rivals: &[CodePage],
        findings: &mut Findings,
    ) -> Option<()> {
        let place = self.selector.clone().filter(|selector| selector.bytes.last().is_some_and(u8::is_ascii_digit))?;
        let digits = str::from_utf8(&place.bytes[ESC_T.len()..]).ok()?;
        let number = digits.parse().ok()?;
        self.model_that_numbers_it(number, frame.text_bytes()?, meant, rivals)?;
        let edit = Edit { offset: place.offset, replaces: place.bytes.len() as u64 };
        let fix = Bench::at(frame, self.dissectors).try_bytes(edit, [ESC_T, &[number]].concat(), |_| true)?;
        findings.error(Code::AsciiParameter, &place, || {
            let message = words!("ESC t has its page as the text \"{digits}\", and so selects another");
            Advice::new(message, fix.after(words!("send the number as one binary byte: ")))
        });
        Some(())
    }

    /// A model on which `ESC t` with `number` selects a page that reads `text` as it is meant.
    fn model_that_numbers_it(
        &mut self,
        number: u8,
        text: &[u8],
        meant: Encoding,
        rivals: &[CodePage],
    ) -> Option<Model> {
        let Encoding::Page(meant) = meant else { return None };
        let reads_alike = |a: Charset, b: Charset| text.iter().all(|&byte| a.character(byte) == b.character(byte));
        let fits = |selected: CodePage| {
            rivals.iter().chain([&meant.standard]).any(|&page| reads_alike(selected.into(), page.into()))
        };
        let look_up = || Model::real().filter_map(|model| Some((model, model.page(number)?))).collect();
        self.numberings.entry(number).or_insert_with(look_up).iter().find(|(_, page)| fits(*page)).map(|it| it.0)
    }

    fn advice(&self, reading: &Reading<'d>, example: &Example<'d>) -> Advice {
        let (meant, rivals) = reading.meant.clone().unwrap_or((Encoding::Utf8, Rivals::new()));
        let (text, active) = (example.text(), example.bench.charset);
        let shown = quoted(words_of(text, active));
        if meant == Encoding::Utf8
            && readable(meant, text).is_ascii()
            && text.windows(3).any(|it| it == BYTE_ORDER_MARK)
        {
            let page = active.page;
            let fix = words!("encode the text in {page}: a StreamWriter or an editor adds the mark only to UTF-8");
            let fix = Fix { words: fix, ..reading.fix(example, meant) };
            return Advice::new(words!("the byte-order mark of UTF-8 shows in ", shown), fix);
        }
        let message = match meant {
            Encoding::Utf8 if once_more(&meant.read(text)).is_some() => {
                words!(quoted(readable(meant, text).trim()), " is encoded as UTF-8 twice over, and shows as ", shown)
            }
            Encoding::Utf8 => words!(quoted(readable(meant, text).trim()), " is sent as UTF-8, and shows as ", shown),
            Encoding::Page(page) => {
                let assumed =
                    if self.grounds == Grounds::Assumed { ", which the display is assumed to start in," } else { "" };
                let (read, active) = (quoted(words_of(text, active.with_page(page))), active.page);
                let rivals = rivals.iter().map(<&str>::from).collect::<Vec<_>>().join(" or ");
                let doubt = if rivals.is_empty() {
                    Words::default()
                } else {
                    words!("; there is too little text to rule out {rivals}")
                };
                words!("the text reads ", read, " in {page}, but in {active}{assumed} it shows as ", shown, doubt)
            }
        };
        Advice::new(message, reading.fix(example, meant))
    }
}

impl<'d> Reading<'d> {
    /// Adds `frame` to the sample if it has a character that is not there yet.
    fn keep(&mut self, frame: &Frame<'_, 'd>, dissectors: &'d Dissectors, is_glyph: impl Fn(u8) -> bool) {
        let (mut is_new, mut before) = (false, 0);
        let is_utf8 = matches!(self.meant, None | Some((Encoding::Utf8, _)));
        for &byte in frame.text_bytes().filter(|_| self.sample_size < MAX_SAMPLE).unwrap_or_default() {
            if !byte.is_ascii() {
                let pair = usize::from(if is_utf8 && before >= 0xC2 && byte < 0xC0 { before & 0x1F } else { 0 }) << 7
                    | usize::from(byte & 0x7F);
                let (word, bit) = (&mut self.has_met[pair / 64], 1 << (pair % 64));
                is_new |= *word & bit == 0 && !is_glyph(byte);
                *word |= bit;
            }
            before = byte;
        }
        if is_new {
            self.sample_size += frame.bytes.len();
            self.sample.push(Example::of(frame, dissectors));
        }
    }

    fn fix(&self, example: &Example<'d>, meant: Encoding) -> Fix {
        let texts: Vec<_> = self.sample.iter().chain([example]).map(Example::text).collect();
        let (all_sent, national) = (texts.join(&b' '), example.bench.charset);
        let page = if let Encoding::Page(page) = meant { Some(page) } else { None };
        let read = |text| page.map_or_else(|| readable(meant, text), |page| national.with_page(page).read(text));
        let Example { bench, place, bytes, text } = example;
        let (meant, all_meant) = (read(example.text()), read(&all_sent));
        let wrong = Misreading {
            frame: bytes,
            offset: place.offset,
            text: text.clone(),
            meant,
            host_page: page.map(|page| page.standard),
            all_sent: &all_sent,
            all_meant,
        };
        mend_characters(*bench, &wrong)
    }
}

impl<'d> Example<'d> {
    /// A string that is too long or not closed has a fault of its own, so its text is taken by itself.
    fn of(frame: &Frame<'_, 'd>, dissectors: &'d Dissectors) -> Self {
        let (bench, text) = (Bench::at(frame, dissectors), frame.text_range().unwrap_or_default());
        let kept = if frame.is_faulty() { text.clone() } else { 0..frame.bytes.len() };
        let place = Place { offset: frame.offset + kept.start as u64, ..frame.into() };
        Self { bench, place, text: text.start - kept.start..text.end - kept.start, bytes: frame.bytes[kept].to_vec() }
    }

    fn text(&self) -> &[u8] {
        &self.bytes[self.text.clone()]
    }
}

fn code_for(meant: Encoding) -> Code {
    if meant == Encoding::Utf8 { Code::Utf8Text } else { Code::WrongCodePage }
}

/// Without byte-order marks, controls, and characters that have been cut in two.
fn readable(encoding: Encoding, text: &[u8]) -> String {
    let read = encoding.read(text);
    let read = once_more(&read).filter(|_| encoding == Encoding::Utf8).unwrap_or(read);
    read.replace(|it: char| it.is_control() || matches!(it, char::REPLACEMENT_CHARACTER | '\u{FEFF}'), "")
}

/// What `text` means if it is UTF-8 that a database or a web server has taken for Windows-1252, as `Ã©` is.
fn once_more(text: &str) -> Option<String> {
    let (bytes, _, has_others) = encoding_rs::WINDOWS_1252.encode(text);
    String::from_utf8(bytes.into_owned()).ok().filter(|again| !has_others && again != text)
}
