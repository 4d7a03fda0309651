//! The input options, through the program.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

const FTDI: &str = "tests/data/logs/usbpcap249_ftdi.pcapng";

fn decode(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_poletap"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command.args(["decode", "--format", "json"]).args(arguments).stdin(Stdio::null());
    command
}

/// The hex of a line of output that is a frame from the host.
fn host_hex(line: &str) -> Option<String> {
    let frame: serde_json::Value = serde_json::from_str(line).unwrap();
    (frame["type"] == "frame" && frame["dir"] == "host").then(|| frame["hex"].as_str().unwrap().into())
}

fn sent(arguments: &[&str]) -> String {
    let output = decode(arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap().lines().filter_map(host_hex).collect()
}

fn error(arguments: &[&str]) -> String {
    let output = decode(arguments).output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), &b""[..]), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_paste_is_bytes_however_short() {
    assert_eq!(sent(&["--hex", "1B 40 0C"]), "1b400c");
    assert_eq!(sent(&["--hex", "0x1b,0x40"]), "1b40");
    assert_eq!(sent(&["--hex", "FF FF"]), "ffff");
    assert_eq!(sent(&["--hex", "27, 81,65"]), "278165");
    assert_eq!(sent(&["--hex", "27 64"]), "2764");
    assert_eq!(sent(&["--hex", "31 42 20 34 30"]), "3142203430");
    assert_eq!(sent(&["--paste", "Chr(27) & \"@\""]), "1b40");
    assert_eq!(sent(&["--paste", "-61 100"]), "c364");
    assert_eq!(sent(&["--paste", "27 64", "--input", "decimal"]), "1b40");
    assert!(error(&["--paste", "port.Write(total);"]).contains("`total`"));
    assert!(error(&["--hex", "1B 4O 0C"]).contains("not `4O`"));
    assert!(error(&["--hex", " "]).contains("given none"));
}

#[test]
fn an_input_that_cannot_be_read_is_named() {
    let empty = tempfile::NamedTempFile::new().unwrap();
    assert!(error(&["no-such.log"]).starts_with("error: cannot read no-such.log: "));
    assert!(error(&["tests"]).starts_with("error: tests is a directory"));
    assert!(error(&[empty.path().to_str().unwrap()]).ends_with(" is empty\n"));
    assert_eq!(error(&[]), "error: standard input is empty\n");
}

#[test]
fn conversations_are_listed_and_chosen() {
    let output = decode(&[FTDI, "--list-conversations"]).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    let listing = [
        " NO.    HOST BYTES  DEVICE BYTES  CONVERSATION\n",
        "   1            67             1  USB 1.5 (FTDI, 0403:6001)  <- likeliest\n",
        "   2           124            52  USB 1.3 (storage, 0781:5567)\n",
    ];
    assert_eq!(String::from_utf8(output.stdout).unwrap(), listing.concat());
    assert!(sent(&[FTDI, "--conversation", "2"]).starts_with("55534243"));
    assert_eq!(sent(&[FTDI, "--swap-directions"]), "12");
}

#[test]
fn a_format_is_named_in_any_case_or_by_its_program() {
    let dump = "tests/data/logs/xxd.txt";
    assert!(sent(&[dump, "--input", "XXD"]).starts_with("1b400c"));
    assert!(sent(&[dump, "--input", "raw"]).starts_with("30303030"));
    assert!(error(&[dump, "--input", "portmon"]).contains("`portmon`"));
}

#[test]
fn a_pipe_is_decoded_while_it_is_still_open() {
    let mut child = decode(&[]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"> 2026/03/14 10:15:30.1  length=2 from=0 to=1\n 1b 40\n").unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.find_map(|line| host_hex(&line.unwrap())).unwrap(), "1b40");
    drop(input);
    assert!(child.wait().unwrap().success());
}
