//! Bad files and options get a clear message, and nothing is lost.

use std::fs;
use std::path::Path;

use crate::{poletap, refusal};

const CAPTURE: &str = "captures/composite-logic-passthrough.bin";

fn name(path: &Path) -> &str {
    path.to_str().unwrap()
}

#[test]
fn split_writes_each_devices_bytes_and_replaces_old_files() {
    let folder = tempfile::tempdir().unwrap();
    let (display, printer) = (folder.path().join("display"), folder.path().join("printer"));
    fs::write(&display, "much older and longer").unwrap();
    let bytes = "61 1B 3D 01 62 1B 3D 03 63 1B 3D 00 64";
    let run = poletap(&["split", "--hex", bytes, "--display", name(&display), "--printer", name(&printer)])
        .assert()
        .success();
    assert_eq!([fs::read(display).unwrap(), fs::read(printer).unwrap()], [b"ac", b"bc"]);
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains("warning: 1 byte went to neither device"));
}

#[test]
fn a_mistake_is_named_and_touches_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new, empty, archive, table] =
        ["old", "new", "empty", "archive", "table.toml"].map(|file| folder.path().join(file));
    fs::write(&old, "precious").unwrap();
    fs::write(&empty, "").unwrap();
    fs::write(&archive, b"PK\x03\x04\x14\0\0\0\x08\0 and so on").unwrap();
    fs::write(&table, "\u{FEFF}name = \"mine\"\r\nextends = [\"nothing\"]\r\n").unwrap();
    let cases: [(&[&str], &str); 7] = [
        (&["missing.bin"], "missing.bin"),
        (&[name(&empty)], "is empty"),
        (&[name(&archive)], "archive"),
        (&[CAPTURE, "--set", "epson"], "`epson` is not a command set. Did you mean `escpos`?"),
        (&[CAPTURE, "--code-page", "1234"], "not a known code page"),
        (&[CAPTURE, "--dissector", name(&table)], "table.toml:2: no table is called `nothing`"),
        (&[CAPTURE, "--dissector", "missing.toml"], "cannot read the dissector missing.toml"),
    ];
    for (args, cause) in cases {
        let commands: [&[&str]; 3] = [
            &["decode", "-o", name(&old)],
            &["diagnose", "-o", name(&new)],
            &["split", "--display", name(&old), "--printer", name(&new)],
        ];
        for command in commands {
            let message = refusal(&[command, args].concat());
            assert!(message.starts_with("error: ") && message.contains(cause), "{message}");
            assert_eq!(fs::read(&old).unwrap(), b"precious");
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4, "{command:?} {args:?} left a file");
        }
    }
}

#[test]
fn no_output_replaces_the_input_under_any_name() {
    let folder = tempfile::tempdir().unwrap();
    let [input, link, other] = ["input", "link", "other"].map(|file| folder.path().join(file));
    fs::write(&input, b"\x0cHi").unwrap();
    fs::hard_link(&input, &link).unwrap();
    assert!(refusal(&["decode", name(&input), "-o", name(&link)]).contains("is the input"));
    assert!(
        refusal(&["split", name(&input), "--display", name(&other), "--printer", name(&input)])
            .contains("is the input")
    );
    assert!(
        refusal(&["split", name(&input), "--display", name(&other), "--printer", name(&other)])
            .contains("name two files")
    );

    let mut from_stdin = std::process::Command::new(env!("CARGO_BIN_EXE_poletap"));
    from_stdin.args(["decode", "-o", name(&input)]).stdin(fs::File::open(&input).unwrap());
    assert_eq!(from_stdin.output().unwrap().status.code(), Some(2));
    assert_eq!(fs::read(&input).unwrap(), b"\x0cHi");
    assert!(!other.exists());
}
