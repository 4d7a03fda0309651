//! The program from outside, with its whole output.

#![cfg(feature = "cli")]

mod decode;
mod diagnose;
mod docs;
mod files;
mod screen;
mod summaries;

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

fn stdout_of(output: Output) -> String {
    assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn printed(args: &[&str]) -> String {
    stdout_of(poletap(args).output().unwrap())
}

fn json(args: &[&str]) -> serde_json::Value {
    serde_json::from_str(&printed(&[args, &["--format", "json"]].concat())).unwrap()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The message of a command that must fail.
fn refusal(args: &[&str]) -> String {
    let output = poletap(args).output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), &b""[..]), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

/// `expected` starts on a line of its own, to keep its columns straight.
#[track_caller]
fn assert_lines(actual: &str, expected: &str) {
    assert!(actual == &expected[1..], "the output is:\n{actual}");
}
