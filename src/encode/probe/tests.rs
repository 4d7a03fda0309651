//! The probe's bytes on every display that the tables know.

use fastrand::Rng;

use super::hazards::Hazards;
use super::*;
use crate::charset::CodePage;
use crate::decode::Kind;
use crate::dissector::{CellKind, CommandSet, Dissectors, Model, Op};
use crate::encode::Pole;
use crate::encode::paint::tests::{name, pole, poles, trimmed};
use crate::uart::{Link, Pacing, Port, Resync};

fn generic() -> &'static Dissectors {
    Dissectors::shared(Model::default())
}

fn named<'d>(card: &Card<&'d CommandSet>, seen: &str) -> Vec<&'d str> {
    card.likeliest(seen).into_iter().map(CommandSet::name).collect()
}

fn port(baud: u32, format: &str) -> Port {
    Port { baud, format: format.parse().unwrap() }
}

#[test]
fn each_mode_spells_its_own_name() {
    let card = Card::of_modes(generic());
    let faces = card
        .faces
        .iter()
        .map(|face| format!("{}: {}", face.candidates[0].name(), trimmed(&face.picture).join("|").trim()));
    assert_eq!(
        faces.collect::<Vec<_>>(),
        [
            "escpos: ESC/POS|",
            "cd5220: CD5220|",
            "logic: LOGIC|",
            "ba63: BA63|",
            "utc-s: UTC-S|",
            "utc-e: UTC-E|",
            "aedex: AEDEX|CCEXuBuNuCuR",
            "dsp800: DSP800|uBuNuCuR",
            "pos7300: POS7300|",
            "adm788: ADM788|",
            "led8: 9",
            "emax: EMAX|",
            "ld220: LD220|",
            "ncr: NCR␍|",
            "noritake: NORITAKE|",
            "iee: IEE|",
            "escpos-cd5220: CD5220|+ ESC/POS",
        ]
    );
}

/// `bytes` as they act on a display that takes the first byte of each command that it does not know for `instead`.
fn with_unknowns_as(instead: &[u8], pole: Pole<'_>, mut bytes: Vec<u8>) -> Vec<u8> {
    loop {
        let mut unknowns = Vec::new();
        pole.read(&bytes, |frame| {
            unknowns.extend((frame.kind == Kind::Unknown).then_some((frame.offset as usize, frame.bytes.len())));
        });
        // What follows one of several bytes must be read anew.
        let count = unknowns.iter().position(|&(_, length)| length > 1).map_or(unknowns.len(), |last| last + 1);
        if count == 0 {
            return bytes;
        }
        unknowns[..count].iter().rev().for_each(|&(at, _)| _ = bytes.splice(at..=at, instead.iter().copied()));
    }
}

#[test]
fn the_top_row_names_the_mode_on_every_model_whatever_it_showed_before() {
    let (card, mut random) = (Card::of_modes(generic()), Rng::with_seed(3));
    let sign = Sweep::new(generic()).sign(Port::default()).unwrap();
    for pole in poles() {
        let old: Vec<u8> = (0..random.u8(..90)).map(|_| random.u8(b'A'..=b'z')).collect();
        let rows = pole.shows(&[&old[..], &sign, &card.bytes].concat()).all_rows();
        assert_eq!(named(&card, &rows.join(" ")), [pole.mode.name()], "{} shows {rows:?}", name(pole));
        pole.read(&card.bytes, |frame| assert_ne!(frame.op(), Op::Select, "{}", name(pole)));
    }
}

#[test]
fn the_modes_stay_apart_whatever_a_display_does_with_unknown_commands() {
    let card = Card::of_modes(generic());
    for instead in [&b""[..], b"*"] {
        let mut screens = Vec::new();
        for pole in generic().modes().map(|mode| Pole::new(generic(), mode)) {
            let screen = pole.shows(&with_unknowns_as(instead, pole, card.bytes.clone())).all_rows().join(" ");
            let named = named(&card, &screen);
            assert!(
                named.is_empty() || named.contains(&pole.mode.name()),
                "{} is taken for {named:?}: {screen}",
                name(pole)
            );
            // Only a mode that cannot return to the start of a row may bury its name.
            let has_return = pole.mode.obeyed().any(|command| command.op == Op::RowStart);
            assert!(!(has_return && named.is_empty() || screens.contains(&screen)), "{}: {screen}", name(pole));
            screens.push(screen);
        }
    }
}

#[test]
fn a_slip_in_typing_is_forgiven_but_nothing_is_made_of_garbage() {
    let card = Card::of_modes(generic());
    let named = |seen| named(&card, seen);
    assert_eq!(
        [named("esc pos"), named("L0GlC"), named("ncr?"), named("DSP800")],
        [["escpos"], ["logic"], ["ncr"], ["dsp800"]]
    );
    assert_eq!(named("UTC"), ["utc-s", "utc-e"]);
    for garbage in ["", "Welcome", "ÿ~x€fx", "9600"] {
        assert_eq!(named(garbage), [""; 0], "{garbage}");
    }
}

#[test]
fn every_setting_has_a_sign_that_is_harmless_at_every_other() {
    let mut sweep = Sweep::new(generic());
    for port in sweep.ports.clone() {
        assert!(sweep.sign(port).is_some(), "{port:?}");
    }
}

#[test]
fn the_card_leaves_no_mark_at_any_rate() {
    let (card, ports) = (Card::of_modes(generic()), Sweep::new(generic()).ports);
    let mut hazards = Hazards::new(generic(), &ports, hazards::lasts);
    for sender in ports {
        assert!(hazards.admit(&card.bytes, sender), "{sender:?}");
    }
}

#[test]
fn a_hazard_is_seen_at_another_setting_and_across_two_writes() {
    let usual = Port::default();
    let at = |port| Hazards::new(generic(), &[port], hazards::lasts);
    for lasting in [&b"a\x02\x32"[..], b"\x02C0", b"\x1b#1", b"\x1b&"] {
        assert!(!at(usual).admit(lasting, usual), "{lasting:02X?}");
    }
    // To a display that takes seven bits, these are the firmware update.
    assert!(at(usual).admit(b"\x82\xb2", usual) && !at(port(9600, "7E1")).admit(b"\x82\xb2", usual));
    let mut hazards = at(usual);
    assert!(hazards.admit(b"text\x02", usual) && !hazards.admit(b"2400", usual) && hazards.admit(b" 2400", usual));
}

#[test]
fn its_own_sign_can_be_read_in_every_mode_after_the_garbage_of_the_others() {
    let mut sweep = Sweep::new(generic());
    let signs: Vec<_> = sweep.ports.clone().into_iter().take(9).map(|port| (port, sweep.sign(port).unwrap())).collect();
    for (index, &(receiver, _)) in signs.iter().enumerate() {
        let carried = signs[..=index].iter().flat_map(|(sender, sign)| {
            Link { sender: *sender, ..Link::matched(receiver) }.carry(sign, Pacing::BackToBack, Resync::AtEdge)
        });
        let bytes: Vec<u8> = carried.map(|received| received.byte).collect();
        for pole in poles() {
            let shown = pole.shows(&bytes).all_rows().concat();
            match pole.mode.rules.cells {
                CellKind::Digits => assert_eq!(sweep.named(&shown), Some(receiver), "{shown}"),
                CellKind::Characters => assert!(shown.contains(&Sweep::name(receiver)), "{}: {shown}", name(pole)),
            }
        }
    }
}

#[test]
fn the_sweep_starts_with_the_commonest_and_keeps_to_what_a_model_has() {
    let names = |model: &str| {
        Sweep::new(pole(model, "escpos").dissectors).ports.into_iter().map(Sweep::name).collect::<Vec<_>>()
    };
    assert_eq!(names("generic")[..5], ["9600", "9600 8O1", "2400", "19200", "4800"]);
    assert_eq!(names("ld220"), ["9600", "19200"]);
    let sweep = Sweep::new(generic());
    assert_eq!(
        ["9600 8n1", "9600,801", "960"].map(|it| sweep.named(it)),
        [Some(port(9600, "8N1")), Some(port(9600, "8O1")), None]
    );
}

#[test]
fn the_card_for_pages_parts_the_usual_ones_and_selects_none() {
    for mode in ["escpos", "ba63", "aedex"] {
        let (pole, card) = (pole("generic", mode), Card::of_pages(pole("generic", mode)));
        for page in
            [CodePage::Cp437, CodePage::Cp850, CodePage::Cp858, CodePage::Cp866, CodePage::Windows1252, CodePage::Gbk]
        {
            let shown = Pole { page: Some(page), ..pole }.shows(&card.bytes).all_rows().concat();
            assert_eq!(card.likeliest(&shown), [page], "{mode}: {shown}");
        }
    }
}
