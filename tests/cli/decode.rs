use std::io::Read;
use std::process::{Command, Stdio};

use crate::{assert_lines, hex, poletap, printed, stdout_of};

const SALE: &[u8] = b"\x1b@\x1f$\x01\x02Caf\x82 \"x\"\x1b~\x1b=\x01Thanks\n\x1dV\x00\x1b=\x02\x1fX\x09";

#[test]
fn table() {
    assert_lines(
        &printed(&["decode", "--hex", &hex(SALE)]),
        r#"
 offset route   bytes                    mnemonic  meaning
        read as escpos
      0 display 1B 40                    ESC @     reset to the power-on state
      2 display 1F 24 01 02              US $      cursor to column 1, row 2
      6 display 43 61 66 82 20 22 78 22  text      "Café "x""
     14 display 1B 7E                    ESC ~     not a command in ESC/POS
     16 printer 1B 3D 01                 ESC =     select printer
     19 printer 54 68 61 6E 6B 73        text      "Thanks"
     25 printer 0A                       LF        print the line
     26 printer 1D 56 00                 GS V      full cut
     29 display 1B 3D 02                 ESC =     select display
     32 display 1F 58 09                 US X      brightness ?% [percent 09 is out of range]
"#,
    );
}

#[test]
fn the_table_has_times_and_fits_the_terminal() {
    let log = "> 2026/03/14 10:15:30.000250000  length=26 from=0 to=25\n \
               1b 51 41 57 68 6f 6c 65 67 72 61 69 6e 20 6f 61 74 20 62 69 73 63 75 69 74 0d\n\
               < 2026/03/14 10:15:31.000500000  length=1 from=0 to=0\n 13\n";
    assert_lines(
        &stdout_of(poletap(&["decode"]).env("COLUMNS", "72").write_stdin(log).output().unwrap()),
        r#"
 offset time         route   bytes     mnemonic  meaning
                     read as cd5220
      0 10:15:30.250 display 1B 51 41+ ESC Q A   top row [longer than 
                                                 20] "Wholegrain oat 
                                                 biscuit"
      0 10:15:31.500 <device 13        data      XOFF: the device asks 
                                                 the host to wait
"#,
    );
}

#[test]
fn json_lines() {
    assert_lines(
        &printed(&["decode", "--format", "json", "--only", "display", "--hex", &hex(SALE)]),
        r#"
{"type":"frame","offset":0,"hex":"1b40","dir":"host","route":"display","set":"escpos","kind":"command","op":"reset","mnemonic":"ESC @","summary":"reset to the power-on state"}
{"type":"frame","offset":2,"hex":"1f240102","dir":"host","route":"display","set":"escpos","kind":"command","op":"move-to","mnemonic":"US $","args":{"column":1,"row":2},"summary":"cursor to column 1, row 2"}
{"type":"frame","offset":6,"hex":"4361668220227822","dir":"host","route":"display","set":"escpos","kind":"text","op":"text","mnemonic":"text","summary":"\"Café \"x\"\"","text":"Café \"x\""}
{"type":"frame","offset":14,"hex":"1b7e","dir":"host","route":"display","set":"escpos","kind":"unknown","op":"unknown","mnemonic":"ESC ~","summary":"not a command in ESC/POS"}
{"type":"frame","offset":29,"hex":"1b3d02","dir":"host","route":"display","set":"escpos","kind":"command","op":"select","mnemonic":"ESC =","args":{"device":"display"},"summary":"select display"}
{"type":"frame","offset":32,"hex":"1f5809","dir":"host","route":"display","set":"escpos","kind":"command","op":"brightness","mnemonic":"US X","args":{"percent":null},"summary":"brightness ?% [percent 09 is out of range]"}
"#,
    );
}

#[test]
fn findings_are_marked_at_their_frames() {
    let args = ["decode", "--findings", "--hex", "0C 1F 24 00 00 1F 24 00 01"];
    assert_lines(
        &printed(&args),
        r#"
 offset route   bytes                    mnemonic  meaning
        read as escpos
      0 display 0C                       CLR       clear the screen
      1 display 1F 24 00 00              US $      cursor to column 0, row 0 [column 00 is out of range]
        ^ error[bad-parameter]: US $: column 00 is out of range
          fix: send numbers that count from 1, not from 0: 1F 24 01 01
      5 display 1F 24 00 01              US $      cursor to column 0, row 1 [column 00 is out of range]
        ^ error[bad-parameter]: US $: column 00 is out of range
"#,
    );
    let lines = printed(&[&args[..], &["--format", "json"]].concat());
    let records: Vec<serde_json::Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let outline: Vec<_> =
        records.iter().map(|record| (record["type"].as_str().unwrap(), record["offset"].as_u64().unwrap())).collect();
    assert_eq!(outline, [("frame", 0), ("frame", 1), ("finding", 1), ("frame", 5), ("finding", 5)]);
    assert_eq!(records[2]["code"], "bad-parameter");
}

#[test]
fn colour_is_for_terminals_and_yields_to_no_color() {
    let has_colour = |variables: &[&str]| {
        let mut command = poletap(&["decode", "--hex", "0C 1B 7E"]);
        stdout_of(command.envs(variables.iter().map(|name| (name, "1"))).output().unwrap()).contains('\x1b')
    };
    assert!(!has_colour(&[]));
    assert!(has_colour(&["CLICOLOR_FORCE"]));
    assert!(!has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn an_export_reads_back_as_the_same_frames() {
    let capture = "captures/pythonescpos-escpos-passthrough.bin";
    let export = poletap(&["decode", capture, "--format", "pcap"]).output().unwrap().stdout;
    let read_back = stdout_of(poletap(&["decode", "--format", "json"]).write_stdin(export).output().unwrap());
    assert_eq!(read_back, printed(&["decode", capture, "--format", "json"]));
}

#[test]
fn the_decoding_options_take_effect() {
    let last = |options: &[&str], bytes| {
        printed(&[&["decode", "--hex", bytes], options].concat()).lines().last().unwrap().to_owned()
    };
    assert!(last(&["--code-page", "1251"], "0C D7 E0 E9").ends_with("\"Чай\""));
    assert!(last(&["--model", "samsung-20l203"], "1B 74 02").ends_with("code page cp866"));
    assert!(last(&["--set", "ESC/POS"], "11").ends_with("not a command in ESC/POS"));
    assert!(last(&["--dissector", "dissectors/examples/ncr-7454.toml"], "1B 02 1B 13 3C").ends_with("column 1, row 4"));
    assert!(last(&["--selectors", "anywhere"], "1B 3D 01 1D 28 4C 09 00 1B 3D 02 0C").ends_with("clear the screen"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = tempfile::tempdir().unwrap();
    let capture = folder.path().join("long.bin");
    std::fs::write(&capture, SALE.repeat(5000)).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_poletap"));
    let mut child = command.arg("decode").arg(capture).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}
