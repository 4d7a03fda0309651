//! The calls that send: which argument is the data, how much of it goes out, and what is added.

use super::{Effect, Machine, library, template};
use crate::capture::source::language::Language;
use crate::capture::source::syntax::{Token, parts};
use crate::capture::source::value::{Cell, Value, cells};
use crate::capture::text::scan;
use crate::dissector;

/// How the names of such calls start, and what else they may have in them.
const STARTS: &[&str] = &["print", "fprint", "dprint", "put", "fput", "file_put", "transferout", "_raw"];
const STEMS: &[&str] = &["write", "send", "transmit"];
/// What a name may have that makes it something else.
const OTHERS: &[&str] = &["writer", "sender", "timeout", "written", "sendkeys", "stacktrace", "writeable", "rewrite"];

/// Where messages go.
const SCREENS: &[&str] =
    &["console", "debug", "trace", "log", "logger", "logging", "system", "sys", "stdout", "stderr", "fmt", "response"];
/// The functions that print there if they are called on nothing.
const PRINTS: &[&str] = &["print", "println", "printf", "puts", "putchar"];

pub fn is_name(name: &str) -> bool {
    let has = |stems: &[&str]| stems.iter().any(|stem| scan::contains(name, stem));
    (scan::starts_with_any(name, STARTS) || has(STEMS)) && !has(OTHERS)
}

/// The object that `path` starts from, which `port.BaseStream` and `port` share.
pub fn port(path: &str) -> String {
    path.split(['.', '(']).find(|part| !super::call::SELVES.contains(part)).unwrap_or(path).to_lowercase()
}

pub fn is_screen(path: &str) -> bool {
    SCREENS.contains(&port(path).as_str())
}

/// The bytes that `arguments` select: of an array, those that an offset and a count say, and else all of them.
pub fn data(mut arguments: Vec<Value>) -> Vec<Cell> {
    let counts: Vec<_> = arguments.iter().skip(1).map(Value::count).collect();
    let Some(length) = arguments.first().filter(|it| !matches!(it, Value::Character(_))).and_then(Value::length) else {
        let is_list = arguments.iter().all(|it| it.number().is_some());
        arguments.truncate(if is_list { arguments.len() } else { 1 });
        return arguments.into_iter().flat_map(Value::into_bytes).collect();
    };
    let (offset, count) = match counts[..] {
        [Some(offset @ 0), count] | [Some(offset), count @ Some(_)] => (offset, count),
        // Android's USB serial ports take a timeout there.
        [Some(timeout @ 100..)] if timeout > length => (0, None),
        [count, ..] => (0, count),
        [] => (0, None),
    };
    let value = arguments.swap_remove(0);
    // C's strings end in a NUL, and beyond that lies whatever does.
    let beyond = match count.map(|count| offset.saturating_add(count).saturating_sub(length)) {
        None | Some(0) => None,
        Some(1) if matches!(value, Value::Text(_)) => Some(Cell::Byte(0)),
        Some(_) => Some(Cell::Unknown("what lies past the end of the array".into())),
    };
    value.into_bytes().into_iter().skip(offset).take(count.unwrap_or(length)).chain(beyond).collect()
}

/// Whether `value` names a port or a file, and is no data.
fn is_address(value: &Value) -> bool {
    let is_port = |name: &str| scan::after(name, "com").is_some_and(|it| it.starts_with(char::is_numeric));
    value.string().is_some_and(|name| is_port(&name) || scan::starts_with_any(&name, &["/dev/", "lpt", r"\\."]))
}

impl<'p> Machine<'p> {
    pub(super) fn send(&mut self, port: Option<String>, cells: Vec<Cell>) {
        self.doubt_flow();
        self.record(Effect::Write { port, cells });
    }

    pub(super) fn write(&mut self, receiver: Option<&str>, name: &str, inside: &'p [Token], mut arguments: Vec<Value>) {
        let folded = name.to_lowercase();
        let folded = folded.trim_end_matches("async");
        let keyword =
            |word| parts(inside).position(|part| matches!(part, [key, Token::Symbol("="), ..] if key.is_word(&[word])));
        let is_print = receiver.is_none() && PRINTS.contains(&folded);
        let mut target = receiver.map(port).or(is_print.then(|| "stdout".into()));
        let mut end = self.line_end(receiver, folded);
        if is_print && folded == "print" && matches!(self.language, Language::Python | Language::Unknown) {
            end = keyword("end").map_or(cells("\n"), |at| arguments[at].clone().into_text());
            target = target.filter(|_| keyword("file").is_none());
            arguments.truncate(if matches!(arguments.first(), Some(Value::Bytes(_))) { 0 } else { 1 });
        } else if let Some(handle) = take_handle(receiver, folded, &mut arguments) {
            target = Some(handle);
            // After a handle, the data and its length, come flags and timeouts.
            if folded != "fwrite" && matches!(arguments.get(1), Some(Value::Number(1..))) && !folded.contains("print") {
                arguments.truncate(2);
            }
        }

        let typed = self.typed(receiver, folded, inside, &arguments);
        let mut bytes = typed
            .or_else(|| self.payload(folded, arguments))
            .unwrap_or_else(|| vec![Cell::Unknown(format!("{name}(...)").into())]);
        if let Some(text) =
            Value::Text(end.clone()).string().filter(|it| !it.is_empty() && !target.as_deref().is_some_and(is_screen))
        {
            self.record(Effect::Note(format!("`{name:.40}` is taken to add {}", dissector::spelled(text.as_bytes()))));
        }
        bytes.append(&mut end);
        if target.as_deref().is_some_and(is_screen) {
            self.record(Effect::Print(bytes));
        } else if !bytes.is_empty() {
            self.send(target, bytes);
        }
    }

    /// C++'s `port << (char)27 << "QA"`.
    pub(super) fn streamed(&mut self, tokens: &'p [Token]) -> Option<()> {
        let mut operands = tokens.split(|it| it.is("<<"));
        let stream = operands
            .next()
            .filter(|path| path.len() < tokens.len() && path.iter().all(|it| it.name().is_some() || it.is(".")))?;
        let name = stream.last()?.name()?;
        let operands = operands.filter(|it| !it.last().is_some_and(|it| it.is_word(&["flush"])));
        let cells = operands.flat_map(|it| self.value_of(it).into_text()).collect();
        if self.variables.get_mut(name).is_some_and(|it| it.data().is_some()) {
            self.append(name, cells);
        } else if ["cout", "cerr", "clog"].contains(&name) {
            self.record(Effect::Print(cells));
        } else {
            self.send(Some(port(name)), cells);
        }
        Some(())
    }

    /// What the writers send that are made for files of data: whole integers, and a length before a string.
    fn typed(
        &mut self,
        receiver: Option<&str>,
        name: &str,
        inside: &[Token],
        arguments: &[Value],
    ) -> Option<Vec<Cell>> {
        let is_binary_writer = matches!(receiver.and_then(|it| self.variables.get_mut(it)), Some(Value::BinaryWriter));
        let [value] = arguments else { return None };
        let (number, text) = (value.number().map(|it| it as i32), || Some(value.string()?.into_bytes()));
        let bytes = match (name, inside, value) {
            ("write", [Token::Number { .. }], _) if is_binary_writer => number?.to_le_bytes().into(),
            ("write", _, Value::Text(_)) if is_binary_writer => {
                [vec![i8::try_from(text()?.len()).ok()?.cast_unsigned()], text()?].concat()
            }
            ("writeutf", ..) => [u16::try_from(text()?.len()).ok()?.to_be_bytes().into(), text()?].concat(),
            ("writechars", ..) => value.string()?.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            ("writechar" | "writeshort", ..) if self.language == Language::Java => number?.to_be_bytes()[2..].into(),
            ("writeint", ..) if self.language == Language::Java => number?.to_be_bytes().into(),
            _ => return None,
        };
        Some(Value::of_bytes(&bytes).into_bytes())
    }

    fn payload(&mut self, name: &str, mut arguments: Vec<Value>) -> Option<Vec<Cell>> {
        let is_textual = name.contains("print") || name.ends_with("line") || name.ends_with("ln");
        let notation = arguments.get(1).filter(|_| !name.ends_with("printf")).and_then(Value::string);
        Some(match arguments.as_slice() {
            [template, rest @ ..] if name.ends_with("printf") => template::printf(template.data()?, rest)?,
            [Value::Text(template), rest @ ..] if !rest.is_empty() && template.contains(&Cell::Byte(b'{')) => {
                template::braces(template, rest)?
            }
            [text @ Value::Text(_)] if name.contains("hex") => library::decoded(text, "hex")?.into_bytes(),
            [text, ..] if let Some(bytes) = notation.and_then(|it| library::decoded(text, &it)) => bytes.into_bytes(),
            // Arduino's `print(27, BYTE)` and `print(27, HEX)`.
            [Value::Number(_), Value::Unknown(style)] if is_textual => {
                (&**style == "BYTE").then(|| arguments.swap_remove(0).into_bytes())?
            }
            // C's `fwrite` counts in items.
            [bytes, Value::Number(size), Value::Number(count), _] if name == "fwrite" => {
                data(vec![bytes.clone(), Value::Number(size.checked_mul(*count)?)])
            }
            [_, rest @ ..]
                if is_textual || (self.language == Language::Pascal && rest.iter().any(|it| it.data().is_some())) =>
            {
                arguments.into_iter().flat_map(Value::into_text).collect()
            }
            _ => data(arguments),
        })
    }

    /// What the call called `name` adds to its data.
    fn line_end(&mut self, receiver: Option<&str>, name: &str) -> Vec<Cell> {
        if name.ends_with("writeline") {
            // .NET's SerialPort has LF until it is told otherwise. Its streams have the line end of Windows.
            let own =
                receiver.and_then(|it| self.variable(&format!("{it}.NewLine"))).or_else(|| self.variable("NewLine"));
            let is_stream = receiver.is_some_and(|it| scan::contains(it, "writer"));
            return own.map_or_else(|| cells(if is_stream { "\r\n" } else { "\n" }), Value::into_text);
        }
        if name == "println" && self.language == Language::Java && !receiver.is_some_and(is_screen) {
            self.record(Effect::Warning("Java's `println` adds CR LF on Windows, as here, and LF elsewhere".into()));
        }
        cells(match name {
            "println" | "writeln" => "\r\n",
            "puts" => "\n",
            _ => "",
        })
    }
}

/// Takes out the file, port or printer that stands before the data, and gives its name if it has one.
fn take_handle(receiver: Option<&str>, name: &str, arguments: &mut Vec<Value>) -> Option<String> {
    let is_function = receiver.is_none_or(|it| ["os", "fs", "file"].contains(&port(it).as_str()));
    let is_handle = match arguments.as_slice() {
        [first, _, ..] if is_address(first) => true,
        [Value::Unknown(_), second, ..] if second.data().is_some() => is_function || second.has_controls(),
        [Value::Number(_), Value::Text(_) | Value::Bytes(_), ..] => true,
        [Value::Text(_), second] => second.has_controls() && !arguments[0].has_controls() && name.contains("printer"),
        // C's `fputc` and `fputs` have the file last.
        [Value::Unknown(_), _, ..] => is_function && !name.contains("putc"),
        _ => false,
    };
    match is_handle.then(|| arguments.remove(0))? {
        Value::Unknown(handle) => Some(port(&handle)),
        other => other.string(),
    }
}
