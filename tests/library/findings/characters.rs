//! Wrong characters.

use super::*;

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
fn utf8_with_a_mark_or_twice_over() {
    finds(Code::Utf8Text, "\u{feff}\x0cTea 2.10".as_bytes(), "byte-order mark");
    finds(Code::Utf8Text, "\x0cCafÃ© crÃ¨me".as_bytes(), "43 61 66 82 20 63 72 8A 6D 65");
    finds(Code::Utf8Text, "\x0cSÃO JOÃO".as_bytes(), "\"SÃO JOÃO\" is sent as UTF-8");
}

#[test]
fn a_page_number_in_digits_is_named_though_it_is_in_range() {
    let milk = b"\x8c\xae\xab\xae\xaa\xae 45.00\x0c\x88\xe2\xae\xa3\xae 45.00".as_slice();
    let fix_for = |selector: &[u8], text: &[u8]| {
        let report = diagnose(None, &[b"\x1b@", selector, b"\x0c", text].concat());
        report.findings().iter().find(|it| it.code == Code::AsciiParameter).map(|it| it.fix.to_string())
    };
    assert_eq!(fix_for(b"\x1bt17", milk).unwrap(), "send the number as one binary byte: 1B 74 11");
    assert_eq!(fix_for(b"\x1bt0", b"Caf\x82 cr\x8ame 3.50").unwrap(), "send the number as one binary byte: 1B 74 00");
    // Page 0 would be as wrong as page 30 hex.
    assert_eq!(fix_for(b"\x1bt0", milk), None);
}
