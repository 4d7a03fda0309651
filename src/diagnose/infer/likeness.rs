//! Works back from what the integrator reads off the display to the mode, code page or line fault that shows it.

use std::collections::HashSet;

use serde::Serialize;

use crate::charset::{Charset, CodePage};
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
    /// From 0 to 1.
    pub similarity: f64,
    pub rows: Vec<String>,
    /// The picture as the emulator has it, and the last frame that went into it.
    #[serde(skip)]
    pub step: Step,
}

fn as_name<S: serde::Serializer>(page: &Option<CodePage>, serializer: S) -> Result<S::Ok, S::Error> {
    page.map(<&str>::from).serialize(serializer)
}

pub struct Seen {
    text: Vec<char>,
    pub start: Vec<u8>,
    end: Vec<u8>,
}

impl Seen {
    #[cfg(feature = "cli")]
    pub fn new(text: &str) -> Self {
        let rows_joined = text.replace("\\n", " ").replace('|', " ");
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

    /// The closest of the pictures that `sent` leads to, each also read in the other `pages`.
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
            similarity: -1.0,
            rows: Vec::new(),
            step: Step::default(),
        };
        let mut reread = 0;
        let mut weigh = |step @ Step { picture, .. }: &Step, _| {
            let has_high_bytes = picture.positions().any(|at| !picture.cell(at).code.is_ascii());
            reread += usize::from(has_high_bytes);
            let pages = pages.iter().filter(|_| has_high_bytes && reread <= MAX_REREAD);
            for code_page in std::iter::once(None).chain(pages.copied().map(Some)) {
                let rows = code_page.map_or_else(|| picture.all_rows(), |page| rows_in(picture, page));
                let similarity = self.similarity(&rows);
                if similarity > best.similarity {
                    (best.similarity, best.code_page, best.rows, best.step) =
                        (similarity, code_page, rows, step.clone());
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

fn rows_in(picture: &Picture, page: CodePage) -> Vec<String> {
    let charset = Charset::from(page);
    let read = |cell: &Cell| {
        if cell.code.is_ascii() { cell.as_char() } else { charset.character(cell.code) }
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
