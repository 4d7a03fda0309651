//! A user's own dialect.

use poletap::{Dissectors, Model, Options};

use crate::{capture, decode};

const LED8: &str = include_str!("../../dissectors/examples/led8.toml");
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
fn the_example_extends_a_set_and_is_detected() {
    let frames = read(LED8, &capture("unicenta-cd5220-led8-sale"));
    assert!(frames.iter().all(|frame| frame.starts_with("led8: ")), "{frames:?}");
    assert_eq!(frames[7], "led8: light the lamp: price");
    assert_eq!(read(LED8, b"\x1bs\x02\x1bs\x01")[1], "led8: light the lamp: price", "it hides ESC s SOH");
    assert_eq!(read(LED8, b"\x1b@\x1bQAHi\r")[1], "cd5220: top row \"Hi\"", "a built-in set wins a tie");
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
    assert!(load("\n\nname = \"escpos\"").unwrap_err().starts_with("mine.toml:3: the name `escpos` is taken"));
    assert_eq!(load("format = 2\nnovel = 1").unwrap_err(), "mine.toml:1: this poletap reads dissector format 1, not 2");
}
