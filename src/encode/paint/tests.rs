//! What is painted is read back by an emulator that has seen nothing but the bytes.

use fastrand::Rng;
use strum::IntoEnumIterator;

use super::*;
use crate::charset::{Charset, CodePage};
use crate::dissector::{Dissectors, Lamp, Mark, Model, Op, Route};
use crate::encode::scene::plain;
use crate::encode::{SceneRow, Setting, selectable_pages};
use crate::screen::{Cell, Glyph, LAMPS, Light, Motion, Picture};

/// Every mode of every model.
pub fn poles() -> impl Iterator<Item = Pole<'static>> {
    Model::iter().map(Dissectors::shared).flat_map(|tables| tables.modes().map(move |mode| Pole::new(tables, mode)))
}

pub fn pole(model: &str, mode: &str) -> Pole<'static> {
    let dissectors = Dissectors::shared(model.parse().unwrap());
    Pole::new(dissectors, dissectors.set(mode).unwrap())
}

pub fn name(pole: Pole<'_>) -> String {
    format!("{} on {}", pole.mode.name(), pole.dissectors.model())
}

pub fn trimmed(picture: &Picture) -> Vec<String> {
    picture.all_rows().iter().map(|row| row.trim_end().to_owned()).collect()
}

pub fn all_of(mut caveats: Caveats) -> Vec<Caveat> {
    std::iter::from_fn(|| caveats.take()).collect()
}

fn still(rows: &[&str]) -> Scene {
    Scene::of(rows.iter().map(|row| SceneRow::still(row)))
}

fn painted(pole: Pole<'_>, scene: &Scene) -> (Picture, Vec<Caveat>) {
    let mut caveats = Caveats::default();
    (pole.shows(&Painter::new(pole).paint(scene, &mut caveats)), all_of(caveats))
}

/// Seven different glyphs, as a host would define them.
fn glyphs() -> Vec<Glyph> {
    let define = |dots: u8| [b"\x1b&\x01AA\x05", &[dots, 1, 2 * dots, 0x40, 0x7F][..], b"\x1b%\x01A"].concat();
    (1..8).map(|dots| pole("generic", "escpos").shows(&define(dots)).rows[0].cells[0].glyph.unwrap()).collect()
}

/// A scene that `pole` has the commands for, and that often differs from `last` in only a little.
fn any_scene(book: &Phrasebook<'_>, last: &Scene, glyphs: &[Glyph], random: &mut Rng) -> Scene {
    let (pole, rules) = (book.pole, book.pole.mode.rules);
    let mut scene = Scene { kind: rules.cells, ..still(&[]) };
    if rules.cells == CellKind::Digits {
        let amount = format!("{:.*}", random.usize(..3), f64::from(random.i32(-9999..99999)) / 7.0);
        let lamp = random.choice([Lamp::None, Lamp::Price, Lamp::Total, Lamp::Paid, Lamp::Change]);
        return Scene { rows: vec![SceneRow::still(&amount)], lamps: LAMPS.map(|it| Some(it) == lamp), ..scene };
    }
    let pages = selectable_pages(pole.mode)
        .into_iter()
        .filter(|&page| Setting::Page(page).spell(pole.mode).is_some_and(|spelling| !spelling.is_stored));
    let page = random.choice(pages.collect::<Vec<_>>()).unwrap_or(pole.power_on_charset().page);
    let high = (0x80..=0xFF).map(|byte| Charset::default().with_page(page).character(byte));
    let high: Vec<char> = high.filter(|&it| it != char::REPLACEMENT_CHARACTER).chain(['x']).collect();
    let has = |op| book.has(op);
    let cell = |random: &mut Rng| match random.u8(..16) {
        0..4 => plain(' '),
        4..7 => plain(random.choice(['!', '#', '1', '8']).unwrap()),
        7 | 8 => plain(high[random.usize(..high.len())]),
        9 if has(Op::DefineGlyphs) => Cell { glyph: random.choice(glyphs).copied(), ..plain(' ') },
        10 if has(Op::MarkedCharacter) => Cell { mark: Some(Mark::Comma), ..plain('7') },
        11 => Cell { reverse: has(Op::Reverse) || has(Op::StyleText), ..plain('r') },
        12 => Cell { flashing: has(Op::Flash) || has(Op::StyleText), ..plain('f') },
        _ => plain(random.char(' '..='~')),
    };
    for index in 0..rules.rows {
        let mut row = last.rows.get(index).cloned().unwrap_or_else(|| SceneRow::still(&" ".repeat(rules.columns)));
        let count = random.choice([0, 1, 3, 3 * rules.columns]).unwrap();
        (0..count).for_each(|_| row.cells[random.usize(..rules.columns)] = cell(random));
        row.blinking = (has(Op::BlinkRow) || has(Op::RowEffect)) && random.u8(..4) == 0;
        scene.rows.push(row);
    }
    let place = Position { row: random.usize(..rules.rows), column: random.usize(..rules.columns) };
    scene.cursor = Some(place).filter(|_| has(Op::Cursor) && random.bool());
    scene.annunciators[place.column] =
        has(Op::Annunciator) && book.commands(Op::Annunciator).any(|it| it.dialect.is_none());
    if has(Op::Blink) && random.bool() {
        scene.light = Light::Blinking(rules.blink_step * random.u32(1..100));
    }
    scene
}

#[test]
fn any_picture_in_any_mode_of_any_model_reads_back_as_itself() {
    let (mut random, glyphs) = (Rng::with_seed(12), glyphs());
    // The character under a glyph does not show.
    let looks = |mut scene: Scene| {
        scene.rows.iter_mut().flat_map(|row| &mut row.cells).for_each(|cell| cell.character = cell.as_char());
        let text = |row: &SceneRow| SceneRow::still(row.text().trim());
        if scene.kind == CellKind::Digits {
            Scene { rows: scene.rows.iter().map(text).collect(), ..scene }
        } else {
            scene
        }
    };
    for pole in poles() {
        let (book, mut painter, mut caveats) = (Phrasebook::new(pole), Painter::new(pole), Caveats::default());
        let (mut display, mut scene) = (Draft::new(pole), still(&[]));
        for _ in 0..12 {
            scene = any_scene(&book, &scene, &glyphs, &mut random);
            let bytes = painter.paint(&scene, &mut caveats);
            display.write(&bytes);
            assert_eq!(looks(display.picture().into()), looks(scene.clone()), "{}: {bytes:02X?}", name(pole));
            pole.read(&bytes, |frame| {
                assert!(!frame.is_faulty() && !frame.command.is_some_and(|it| it.stored), "{}: {frame:?}", name(pole));
            });
        }
    }
}

#[test]
fn rows_show_whatever_commands_came_before() {
    let mut random = Rng::with_seed(5);
    for pole in poles().filter(|pole| pole.mode.rules.cells == CellKind::Characters) {
        let leaves_mode = |op| matches!(op, Op::SwitchSet | Op::EnterSet | Op::Attention | Op::Select);
        let usual = pole.mode.obeyed().filter(|it| !leaves_mode(it.op) && !it.stored && it.dialect.is_none());
        let commands: Vec<Vec<u8>> =
            usual.filter_map(|command| command.encode(&[], b"old")).chain([b"old text".into()]).collect();
        let bytes = Painter::new(pole).paint(&still(&["Tea [1] $2", "Total 2.40"]), &mut Caveats::default());
        for _ in 0..8 {
            let mut before: Vec<u8> = (0..12).flat_map(|_| random.choice(&commands).unwrap().clone()).collect();
            before.extend(Setting::Route(Route::Printer).spell(pole.mode).unwrap_or_default().bytes);
            let picture = pole.shows(&[&before[..], &bytes].concat());
            assert_eq!(trimmed(&picture)[..2], ["Tea [1] $2", "Total 2.40"], "{} after {before:02X?}", name(pole));
            assert_eq!(picture.remarks(), [""; 0], "{} after {before:02X?}", name(pole));
        }
    }
}

#[test]
fn a_marquee_runs_where_the_mode_has_one_and_outlasts_a_change_of_the_other_row() {
    let text = "Fresh bread every morning at six";
    for pole in poles().filter(|pole| pole.mode.rules.cells == CellKind::Characters) {
        let (mut painter, mut caveats, mut bytes) = (Painter::new(pole), Caveats::default(), Vec::new());
        for total in ["Total 1.00", "Total 2.00"] {
            bytes.extend(painter.paint(&Scene::of([SceneRow::scrolling(text), SceneRow::still(total)]), &mut caveats));
        }
        let (picture, book) = (pole.shows(&bytes), Phrasebook::new(pole));
        assert_eq!(trimmed(&picture)[..2], [&text[..20], "Total 2.00"], "{}", name(pole));
        let motion = match (book.has(Op::Marquee), book.has(Op::RowEffect)) {
            (true, _) => Some(Motion::Marquee(text.into())),
            (false, rotates) => rotates.then_some(Motion::Rotating),
        };
        assert_eq!(caveats.has(&Caveat::Lacks(Feature::Marquee)), motion.is_none(), "{}", name(pole));
        assert_eq!(picture.rows[0].motion, motion, "{}", name(pole));

        bytes.extend(painter.paint(&still(&["Tea"]), &mut caveats));
        let picture = pole.shows(&bytes);
        assert_eq!((trimmed(&picture)[..2].concat(), picture.remarks()), ("Tea".into(), vec![]), "{}", name(pole));
    }
}

#[test]
fn a_set_that_has_only_strings_gets_no_bare_text() {
    let bytes = Painter::new(pole("generic", "aedex")).paint(&still(&["Tea"]), &mut Caveats::default());
    assert_eq!(bytes, format!("!#1{:20}\r!#2{:20}\r", "Tea", "").as_bytes());
}

#[test]
fn glyphs_that_take_turns_are_defined_once() {
    let (pole, glyphs) = (pole("generic", "escpos"), glyphs());
    let (mut painter, mut definitions) = (Painter::new(pole), 0);
    for &glyph in glyphs[..2].iter().cycle().take(10) {
        let mut scene = still(&["heart"]);
        scene.rows[0].cells[0].glyph = Some(glyph);
        pole.read(&painter.paint(&scene, &mut Caveats::default()), |it| {
            definitions += u32::from(it.op() == Op::DefineGlyphs)
        });
    }
    assert_eq!(definitions, 2);
}

#[test]
fn a_change_of_one_digit_takes_a_move_and_that_digit() {
    let (mut painter, mut caveats) = (Painter::new(pole("generic", "escpos")), Caveats::default());
    painter.paint(&still(&["Coffee", "Total          12.40"]), &mut caveats);
    assert_eq!(painter.paint(&still(&["Coffee", "Total          12.45"]), &mut caveats), b"\x1f$\x14\x025");
    assert_eq!(painter.paint(&still(&["Coffee", "Total          12.45"]), &mut caveats), b"");
}

#[test]
fn what_is_spelt_out_takes_blanks_and_letters_but_never_the_price() {
    let rows = |rows: &[&str]| trimmed(&painted(pole("generic", "aedex"), &still(rows)).0);
    assert_eq!(rows(&["Чай             3.50", "3,50 €"]), ["Chai            3.50", "3,50 EUR"]);
    assert_eq!(rows(&["Щи из щавеля 112,50€", "a\x1b=\x01b"]), ["Shchi iz s 112,50EUR", "a?=?b"]);
}

#[test]
fn a_point_that_the_display_cannot_mark_is_written_out() {
    let mut scene = still(&["Total            350"]);
    scene.rows[0].cells[17].mark = Some(Mark::Point);
    assert_eq!(trimmed(&painted(pole("generic", "logic"), &scene).0)[0], "Total           3.50");
}

#[test]
fn each_model_gets_its_own_number_for_a_page() {
    for (model, selector) in [("samsung-20l203", b"\x1bt\x02"), ("posiflex", b"\x1bt\x06"), ("dm-d110", b"\x1bt\x11")] {
        let bytes = Painter::new(pole(model, "escpos")).paint(&still(&["Чай"]), &mut Caveats::default());
        assert!(bytes.ends_with(&[&selector[..], b"\x97\xa0\xa9"].concat()), "{model}: {bytes:02X?}");
    }
}

#[test]
fn two_pages_and_a_national_set_may_share_a_screen() {
    let (picture, caveats) = painted(pole("pos7300", "escpos"), &still(&["Чай Καφές", "3,50 €"]));
    assert_eq!((trimmed(&picture), caveats), (vec!["Чай Καφές".into(), "3,50 €".into()], vec![]));
    assert_eq!(trimmed(&painted(pole("generic", "dsp800"), &still(&["Smørrebrød @ 45"])).0)[0], "Smørrebrød @ 45");
}

#[test]
fn a_page_of_two_bytes_is_written_where_the_display_starts_in_it() {
    for pole in [pole("vd220", "escpos"), pole("generic", "aedex"), pole("generic", "logic")] {
        let pole = Pole { page: Some(CodePage::Gbk), ..pole };
        let (mut painter, mut caveats) = (Painter::new(pole), Caveats::default());
        let bytes =
            [&["绿茶 3.50", "合计"], &["a红茶 3.50", "合十"]].map(|rows| painter.paint(&still(rows), &mut caveats));
        assert_eq!(
            (trimmed(&pole.shows(&bytes.concat())), all_of(caveats)),
            (vec!["a红茶 3.50".into(), "合十".into()], vec![])
        );
    }
}

#[test]
fn a_line_of_seven_bits_gets_no_eighth() {
    let pole = Pole { format: "7E1".parse().unwrap(), ..pole("pos7300", "escpos") };
    let bytes = Painter::new(pole).paint(&still(&["Чай für 2"]), &mut Caveats::default());
    assert!(bytes.is_ascii());
    assert_eq!(trimmed(&pole.shows(&bytes))[0], "Chai für 2");
}

#[test]
fn a_set_of_the_users_own_is_written_with_whatever_it_has() {
    let row = |bytes: &str, op: &str| format!("{{ bytes = \"{bytes}\", op = \"{op}\", summary = \"it\" }},");
    let dumb = row("1A", "clear");
    let teletype = dumb.clone() + &row("0D", "row-start") + &row("0A", "cursor-down");
    for commands in [dumb, teletype] {
        let file = format!(
            "format = 2\nname = \"own\"\ntitle = \"Own\"\nscreen = {{ rows = 3, columns = 6 }}\ncommand = [{commands}]"
        );
        let dissectors = Dissectors::with_files(Model::default(), [("own.toml", &*file)]).unwrap();
        let pole = Pole::new(&dissectors, dissectors.set("own").unwrap());
        let (mut painter, mut caveats) = (Painter::new(pole), Caveats::default());
        let bytes =
            [&["Coffee", "", "3.50"], &["Tea", "Total", " 2.40"]].map(|rows| painter.paint(&still(rows), &mut caveats));
        assert_eq!(trimmed(&pole.shows(&bytes.concat())), ["Tea", "Total", " 2.40"], "{commands}");
        assert_eq!(all_of(caveats), []);
    }
}
