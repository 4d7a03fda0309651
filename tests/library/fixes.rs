//! Each kind of fault, put into healthy sales in every set, is named as the root, and its fix heals it.

use fastrand::Rng;
use poletap::{Chunk, Code, Diagnosis, Dissectors, Event, Model, Options, Report};
use serde_json::Value;

use crate::{GENERIC, rows_on};

/// What starts a message, and what goes before and after each of its two rows.
struct Dialect {
    set: &'static str,
    start: &'static [u8],
    rows: [&'static [u8]; 2],
    end: &'static [u8],
}

const fn dialect(set: &'static str, start: &'static [u8], rows: [&'static [u8]; 2], end: &'static [u8]) -> Dialect {
    Dialect { set, start, rows, end }
}

const DIALECTS: [Dialect; 16] = [
    dialect("escpos", b"\x0c", [b"\x1f$\x01\x01", b"\x1f$\x01\x02"], b""),
    dialect("cd5220", b"\x0c", [b"\x1bQA", b"\x1bQB"], b"\r"),
    dialect("escpos-cd5220", b"\x1fC\0\x0c", [b"\x1bl\x01\x01", b"\x1bl\x01\x02"], b""),
    dialect("emax", b"\x0c", [b"\x1bl\x01\x01", b"\x1bl\x01\x02"], b""),
    dialect("logic", b"\x1f\x11\x14", [b"\x10\0", b"\x10\x14"], b""),
    dialect("utc-s", b"\x1f", [b"\x10\0", b"\x10\x14"], b""),
    dialect("utc-e", b"", [b"\x1buA", b"\x1buB"], b"\r"),
    dialect("aedex", b"", [b"!#1", b"!#2"], b"\r"),
    dialect("adm788", b"", [b"\x0e", b"\x0f"], b""),
    dialect("dsp800", b"\x04\x01C1X\x17", [b"\x04\x01P1\x17", b"\x04\x01PE\x17"], b""),
    dialect("pos7300", b"", [b"\x1bFA", b"\x1bFB"], b"\r"),
    dialect("ld220", b"\x1bEX3\x1bEX4", [b"\x1bCU\x01", b"\x1bCD\x01"], b""),
    dialect("ba63", b"\x1b[2J", [b"\x1b[1;1H", b"\x1b[2;1H"], b""),
    dialect("ncr", b"\x1b\x02", [b"\x1b\x13\0", b"\x1b\x13\x14"], b""),
    dialect("noritake", b"\x16\x0e", [b"\x1bH\0", b"\x1bH\x14"], b""),
    dialect("iee", b"\x0e\x15", [b"", b"\r\n"], b""),
];

const ITEMS: [&str; 6] = ["Coffee", "Rye bread", "Oat milk", "Bananas", "Soap", "Green tea"];

impl Dialect {
    fn message(&self, top: &[u8], bottom: &[u8]) -> Vec<u8> {
        [self.start, self.rows[0], top, self.end, self.rows[1], bottom, self.end].concat()
    }

    fn sale(&self, random: &mut Rng) -> Vec<u8> {
        let mut row = |name: &str| format!("{name:12} {}.{:02}", random.u8(1..30), random.u8(..100)).into_bytes();
        (0..3).flat_map(|index| self.message(&row(ITEMS[index]), &row("Total"))).collect()
    }

    fn has(&self, op: &[&str]) -> bool {
        op.contains(&self.set)
    }

    /// A message with a fault of this kind, if the set can have one.
    fn faulty(&self, code: Code, random: &mut Rng) -> Option<Vec<u8>> {
        let item = ITEMS[random.usize(..ITEMS.len())].as_bytes();
        let with = |top: &[u8]| Some(self.message(top, b"Total 2.10"));
        let after = |bytes: &[u8]| Some([&self.message(item, b"Total 2.10"), bytes].concat());
        let instead_of_second_row =
            |bytes: &[u8]| Some([self.start, self.rows[0], item, bytes, b"Total 2.10"].concat());
        let wraps = self.has(&["escpos", "escpos-cd5220", "logic", "utc-s", "noritake"]);
        match code {
            Code::Utf8Text => with("Café crème 2.10".as_bytes()),
            Code::WrongCodePage => with(b"Cr\xe8me br\xfbl\xe9e 5.20"),
            Code::NationalSet => with(b"M}sli K{se 3.10"),
            Code::LossyEncoding => with(b"Cr?me br?l?e 5.20"),
            Code::EscapeAsText => with(b"\\x1b@Tea"),
            Code::DataAsText => with(br#"{"item":"Tea"}"#),
            Code::Utf16Text => with(b"T\0o\0t\0a\0l\0"),
            Code::ForeignTraffic => after(b"AT+GCAP"),
            Code::ForeignSet => after(b"\xfeX\xfeK\xfeT"),
            Code::LineOverflow if !self.has(&["iee", "ld220"]) => with(b"Chocolate croissant 2.10"),
            Code::UnknownCommand if !self.has(&["aedex", "adm788", "dsp800"]) => after(b"\x1b~"),
            Code::StrayBytes => after(b"\0"),
            Code::MissingTerminator if !self.end.is_empty() && self.set != "aedex" => {
                Some([self.start, self.rows[0], item, self.rows[1], b"Total\r"].concat())
            }
            Code::MissingReturn if wraps || self.has(&["ba63", "iee"]) => instead_of_second_row(b"\n"),
            Code::WrapThenNewline if wraps => {
                Some([self.start, self.rows[0], b"Goat cheese     4.75\r\nTotal 4.75"].concat())
            }
            Code::NoClear if wraps || self.has(&["emax", "dsp800", "ba63", "ncr"]) => {
                after(&[self.rows[1], b"Sum 123", self.rows[0]].concat())
            }
            Code::BadParameter if self.has(&["escpos"]) => instead_of_second_row(b"\x1f$\x02\x05"),
            Code::BadParameter if self.has(&["emax", "escpos-cd5220"]) => instead_of_second_row(b"\x1bl\0\x01"),
            Code::BadParameter if self.has(&["dsp800"]) => instead_of_second_row(b"\x04\x01P\x14\x17"),
            Code::AsciiParameter if self.has(&["escpos"]) => instead_of_second_row(b"\x1f$12"),
            Code::AsciiParameter if self.has(&["emax", "escpos-cd5220"]) => instead_of_second_row(b"\x1bl12"),
            Code::NewlineTranslated if self.has(&["escpos"]) => instead_of_second_row(b"\x1f$\r\n\x02"),
            Code::TruncatedCommand if self.has(&["escpos", "cd5220"]) => after(b"\x1f$\x01\x1b@"),
            Code::StringMode if self.has(&["cd5220"]) => after(b"Thank you"),
            Code::DisplayDeselected if self.has(&["escpos", "cd5220", "emax", "pos7300"]) => {
                Some([b"\x1b=\x01Shop\n\x1dV\0", &self.message(item, b"Total")[..], b"\x1b=\x02"].concat())
            }
            Code::PrinterDataOnDisplay if !self.has(&["aedex", "adm788", "dsp800", "utc-s", "iee", "ncr"]) => {
                after(b"\x1dV\0")
            }
            _ => None,
        }
    }
}

/// The faults whose fix is an edit that poletap can spell out.
const HEALED: [Code; 15] = {
    use Code::*;
    [
        Utf8Text,
        WrongCodePage,
        LineOverflow,
        UnknownCommand,
        StrayBytes,
        MissingTerminator,
        MissingReturn,
        WrapThenNewline,
        NoClear,
        BadParameter,
        AsciiParameter,
        NewlineTranslated,
        StringMode,
        DisplayDeselected,
        WrongSet,
    ]
};

fn diagnose(dissectors: &Dissectors, set: Option<&str>, mode: &str, bytes: &[u8]) -> Report {
    let options = set.map_or(Options::default(), |set| Options::default().set(dissectors.set(set).unwrap()));
    let mut diagnosis = Diagnosis::new(dissectors, options, Some(dissectors.set(mode).unwrap()));
    diagnosis.event(Event::Data(Chunk::host(bytes)));
    diagnosis.finish()
}

/// `bytes` after each remedy of the root finding, with the model that it is for.
fn mended(report: &Report, bytes: &[u8]) -> Vec<(Model, Vec<u8>)> {
    let root = serde_json::to_value(&report.findings()[0]).unwrap();
    let apply = |remedy: &Value| {
        let [offset, replaces] = ["offset", "replaces"].map(|field| remedy[field].as_u64().unwrap() as usize);
        let hex = remedy["hex"].as_str().unwrap();
        let new: Vec<_> =
            (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect();
        let model = remedy["model"].as_str().map_or(Model::Generic, |name| name.parse().unwrap());
        (model, [&bytes[..offset], &new, &bytes[offset + replaces..]].concat())
    };
    root["remedies"].as_array().unwrap().iter().map(apply).collect()
}

fn has(report: &Report, code: Code) -> bool {
    report.findings().iter().any(|finding| finding.code == code && finding.severity > poletap::Severity::Note)
}

#[test]
fn each_fault_is_the_root_and_its_fix_heals_it() {
    use strum::IntoEnumIterator;
    let (mut random, mut wrong, mut healed) = (Rng::with_seed(13), Vec::new(), 0);
    let models: Vec<_> = Model::iter().map(|model| (model, Dissectors::built_in(model))).collect();
    for dialect @ &Dialect { set, .. } in &DIALECTS {
        assert!(diagnose(&GENERIC, Some(set), set, &dialect.sale(&mut random)).is_healthy(), "{set}");
        for code in Code::iter() {
            let Some(fault) = dialect.faulty(code, &mut random) else { continue };
            let bytes = [dialect.sale(&mut random), fault, dialect.sale(&mut random)].concat();
            let report = diagnose(&GENERIC, Some(set), set, &bytes);
            let root = report.findings().first().filter(|_| !report.is_healthy()).map(|root| root.code);
            let cures = if root == Some(code) { mended(&report, &bytes) } else { Vec::new() };
            if root != Some(code) || (cures.is_empty() && HEALED.contains(&code)) {
                wrong.push(format!("{code} in {set}: {root:?}, with {} remedies", cures.len()));
            }
            for (model, bytes) in cures {
                let dissectors = &models.iter().find(|(it, _)| *it == model).unwrap().1;
                let after = diagnose(dissectors, Some(set), set, &bytes);
                // A real model may lack some of the sale's commands.
                let is_healed = if model == Model::Generic { after.is_healthy() } else { !has(&after, code) };
                wrong.extend((!is_healed).then(|| format!("{code} in {set} on {model} is now: {}", after.verdict())));
                healed += 1;
            }
        }
    }
    assert!(wrong.is_empty() && healed > 150, "{healed} healed\n{}", wrong.join("\n"));
}

#[test]
fn a_switch_of_mode_gives_the_picture_that_is_meant() {
    let (mut random, mut switched) = (Rng::with_seed(14), 0);
    for model in [Model::Vd220, Model::Pos7300] {
        let dissectors = Dissectors::built_in(model);
        for dialect @ &Dialect { set, .. } in &DIALECTS {
            let (bytes, mode) =
                (dialect.sale(&mut random), if dialect.has(&["utc-e", "utc-s"]) { "escpos" } else { "utc-e" });
            let report = diagnose(&dissectors, None, mode, &bytes);
            assert_eq!(report.findings().first().map(|root| root.code), Some(Code::WrongSet), "{set} on {model}");
            for (_, cured) in mended(&report, &bytes) {
                let shown =
                    rows_on(&dissectors, Options::default().as_display_in(dissectors.set(mode).unwrap()), &cured);
                assert_eq!(shown, rows_on(&GENERIC, crate::speaking(set), &bytes), "{set} on {model}");
                assert!(diagnose(&dissectors, None, mode, &cured).is_healthy(), "{set} on {model}");
                switched += 1;
            }
        }
    }
    assert!(switched >= 14, "only {switched}");
}

#[test]
fn a_price_display_is_diagnosed_too() {
    let sale = b"\x1bs1\x1bQA3.50\r\x1bs2\x1bQA8.59\r";
    let faults: [(Code, &[u8]); 4] = [
        (Code::BadParameter, b"\x1bs\x03"),
        (Code::BadParameter, b"\x1bQA$4.10\r"),
        (Code::LineOverflow, b"\x1bQA1234567.89\r"),
        (Code::MissingTerminator, b"\x1bQA4.10"),
    ];
    for (code, fault) in faults {
        let bytes = [sale, fault, sale].concat();
        let report = diagnose(&GENERIC, None, "led8", &bytes);
        assert_eq!(report.findings()[0].code, code);
        assert!(diagnose(&GENERIC, None, "led8", &mended(&report, &bytes)[0].1).is_healthy(), "{code}");
    }
}
