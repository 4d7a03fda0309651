//! The printer behind the display.

use poletap::{Chunk, Decoder, Direction, Dissectors, Kind, Model, Op, Options, Route, Selectors};

use crate::{GENERIC, capture, decode, speaking, summaries};

/// The route of each run of text.
fn routes(dissectors: &Dissectors, set: &str, bytes: &[u8]) -> Vec<Route> {
    let options = Options::default().set(dissectors.set(set).unwrap());
    decode(dissectors, options, bytes, |frame| (frame.kind() == Kind::Text).then(|| frame.route()))
        .into_iter()
        .flatten()
        .collect()
}

fn printed(options: Options<'static>, bytes: &[u8]) -> Vec<u8> {
    let share = |frame: &poletap::Frame| {
        if frame.route().reaches_printer() && frame.op() != Op::Select { frame.bytes().to_vec() } else { vec![] }
    };
    decode(&GENERIC, options, bytes, share).concat()
}

#[test]
fn every_selector_routes() {
    use Route::{Both, Display, None, Printer};
    assert_eq!(
        routes(&GENERIC, "escpos", b"a\x1b=\x01b\x1b=3c\x1b=\x00d\x1b=2e"),
        [Display, Printer, Both, None, Display]
    );
    assert_eq!(routes(&GENERIC, "dsp800", b"\x04\x01=1\x17a\x1b=\x02b\x04\x01=\x02\x17c"), [Printer, Printer, Display]);
    assert_eq!(routes(&GENERIC, "logic", b"a\x01b!#4!#\x02c"), [Display, Printer, Display]);
    let vd220 = Dissectors::built_in(Model::Vd220);
    assert_eq!(routes(&vd220, "escpos", b"\x1b=\x01a\x1b=\x05b\x1b=\x04c"), [Display, None, Display]);
}

#[test]
fn receipts_of_real_drivers_come_out_whole_and_understood() {
    for name in ["pythonescpos-escpos-passthrough", "composite-logic-passthrough"] {
        let bytes = capture(name);
        assert_eq!(printed(Options::default(), &bytes), capture(&format!("{name}.printer")), "{name}");
        assert!(!decode(&GENERIC, Options::default(), &bytes, |frame| frame.is_faulty()).contains(&true), "{name}");
    }
}

#[test]
fn printer_commands_are_framed_by_length() {
    let commands: [&[u8]; 16] = [
        b"\x1bW\x1b=\x02\0\0\0\0\0",
        b"\x1b*\x00\x03\x00\x1b=\x02",
        b"\x1b*\x21\x01\x00\x1b=\x02",
        b"\x1b&\x03AA\x01\x1b=\x02",
        b"\x1bD\x08\x10\x1b\0",
        b"\x1d*\x01\x01\x1b=\x02\0\0\0\0\0",
        b"\x1d8L\x03\0\0\0\x1b=\x02",
        b"\x1d(k\x06\x001P0\x1b=\x02",
        b"\x1dkI\x03\x1b=\x02",
        b"\x1dk\x04ABC\0",
        b"\x1dVB\x1b",
        b"\x1dC;1;2;3;4;5;",
        b"\x1dD0C0AB\x011BM\x09\0\0\0\x1b=\x02",
        b"\x1cq\x02\x01\0\x01\0\x1b=\x02\0\0\0\0\0\x01\0\x01\0\x1b=\x02\0\0\0\0\0",
        b"\x10\x14\x08\x01\x03\x14\x01\x06\x02\x08",
        b"\x1bZ\0\0\0\x03\0\x1b=\x02",
    ];
    for command in commands {
        let bytes = [b"\x1b=\x01", command, b"end"].concat();
        let frames = decode(&GENERIC, speaking("escpos"), &bytes, |frame| {
            (frame.route(), frame.is_faulty(), frame.summary().to_string())
        });
        assert!(frames.iter().all(|frame| (frame.0, frame.1) == (Route::Printer, false)), "{command:02X?}: {frames:?}");
        assert_eq!(frames.last().unwrap().2, "\"end\"", "{command:02X?}");
    }
}

#[test]
fn a_selector_inside_a_logo_is_reported_and_obeyed_only_on_request() {
    let bytes = b"\x1b=\x01\x1dv0\0\x08\0\x01\0ab\x1b=\x02\x0cHi";
    assert_eq!(summaries("escpos", bytes)[2], "8 bytes of image data, with the selector 1B 3D 02 inside");
    let anywhere =
        decode(&GENERIC, speaking("escpos").selectors(Selectors::Anywhere), bytes, |frame| (frame.route(), frame.op()));
    assert_eq!(
        anywhere[2..],
        [
            (Route::Printer, Op::Data),
            (Route::Display, Op::Select),
            (Route::Display, Op::Clear),
            (Route::Display, Op::Text)
        ]
    );
}

#[test]
fn the_printer_keeps_its_own_code_page() {
    let frames = summaries("escpos", b"\x1bt\x13\x1b=\x01\xd5\x1bt\x11\x97\x1b@\x1b=\x02\xd5");
    assert_eq!([&frames[2], &frames[4], &frames[7]], ["\"╒\"", "\"Ч\"", "\"€\""]);
}

#[test]
fn a_status_reply_is_explained_by_its_request_and_keeps_its_place() {
    let mut decoder = Decoder::new(&GENERIC, Options::default());
    let mut frames = Vec::new();
    let traffic = [
        (Direction::Host, &b"\x1b=\x01\x10\x04\x04\x10\x04\x02"[..]),
        (Direction::Device, b"\x7e\x16"),
        (Direction::Host, b"\x10\x04\x01"),
        (Direction::Device, b"\x12\x13"),
    ];
    for (direction, bytes) in traffic {
        decoder.push(Chunk::new(direction, None, bytes), |frame| frames.push(frame.summary().to_string()));
    }
    decoder.finish(|frame| frames.push(frame.summary().to_string()));
    let expected = [
        "select printer",
        "ask for the paper status",
        "ask for the offline status",
        "paper status: paper near its end, out of paper",
        "offline status: cover open",
        "ask for the printer status",
        "printer status: online",
        "XOFF: the device asks the host to wait",
    ];
    assert_eq!(frames, expected);
}
