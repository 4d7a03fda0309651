//! The tap on Linux's own drivers for a 16550A and an FTDI adapter, which QEMU emulates.
//!
//! This is no part of plain `cargo test`. `.ci/qemu` makes the guest and runs it. QEMU's ports are always ready, take
//! bytes at any rate, and know no fault but a break.

#![cfg(target_os = "linux")]

mod guest;

use self::guest::{ADAPTER, Guest};

#[track_caller]
fn assert_says(output: &str, text: &str) {
    assert!(output.contains(text), "no {text:?} in:\n{output}");
}

#[test]
fn two_real_ports_carry_every_byte_report_breaks_and_are_put_back() {
    let (guest, bytes) = (Guest::boot(), Vec::from_iter(0..=255));
    assert_says(&guest.run("cat /proc/tty/driver/serial"), "1: uart:16550A");
    assert_says(&guest.run("poletap ports"), "0403:6001");
    let settings = || guest.run("stty -g -F /dev/ttyS1 && stty -g -F /dev/ttyUSB0");
    let before = settings();
    guest.start_tap("--host /dev/ttyS1 --device /dev/ttyUSB0 --baud 115200 --line 8E1 --record shop.pcapng");
    assert_ne!(settings(), before);

    // QEMU's adapter announces a break without the NUL that the driver looks for, so only the UART gets one.
    guest.control("chardev-send-break uart");
    guest.await_tap("break on the line from the host");
    for (from, to) in [(&guest.uart, &guest.ftdi), (&guest.ftdi, &guest.uart)] {
        // A break that was forwarded would come first, as a NUL, and shift all these.
        from.send(&bytes);
        to.assert_gets(&bytes);
    }

    let log = guest.stop_tap();
    assert_says(&log, "256 bytes from the host, 256 from the device");
    assert!(!log.contains("cannot do"), "{log}");
    assert_eq!(settings(), before);
    let recording = guest.run("poletap decode shop.pcapng");
    for event in ["115200 baud", "8E1", "DTR raised", "DSR raised", "break on the line from the host"] {
        assert_says(&recording, event);
    }
}

#[test]
fn a_stop_delivers_a_whole_receipt_and_so_does_replay() {
    let (guest, receipt) = (Guest::boot(), "Coffee         2.50\n".repeat(150));
    guest.run("yes 'Coffee         2.50' | head -n 150 >receipt");
    for (port, wire) in [("/dev/ttyS1", &guest.uart), ("/dev/ttyUSB0", &guest.ftdi)] {
        guest.start_tap(&format!("--host pty:pole --device {port} --flow dsr"));
        guest.run("cat receipt >pole");
        assert_says(&guest.stop_tap(), "3000 bytes from the host");
        wire.assert_gets(receipt.as_bytes());

        guest.run(&format!("poletap replay receipt --input raw --baud 115200 --to {port}"));
        wire.assert_gets(receipt.as_bytes());
    }
}

#[test]
fn a_port_in_use_is_left_alone_and_a_rate_out_of_reach_is_reported() {
    let guest = Guest::boot();
    guest.run("stty -F /dev/ttyS1 4800; sleep 1000 </dev/ttyS1 &");
    guest.await_output("readlink /proc/$!/fd/0 && cat /proc/$!/comm", "ttyS1\nsleep");
    let (refusal, status) = guest.try_run("poletap tap --listen-only --host /dev/ttyS1");
    assert_says(&refusal, "the port is busy, as sleep (process ");
    assert_eq!((status, &*guest.run("stty -F /dev/ttyS1 speed")), (2, "4800\n"));
    guest.try_run("kill $! && wait $!");

    guest.start_tap("--listen-only --host /dev/ttyS1 --baud 250000");
    let log = guest.stop_tap();
    assert_says(&log, "/dev/ttyS1 cannot do 250000 baud 8N1; it runs at 4800 baud 8N1");
    assert_says(&log, "port set to 4800 baud");
}

#[test]
fn an_adapter_is_followed_to_its_new_name() {
    let guest = Guest::boot();
    guest.start_tap("--host /dev/ttyS1 --device /dev/ttyUSB0");
    guest.control("device_del adapter");
    guest.await_tap("/dev/ttyUSB0 is unplugged");
    guest.control("device_add usb-serial,chardev=spare,serial=OTHER,always-plugged=on");
    guest.await_output("ls /dev", "ttyUSB0");
    guest.control(&format!("device_add {ADAPTER}"));
    guest.await_tap("device: /dev/ttyUSB1 connected");
    guest.uart.send(b"Back");
    guest.ftdi.assert_gets(b"Back");
}
