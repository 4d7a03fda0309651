//! A model is a real display: it keeps to its manual.

use poletap::{Dissectors, Model, Options};

use crate::{decode, rows_on};

/// The top row of `model`, in `mode`.
fn top_row(model: Model, mode: &str, bytes: &[u8]) -> String {
    let dissectors = Dissectors::built_in(model);
    rows_on(&dissectors, Options::default().as_display_in(dissectors.set(mode).unwrap()), bytes).remove(0)
}

fn is_faulty(model: Model, set: &str, bytes: &[u8]) -> bool {
    let dissectors = Dissectors::built_in(model);
    decode(&dissectors, Options::default().set(dissectors.set(set).unwrap()), bytes, |frame| frame.is_faulty())[0]
}

#[test]
fn what_its_manual_lacks_is_not_obeyed() {
    assert_eq!(top_row(Model::Generic, "cd5220", b"\x1f$\x03\x01A"), "  A");
    assert_eq!(top_row(Model::Vd220, "cd5220", b"\x1f$\x03\x01A"), "$A");
    assert_eq!(top_row(Model::Vd220, "escpos-cd5220", b"\x1f$\x03\x01A"), "  A");
    assert_eq!(top_row(Model::Samsung20L203, "escpos", b"\x1f.5"), "5");
    let samsung = Dissectors::built_in(Model::Samsung20L203);
    assert_eq!(rows_on(&samsung, Options::default(), b"\x1bQATea\r"), ["", ""]);
}

#[test]
fn ranges_follow_the_manual() {
    let cases: [(Model, &str, &[u8]); 8] = [
        (Model::Samsung20L203, "escpos", b"\x1b&\x01\x80\x80\x01\x7f"),
        (Model::Samsung20L203, "escpos", b"\x1b&\x02AA\x01\x7f\x7f"),
        (Model::Ld220, "dsp800", b"\x04\x01S4\x17"),
        (Model::Ld220, "dsp800", b"\x04\x01=3\x17"),
        (Model::Ld220, "dsp800", b"\x04\x01I\x02\x17"),
        (Model::Pos7300, "dsp800", b"\x04\x01D19\x17"),
        (Model::Vd220, "escpos", b"\x1f#\x01\x00"),
        (Model::DmD110, "escpos", b"\x1bt\x06"),
    ];
    for (model, set, bytes) in cases {
        assert!(is_faulty(model, set, bytes) && !is_faulty(Model::Generic, set, bytes), "{model}: {bytes:02X?}");
    }
}

#[test]
fn pages_have_the_cells_that_the_manual_prints() {
    assert_eq!(top_row(Model::Ld220, "escpos", b"\x1bt\x02100\xf8\xba"), "100円ｺ");
    assert_eq!(top_row(Model::Pos7300, "escpos", b"\x1bt\x07\x80\xf1\x1bt\x0b\xf1"), "АҒё");
    assert_eq!(top_row(Model::Pos7300, "cd5220", b"\x1bcR\xf1"), "Ғ");
    assert_eq!(top_row(Model::Posiflex, "escpos", b"\x1bt\x06\x80"), "А");
    assert_eq!(top_row(Model::Generic, "escpos", b"\x1bR\x0d\\\x1bR\x0b@"), "₩á");
    assert_eq!(top_row(Model::Pos7300, "escpos", b"\x1bR\x0b@"), "@");
}

#[test]
fn glyphs_last_and_show_as_the_manual_says() {
    let two = b"\x1b&\x01AA\x01\x7f\x1b&\x01BB\x01\x7f\x1b%\x01AB";
    assert_eq!([Model::Generic, Model::Vd220].map(|model| top_row(model, "escpos", two)), ["▒▒", "A▒"]);
    assert_eq!(top_row(Model::Vd220, "escpos", b"\x1b&\x01AA\x01\x7f\x1b%\x03A"), "▒");
    assert_eq!(top_row(Model::Pos7300, "escpos", b"\x02\xfdU\x02\x80abcde\x1b@\x80\x1bt\x1f\x80"), "Ç▒");
}

#[test]
fn a_marquee_ends_as_the_manual_says() {
    let bytes = b"\x1buDWelcome\r\x1buBTotal\r";
    assert_eq!([Model::Ld220, Model::Vd220].map(|model| top_row(model, "utc-e", bytes)), ["Welcome", ""]);
}

#[test]
fn a_ba66_has_four_rows_and_scrolls_them_all() {
    let ba66 = Dissectors::built_in(Model::Ba66);
    assert_eq!(rows_on(&ba66, Options::default(), b"\x1b[2J\x1b[H1\r\n2\r\n3\r\n4\r\n5"), ["2", "3", "4", "5"]);
}
