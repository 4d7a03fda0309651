//! Each finding, beside healthy traffic that comes close to it.

use std::time::Duration;

use poletap::{
    Chunk, Code, Diagnosis, Direction, Dissectors, Event, Finding, LineEvent, LineFault, Model, Options, Report,
    Severity,
};

use crate::{GENERIC, capture};

fn diagnose_events<'a>(mode: Option<&str>, events: impl IntoIterator<Item = Event<'a>>) -> Report {
    let mut diagnosis = Diagnosis::new(&GENERIC, Options::default(), mode.map(|mode| GENERIC.set(mode).unwrap()));
    events.into_iter().for_each(|event| diagnosis.event(event));
    diagnosis.finish()
}

fn diagnose(mode: Option<&str>, bytes: &[u8]) -> Report {
    diagnose_events(mode, [Event::Data(Chunk::host(bytes))])
}

/// The first finding must have `code`, be above a note, and say `words` in its message or fix.
#[track_caller]
fn assert_root(report: &Report, code: Code, words: &str) {
    let is_wanted = |root: &Finding| {
        root.code == code && root.severity > Severity::Note && format!("{} {}", root.message, root.fix).contains(words)
    };
    assert!(report.findings().first().is_some_and(is_wanted), "wanted {code} with {words:?}: {:?}", report.findings());
}

#[track_caller]
fn finds(code: Code, bytes: &[u8], words: &str) {
    assert_root(&diagnose(None, bytes), code, words);
}

#[track_caller]
fn healthy(bytes: &[u8]) {
    let report = diagnose(None, bytes);
    assert!(report.is_healthy(), "{:?}", report.findings());
}

fn cleared(text: &[u8]) -> Vec<u8> {
    [b"\x0c", text].concat()
}

#[test]
fn healthy_drivers_raise_nothing() {
    let cases = [
        ("batzlerg-cd5220-short", "cd5220"),
        ("bklang-utc-e-sale", "utc-e"),
        ("composite-logic-passthrough", "logic"),
        ("lcdprocgit-escpos-glyphs", "escpos"),
        ("lcdprocgit-logic-sale", "utc-s"),
        ("odoo8-cd5220-sale", "escpos-cd5220"),
        ("odoodriver-escpos-sale", "escpos"),
        ("pythonescpos-escpos-passthrough", "escpos"),
        ("wdsdk-adm788-sale", "adm788"),
        ("wdsdk-aedex-sale", "aedex"),
    ];
    for (name, mode) in cases {
        for report in [diagnose(None, &capture(name)), diagnose(Some(mode), &capture(name))] {
            assert!(report.findings().is_empty(), "{name}: {:?}", report.findings());
        }
    }
}

#[test]
fn wrong_set() {
    let report = diagnose(Some("escpos"), &capture("wrong-mode"));
    assert_eq!(report.verdict(), "The host speaks CD5220, but the display is in ESC/POS mode.");
    assert_root(&report, Code::WrongSet, "vd220    02 43 30\n  pos7300  02 05 43 37 03");
    assert_eq!((report.findings()[0].offset, report.findings()[0].count), (2, 4));
    assert_root(&diagnose(Some("logic"), b"\x0cHello"), Code::WrongSet, "CLR");
    assert_root(&diagnose(Some("escpos"), b"!#1Tea\r"), Code::WrongSet, "AEDEX");
    assert_root(&diagnose(Some("utc-s"), b"\x1buATea\r"), Code::WrongSet, "UTC enhanced");
    finds(Code::WrongSet, &capture("wdsdk-pos7300-sale"), "which the host has switched the display to");

    assert!(diagnose(Some("cd5220"), b"\x1b@\x0c\x1f$\x01\x02Tea").is_healthy());
    assert!(diagnose(Some("escpos"), b"\x02C0\x1bQATea\r").is_healthy());
    assert!(diagnose(Some("logic"), b"\x1fBread 2.10\x1fEggs 3.00").is_healthy());
}

#[test]
fn unknown_command() {
    finds(Code::UnknownCommand, b"\x1b@\x0c\x1f$\x01\x01Tea\x1b~", "ESC ~ is not a command in ESC/POS");
    let samsung = Dissectors::built_in(Model::Samsung20L203);
    let mut diagnosis = Diagnosis::new(&samsung, Options::default(), None);
    diagnosis.event(Event::Data(Chunk::host(b"\x1b@\x1fC\x00")));
    assert_root(&diagnosis.finish(), Code::UnknownCommand, "the samsung-20l203 manual does not list US C");
    healthy(b"\x1b@\x1f(A\x03\x0001\x00\x10\x04\x01Tea");
    healthy(b"\x1b=\x01\x1b~Tea\n");
}

#[test]
fn truncated_command() {
    finds(Code::TruncatedCommand, b"\x1b@\x1b=\x1bQATea\r", "1B 3D device");
    let at_the_end = diagnose(None, b"\x0cTea\x1f$\x01");
    assert_eq!((at_the_end.findings()[0].code, at_the_end.is_healthy()), (Code::TruncatedCommand, true));
    healthy(b"=\x02\x1b@\x0cTea");
    healthy(b"\x01\x02Tea\x0c\x1f$\x01\x01Coffee\x1f$\x01\x02Tea");
}

#[test]
fn missing_terminator() {
    finds(Code::MissingTerminator, b"\x1bQATea\n\x1bQB1.20\n", "1B 51 41 54 65 61 0D");
    finds(Code::MissingTerminator, b"\x04\x01P1Tea\x04\x01PE\x171.20", "end it with 17");
    finds(Code::MissingTerminator, b"!#1Tea!#21.20\r", "0D");
    finds(Code::MissingTerminator, b"\x1b@\x1bQATea", "0D");
    healthy(b"!#1Order !#A\r");
    // The capture has stopped, not the host.
    healthy(b"\x1bQATea\r\x1bQB1.2");
}

#[test]
fn stray_bytes() {
    finds(Code::StrayBytes, &capture("lcdproc059-aedex-sale"), "C string");
    healthy(b"\x1f\x11\x10\x00Tea");
    healthy(b"!#1Tea\r\n!#21.20\r\n");
}

#[test]
fn bad_parameter() {
    finds(Code::BadParameter, b"\x0c\x1f$\x00\x00Tea", "count from 1, not from 0: 1F 24 01 01");
    finds(Code::BadParameter, b"\x0c\x1f$\x02\x0fTea", "the column first and the row second: 1F 24 0F 02");
    finds(Code::BadParameter, b"\x1b@\x1fX\x07", "01 = 40, 02 = 60");
    finds(Code::BadParameter, b"\x04\x01%\x17\x04\x01P\x14\x17", "04 01 50 45 17");
    finds(Code::BadParameter, b"\x1b@\x1bW\x01\x01\x09\x01\x02\x01", "left is beyond right");
    healthy(b"\x0c\x1f$\x14\x02x");
}

#[test]
fn ascii_parameter() {
    finds(Code::AsciiParameter, b"\x0c\x1f$12Tea", "1F 24 01 02");
    finds(Code::AsciiParameter, b"\x1b@\x1b=2Tea", "1B 3D 02");
    finds(Code::AsciiParameter, &capture("lcdproc059-escpos-sale"), "digit '0'");
    healthy(b"\x1b@\x1fC0\x1fX4Tea");
    healthy(b"\x1b=2\x1bFATea\r");
}

#[test]
fn escape_as_text() {
    let spellings = [
        "1B 40 Tea",
        "0C",
        "1B400C",
        "27 64 Tea",
        "27,81,65 Tea",
        r"\x1B@Tea",
        r"\033@",
        r"Tea\r\n",
        "0x1B, 0x40",
        "Chr$(27) + Chr$(64)",
        "<ESC>@",
        "ESC @",
        "ESC Q A Tea",
        "&H0C",
        "#27#64",
        "%1B%40Tea",
        "&#27;@Tea",
        "&#x1b;@",
        "$1B$40",
    ];
    for spelling in spellings {
        finds(Code::EscapeAsText, spelling.as_bytes(), "send the bytes themselves");
    }
    finds(Code::EscapeAsText, b"\x0c1B 51 41 Tea", "(1B 51 41)");
    for text in [
        "1B40 Bolt M4",
        "0C 1B",
        "Art 1B 40 0C",
        "Tile 10x10 27,64",
        "US $ 5.00",
        "ESC 500",
        "Jackpot $1B",
        "20%10 left",
        "Size [US] 10 #12",
        r"A\nother",
    ] {
        healthy(&cleared(text.as_bytes()));
    }
    healthy(b"1B40 Bolt M4    0.12");
}

#[test]
fn data_as_text() {
    finds(Code::DataAsText, br#"{"line1":"Tea"}"#, "JSON");
    finds(Code::DataAsText, b"\x0c<b>Tea</b>", "markup");
    finds(Code::DataAsText, b"^XA^FO50,50^FDTea^FS^XZ", "ZPL");
    healthy(b"\x0c<Sale> 12\" {red}");
}

#[test]
fn utf8_text() {
    finds(Code::Utf8Text, &cleared("Café".as_bytes()), "cp437: 43 61 66 82");
    finds(Code::Utf8Text, &cleared("Чай".as_bytes()), "select cp866");
    finds(Code::Utf8Text, b"\x1bQACr\xc3\xa8me br\xc3\r", "UTF-8");
    // These three bytes are a Chinese character in UTF-8.
    healthy(b"\x1b@\x1bt\x11\xe7\xa0\xa9");
}

#[test]
fn utf16_text() {
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    finds(Code::Utf16Text, &wide("Total 4.15"), "\"Tota\"");
    finds(Code::Utf16Text, &cleared(&wide("HOME 4.15")), "two bytes");
    finds(Code::Utf16Text, &cleared(&wide("Молоко")), "\"Моло\"");
    finds(Code::Utf16Text, &[&b"\x1bQA"[..], &wide("Total"), b"\r"].concat(), "two bytes");
    healthy(b"\x1b@\x1bP\x01\x01a\0M\0M\0M\0M\0P\0Kb");
}

#[test]
fn wrong_code_page() {
    let cases: [(&[u8], &str); 11] = [
        (b"Caf\xe9 cr\xe8me", "\"Café crème\" in windows-1252"),
        (b"M\xfcsli", "1B 74 10"),
        (b"Tee 3,50\x80", "windows-1252"),
        (b"Tee 3,50\xd5", "cp858"),
        (b"Tea \xa33.50", "\"Tea £3.50\""),
        (b"\xcc\xee\xeb\xee\xea\xee", "\"Молоко\" in windows-1251"),
        (b"\x8c\xae\xab\xae\xaa\xae", "\"Молоко\" in cp866"),
        (b"\xd3\xfd\xed\xef\xeb\xef \xea\xe1\xf6\xdd\xf2", "\"Σύνολο καφές\" in windows-1253"),
        (b"Mas\xb3o \xb9 \xbfytnie", "windows-1250"),
        (b"\x1bt\x10K\x84se Caf\x82", "\"Käse Café\" in cp437"),
        (b"\x1bt\x11\xd5\xeb\xe5\xe1 \xf0\xe6\xe0\xed\xee\xe9", "windows-1251"),
    ];
    for (text, words) in cases {
        finds(Code::WrongCodePage, &cleared(text), words);
    }
    let right: [&[u8]; 14] = [
        b"Caf\x82 cr\x8ame \x9c3.50",
        b"Gr\x94\xe1e M\x81sli \x8epfel",
        b"\xadHola! Pi\xa4a \xab kg",
        b"4\xf8C \xf1 2\xf8 5\x9b",
        b"\xdb\xdb\xdb\xdb\xb2\xb1\xb0 40%",
        b"\xc9\xcd\xcd SALE \xcd\xcd\xbb",
        b"CAF\x90 \x85 2",
        b"\x1bt\x13Br\x9bd P\xc6o 2\x9e4,50\xd5",
        b"\x1bt\x11\x95\xab\xa5\xa1 200\xa3 5\xe0",
        b"\x1bt\x11\x88\x92\x8e\x83\x8e",
        b"\x1bt\x12\xbd\xa2\x88\x86 mas\x88o",
        b"\x1bt\x0e\x89\x98\xad\xe2\xaa",
        b"\x1bt\x01\xba\xb0\xcb\xb0",
        // The number of windows-1251 on most displays but Epson's.
        b"\x1bt\x0c\xd7\xe0\xe9",
    ];
    right.into_iter().for_each(|text| healthy(&cleared(text)));
}

#[test]
fn national_set() {
    finds(Code::NationalSet, b"\x1b@\x1bR\x02Tea [large]", "\"Tea ÄlargeÜ\"");
    finds(Code::NationalSet, b"\x1b@\x1bR\x01info@shop.com", "1B 52 00");
    finds(Code::NationalSet, b"\x1b@\x1bR\x05Tea $3.50", "¤3.50");
    finds(Code::NationalSet, b"\x0cK{se M}sli", "\"Käse Müsli\"");
    healthy(b"\x1b@\x1bR\x02K{se [pfel Gr|~e");
    healthy(b"\x1b@\x1bR\x03Tea #3.50");
    healthy(b"\x0cTea|milk {2} @ $3");
}

#[test]
fn lossy_encoding() {
    finds(Code::LossyEncoding, b"\x0cCr?me br?l?e", "question mark");
    finds(Code::LossyEncoding, b"\x0cTea ?3.10", "question mark");
    finds(Code::LossyEncoding, b"\x0c?????? 3.10", "question mark");
    finds(Code::LossyEncoding, &capture("rogue-utc-s-sale"), "array of bytes");
    for text in ["Need a bag? yes/no", "Pay 3.50?", "Receipt?Y/N", "What??? Really?", "Would you like more?yes or no"] {
        healthy(&cleared(text.as_bytes()));
    }
}

#[test]
fn newline_translated() {
    finds(Code::NewlineTranslated, b"\x0cTotal\x1f$\r\n\x0212.40", "stty");
    finds(Code::NewlineTranslated, b"\x1f\x11\x10\r\n12.40", "10 0D 0A");
    let harmless = diagnose(None, b"\x0cTea\r\r\n1.20");
    assert!(harmless.is_healthy() && harmless.findings()[0].code == Code::NewlineTranslated);
    healthy(b"\x0cTea\r\n1.20\x1f$\r\x02x");
}

#[test]
fn line_overflow() {
    finds(Code::LineOverflow, b"\x1bQAWholegrain oat biscuits\r", "\"its\" is lost");
    finds(Code::LineOverflow, b"\x0cCreme brulee   4,50EUR\x1f$\x01\x02Merci", "22 characters");
    finds(Code::LineOverflow, b"\x0cWholegrain oat biscuits\r\n2.49", "23 characters");
    finds(Code::LineOverflow, b"\x0cTea\x1f$\x10\x02123.50", "wraps round");
    healthy(b"\x0cWELCOME TO          MAPLE SHOP\x1f$\x01\x02OPEN      ");
    healthy(b"\x0cTOTAL           8.594 items");
    healthy(b"\x1b@\x1f\x03A long message that is meant to scroll on and on");
}

#[test]
fn wrap_then_newline() {
    finds(Code::WrapThenNewline, b"\x0cGoat cheese     4.75\r\nTotal", "1F 24 01 02");
    finds(Code::WrapThenNewline, b"\x1f\x11Goat cheese     4.75\n\rTotal", "10 14");
    healthy(b"\x0cGoat cheese    4.75\r\nTotal");
    healthy(b"\x0cTea\r\nTotal           4.75\r\n\x0cNext");
}

#[test]
fn no_clear() {
    assert_root(&diagnose(Some("dsp800"), b"MILK 2.10\nLOAF 3.45\nTOTAL 5.55\n"), Code::NoClear, "04 01 43 31 58 17");
    finds(Code::NoClear, b"\x0bSandwich 12.50\x0bCoffee 3.50", "\"Coffee 3.50.50\"");
    finds(Code::NoClear, b"Roll 0.80Total 5.30", "send 0C");
    healthy(b"\x0bSandwich 12.50\x0bCoffee 3.50   ");
    healthy(b"\x1b@\x1f\x02MILK 2.10\r\nLOAF 3.45\r\nTOTAL 5.55\r\n");
    healthy(b"\x0cQty 1          12.50\x0bQty 2");
}

#[test]
fn string_mode() {
    finds(Code::StringMode, b"\x1bQATea\r\x1bl\x01\x02Total", "\"Total\" is ignored");
    healthy(b"\x1bQATea\r\x0c\x1bl\x01\x02Total");
    healthy(&b"\x1b@\x1b=\x02\x1b_\x00\x1bQATea\r\n".repeat(2));
}

#[test]
fn display_deselected() {
    let receipt = b"\x0cTea\x1b=\x01SHOP\nTea 1.20\n\x1dV\x00";
    for screen in [&b"\x1f$\x01\x01Next"[..], b"\x0cNext please", b"\x1b@Next please         "] {
        finds(Code::DisplayDeselected, &[receipt, screen].concat(), "1B 3D 02");
    }
    finds(Code::DisplayDeselected, b"\x1b@\x1bQATea\r\x1b=\x01SHOP\n\x1bQANext\r", "1B 3D 02");
    finds(Code::DisplayDeselected, b"\x1f\x11\x14\x10\x00Tea\x01SHOP\n\x10\x00Next\x10\x14please", "21 23 02");
    finds(Code::DisplayDeselected, b"\x1b=\x00Tea", "no device is selected");
    healthy(&b"\x1b=\x02\x1b@Tea\x1b=\x01".repeat(3));
    healthy(b"\x1b=\x01Slip text\x0cMore\n\x1b=\x02Tea");
}

#[test]
fn printer_data_on_display() {
    let receipt = b"\x1ba\x01\x1b!0HILL BAKERY\n\x1bE\x01Total 4.15\n\x1bE\x00\x1dVB\x00";
    let report = diagnose(None, &[b"\x1b=\x02\x0cTea", &receipt[..]].concat());
    assert_root(&report, Code::PrinterDataOnDisplay, "send 1B 3D 01 before the receipt");
    assert!(
        report.findings()[1..].iter().all(|finding| finding.caused_by == Some(Code::PrinterDataOnDisplay)),
        "{report:#?}"
    );
    finds(Code::PrinterDataOnDisplay, &[b"\x1b=\x03\x0cTea", &receipt[..]].concat(), "as well");
    finds(
        Code::PrinterDataOnDisplay,
        &b"Oat biscuits          1 x 2.49        2.49\n".repeat(4),
        "as wide as a receipt",
    );
    healthy(&[b"\x0cTea\x1b=\x01", &receipt[..]].concat());
    healthy(&[&receipt[..], b"\x1b=\x02\x0cTea"].concat());
}

#[test]
fn selector_in_binary() {
    finds(Code::SelectorInBinary, &capture("pythonescpos-escpos-selector-in-raster"), "GS v 0 holds 1B 3D 02");
    let logo = |selector: &[u8]| [&b"\x1b=\x01\x1dv0\0\x02\x04\x01\0"[..], &[0; 1023], selector].concat();
    let straddling = diagnose(None, &logo(b"\x1b=\x02"));
    assert_eq!((straddling.findings()[0].code, straddling.findings()[0].offset), (Code::SelectorInBinary, 1034));
    healthy(&logo(b"\x1b=\x01"));
}

#[test]
fn foreign_traffic() {
    finds(Code::ForeignTraffic, b"\x0cLane 4AT+GCAP\r", "ID_MM_DEVICE_IGNORE");
    finds(Code::ForeignTraffic, b"ATE0\r\x0cLane 4", "modem");
    finds(Code::ForeignTraffic, b"\x0cW\rW\rW\r", "scale");
    finds(Code::ForeignTraffic, b"\x0cTea\x05\x05\x05\x0cTea", "ENQ");
    healthy(b"\x0cATLAS\r\nVAT+GST\x0cS\r\nAT TILL 2\r");
}

#[test]
fn line_settings() {
    const SALE: &[u8] = b"\x0c\x1f$\x01\x01Walnut loaf     4.15";
    let with_parity =
        |odd: u32| SALE.iter().map(|&byte| byte | u8::from(byte.count_ones() % 2 != odd) << 7).collect::<Vec<_>>();
    finds(Code::LineSettings, &with_parity(0), "Walnut loaf     4.15\" the host sends 7E1");
    finds(Code::LineSettings, &with_parity(1), "7O1");
    finds(
        Code::LineSettings,
        &SALE.iter().map(|byte| !byte).collect::<Vec<_>>(),
        "inverted; turned back, the bytes read \"<FF><US>$",
    );
    finds(Code::LineSettings, &received(SALE, 1, true), "Walnut loaf     4.15");
    finds(Code::LineSettings, &received(b"\x0cGREEN TEA", 2, false), "<FF>GREEN T");
    finds(Code::LineSettings, &received(SALE, 4, false), "cannot tell how");
    finds(Code::LineSettings, &received(SALE, 12, false), "slower rates");
    let report = diagnose(None, &with_parity(0));
    assert!(report.findings()[1..].iter().all(|finding| finding.caused_by == Some(Code::LineSettings)));

    let store_2400 = Event::Data(Chunk::host(b"\x02B2"));
    assert_root(
        &diagnose_events(None, [Event::Line(None, LineEvent::Baud(9600)), store_2400]),
        Code::LineSettings,
        "the port is at 9600",
    );
    assert!(diagnose_events(None, [Event::Line(None, LineEvent::Baud(2400)), store_2400]).is_healthy());
    // Latin text with bit 7 set, but better Russian.
    finds(Code::WrongCodePage, b"\x1b@\x1bt\x11\x0c\xe9\xd4\xcf\xc7\xcf \xd3\xc4\xc1\xde\xc1", "koi8-r");
    healthy(b"\x1bt\x2e\xcc\xee\xeb\xee\xea\xee\xe8\xf5\xeb\xe5\xe1");
}

/// What a UART makes of `bytes` if it runs `ratio` times too fast.
fn received(bytes: &[u8], ratio: usize, is_inverted: bool) -> Vec<u8> {
    let bits = bytes.iter().flat_map(|&byte| (0..10).map(move |bit| (u16::from(byte) << 1 | 0x200) >> bit & 1 == 1));
    let idle = || std::iter::repeat_n(true, 10);
    let line: Vec<bool> = idle().chain(bits).chain(idle()).flat_map(|bit| vec![bit != is_inverted; ratio]).collect();
    let (mut at, mut bytes) = (1, Vec::new());
    while at + 9 < line.len() {
        let starts = line[at - 1] && !line[at];
        bytes.extend(starts.then(|| (0..8).map(|bit| u8::from(line[at + 1 + bit]) << bit).sum::<u8>()));
        at += if starts { 10 } else { 1 };
    }
    bytes
}

#[test]
fn eeprom_wear() {
    let report = diagnose(None, &b"\x02\x05U\x13\x03\x0cTea".repeat(9));
    assert_root(&report, Code::EepromWear, "send it once");
    assert_eq!(report.findings()[0].count, 9);
    finds(Code::EepromWear, &b"\x1b&\x01~~\x01\x7f\x0c~".repeat(8), "some displays");
    healthy(&(b'a'..b'm').flat_map(|code| [0x1B, b'&', 1, code, code, 1, 0x7F]).collect::<Vec<_>>());
}

#[test]
fn redraw_flicker() {
    let repaint = |period: u64| {
        let time = move |count: u64| Some(Duration::from_millis(count * period));
        diagnose_events(
            None,
            (0..30).map(|count| Event::Data(Chunk::new(Direction::Host, time(count), b"\x0cLane 2 open        *"))),
        )
    };
    assert_root(&repaint(50), Code::RedrawFlicker, "only the cells that change");
    assert_eq!((repaint(2000).findings()[0].code, repaint(2000).is_healthy()), (Code::RedrawFlicker, true));
    let items = (0..30)
        .map(|item| format!("\x0cCORNER SHOP         \x1f$\x01\x02{:15}{item:2}.50", ["Tea", "Coffee"][item % 2]));
    assert!(diagnose(None, items.collect::<String>().as_bytes()).findings().is_empty());
}

#[test]
fn the_host_is_not_blamed_for_what_the_capture_lacks() {
    let data = |bytes| Event::Data(Chunk::host(bytes));
    let gap = diagnose_events(None, [data(b"\x1b@\x1bQACoff"), Event::Gap(Direction::Host), data(b"\x02Total\r")]);
    let lossy = diagnose_events(None, [Event::Lossy, data(b".@..QACoffee          3.50..QBTotal           3.50.")]);
    for report in [gap, lossy] {
        assert!(report.findings().is_empty(), "{report:#?}");
        assert!(report.verdict().contains("does not have all that the host sent"));
    }
}

#[test]
fn what_the_customer_does_not_see_is_no_alarm() {
    let blanks = [b' '; 42];
    healthy(&[&blanks[..], b"\rApple pie\n\r              4.50 $", &blanks, b"\rTea"].concat());
    healthy(&[b"\x0b", &blanks[..20], b"\r\n\x0bTea"].concat());
    healthy(b"\x1b[2J\x1b[HGoat cheese     4.75\nTotal           4.75");
}

#[test]
fn a_late_start_is_not_held_against_the_host() {
    healthy(b"\x01\x02se   4.75Total           4.75Goat cheese     4.75\x0cTea");
    healthy(b"a 2.40\nTotal\x1b[2J\x1b[HTea");
    finds(Code::MissingReturn, b"Green tea 2.40\nTotal 2.40\n", "0D 0A");
}

#[test]
fn a_byte_before_each_message_is_no_letter() {
    finds(Code::StrayBytes, &b"\xf0\x0cTotal 3.50".repeat(3), "as when a port is opened");
    assert!(!diagnose(None, &b"\x0cMen\xfc".repeat(3)).findings().iter().any(|it| it.code == Code::StrayBytes));
}

#[test]
fn numbers_that_run_together_spell_a_command() {
    finds(Code::EscapeAsText, b"276412Total 4.10", "1B 40 0C");
    healthy(b"\x0c276412 Bolts 4.10");
}

#[test]
fn damaged_characters_are_evidence_against_the_line() {
    let fault = |fault, bytes| Event::Line(None, LineEvent::Fault { direction: Direction::Host, fault, bytes });
    let sale = Event::Data(Chunk::host(b"\x0cTea"));
    assert_root(&diagnose_events(None, [sale, fault(LineFault::Parity, b"Total")]), Code::LineSettings, "parity");
    assert!(diagnose_events(None, [fault(LineFault::Break, b""), sale]).is_healthy());
}

#[test]
fn a_model_is_told_only_what_it_can_do() {
    let on = |model, mode: Option<&str>, bytes| {
        let dissectors = Dissectors::built_in(model);
        let mut diagnosis = Diagnosis::new(&dissectors, Options::default(), mode.map(|it| dissectors.set(it).unwrap()));
        diagnosis.event(Event::Data(Chunk::host(bytes)));
        diagnosis.finish()
    };
    let samsung = Model::Samsung20L203;
    assert_root(&on(samsung, None, b"\x1bQATea\r"), Code::WrongSet, "has no CD5220 mode");
    assert_root(&on(samsung, None, "\x0cTea 3,50 €".as_bytes()), Code::Utf8Text, "Tea 3,50 EUR");
    assert_root(
        &on(samsung, None, b"\x0c\xcc\xee\xeb\xee\xea\xee \xe8 \xf5\xeb\xe5\xe1"),
        Code::WrongCodePage,
        "1B 74 02",
    );
    assert_root(&on(samsung, None, b"\x1f@Tea"), Code::DuringSelfTest, "20 s");
    assert_root(&on(Model::Vd220, Some("cd5220"), b"\x0c\x1f$\x01\x02Tea"), Code::WrongSet, "02 43 31");
    assert!(on(Model::Vd220, None, b"\x0c\x1f$\x01\x02Tea\x1bQATea\r").is_healthy(), "it starts in both sets");
    assert_root(
        &on(Model::Vd220, None, b"\x1bW\x01\x01\x01\x01\x05\x01\x1bW\x02\x01\x04\x01\x09\x01"),
        Code::BadParameter,
        "overlaps",
    );
    assert_root(
        &on(Model::Pos7300, Some("dsp800"), b"\x04\x01=1\x17\x04\x01P1\x17"),
        Code::DisplayDeselected,
        "04 01 3D 32 17",
    );
    let seven_even = b"\x9f\xc3\x00\x0c\x9f$\x81\x81\xd7\xe1l\xee\xf5t\xa0lo\xe1f\xa0\xa0\xa0\xa0\xa0\xb4.\xb15";
    assert_root(&on(Model::Pos7300, None, seven_even), Code::LineSettings, "02 05 50 31 03 02 05 4C 37 03");
    assert_root(&on(Model::Vd220, None, seven_even), Code::LineSettings, "firmware update");
}
