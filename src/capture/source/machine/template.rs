//! Fills in the templates of `printf` and `format`. What has a style that is not known, such as a currency, stays unknown.

use std::iter;

use crate::capture::source::value::{Cell, Value, cells};
use crate::capture::text::scan;

/// The widest field, and the longest result.
const MAX_WIDTH: usize = 256;
const MAX_FILLED: usize = 1 << 16;
/// The longest description of a field.
const MAX_FIELD: usize = 24;

const SPACE: Cell = Cell::Byte(b' ');

/// Where the text stands in its field.
#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Centre,
    Right,
}

pub fn padded(text: Vec<Cell>, width: usize, align: Align, fill: &Cell) -> Option<Vec<Cell>> {
    (width <= MAX_WIDTH).then_some(())?;
    let room = if text.iter().all(Cell::is_known) { width.saturating_sub(text.len()) } else { 0 };
    let before = match align {
        Align::Left => 0,
        Align::Centre => room / 2,
        Align::Right => room,
    };
    let fill = |count| iter::repeat_n(fill.clone(), count);
    Some(fill(before).chain(text).chain(fill(room - before)).collect())
}

/// `value` in a style such as Python's `:>8.2f` or .NET's `,8:F2`.
pub fn styled(value: Value, style: &str) -> Option<Vec<Cell>> {
    let (layout, number_style) = style.split_at(
        style.rfind(":F").or(style.rfind(":N")).or(style.rfind(":0.")).or(style.rfind('.')).unwrap_or(style.len()),
    );
    if let Some(text) = as_number(&value, number_style.trim_start_matches(':')) {
        let layout = if layout == ":" { "" } else { layout };
        let is_aligned = !layout.starts_with(':') || layout.contains(['<', '^', '>']);
        return styled(Value::Text(text), &if is_aligned { layout.into() } else { layout.replacen(':', ":>", 1) });
    }
    let usual = if matches!(value, Value::Number(_)) { Align::Right } else { Align::Left };
    let starts = [
        (",-", Align::Left),
        (",", Align::Right),
        (":<", Align::Left),
        (":^", Align::Centre),
        (":>", Align::Right),
        (":", usual),
    ];
    let Some((width, align)) = starts.iter().find_map(|&(start, align)| Some((style.strip_prefix(start)?, align)))
    else {
        return style.is_empty().then(|| value.into_text());
    };
    let width = width.trim().trim_end_matches(['s', 'd']);
    padded(value.into_text(), scan::number(width, 10).filter(|_| !width.starts_with('0'))?, align, &SPACE)
}

/// A number in a style such as `.2f`, `F2` or `0.00`.
pub fn as_number(value: &Value, style: &str) -> Option<Vec<Cell>> {
    value.with_decimals(match style.as_bytes() {
        [b'.', digit @ b'0'..=b'9', b'f'] | [b'F' | b'N', digit @ b'0'..=b'9'] => usize::from(digit - b'0'),
        [b'0', b'.', zeros @ ..] if zeros.iter().all(|&it| it == b'0') => zeros.len(),
        _ => return None,
    })
}

/// A template with fields such as `{}`, `{0}` and `{1,-20}`.
pub fn braces(template: &[Cell], arguments: &[Value]) -> Option<Vec<Cell>> {
    let mut next = 0..;
    fill(template, b'{', |field| {
        let (inside, _) = field.split_once('}')?;
        let (digits, style) = scan::digits(inside, 10);
        let value = arguments.get(scan::number(digits, 10).or_else(|| next.next())?)?;
        Some((
            styled(value.clone(), style).unwrap_or_else(|| unknown(value, &format!("{{{inside}}}"))),
            inside.len() + 1,
        ))
    })
}

/// A template with fields such as `%c`, `%-20s` and `%02d`.
pub fn printf(template: &[Cell], arguments: &[Value]) -> Option<Vec<Cell>> {
    let mut arguments = arguments.iter();
    fill(template, b'%', |field| {
        let (style, rest) = field.split_at(field.find(|c: char| c.is_ascii_alphabetic() && c != 'l')?);
        let value = arguments.next()?;
        let (width, precision) =
            style.trim_end_matches('l').split_once('.').unwrap_or((style.trim_end_matches('l'), ""));
        let align = if width.starts_with('-') { Align::Left } else { Align::Right };
        let fill = if width.starts_with('0') { Cell::Byte(b'0') } else { SPACE };
        let text = match (rest.as_bytes()[0], value.number()) {
            (b'c', _) => Some(value.clone().into_bytes()),
            (b's', _) => Some(
                value.clone().into_text().into_iter().take(scan::number(precision, 10).unwrap_or(MAX_FILLED)).collect(),
            ),
            (b'f', _) => value.with_decimals(scan::number(precision, 10).unwrap_or(6)),
            (b'd' | b'i' | b'u', Some(number)) => Some(cells(&number.to_string())),
            (b'x', Some(number)) => Some(cells(&format!("{number:x}"))),
            (b'X', Some(number)) => Some(cells(&format!("{number:X}"))),
            _ => None,
        };
        let text = text
            .and_then(|text| padded(text, scan::number(width.trim_start_matches('-'), 10).unwrap_or(0), align, &fill));
        Some((text.unwrap_or_else(|| unknown(value, &format!("%{}", &field[..=style.len()]))), style.len() + 1))
    })
}

/// Replaces each field that starts with `mark`. `field` is given what follows the mark, and says how much it took.
fn fill(
    mut template: &[Cell],
    mark: u8,
    mut field: impl FnMut(&str) -> Option<(Vec<Cell>, usize)>,
) -> Option<Vec<Cell>> {
    let mut filled = Vec::new();
    while let Some(first) = template.split_off_first() {
        let is_mark = *first == Cell::Byte(mark);
        if is_mark && template.first() != Some(first) {
            let ascii = |cell: &Cell| if let Cell::Byte(byte @ ..0x80) = *cell { Some(char::from(byte)) } else { None };
            let (text, length) = field(&template.iter().take(MAX_FIELD).map_while(ascii).collect::<String>())?;
            filled.extend(text);
            template = template.get(length..)?;
        } else {
            filled.push(first.clone());
            template = &template[usize::from(is_mark)..];
        }
        (filled.len() <= MAX_FILLED).then_some(())?;
    }
    Some(filled)
}

fn unknown(value: &Value, field: &str) -> Vec<Cell> {
    vec![Cell::Unknown(if let Value::Unknown(name) = value { name.clone() } else { field.into() })]
}
