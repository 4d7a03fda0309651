//! The calls that change a buffer in place. After one that cannot be worked out, the buffer is unknown.

use super::expression::Operand;
use super::{Effect, Machine, template};
use crate::capture::source::language::Language;
use crate::capture::source::syntax::{Bracket, Token, parts};
use crate::capture::source::value::{Cell, Value};

/// The methods that change their receiver, in lower case.
const METHODS: &str = "appendformat clear delete deletecharat erase fill insert insertrange pop prepend remove \
                       removeat removerange reset resize reverse set setcharat setlength shift splice unshift";

enum Edit {
    Overwrite(usize, Vec<Cell>),
    Insert(usize, Vec<Cell>),
    Clear,
}

impl<'p> Machine<'p> {
    /// Makes the change, if the call is one to a buffer that is known, and gives that buffer.
    pub(super) fn edit(
        &mut self,
        receiver: Option<&Operand>,
        name: &str,
        inside: &'p [Token],
        arguments: &[Value],
    ) -> Option<Operand> {
        let is_method =
            METHODS.split(' ').any(|it| it == name) || (name == "write" && self.language == Language::JavaScript);
        let own = match receiver {
            Some(Operand::Path(path) | Operand::Buffer(path)) if is_method => self.length_of(path).map(|it| (path, it)),
            _ => None,
        };
        let (buffer, edit) = match own {
            Some((path, length)) => (path.clone(), method(name, length, arguments)),
            None => self.function(receiver, name, inside, arguments)?,
        };
        let value = self.variables.get_mut(&buffer)?;
        if edit.and_then(|edit| edit.apply(value)).is_none() {
            *value = Value::Unknown(buffer.as_str().into());
        }
        let length = value.data().map_or(0, <[Cell]>::len);
        self.spend(length);
        self.doubt_flow();
        self.record(Effect::Note(format!("`{name}` changes `{buffer:.40}`")));
        Some(Operand::Buffer(buffer))
    }

    /// A call that has the buffer among its arguments.
    fn function(
        &mut self,
        receiver: Option<&Operand>,
        name: &str,
        inside: &'p [Token],
        arguments: &[Value],
    ) -> Option<(String, Option<Edit>)> {
        let index = match (name, arguments.len()) {
            ("arraycopy" | "blockcopy" | "copy", 5) => 2,
            ("copy", 3) if self.language == Language::CSharp => 1,
            ("memcpy" | "memmove" | "strncpy" | "memset", 3) | ("fill" | "copyto", 2) | ("reverse", 1) => 0,
            ("copy", 2) if self.language == Language::JavaScript => 0,
            _ => return None,
        };
        let (buffer, start) = match parts(inside).nth(index)? {
            [Token::Name(buffer)] => (buffer, Some(0)),
            [Token::Name(buffer), Token::Symbol("+"), at @ ..] => (buffer, self.value_of(at).count()),
            [Token::Symbol("&"), Token::Name(buffer), Token::Group(Bracket::Square, at)] => {
                (buffer, self.value_of(at).count())
            }
            _ => return None,
        };
        let length = self.length_of(buffer)?;
        let subject = match receiver {
            Some(Operand::Path(path) | Operand::Buffer(path)) => self.variable(path),
            Some(Operand::Value(value)) => Some(value.clone()),
            None => None,
        };
        let edit = || match (name, arguments) {
            ("memset", [_, byte, count]) => {
                Some(Edit::Overwrite(start?, filling(byte, count.count()?.min(length + 1))?))
            }
            ("fill", [_, byte]) => Some(Edit::Overwrite(0, filling(byte, length)?)),
            (_, [source, from, _, to, count]) => copying(source, from.count()?, count.count()?, to.count()?),
            ("copy", [source, _, count]) => copying(source, 0, count.count()?, 0),
            (_, [_, source, count]) => copying(source, 0, count.count()?, start?),
            (_, [_, to]) => subject.and_then(|source| copying(&source, 0, source.length()?, to.count()?)),
            _ => None,
        };
        Some((buffer.to_string(), edit()))
    }

    fn length_of(&mut self, buffer: &str) -> Option<usize> {
        self.variables.get_mut(buffer)?.data().map(<[Cell]>::len)
    }
}

/// A method of a buffer that has `length` cells.
fn method(name: &str, length: usize, arguments: &[Value]) -> Option<Edit> {
    let all = |values: &[Value]| values.iter().cloned().flat_map(Value::into_bytes).collect();
    match (name, arguments) {
        ("clear" | "reset", []) | ("setlength", [Value::Number(0)]) => Some(Edit::Clear),
        ("insert" | "insertrange", [at, value]) => Some(Edit::Insert(at.count()?, value.clone().into_bytes())),
        ("unshift" | "prepend", _) => Some(Edit::Insert(0, all(arguments))),
        ("appendformat", [format, rest @ ..]) => Some(Edit::Insert(length, template::braces(format.data()?, rest)?)),
        ("fill", [byte]) => Some(Edit::Overwrite(0, filling(byte, length)?)),
        ("set" | "write", [source] | [source, Value::Text(_)]) => copying(source, 0, source.length()?, 0),
        ("set" | "write", [source, at] | [source, at, Value::Text(_)]) => {
            copying(source, 0, source.length()?, at.count()?)
        }
        _ => None,
    }
}

fn copying(source: &Value, from: usize, count: usize, to: usize) -> Option<Edit> {
    let cells = source.length().and(source.data())?.get(from..from.checked_add(count)?)?;
    Some(Edit::Overwrite(to, cells.to_vec()))
}

fn filling(byte: &Value, count: usize) -> Option<Vec<Cell>> {
    Some(vec![Cell::coded(byte.code()?); count])
}

impl Edit {
    /// A place in a buffer with a gap is not known, unless it is one of its ends.
    fn apply(self, buffer: &mut Value) -> Option<()> {
        let is_whole = buffer.length().is_some();
        let (Value::Bytes(cells) | Value::Text(cells)) = buffer else { return None };
        match self {
            Self::Overwrite(at, new) if is_whole => {
                cells.get_mut(at..at.checked_add(new.len())?)?.clone_from_slice(&new)
            }
            Self::Insert(at, new) if at == 0 || at == cells.len() || (is_whole && at < cells.len()) => {
                cells.splice(at..at, new);
            }
            Self::Clear => cells.clear(),
            _ => return None,
        }
        Some(())
    }
}
