//! Works back from what the integrator reads off the display to the mode and code page that show it.

use serde::Serialize;

use crate::charset::{Charset, CodePage};
use crate::decode::{Decoder, Frame, Options};
use crate::dissector::{CommandSet, Dissectors};
use crate::language::LIKELY_PAGES;
use crate::screen::{Cell, Picture, Screen, Steps};
use crate::wire::Chunk;

/// So many bytes from the start of a capture are tried, and up to twice as many from its end.
const SAMPLE: usize = 8 * 1024;
/// The most characters of the integrator's text that count.
#[cfg(feature = "cli")]
const MAX_SEEN: usize = 80;
/// The most different pictures of one mode that are tried in other code pages.
const MAX_REREAD: usize = 32;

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

    /// Every mode, the likeliest first. Of equals, `preferred` leads.
    pub fn rank<'d>(
        &self,
        dissectors: &'d Dissectors,
        options: Options<'d>,
        preferred: Option<&CommandSet>,
    ) -> Vec<Likeness> {
        let mut ranking: Vec<_> =
            dissectors.sets().iter().map(|mode| self.likeness(dissectors, options, mode)).collect();
        let is_other = |likeness: &Likeness| preferred.is_none_or(|set| set.name() != likeness.mode);
        ranking.sort_by(|a, b| b.similarity.total_cmp(&a.similarity).then(is_other(a).cmp(&is_other(b))));
        ranking
    }

    fn likeness<'d>(&self, dissectors: &'d Dissectors, options: Options<'d>, mode: &'d CommandSet) -> Likeness {
        let mut best =
            Likeness { mode: mode.name().to_owned(), code_page: None, similarity: -1.0, rows: Default::default() };
        let mut reread = 0;
        let mut weigh = |picture: &Picture| {
            let has_high_bytes =
                (0..picture.rows.len()).flat_map(|row| picture.visible_cells(row)).any(|cell| !cell.code.is_ascii());
            reread += usize::from(has_high_bytes);
            let pages = LIKELY_PAGES.into_iter().filter(|_| has_high_bytes && reread <= MAX_REREAD);
            for code_page in std::iter::once(None).chain(pages.map(Some)) {
                let rows = code_page.map_or_else(|| picture.all_rows(), |page| rows_in(picture, page));
                let similarity = self.similarity(&rows);
                if similarity > best.similarity {
                    (best.similarity, best.code_page, best.rows) = (similarity, code_page, rows);
                }
            }
        };
        let mut steps = Steps::new(Screen::as_meant(dissectors));
        let mut decoder = Decoder::new(dissectors, options.as_display_in(mode));
        let mut play = |frame: &Frame<'_, '_>| steps.apply(frame).iter().for_each(|step| weigh(&step.picture));
        for bytes in [&self.start, &self.end] {
            decoder.push(Chunk::host(bytes), &mut play);
        }
        decoder.finish(&mut play);
        weigh(steps.screen().picture());
        best
    }

    /// People read off a part of the screen, and count neither spaces nor case. A whole row or screen fits best.
    fn similarity(&self, rows: &[String]) -> f64 {
        let [top, bottom] = [&rows[..1], &rows[1..]].map(|rows| essence(&rows.concat()).collect::<Vec<_>>());
        let shown = [&top[..], &bottom].concat();
        if self.text.is_empty() || shown.is_empty() {
            return f64::from(self.text.is_empty() && shown.is_empty());
        }
        let likeness = |part: &[char]| 1.0 - distance_to_part(&self.text, part) as f64 / self.text.len() as f64;
        let best = likeness(&shown);
        let is_whole =
            [&top, &bottom, &shown].iter().any(|part| part.len() == self.text.len() && likeness(part) == best);
        (best * if is_whole { 100.0 } else { 95.0 }).round() / 100.0
    }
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
            let is_same = wanted == found || (wanted == '?' && !found.is_ascii());
            let best = (diagonal + usize::from(!is_same)).min(costs[at] + 1).min(costs[at + 1] + 1);
            diagonal = std::mem::replace(&mut costs[at + 1], best);
        }
    }
    costs.into_iter().min().unwrap_or(0)
}
