//! The logs of monitors, terminals and logic analyzers.

use std::time::Duration;

use poletap::Direction::Host;
use poletap::capture::{self, Options};

use crate::support::{REPLY, Reading, read, read_with, single_bytes, writes};
use crate::writers;

const TWO_PORTS: &str = "\
0 0.001 scale.exe IRP_MJ_WRITE COM10 SUCCESS Length 8: 57 0D 57 0D 57 0D 57 0D
1 0.001 pos.exe IOCTL_SERIAL_SET_BAUD_RATE COM1 SUCCESS Rate: 19200
2 0.001 scale.exe IOCTL_SERIAL_SET_BAUD_RATE COM10 SUCCESS Rate: 1200
3 0.001 pos.exe IOCTL_SERIAL_SET_LINE_CONTROL COM1 SUCCESS StopBits: 2 Parity: EVEN WordLength: 7
4 0.001 pos.exe IRP_MJ_WRITE COM1 SUCCESS Length 3: 0C 48 69
";

#[test]
fn every_log_gives_back_both_sides() {
    for seed in 0..3 {
        let writes = writes(seed);
        for log in writers::monitors(&writes) {
            let reading = read(single_bytes(&log.text));
            assert_eq!(reading.format(), Some(log.format), "{}", log.name);
            reading.assert_exact(&writes.concat(), log.name);
            assert_eq!(reading.device, REPLY, "{}", log.name);
        }
    }
}

#[test]
fn dated_logs_agree_on_the_time() {
    let logs = writers::monitors(&[b"\x1b@".to_vec()]);
    let dated: Vec<_> = logs.iter().filter(|log| log.text.contains("2026")).collect();
    assert_eq!(dated.len(), 9);
    for log in dated {
        let last = *read(single_bytes(&log.text)).times.last().unwrap();
        assert_eq!(last, Some(Duration::from_millis(1_773_483_330_100)), "{}", log.name);
    }
}

#[test]
fn socat_pads_microseconds_to_nine_digits() {
    let time = |digits| {
        let log = format!("> 2026/03/14 10:15:30.{digits}  length=1 from=0 to=0\n 0c\n");
        read(log).times[0].unwrap().subsec_micros()
    };
    assert_eq!([time("000197964"), time("197964"), time("197964000")], [197_964; 3]);
}

#[test]
fn a_transfer_that_is_cut_leaves_a_gap_where_it_was_cut() {
    let portmon = "0 0.1 a.exe IRP_MJ_WRITE COM1 SUCCESS Length 9: 1B 40\n\
                   1 0.1 a.exe IRP_MJ_WRITE COM1 SUCCESS Length 1: 0C\n";
    let short = "> 2026/03/14 10:15:30.1  length=9 from=0 to=8\n 1b 40\n\
                 > 2026/03/14 10:15:30.2  length=1 from=9 to=9\n 0c\n";
    let skipping = &short.replace("length=9", "length=2");
    for (log, cause) in [(portmon, "Max Output Bytes"), (short, "fewer"), (skipping, "skips")] {
        let reading = read(log);
        assert_eq!((&reading.host[..], &reading.gaps[..]), (&b"\x1b@\x0c"[..], &[(Host, 2)][..]));
        assert!(reading.warns_that(cause), "{:?}", reading.warnings);
    }
}

#[test]
fn the_likeliest_port_is_read_with_its_own_settings() {
    let reading = read(TWO_PORTS);
    reading.assert_exact(b"\x0cHi", "COM1");
    assert_eq!(reading.line, ["port set to 19200 baud", "port set to 7E2"]);
    assert!(reading.notes_that("reading COM1, the likeliest of 2"));
}

#[test]
fn ports_can_be_listed_and_chosen() {
    let all = capture::conversations(TWO_PORTS.as_bytes(), &Options::default()).unwrap();
    let listed: Vec<_> = all.iter().map(|it| (it.to_string(), it.host_bytes, it.is_likeliest)).collect();
    assert_eq!(listed, [("COM10".into(), 8, false), ("COM1".into(), 3, true)]);

    let length = |which: &str| read_with(TWO_PORTS, |it| it.conversation = Some(which.into())).host.len();
    assert_eq!([length("1"), length("2"), length("com1"), length("COM10")], [8, 3, 3, 8]);

    let mut options = Options::default();
    options.conversation = Some("COM7".into());
    let error = Reading::of(TWO_PORTS.as_bytes(), &options).unwrap_err();
    assert!(error.to_string().contains("no conversation `COM7`"));
}

#[test]
fn sides_that_look_swapped_are_pointed_out_and_can_be_swapped() {
    let log = "< 2026/03/14 10:15:30.1  length=3 from=0 to=2\n 1b 40 0c\n";
    assert!(read(log).warns_that("--swap-directions"));
    read_with(log, |it| it.swap_directions = true).assert_exact(b"\x1b@\x0c", "swapped");
}

#[test]
fn putty_sessions_follow_each_other_without_their_banners() {
    let rule = "=~=~=~=~=~=~=~=~=~=~=~=";
    let banner = format!("{rule} PuTTY log 2026.03.14 10:15:30 {rule}\r\n").into_bytes();
    let bytes = [&writes(1).concat()[..], b"\n```\n\n\x1a"].concat();
    read([&banner[..], &bytes, &banner, &bytes].concat()).assert_exact(&bytes.repeat(2), "PuTTY");
}

#[test]
fn docklight_remarks_are_not_data() {
    let entry = |data| format!("14.03.2026 10:15:30.120 [TX] - {data}\n");
    for data in ["1B 40 0C clears row 10", "1B 40 0C  20 blanks", "1B 40 0C ok"] {
        let reading = read(entry(data));
        reading.assert_exact(b"\x1b@\x0c", data);
        assert!(reading.notes_that("line 1"));
    }
    for data in ["1B zz 0C", "1B 40 0"] {
        assert!(read(entry("0C") + &entry(data)).warns_that("line 2"), "{data}");
    }
}

#[test]
fn saleae_reads_quoted_characters_and_times_before_the_trigger() {
    let cells = ["\"\\x1B\"", "\",\"", "\"\"\"\"", "\"\n\"", "\" \"", "\"7\""];
    let rows = cells.iter().zip(-2..).map(|(cell, at)| format!("\"Async\",\"data\",{at},1e-3,{cell}\n"));
    let reading = read("name,type,start_time,duration,\"data\"\n".to_owned() + &rows.collect::<String>());
    reading.assert_exact(b"\x1b,\"\n 7", "Logic 2");
    assert_eq!(reading.times[5], Some(Duration::from_secs(5)));
}

#[test]
fn an_analyzer_s_framing_errors_are_passed_on() {
    let saleae = "Time [s],Value,Parity Error,Framing Error\n0.1,0xE0,,Error\n";
    for log in [saleae, "uart-1: E0\nuart-1: Frame error\n"] {
        assert!(read(log).warns_that("errors"), "{log}");
    }
}
