//! Finds the one number in a screen of text that a price display should show.

use crate::encode::{Caveat, Caveats};

/// What may stand between the thousands.
const GROUPING: [char; 6] = ['.', ',', '\'', '’', ' ', '\u{A0}'];

struct Number {
    digits: String,
    has_cents: bool,
    ends_row: bool,
}

/// The last amount in `rows`, or nothing. A number that needs more than `places` would be wrong if cut.
pub fn among(rows: &[String], places: usize, caveats: &mut Caveats) -> String {
    let whole = rows.join(" ");
    let amount = if whole.trim().chars().all(|character| matches!(character, '0'..='9' | '-' | '.')) {
        whole.trim().to_owned()
    } else {
        caveats.add(Caveat::AmountOnly);
        let numbers = rows.iter().flat_map(|row| numbers_in(row)).filter(|it| it.has_cents || it.ends_row);
        numbers.max_by_key(|number| number.has_cents).map(|number| number.digits).unwrap_or_default()
    };
    // A point shares the place of the digit before it.
    let shared = amount.as_bytes().windows(2).filter(|pair| pair[0] != b'.' && pair[1] == b'.').count();
    if amount.len() - shared > places {
        caveats.add(Caveat::AmountTooLong);
        return "-".repeat(places);
    }
    amount
}

fn numbers_in(row: &str) -> Vec<Number> {
    let (mut numbers, mut at) = (Vec::new(), 0);
    while let Some(start) = row[at..].find(|character: char| character.is_ascii_digit()).map(|found| at + found) {
        at = start + extent(&row[start..]);
        let (before, after) = (&row[..start], &row[at..]);
        // As in -$3.50, but not in 10-12.
        let lead = before.trim_end_matches(|sign: char| !sign.is_alphanumeric() && !" -".contains(sign));
        let is_negative = lead.strip_suffix('-').is_some_and(|rest| !rest.ends_with(char::is_alphanumeric));
        if let Some((digits, has_cents)) = value(&row[start..at]).filter(|_| !after.starts_with('%')) {
            let digits = if is_negative { format!("-{digits}") } else { digits };
            numbers.push(Number {
                digits,
                has_cents,
                ends_row: !after.contains(|it: char| it.is_ascii_alphanumeric()),
            });
        }
    }
    numbers
}

/// The length of the digits that `text` starts with, and of all that is joined to them, as in a date or a time.
fn extent(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits(text);
    let mut group = end;
    while let Some(joint) = text[end..].chars().next().filter(|it| GROUPING.contains(it) || ":/".contains(*it)) {
        let next = digits(&text[end + joint.len_utf8()..]);
        let is_thousands = next == 3 && group <= 3 && !text[..end].contains(['.', ',']);
        if next == 0 || (joint.is_whitespace() && !is_thousands) {
            break;
        }
        (end, group) = (end + joint.len_utf8() + next, next);
    }
    end
}

/// The digits and the point of `text`, and whether it ends in cents. A date or a time has none.
fn value(text: &str) -> Option<(String, bool)> {
    let is_fraction = |&(whole, last): &(&str, &str)| {
        let is_lone_point = text[whole.len()..].starts_with('.') && !whole.contains('.');
        last.len() != 3 || is_lone_point || whole == "0"
    };
    let (whole, fraction) = text.rsplit_once(['.', ',']).filter(is_fraction).unwrap_or((text, ""));
    let groups: Vec<&str> = whole.split(GROUPING).collect();
    let is_number = !text.contains([':', '/']) && groups[1..].iter().all(|group| group.len() == 3);
    let point = if fraction.is_empty() { "" } else { "." };
    is_number.then(|| (format!("{}{point}{fraction}", groups.concat()), fraction.len() == 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_amount_is_shown_whole_or_not_at_all() {
        for (screen, amount) in [
            ("CASH 10.00|CHANGE 1.41", "1.41"),
            ("Total 3,50 €|Thank you", "3.50"),
            ("Total 12.40|Lane 4", "12.40"),
            ("2 x 3.50 7.00|", "7.00"),
            ("Итого 1 200,50|", "1200.50"),
            ("Total $1,234.56|", "1234.56"),
            ("Summe 1.234,56|", "1234.56"),
            ("CHF 1'234.50|", "1234.50"),
            ("合計 1,200円|", "1200"),
            ("Tea 3.50 120.00|", "120.00"),
            ("Refund -$3.50|", "-3.50"),
            ("Total 9.90|VAT 19.00%", "9.90"),
            ("Lane 4 open|20.12.2026 12:30", ""),
            ("Total 123456789.00|", "--------"),
            ("1.2.3.4.5.6.7.8.|", "1.2.3.4.5.6.7.8."),
        ] {
            let rows: Vec<String> = screen.split('|').map(str::to_owned).collect();
            assert_eq!(among(&rows, 8, &mut Caveats::default()), amount, "{screen}");
        }
    }
}
