//! Runs a loop pass by pass where its heading says what they are, and otherwise once.

use super::Machine;
use crate::capture::source::syntax::{Bracket, Flow, Kind, Statement, Token, parts};
use crate::capture::source::value::Value;

/// A loop with more passes is an animation or a table, of which one pass tells as much.
const MAX_PASSES: usize = 256;

impl<'p> Machine<'p> {
    /// Runs the loop in full, if it can. If not, it gives the loop's variable a meaning for one pass.
    pub(super) fn unrolled(&mut self, statement: &'p Statement) -> Option<()> {
        let heading = match &statement.tokens[..] {
            [_, Token::Group(Bracket::Round, inside), ..] => inside,
            [all @ .., last] if last.is(":") || last.is_word(&["do"]) => all,
            all => all,
        };
        let at = heading.iter().position(|it| it.is_word(&["in", "of"]) || it.is_any(&[":", "=", ":="]))?;
        let name = heading[..at].split(|it| it.is_word(&["as"])).next()?.last()?.name()?;

        let (before, source) = (self.steps.len(), &heading[at + 1..]);
        let passes = if heading[at].is_any(&["=", ":="]) { self.counted(name, source) } else { self.listed(source) };
        self.steps.truncate(before);
        self.variables.bind(name, Value::Counter(name.into()));
        for value in passes.filter(|passes| passes.len() <= MAX_PASSES && is_straight(&statement.body))? {
            self.variables.bind(name, value);
            self.block(&statement.body);
        }
        Some(())
    }

    /// From `0; i < 20; i++`, or `1 To 20`.
    fn counted(&mut self, name: &str, source: &'p [Token]) -> Option<Vec<Value>> {
        let is_counter = |token: &Token| token.is_word(&[name]);
        let (first, last, past) = match source.split(|it| it.is(";") || it.is_word(&["to"])).collect::<Vec<_>>()[..] {
            [first, last] => (first, last, 1),
            [first, [counter, test, last @ ..], [a, b]]
                if is_counter(counter) && test.is_any(&["<", "<="]) && (a.is("++") || b.is("++")) =>
            {
                (first, last, i64::from(test.is("<=")))
            }
            _ => return None,
        };
        Some(numbers(self.evaluate(first)?.number()?, self.evaluate(last)?.number()?.saturating_add(past)))
    }

    /// From an array, a string or Python's `range`.
    fn listed(&mut self, source: &'p [Token]) -> Option<Vec<Value>> {
        match source {
            [range, Token::Group(_, bounds)] if range.is_word(&["range"]) => {
                match parts(bounds).map(|it| self.evaluate(it)?.number()).collect::<Option<Vec<_>>>()?[..] {
                    [end] => Some(numbers(0, end)),
                    [start, end] => Some(numbers(start, end)),
                    _ => None,
                }
            }
            _ => self.evaluate(source)?.items(),
        }
    }
}

fn numbers(start: i64, end: i64) -> Vec<Value> {
    (start..end).take(MAX_PASSES + 1).map(Value::Number).collect()
}

/// Whether every pass runs all of `body`. A condition may not be known.
fn is_straight(body: &[Statement]) -> bool {
    body.iter().all(|statement| {
        let leaves = statement.tokens.first().is_some_and(|it| it.is_word(&["break", "continue", "exit", "return"]));
        !leaves && !matches!(statement.kind, Kind::Control(Flow::Guard | Flow::Branch)) && is_straight(&statement.body)
    })
}
