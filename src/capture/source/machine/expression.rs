//! Works out expressions while it parses them.

use super::text::{self, Cut};
use super::{Effect, Machine, library, template, variables};
use crate::capture::source::language::Language;
use crate::capture::source::syntax::{Bracket, Token, parts, spelling};
use crate::capture::source::value::{Cell, Value};
use crate::dissector;

/// The operators, from the loosest to the tightest. `~` joins strings.
const OPERATORS: [&[&str]; 7] = [&["~"], &["|"], &["^"], &["&"], &["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

/// The words of a cast, beside `char`.
const TYPES: &[&str] = &[
    "byte", "sbyte", "int", "short", "long", "unsigned", "signed", "const", "void", "string", "uint8_t", "uint8", "u8",
    "uchar", "size_t", "dword", "lpcstr", "lpvoid", "lpcvoid",
];

const ADDED: &str = "in C, C# and Java, `+` adds two characters up to one number; they are read as they were meant, one \
                     after the other. Start with an empty string";

/// What an expression has come to so far.
pub enum Operand {
    /// Names with dots between them, which have not been looked up.
    Path(String),
    /// The variable that a call has just added to, which the next call may add to as well.
    Buffer(String),
    Value(Value),
}

/// The tokens that are still to be read.
type Rest<'a, 'p> = &'a mut &'p [Token];

impl<'p> Machine<'p> {
    /// The value of `tokens`, if all of them are one expression.
    pub(super) fn evaluate(&mut self, mut tokens: &'p [Token]) -> Option<Value> {
        if let Some(chosen) = self.chosen(tokens) {
            return self.nested(|machine| machine.evaluate(chosen));
        }
        self.binary(&mut tokens, 0).filter(|_| tokens.is_empty())
    }

    /// The elements of an array, one after another.
    pub(super) fn list(&mut self, tokens: &'p [Token]) -> Option<Value> {
        let is_foreign = |token: &Token| matches!(token, Token::Junk) || token.is_any(&[":", "=", "=>"]);
        (!parts(tokens).filter(|part| !is_choice(part)).flatten().any(is_foreign)).then_some(())?;
        let (mut cells, mut lengths, mut has_words) = (Vec::new(), Vec::new(), false);
        for part in parts(tokens) {
            // Numbers with only spaces between them are hex in brackets.
            (!matches!(part, [Token::Number { .. }, Token::Number { .. }, ..])).then_some(())?;
            let value = self.value_of(part);
            has_words |= matches!(&value, Value::Text(text) if text.len() > 1);
            let mut item = value.into_bytes();
            lengths.push(item.len());
            cells.append(&mut item);
        }
        Some(if has_words { Value::Words(cells, lengths.into()) } else { Value::Bytes(cells) })
    }

    fn binary(&mut self, rest: Rest<'_, 'p>, loosest: usize) -> Option<Value> {
        let start = *rest;
        let mut left = self.nested(|machine| machine.unary(rest))?;
        while let [Token::Symbol(operator), after @ ..] = *rest
            && let Some(level) = OPERATORS.iter().position(|it| it.contains(operator)).filter(|&level| level >= loosest)
        {
            *rest = after;
            let outcome = match (*operator, &left, after) {
                // Python's tuple is the template's arguments, and no array.
                ("%", Value::Text(text), [Token::Group(Bracket::Round, inside), after @ ..]) => {
                    *rest = after;
                    template::printf(text, &self.arguments(inside)).map(Value::Text)
                }
                _ => self.binary(rest, level + 1).map(|right| self.operate(left, operator, right))?,
            };
            self.spend(if *operator == "%" {
                outcome.as_ref().and_then(Value::data).map_or(0, <[Cell]>::len)
            } else {
                0
            })?;
            left = outcome.unwrap_or_else(|| Value::Unknown(spelling(&start[..start.len() - rest.len()])));
        }
        Some(left)
    }

    fn operate(&mut self, left: Value, operator: &str, right: Value) -> Option<Value> {
        let is_two_characters = matches!((&left, &right), (Value::Character(_), Value::Character(_)));
        match (operator, left.number().zip(right.number())) {
            ("+", _) if is_two_characters => {
                if self.language != Language::Unknown && self.language != Language::PowerShell {
                    self.record(Effect::Warning(ADDED.into()));
                }
                Some(joined(left, right))
            }
            ("~", _) => Some(joined(left, right)),
            (_, Some((left, right))) => calculate(left, operator, right).map(Value::Number),
            ("+", None) if left.data().is_some() || right.data().is_some() => Some(joined(left, right)),
            ("+", None) if left.number().or(right.number()).is_none() => Some(joined(left, right)),
            ("*", None) if left.count().is_some() => self.repeated(&right, left.count()?),
            ("*", None) => self.repeated(&left, right.count()?),
            ("%", None) => template::printf(left.data()?, &[right]).map(Value::Text),
            _ => None,
        }
    }

    pub(super) fn repeated(&mut self, value: &Value, count: usize) -> Option<Value> {
        let once = value.data()?;
        self.spend(once.len().saturating_mul(count))?;
        let cells = once.iter().cycle().take(once.len() * count).cloned().collect();
        Some(if matches!(value, Value::Bytes(_)) { Value::Bytes(cells) } else { Value::Text(cells) })
    }

    fn unary(&mut self, rest: Rest<'_, 'p>) -> Option<Value> {
        let start = *rest;
        let (first, after) = start.split_first()?;
        let has_operand = after.first().is_some_and(|it| !matches!(it, Token::Symbol(_)) || it.is_any(&["-", "&"]));
        let cast = if let Token::Group(Bracket::Round | Bracket::Square, inside) = first
            && has_operand
        {
            Cast::of(inside)
        } else {
            None
        };
        if cast.is_none() && !first.is_any(&["-", "&", "*", "@", "..."]) && !first.is_word(&["await"]) {
            return self.postfix(rest);
        }
        *rest = after;
        let value = self.nested(|machine| machine.unary(rest))?;
        Some(match (cast, value.number()) {
            (None, Some(number)) if first.is("-") => Value::Number(number.wrapping_neg()),
            (None, None) if first.is("-") => Value::Unknown(spelling(&start[..start.len() - rest.len()])),
            (Some(Cast::Character), Some(code)) => Value::Character(Cell::coded(code)),
            (Some(Cast::Other), Some(number)) => Value::Number(number),
            _ => value,
        })
    }

    fn postfix(&mut self, rest: Rest<'_, 'p>) -> Option<Value> {
        let start = *rest;
        let mut operand = self.primary(rest)?;
        loop {
            self.spend(1)?;
            let spelled = |after: &[Token]| Value::Unknown(spelling(&start[..start.len() - after.len()]));
            (operand, *rest) = match (operand, *rest) {
                (
                    receiver,
                    [Token::Symbol("."), Token::Name(name), Token::Group(Bracket::Round, inside), after @ ..],
                ) => (self.call(Some(receiver), name, inside).unwrap_or_else(|| Operand::Value(spelled(after))), after),
                (Operand::Path(path), [Token::Symbol("."), Token::Name(name), after @ ..])
                    if !library::is_property(name) =>
                {
                    (Operand::Path(super::call::member(path, name)), after)
                }
                (receiver, [Token::Symbol("."), Token::Name(name), after @ ..]) => {
                    let receiver = self.resolve(receiver);
                    let value = library::is_property(name).then(|| self.builtin(name, vec![receiver])).flatten();
                    (Operand::Value(value.unwrap_or_else(|| spelled(after))), after)
                }
                (Operand::Path(name), [Token::Group(Bracket::Round, inside), after @ ..])
                    if !self.is_basic_array(&name) =>
                {
                    (self.call(None, &name, inside).unwrap_or_else(|| Operand::Value(spelled(after))), after)
                }
                (Operand::Path(table), [Token::Group(Bracket::Square, key), after @ ..])
                    if let [Token::Text(key)] = &key[..]
                        && let Some(key) = Value::Text(key.clone()).string() =>
                {
                    (Operand::Path(super::call::member(table, &key)), after)
                }
                (array, [Token::Group(Bracket::Square | Bracket::Round, index), after @ ..]) => {
                    let array = self.resolve(array);
                    (Operand::Value(self.element(array, index).unwrap_or_else(|| spelled(after))), after)
                }
                // Go and C++ name the type before a list.
                (Operand::Path(_), [Token::Group(Bracket::Curly, inside), after @ ..]) => {
                    (Operand::Value(self.list(inside)?), after)
                }
                (operand, [cast, Token::Name(_), after @ ..]) if cast.is_word(&["as"]) => (operand, after),
                // C joins a macro to the string beside it.
                (left, [Token::Text(_), ..]) if matches!(&left, Operand::Path(name) if self.is_macro(name)) => {
                    let (left, right) = (self.resolve(left), self.text(rest));
                    (Operand::Value(joined(left, right)), *rest)
                }
                (Operand::Buffer(name), _) => return Some(Value::Unknown(name.into())),
                (operand, _) => return Some(self.resolve(operand)),
            };
        }
    }

    fn primary(&mut self, rest: Rest<'_, 'p>) -> Option<Operand> {
        if let Token::Text(_) = rest.first()? {
            return Some(Operand::Value(self.text(rest)));
        }
        let first = rest.split_off_first()?;
        Some(Operand::Value(match first {
            _ if first.is_word(&["new"]) => self.construct(rest)?,
            Token::Name(name) => return Some(Operand::Path(name.to_string())),
            Token::Number { value, .. } => Value::Number(*value),
            Token::Fraction(number) => Value::Fraction(*number),
            Token::Character(cell) => Value::Character(cell.clone()),
            Token::Group(Bracket::Round, inside) if is_choice(inside) => self.value_of(inside),
            Token::Group(Bracket::Round, inside) if !inside.iter().any(|it| it.is(",")) => self.evaluate(inside)?,
            Token::Group(_, inside) => self.list(inside)?,
            _ => return None,
        }))
    }

    /// Strings that follow each other, with the holes and the macros between them.
    fn text(&mut self, rest: Rest<'_, 'p>) -> Value {
        let mut cells = Vec::new();
        while let Some((first, after)) = rest.split_first()
            && self.spend(1).is_some()
        {
            match first {
                Token::Text(text) if self.spend(text.len()).is_some() => cells.extend_from_slice(text),
                Token::Hole(hole) => {
                    let value = self.value_of(&hole.tokens);
                    let styled = template::styled(value, &hole.style);
                    cells.extend(styled.unwrap_or_else(|| vec![Cell::Unknown(spelling(&hole.tokens))]));
                }
                Token::Name(name) if self.is_macro(name) => {
                    cells.extend(self.resolve(Operand::Path(name.to_string())).into_text())
                }
                _ => break,
            }
            *rest = after;
        }
        Value::Text(cells)
    }

    /// What follows `new`: a type, and then a list, a size or arguments.
    fn construct(&mut self, rest: Rest<'_, 'p>) -> Option<Value> {
        let start = *rest;
        let is_in_type = |it: &&Token| it.name().is_some() || it.is_any(&[".", "<", ">"]);
        let (kind, after) = start.split_at(start.iter().take_while(is_in_type).count());
        let (groups, after) = after.split_at(after.iter().take_while(|it| matches!(it, Token::Group(..))).count());
        *rest = after;
        let name = kind.iter().take_while(|it| !it.is("<")).filter_map(Token::name).last().unwrap_or_default();
        if name.eq_ignore_ascii_case("StreamWriter") {
            self.variables.bind("NewLine", Value::of_bytes(b"\r\n"));
        }
        let value = match groups {
            _ if name.eq_ignore_ascii_case("BinaryWriter") => Some(Value::BinaryWriter),
            [.., Token::Group(Bracket::Curly, inside)] => self.list(inside),
            [Token::Group(Bracket::Square, size)] => {
                self.evaluate(size).and_then(|size| self.zeros(size.count()?)).map(Value::Bytes)
            }
            [Token::Group(Bracket::Round, inside), ..] => {
                let arguments = self.arguments(inside);
                self.builtin(name, arguments)
            }
            _ => self.builtin(name, Vec::new()),
        };
        Some(value.unwrap_or_else(|| Value::Unknown(spelling(kind))))
    }

    /// A loop that counts through an array, and is read once, takes all of it.
    fn element(&mut self, array: Value, index: &'p [Token]) -> Option<Value> {
        // Python's `text[:20]`.
        if let [start, end] = index.split(|it| it.is(":")).collect::<Vec<_>>()[..] {
            let start = if start.is_empty() { Value::Number(0) } else { self.evaluate(start)? };
            let end = if end.is_empty() { Value::Number(i64::MAX) } else { self.evaluate(end)? };
            return text::part(&array, Cut::Between, &[start, end]);
        }
        match self.evaluate(index)? {
            Value::Counter(_) => array.length().map(|_| array),
            at => array.items()?.into_iter().nth(at.count()?),
        }
    }

    pub(super) fn resolve(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Value(value) => value,
            Operand::Buffer(name) => self.variable(&name).unwrap_or(Value::Unknown(name.into())),
            Operand::Path(path) => self.variable(&path).unwrap_or_else(|| {
                let constant = variables::constant(&path);
                if let Some(text) = constant.as_ref().and_then(Value::string) {
                    let bytes = dissector::hex(text.as_bytes());
                    self.record(Effect::Note(format!("`{path:.40}` is taken for the bytes [{bytes}]")));
                }
                constant.unwrap_or(Value::Unknown(path.into()))
            }),
        }
    }

    fn is_macro(&mut self, name: &str) -> bool {
        self.language == Language::C && matches!(self.variables.get_mut(name), Some(Value::Text(_)))
    }

    fn is_basic_array(&mut self, name: &str) -> bool {
        self.language == Language::Basic && matches!(self.variables.get_mut(name), Some(Value::Bytes(_)))
    }
}

#[derive(Clone, Copy)]
enum Cast {
    Character,
    Other,
}

impl Cast {
    fn of(inside: &[Token]) -> Option<Self> {
        let is_type = |it: &Token| {
            it.is_word(TYPES)
                || it.is_word(&["char"])
                || it.is("*")
                || matches!(it, Token::Group(_, it) if it.is_empty())
        };
        match inside {
            [only] if only.is_word(&["char"]) => Some(Self::Character),
            _ => inside.iter().all(is_type).then_some(Self::Other),
        }
    }
}

fn is_choice(tokens: &[Token]) -> bool {
    tokens.iter().skip_while(|it| !it.is("?")).any(|it| it.is(":"))
}

fn joined(left: Value, right: Value) -> Value {
    let is_bytes = matches!(left, Value::Bytes(_));
    let mut cells = left.into_text();
    cells.append(&mut right.into_text());
    if is_bytes { Value::Bytes(cells) } else { Value::Text(cells) }
}

fn calculate(left: i64, operator: &str, right: i64) -> Option<i64> {
    match operator {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" => left.checked_div(right),
        "%" => left.checked_rem(right),
        "&" => Some(left & right),
        "|" => Some(left | right),
        "^" => Some(left ^ right),
        "<<" => left.checked_shl(right.try_into().ok()?),
        ">>" => left.checked_shr(right.try_into().ok()?),
        _ => None,
    }
}
