//! How to make a display show the characters that are meant.

use std::ops::Range;

use super::{Bench, Edit, Fix, abridged};
use crate::charset::{CodePage, Page};
use crate::diagnose::{captured, quoted};
use crate::encode::{Setting, Spelling, selectable_pages};

/// Displays have these more often than other pages with the same letters.
const USUAL_PAGES: [CodePage; 3] = [CodePage::Cp858, CodePage::Cp866, CodePage::Cp852];

/// Text that shows wrongly.
pub struct Misreading<'a> {
    /// One frame that has some, where it starts, and where in it the text is.
    pub frame: &'a [u8],
    pub offset: u64,
    pub text: Range<usize>,
    /// What that text means.
    pub meant: String,
    /// The page that the host encodes in, unless that is UTF-8.
    pub host_page: Option<CodePage>,
    /// Bytes with every character that the host has used, and what they mean.
    pub all_sent: &'a [u8],
    pub all_meant: String,
}

/// The least change that works: another page, another encoding, both, or else plain letters.
pub fn mend_characters(bench: Bench<'_>, wrong: &Misreading<'_>) -> Fix {
    let selecting = wrong.host_page.and_then(|page| selecting(bench, wrong, page));
    let active = bench.charset.page;
    let recoding = recoded(bench, wrong, active, Spelling::default());
    let recoding = recoding.map(|(_, fix)| fix.after(words!("encode the text in {active}: ")));
    let no_way = || match (wrong.host_page, bench.model()) {
        (Some(page), Some(model)) => words!("no command puts a {model} on {page} in this mode, so "),
        _ => words!(),
    };
    match (selecting, recoding) {
        (Some(selecting), Some(recoding)) => selecting.and("; or ").and(recoding),
        (Some(selecting), None) => {
            let has_all = |&page: &CodePage| bench.charset.with_page(page).write(&wrong.all_meant).is_some();
            match USUAL_PAGES
                .into_iter()
                .find(has_all)
                .filter(|&page| bench.model().is_none() && Some(page) != wrong.host_page)
            {
                Some(usual) => selecting.and(words!("; on a display without it, use {usual} at both ends")),
                None => selecting,
            }
        }
        (None, recoding) => recoding
            .or_else(|| in_another_page(bench, wrong))
            .unwrap_or_else(|| in_plain_letters(bench, wrong))
            .after(no_way()),
    }
}

/// A page of the display that reads the host's bytes as they are.
fn selecting(bench: Bench<'_>, wrong: &Misreading<'_>, host_page: CodePage) -> Option<Fix> {
    let spell = |bench: &Bench<'_>| {
        let mut pages = selectable_pages(bench.mode);
        pages.retain(|&page| bench.charset.with_page(page).read(wrong.all_sent) == wrong.all_meant);
        pages.sort_by_key(|&page| page != host_page.into());
        let shows_it = |spelling: &Spelling| {
            bench.play(&[&spelling.bytes, wrong.frame].concat()).is_some_and(|it| it.text == wrong.meant)
        };
        pages.into_iter().filter_map(|page| bench.spell(Setting::Page(page))).find(shows_it)
    };
    let fix = bench.by_model(Edit::before(wrong.offset), spell)?;
    let when = if fix.remedies.iter().all(|remedy| remedy.stored) { "" } else { " after every reset" };
    Some(fix.after(words!("select {host_page}{when} with ")))
}

fn in_another_page(bench: Bench<'_>, wrong: &Misreading<'_>) -> Option<Fix> {
    let mut pages = selectable_pages(bench.mode);
    let rank = |page: &Page| USUAL_PAGES.iter().position(|&usual| *page == usual.into()).unwrap_or(USUAL_PAGES.len());
    pages.sort_by_key(rank);
    pages.into_iter().find_map(|page| {
        let selection = bench.spell(Setting::Page(page))?;
        let (text, _) = recoded(bench, wrong, page, selection)?;
        let mut fix = bench.try_setting(Edit::before(wrong.offset), Setting::Page(page))?;
        for remedy in &mut fix.remedies {
            remedy.bytes.extend(with_text(wrong, &text));
            remedy.replaces = wrong.frame.len() as u64;
        }
        let when = if fix.remedies.iter().all(|remedy| remedy.stored) { "" } else { " after every reset" };
        let fix = fix.after(words!("select {page}{when} with "));
        Some(fix.and(words!(", and encode the text in that page: ", captured(abridged(text.trim_ascii())))))
    })
}

/// The text in `page`, if that has every character that the host needs, and the display reads it so after `selection`.
fn recoded(bench: Bench<'_>, wrong: &Misreading<'_>, page: Page, selection: Spelling) -> Option<(Vec<u8>, Fix)> {
    let charset = bench.charset.with_page(page);
    charset.write(&wrong.all_meant)?;
    let text = charset.write(&wrong.meant)?;
    let fix = replacing(bench, wrong, &wrong.meant, [selection.bytes, with_text(wrong, &text)].concat())?;
    Some((text.clone(), Fix { words: captured(abridged(text.trim_ascii())), ..fix }))
}

fn in_plain_letters(bench: Bench<'_>, wrong: &Misreading<'_>) -> Fix {
    let spell = |character| match bench.charset.encode(character) {
        Some(_) => String::from(character),
        None => deunicode::deunicode_char(character).unwrap_or("?").to_owned(),
    };
    let plain: String = wrong.meant.chars().map(spell).collect();
    let bytes = bench.charset.write(&plain).map(|text| with_text(wrong, &text));
    let remedies = bytes.and_then(|bytes| replacing(bench, wrong, &plain, bytes)).map(|fix| fix.remedies);
    let by_hand = bench.dissectors.model().setup().page;
    let words = words!(
        "spell the text in plain letters, as in ",
        quoted(plain.trim()),
        ": no page that a command selects has all of its characters. Or choose a page {by_hand}"
    );
    Fix { words, remedies: remedies.unwrap_or_default() }
}

fn with_text(wrong: &Misreading<'_>, text: &[u8]) -> Vec<u8> {
    [&wrong.frame[..wrong.text.start], text, &wrong.frame[wrong.text.end..]].concat()
}

fn replacing(bench: Bench<'_>, wrong: &Misreading<'_>, reading: &str, bytes: Vec<u8>) -> Option<Fix> {
    let edit = Edit { offset: wrong.offset, replaces: wrong.frame.len() as u64 };
    bench.try_bytes(edit, bytes, |played| played.text == reading)
}
