//! The screen rules of the manuals. What is more than characters is tested through the program's JSON.

use poletap::{Dissectors, Model, Options, Screen};

use crate::{GENERIC, capture, decode};

const ROW_A: &str = "abcdefghijklmnopqrst";
const ROW_B: &str = "ABCDEFGHIJKLMNOPQRST";

fn rows(dissectors: &Dissectors, options: Options<'_>, bytes: &[u8]) -> [String; 2] {
    let mut screen = Screen::new(dissectors);
    decode(dissectors, options, bytes, |frame| screen.apply(frame));
    screen.picture().rows().map(|row| row.trim_end().to_owned())
}

/// In `script`, `<a>` and `<B>` stand for a full row each.
fn on(model: Model, set: &str, script: &str) -> [String; 2] {
    let dissectors = Dissectors::built_in(model);
    let bytes = script.replace("<a>", ROW_A).replace("<B>", ROW_B);
    rows(&dissectors, Options::default().set(dissectors.set(set).unwrap()), bytes.as_bytes())
}

fn shown(set: &str, script: &str) -> [String; 2] {
    on(Model::Generic, set, script)
}

fn right(text: &str) -> String {
    format!("{text:>20}")
}

#[test]
fn real_drivers_end_on_what_they_were_asked_to_show() {
    let names = [
        "bkeinn-dsp800-sale",
        "bklang-utc-e-sale",
        "composite-logic-passthrough",
        "lcdproc059-aedex-sale",
        "odoo8-cd5220-sale",
        "wdsdk-adm788-sale",
        "wdsdk-pos7300-sale",
    ];
    for name in names {
        assert_eq!(
            rows(&GENERIC, Options::default(), &capture(name)),
            ["CASH           10.00", "CHANGE          1.41"],
            "{name}"
        );
    }
    assert_eq!(
        rows(&GENERIC, Options::default(), &capture("odoodriver-escpos-sale")),
        ["Merci, à bientôt", "Rendu          1,41€"]
    );
}

#[test]
fn a_display_in_another_mode_shows_garbage() {
    let options = Options::default().as_display_in(GENERIC.set("escpos").unwrap());
    assert_eq!(rows(&GENERIC, options, b"\x1bQATea\r\n\x1bQB1.20\r"), ["ATea", "B1.20"]);
}

#[test]
fn overwrite_mode_wraps_at_every_edge() {
    assert_eq!(shown("escpos", "<a><B>12"), ["12cdefghijklmnopqrst", ROW_B]);
    assert_eq!(shown("escpos", "\x08x"), ["", &right("x")]);
    assert_eq!(shown("escpos", "\n\x08x"), [&right("x"), ""]);
    assert_eq!(shown("escpos", "\x1f\r\tx\x1fB\ty"), ["y", "x"]);
    assert_eq!(shown("escpos", "a\nb\nc\x1f\nd"), ["a c", " b d"]);
}

#[test]
fn vertical_mode_scrolls_only_on_leaving_the_screen() {
    assert_eq!(shown("escpos", "\x1f\x02<a>x"), [ROW_A, "x"]);
    assert_eq!(shown("escpos", "\x1f\x02a\r\nb\r\nc"), ["b", "c"]);
    assert_eq!(shown("escpos", "\x1f\x02a\x1f\nb"), [" b", "a"]);
    assert_eq!(shown("escpos", "\x1f\x02a\r\x08\x08b"), [right("b ").trim_end(), "a"]);
    assert_eq!(shown("escpos", "\x1f\x02\nb\x1fB\tc"), ["b", "c"]);
}

#[test]
fn the_fortieth_character_scrolls_at_once_except_on_the_vd220() {
    assert_eq!(shown("escpos", "\x1f\x02<a><B>"), [ROW_B, ""]);
    assert_eq!(on(Model::Vd220, "escpos", "\x1f\x02<a><B>"), [ROW_A, ROW_B]);
    assert_eq!(on(Model::Vd220, "escpos", "\x1f\x02<a><B>x"), [ROW_B, "x"]);
}

#[test]
fn horizontal_mode_fills_the_row_and_then_shifts_it() {
    assert_eq!(shown("escpos", "\x1f\x03<a>"), [ROW_A, ""]);
    assert_eq!(shown("escpos", "\x1f\x03\n\n<a>12"), ["", "cdefghijklmnopqrst12"]);
    assert_eq!(shown("escpos", "\x1f\x03<a>\t\r\x08"), [ROW_A, ""]);
    assert_eq!(on(Model::Samsung20L203, "escpos", "\x1f\x03<a>\t")[0], ROW_A[1..]);
    assert_eq!(on(Model::Samsung20L203, "escpos", "\x1f\x03ab\r\x08")[0], " ab");
}

#[test]
fn the_cursor_goes_where_it_is_sent_unless_that_is_off_the_screen() {
    assert_eq!(shown("escpos", "\x1f$\x03\x02a\x1f$\x15\x01b\x0bc"), ["c", "  ab"]);
    assert_eq!(
        shown("cd5220", "\x1b[B\x1b[Ca\x1b[A\x1b[Db\x1b[Rc\x1b[Kd"),
        [" b                 c", " a                 d"]
    );
    assert_eq!(shown("pos7300", "\0P\0Ma\0H\0Kb\x10\x27c"), [" b", " a                 c"]);
    assert_eq!(shown("dsp800", "<a><B>\x04\x01C2F\x17x"), ["ax", "  CDEFGHIJKLMNOPQRST"]);
}

#[test]
fn can_clears_the_row_and_leaves_the_cursor_by_model() {
    assert_eq!(shown("escpos", "top\r\nlow\x18x"), ["top", "x"]);
    assert_eq!(on(Model::Vd220, "escpos", "top\r\nlow\x18x"), ["xop", ""]);
}

#[test]
fn a_window_confines_the_cursor() {
    assert_eq!(shown("escpos", "\x1bW\x01\x01\x03\x01\x05\x02\x1f$\x03\x01abcdefg"), ["  gbc", "  def"]);
    assert_eq!(shown("escpos", "\x1bW\x01\x01\x03\x01\x05\x02\x1bW\x01\x00\x1f$\x03\x01abcd"), ["  abcd", ""]);
    assert_eq!(
        shown("escpos", "\x1bW\x01\x01\x01\x01\x03\x01\x1bW\x02\x01\x03\x01\x05\x01\x1f$\x04\x01abc")[0],
        "   abc",
        "overlaps are ignored"
    );
    assert_eq!(shown("cd5220", "ITEM\x1bW\x01\x06\x08\x01\x1b\x13abcde"), ["ITEM cde", ""]);
    assert_eq!(shown("cd5220", "\x1bW\x01\x01\x03\x01abcde"), ["abcde", ""], "it counts only in horizontal mode");
}

#[test]
fn a_string_replaces_its_row() {
    assert_eq!(shown("cd5220", "<a><B>\x1bQAx\r"), ["x", ROW_B]);
    assert_eq!(shown("cd5220", "\x1bQB<a>12\r"), ["", ROW_A]);
    assert_eq!(shown("aedex", "!#9<a>x\r"), [ROW_A, "x"]);
    assert_eq!(shown("utc-e", "\x1buA<a>\x1buBopen\x1bd"), [ROW_A, ""], "only a full string shows without its CR");
}

#[test]
fn string_mode_ignores_all_but_strings_clr_and_can() {
    assert_eq!(shown("cd5220", "\x1bQAa\r\x1b@\x1bl\x01\x02text\x1bQBb\r"), ["a", "b"]);
    assert_eq!(shown("cd5220", "\x1bQAa\r\x1bQBb\r\x18text"), ["a", "text"]);
    let script = "\x1b\x12\x1bQAa\r\x0c1\r\n2\r\n3";
    assert_eq!(shown("cd5220", script), ["3", "2"]);
    assert_eq!(on(Model::Pos7300, "cd5220", script), ["2", "3"]);
}

#[test]
fn a_marquee_shows_its_start_until_it_is_stopped() {
    assert_eq!(shown("cd5220", "\x1bQD<a>more\r"), [ROW_A, ""]);
    assert_eq!(shown("cd5220", "\x1bQD<a>\rx"), ["x", ""]);
    assert_eq!(shown("aedex", "!#4<a>\r!#2b\r"), [ROW_A, "b"]);
    assert_eq!(shown("utc-e", "\x1buD<a>\r\x1buF\r"), ["", ""]);
    assert_eq!(shown("logic", "\x1b\x16one\x1ctwo\r"), ["", "one two"]);
}

#[test]
fn the_clock_takes_the_bottom_row_until_it_is_written() {
    assert_eq!(shown("escpos", "a\x1fT\x09\x05"), ["a", &right("09:05")]);
    assert_eq!(shown("escpos", "\x1fT\x09\x05\nb"), ["", "b"]);
    assert_eq!(shown("aedex", "!#512:34\r!#2b\r!#5\r"), ["", &right("12:34")]);
}

#[test]
fn a_macro_shows_only_when_it_is_run() {
    assert_eq!(shown("escpos", "old\x1f:Hello\x1f:"), ["old", ""]);
    assert_eq!(shown("escpos", "old text\x1f:Hello\x1f:\x1f^\x01\x01"), ["Hello", ""]);
    assert_eq!(shown("escpos", "\x1f:Hello\x1f:\x1b@x\x1f^\x01\x01"), ["x", ""]);
}

#[test]
fn glyphs_show_while_they_are_defined_and_selected() {
    const DEFINE: &str = "\x1b&\x01AA\x01\x7f";
    assert_eq!(shown("escpos", &format!("{DEFINE}A\x1b%\x01AB\x1b%\x00A"))[0], "A▒BA");
    assert_eq!(shown("escpos", &format!("{DEFINE}\x1b%\x01A\x1b?AA"))[0], "▒A");
    assert_eq!(shown("escpos", &format!("{DEFINE}\x1bs\x01\x1b@\x1b%\x01A\x1bd\x01A"))[0], "A▒");
    assert_eq!(shown("ld220", "\x1b&AA12345\x1b%\x01A\x1b%\x00A")[0], "A▒");
    assert_eq!(shown("logic", "\x03A12345A")[0], "▒");
}

#[test]
fn saved_screens_come_back() {
    assert_eq!(
        shown("dsp800", "one\x04\x01S1\x17\x04\x01%\x17two\x04\x01S2\x17\x04\x01%\x17\x04\x01D11\x17")[0],
        "one"
    );
    let third = "3\x04\x01S\x03\x17\x04\x01%\x17\x04\x01D\x03\x01\x17";
    assert_eq!(
        [&on(Model::Ld220, "dsp800", third)[0], &shown("dsp800", third)[0]],
        ["3", ""],
        "a number there, a mask here"
    );
    assert_eq!(shown("escpos", "demo\x02S\x0c\x02D0")[0], "demo");
    assert_eq!(shown("escpos", "\x02\x05L1up\x03\x02\x05L2down\x03\x02\x05D\x08\x03"), ["up", "down"]);
}

#[test]
fn adm788_has_rows_and_fields() {
    assert_eq!(shown("adm788", "<a><B>\x1e1\x1f2\x0etop"), ["top", "1       IJKL2"]);
}

#[test]
fn ld220_rows_have_their_own_modes() {
    assert_eq!(shown("ld220", "<a>\x1bDlow\x1bU12"), ["cdefghijklmnopqrst12", "low"]);
    assert_eq!(shown("ld220", "ab\rc\x1bCU\x01d")[0], "abcd", "the cursor moves only in overwrite mode");
    assert_eq!(shown("ld220", "\x1bEX4ab\rc\x1bCD\x03d"), ["cb", "  d"]);
    assert_eq!(shown("ld220", "ab\x1bDcd\x1bEU3"), ["", "cd"]);
    assert_eq!(shown("ld220", "ab\x1bAD"), ["", ""]);
}

#[test]
fn logic_and_utc_differ_in_backspace_and_reset() {
    assert_eq!([&shown("logic", "ab\x08")[0], &shown("utc-s", "ab\x08")[0]], ["a", "ab"]);
    assert_eq!(shown("logic", "\x11\x1f1\r\n2\r\n3"), ["2", "3"]);
    assert_eq!(shown("utc-s", "\x12\x1f1\r\n2\r\n3"), ["2", "3"]);
    assert_eq!(on(Model::Vd220, "utc-s", "\x12\x1f1\r\n2\r\n3"), ["3", "2"]);
    assert_eq!(shown("utc-s", "<a><B>\x10\x02\x19"), ["ab", ""]);
}

#[test]
fn only_the_utc_switches_keep_the_screen() {
    assert_eq!(shown("utc-s", "a\x1bd\x1buBb\r\x1b\x0f\r"), ["a", "b"]);
    assert_eq!(shown("escpos", "a\x1b#7"), ["", ""]);
    assert_eq!(shown("escpos", "a\x1f@"), ["", ""]);
}

#[test]
fn the_printers_bytes_do_not_show() {
    assert_eq!(shown("escpos", "a\x1b=\x01\x1b@b\x1b=\x03c\x1ba\x01\x1b=\x00d"), ["ac", ""]);
}
