//! The functions that cut and change a string, which each language counts and orders in its own way.

use std::ops::Range;

use crate::capture::source::language::Language;
use crate::capture::source::value::{Cell, Value};

/// The most characters that are looked for or put in, which bounds the work and the growth of one call.
const MAX_REPLACED: usize = 8;

/// What the numbers after the string say.
#[derive(Clone, Copy)]
pub enum Cut {
    /// A start and an end, from the back if negative.
    Between,
    /// A start, and how many.
    Counted,
    /// The same, with the first place counted as 1.
    CountedFromOne,
    First,
    Last,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ends {
    Left,
    Right,
    Both,
}

/// The part of `value` that `numbers` select.
pub fn part(value: &Value, cut: Cut, numbers: &[Value]) -> Option<Value> {
    let length = i64::try_from(value.length()?).ok()?;
    let place = |at: i64| if at < 0 { at.saturating_add(length) } else { at };
    let counted = |start: i64, count: Option<&i64>| match count {
        Some(&count) => (count >= 0).then(|| start..start.saturating_add(count)),
        None => Some(start..length),
    };
    let numbers: Vec<_> = numbers.iter().map(Value::number).collect::<Option<_>>()?;
    let Range { start, end } = match (cut, &numbers[..]) {
        (Cut::Between, &[start]) => place(start)..length,
        (Cut::Between, &[start, end]) => place(start)..place(end),
        (Cut::Counted, [start, count @ ..]) if count.len() <= 1 => counted(place(*start).max(0), count.first())?,
        (Cut::CountedFromOne, [start @ (1..), count @ ..]) if count.len() <= 1 => counted(start - 1, count.first())?,
        (Cut::First, &[count @ (0..)]) => 0..count,
        (Cut::Last, &[count @ (0..)]) => length - count..length,
        _ => return None,
    };
    let [start, end] = [start, end.max(start)].map(|at| at.clamp(0, length) as usize);
    like(value, value.data()?[start..end].to_vec())
}

/// Languages disagree on which control bytes are blank, so a string that has one at its end has no known value.
pub fn trimmed(value: &Value, ends: Ends) -> Option<Value> {
    let mut cells = value.data()?;
    while let ([Cell::Byte(b' '), rest @ ..], Ends::Left | Ends::Both)
    | ([rest @ .., Cell::Byte(b' ')], Ends::Right | Ends::Both) = (cells, ends)
    {
        cells = rest;
    }
    let is_plain = |cell: &Cell| matches!(cell, Cell::Byte(b' '..) | Cell::Letter(_));
    let mut edges =
        cells.first().filter(|_| ends != Ends::Right).into_iter().chain(cells.last().filter(|_| ends != Ends::Left));
    like(value, cells.to_vec()).filter(|_| edges.all(is_plain))
}

/// JavaScript's `replace` stops after the first.
pub fn replaced(value: &Value, [old, new]: [&Value; 2], name: &str, language: Language) -> Option<Value> {
    let (mut rest, old, new) = (value.length().and(value.data())?, old.length().and(old.data())?, new.data()?);
    let mut times = if language == Language::JavaScript && name == "replace" { 1 } else { usize::MAX };
    let mut cells = Vec::new();
    (!old.is_empty() && old.len().max(new.len()) <= MAX_REPLACED).then_some(())?;
    while let Some((first, after)) = rest.split_first() {
        if let Some(after) = rest.strip_prefix(old).filter(|_| times > 0) {
            cells.extend_from_slice(new);
            (rest, times) = (after, times - 1);
        } else {
            cells.push(first.clone());
            rest = after;
        }
    }
    like(value, cells)
}

fn like(value: &Value, cells: Vec<Cell>) -> Option<Value> {
    match value {
        Value::Bytes(_) => Some(Value::Bytes(cells)),
        Value::Text(_) | Value::Character(_) => Some(Value::Text(cells)),
        _ => None,
    }
}
