//! Text that is in the wrong place, or is not seen.

use super::*;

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
fn what_the_customer_does_not_see_is_no_alarm() {
    let blanks = [b' '; 42];
    healthy(&[&blanks[..], b"\rApple pie\n\r              4.50 $", &blanks, b"\rTea"].concat());
    healthy(&[b"\x0b", &blanks[..20], b"\r\n\x0bTea"].concat());
    healthy(b"\x1b[2J\x1b[HGoat cheese     4.75\nTotal           4.75");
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
fn text_on_a_dark_screen_is_never_visible() {
    let (dark, lit, rows) = (&b"\x1fE\xff"[..], &b"\x1fE\0"[..], &b"\x0cGoat cheese     4.75Total           4.75"[..]);
    finds(Code::NeverVisible, &[dark, rows, rows].concat(), "dark");
    healthy(&[dark, rows, lit].concat().repeat(3));
    healthy(&[rows, rows, dark].concat());
}

#[test]
fn a_message_that_is_cleared_at_once_is_never_visible() {
    let sale = |shown: u64, blank: u64, clock: u64| {
        let at = move |millis: u64, bytes| {
            Event::Data(Chunk::new(Direction::Host, Some(Duration::from_millis(millis / clock * clock)), bytes))
        };
        let starts = (0..4).map(|item| 1001 + item * (shown + blank));
        diagnose_events(
            None,
            starts.flat_map(|start| [at(start, &b"\x1f$\x01\x01Tea"[..]), at(start + shown, b"\x1b@")]),
        )
    };
    assert_root(&sale(5, 3000, 1), Code::NeverVisible, "1B 40 clears each message");
    assert!(sale(2000, 3000, 1).is_healthy(), "it is read first");
    assert!(sale(5, 5, 1).is_healthy(), "the next follows at once");
    assert!(sale(900, 3100, 1000).is_healthy(), "the clock is too coarse to tell");
}

#[test]
fn a_top_row_that_scrolls_away_at_once_is_never_seen() {
    let (top, bottom) = (b"Coffee          3.50".as_slice(), b"Total           3.50".as_slice());
    let full = [b"\x1f\x14\x10\x00", top, b"\x10\x14", bottom].concat();
    finds(Code::NeverVisible, &full, "select overwrite mode after every reset with 11");
    finds(Code::NeverVisible, &[b"\x1b@\x1f\x02\x0c", top, bottom, b"\x0cThank you"].concat(), "with 1F 01");
    finds(Code::NeverVisible, b"\x1b@\x1f\x02\x0cCoffee\r\nTotal\r\n\x0cTea\r\nTotal\r\n", "LF after the bottom row");
    finds(Code::NeverVisible, b"\x1b[2J\x1b[HCoffee\r\nTotal\r\n", "send no line end after the bottom row");

    healthy(&[b"\x1b[2J\x1b[H", top, b"\x1b[2;1H", bottom].concat());
    healthy(&[&full[..2], b"\x11", &full[2..]].concat());
    healthy(&full[..full.len() - 1]);
    // The mode may have been set before the capture.
    healthy(&full[1..]);
    // Lines that are meant to scroll.
    healthy(b"\x1b@\x1f\x02\x0cCoffee\r\nBagel\r\nTea\r\nTotal\r\n\x0cThank you");
    healthy(&[b"\x1b@\x1f\x02\x0c", top, bottom, top, bottom].concat());
}
