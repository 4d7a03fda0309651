//! Decides whether an input that no reader took could be the traffic itself.

use crate::capture::Error;
use crate::capture::collector::Collector;
use crate::capture::pasted::doubts;
use crate::capture::text::clues::{self, Spelling};
use crate::capture::text::{Encoding, LogLine};

/// A till ends its line sooner: this is both rows of a display, or a row of a wide receipt.
const MAX_ROW: usize = 48;

/// Among this many lines, one can be an exception. This many of one kind cannot.
const LONG_TEXT: usize = 8;

const LOG_IN_HEX: &str = "have the program log its bytes in hex, after a mark such as TX";

/// Whether a line is of some kind.
type Sign = fn(&str) -> bool;

/// Lines that a till does not keep sending, what a text full of them is, and what to do.
const KINDS: &[(Sign, &str, &str)] = &[
    (clues::is_stamped_entry, "a program's log, without bytes that poletap can find", LOG_IN_HEX),
    (|text| text.contains("^["), "text in caret notation, as from `cat -v`", "dump the bytes with xxd instead"),
    (|text| matches!(text, "*" | "0000000"), "a dump that shows no bytes", "dump the bytes with xxd instead"),
    (has_control_pictures, "text with symbols in place of its control bytes", "dump the bytes with xxd instead"),
    (is_watch, "a debugger's view of an array", "keep only the values, with commas between them"),
    (is_field, "JSON", "export the traffic as hex, or as pcapng"),
    (is_code, "source code, but no bytes or writes were found in it", "paste the lines that write to the port"),
    (is_table_row, "a table", "keep only the column that has the bytes, in hex"),
    (is_too_long, "a document or a log, with longer lines than a display has", "keep only the bytes, in hex"),
];

/// Refuses what cannot be traffic, and says so if what can is all text.
pub fn check(lines: &[LogLine], encoding: Encoding, collector: &mut Collector) -> Result<(), Error> {
    let rows = || lines.iter().filter(|line| !line.is_filler());
    let total = rows().count();
    // A stray NUL, or the Ctrl-Z with which DOS ends a file, does not make a long text traffic.
    let is_stray = |line: &LogLine| !line.text().contains(|c: char| c < ' ' && !"\0\t\r\x1a".contains(c));
    let controls = || rows().filter(|line| line.has_control_bytes());
    if controls().count() > usize::from(total >= LONG_TEXT) || !controls().all(is_stray) {
        // One entry may run over several lines, but not many.
        let entries = rows().filter(|line| is_entry_with_raw_bytes(line.text())).count();
        let what = "a log with raw bytes in its lines, where they cannot be told from its own line ends";
        return if entries >= 2 && entries * 2 >= total {
            Err(Error::NotTraffic { what, advice: LOG_IN_HEX })
        } else {
            Ok(())
        };
    }

    let is_common = |count: usize| count >= 2 && count * 5 >= total;
    let count = |sign: Sign| rows().filter(|line| sign(line.text())).count();
    let spelling = |line: &&LogLine| Spelling::of(line.text());
    if let Some(first) = rows().find(|line| spelling(line).is_telling()) {
        let is_lone_line = total <= 2 && first.raw().ends_with('\n');
        let is_long = rows().any(|line| spelling(&line).is_long());
        if is_lone_line
            || is_long
            || count(clues::is_stamped_entry) > 0
            || is_common(count(|it| Spelling::of(it).is_telling()))
        {
            doubts::refuse_columns(lines)?;
            return Err(Error::UnknownLog { line: first.number, excerpt: first.excerpt() });
        }
    }
    let kind = KINDS.iter().find(|&&(sign, ..)| {
        is_common(count(sign)) || count(sign) >= LONG_TEXT || (total == 1 && is_statement(lines, sign))
    });
    if let Some(&(_, what, advice)) = kind {
        return Err(Error::NotTraffic { what, advice });
    }

    if encoding.is_marked() || is_message(lines) || count(clues::is_stamped_entry) > 0 {
        collector.warning(
            "this looks like a saved text, but in no format that poletap knows, so it is decoded as if the host had \
             sent it; --input raw says that it did",
        );
    } else {
        collector.note("input is all text and read as raw traffic; if it is a log, use --input FORMAT");
    }
    Ok(())
}

/// Whether the text's only line is ended like a file's, and has `sign`. Traffic without line ends is one line too.
fn is_statement(lines: &[LogLine], sign: Sign) -> bool {
    lines.iter().any(|line| line.raw().ends_with('\n') && !line.text().contains("   ") && sign(line.text()))
}

fn is_entry_with_raw_bytes(text: &str) -> bool {
    let label = text.split(|c: char| c < ' ' && c != '\t').next().unwrap_or_default();
    let is_labelled = label.contains(|c: char| c.is_alphabetic() || "]<>".contains(c));
    is_labelled
        && label.len() < text.len()
        && label.trim_start_matches('[').starts_with(char::is_numeric)
        && clues::starts_with_time(label)
}

fn is_field(text: &str) -> bool {
    text.starts_with('"') && text.contains("\":")
}

/// As in `␛@`, or in `←@` from a console in code page 437.
fn has_control_pictures(text: &str) -> bool {
    text.contains(['␛', '␌', '␟']) || ["←@", "←Q", "←[", "▼$"].iter().any(|it| text.contains(it))
}

/// As in `[0]  27  byte`.
fn is_watch(text: &str) -> bool {
    let Some((index, rest)) = text.strip_prefix('[').and_then(|it| it.split_once(']')) else { return false };
    index.parse::<u16>().is_ok() && rest.trim_start_matches([' ', '\t', ':', '=']).starts_with(char::is_numeric)
}

fn is_code(text: &str) -> bool {
    // "Tea(s)" and "Wine(0,75)" are no calls, but nothing in a shop has a quotation or a second bracket there.
    let is_call = |(name, inside): (&str, &str)| {
        name.ends_with(char::is_alphabetic) && inside.contains(['"', '(']) && inside.ends_with(')')
    };
    matches!(text, "{" | "}")
        || text.ends_with(") {")
        || (text.ends_with(';') && text.contains(['(', '=']))
        || text.split_once('(').is_some_and(is_call)
}

/// Words about something, where a till would have a price.
fn is_message(lines: &[LogLine]) -> bool {
    let has_price =
        |text: &str| text.as_bytes().windows(3).any(|it| matches!(it, [b'0'..=b'9', b'.' | b',', b'0'..=b'9']));
    let is_sentence = |text: &str| text.len() > 20 && text.ends_with(['.', '?']) && text.split(' ').count() >= 4;
    lines.iter().filter(|line| is_sentence(line.text())).count() >= 2
        && !lines.iter().any(|line| has_price(line.text()))
}

fn is_table_row(text: &str) -> bool {
    // Prices have commas too, but then there are spaces.
    text.matches('\t').count() >= 3
        || text.matches(';').count() >= 3
        || text.split(' ').any(|it| it.matches(',').count() >= 3)
}

fn is_too_long(text: &str) -> bool {
    // AEDEX scrolls long messages, and other tills pad rows until they wrap.
    text.split('\r').any(|row| row.chars().count() > MAX_ROW && !row.starts_with("!#") && !is_padded(row))
}

/// Whether `row` is whole rows of twenty, filled up with spaces.
fn is_padded(row: &str) -> bool {
    row.contains("   ") && row.chars().count().is_multiple_of(20)
}
