//! A user's own dialect.

use poletap::{Dissectors, Model, Options, Screen};

use crate::{capture, decode};

const EXAMPLE: &str = include_str!("../../dissectors/examples/ncr-7454.toml");
/// The example that was released with format 1, of which users have copies.
const LED8: &str = include_str!("../data/dissectors/led8-format-1.toml");
const FORMAT_2: &str = include_str!("../data/dissectors/format-2.toml");
/// Format 1 as first released. It must load in every later release, so it is never edited.
const FORMAT_1: &str = include_str!("../data/dissectors/format-1.toml");

fn load(text: &str) -> Result<Dissectors, String> {
    Dissectors::with_files(Model::Generic, [("mine.toml", text)]).map_err(|error| error.to_string())
}

fn read(text: &str, bytes: &[u8]) -> Vec<String> {
    decode(&load(text).unwrap(), Options::default(), bytes, |frame| {
        format!("{}: {}", frame.set().name(), frame.summary())
    })
}

#[test]
fn a_file_takes_the_place_of_the_built_in_set_of_its_name() {
    let frames = read(LED8, &capture("unicenta-cd5220-led8-sale"));
    assert!(frames.iter().all(|frame| frame.starts_with("led8: ")), "{frames:?}");
    assert_eq!(frames[7], "led8: light the lamp: price");
    assert_eq!(read(LED8, b"\x1bs\x02\x1bs\x01")[1], "led8: light the lamp: price", "it hides ESC s SOH");
    assert_eq!(read(LED8, b"\x1b@\x1bQAHi\r")[1], "cd5220: top row \"Hi\"", "a built-in set wins a tie");
}

fn rows(text: &str, bytes: &[u8]) -> Vec<String> {
    let dissectors = load(text).unwrap();
    let mut screen = Screen::new(&dissectors);
    decode(&dissectors, Options::default(), bytes, |frame| screen.apply(frame));
    screen.picture().all_rows().iter().map(|row| row.trim_end().to_owned()).collect()
}

#[test]
fn the_example_extends_a_set_and_is_detected() {
    assert_eq!(rows(EXAMPLE, b"\x1b\x02Tea\x1b\x13\x3cTotal"), ["Tea", "", "", "Total"]);
}

#[test]
fn a_file_may_extend_the_set_whose_place_it_takes() {
    let own = "name = 'escpos'\nextends = ['escpos']\ncommand = [{ bytes = '1B 21', op = 'clear', summary = 'wipe' }]";
    assert_eq!(read(own, b"\x1b!\x1fC\0"), ["escpos: wipe", "escpos: cursor off"]);
    assert_eq!(load(own).unwrap().sets().len(), crate::GENERIC.sets().len());
    let twice = Dissectors::with_files(Model::Generic, [("a.toml", own), ("b.toml", own)]);
    assert!(twice.unwrap_err().to_string().starts_with("b.toml:1: the name `escpos` is taken"));
}

#[test]
fn format_2_keeps_its_meaning() {
    let bytes = b"\x1bE\x1bG9,08.1x2345\x1bL1\x1bC\x01\x1bB\x07";
    let expected = ["erase", "go to 8, 9", "\"1x2345\"", "lamp total", "cursor on", "brightness 100"];
    assert_eq!(read(FORMAT_2, bytes), expected.map(|summary| format!("second: {summary}")));
    assert_eq!(rows(FORMAT_2, bytes), ["", "", "       125"]);
}

#[test]
fn format_1_keeps_its_meaning() {
    let expected = [
        "first: go to column 3, row 2",
        "first: bottom \"Hi\"",
        "first: mode off (dim)",
        "first: 2 blocks",
        "first: block",
        "first: 1 byte of image data",
        "first: block",
        "first: clear the screen",
        "first: at 09:05",
    ];
    assert_eq!(read(FORMAT_1, b"%%G7%%BHi\r\x190\x1a\x02\x01\0x\0\0\x0c%%T09:05"), expected);
}

#[test]
fn a_mistake_gets_its_file_line_and_cause() {
    let cases = [
        (r#"{ bytes = "1B ESC", op = "clear", summary = "s" }"#, "cannot read `ESC`"),
        (r#"{ bytes = "1B 40", op = "wipe", summary = "s" }"#, "unknown variant `wipe`"),
        (r#"{ bytes = "1B 40", op = "clear" }"#, "missing field `summary`"),
        (r#"{ bytes = "1B 40", op = "clear", summary = "s", colour = 1 }"#, "unknown field `colour`"),
        (r#"{ bytes = "1B size", op = "setting", summary = "s" }"#, "the argument `size` is not defined"),
        (r#"{ bytes = "1B column", op = "move-to", summary = "s" }"#, "`move-to` needs an argument called `row`"),
        (r#"{ bytes = "1B", op = "clear", summary = "{n}" }"#, "the command has no argument called `n`"),
        (r#"{ bytes = "1B <text>", op = "setting", summary = "s" }"#, "<text> needs the byte that ends it"),
        (r#"{ bytes = "column", op = "setting", summary = "s" }"#, "a command starts with 1 to 12 hex bytes"),
        (r#"{ bytes = "1B", op = "cursor", with = { state = "dim" }, summary = "s" }"#, "`dim` is not one of off, on"),
        (r#"{ bytes = "1B", op = "clear", summary = "\u001b[2J" }"#, "expected one line of text"),
    ];
    for (row, cause) in cases {
        let error = load(&format!("name = \"mine\"\ncommand = [\n  {row},\n]")).unwrap_err();
        assert!(error.starts_with("mine.toml:3: ") && error.contains(cause), "{error}");
    }
    assert!(
        load("name = \"mine\"\nextends = [\"epson\"]")
            .unwrap_err()
            .starts_with("mine.toml:2: no table is called `epson`")
    );
    assert!(load("\n\nname = \"setup\"").unwrap_err().starts_with("mine.toml:3: the name `setup` is taken"));
    assert_eq!(
        load("format = 3\nnovel = 1").unwrap_err(),
        "mine.toml:1: this poletap reads dissector formats 1 to 2, not 3"
    );
    let huge = load("name = 'mine'\nextends = ['ncr']\nscreen = { rows = 9 }").unwrap_err();
    assert_eq!(huge, "mine.toml:3: a screen has 1 to 4 rows of 1 to 25 columns");
}
