//! Finding the port among a traced program's descriptors.

use poletap::Direction::Host;

use crate::support::{read, refusal};

const OPEN: &str = "openat(AT_FDCWD, \"/dev/ttyUSB0\", O_RDWR|O_NOCTTY) = 3\n";

#[test]
fn only_the_bytes_that_a_write_took_are_sent() {
    let calls = r#"write(3, "\33@Total", 7) = 4
        write(3, "tal", 3) = -1 EAGAIN (Resource temporarily unavailable)
        write(3, "tal", 3) = 3"#;
    read(OPEN.to_owned() + calls).assert_exact(b"\x1b@Total", "partial");
}

#[test]
fn a_cut_string_is_a_gap_unless_a_dump_follows() {
    let cut = OPEN.to_owned() + "write(3, \"\\33@\"..., 4) = 4\n";
    let reading = read(&cut);
    assert_eq!(reading.gaps, [(Host, 2)]);
    assert!(reading.warns_that("strace -s"));
    read(cut + " | 00000  1b 40 31 32      .@12     |\n").assert_exact(b"\x1b@12", "dumped");
}

#[test]
fn a_cut_string_elsewhere_is_no_concern() {
    let calls = "write(1, \"a long\"..., 99) = 99\nwrite(3, \"\\f\", 1) = 1\n";
    read(OPEN.to_owned() + calls).assert_exact(b"\x0c", "stdout");
}

#[test]
fn a_child_that_reuses_the_descriptor_leaves_the_parent_s_alone() {
    let calls = r#"8 close(3) = 0
        8 openat(AT_FDCWD, "log", O_WRONLY) = 3
        7 write(3, "\fA", 2) = 2
        8 write(3, "noise", 5) = 5
        8 +++ exited with 0 +++
        9 write(3, "B", 1 <unfinished ...>
        7 futex(0x1, FUTEX_WAKE, 1) = 0
        9 <... write resumed>) = 1"#;
    read(format!("7 {OPEN}{calls}")).assert_exact(b"\x0cAB", "fork");
}

#[test]
fn a_redirection_and_a_reopening_are_followed() {
    let calls = r#"dup2(3, 1) = 1
        close(3) = 0
        write(1, "\fA", 2) = 2
        openat(AT_FDCWD, "/dev/ttyUSB0", O_WRONLY) = 4
        write(4, "B", 1strace: Process 9 attached
) = 1"#;
    read(OPEN.to_owned() + calls).assert_exact(b"\x0cAB", "shell");
}

#[test]
fn a_port_opened_before_the_trace_is_known_by_its_bytes() {
    let calls = "write(5, \"sale 12 opened by clerk 3\\n\", 26) = 26\nwrite(9, \"\\fHi\", 3) = 3\n";
    read(calls).assert_exact(b"\x0cHi", "attached");
}

#[test]
fn port_settings_are_kept() {
    let calls = r#"ioctl(3, TCSETS, {OPOST|ONLCR, B2400|CS7|CSTOPB|PARENB|PARODD}) = 0
        ioctl(3, TIOCMBIC, [TIOCM_DTR]) = 0
        write(3, "\n", 1) = 1"#;
    let reading = read(OPEN.to_owned() + calls);
    assert_eq!(reading.line, ["port set to 2400 baud", "port set to 7O2", "DTR dropped"]);
    assert!(reading.warns_that("ONLCR"));
}

#[test]
fn a_trace_without_a_port_is_refused() {
    let calls = "openat(AT_FDCWD, \"log\", O_WRONLY) = 3\nwrite(3, \"hello\\n\", 6) = 6\n";
    assert!(refusal(calls).contains("--list-conversations"));
}
