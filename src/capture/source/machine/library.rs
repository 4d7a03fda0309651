//! The functions that build bytes and text, under the names that each language has for them.

use encoding_rs::Encoding;

use super::text::{self, Cut, Ends};
use super::{Machine, template};
use crate::capture::pasted::{base64, hex};
use crate::capture::source::language::Language;
use crate::capture::source::value::{Cell, Value};
use crate::capture::text::scan;
use crate::charset::{Charset, CodePage};

#[derive(Clone, Copy)]
enum Function {
    Character,
    Code,
    /// An array from a list, a size, or text in some encoding.
    Bytes,
    List,
    /// A buffer, which is empty unless it is given data.
    Buffer,
    Builder,
    Text,
    /// Changes the type, and no byte.
    Same,
    Decode(&'static str),
    Pack,
    Length,
    Size,
    Least,
    Most,
    Pad(template::Align),
    Spaces,
    Repeat,
    Upper,
    Lower,
    Part(Cut),
    Trim(Ends),
    Replace,
    /// PHP's, from UTF-8 to a named encoding.
    Convert,
    Concat,
    /// The same, for arrays alone.
    Append,
    Join,
    Printf,
    Fixed,
    Format,
}

/// In lower case.
const FUNCTIONS: &[(Function, &str)] = &[
    (
        Function::Character,
        "chr chrw chrb char tochar cchar fromcharcode fromcodepoint ansichar unichr convertfromutf32 caract",
    ),
    (Function::Code, "asc ascw ord byte cbyte tobyte cint int uint8_t charcodeat"),
    (
        Function::Bytes,
        "bytes bytearray uint8array buffer from alloc getbytes encode bytesof to_bytes qbytearray fromlist",
    ),
    (Function::List, "of array bytearrayof listof aslist vec"),
    (Function::Buffer, "list arraylist memorystream bytearrayoutputstream"),
    (Function::Builder, "stringbuilder stringbuffer"),
    (Function::Text, "string str cstr tostring valueof inttostr ansistring qstring"),
    (
        Function::Same,
        "toarray tobytearray tochararray getstring c_str data as_bytes to_vec tolatin1 codeunits f pstr _t pchar pansichar",
    ),
    (
        Function::Decode("hex"),
        "fromhex unhexlify hex2bin fromhexstring parsehex parsehexbinary decodehex hextobytes hexstringtobytearray",
    ),
    (Function::Decode("base64"), "b64decode base64_decode frombase64string atob"),
    (Function::Pack, "pack"),
    (Function::Length, "len length strlen count size"),
    (Function::Size, "sizeof"),
    (Function::Least, "min"),
    (Function::Most, "max"),
    (Function::Pad(template::Align::Left), "padright padend ljust str_pad"),
    (Function::Pad(template::Align::Right), "padleft padstart rjust"),
    (Function::Pad(template::Align::Centre), "center"),
    (Function::Spaces, "space"),
    (Function::Repeat, "repeat str_repeat stringofchar strdup dupestring"),
    (Function::Upper, "upper toupper touppercase ucase strtoupper uppercase"),
    (Function::Lower, "lower tolower tolowercase lcase strtolower lowercase"),
    (Function::Part(Cut::Between), "slice subarray substring copyofrange"),
    (Function::Part(Cut::Counted), "substr mb_substr"),
    (Function::Part(Cut::CountedFromOne), "mid copy midstr"),
    (Function::Part(Cut::First), "left leftstr take"),
    (Function::Part(Cut::Last), "right rightstr takelast"),
    (Function::Trim(Ends::Both), "trim strip"),
    (Function::Trim(Ends::Left), "ltrim lstrip trimstart trimleft"),
    (Function::Trim(Ends::Right), "rtrim rstrip trimend trimright"),
    (Function::Replace, "replace replaceall str_replace"),
    (Function::Convert, "iconv mb_convert_encoding"),
    (Function::Concat, "concat"),
    (Function::Append, "append"),
    (Function::Join, "join implode"),
    (Function::Printf, "sprintf"),
    (Function::Fixed, "tofixed number_format formatnumber"),
    (Function::Format, "format"),
];

fn function(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|(_, names)| names.split(' ').any(|it| it.eq_ignore_ascii_case(name))).map(|row| row.0)
}

/// Whether `owner.name(...)` is a function of its arguments alone, as `Convert.ToString` is and `total.ToString` is not.
pub fn lives_in(name: &str, owner: &str, arguments: &[Value]) -> bool {
    let is_any = |word: &str, words: &str| words.split(' ').any(|it| it.eq_ignore_ascii_case(word));
    if is_any(name, "encode getbytes getstring") {
        let is_encoding = ["enc", "utf", "ascii", "iconv"].iter().any(|it| scan::contains(owner, it));
        // A variable may be called `str` too, and is then given an encoding.
        let is_label = |it: String| page_named(&it).is_some() || Encoding::for_label(it.as_bytes()).is_some();
        let takes_text = arguments.first().is_some_and(|it| !it.string().is_some_and(is_label));
        return (is_encoding && !scan::contains(owner, "ence")) || (is_any(owner, "str codecs") && takes_text);
    }
    let last = owner.rsplit('.').next().unwrap_or(owner);
    matches!(function(name), Some(Function::Character | Function::Decode(_) | Function::Pack))
        || is_any(name, "from fromlist of aslist alloc")
        || ["Convert", "String", "Strings", "Integer", "Character", "Arrays", "Buffer", "Math", "std", "serial"]
            .contains(&last)
        || (last == "string" && name.starts_with(char::is_uppercase))
}

/// Whether it may be a function that is written without brackets.
pub fn is_property(name: &str) -> bool {
    matches!(function(name), Some(Function::Length)) || name == "codeUnits"
}

fn number(count: usize) -> Value {
    Value::Number(count.try_into().unwrap_or(i64::MAX))
}

/// The bytes that `text` spells in `notation`, if that is hex or base64.
pub fn decoded(text: &Value, notation: &str) -> Option<Value> {
    let bytes = match notation {
        "hex" | "H*" => hex::bytes_of(&text.string()?)?,
        "base64" => base64::decode(&text.string()?)?,
        _ => return None,
    };
    Some(Value::of_bytes(&bytes))
}

impl Machine<'_> {
    /// What the function called `name` gives, if it is known and so are enough of its `arguments`.
    pub(super) fn builtin(&mut self, name: &str, arguments: Vec<Value>) -> Option<Value> {
        let all = |convert: fn(Value) -> Vec<Cell>| arguments.iter().cloned().flat_map(convert).collect::<Vec<_>>();
        let value = match (function(name)?, arguments.as_slice()) {
            (Function::Character, [_, ..]) => {
                Value::Text(arguments.iter().map(|it| it.code().map(Cell::coded)).collect::<Option<_>>()?)
            }
            (Function::Code, [value] | [value, Value::Number(0)]) => Value::Number(value.code()?),
            (Function::Buffer, [Value::Bytes(cells)]) => Value::Bytes(cells.clone()),
            (Function::Buffer, [] | [Value::Number(_)]) | (Function::Bytes, []) => Value::Bytes(Vec::new()),
            (Function::Buffer, [Value::Unknown(kind)]) if kind.eq_ignore_ascii_case("Of Byte") => {
                Value::Bytes(Vec::new())
            }
            (Function::Bytes, [Value::Number(size)]) => Value::Bytes(self.zeros((*size).try_into().ok()?)?),
            (Function::Bytes, [Value::Number(size), fill]) if name == "alloc" => {
                self.repeated(&Value::Bytes(vec![Cell::coded(fill.code()?)]), (*size).try_into().ok()?)?
            }
            (Function::Bytes, [text, rest @ ..]) if text.data().is_some() => {
                // Python and JavaScript have a default, and Java and .NET go by the machine.
                let default = if name == "encode" || name == "from" { "utf-8" } else { "" };
                let label = rest.first().map_or(Some(default.into()), |it| match it {
                    Value::Unknown(spelling) => Some(spelling.to_string()),
                    other => other.string(),
                })?;
                decoded(text, &label).or_else(|| Some(Value::Bytes(encoded(text.data()?, &label))))?
            }
            (Function::List, _) => Value::Bytes(all(Value::into_bytes)),
            (Function::Builder, [text @ Value::Text(_)]) => text.clone(),
            (Function::Builder, [] | [Value::Number(_)]) => Value::Text(Vec::new()),
            (Function::Text | Function::Repeat, [text, Value::Number(count)] | [Value::Number(count), text])
                if text.data().is_some() =>
            {
                self.repeated(text, (*count).try_into().ok()?)?
            }
            (Function::Text | Function::Format, [number, style]) if number.data().is_none() => {
                Value::Text(template::as_number(number, &style.string()?)?)
            }
            (Function::Fixed, [number, decimals]) => Value::Text(number.with_decimals(decimals.count()?)?),
            (Function::Text, [value]) if !matches!(value, Value::Unknown(_)) => Value::Text(all(Value::into_text)),
            (Function::Same, [value] | [value, Value::Unknown(_)]) if value.data().is_some() => value.clone(),
            (Function::Decode(notation), [text]) => decoded(text, notation)?,
            // Ruby packs the array that it is called on.
            (Function::Pack, [bytes @ Value::Bytes(_), layout]) if layout.string()?.eq_ignore_ascii_case("c*") => {
                bytes.clone()
            }
            (Function::Pack, [layout, rest @ ..]) => match layout.string()?.as_str() {
                "H*" => decoded(rest.first()?, "hex")?,
                layout => layout
                    .chars()
                    .all(|it| "BbCc*<>!=".contains(it) || it.is_ascii_digit())
                    .then(|| Value::Bytes(rest.iter().cloned().flat_map(Value::into_bytes).collect()))?,
            },
            (Function::Size, [text @ Value::Text(_)]) => number(text.length()? + 1),
            (Function::Length, [Value::Words(_, lengths)]) => number(lengths.len()),
            (Function::Length | Function::Size, [value]) => number(value.length()?),
            (Function::Least, [a, b]) => Value::Number(a.number()?.min(b.number()?)),
            (Function::Most, [a, b]) => Value::Number(a.number()?.max(b.number()?)),
            (Function::Pad(align), [text, width, fill @ ..]) if fill.len() <= 1 => {
                let fill = fill.first().map_or(Some(&Cell::Byte(b' ')), |it| it.data()?.first())?;
                Value::Text(template::padded(text.data()?.to_vec(), width.count()?, align, fill)?)
            }
            (Function::Spaces, [count]) => self.repeated(&Value::Character(Cell::Byte(b' ')), count.count()?)?,
            (Function::Upper, [text]) => in_case(text, char::to_uppercase)?,
            (Function::Lower, [text]) => in_case(text, char::to_lowercase)?,
            // .NET's has a capital, and takes a count where Java's takes an end.
            (Function::Part(_), [value, numbers @ ..]) if name.starts_with("Subs") => {
                text::part(value, Cut::Counted, numbers)?
            }
            // PHP counts bytes.
            (Function::Part(cut), [Value::Text(cells), numbers @ ..])
                if name == "substr" && self.language == Language::Php =>
            {
                text::part(&Value::Text(encoded(cells, "utf-8")), cut, numbers)?
            }
            (Function::Part(cut), [value, numbers @ ..]) => text::part(value, cut, numbers)?,
            (Function::Trim(ends), [value]) => text::trimmed(value, ends)?,
            (Function::Replace, [old, new, value]) if name == "str_replace" => {
                text::replaced(value, [old, new], name, self.language)?
            }
            // Java's `replaceAll` takes a pattern.
            (Function::Replace, [value, old, new]) if name != "replaceAll" || self.language == Language::JavaScript => {
                text::replaced(value, [old, new], name, self.language)?
            }
            (Function::Convert, [_, label, value]) if name == "iconv" => converted(value, label)?,
            (Function::Convert, [value, label, ..]) => converted(value, label)?,
            (Function::Concat | Function::Append, [Value::Bytes(_), ..]) => Value::Bytes(all(Value::into_bytes)),
            (Function::Concat, [_, ..]) => Value::Text(all(Value::into_text)),
            (Function::Join, [a, b]) if a.length() == Some(0) || b.length() == Some(0) => {
                Value::Text(all(Value::into_text))
            }
            (Function::Join, [words @ Value::Words(..), between] | [between, words @ Value::Words(..)]) => {
                let (words, between) = (words.items()?, between.data()?);
                self.spend(words.len().saturating_mul(between.len()))?;
                Value::Text(words.into_iter().map(Value::into_text).collect::<Vec<_>>().join(between))
            }
            (Function::Printf, [Value::Text(text), rest @ ..]) => Value::Text(template::printf(text, rest)?),
            (Function::Format, [Value::Text(text), rest @ ..])
                if text.contains(&Cell::Byte(b'%')) && !text.contains(&Cell::Byte(b'{')) =>
            {
                Value::Text(template::printf(text, rest)?)
            }
            (Function::Format, [Value::Text(text), rest @ ..]) => Value::Text(template::braces(text, rest)?),
            _ => return None,
        };
        self.spend(value.data().map_or(0, <[Cell]>::len)).map(|()| value)
    }
}

/// What `//TRANSLIT` and `//IGNORE` make of a letter that the encoding lacks is not known.
fn converted(text: &Value, label: &Value) -> Option<Value> {
    let (label, before) = (label.string()?, text.data()?);
    let after = encoded(before, &label.split("//").next()?.to_lowercase());
    let marks = |cells: &[Cell]| cells.iter().filter(|&cell| *cell == Cell::Byte(b'?')).count();
    (marks(&after) == marks(before)).then_some(Value::Text(after))
}

fn in_case<I: Iterator<Item = char>>(text: &Value, change: fn(char) -> I) -> Option<Value> {
    let changed = |cell: &Cell| match *cell {
        Cell::Byte(byte @ ..0x80) => change(byte.into()).map(Cell::of).collect(),
        Cell::Letter(letter) => change(letter).map(Cell::of).collect(),
        _ => vec![cell.clone()],
    };
    Some(Value::Text(text.data()?.iter().flat_map(changed).collect()))
}

fn page_named(name: &str) -> Option<CodePage> {
    ["", "cp"].iter().find_map(|prefix| format!("{prefix}{name}").parse().ok())
}

/// `cells` with their letters in the encoding that `label` names, as `cp437` and `Encoding.UTF8` do. An unknown one
/// leaves them as letters.
fn encoded(cells: &[Cell], label: &str) -> Vec<Cell> {
    let name = label
        .rsplit(['.', '(', '"'])
        .map(|it| it.trim_matches(')'))
        .find(|it| !it.is_empty())
        .unwrap_or_default()
        .replace('_', "-");
    let page = page_named(&name);
    let encode = |letter: char| match (page, Encoding::for_label(name.as_bytes())) {
        _ if scan::contains(&name, "ascii") => Some(vec![b'?']),
        (Some(page), _) => Some(Charset::default().with_page(page).encode(letter).map_or(vec![b'?'], |it| it.to_vec())),
        (None, encoding) => match encoding?.encode(letter.encode_utf8(&mut [0; 4])) {
            (bytes, _, false) => Some(bytes.into_owned()),
            _ => Some(vec![b'?']),
        },
    };
    let changed = |cell: &Cell| match *cell {
        Cell::Letter(letter) if let Some(bytes) = encode(letter) => bytes.into_iter().map(Cell::Byte).collect(),
        _ => vec![cell.clone()],
    };
    cells.iter().flat_map(changed).collect()
}
