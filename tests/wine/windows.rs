//! What is different on Windows.

use std::fs::{self, File};
use std::io::Read;
use std::process::Command;
use std::thread;
use std::time::Duration;

use rustix::termios::{Winsize, tcsetwinsize};

use crate::cable;
use crate::platform::program;
use crate::rig::*;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A program in a console of its own, as Explorer starts it. Wine's console knows no escape sequences, like that of
/// Windows 7.
struct Window {
    program: Running,
    terminal: cable::Cable,
    shown: String,
}

impl Window {
    fn open(mut command: Command, args: &[&str]) -> Self {
        let terminal = cable::Cable::new();
        tcsetwinsize(&terminal.far, Winsize { ws_row: 40, ws_col: 120, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
        command.env("TERM", "xterm");
        let end = || cable::open_port(&terminal.port);
        let program = Running::spawn(command, args, |command| _ = command.stdin(end()).stdout(end()).stderr(end()));
        Self { program, terminal, shown: String::new() }
    }

    /// Wine may move the cursor in place of a space, so this takes one word.
    #[track_caller]
    fn await_word(&mut self, word: &str) {
        eventually(word, || {
            self.look();
            self.shown.contains(word)
        });
    }

    #[track_caller]
    fn await_end(&mut self) -> Option<i32> {
        eventually("the program to end", || {
            self.look();
            self.program.child.try_wait().unwrap().is_some()
        });
        self.program.wait().code()
    }

    fn look(&mut self) {
        let (mut buffer, mut far): (_, &File) = ([0; 4096], &self.terminal.far);
        while has_bytes(far, Duration::ZERO) {
            let count = far.read(&mut buffer).unwrap();
            self.shown += &String::from_utf8_lossy(&buffer[..count]);
        }
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        if thread::panicking() {
            eprintln!("the window showed:\n{:?}", self.shown);
        }
    }
}

#[test]
fn the_readme_shows_what_the_program_prints() {
    let readme = fs::read_to_string(format!("{ROOT}/README.md")).unwrap();
    let blocks: Vec<_> = readme.split("```console\n$ ").skip(1).collect();
    assert!(!blocks.is_empty());
    for block in blocks {
        let (command, expected) = block.split_once("```").unwrap().0.split_once('\n').unwrap();
        let args = command.strip_prefix("cargo run --release -- ").or(command.strip_prefix("poletap ")).unwrap();
        // Every other piece between double quotes is one argument.
        let words = |(index, piece): (usize, &str)| match index % 2 {
            0 => piece.split_whitespace().map(str::to_owned).collect(),
            _ => vec![piece.to_owned()],
        };
        let output = poletap().args(args.split('"').enumerate().flat_map(words)).current_dir(ROOT).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{command}");
    }
}

#[test]
fn a_double_click_says_what_to_do_and_waits() {
    let mut window = Window::open(poletap(), &[]);
    window.await_word("address");
    window.await_word("window.");
    assert!(window.program.child.try_wait().unwrap().is_none());
    send(&window.terminal.far, b"\r");
    assert_eq!(window.await_end(), Some(0));
}

#[test]
fn a_dropped_log_is_diagnosed() {
    let log = format!("Z:{ROOT}/captures/wrong-mode.bin").replace('/', "\\");
    let mut window = Window::open(poletap(), &[&log]);
    window.await_word("CD5220");
    window.await_word("window.");
    send(&window.terminal.far, b"\r");
    assert_ne!(window.await_end(), Some(2));
}

#[test]
fn in_a_command_prompt_nothing_waits() {
    let path = format!("Z:{}", program().display()).replace('/', "\\");
    let mut window = Window::open(Command::new("wine"), &["cmd", "/c", &path]);
    window.await_word("Usage:");
    assert_eq!(window.await_end(), Some(2));
}

#[test]
fn the_view_works_on_a_console_without_escape_sequences() {
    let mut window = Window::open(poletap(), &["view", "--hex", "0C 43 6F 66 66 65 65"]);
    window.await_word("Coffee");
    send(&window.terminal.far, b"q");
    assert_eq!(window.await_end(), Some(0));
}

#[test]
fn a_port_may_be_named_in_any_of_its_spellings() {
    let device = Cable::new();
    for name in [device.port.to_lowercase(), format!("{}:", device.port), format!(r"\\.\{}", device.port)] {
        assert!(Running::poletap(&["replay", "--hex", "48 69", "--to", &name]).wait().success(), "{name}");
        assert_arrives(b"Hi", &device.far);
    }
}

#[test]
fn rotation_finds_an_earlier_run_whose_name_differs_in_case() {
    let folder = Folder::new();
    fs::write(folder.path("rot-00005.pcapng"), "yesterday").unwrap();
    let record = folder.path("ROT.pcapng");
    let args = ["tap", "--host", "listen:0", "--device", "none", "--record", &record, "--rotate", "1MB"];
    assert_fails(&args, "replace it with --force");
}

#[test]
fn a_virtual_port_is_left_to_com0com() {
    assert_fails(&["tap", "--host", "pty:pole", "--device", "none"], "com0com");
}
