use serde_json::{Value, json};

use crate::{assert_lines, hex, json, poletap, printed, stdout_of};

fn picture(options: &[&str], bytes: &[u8]) -> Value {
    json(&[&["screen", "--hex", &hex(bytes)], options].concat())
}

fn step_rows(steps: &Value) -> Vec<String> {
    let rows = |step: &Value| {
        format!("{}|{}", step["rows"][0].as_str().unwrap().trim(), step["rows"][1].as_str().unwrap().trim())
    };
    steps["steps"].as_array().unwrap().iter().map(rows).collect()
}

#[test]
fn what_text_cannot_show_is_said_beside_it() {
    let bytes = b"\x1fX\x02\x1fE\x0a\x1fr\x01SALE\x1fr\x00 \x1f.350\x1f#\x01\x03\x1fC\x01";
    assert_lines(
        &printed(&["screen", "--hex", &hex(bytes)]),
        r#"
┌────────────────────┐
│SALE 350            │  blinks every 500 ms
│                    │  brightness 60%
└──▼─────────────────┘  top row: reverse at columns 1-4
                        top row: point at column 6
                        annunciator at column 3
                        cursor at column 9, row 1
"#,
    );
}

#[test]
fn steps_leave_out_half_painted_screens() {
    assert_lines(
        &printed(&["screen", "--steps", "captures/wrong-mode.bin"]),
        r#"
1. offset 26
┌────────────────────┐
│Coffee          3.50│
│Total           3.50│
└────────────────────┘
2. offset 74
┌────────────────────┐
│Croissant       2.10│
│Total           5.60│
└────────────────────┘
"#,
    );
    let same_header = b"\x1bQAShop\r\x1bQBTea\r\x1bQAShop\r\x1bQBCake\r\x1bQATotal\r\x1bQB3.50\r";
    assert_eq!(step_rows(&picture(&["--steps"], same_header)), ["Shop|Tea", "Shop|Cake", "Total|3.50"]);
    assert_eq!(picture(&["--steps"], b"\x0c")["steps"], json!([]));
}

#[test]
fn a_screen_that_stays_is_a_step_even_if_it_is_added_to() {
    let log = "> 2026/03/14 10:15:30.000000000  length=2 from=0 to=1\n 0c 41\n\
               > 2026/03/14 10:15:33.000000000  length=2 from=2 to=3\n 0a 42\n";
    let output = stdout_of(poletap(&["screen", "--steps", "--format", "json"]).write_stdin(log).output().unwrap());
    assert_eq!(step_rows(&serde_json::from_str(&output).unwrap()), ["A|", "A|B"]);
}

#[test]
fn light_and_blinking() {
    assert_eq!(picture(&["--model", "samsung-20l203"], b"\x1fE\x0a")["blink_ms"], 130);
    let dark = picture(&[], b"Hi\x1fE\xff");
    assert_eq!([&dark["light"], &dark["rows"][0]], ["dark", &" ".repeat(20)]);
    assert_eq!(picture(&[], b"Hi\x1fE\xff\x1fE\x00")["rows"][0], format!("{:20}", "Hi"));
    assert_eq!(picture(&["--set", "adm788"], b"\x111\x112\x121")["blinking_rows"], json!([2]));
    assert_eq!(
        picture(&["--set", "ld220"], b"\x1bEU2\x1bED1")["remarks"],
        json!(["top row: blinks", "bottom row: rotates"])
    );
    assert_eq!(picture(&["--set", "utc-s"], b"a\x1cb\x1dc")["remarks"], json!(["top row: flashing at column 2"]));
    assert_eq!(picture(&["--set", "logic"], b"\x04\x40")["brightness"], 40);
}

#[test]
fn marks_annunciators_and_the_cursor() {
    let marks = picture(&[], b"\x1f.1\x1f,2\x1f;3");
    assert_eq!([0, 1, 2].map(|index| &marks["cells"][index]["mark"]), ["point", "comma", "semicolon"]);
    assert_eq!(picture(&["--set", "adm788"], b"\x102")["cells"][0]["column"], 19);
    assert_eq!(picture(&[], b"\x1f#\x01\x00\x1f#\x00\x02\x0c")["annunciators"].as_array().unwrap().len(), 19);
    assert_eq!(picture(&[], b"\x1f#\x01\x02\x1b@")["annunciators"], json!([]));
    assert_eq!(picture(&["--set", "logic"], b"\x1fab")["cursor"], json!({"column": 3, "row": 1}));
    assert_eq!(picture(&["--set", "logic"], b"\x1f\x14")["cursor"], Value::Null);
    assert_eq!(picture(&[], b"\x1bQD0123456789012345678901\r")["marquees"], json!(["0123456789012345678901", null]));
}

#[test]
fn glyphs_are_unpacked_as_each_vendor_packs_them() {
    let dots = |options: &[&str], bytes: &[u8]| picture(options, bytes)["cells"][0]["glyph"].clone();
    let euro = json!(["..###", ".#...", "####.", ".#...", "####.", ".#...", "..###"]);
    assert_eq!(dots(&[], b"\x1b&\x01AA\x05\x14\x3e\x55\x55\x41\x1b%\x01A"), euro);
    let capital_g = json!([".###.", "#...#", "#....", "#.###", "#.#.#", "#...#", "#####"]);
    assert_eq!(dots(&["--model", "vd220"], b"\x1b&\x01AA\x05\x7e\x41\x59\x49\x7a\x1b%\x01A"), capital_g);
    let zero = json!([".###.", "#...#", "#..##", "#.#.#", "##..#", "#...#", ".###."]);
    assert_eq!(dots(&[], b"\x04\x01&A\x74\x67\x5c\xc5\xc0\x17A"), zero);
    assert_eq!(
        dots(&["--set", "logic"], b"\x03A\x23\0\0\0\x04A"),
        json!(["##...", "#....", ".....", ".....", ".....", ".....", "....#"])
    );
}
