//! Takes the one branch that the program would, where its condition compares two values that are known.

use super::{Effect, Machine};
use crate::capture::source::language::Language;
use crate::capture::source::syntax::{Bracket, Flow, Kind, Statement, Token};
use crate::capture::source::value::Value;

const COMPARISONS: &[&str] = &["==", "!=", "<>", "<", "<=", ">", ">=", "="];
const ELSES: &[&str] = &["else", "elif", "elseif"];

impl<'p> Machine<'p> {
    /// Runs what it can decide of the `if` that `statements` start with, and gives those that are left.
    pub(super) fn branch(&mut self, statements: &'p [Statement]) -> Option<&'p [Statement]> {
        let (first, rest) = statements.split_first().filter(|(it, _)| matches!(it.kind, Kind::Control(Flow::Guard)))?;
        let length = 1 + rest.iter().take_while(|it| is_else(it)).count();
        // A lone `if` about a field may be meant for a value that it has only later.
        let is_parameter = |name: &str| self.parameters.iter().any(|it| **it == *name);
        (length > 1 || first.tokens.iter().any(|it| it.any(&mut |it| it.name().is_some_and(is_parameter))))
            .then_some(())?;
        for (at, statement) in statements[..length].iter().enumerate() {
            let arm = match &statement.body[..] {
                [inner]
                    if at > 0 && inner.line == statement.line && matches!(inner.kind, Kind::Control(Flow::Guard)) =>
                {
                    inner
                }
                _ => statement,
            };
            let condition = match &arm.tokens[1..] {
                [condition @ .., last] if last.is(":") || last.is_word(&["then"]) => condition,
                condition => condition,
            };
            match if condition.is_empty() { Some(true) } else { self.holds(condition) } {
                Some(true) => {
                    self.block(&arm.body);
                    break;
                }
                Some(false) => {}
                None => return (at > 0).then(|| &statements[at..]),
            }
        }
        Some(&statements[length..])
    }

    /// The tokens that give the value of `a ? b : c` or `b if a else c`.
    pub(super) fn chosen(&mut self, tokens: &'p [Token]) -> Option<&'p [Token]> {
        let split = |tokens: &'p [Token], is_it: fn(&Token) -> bool| {
            tokens.iter().position(is_it).map(|at| (&tokens[..at], &tokens[at + 1..]))
        };
        let (first, rest) = split(tokens, |it| it.is("?") || it.is_word(&["if"]))?;
        let (second, otherwise) = split(rest, |it| it.is(":") || it.is_word(&["else"]))?;
        let (condition, then) = if tokens[first.len()].is("?") { (first, second) } else { (second, first) };
        Some(if self.holds(condition)? { then } else { otherwise })
    }

    fn holds(&mut self, tokens: &'p [Token]) -> Option<bool> {
        if let [Token::Group(Bracket::Round, inside)] = tokens {
            return self.nested(|machine| machine.holds(inside));
        }
        let at = tokens.iter().position(|it| it.is_any(COMPARISONS))?;
        let (left, [Token::Symbol(operator), right @ ..]) = tokens.split_at(at) else { return None };
        (*operator != "=" || matches!(self.language, Language::Basic | Language::Pascal)).then_some(())?;
        // JavaScript's and PHP's `===`.
        let right = if let [Token::Symbol("="), right @ ..] = right { right } else { right };
        let before = self.steps.len();
        let values = self.nested(|machine| machine.evaluate(left).zip(machine.evaluate(right)));
        self.steps.truncate(before);
        let order = match values? {
            (left @ Value::Text(_), right @ Value::Text(_)) => left.string()?.cmp(&right.string()?),
            (left, right) => left.number()?.cmp(&right.number()?),
        };
        self.record(Effect::Note("a condition on values that the code gives is worked out".into()));
        Some(match *operator {
            "==" | "=" => order.is_eq(),
            "<" => order.is_lt(),
            "<=" => order.is_le(),
            ">" => order.is_gt(),
            ">=" => order.is_ge(),
            _ => order.is_ne(),
        })
    }
}

fn is_else(statement: &Statement) -> bool {
    matches!(statement.kind, Kind::Control(Flow::Branch)) && statement.tokens[0].is_word(ELSES)
}
