//! Decides what a call is: the paste's own function, an append, a conversion, a write, or unknown.

use super::expression::Operand;
use super::{Effect, Machine, library, write};
use crate::capture::source::language::Language;
use crate::capture::source::syntax::{Bracket, Token, parts};
use crate::capture::source::value::{Value, cells};
use crate::capture::text::scan;

/// What an object calls itself.
pub const SELVES: &[&str] = &["self", "this", "me", "cls"];

const APPENDS: &[&str] =
    &["add", "addrange", "addall", "append", "appendline", "push", "push_back", "extend", "extend_from_slice", "put"];

/// How the methods of a port start that send nothing.
const HOUSEKEEPING: &[&str] = &[
    "open",
    "close",
    "flush",
    "drain",
    "dispose",
    "discard",
    "begin",
    "end",
    "connect",
    "disconnect",
    "read",
    "available",
    "is",
    "get",
    "wait",
    "release",
    "reset_",
    "on",
    "setbaud",
    "setport",
    "setparam",
    "setserial",
    "setcomport",
    "setnum",
    "setdata",
    "setstop",
    "setparity",
    "setflow",
    "setdtr",
    "setrts",
    "settimeout",
];

/// The path of the member `name` of `owner`.
pub fn member(owner: String, name: &str) -> String {
    if is_self(&owner) { name.to_owned() } else { owner + "." + name }
}

fn is_self(name: &str) -> bool {
    SELVES.iter().any(|it| it.eq_ignore_ascii_case(name))
}

impl<'p> Machine<'p> {
    /// A call without brackets, as Basic and Pascal have them: `port.Write Chr(12)`, `Print #1, text`, `Clear`.
    pub(super) fn bare_call(&mut self, tokens: &'p [Token]) -> Option<()> {
        let owners = tokens.chunks_exact(2).take_while(|it| it[0].name().is_some() && it[1].is(".")).count();
        let (path, arguments) = tokens.split_at_checked(2 * owners + 1)?;
        let name = path.last()?.name()?;
        let is_own = self.functions.contains_key(&name.to_lowercase());
        match arguments {
            [Token::Symbol("#"), _, Token::Symbol(","), printed @ ..] if write::is_name(name) => {
                // A semicolon at its end holds the line end back.
                let held = printed.split_last().filter(|(last, _)| last.is("~")).map(|(_, rest)| rest);
                let text = self.value_of(held.unwrap_or(printed)).into_text();
                let is_line = held.is_none() && name.eq_ignore_ascii_case("print");
                self.send(None, [text, cells(if is_line { "\r\n" } else { "" })].concat());
                return Some(());
            }
            [Token::Symbol(_) | Token::Block(_), ..] | [Token::Group(..)] => return None,
            [Token::Group(Bracket::Round, _), next, ..] if !next.is_any(&["~", "+"]) => return None,
            [] if !is_own => return None,
            _ if is_own && matches!(self.language, Language::Basic | Language::Pascal) => {}
            _ => (write::is_name(name) && (owners > 0 || self.language == Language::Basic)).then_some(())?,
        }
        let receiver =
            path[..2 * owners].iter().filter_map(Token::name).map(str::to_owned).reduce(|a, b| member(a, &b));
        self.call(receiver.map(Operand::Path), name, arguments);
        Some(())
    }

    /// Arguments by their place. One with a keyword keeps its place too.
    pub(super) fn arguments(&mut self, tokens: &'p [Token]) -> Vec<Value> {
        let value = |part: &'p [Token]| {
            if let [Token::Name(_), Token::Symbol("=" | ":" | ":="), value @ ..] = part { value } else { part }
        };
        parts(tokens).map(|part| self.value_of(value(part))).collect()
    }

    fn filled(&mut self, name: &str, arguments: &[Value]) -> Option<Value> {
        match (name, arguments) {
            ("sprintf" | "wsprintf", [_, rest @ ..]) | ("snprintf" | "sprintf_s", [_, _, rest @ ..]) => {
                self.builtin("sprintf", rest.to_vec())
            }
            ("strcpy", [_, text]) => Some(text.clone()),
            ("strcat", _) => self.builtin("concat", arguments.to_vec()),
            _ => None,
        }
    }

    /// What the call gives, or `None` if that is unknown.
    pub(super) fn call(&mut self, receiver: Option<Operand>, name: &str, inside: &'p [Token]) -> Option<Operand> {
        let name_folded = name.to_lowercase();
        let path = match &receiver {
            Some(Operand::Path(path) | Operand::Buffer(path)) => Some(path.clone()),
            Some(Operand::Value(Value::Unknown(spelling))) => Some(spelling.to_string()),
            _ => None,
        };
        let mut arguments = self.arguments(inside);

        let is_own = receiver.is_none() || path.as_deref().is_some_and(is_self);
        let is_ports = !is_own && (write::is_name(name) || scan::starts_with_any(name, HOUSEKEEPING));
        if let Some(&function) = self.functions.get(&name_folded).filter(|_| !is_ports) {
            let value = self.invoke(function, arguments);
            self.record(Effect::Note(format!("`{name:.40}` is followed into its definition")));
            return value.map(Operand::Value);
        }
        if let Some(buffer) = self.edit(receiver.as_ref(), &name_folded, inside, &arguments) {
            return Some(buffer);
        }
        if let Some(path) = &path
            && let Some(buffer) = self.variables.get_mut(path).filter(|it| it.data().is_some())
            && let is_bytes = matches!(buffer, Value::Bytes(_))
            && (APPENDS.contains(&name_folded.as_str()) || (is_bytes && write::is_name(name)))
        {
            let more = if is_bytes && name_folded == "push" {
                arguments.into_iter().flat_map(Value::into_bytes).collect()
            } else if is_bytes {
                write::data(arguments)
            } else if let [character @ Value::Character(_), Value::Number(times)] = &arguments[..] {
                self.repeated(character, (*times).try_into().ok()?)?.into_text()
            } else {
                arguments.into_iter().flat_map(Value::into_text).collect()
            };
            self.append(path, [more, cells(if name_folded.ends_with("line") { "\r\n" } else { "" })].concat());
            self.doubt_flow();
            self.record(Effect::Note(format!("`{path:.40}` is taken for a buffer, which `{name:.40}` adds to")));
            return Some(Operand::Buffer(path.clone()));
        }
        // C's functions fill the buffer that they are given first.
        if let (None, [Token::Name(buffer), Token::Symbol(","), ..]) = (&receiver, inside)
            && self.language != Language::Php
            && let Some(value) = self.filled(&name_folded, &arguments)
        {
            self.variables.assign(buffer, value, self.line);
            self.record(Effect::Note(format!("`{name}` fills `{buffer:.40}`")));
            return None;
        }
        if write::is_name(name) {
            self.write(path.as_deref(), name, inside, arguments);
            return None;
        }

        // A method is a function of its receiver, unless that is only where the function lives.
        let subject = receiver.map(|it| self.resolve(it));
        let is_value = subject
            .as_ref()
            .is_some_and(|it| !matches!(it, Value::Unknown(owner) if library::lives_in(name, owner, &arguments)));
        if is_value {
            arguments.splice(..0, subject);
        } else if let Some(encoding) = path.as_deref().filter(|it| scan::contains(it, "encoding")) {
            arguments.push(Value::Unknown(encoding.into()));
        }
        if let Some(value) = self.builtin(name, arguments.clone()) {
            return Some(Operand::Value(value));
        }
        if !scan::starts_with_any(name, HOUSEKEEPING) && !path.as_deref().is_some_and(write::is_screen) {
            let cells = arguments.into_iter().filter(Value::has_controls).flat_map(Value::into_bytes).collect();
            self.record(Effect::Call { port: path.as_deref().map(write::port), name: name.to_owned(), cells });
        }
        None
    }
}
