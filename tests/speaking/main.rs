//! `show`, `probe` and `translate` from outside. What they write is read back with `poletap screen`.

#![cfg(feature = "cli")]

mod cable;
mod probe;
mod show;
mod translate;

use std::process::Output;

use assert_cmd::Command;

/// The program, started in the root of the package, with no say from the environment about its looks.
fn poletap(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_poletap"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(args);
    for variable in ["COLUMNS", "NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
        command.env_remove(variable);
    }
    command
}

/// What a command that must succeed writes, and its messages.
#[track_caller]
fn run(command: &mut Command) -> (Vec<u8>, String) {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let messages = String::from_utf8(stderr).unwrap();
    assert!(status.success(), "{messages}");
    (stdout, messages)
}

#[track_caller]
fn printed(args: &[&str]) -> String {
    String::from_utf8(run(&mut poletap(args)).0).unwrap()
}

#[track_caller]
fn json(args: &[&str]) -> serde_json::Value {
    serde_json::from_str(&printed(&[args, &["--format", "json"]].concat())).unwrap()
}

/// The message of a command that must fail before it writes anything.
#[track_caller]
fn refusal(args: &[&str]) -> String {
    let output = poletap(args).output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), &b""[..]), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

/// The rows that a display in `mode` shows for `bytes`, without the blanks at their ends.
fn shown(bytes: &[u8], mode: &str) -> Vec<String> {
    let (document, _) = run(poletap(&["screen", "--input=raw", "--format=json", "--mode", mode]).write_stdin(bytes));
    let document: serde_json::Value = serde_json::from_slice(&document).unwrap();
    document["rows"].as_array().unwrap().iter().map(|row| row.as_str().unwrap().trim_end().to_owned()).collect()
}

#[test]
fn the_examples_in_the_docs_show_real_output() {
    let mut checked = 0;
    for page in ["show", "probe", "translate"] {
        let text = std::fs::read_to_string(format!("{}/docs/{page}.md", env!("CARGO_MANIFEST_DIR"))).unwrap();
        for block in text.split("```console\n$ poletap ").skip(1) {
            let (command, expected) = block.split_once("```").unwrap().0.split_once('\n').unwrap();
            let parts = command.split('"').enumerate();
            let args =
                parts.flat_map(|(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
            let (output, messages) = run(&mut poletap(&args.collect::<Vec<_>>()));
            let actual = String::from_utf8(output).unwrap() + &messages;
            // The suggested ports differ by system.
            assert!(
                actual == expected || (cfg!(windows) && actual.contains("--host")),
                "`{command}` prints:\n{actual}"
            );
            checked += 1;
        }
    }
    assert!(checked >= 4, "only {checked} blocks");
}
