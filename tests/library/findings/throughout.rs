//! One mistake in all that the host sends.

use fastrand::Rng;

use super::*;

#[test]
fn a_slip_in_the_commands_is_undone() {
    let cases: [(&[u8], &str); 14] = [
        (b"\x27\x81\x65Tea 2.10\x13", "ESC Q A (1B 51 41) of CD5220, with its decimal numbers written as hex"),
        (b"\x12\x31\x36\x01\x02Tea", "US $ (1F 24 01 02) of ESC/POS, with its decimal numbers written as hex"),
        (b"\x27[2J\x27[1;1HTea", "of BA63, with a decimal number written as hex"),
        (b"\x17QATea 2.10\r", "octal"),
        (b"\x0c\x19$\x01\x02Tea", "octal"),
        (b"\x1b3)Tea 2.10\r", "with its hex numbers written as decimal"),
        (b"\x1b@\x1bqaTea 2.10\r", "in small letters"),
        (b"\x1b@\x1bL\x01\x02Tea", "ESC l (1B 6C 01 02) of CD5220, in capitals"),
        (b"\x1b Q A Tea\r", "with spaces"),
        (b"\x0cQATea\rQBTotal\r", "without its ESC"),
        (b"\x0c$\x01\x01Tea$\x01\x02Total", "without its US"),
        (b"\x1b\0\0\0@\0\0\0Tea", "four bytes"),
        (b"\0\0\0\x1b\0\0\0Q\0\0\0ATea\0\0\0\r", "Send 1B 51 41 54 65 61 0D"),
        (b"\x1b\x1b@@CCooffffeeee", "every byte twice"),
    ];
    for (bytes, words) in cases {
        finds(Code::MisspelledCommand, bytes, words);
    }
    assert_root(&diagnose(Some("cd5220"), b"\x17QATea\r"), Code::MisspelledCommand, "octal");
}

#[test]
fn words_and_late_starts_are_no_slips() {
    let cases: [&[u8]; 10] = [
        b"\x0cQAR % USD 7.52\r\n27cm 18.91\x0c$ Pencil % 4.07\r\n#27 Milk Tot 10.46",
        b"\x0c65.88 No.27\r\nUSD 34.80\x0cEUR 15.10\r\nx1 31.78\x0c% 6.04\r\nBar Change Q 11.99",
        b"\x1b@\x0c?? ???? 3.50 EUR\x0cTea 2.00 EUR\x0b",
        b"\x0cI'd like tea",
        b"\x0c'd'Artagnan' 16.00",
        b"QATAR RIYAL 2.10\r\nQATAR RIYAL 3.10\r\n",
        b"FANTA 1.50\r\nFOOD 2.10\r\n",
        b"QATea\r\x1bQBTotal\r",
        b"$\x01\x01Tea\x1f$\x01\x02Total",
        b"\x1b@\x1bT\x02Tea",
    ];
    for bytes in cases {
        let report = diagnose(None, bytes);
        assert!(report.findings().iter().all(|it| it.code != Code::MisspelledCommand), "{:?}", report.findings());
    }
}

#[test]
fn a_length_before_each_string_is_no_command() {
    finds(Code::LengthPrefix, b"\x0c\x08Tea 2.10\x0c\x0fGreen tea  2.40", "BinaryWriter");
    finds(Code::LengthPrefix, &b"\x0c\x14Goat cheese     4.75".repeat(2), "14 for 20 bytes");
    finds(Code::LengthPrefix, &b"\x0c(Goat cheese     4.75Total           4.75".repeat(2), "28 for 40 bytes");
    finds(Code::LengthPrefix, b"\x1b@\0\x08Tea 2.10\x1f$\x01\x02\0\x0aTotal 2.10", "writeUTF");
    finds(Code::LengthPrefix, b"\x12\x1bQAGreen tea 2.40\r\x0e\x1bQBTotal 2.40\r", "12 for 18 bytes");

    healthy(&b"\x0cTotal  12.34\r\nThank you!".repeat(3));
    healthy(&b"\x1f\x14Goat cheese     4.75".repeat(3));
    healthy(&b"\x10\0Goat cheese     4.75\x10\x14Total           4.75".repeat(3));
}

#[test]
fn no_piece_of_a_real_capture_has_such_a_mistake() {
    let mut random = Rng::with_seed(17);
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/captures")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "bin"));
    paths.sort();
    assert!(paths.len() > 20);
    for path in paths {
        let bytes = std::fs::read(&path).unwrap();
        for _ in 0..3 {
            let start = random.usize(..bytes.len());
            let piece = &bytes[start..bytes.len().min(start + random.usize(8..200))];
            let is_throughout = |it: &Finding| matches!(it.code, Code::MisspelledCommand | Code::LengthPrefix);
            assert!(!diagnose(None, piece).findings().iter().any(is_throughout), "{path:?} from {start}");
        }
    }
}

#[test]
fn a_command_is_no_length_by_chance() {
    let start = b"!#\x02\x1bI\x16\x1bH\x00".as_slice();
    let sale = [start, b"Cappuccino      3.50\x1bH\x14Total          12.40", start, b"Tea\x1bH\x14Total 2.40"].concat();
    for report in [diagnose(None, &sale), diagnose(Some("noritake"), &sale)] {
        assert!(report.is_healthy(), "{:?}", report.findings());
    }
}
