//! Where frames end, and what they are said to mean.

use std::time::Duration;

use poletap::Kind::{Command, Text, Truncated, Unknown};
use poletap::{Arg, Chunk, Decoder, Direction, Dissectors, Event, Kind, Model, Options};

use crate::{GENERIC, decode, speaking, summaries};

fn shapes(options: Options<'static>, bytes: &[u8]) -> Vec<(Kind, usize)> {
    decode(&GENERIC, options, bytes, |frame| (frame.kind(), frame.bytes().len()))
}

fn on_model(model: Model, bytes: &[u8]) -> Vec<String> {
    let dissectors = Dissectors::built_in(model);
    let options = Options::default().set(dissectors.set("escpos").unwrap());
    decode(&dissectors, options, bytes, |frame| frame.summary().to_string())
}

#[test]
fn arguments_are_named_and_explained() {
    let args = decode(&GENERIC, speaking("escpos"), b"\x1f$\x0d\x02\x1bt\x13\x1fX\x09", |frame| {
        format!("{:?}", frame.args().collect::<Vec<_>>())
    });
    let expected = [
        format!("{:?}", [("column", Arg::Number(13)), ("row", Arg::Number(2))]),
        format!("{:?}", [("page", Arg::Word("cp858"))]),
        format!("{:?}", [("percent", Arg::Invalid(9))]),
    ];
    assert_eq!(args, expected);
    assert_eq!(summaries("dsp800", b"\x04\x01PE\x17"), ["cursor to column 1, row 2"]);
    assert_eq!(summaries("logic", b"\x02B2\x02\x05B2\x03"), ["store baud rate 2400", "store baud rate 19200"]);
}

#[test]
fn the_model_gives_values_their_meaning() {
    let bytes = b"\x1bt\x02\x1fX\x03\x1fE\x0a";
    assert_eq!(on_model(Model::Generic, bytes), ["code page cp850", "brightness 80%", "blink interval 10 (500 ms)"]);
    assert_eq!(on_model(Model::Pos7300, bytes), ["code page cp850", "brightness 70%", "blink interval 10 (500 ms)"]);
    assert_eq!(
        on_model(Model::Samsung20L203, bytes),
        ["code page cp866", "brightness 80%", "blink interval 10 (130 ms)"]
    );
    assert_eq!(on_model(Model::Ld220, bytes)[0], "code page katakana");
    assert_eq!(on_model(Model::Vd220, b"\x1b@\x9b")[1], "\"ø\"");
}

#[test]
fn a_terminator_may_be_a_parameter() {
    assert_eq!(shapes(speaking("dsp800"), b"\x04\x01F\x17\x17\x02\x05T\x03\x03"), [(Command, 5), (Command, 5)]);
}

#[test]
fn the_third_and_fourth_bytes_tell_the_vendors_apart() {
    let expected = ["store national set germany", "store 8 data bits", "store demo text for the top row \"HI\""];
    assert_eq!(summaries("escpos", b"\x02\x052\x02\x05L8\x03\x02\x05L1HI\x03"), expected);
    assert_eq!(shapes(speaking("escpos"), b"\x02S1\x02SX\x02S"), [(Command, 3), (Command, 2), (Text, 1), (Command, 2)]);
}

#[test]
fn lengths_follow_from_arguments() {
    assert_eq!(shapes(speaking("escpos"), b"\x1bW\x01\x00\x1bW\x011\x01\x01\x0a\x02"), [(Command, 4), (Command, 8)]);
    assert_eq!(shapes(speaking("cd5220"), b"\x1bW\x00\x1bW\x01\x01\x0a\x01"), [(Command, 3), (Command, 6)]);
    assert_eq!(shapes(speaking("escpos"), b"\x1b&\x01AB\x01\x1b\x02\x0d\x0cx"), [(Command, 10), (Text, 1)]);
    assert_eq!(shapes(speaking("ld220"), b"\x1b&AB0123456789x"), [(Command, 14), (Text, 1)]);
    assert_eq!(shapes(speaking("escpos"), b"\x1f(Z\x02\x00\x1b\x0cx"), [(Command, 7), (Text, 1)]);
}

#[test]
fn text_follows_the_page_and_the_national_set() {
    let texts = decode(&GENERIC, speaking("escpos"), b"\xd5[\x1bt\x13\x1bR\x02\xd5[\x1b@\xd5[", |frame| {
        frame.text().map(|text| text.to_string())
    });
    assert_eq!(texts.into_iter().flatten().collect::<Vec<_>>(), ["╒[", "€Ä", "╒["]);
    assert_eq!(summaries("escpos", b"\x02\x05U\x13\x03\x1b@\xd5")[2], "\"€\"", "a stored page outlasts a reset");
}

#[test]
fn every_kind_of_switch_is_followed() {
    let last_set = |set, bytes: &[u8]| {
        decode(&GENERIC, speaking(set), bytes, |frame| frame.set().name().to_owned()).pop().unwrap()
    };
    assert_eq!(last_set("escpos", b"\x02\x05C4\x03x"), "aedex");
    assert_eq!(last_set("escpos", b"\x02C5x"), "logic");
    assert_eq!(last_set("cd5220", b"\x1b#3x"), "dsp800");
    assert_eq!(last_set("dsp800", b"\x04\x01#7\x17x"), "cd5220");
    assert_eq!(last_set("utc-s", b"\x1bdx"), "utc-e");
    assert_eq!(last_set("utc-e", b"\x1b\x0f\rx"), "utc-s");
    assert_eq!(last_set("utc-e", b"\x1b\x1ex"), "utc-s");
}

#[test]
fn a_changed_attention_code_replaces_the_usual_one() {
    assert_eq!(summaries("aedex", b"!#8~`\r!#1a~`2b\r")[1..], ["\"!#1a\"", "bottom row \"b\""]);
    let utc = summaries("utc-e", b"\x1buH$%\r\x1b\x0f\r\x1bd$%Aa\r");
    assert_eq!(utc.last().unwrap(), "top row \"a\"");
}

#[test]
fn a_macro_has_a_start_and_an_end_and_keeps_its_page_to_itself() {
    let expected = ["start of macro definition", "code page cp858", "\"€\"", "end of macro definition", "\"╒\""];
    assert_eq!(summaries("escpos", b"\x1f:\x1bt\x13\xd5\x1f:\xd5"), expected);
}

#[test]
fn a_string_without_its_cr_ends_at_a_command_or_at_the_bound() {
    assert_eq!(shapes(speaking("cd5220"), b"\x1bQAa\x07b\x1b@"), [(Truncated, 6), (Command, 2)]);
    assert_eq!(shapes(speaking("aedex"), b"!#1a!#2b\r"), [(Command, 9)]);
    let endless = [&b"\x1bQA"[..], &[b'x'; 600]].concat();
    assert_eq!(shapes(speaking("cd5220"), &endless), [(Truncated, 258), (Text, 256), (Text, 89)]);
}

#[test]
fn decoding_recovers_at_the_next_command() {
    assert_eq!(
        shapes(speaking("escpos"), b"\x1bZa\x07\0\0\0\x0c"),
        [(Unknown, 2), (Text, 1), (Unknown, 1), (Unknown, 3), (Command, 1)]
    );
    assert_eq!(
        shapes(speaking("escpos"), b"\x1b\x1b@\x1f$\x01\x1b@\x1f$"),
        [(Truncated, 1), (Command, 2), (Truncated, 3), (Command, 2), (Truncated, 2)]
    );
    assert_eq!(shapes(speaking("logic"), b"\0Hi!#4!"), [(Unknown, 1), (Text, 6)]);
}

#[test]
fn a_display_swallows_the_start_of_the_next_command() {
    let as_display = Options::default().as_display_in(GENERIC.set("escpos").unwrap());
    assert_eq!(shapes(as_display, b"\x1b\x1b@\x1f$\x01\x1b@"), [(Unknown, 2), (Text, 1), (Command, 4), (Text, 1)]);
}

#[test]
fn a_flush_gives_out_text_but_not_half_a_command() {
    let mut decoder = Decoder::new(&GENERIC, Options::default());
    let mut step = |bytes| {
        let mut frames = Vec::new();
        decoder.push(Chunk::host(bytes), |frame| frames.push(frame.summary().to_string()));
        decoder.flush(|frame| frames.push(frame.summary().to_string()));
        frames
    };
    assert_eq!(step(b"\x0cHi!"), ["clear the screen", "\"Hi!\""]);
    assert_eq!(step(b"\x1b"), [""; 0]);
    assert_eq!(step(b"QAslow"), [""; 0]);
    assert_eq!(step(b"ly\r"), ["top row \"slowly\""]);
}

#[test]
fn a_frame_has_the_time_of_its_first_byte() {
    let mut decoder = Decoder::new(&GENERIC, Options::default());
    let mut times = Vec::new();
    for (second, bytes) in (1..).zip([&b"\x0c\x1f"[..], b"$\x01\x01a", b"b\x0c"]) {
        decoder.push(Chunk::new(Direction::Host, Some(Duration::from_secs(second)), bytes), |frame| {
            times.push(frame.time())
        });
    }
    decoder.finish(|frame| times.push(frame.time()));
    assert_eq!(times, [1, 1, 2, 3].map(|second| Some(Duration::from_secs(second))));
}

#[test]
fn nothing_is_joined_across_a_gap() {
    let mut decoder = Decoder::new(&GENERIC, speaking("cd5220"));
    let mut frames = Vec::new();
    for event in
        [Event::Data(Chunk::host(b"\x1bQACof")), Event::Gap(Direction::Host), Event::Data(Chunk::host(b"\x0c"))]
    {
        decoder.event(event, |frame| frames.push(frame.summary().to_string()));
    }
    assert_eq!(frames, ["top row [the capture lacks the rest] \"Cof\"", "clear the screen"]);
}
