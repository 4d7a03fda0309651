//! Works back from what the integrator reads off the display to the mode, code page or line fault that shows it.

use std::collections::HashSet;
use std::fmt::Display;

use serde::Serialize;
use strum::IntoEnumIterator;

use crate::charset::{Charset, CodePage, NationalSet};
use crate::decode::{Decoder, Frame, Kind, Options};
use crate::dissector::{CommandSet, Dissectors};
use crate::language::LIKELY_PAGES;
use crate::screen::{Cell, Picture, Screen, Step, Steps};
use crate::uart::{Link, Pacing, Port, Resync};
use crate::wire::Chunk;

/// So many bytes from the start of a capture are tried, and up to twice as many from its end.
const SAMPLE: usize = 8 * 1024;
/// So many bytes from either end are sent through each wrong line.
const LINE_SAMPLE: usize = 384;
/// The most characters of the integrator's text that count.
#[cfg(feature = "cli")]
const MAX_SEEN: usize = 80;
/// The most different pictures of one mode that are tried in other code pages.
const MAX_REREAD: usize = 32;
/// Fewer letters than this are in the order of some row by chance.
const LEAST_FOR_GAPS: usize = 8;

/// Text is played in pieces of this many bytes.
const PIECE: usize = 20;
/// How people write a cursor.
const CURSOR: char = '_';

/// How close one mode and code page come to what was seen.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Likeness {
    pub mode: String,
    /// Absent if the page that the capture selects does as well as any.
    #[serde(serialize_with = "as_name")]
    pub code_page: Option<CodePage>,
    /// The same for the national set.
    #[serde(serialize_with = "as_name")]
    pub national_set: Option<NationalSet>,
    /// From 0 to 1.
    pub similarity: f64,
    pub rows: Vec<String>,
    /// The picture as the emulator has it, and the last frame that went into it.
    #[serde(skip)]
    pub step: Step,
}

impl Likeness {
    /// The code page or national set that it takes, if that is not the capture's.
    pub fn other_characters(&self) -> Option<String> {
        self.code_page.map(|page| page.to_string()).or(self.national_set.map(|set| format!("the national set {set}")))
    }
}

fn as_name<S: serde::Serializer>(value: &Option<impl Display>, serializer: S) -> Result<S::Ok, S::Error> {
    value.as_ref().map(ToString::to_string).serialize(serializer)
}

pub struct Seen {
    text: Vec<char>,
    pub start: Vec<u8>,
    end: Vec<u8>,
}

impl Seen {
    #[cfg(feature = "cli")]
    pub fn new(text: &str) -> Self {
        // cmd.exe passes single quotes on.
        let unquoted = ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
        let rows_joined = unquoted.unwrap_or(text).replace("\\n", " ").replace(" / ", " ").replace('|', " ");
        Self { text: essence(&rows_joined).take(MAX_SEEN).collect(), start: Vec::new(), end: Vec::new() }
    }

    pub fn add(&mut self, frame: &Frame<'_, '_>) {
        if self.start.len() < SAMPLE {
            return self.start.extend_from_slice(frame.bytes);
        }
        if self.end.len() > 2 * SAMPLE {
            self.end.drain(..self.end.len() - SAMPLE);
        }
        self.end.extend_from_slice(frame.bytes);
    }

    /// How many characters count.
    pub fn length(&self) -> usize {
        self.text.len()
    }

    /// Whether it has an underscore, as people write a cursor, where `rows` have none.
    pub fn has_cursor_over(&self, rows: &[String]) -> bool {
        self.text.contains(&CURSOR) && !rows.iter().any(|row| row.contains(CURSOR))
    }

    /// Whether it has a sign outside ASCII that `rows` lack. That is no slip of the finger.
    pub fn has_strange_sign(&self, rows: &[String]) -> bool {
        let shown: Vec<_> = essence(&rows.concat()).collect();
        self.text.iter().any(|sign| !sign.is_ascii() && !shown.contains(sign))
    }

    /// Whether it is `rows` with some letters or digits left out here and there.
    pub fn has_gaps_in(&self, rows: &[String]) -> bool {
        let shown: Vec<_> = essence(&rows.concat()).filter(char::is_ascii_alphanumeric).collect();
        let typed: Vec<_> = self.text.iter().copied().filter(char::is_ascii_alphanumeric).collect();
        let mut rest = shown.iter();
        let is_in_order = typed.iter().all(|wanted| rest.any(|found| found == wanted));
        is_in_order && typed.len() >= LEAST_FOR_GAPS && distance_to_part(&typed, &shown) > 1
    }

    /// Whether `set` would put something that was seen in place of a symbol in `picture`.
    fn has_a_letter_of(&self, set: NationalSet, picture: &Picture) -> bool {
        let symbols = picture.positions().map(|at| picture.cell(at)).filter(|cell| cell.code.is_ascii_punctuation());
        let replaced = symbols.filter(|cell| set.character(cell.code) != cell.as_char());
        replaced.flat_map(|cell| set.character(cell.code).to_lowercase()).any(|letter| self.text.contains(&letter))
    }

    /// Every mode that the model has, the likeliest first. Of equals, `preferred` leads.
    pub fn rank<'d>(
        &self,
        dissectors: &'d Dissectors,
        options: Options<'d>,
        preferred: Option<&CommandSet>,
    ) -> Vec<Likeness> {
        let in_mode = |mode| {
            self.likeness(dissectors, options.as_display_in(mode), mode, [&self.start, &self.end], &LIKELY_PAGES)
        };
        let mut ranking: Vec<_> = dissectors.modes().map(in_mode).collect();
        let is_other = |likeness: &Likeness| preferred.is_none_or(|set| set.name() != likeness.mode);
        ranking.sort_by(|a, b| b.similarity.total_cmp(&a.similarity).then(is_other(a).cmp(&is_other(b))));
        ranking
    }

    /// How close the pictures come that a host which speaks `set` means.
    pub fn as_meant<'d>(&self, dissectors: &'d Dissectors, options: Options<'d>, set: &'d CommandSet) -> Likeness {
        self.likeness(dissectors, options.expecting(set), set, [&self.start, &self.end], &[])
    }

    /// The usual mistake of a line that comes closest, when the host sends as `host` to a display in `mode`.
    pub fn through_a_wrong_line<'d>(
        &self,
        dissectors: &'d Dissectors,
        options: Options<'d>,
        mode: &'d CommandSet,
        host: Port,
    ) -> Option<(Link, Likeness)> {
        let last = if self.end.is_empty() { &self.start[self.start.len().min(LINE_SAMPLE)..] } else { &self.end };
        let ends = [&self.start[..self.start.len().min(LINE_SAMPLE)], &last[last.len().saturating_sub(LINE_SAMPLE)..]];
        let mut tried = HashSet::new();
        let manners = [Pacing::BackToBack, Pacing::Singly]
            .map(|pacing| [Resync::AtEdge, Resync::AtOnce].map(|resync| (pacing, resync)));
        let trials = Link::usual_mismatches(host)
            .flat_map(|link| manners.into_iter().flatten().map(move |manner| (link, manner)));
        let likenesses = trials.filter_map(|(link, (pacing, resync))| {
            let received =
                ends.map(|sent| link.carry(sent, pacing, resync).iter().map(|it| it.byte).collect::<Vec<_>>());
            let is_new = received != ends && tried.insert(received.clone());
            is_new.then(|| {
                (link, self.likeness(dissectors, options.as_display_in(mode), mode, [&received[0], &received[1]], &[]))
            })
        });
        likenesses.reduce(|best, next| if next.1.similarity > best.1.similarity { next } else { best })
    }

    /// The closest of the pictures that `sent` leads to, each also read in the other `pages`. If there are any, other
    /// national sets are tried too.
    fn likeness<'d>(
        &self,
        dissectors: &'d Dissectors,
        options: Options<'d>,
        mode: &CommandSet,
        sent: [&[u8]; 2],
        pages: &[CodePage],
    ) -> Likeness {
        let mut best = Likeness {
            mode: mode.name().to_owned(),
            code_page: None,
            national_set: None,
            similarity: -1.0,
            rows: Vec::new(),
            step: Step::default(),
        };
        let national_sets: Vec<_> = NationalSet::iter().filter(|_| !pages.is_empty()).collect();
        let mut reread = 0;
        let mut weigh = |step @ Step { picture, .. }: &Step, _| {
            let has_high_bytes = picture.positions().any(|at| !picture.cell(at).code.is_ascii());
            reread += usize::from(has_high_bytes);
            let other_pages = pages.iter().filter(|_| has_high_bytes && reread <= MAX_REREAD);
            let other_sets = national_sets.iter().filter(|&&set| self.has_a_letter_of(set, picture));
            let others = other_pages.map(|&page| (Some(page), None)).chain(other_sets.map(|&set| (None, Some(set))));
            for (code_page, national_set) in std::iter::once((None, None)).chain(others) {
                let rows = rows_in(picture, code_page, national_set);
                let similarity = self.similarity(&rows);
                if similarity > best.similarity {
                    let (mode, step) = (std::mem::take(&mut best.mode), step.clone());
                    best = Likeness { mode, code_page, national_set, similarity, rows, step };
                }
            }
        };
        each_picture(dissectors, options, sent, &mut weigh);
        best
    }

    /// What a host that speaks `set` means at the moment of `shown`.
    pub fn meant_at<'d>(
        &self,
        shown: &Likeness,
        dissectors: &'d Dissectors,
        options: Options<'d>,
        set: &'d CommandSet,
    ) -> Picture {
        let mut meant = None;
        each_picture(dissectors, options.expecting(set), [&self.start, &self.end], |step, end| {
            if meant.is_none() && end.is_none_or(|end| end > shown.step.offset) {
                meant = Some(step.picture.clone());
            }
        });
        meant.unwrap_or_default()
    }

    /// People read off a part of the screen, and count neither spaces nor case. A whole row or screen fits best.
    fn similarity(&self, rows: &[String]) -> f64 {
        let rows: Vec<Vec<char>> = rows.iter().map(|row| essence(row).collect()).collect();
        let shown = rows.concat();
        if self.text.is_empty() || shown.is_empty() {
            return f64::from(self.text.is_empty() && shown.is_empty());
        }
        let likeness = |part: &[char]| 1.0 - distance_to_part(&self.text, part) as f64 / self.text.len() as f64;
        let best = likeness(&shown);
        let is_whole = rows.iter().chain([&shown]).any(|part| part.len() == self.text.len() && likeness(part) == best);
        (best * if is_whole { 100.0 } else { 95.0 }).round() / 100.0
    }
}

/// Gives `look` each picture that `sent` leads to, and the offset of the frame that puts an end to it.
fn each_picture<'d>(
    dissectors: &'d Dissectors,
    options: Options<'d>,
    sent: [&[u8]; 2],
    mut look: impl FnMut(&Step, Option<u64>),
) {
    let (mut decoder, mut steps) = (Decoder::new(dissectors, options), Steps::new(Screen::as_meant(dissectors)));
    let mut play = |frame: &Frame<'_, '_>| {
        // A long text overwrites its own start, which the customer has seen all the same.
        let piece = if frame.kind == Kind::Text { PIECE } else { frame.bytes.len() };
        let pieces = frame.bytes.chunks(piece).filter_map(|bytes| steps.apply(&frame.with_bytes(bytes)));
        pieces.for_each(|step| look(&step, Some(frame.offset)));
    };
    for bytes in sent {
        decoder.push(Chunk::host(bytes), &mut play);
    }
    decoder.finish(&mut play);
    look(&Step { offset: u64::MAX, time: None, picture: steps.screen().picture().clone() }, None);
}

fn essence(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|character| !character.is_whitespace()).flat_map(char::to_lowercase)
}

fn rows_in(picture: &Picture, page: Option<CodePage>, national: Option<NationalSet>) -> Vec<String> {
    if page.is_none() && national.is_none() {
        return picture.all_rows();
    }
    let read = |cell: &Cell| match (page, national) {
        (Some(page), _) if !cell.code.is_ascii() => Charset::from(page).character(cell.code),
        (_, Some(national)) if cell.code.is_ascii_punctuation() => national.character(cell.code),
        _ => cell.as_char(),
    };
    (0..picture.rows.len()).map(|row| picture.visible_cells(row).iter().map(read).collect()).collect()
}

/// The fewest edits that turn `needle` into some part of `haystack`. A `?` stands for a sign that cannot be typed.
fn distance_to_part(needle: &[char], haystack: &[char]) -> usize {
    let mut costs = vec![0; haystack.len() + 1];
    for (done, &wanted) in needle.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut costs[0], done + 1);
        for (at, &found) in haystack.iter().enumerate() {
            let is_same = wanted == found || wanted == CURSOR || (wanted == '?' && !found.is_ascii());
            let best = (diagonal + usize::from(!is_same))
                .min(costs[at] + 1)
                .min(costs[at + 1] + usize::from(wanted != CURSOR));
            diagonal = std::mem::replace(&mut costs[at + 1], best);
        }
    }
    costs.into_iter().min().unwrap_or(0)
}
