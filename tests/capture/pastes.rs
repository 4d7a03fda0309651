//! The cases in tests/data/pastes, as pastes and as files that were saved in several ways.

use std::fs;

use poletap::Direction::Host;
use poletap::capture::{Format, Options};

use crate::support::{Reading, read, read_with, refusal};

#[derive(Default)]
struct Case<'a> {
    name: &'a str,
    text: String,
    host: &'a str,
    device: &'a str,
    warning: Option<&'a str>,
    error: Option<&'a str>,
}

impl<'a> Case<'a> {
    fn parse(case: &'a str) -> Self {
        let (name, lines) = case.split_once('\n').unwrap();
        let mut case = Self { name, ..Self::default() };
        for line in lines.lines() {
            match line.split_at_checked(3) {
                Some(("=> ", bytes)) => case.host = bytes,
                Some(("=< ", bytes)) => case.device = bytes,
                Some(("=? ", words)) => case.warning = Some(words),
                Some(("=! ", words)) => case.error = Some(words),
                _ => case.text.extend([line, "\n"]),
            }
        }
        case
    }

    /// What is wrong with the reading of `saved`.
    fn fault(&self, saved: &[u8], is_pasted: bool) -> Option<String> {
        let mut options = Options::default();
        options.is_pasted = is_pasted;
        match (Reading::of(saved, &options), self.error) {
            (Err(error), Some(words)) if error.to_string().contains(words) => None,
            // A paste that is no bytes is refused without a guess at what it is.
            (Err(error), Some(_)) if is_pasted && error.to_string().starts_with("expected bytes") => None,
            (Err(error), _) => Some(error.to_string()),
            (Ok(reading), error) => {
                let (host, device) = (with_gaps(&reading), escaped(&reading.device));
                let is_warned = self.warning.map_or(reading.warnings.is_empty(), |words| reading.warns_that(words));
                let is_right = error.is_none() && host == self.host && device == self.device && is_warned;
                (!is_right).then(|| format!("{host} / {device} {:?} {:?}", reading.notes.first(), reading.warnings))
            }
        }
    }
}

fn escaped(bytes: &[u8]) -> String {
    bytes.escape_ascii().to_string().replace("\\'", "'").replace("\\\"", "\"")
}

fn with_gaps(reading: &Reading) -> String {
    let gaps = reading.gaps.iter().filter(|(side, _)| *side == Host).map(|&(_, at)| at);
    let bounds: Vec<_> = [0].into_iter().chain(gaps).chain([reading.host.len()]).collect();
    bounds.windows(2).map(|it| escaped(&reading.host[it[0]..it[1]])).collect::<Vec<_>>().join("…")
}

fn cases(file: &str) -> String {
    "\n".to_owned() + &fs::read_to_string(format!("{}/tests/data/pastes/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn check(file: &str) {
    let cases = cases(file);
    let mut faults = Vec::new();
    for case in cases.split("\n== ").skip(1).map(Case::parse) {
        let windows = case.text.replace('\n', "\r\n");
        let ways: [(&str, Vec<u8>); 6] = [
            ("pasted", case.text.trim_end().into()),
            ("LF", case.text.clone().into()),
            ("CR", case.text.replace('\n', "\r").into()),
            ("UTF-8 with a mark", format!("\u{feff}{windows}").into()),
            ("UTF-16", format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
            ("indented", case.text.lines().flat_map(|line| ["    ", line, "\n"]).collect::<String>().into()),
        ];
        let fault = ways.iter().find_map(|(way, saved)| Some((way, case.fault(saved, *way == "pasted")?)));
        faults.extend(fault.map(|(way, fault)| format!("{} ({way}): {fault}", case.name)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn source_code() {
    check("code.txt");
}

#[test]
fn other_spellings() {
    check("spellings.txt");
}

#[test]
fn logs() {
    check("logs.txt");
}

#[test]
fn letter_case_does_not_matter_outside_strings() {
    for text in [
        "Dim b() As Byte = {&H1B, &H40, &HC}",
        "MSComm1.Output = Chr$(27) & Chr$(64) & vbFormFeed",
        "port.Write(new byte[] { 0x1B, 0x40, 0x0C }, 0, 3);",
        "#$1B#$40#$0C",
        "ESC @ FF",
        "Sent: 0x1B 0x40 0x0C",
        "[2026-03-14 10:15:30.000]# SEND HEX>\n1B 40 0C",
        "7.2 OUT 1b 40 0c  .@.  1.1.0",
    ] {
        for text in [text.to_uppercase(), text.to_lowercase()] {
            read(&text).assert_exact(b"\x1b@\x0c", &text);
        }
    }
}

#[test]
fn notes_say_how_code_was_understood() {
    let reading = read("port.WriteLine(ESC + \"@\");");
    assert!(reading.notes_that("`WriteLine` is taken to add LF"), "{:?}", reading.notes);
    assert!(reading.notes_that("`ESC` is taken for the bytes [1B]"), "{:?}", reading.notes);
}

#[test]
fn pairs_are_decimal_if_that_is_asked_for() {
    read_with("27,81,65,13", |it| it.format = Some(Format::Decimal)).assert_exact(b"\x1bQA\r", "decimal");
}

#[test]
fn code_that_grows_without_end_is_refused() {
    let doubling = format!("s = \"\\x0c\"\n{}port.write(s)", "s = s + s\n".repeat(64));
    for code in [doubling, "port.write(b'\\x0c' * 99999999999)".into()] {
        assert!(refusal(&code).contains("smaller part"));
    }
}

#[test]
fn code_that_nests_without_end_is_unknown() {
    for opening in ["- ", "(", "f(", "{ if (x) ", "\"a\" + (", "if x: "] {
        let reading = read(format!("port.write(b'\\x0c')\nport.write({}12)", opening.repeat(9999)));
        assert!(reading.host.starts_with(b"\x0c") && !reading.warnings.is_empty(), "{opening}");
    }
}

#[test]
fn spliced_cases_never_panic_or_give_nothing_in_silence() {
    let text: Vec<char> = ["code.txt", "spellings.txt", "logs.txt"].map(cases).concat().chars().collect();
    let mut rng = fastrand::Rng::with_seed(4);
    let mut options = Options::default();
    for round in 0..600 {
        let mut piece = |_| text[rng.usize(..text.len() - 40)..].iter().take(rng.usize(1..40)).collect::<String>();
        let spliced: String = (0..8).map(&mut piece).collect();
        options.format = [None, Some(Format::Source), Some(Format::Marked)][round % 3];
        if let Ok(reading) = Reading::of(spliced.as_bytes(), &options) {
            assert!(!reading.host.is_empty() || !reading.warnings.is_empty(), "{spliced}");
        }
    }
}

#[test]
fn raw_bytes_after_a_mark_are_named() {
    assert!(read("TX: 1B 40 0C\nTX: \x0c\u{b0}\u{81}\n").warns_that("line 2"));
}
