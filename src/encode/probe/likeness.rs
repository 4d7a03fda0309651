//! How well what a user has typed fits a screen.

/// Below this, it is more likely that none fits.
pub const ENOUGH: f64 = 0.7;
/// The top row alone fits a little less well than a whole screen.
const TOP_ROW_ALONE: f64 = 0.95;
/// A top row of so many characters is known whatever follows it.
const LEAST_NAME: usize = 3;
/// The most characters that count.
const MAX_SEEN: usize = 200;

/// From 0 to 1.
pub fn of(seen: &str, rows: &[String]) -> f64 {
    let (seen, whole, top) = (essence(seen), essence(&rows.concat()), essence(rows.first().map_or("", String::as_str)));
    if seen.is_empty() {
        return 0.0;
    }
    let starts_alike = top.chars().count() >= LEAST_NAME && seen.starts_with(&top);
    let as_top_row = if starts_alike { 1.0 } else { strsim::normalized_levenshtein(&seen, &top) };
    strsim::normalized_levenshtein(&seen, &whole).max(TOP_ROW_ALONE * as_top_row)
}

/// People count neither spaces nor dashes nor the case of plain letters, and cannot tell O from 0 or I from 1 in dots.
fn essence(text: &str) -> String {
    let typed = text
        .chars()
        .filter(|&it| !it.is_whitespace() && !matches!(it, '|' | '│' | '?' | '-' | '/' | '\u{2400}'..='\u{2421}'));
    let folded = typed.take(MAX_SEEN).map(|character| match character.to_ascii_uppercase() {
        'O' => '0',
        'I' => '1',
        other => other,
    });
    folded.collect()
}
