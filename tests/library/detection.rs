//! Which set frames are read in when nobody says.

use poletap::{Kind, Options, Route};

use crate::{GENERIC, capture, decode};

/// Captures without faults, and the sets that each may be read in.
const SALES: [(&str, &[&str]); 12] = [
    ("batzlerg-cd5220-short", &["cd5220"]),
    ("bkeinn-dsp800-sale", &["dsp800"]),
    ("bklang-utc-e-sale", &["utc-e", "utc-s"]),
    ("composite-logic-passthrough", &["logic"]),
    ("lcdprocgit-escpos-glyphs", &["escpos"]),
    ("lcdprocgit-logic-sale", &["logic"]),
    ("odoo8-cd5220-sale", &["escpos-cd5220"]),
    ("odoodriver-escpos-sale", &["escpos"]),
    ("pythonescpos-escpos-passthrough", &["escpos"]),
    ("wdsdk-adm788-sale", &["adm788"]),
    ("wdsdk-aedex-sale", &["aedex"]),
    ("wdsdk-pos7300-sale", &["pos7300"]),
];

/// The sets of the commands, without repeats.
fn sets_of(bytes: &[u8]) -> Vec<String> {
    let sets = decode(&GENERIC, Options::default(), bytes, |frame| {
        (frame.kind() == Kind::Command).then(|| frame.set().name().to_owned())
    });
    let mut sets: Vec<_> = sets.into_iter().flatten().collect();
    sets.dedup();
    sets
}

/// The offsets of the frames that make no sense.
fn faults(bytes: &[u8]) -> Vec<u64> {
    decode(&GENERIC, Options::default(), bytes, |frame| frame.is_faulty().then(|| frame.offset()))
        .into_iter()
        .flatten()
        .collect()
}

#[test]
fn real_drivers_are_recognised() {
    for (name, allowed) in SALES {
        let sets = sets_of(&capture(name));
        assert!(sets.iter().all(|set| allowed.contains(&set.as_str())), "{name}: {sets:?}");
        assert_eq!(faults(&capture(name)), [0; 0], "{name}");
    }
}

#[test]
fn one_or_two_commands_are_enough() {
    let cases: [(&[u8], &str); 10] = [
        (b"\x0cHi", "escpos"),
        (b"\x1bQAHi\r", "cd5220"),
        (b"\x1f\x11Hi", "logic"),
        (b"\x1fBread", "logic"),
        (b"\x1e\x11Hi", "utc-s"),
        (b"\x1buAHi\r", "utc-e"),
        (b"!#1Hi\r", "aedex"),
        (b"\x04\x01%\x17", "dsp800"),
        (b"\x1bP\x01\x02Hi", "pos7300"),
        (b"\x1b@\x1bUHi\x1bDHo", "ld220"),
    ];
    for (bytes, set) in cases {
        assert_eq!(sets_of(bytes), [set], "{bytes:02X?}");
    }
}

#[test]
fn a_capture_may_start_anywhere_in_a_command() {
    // The first two are too short or too alike a rival to lose their opening.
    for (name, _) in SALES.into_iter().filter(|(name, _)| !name.contains("short") && !name.contains("glyphs")) {
        let bytes = capture(name);
        for start in 1..60 {
            let late: Vec<_> = faults(&bytes[start..]).into_iter().filter(|&offset| offset > 40).collect();
            assert_eq!(late, [0; 0], "{name} from {start}");
        }
    }
}

#[test]
fn any_set_may_follow_any_other() {
    for (first, _) in SALES {
        // This one leaves the printer selected, and sets that share its selector rightly stay there.
        let end: &[u8] = if first.starts_with("pythonescpos") { b"\x1b=\x02" } else { b"" };
        for (second, _) in SALES {
            let start = [&capture(first), end].concat();
            let faults = faults(&[&start[..], &capture(second)].concat());
            assert!(
                faults.iter().all(|&offset| offset < start.len() as u64 + 4),
                "{first} then {second} at {}: {faults:?}",
                start.len()
            );
        }
    }
    assert_eq!(sets_of(&[capture("lcdprocgit-logic-sale"), capture("wdsdk-aedex-sale")].concat()), ["logic", "aedex"]);
}

#[test]
fn a_switch_command_is_evidence_but_no_verdict() {
    assert_eq!(sets_of(b"\x02\x05C7\x03\x0cHi"), ["cd5220"]);
    assert_eq!(sets_of(b"\x02\x05C0\x03\x1b*\x01\x1bQAHi\r\x1bQBHo\r"), ["cd5220"]);
}

#[test]
fn a_stray_byte_does_not_change_the_set() {
    let repaint = b"\x0c\x1f$\x01\x01Coffee";
    for stray in [0x00, 0x01, 0x0E, 0x11, 0x1E] {
        let bytes = [&repaint[..], repaint, &[stray], b"Tea", repaint, &[stray], b"Tea"].concat();
        assert_eq!(sets_of(&bytes), ["escpos"], "{stray:02X}");
    }
}

#[test]
fn a_habitual_fault_does_not_hide_a_change_of_set() {
    let faulty = b"\x0c\x1f$\x01\x01Tea\0".repeat(600);
    let all = faults(&[faulty.clone(), capture("bkeinn-dsp800-sale")].concat());
    assert_eq!(all.last(), Some(&(faulty.len() as u64 - 1)));
}

#[test]
fn a_host_that_mixes_two_sets_speaks_the_combined_one() {
    let (escpos, cd5220) = (b"\x1fC\x00Coffee".repeat(40), b"\x1bl\x01\x01Coffee".repeat(40));
    assert_eq!(sets_of(&[&escpos[..], &cd5220].concat()), ["escpos", "cd5220"]);
    assert_eq!(sets_of(&[&escpos[..], &cd5220, &escpos, &cd5220].concat()), ["escpos", "cd5220", "escpos-cd5220"]);
}

#[test]
fn an_attention_code_from_before_the_capture_is_inferred() {
    assert_eq!(sets_of(&capture("lcdproc059-aedex-sale")[20..]), ["aedex"]);
}

#[test]
fn a_capture_may_start_inside_a_receipt() {
    let bytes = capture("pythonescpos-escpos-passthrough");
    let routes = decode(&GENERIC, Options::default(), &bytes[bytes.len() - 370..], |frame| frame.route());
    assert_eq!(routes[0], Route::Printer);
    assert!(routes.contains(&Route::Display));
}

#[test]
fn a_capture_may_start_inside_an_image() {
    let mut random = fastrand::Rng::with_seed(5);
    for length in (300..4000).step_by(200) {
        let dots: Vec<u8> = (0..length).map(|_| random.u8(..)).collect();
        let receipt = b"\x1ba\x01\x1bE\x01SHOP\n\x1bE\x00\x1ba\x00Tea 1.20\n\x1bd\x03\x1dV\x00";
        let bytes = [&dots[..], receipt, b"\x1b=\x02\x0cThank you"].concat();
        let routes = decode(&GENERIC, Options::default(), &bytes, |frame| frame.route());
        assert_eq!(routes[0], Route::Printer, "{length}");
        assert!(!decode(&GENERIC, Options::default(), &bytes, |frame| frame.is_faulty()).contains(&true), "{length}");
    }
}

#[test]
fn the_ibm_opening_is_no_selector() {
    let routes = decode(&GENERIC, Options::default(), &capture("unicenta-logic-surepos-sale"), |frame| frame.route());
    assert!(routes.iter().all(|&route| route == Route::Display));
}
