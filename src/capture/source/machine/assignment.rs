//! Declarations and assignments.

use super::{Effect, Machine};
use crate::capture::source::language::Language;
use crate::capture::source::syntax::{Bracket, Flow, Token, parts, spelling};
use crate::capture::source::value::{Cell, Value};

const OPERATORS: &[&str] = &["=", ":=", "+=", "&=", ".="];

/// The left side of an assignment.
struct Target<'p> {
    name: String,
    /// What stands in brackets after the name: a size in a declaration, or else an index.
    index: Option<&'p [Token]>,
    is_declared: bool,
    is_character: bool,
}

impl<'p> Target<'p> {
    fn new(tokens: &'p [Token]) -> Option<Self> {
        let is_plain = |it: &Token| {
            matches!(it, Token::Name(_) | Token::Group(..)) || it.is_any(&[".", ":", "*", "&", "<", ">", ",", "?"])
        };
        (tokens.iter().all(is_plain) && !matches!(tokens.last()?, Token::Symbol(_))).then_some(())?;
        let untyped = tokens.split(|it| it.is(":") || it.is_word(&["as"])).next()?;
        let (index, path) = match untyped {
            [path @ .., Token::Group(_, index)] => (Some(index.as_slice()), path),
            path => (None, path),
        };
        let path = if let [path @ .., Token::Name(attribute)] = path
            && &**attribute == "PROGMEM"
        {
            &path[..path.len().saturating_sub(1)]
        } else {
            path
        };
        path.last()?.name()?;
        let owners =
            path[..path.len() - 1].rchunks_exact(2).take_while(|it| it[1].is(".") && it[0].name().is_some()).count();
        let (types, path) = path.split_at(path.len() - 1 - 2 * owners);
        let names = path.iter().filter(|it| !it.is_word(super::call::SELVES)).filter_map(Token::name);
        Some(Self {
            name: names.collect::<Vec<_>>().join("."),
            index,
            is_declared: !types.is_empty() || untyped.len() < tokens.len(),
            is_character: index.is_none()
                && tokens.iter().any(|it| it.is_word(&["char"]))
                && !tokens.iter().any(|it| it.is_word(&["unsigned"])),
        })
    }
}

impl<'p> Machine<'p> {
    pub(super) fn assignment(&mut self, tokens: &'p [Token]) -> Option<()> {
        let Some(at) = tokens.iter().position(|it| it.is_any(OPERATORS)) else { return self.declaration(tokens) };
        let (target, source) = (Target::new(&tokens[..at])?, &tokens[at + 1..]);
        // `byte esc = 27, cr = 13` is two.
        let is_several = parts(source).nth(1).is_some_and(|part| part.iter().any(|it| it.is("=")));
        if is_several {
            return self.nested(|machine| parts(tokens).try_for_each(|part| machine.assignment(part)));
        }
        if let [Token::Group(Bracket::Curly | Bracket::Square, entries)] = source
            && let Some(entries) = parts(entries).map(entry).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())
        {
            for (key, tokens) in entries {
                let value = self.value_of(tokens);
                self.variables.assign(&format!("{}.{key}", target.name), value, self.line);
            }
            return Some(());
        }
        let value = if parts(source).nth(1).is_some() && parts(source).all(|part| part.len() <= 2) {
            self.list(source)?
        } else {
            self.value_of(source)
        };
        if matches!(value, Value::Unknown(_)) && self.has_lost_bytes(source) {
            self.record(Effect::Warning(format!("the value of `{:.40}` cannot be worked out", target.name)));
        }
        let value = match self.variables.get_mut(&target.name).filter(|_| !target.is_declared) {
            // What is counted in a loop, or chosen in a branch, could be anything.
            Some(Value::Number(_)) if self.flow > Flow::Guard => Value::Unknown(target.name.as_str().into()),
            Some(Value::Text(_) | Value::Bytes(_)) => {
                self.doubt_flow();
                value
            }
            _ => value,
        };

        let (owner, member) = target.name.rsplit_once('.').unwrap_or(("", &target.name));
        let is_property = !owner.is_empty() || (self.language == Language::Basic && !target.is_declared);
        match target.index {
            // This is how MSComm sends.
            _ if is_property && member.eq_ignore_ascii_case("output") && self.variables.get_mut(member).is_none() => {
                self.send((!owner.is_empty()).then(|| owner.to_lowercase()), value.into_text());
            }
            _ if !tokens[at].is_any(&["=", ":="]) => self.add_to(&target.name, value),
            Some([]) if !target.is_declared => self.append(&target.name, value.into_bytes()),
            Some(index) if !target.is_declared => self.set_element(&target.name, index, value),
            size => {
                let size = size.and_then(|size| self.evaluate(size)?.count());
                let value = match value {
                    Value::Number(code) if target.is_character => Value::Character(Cell::coded(code)),
                    Value::Bytes(cells) if let Some(size) = size.filter(|&size| size > cells.len()) => {
                        Value::Bytes([cells.clone(), self.zeros(size - cells.len())?].concat())
                    }
                    // The name says more than the call that it came from.
                    Value::Unknown(_) => Value::Unknown(target.name.as_str().into()),
                    value => value,
                };
                self.variables.assign(&target.name, value, self.line);
            }
        }
        Some(())
    }

    /// Whether an expression without a value has bytes in it, and has not sent them.
    fn has_lost_bytes(&self, source: &[Token]) -> bool {
        let has_acted = self.steps.last().is_some_and(|step| step.line >= self.line);
        !has_acted && source.iter().any(|token| token.any(&mut super::spells_bytes))
    }

    /// `byte buffer[4]`, `Dim buffer(3) As Byte` or `Dim text As String`.
    fn declaration(&mut self, tokens: &'p [Token]) -> Option<()> {
        let is_basic = tokens.first()?.is_word(&["dim", "redim"]);
        let is_sized = matches!(tokens, [Token::Name(_), .., Token::Name(_), Token::Group(Bracket::Square, _)]);
        let is_buffer = matches!(tokens, [kind, Token::Name(_)] if kind.is_word(&["QByteArray"]));
        let target = Target::new(tokens).filter(|_| is_basic || is_sized || is_buffer)?;
        let value = match target.index.and_then(|size| self.evaluate(size)?.count()) {
            // Basic gives the last index.
            Some(size) => Value::Bytes(self.zeros(size.saturating_add(is_basic.into()))?),
            None if tokens.iter().any(|it| it.is_word(&["string", "stringbuilder"])) => Value::Text(Vec::new()),
            None if is_buffer || tokens.iter().any(|it| it.is_word(&["list", "memorystream"])) => {
                Value::Bytes(Vec::new())
            }
            None => return None,
        };
        self.variables.assign(&target.name, value, self.line);
        Some(())
    }

    pub(super) fn zeros(&mut self, count: usize) -> Option<Vec<Cell>> {
        self.spend(count).map(|()| vec![Cell::Byte(0); count])
    }

    fn add_to(&mut self, name: &str, value: Value) {
        match (self.variables.get_mut(name), value) {
            (Some(Value::Number(sum)), Value::Number(number)) => *sum = sum.wrapping_add(number),
            (Some(sum @ Value::Number(_)), _) => *sum = Value::Unknown(name.into()),
            (Some(Value::Bytes(_)), value) => self.append(name, value.into_bytes()),
            (_, value) => self.append(name, value.into_text()),
        }
    }

    pub(super) fn append(&mut self, name: &str, mut more: Vec<Cell>) {
        if let Some(Value::Text(cells) | Value::Bytes(cells)) = self.variables.get_mut(name) {
            return cells.append(&mut more);
        }
        let start = self.variable(name).unwrap_or(Value::Unknown(name.into()));
        self.variables.assign(name, Value::Text([start.into_text(), more].concat()), self.line);
    }

    fn set_element(&mut self, name: &str, index: &'p [Token], value: Value) {
        let at = self.evaluate(index).and_then(|it| it.count()).filter(|&at| self.spend(at).is_some());
        self.search(index);
        let unset =
            Cell::Unknown(format!("{name}[{}]", if at.is_some() { "...".into() } else { spelling(index) }).into());
        if !matches!(self.variables.get_mut(name), Some(Value::Bytes(_))) {
            self.variables.assign(name, Value::Bytes(Vec::new()), self.line);
        }
        let Some(Value::Bytes(cells)) = self.variables.get_mut(name) else { return };
        match (at, <[Cell; 1]>::try_from(value.into_bytes())) {
            (Some(at), Ok([cell])) => {
                cells.resize(cells.len().max(at + 1), unset);
                cells[at] = cell;
            }
            _ => *cells = vec![unset],
        }
    }
}

/// The key and the value of `CLEAR: 12` or `"clear" => 12` in a table of commands.
fn entry(tokens: &[Token]) -> Option<(String, &[Token])> {
    match tokens {
        [Token::Name(key), Token::Symbol(":"), value @ ..] => Some((key.to_string(), value)),
        [Token::Text(key), Token::Symbol(":" | "=>"), value @ ..] => Some((Value::Text(key.clone()).string()?, value)),
        _ => None,
    }
}
