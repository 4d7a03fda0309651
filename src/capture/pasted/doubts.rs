//! Digits that read as hex, but may be something else.

use super::hex;
use crate::capture::text::{LogLine, row, scan};
use crate::capture::{Error, sense};
use crate::dissector;

/// How many bytes of another reading a warning spells out.
const MAX_SPELLED: usize = 12;

const NUMBERED: Error = Error::NotTraffic {
    what: "a column of frame numbers, line numbers or offsets beside the bytes, as from `tshark -T fields`",
    advice: "give poletap the capture file itself, or cut that column off",
};
const CHARACTERS: Error = Error::NotTraffic {
    what: "the characters of `od -An -c`, which shows a space as nothing",
    advice: "dump with `od -An -v -tx1`",
};
const WORDS: Error = Error::NotTraffic {
    what: "the words of `od -An`, whose bytes are not in the order in which they were sent",
    advice: "dump with `od -An -v -tx1`, or use --input hex to take the digits as they stand",
};

/// The bytes that pairs of digits are in decimal, if those make more sense than the bytes that they are in hex.
pub fn decimal_reading<'a>(words: impl Iterator<Item = &'a str>) -> Option<Vec<u8>> {
    let both = words.map(|word| word.trim_matches(['{', '}', '(', ')', '<', '>', ';'])).flat_map(|it| it.split("><"));
    let both = both.filter(|word| !word.is_empty()).map(|word| scan::hex_pair(word).zip(scan::number::<u8>(word, 10)));
    let (hex, decimal): (Vec<_>, Vec<_>) = both.collect::<Option<_>>()?;
    let is_likelier = sense::score(&decimal) > sense::score(&hex) && sense::is_plausible(&decimal);
    (is_likelier && decimal.iter().any(|byte| matches!(byte, 12 | 13 | 27 | 31))).then_some(decimal)
}

/// A warning that gives the `decimal` reading, and says `how` to get it.
pub fn maybe_decimal(decimal: &[u8], how: &str) -> String {
    let start = dissector::spelled(&decimal[..decimal.len().min(MAX_SPELLED)]);
    let more = if decimal.len() > MAX_SPELLED { " ..." } else { "" };
    format!("these numbers are read as hex, but make more sense in decimal: `{start}{more}`; for that reading, {how}")
}

/// A warning for groups that make more sense with their bytes the other way round.
pub fn maybe_swapped(head: &[LogLine]) -> Option<String> {
    let (straight, swapped) = word_scores(head)?;
    let warning = "these groups are read in the order written, but make more sense with their bytes swapped; if they \
                   come from od or hexdump, dump with `od -An -v -tx1`";
    (swapped > straight.max(0)).then(|| warning.to_owned())
}

/// Refuses rows whose digits are not all bytes, or not in their order.
pub fn refuse_columns(head: &[LogLine]) -> Result<(), Error> {
    // od indents by a space, to which a mail or a forum may add.
    let is_indented = hex_rows(head).all(|line| line.indent() > 0);
    if word_scores(head).is_some_and(|(straight, swapped)| is_indented && swapped >= straight) {
        return Err(WORDS);
    }
    if is_numbered(head) { Err(NUMBERED) } else { Ok(()) }
}

/// Refuses what `od -An` writes by default and with `-c`, where blank cells at the end of a row cannot be counted.
pub fn refuse_od(head: &[LogLine]) -> Result<(), Error> {
    let rows = || head.iter().map(LogLine::text).filter(|text| !text.is_empty());
    let words = || rows().filter(|&text| text != "*").flat_map(str::split_ascii_whitespace);
    let is_octal = |word: &str, digits| word.len() == digits && scan::number::<u16>(word, 8).is_some();
    let is_escape = |word: &str| word.len() == 2 && word.starts_with('\\');
    let is_row = |line: &LogLine| line.text().matches(' ').count() >= if line.indent() > 0 { 1 } else { 3 };
    if words().all(|word| is_octal(word, 6)) && head.iter().any(is_row) {
        return Err(WORDS);
    }
    let is_cells = words().all(|word| word.len() == 1 || is_escape(word) || is_octal(word, 3))
        && words().any(|word| is_escape(word) || word == "033")
        && rows().any(|text| text.contains("  ") || text == "*")
        && !words().all(|word| is_octal(word, 3));
    if is_cells { Err(CHARACTERS) } else { Ok(()) }
}

fn hex_rows<'a>(head: &'a [LogLine]) -> impl Iterator<Item = &'a LogLine<'a>> {
    head.iter().filter(|line| !line.is_blank() && row::plain(line.text()).is_some())
}

/// For rows of words of two or four bytes: how much sense they make as written, and as little-endian words.
fn word_scores(head: &[LogLine]) -> Option<(isize, isize)> {
    let words: Vec<_> = hex_rows(head).flat_map(|line| line.text().split(' ')).collect();
    let digits = words.first()?.len();
    (matches!(digits, 4 | 8) && words.iter().all(|word| word.len() == digits)).then_some(())?;
    let straight = row::plain(&words.concat())?;
    let swapped: Vec<_> = straight.chunks(digits / 2).flat_map(|word| word.iter().rev()).copied().collect();
    // Traffic starts with a command more often than with a letter.
    let score = |bytes: &[u8]| sense::score(bytes) + isize::from(sense::has_command(&bytes[..1]));
    Some((score(&straight), score(&swapped)))
}

/// Whether each row starts with a greater number than the one before, which stands apart or counts evenly.
fn is_numbered(head: &[LogLine]) -> bool {
    const GAP: [char; 5] = [' ', '\t', ',', ';', '"'];
    let (mut numbers, mut stands_apart) = (Vec::new(), true);
    for text in head.iter().map(|line| line.text().trim_start_matches('"')) {
        let (digits, rest) = scan::digits(text, 10);
        let cells = rest.trim_start_matches(GAP);
        match scan::number::<u64>(digits, 10).filter(|_| cells.len() < rest.len()) {
            Some(number) if !cells.is_empty() => numbers.push(number),
            _ if rest.is_empty() || hex::bytes_of(text).is_none() => continue,
            _ => return false,
        }
        let (gap, (first, after)) =
            (&rest[..rest.len() - cells.len()], cells.split_at(cells.find(GAP).unwrap_or(cells.len())));
        let is_wide = gap.contains('\t') || (gap.contains("  ") && head.len() > 1);
        let is_other_gap = is_wide && !after.is_empty() && !after.starts_with(gap) && !after.contains(['#', '/']);
        stands_apart &= is_other_gap || (first.len() > digits.len().max(3) && (is_wide || head.len() > 1));
    }
    let steps: Vec<_> = numbers.windows(2).map(|pair| pair[1].saturating_sub(pair[0])).collect();
    let is_even = steps.len() >= 2 && steps.iter().all(|&step| step == steps[0]);
    !numbers.is_empty() && !steps.contains(&0) && (stands_apart || is_even)
}

/// Groups of eight binary digits would pass for hex.
pub fn refuse_binary(lines: &[LogLine]) -> Result<(), Error> {
    let mut words = lines.iter().flat_map(|line| line.text().split_whitespace());
    let is_byte = |word: &str| word.len() == 8 && word.bytes().all(|digit| b"01".contains(&digit));
    match words.clone().count() > 1 && words.all(is_byte) {
        true => Err(Error::NotTraffic { what: "bytes in binary digits", advice: "give them in hex" }),
        false => Ok(()),
    }
}
