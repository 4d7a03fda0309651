//! Commands that are wrong, or are no commands.

use super::*;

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
fn a_byte_before_each_message_is_no_letter() {
    finds(Code::StrayBytes, &b"\xf0\x0cTotal 3.50".repeat(3), "as when a port is opened");
    assert!(!diagnose(None, &b"\x0cMen\xfc".repeat(3)).findings().iter().any(|it| it.code == Code::StrayBytes));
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
fn numbers_that_run_together_spell_a_command() {
    finds(Code::EscapeAsText, b"276412Total 4.10", "1B 40 0C");
    healthy(b"\x0c276412 Bolts 4.10");
}

#[test]
fn data_as_text() {
    finds(Code::DataAsText, br#"{"line1":"Tea"}"#, "JSON");
    finds(Code::DataAsText, b"\x0c<b>Tea</b>", "markup");
    finds(Code::DataAsText, b"^XA^FO50,50^FDTea^FS^XZ", "ZPL");
    healthy(b"\x0c<Sale> 12\" {red}");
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
fn foreign_traffic() {
    finds(Code::ForeignTraffic, b"\x0cLane 4AT+GCAP\r", "ID_MM_DEVICE_IGNORE");
    finds(Code::ForeignTraffic, b"ATE0\r\x0cLane 4", "modem");
    finds(Code::ForeignTraffic, b"\x0cW\rW\rW\r", "scale");
    finds(Code::ForeignTraffic, b"\x0cTea\x05\x05\x05\x0cTea", "ENQ");
    healthy(b"\x0cATLAS\r\nVAT+GST\x0cS\r\nAT TILL 2\r");
}

#[test]
fn a_line_end_after_each_move_takes_the_cursor_away() {
    for end in ["\n", "\r\n"] {
        let sale = format!("\x0c\x1f$\x01\x01{end}Tea 2.10\x1f$\x01\x02{end}Total 2.10");
        finds(Code::StrayBytes, sale.as_bytes(), "not WriteLine");
    }
    healthy(b"\x0c\x1f$\x01\x01\nTea\x0c\x1f$\x01\x01Soap\x0c\x1f$\x01\x01\nMilk");
    healthy(&b"\x0c\x0b\nTotal 2.10".repeat(3));
}

#[test]
fn text_that_a_program_has_escaped_is_data() {
    for (text, what) in [
        ("b'Tea 2.10'", "Python"),
        ("bytearray(b'Tea')", "Python"),
        ("[B@1b6d3586", "Java"),
        ("Fish &amp; chips", "HTML"),
        ("&#8364;2.10", "HTML"),
        ("Green%20tea", "URL"),
        ("Caf%C3%A9", "URL"),
    ] {
        finds(Code::DataAsText, &cleared(text.as_bytes()), what);
    }
    for text in ["Bob's 'special'", "b'nai mitzvah cake", "B&B; 2 nights", "VAT 10%20.00", "Salt&Pepper 1.20"] {
        healthy(&cleared(text.as_bytes()));
    }
}

#[test]
fn what_announces_itself_is_named() {
    finds(Code::ForeignTraffic, b"\r\nDebian GNU/Linux 12 till ttyS0\r\n\r\ntill login: ", "serial-getty");
    finds(Code::ForeignSet, b"POST /pole HTTP/1.1\r\nHost: till\r\n\r\nTea", "web request");
    finds(Code::ForeignSet, b"\x1b|bCTotal\x1b|N 2.10", "OPOS");
    finds(Code::ForeignSet, b"\x1b%-12345X@PJL JOB\r\n\x1bETea\x0c", "office printer");
    finds(Code::ForeignSet, b"\xac\xed\0\x05t\0\x03Tea", "ObjectOutputStream");
    healthy(b"\x0cCashier login: ");
    healthy(b"\x1b@\x1b=\x01Printed on ttyS0\n\x1dV\0\x1b=\x02\x0cTea");
}

#[test]
fn messages_between_stx_and_etx_are_for_another_device() {
    finds(Code::ForeignSet, b"\x02Coffee 3.50\x03", "wrapped in STX and ETX");
    finds(Code::ForeignSet, b"\x02Coffee 3.50\r\n\x03\x1b\x02Bagel 2.25\r\n\x03j", "wrapped in STX and ETX");
    finds(
        Code::ForeignSet,
        b"\x02Tea 2.00\x03A1\x02Bagel 2.25\x0307\x02Total 4.25\x03F3\x02Ca",
        "wrapped in STX and ETX",
    );
    healthy(b"\x02\x05C1\x03\x0cCoffee 3.50");
}

#[test]
fn a_telnet_negotiation_is_no_text() {
    finds(Code::ForeignTraffic, b"\xff\xfb\x01\xff\xfd\x03\xff\xfb\x2c\x0cCoffee 3.50", "RFC 2217");
}

#[test]
fn a_number_that_is_sent_in_decimal_is_named_in_decimal() {
    finds(
        Code::BadParameter,
        b"\x1b[2J\x1b[1;1H\x1b[32mCoffee",
        "style 32 is out of range send one of these as the style: 0 =",
    );
}

#[test]
fn the_parameters_of_an_unknown_command_select_no_printer() {
    let report = diagnose(None, b"\x0c8.59\x1b(t\x03\x00\x01\x01\x00\x1bt\x01\x0cThank You");
    assert_root(&report, Code::UnknownCommand, "ESC ( is not a command in ESC/POS");
    assert!(report.findings().iter().all(|it| it.code != Code::DisplayDeselected && it.severity < Severity::Error));
}
