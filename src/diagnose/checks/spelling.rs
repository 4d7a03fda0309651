//! Text that was never meant to be shown: the spelling of a command, or a program's data.

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_while, take_while_m_n};
use nom::character::complete::{one_of, satisfy, u8 as decimal};
use nom::combinator::{map_opt, not, opt, peek, value};
use nom::multi::{many_m_n, separated_list1};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use super::marks::Marks;
use crate::decode::Frame;
use crate::diagnose::fix::{Bench, Edit, Fix, abridged};
use crate::diagnose::{Advice, Code, Findings, HostHabit, Severity, captured, quoted};
use crate::dissector::{CONTROL_NAMES, Dissectors, Fit, Found, Route, is_control, spelled};

/// The most bytes that one spelling is read for.
const MAX_SPELLED: usize = 16;

/// What only a program would write.
const DATA_MARKS: [(&[u8], &str); 19] = [
    (b"{\"", "JSON"),
    (b"[\"", "JSON"),
    (b"\":\"", "JSON"),
    (b"\": ", "JSON"),
    (b"{'", "a dictionary"),
    (b"</", "markup"),
    (b"/>", "markup"),
    (b"<?xml", "XML"),
    (b"<br>", "HTML"),
    (b"^XA^", "a label printer's ZPL"),
    (b"@PJL", "an office printer's job header"),
    (b"%C3%", "encoded for a URL"),
    (b"%E2%82", "encoded for a URL"),
    (b"%D0%", "encoded for a URL"),
    (b"[B@", "the name of a Java array"),
    (b"[C@", "the name of a Java array"),
    (b"(b'", "Python's spelling of bytes"),
    (b"[object ", "the name of a JavaScript object"),
    (b"System.Byte[", "the name of a .NET array"),
];

type Parsed<'a, T> = IResult<&'a [u8], T>;

#[inline]
pub(super) fn check<'d>(
    frame: &Frame<'_, 'd>,
    text: &[u8],
    marks: Marks,
    host: HostHabit,
    dissectors: &'d Dissectors,
    findings: &mut Findings,
) {
    // Bare numbers in the middle of a text count only from a host that has sent no real command.
    let may_be_anywhere = host == HostHabit::SentOnlyText
        || marks.has(Marks::ESCAPE)
        || (marks.has(Marks::SMALL_X) && text.windows(2).any(|two| two == b"0x"))
        || (marks.has(Marks::CAPITAL_S) && text.windows(3).any(|three| three == b"ESC"));
    let mut places =
        (0..text.len().min(if may_be_anywhere { usize::MAX } else { 1 })).filter(|&at| may_start(text, at));
    if let Some((at, (length, bytes, severity))) =
        places.find_map(|at| Some((at, spelling_at(text, at, host, dissectors)?)))
    {
        findings.raise(severity, Code::EscapeAsText, frame, || {
            let spelling = quoted(String::from_utf8_lossy(&text[at..at + length]).trim_end());
            let offset = frame.offset + (frame.text_range().unwrap_or_default().start + at) as u64;
            let played =
                Bench::at(frame, dissectors)
                    .try_bytes(Edit { offset, replaces: length as u64 }, bytes.clone(), |_| true);
            let words = words!(
                "send the bytes themselves (",
                captured(abridged(&bytes)),
                "), from an array of bytes or with the language's own escapes"
            );
            let fix = Fix { words, remedies: played.map(|fix| fix.remedies).unwrap_or_default() };
            Advice::new(words!("the text ", spelling, " spells ", captured(spelled(&bytes))), fix)
        });
    }
    if let Some(what) = marks.has(Marks::MARKUP).then(|| data_in(text)).flatten() {
        findings.error(Code::DataAsText, frame, || {
            let fix = "send only the words for the customer, after a command that clears the screen";
            Advice::new(words!("the text ", quoted(frame.charset.read(text)), " is {what}"), fix)
        });
    }
}

/// Prices are full of digits and dollars, so only what could spell a byte that starts commands gets a closer look.
#[inline]
fn may_start(text: &[u8], at: usize) -> bool {
    let starts_word = || at == 0 || !text[at - 1].is_ascii_alphanumeric();
    match text[at..] {
        [b'$' | b'%', b'0' | b'1', b'A'..=b'F' | b'a'..=b'f', ..]
        | [b'\\' | b'<' | b'[' | b'{' | b'^' | b'#' | b'&', ..] => true,
        [b'0' | b'1', b'A'..=b'F' | b'a'..=b'f' | b'x', ..]
        | [b'c' | b'C', b'h' | b'H', b'a' | b'A' | b'r' | b'R', ..] => starts_word(),
        [b'E', b'S', b'C', ..] | [b'0', b'4', ..] | [b'2', b'7', ..] | [b'3', b'1', ..] => starts_word(),
        [b'1', b'1' | b'2', b' ' | b',' | b';', ..] => starts_word(),
        _ => false,
    }
}

/// The length of the spelling at `at`, and the bytes that it stands for.
fn spelling_at(text: &[u8], at: usize, host: HostHabit, dissectors: &Dissectors) -> Option<(usize, Vec<u8>, Severity)> {
    let input = &text[at..];
    let found = |(rest, bytes): (&[u8], Vec<u8>), severity| Some((input.len() - rest.len(), bytes, severity));
    if let Ok(parsed) = marked_run(input) {
        return found(parsed, Severity::Error);
    }
    if let Ok(parsed) = line_end_escape(input) {
        return found(parsed, Severity::Warning);
    }
    if let Some(parsed) = named_run(input).ok().filter(|(_, bytes)| command_length(bytes, dissectors) > 1) {
        return found(parsed, Severity::Error);
    }
    let (rest, bytes) = [hex_run, decimal_run, joined_decimal_run]
        .into_iter()
        .filter_map(|run| run(input).ok())
        .max_by_key(|(_, bytes)| command_length(bytes, dissectors))?;
    let explained = command_length(&bytes, dissectors);
    let is_whole_text = at == 0 && rest.trim_ascii().is_empty();
    let is_separated = input[..input.len() - rest.len()].trim_ascii_end().len() > 2 * bytes.len();
    let runs_into_word =
        matches!(input[input.len() - rest.len() - 1..], [b'0'..=b'9', next, ..] if next.is_ascii_alphabetic());
    // A host that sends real commands seldom spells others, so its hex digits are an article number.
    let severity = match (host, explained) {
        (HostHabit::SentOnlyText, 1..) if is_whole_text && input[1].is_ascii_alphabetic() => Severity::Error,
        (HostHabit::SentOnlyText, 2..) if explained > 2 || (at == 0 && (is_separated || runs_into_word)) => {
            Severity::Error
        }
        (HostHabit::SentCommands | HostHabit::ClosedAString, 3..) if at == 0 && is_separated => Severity::Warning,
        (HostHabit::SentOnlyText, 2..) if at == 0 => Severity::Note,
        _ => return None,
    };
    found((rest, bytes), severity)
}

fn data_in(text: &[u8]) -> Option<&'static str> {
    let mut places =
        (0..text.len()).filter(|&at| !text[at].is_ascii_alphanumeric() && text[at] != b' ' || text[at] == b'S');
    places.find_map(|at| match (&text[..at], &text[at..]) {
        (b"b", [b'\'', rest @ ..]) if rest.contains(&b'\'') => Some("Python's spelling of bytes"),
        ([.., b'a'..=b'z'], [b'%', b'2', b'0', next, ..]) if next.is_ascii_alphabetic() => Some("encoded for a URL"),
        (_, rest @ [b'&', ..]) if entity(rest).is_ok() => Some("escaped for HTML"),
        (_, rest) => DATA_MARKS.iter().find(|(mark, _)| mark[0] == rest[0] && rest.starts_with(mark)).map(|it| it.1),
    })
}

/// As in `&amp;`, `&Auml;` and `&#8364;`.
fn entity(input: &[u8]) -> Parsed<'_, &[u8]> {
    let name =
        preceded(satisfy(|c| c.is_ascii_alphabetic()), take_while_m_n(1, 5, |byte: u8| byte.is_ascii_lowercase()));
    let number = preceded(tag("#"), take_while_m_n(2, 5, |byte: u8| byte.is_ascii_alphanumeric()));
    delimited(tag("&"), alt((name, number)), tag(";")).parse(input)
}

/// How many of `bytes` are commands, one after the other, in the set that explains most.
fn command_length(bytes: &[u8], dissectors: &Dissectors) -> usize {
    // Prices and article numbers are full of 09, 10 and 12, which are commands too.
    if !matches!(bytes, [0x1B | 0x1F | 0x0C | 0x0B, ..] | [0x04, 0x01, ..]) {
        return 0;
    }
    let explained = dissectors.sets().iter().map(|set| {
        let mut rest = bytes;
        while let Found::Command(command, fit) = set.grammar(Route::Display).find(rest, None)
            && command.worst_argument(rest).is_none()
        {
            let length = if let Fit::Whole(length) = fit { length } else { command.shape.prefix.len() };
            rest = &rest[length..];
        }
        bytes.len() - rest.len()
    });
    explained.max().unwrap_or(0)
}

fn radix<'a>(digits: usize, base: u32) -> impl Parser<&'a [u8], Output = u8, Error = nom::error::Error<&'a [u8]>> {
    let is_digit = move |byte: u8| char::from(byte).is_digit(base);
    map_opt(take_while_m_n(digits, digits, is_digit), move |digits| {
        u8::from_str_radix(str::from_utf8(digits).ok()?, base).ok()
    })
}

fn separator(input: &[u8]) -> Parsed<'_, &[u8]> {
    take_while(|byte| b" ,;+&-".contains(&byte)).parse(input)
}

fn word_end(input: &[u8]) -> Parsed<'_, ()> {
    not(satisfy(|c| c.is_ascii_alphanumeric() || c == '.')).parse(input)
}

fn control_name(input: &[u8]) -> Parsed<'_, u8> {
    let word = take_while_m_n(2, 3, |byte: u8| byte.is_ascii_alphanumeric());
    map_opt(word, |word| CONTROL_NAMES.iter().position(|name| name.as_bytes() == word).map(|byte| byte as u8))
        .parse(input)
}

/// One byte in a notation that shop text has no use for.
fn marked(input: &[u8]) -> Parsed<'_, u8> {
    let call = (tag_no_case("ch"), opt(one_of("aA")), one_of("rR"), opt(one_of("$wW")), tag("("));
    // [US] and [SO] may be a country or a size.
    let plain_name = map_opt(control_name, |byte| matches!(byte, 0x02 | 0x03 | 0x0A | 0x0D | 0x1B).then_some(byte));
    let common_control = || map_opt(radix(2, 16), |byte| matches!(byte, 0x0A..=0x0D | 0x1B | 0x1F).then_some(byte));
    alt((
        preceded(alt((tag_no_case("\\x"), tag("\\u00"), tag_no_case("&h"))), radix(2, 16)),
        delimited(tag("0x"), radix(2, 16), word_end),
        preceded(tag("\\"), radix(3, 8)),
        value(0x1B, alt((tag("^["), tag("#$1B"), terminated(tag("\\e"), not(satisfy(|c| c.is_ascii_lowercase())))))),
        value(0x1B, terminated(tag("#27"), peek(one_of("#'")))),
        delimited(call, decimal, tag(")")),
        delimited(tag("<"), control_name, tag(">")),
        delimited(one_of("[{"), plain_name, one_of("]}")),
        delimited(one_of("<{"), common_control(), one_of(">}")),
        delimited(tag("&#"), alt((preceded(one_of("xX"), radix(2, 16)), decimal)), tag(";")),
        preceded(tag("%"), common_control()),
        // $1B alone may be a jackpot.
        delimited(tag("$"), common_control(), peek(one_of("$@"))),
    ))
    .parse(input)
}

fn marked_run(input: &[u8]) -> Parsed<'_, Vec<u8>> {
    let first = map_opt(marked, |byte| is_control(byte).then_some(byte));
    (first, many_m_n(0, MAX_SPELLED, preceded(separator, marked)))
        .map(|(first, rest)| [vec![first], rest].concat())
        .parse(input)
}

/// `\r\n` and its like. In a national set the backslash is a letter, and more letters follow.
fn line_end_escape(input: &[u8]) -> Parsed<'_, Vec<u8>> {
    let escape = preceded(tag("\\"), alt((value(b'\r', tag("r")), value(b'\n', tag("n")), value(0x0C, tag("f")))));
    terminated(many_m_n(1, MAX_SPELLED, escape), not(satisfy(|c| c.is_ascii_lowercase()))).parse(input)
}

/// `ESC Q A`, or `ESC@`.
fn named_run(input: &[u8]) -> Parsed<'_, Vec<u8>> {
    let character = satisfy(|c| c.is_ascii_graphic()).map(|c| c as u8);
    let spaced = many_m_n(1, 2, preceded(tag(" "), alt((control_name, terminated(character, word_end)))));
    let glued = alt((preceded(opt(tag(" ")), alt((tag("@"), tag("QA"), tag("QB")))).map(<[u8]>::to_vec), spaced));
    preceded(tag("ESC"), glued).map(|rest| [vec![0x1B], rest].concat()).parse(input)
}

fn hex_run(input: &[u8]) -> Parsed<'_, Vec<u8>> {
    let byte = terminated(radix(2, 16), opt(terminated(one_of("hH"), word_end)));
    many_m_n(1, MAX_SPELLED, terminated(byte, separator)).parse(input)
}

fn decimal_run(input: &[u8]) -> Parsed<'_, Vec<u8>> {
    // A comma without a third number is a price.
    let numbers = separated_list1(take_while_m_n(1, 2, |byte| b" ,;".contains(&byte)), terminated(decimal, word_end));
    map_opt(numbers, |numbers| (numbers.len() > 2 || numbers == [27, 64] && input[2] == b' ').then_some(numbers))
        .parse(input)
}

/// `276412`: a program has printed the numbers 27, 64 and 12 where it meant to write bytes. Text follows them.
fn joined_decimal_run(input: &[u8]) -> Parsed<'_, Vec<u8>> {
    let number = alt((
        map_opt(radix(3, 10), |number| (100..128).contains(&number).then_some(number)),
        radix(2, 10),
        radix(1, 10),
    ));
    terminated(many_m_n(2, MAX_SPELLED, number), peek(satisfy(|c| c.is_ascii_alphabetic()))).parse(input)
}
