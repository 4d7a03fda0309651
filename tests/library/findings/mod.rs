//! Each finding, beside healthy traffic that comes close to it.

mod characters;
mod commands;
mod layout;
mod line;
mod routing;
mod throughout;

use std::time::Duration;

use poletap::{
    Chunk, Code, Diagnosis, Direction, Dissectors, Event, Finding, LineEvent, LineFault, Model, Options, Report,
    Severity,
};

use crate::{GENERIC, capture};

fn diagnose_events<'a>(mode: Option<&str>, events: impl IntoIterator<Item = Event<'a>>) -> Report {
    let mut diagnosis = Diagnosis::new(&GENERIC, Options::default(), mode.map(|mode| GENERIC.set(mode).unwrap()));
    events.into_iter().for_each(|event| diagnosis.event(event));
    diagnosis.finish()
}

fn diagnose(mode: Option<&str>, bytes: &[u8]) -> Report {
    diagnose_events(mode, [Event::Data(Chunk::host(bytes))])
}

/// The first finding must have `code`, be above a note, and say `words` in its message or fix.
#[track_caller]
fn assert_root(report: &Report, code: Code, words: &str) {
    let is_wanted = |root: &Finding| {
        root.code == code && root.severity > Severity::Note && format!("{} {}", root.message, root.fix).contains(words)
    };
    assert!(report.findings().first().is_some_and(is_wanted), "wanted {code} with {words:?}: {:?}", report.findings());
}

#[track_caller]
fn finds(code: Code, bytes: &[u8], words: &str) {
    assert_root(&diagnose(None, bytes), code, words);
}

#[track_caller]
fn healthy(bytes: &[u8]) {
    let report = diagnose(None, bytes);
    assert!(report.is_healthy(), "{:?}", report.findings());
}

fn cleared(text: &[u8]) -> Vec<u8> {
    [b"\x0c", text].concat()
}

#[test]
fn healthy_drivers_raise_nothing() {
    let cases = [
        ("batzlerg-cd5220-short", "cd5220"),
        ("bklang-utc-e-sale", "utc-e"),
        ("composite-logic-passthrough", "logic"),
        ("lcdprocgit-escpos-glyphs", "escpos"),
        ("lcdprocgit-logic-sale", "utc-s"),
        ("odoo8-cd5220-sale", "escpos-cd5220"),
        ("odoodriver-escpos-sale", "escpos"),
        ("pythonescpos-escpos-passthrough", "escpos"),
        ("wdsdk-adm788-sale", "adm788"),
        ("wdsdk-aedex-sale", "aedex"),
    ];
    for (name, mode) in cases {
        for report in [diagnose(None, &capture(name)), diagnose(Some(mode), &capture(name))] {
            assert!(report.findings().is_empty(), "{name}: {:?}", report.findings());
        }
    }
}

#[test]
fn the_host_is_not_blamed_for_what_the_capture_lacks() {
    let data = |bytes| Event::Data(Chunk::host(bytes));
    let gap = diagnose_events(None, [data(b"\x1b@\x1bQACoff"), Event::Gap(Direction::Host), data(b"\x02Total\r")]);
    let lossy = diagnose_events(None, [Event::Lossy, data(b".@..QACoffee          3.50..QBTotal           3.50.")]);
    for report in [gap, lossy] {
        assert!(report.findings().is_empty(), "{report:#?}");
        assert!(report.verdict().contains("does not have all that the host sent"));
    }
}

#[test]
fn a_late_start_is_not_held_against_the_host() {
    healthy(b"\x01\x02se   4.75Total           4.75Goat cheese     4.75\x0cTea");
    healthy(b"a 2.40\nTotal\x1b[2J\x1b[HTea");
    finds(Code::MissingReturn, b"Green tea 2.40\nTotal 2.40\n", "0D 0A");
}

#[test]
fn a_model_is_told_only_what_it_can_do() {
    let on = |model, mode: Option<&str>, bytes| {
        let dissectors = Dissectors::built_in(model);
        let mut diagnosis = Diagnosis::new(&dissectors, Options::default(), mode.map(|it| dissectors.set(it).unwrap()));
        diagnosis.event(Event::Data(Chunk::host(bytes)));
        diagnosis.finish()
    };
    let samsung = Model::Samsung20L203;
    assert_root(&on(samsung, None, b"\x1bQATea\r"), Code::WrongSet, "has no CD5220 mode");
    assert_root(&on(samsung, None, "\x0cTea 3,50 €".as_bytes()), Code::Utf8Text, "Tea 3,50 EUR");
    assert_root(
        &on(samsung, None, b"\x0c\xcc\xee\xeb\xee\xea\xee \xe8 \xf5\xeb\xe5\xe1"),
        Code::WrongCodePage,
        "1B 74 02",
    );
    assert_root(&on(samsung, None, b"\x1f@Tea"), Code::DuringSelfTest, "20 s");
    assert_root(&on(Model::Vd220, Some("cd5220"), b"\x0c\x1f$\x01\x02Tea"), Code::WrongSet, "02 43 31");
    assert!(on(Model::Vd220, None, b"\x0c\x1f$\x01\x02Tea\x1bQATea\r").is_healthy(), "it starts in both sets");
    assert_root(
        &on(Model::Vd220, None, b"\x1bW\x01\x01\x01\x01\x05\x01\x1bW\x02\x01\x04\x01\x09\x01"),
        Code::BadParameter,
        "overlaps",
    );
    assert_root(
        &on(Model::Pos7300, Some("dsp800"), b"\x04\x01=1\x17\x04\x01P1\x17"),
        Code::DisplayDeselected,
        "04 01 3D 32 17",
    );
    let seven_even = b"\x9f\xc3\x00\x0c\x9f$\x81\x81\xd7\xe1l\xee\xf5t\xa0lo\xe1f\xa0\xa0\xa0\xa0\xa0\xb4.\xb15";
    assert_root(&on(Model::Pos7300, None, seven_even), Code::LineSettings, "02 05 50 31 03 02 05 4C 37 03");
    assert_root(&on(Model::Vd220, None, seven_even), Code::LineSettings, "firmware update");
}
