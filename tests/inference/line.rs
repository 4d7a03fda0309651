//! What is wrong with the line. The receiver here shares no code with poletap's.

use poletap::{Code, Event, Finding, LineEvent, Options};

use crate::articles::{ARTICLES, encoded, sale};
use crate::{alarms, alarms_in, sent};

const CAPTURES: [&[u8]; 5] = [
    include_bytes!("../../captures/batzlerg-cd5220-window.bin"),
    include_bytes!("../../captures/bklang-utc-e-sale.bin"),
    include_bytes!("../../captures/lcdprocgit-logic-sale.bin"),
    include_bytes!("../../captures/odoo8-cd5220-sale.bin"),
    include_bytes!("../../captures/wdsdk-aedex-sale.bin"),
];
const SALE: &[u8] = b"\x0cWalnut loaf     4.15\x1f$\x01\x02Total          12.90";
/// Idle bits after each character.
const SINGLY: usize = 30;

/// The level of the line in each bit time.
fn levels(bytes: &[u8], format: &str, gap: usize) -> Vec<bool> {
    let &[width, parity, stops] = format.as_bytes() else { panic!("{format} is no format") };
    let mut line = vec![true; 12];
    for byte in bytes {
        let data: Vec<bool> = (0..width - b'0').map(|place| byte >> place & 1 == 1).collect();
        let is_odd = data.iter().filter(|&&bit| bit).count() % 2 == 1;
        line.extend([false].into_iter().chain(data).chain((parity != b'N').then_some(is_odd == (parity == b'E'))));
        line.extend(vec![true; usize::from(stops - b'0') + gap]);
    }
    [line, vec![true; 130]].concat()
}

/// What an 8N1 receiver gets, if each of its bits lasts `step` of the sender's.
fn received(line: &[bool], step: f64) -> Vec<u8> {
    let (mut bytes, mut free_at) = (Vec::new(), 0.0);
    for edge in (1..line.len() - 120).filter(|&at| line[at - 1] && !line[at]).map(|at| at as f64) {
        let sample = |place: u8| line[(edge + (f64::from(place) + 0.5) * step) as usize];
        if edge >= free_at && !sample(0) {
            bytes.push((0..8).map(|place| u8::from(sample(place + 1)) << place).sum());
            free_at = edge + 9.5 * step;
        }
    }
    bytes
}

fn inverted(line: Vec<bool>) -> Vec<bool> {
    line.into_iter().map(|level| !level).collect()
}

/// `bytes` through each mismatch, with the words that state its cause if it can be undone.
fn garbled(bytes: &[u8]) -> Vec<(Vec<u8>, Option<&'static str>)> {
    let at = |format, gap, step| received(&levels(bytes, format, gap), step);
    let seven_bits = |bytes: Vec<u8>| bytes.iter().map(|byte| byte & 0x7F).collect();
    let mut all = vec![
        (at("7E1", 0, 1.0), Some("7E1")),
        (at("7O2", 0, 1.0), Some("7O1")),
        (at("7N1", 0, 1.0), Some("7N1")),
        (at("7N1", SINGLY, 1.0), Some("7N1")),
        (at("8N1", 0, 2.0 / 3.0), Some("6400")),
        (seven_bits(at("8N1", 0, 0.5)), Some("4800")),
        (seven_bits(at("8N1", 0, 0.25)), None),
        (at("8N1", SINGLY, 2.0), None),
        (at("8N2", 0, 2.0), None),
    ];
    for (format, gap) in [("8N1", 0), ("8N2", 0), ("8N1", SINGLY)] {
        all.push((received(&inverted(levels(bytes, format, gap)), 1.0), Some("inverted")));
        all.push((at(format, gap, 0.5), Some("4800")));
    }
    all.extend(
        [1.0 / 12.0, 1.0 / 6.0, 0.25, 1.0 / 3.0, 1.5, 2.0, 3.0, 4.0, 12.0].map(|step| (at("8N1", 0, step), None)),
    );
    all
}

fn line_fault(findings: Vec<Finding>) -> Option<String> {
    let root = findings.into_iter().next().filter(|root| root.code == Code::LineSettings)?;
    Some(format!("{} {}", root.message, root.fix))
}

#[track_caller]
fn assert_sound(bytes: &[u8]) {
    let found = alarms_in(bytes);
    assert!(found.iter().all(|finding| finding.code != Code::LineSettings), "{}: {found:#?}", bytes.escape_ascii());
}

#[test]
fn forty_garbled_bytes_blame_the_line_and_never_the_wrong_cause() {
    let modes = [None, Some("escpos"), Some("cd5220"), Some("logic")].into_iter().cycle();
    let cases = CAPTURES.iter().flat_map(|capture| garbled(&capture.repeat(6)[..600]));
    let (mut all, mut blamed, mut undoable, mut undone) = (0, 0, 0, 0);
    for ((bytes, cause), mode) in cases.zip(modes) {
        (all, undoable) = (all + 1, undoable + usize::from(cause.is_some()));
        let Some(words) = line_fault(alarms(Options::default(), mode, sent(&bytes[..40]))) else { continue };
        blamed += 1;
        if !words.contains("cannot tell") {
            assert!(cause.is_some_and(|cause| words.contains(cause)), "wanted {cause:?}: {words}");
            undone += 1;
        }
    }
    println!("line blamed: {blamed} of {all}; cause stated: {undone} of {undoable}");
    assert!(100 * blamed >= 97 * all && 100 * undone >= 90 * undoable);
}

#[test]
fn the_text_is_recovered_from_a_late_start() {
    let bytes = received(&inverted(levels(&SALE.repeat(3), "8N1", 0)), 1.0);
    assert!(line_fault(alarms_in(&bytes[7..])).unwrap().contains("Total          12.90"));
}

#[test]
fn a_pause_after_each_byte_changes_nothing() {
    let bytes = received(&levels(SALE, "7E1", SINGLY), 1.0);
    let events = bytes.chunks(1).flat_map(|byte| sent(byte).into_iter().chain([Event::Idle]));
    assert!(line_fault(alarms(Options::default(), None, events)).unwrap().contains("7E1"));
}

#[test]
fn a_fault_after_a_sound_start_needs_a_proof_or_a_change_of_port() {
    let (sound, line) = (SALE.repeat(12), levels(&SALE.repeat(30), "8N1", 0));
    let fault = |change: &[Event<'static>], bytes: &[u8]| {
        let events = sent(&sound).into_iter().chain([Event::Idle]).chain(change.iter().copied()).chain(sent(bytes));
        alarms(Options::default(), None, events).iter().any(|finding| finding.code == Code::LineSettings)
    };
    assert!(fault(&[], &received(&line, 0.5)));
    assert!(!fault(&[], &received(&line, 2.0)));
    assert!(fault(&[Event::Line(None, LineEvent::Baud(4800))], &received(&line, 2.0)));
}

#[test]
fn text_in_any_language_is_sound() {
    for (pages, articles) in ARTICLES {
        for page in pages.iter().chain(&["utf-8"]) {
            assert_sound(&encoded(&articles.join(" "), page));
        }
        assert_sound(&sale(articles, pages[0]));
    }
}

#[test]
fn images_glyphs_bars_and_padding_are_sound() {
    let mut rng = fastrand::Rng::with_seed(1);
    let dots: Vec<u8> = (0..960).map(|_| rng.u8(..)).collect();
    let glyphs: Vec<u8> = dots.chunks(5).take(40).flat_map(|columns| [&[5], columns].concat()).collect();
    assert_sound(&[b"\x1b=\x01\x1dv0\x00\x10\x00\x3c\x00", &dots[..]].concat());
    assert_sound(&[b"\x1b&\x01\x20\x47", &glyphs[..]].concat());
    // A late start, and an image in a command that no set has.
    assert_sound(&[&dots, SALE].concat());
    assert_sound(&[SALE, &dots].concat());
    assert_sound(&[&[0; 300], SALE].concat());
    assert_sound(&[0x0C; 50]);
    assert_sound(&b"\x0c\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe".repeat(4));
    assert_sound(b"3dd0b037c0fb97b1kZKexyfHFA=gFpmjM/h/cQ=");
}

#[test]
fn noise_is_given_no_cause() {
    let mut rng = fastrand::Rng::with_seed(1);
    for length in (8..72).step_by(2) {
        let noise: Vec<u8> = (0..length).map(|_| rng.u8(..)).collect();
        assert!(line_fault(alarms_in(&noise)).is_none_or(|words| words.contains("cannot tell")), "{noise:02x?}");
    }
}
