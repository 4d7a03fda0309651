//! A translator between a host and an emulated display.

use fastrand::Rng;

use super::*;
use crate::dissector::{CellKind, Model};
use crate::encode::paint::tests::{name, pole, poles, trimmed};
use crate::encode::{Caveats, Feature, Mistake, Painter, Scene, SceneRow};
use crate::screen::{Light, Motion, Picture, Screen, Steps};

/// An image of four bytes, which are the selector of Logic Controls and the start of another.
const IMAGE: &[u8] = b"\x1dv0\0\x04\0\x01\0!#\x02\x1b";
const RECEIPT: &[u8] = b"\x1b@\x1ba\x01CORNER SHOP\n\x1dv0\0\x02\0\x02\0\x0c\x1f\x18\xffTotal 3.50\n\x1dVB\0";

struct Line {
    translator: Translator<'static>,
    pole: Pole<'static>,
    sent: Vec<u8>,
}

impl Line {
    fn from(source: Pole<'static>, pole: Pole<'static>, screens: Screens) -> Self {
        let source = Source { dissectors: source.dissectors, options: Options::default().set(source.mode), page: None };
        Self { translator: Translator::new(source, pole, screens), pole, sent: Vec::new() }
    }

    fn live(set: &str, mode: &str) -> Self {
        Self::from(pole("generic", set), pole("generic", mode), Screens::Latest)
    }

    fn detecting(mode: &str) -> Self {
        let pole = pole("generic", mode);
        let source = Source { dissectors: pole.dissectors, options: Options::default(), page: None };
        Self { translator: Translator::new(source, pole, Screens::Latest), pole, sent: Vec::new() }
    }

    fn push(&mut self, bytes: &[u8]) -> &mut Self {
        self.translator.event(Event::Data(Chunk::host(bytes)));
        self
    }

    /// Sends `bytes`, pauses, and lets the display take all that there is.
    fn send(&mut self, bytes: &[u8]) -> &mut Self {
        self.push(bytes).translator.event(Event::Idle);
        self.pull()
    }

    fn pull(&mut self) -> &mut Self {
        self.translator.pull(&mut self.sent);
        self
    }

    fn picture(&self) -> Picture {
        self.pole.shows(&self.sent)
    }

    fn rows(&self) -> Vec<String> {
        trimmed(&self.picture())
    }

    fn printed(&self) -> Vec<u8> {
        let mut printed = Vec::new();
        self.pole.read(&self.sent, |frame| {
            printed.extend(frame.bytes.iter().filter(|_| frame.route.reaches_printer() && frame.op() != Op::Select));
        });
        printed
    }

    fn caveats(&mut self) -> Vec<Caveat> {
        std::iter::from_fn(|| self.translator.take_caveat()).collect()
    }
}

fn has_text(pole: &Pole<'_>) -> bool {
    pole.mode.rules.cells == CellKind::Characters
}

#[test]
fn each_screen_of_any_mode_shows_in_any_other_however_the_bytes_are_cut() {
    let screens = [["Coffee          3.50", "Total           3.50"], ["Sale!#8ab !#1", "Café !#"], ["", "Bye!"]];
    let (mut random, poles) = (Rng::with_seed(1), poles().filter(has_text).collect::<Vec<_>>());
    for (index, &source) in poles.iter().enumerate() {
        for step in [1, 5, 23] {
            let target = poles[(index + step) % poles.len()];
            let (mut host, mut line) = (Painter::new(source), Line::from(source, target, Screens::Latest));
            for rows in screens {
                let mut bytes = &host.paint(&Scene::of(rows.map(SceneRow::still)), &mut Caveats::default())[..];
                while let Some(piece) = bytes.split_off(..random.usize(1..30)) {
                    if random.bool() {
                        line.push(piece)
                    } else {
                        line.send(piece)
                    };
                }
                assert_eq!(line.send(bytes).rows()[..2], rows, "{} to {}", name(source), name(target));
            }
        }
    }
}

#[test]
fn pauses_in_a_drivers_traffic_change_neither_the_screen_nor_the_receipt() {
    let (mut random, mut checked) = (Rng::with_seed(3), 0);
    let captures = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/captures")).unwrap();
    let mut paths: Vec<_> = captures.map(|entry| entry.unwrap().path()).collect();
    paths
        .retain(|path| path.extension().is_some_and(|it| it == "bin") && !path.to_string_lossy().contains(".printer."));
    paths.sort();
    for path in paths {
        let (sent, mut live) = (std::fs::read(&path).unwrap(), Line::detecting("pos7300"));
        let whole =
            Line { sent: translate_capture(live.pole.dissectors, &sent, live.pole.mode), ..Line::detecting("pos7300") };
        let mut rest = &sent[..];
        for most in 1.. {
            let Some(piece) = rest.split_off(..random.usize(1..=most * most)) else { break };
            live.send(piece);
        }
        live.send(rest).translator.finish();
        // To look ahead reads early words again, when more is known of their encoding.
        let ascii = |line: &Line| line.rows().join("|").replace(|it: char| !it.is_ascii(), "?");
        assert_eq!((ascii(live.pull()), live.printed()), (ascii(&whole), whole.printed()), "{}", path.display());
        checked += 1;
    }
    assert!(checked > 30, "only {checked} captures");
}

#[test]
fn a_pause_inside_a_selector_prints_nothing() {
    let mut line = Line::detecting("escpos");
    b"\x1f\x11\x14\x10\x00Tea\x01Thanks!\n\x1dVB\0!#\x02".iter().for_each(|&byte| _ = line.send(&[byte]));
    assert_eq!((line.printed(), line.rows()), (b"Thanks!\n\x1dVB\0".into(), vec!["Tea".into(), "".into()]));
}

#[test]
fn a_receipt_that_the_line_starts_in_is_printed_once_its_end_has_come() {
    let mut line = Line::detecting("logic");
    line.send(b"offee    3.50\n").send(b"Total    3.50\n\x1dVB\0").send(b"\x1b=\x02\x0cThanks");
    assert_eq!(line.printed(), b"offee    3.50\nTotal    3.50\n\x1dVB\0");
    assert_eq!(line.rows(), ["Thanks", ""]);
}

#[test]
fn a_file_has_each_screen_and_no_other() {
    let screens = [
        ["Tea 1.00", "Total 1.00"],
        ["Tea 2.00", "Total 1.00"],
        ["Tea 2.00", "Total 3.00"],
        ["Pie 2.00", "Total 5.00"],
    ];
    let sent: Vec<u8> =
        screens.iter().flat_map(|[top, bottom]| format!("\x0c{top}\r\n{bottom}").into_bytes()).collect();
    let dissectors = Dissectors::shared(Model::default());
    for pole in dissectors.modes().map(|mode| Pole::new(dissectors, mode)).filter(has_text) {
        let (mut steps, mut seen) = (Steps::new(Screen::new(dissectors)), Vec::new());
        pole.read(&translate_capture(dissectors, &sent, pole.mode), |frame| seen.extend(steps.apply(frame)));
        let seen: Vec<_> = seen.into_iter().chain(steps.settle()).map(|step| trimmed(&step.picture)).collect();
        assert_eq!(seen, screens, "{}", name(pole));
    }
}

#[test]
fn noise_reaches_no_display_as_anything_that_lasts() {
    let mut random = Rng::with_seed(2);
    let dissectors = Dissectors::shared(Model::default());
    for (source, target) in dissectors.sets().iter().cycle().zip(poles()) {
        let commands: Vec<_> = source.commands.iter().filter_map(|command| command.encode(&[], b"ab")).collect();
        let mut line = Line::from(Pole::new(dissectors, source), target, Screens::Latest);
        for _ in 0..30 {
            line.push(random.choice(&commands).unwrap()).send(&[
                random.u8(..0x80),
                random.u8(..0x80),
                random.u8(..0x80),
            ]);
        }
        target.read(&line.sent, |frame| {
            let lasts =
                frame.command.is_some_and(|it| it.stored) || matches!(frame.op(), Op::SwitchSet | Op::Attention);
            assert!(
                !(lasts && frame.route.reaches_display()),
                "{} to {}: {:02X?}",
                source.name(),
                name(target),
                frame.bytes
            );
        });
    }
}

#[test]
fn receipts_pass_under_the_displays_own_selectors() {
    for mode in ["escpos", "logic", "dsp800", "noritake", "ld220"] {
        let mut line = Line::live("escpos", mode);
        line.push(b"\x0cTotal 3.50\x1b=\x01");
        RECEIPT.iter().for_each(|&byte| _ = line.send(&[byte]));
        assert_eq!(line.rows(), ["Total 3.50", ""], "{mode}");
        line.send(b"\x1b=\x02\x0cThanks");
        assert_eq!(
            (line.printed(), line.rows(), line.caveats()),
            (RECEIPT.into(), vec!["Thanks".into(), "".into()], vec![])
        );
    }
}

#[test]
fn a_receipt_that_cannot_pass_or_may_be_cut_is_told_of_once() {
    let sale = [b"\x1b=\x01", IMAGE, b"\x1b=\x02\x0cThanks"].concat();
    assert_eq!(Line::live("escpos", "aedex").send(&sale).send(&sale).caveats(), [Caveat::NoPrinter]);
    let mut line = Line::live("escpos", "logic");
    assert_eq!(line.send(&sale).send(&sale).caveats(), [Caveat::SelectorInReceipt]);
    assert_eq!(line.printed(), IMAGE.repeat(2));
}

#[test]
fn a_selector_among_a_receipts_commands_does_not_put_the_rest_on_the_display() {
    let mut line = Line::live("logic", "escpos");
    line.send(b"\x1f\x14Tea\x01one\n\x1b=\x02two\n!#\x02");
    assert_eq!((line.printed(), line.rows()), (b"one\ntwo\n".into(), vec!["Tea".into(), "".into()]));
}

#[test]
fn a_status_request_reaches_the_printer() {
    assert!(Line::live("escpos", "cd5220").send(b"\x10\x04\x01").sent.ends_with(b"\x10\x04\x01"));
    assert_eq!(Line::live("escpos", "logic").send(b"\x10\x04\x01").sent, b"\x01\x10\x04\x01!#\x02");
}

#[test]
fn a_slow_display_gets_only_the_latest_screen() {
    let mut line = Line::live("cd5220", "escpos");
    let start = line.send(b"\x1bQATotal\r").sent.len();
    for cents in 0..2000 {
        line.push(format!("\x1bQB{cents:20}\r").as_bytes()).translator.event(Event::Idle);
        assert!(!line.translator.is_full());
    }
    assert_eq!(line.pull().sent[start..], *b"\x1f$\x11\x021999");
}

#[test]
fn a_host_that_never_pauses_is_shown_at_the_second_check() {
    let mut line = Line::detecting("logic");
    line.push(b"\x1b@\x1f$\x01\x02Total 3.50").translator.hurry();
    line.push(b"\x10\x04\x01").translator.hurry();
    assert_eq!(line.pull().rows(), ["", "Total 3.50"]);
}

#[test]
fn a_new_display_is_repainted_but_not_inside_an_image() {
    let mut line = Line::live("escpos", "logic");
    line.send(b"\x1fX\x01\x0cTotal 3.50").sent.clear();
    line.translator.display_is_new();
    assert_eq!((line.pull().rows(), line.picture().brightness), (vec!["Total 3.50".into(), "".into()], 40));

    let (header, dots) = RECEIPT.split_at(27);
    line.send(b"\x1b=\x01").push(header).translator.event(Event::Idle);
    line.sent.clear();
    line.translator.display_is_new();
    line.pull().send(dots);
    assert_eq!((line.printed(), line.rows()), (RECEIPT.into(), vec!["Total 3.50".into(), "".into()]));
}

#[test]
fn what_the_target_has_carries_over_and_the_rest_is_said_once() {
    let glyph = b"\x1b&\x01AA\x05\x01\x02\x04\x08\x7f\x1b%\x01A";
    let dots = pole("generic", "escpos").shows(glyph).rows[0].cells[0].glyph;
    for mode in ["cd5220", "logic", "dsp800", "ld220", "noritake", "iee"] {
        assert_eq!(Line::live("escpos", mode).send(glyph).picture().rows[0].cells[0].glyph, dots, "{mode}");
    }
    let fancy = b"\x1fX\x02\x1fE\x0a\x1fC\x01Hi";
    let picture = Line::live("escpos", "pos7300").send(fancy).picture();
    assert_eq!(
        (picture.brightness, picture.light, picture.cursor.map(|at| at.column)),
        (60, Light::Blinking(500), Some(2))
    );
    let lacked = [Feature::Blinking, Feature::Cursor, Feature::Brightness].map(Caveat::Lacks);
    assert_eq!(Line::live("escpos", "aedex").send(fancy).send(b"\x1fX\x01ho").caveats(), lacked);

    let picture = Line::live("aedex", "utc-e").send(b"!#6Once\r!#514:30\r").picture();
    assert_eq!(
        picture.rows.iter().map(|row| row.motion.clone()).collect::<Vec<_>>(),
        [Some(Motion::MarqueeOnce("Once".into())), Some(Motion::Clock)]
    );
}

#[test]
fn text_is_read_in_the_encoding_that_it_is_in() {
    let cases: [(&str, &[u8], [&str; 2]); 5] = [
        ("escpos", "\x0cCafé crème\r\nTotal 3,50 €".as_bytes(), ["Café crème", "Total 3,50 €"]),
        ("cd5220", "\x1bQACrème brûlée    5,20\r".as_bytes(), ["Crème brûlée    5,20", ""]),
        (
            "escpos",
            "\x0cCafé crème    3.50Total           3.50".as_bytes(),
            ["Café crème    3.50", "Total           3.50"],
        ),
        (
            "escpos",
            "\x0cCafé crème      3.50Total           3.50".as_bytes(),
            ["Café crème      3.50", "Total           3.50"],
        ),
        ("escpos", b"\x0c\xd5\xeb\xe5\xe1 \xf0\xe6\xe0\xed\xee\xe9\r\n\xc8\xf2\xee\xe3\xee", ["Хлеб ржаной", "Итого"]),
    ];
    for (set, sent, rows) in cases {
        assert_eq!(Line::live(set, "pos7300").send(sent).rows(), rows);
    }
    let mut typed = Line::live("escpos", "pos7300");
    "\x0cCafé 3,50 €".bytes().for_each(|byte| _ = typed.send(&[byte]));
    assert_eq!(typed.rows()[0], "Café 3,50 €");
    let mut healthy = Line::live("escpos", "dsp800");
    assert_eq!(healthy.send(b"\x0cCr\x8ame br\x96l\x82e").rows()[0], "Crème brûlée");
}

#[test]
fn a_mistake_whose_meaning_is_clear_is_mended() {
    let cases: [(&str, &[u8], &str, Mistake); 5] = [
        ("escpos", b"\x0cTea\x1f$12Total", "Tea", Mistake::DigitForNumber),
        ("escpos", b"\x0cGoat cheese     4.75\r\nTotal", "Goat cheese     4.75", Mistake::FeedAfterWrap),
        ("escpos", b"Tea\nTotal\n", "Tea", Mistake::FeedWithoutReturn),
        ("cd5220", b"\x1bQATea\r\x1bl\x01\x02Total", "Tea", Mistake::MoveInStringMode),
        ("utc-e", b"\x1buATea\x1buBTotal\r", "Tea", Mistake::OpenString),
    ];
    for (set, sent, top, mistake) in cases {
        let mut line = Line::live(set, "adm788");
        assert_eq!(
            (line.send(sent).rows(), line.caveats()),
            (vec![top.into(), "Total".into()], vec![Caveat::Mended(mistake)])
        );
    }
}

#[test]
fn a_move_to_ten_survives_a_port_that_translates_newlines() {
    let cases: [(&str, &[u8], [&str; 2]); 4] = [
        ("escpos", b"\x0cTea\x1f$\r\n\x02Cash", ["Tea", "         Cash"]),
        ("cd5220", b"\x0cTea\x1bl\r\n\x012.10", ["Tea      2.10", ""]),
        ("logic", b"\x1fTea\x10\r\n2.10", ["Tea       2.10", ""]),
        ("logic", b"\x1fTea\x10\r2.10", ["Tea          2.10", ""]),
    ];
    for (set, sent, rows) in cases {
        let mut line = Line::live(set, "adm788");
        assert_eq!(line.send(sent).rows(), rows, "{set}");
        let says_so = line.caveats().contains(&Caveat::Mended(Mistake::ReturnBeforeFeed));
        assert_eq!(says_so, sent.contains(&b'\n'), "{set}");
    }
}

#[test]
fn screens_of_other_sizes_keep_their_total() {
    let mut line = Line::live("led8", "escpos");
    assert_eq!(line.send(b"\x1bs2\x1bQA12.40\r").rows(), [format!("{:>20}", "12.40"), String::new()]);
    assert_eq!(line.caveats(), [Caveat::Lacks(Feature::Lamps)]);
    assert_eq!(Line::live("cd5220", "led8").send(b"\x1bQATea 1,20\r\x1bQBTotal 12,40\r").rows()[0].trim(), "12.40");

    let mut line = Line::from(pole("ba66", "ba63"), pole("generic", "logic"), Screens::Latest);
    assert_eq!(line.send(b"\x1b[2J\x1b[1;1HTea\x1b[4;1HTotal").rows(), ["Tea", "Total"]);
    assert_eq!(line.caveats(), []);
    assert_eq!(line.send(b"\x1b[2;1HPie").rows(), ["Pie", "Total"]);
    assert_eq!(line.caveats(), [Caveat::RowsLeftOut]);
}
