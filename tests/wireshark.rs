//! Our files, dissector and installation, as the real tshark sees them.

#![cfg(all(unix, feature = "cli"))]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const RECORDING: &str = "tests/data/pcapng/v1-recording.pcapng";
const EXPORT: &str = "tests/data/pcapng/v1-export.pcapng";
const COMPLAINTS: &str = "_ws.malformed || _ws.expert.severity >= warning";

/// A user with a home folder of their own.
struct User(TempDir);

impl User {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with_poletap_installed() -> Self {
        let user = Self::new();
        user.poletap(&["wireshark", "install"]);
        user
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self, program: impl AsRef<Path>, args: &[&str]) -> Vec<String> {
        let mut command = Command::new(program.as_ref());
        command.env("HOME", self.0.path()).env_remove("XDG_CONFIG_HOME");
        let output = command.env_remove("WIRESHARK_CONFIG_DIR").args(args).output().unwrap();
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && !messages.contains("Lua"), "{messages}");
        String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect()
    }

    fn poletap(&self, args: &[&str]) -> Vec<String> {
        self.run(env!("CARGO_BIN_EXE_poletap"), args)
    }

    /// A line for each packet that passes `filter`, with tabs between `fields`.
    fn fields(&self, file: &str, filter: &str, fields: &[&str]) -> Vec<String> {
        let mut args = vec!["-r", file, "-Y", filter, "-T", "fields"];
        args.extend(fields.iter().flat_map(|field| ["-e", field]));
        self.run("tshark", &args)
    }

    /// A copy of `file` in which the first `old` is replaced.
    fn altered(&self, file: &str, old: &[u8], new: &[u8]) -> String {
        let (mut bytes, copy) = (fs::read(file).unwrap(), self.path("altered.pcapng"));
        let at = memchr::memmem::find(&bytes, old).unwrap();
        bytes[at..][..new.len()].copy_from_slice(new);
        fs::write(&copy, bytes).unwrap();
        copy.to_str().unwrap().to_owned()
    }
}

#[test]
#[ignore = "needs tshark"]
fn stock_tshark_shows_summaries_and_has_no_complaint() {
    let user = User::new();
    let labels = user.fields(EXPORT, "", &["exported_pdu.col_proto_str"]);
    assert!(labels[1].ends_with(",to display: \"Café\""), "{labels:?}");
    assert!(user.run("tshark", &["-r", RECORDING])[0].contains("port set to 9600 baud"));
    for file in [RECORDING, EXPORT] {
        assert_eq!(user.fields(file, COMPLAINTS, &["frame.number"]), [""; 0]);
    }
}

#[test]
#[ignore = "needs tshark"]
fn the_dissector_has_the_values_of_the_json() {
    let user = User::with_poletap_installed();
    let export = user.path("sale.pcapng");
    let export = export.to_str().unwrap();
    let sale = ["decode", "--hex", "1B40 0C 1F240101 4869 7C82 1F240909 1B3D01 1B2100 546F74616C 0A 1B"];
    user.poletap(&[&sale[..], &["--format", "pcap", "-o", export]].concat());

    let names = ["offset", "dir", "route", "set", "kind", "op", "mnemonic", "summary", "hex"];
    let lines = user.poletap(&[&sale[..], &["--format", "json"]].concat());
    let records = lines.iter().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let row = |frame: Value| {
        let cell = |name| match &frame[name] {
            Value::String(text) => text.clone(),
            Value::Null => String::new(),
            number => number.to_string(),
        };
        names.map(cell).join("\t")
    };
    let expected: Vec<_> = records.filter(|record| record["type"] == "frame").map(row).collect();
    let fields = names.map(|name| format!("poletap.{}", name.replace("hex", "bytes")));
    assert!(expected.len() > 8);
    assert_eq!(user.fields(export, "", &fields.each_ref().map(String::as_str)), expected);
}

#[test]
#[ignore = "needs tshark"]
fn findings_are_expert_info() {
    let fields = ["poletap.finding", "poletap.severity", "_ws.expert.message"];
    assert_eq!(
        User::with_poletap_installed().fields(EXPORT, "_ws.expert.severity == error", &fields),
        ["bad-parameter,redraw-flicker\terror,note\t\
          bad-parameter: columns start at 1,redraw-flicker: a | in a message"]
    );
}

#[test]
#[ignore = "needs tshark"]
fn the_info_column_shows_frames_reads_and_line_events() {
    let user = User::with_poletap_installed();
    // Naming the script as well must do no harm.
    let rows = |file| user.run("tshark", &["-X", "lua_script:dissectors/poletap.lua", "-r", file]);
    let (frames, reads) = (rows(EXPORT), rows(RECORDING));
    for (row, info) in [
        (&frames[0], " US $  cursor to column 0, row 1  error[bad-parameter]  note[redraw-flicker]"),
        (&reads[2], " DTR raised"),
        (&reads[3], " <1B>@<0C>Coffee<1B>=<01><10><04><01>"),
    ] {
        assert!(row.contains(" poletap ") && row.ends_with(info), "{row}");
    }
}

#[test]
#[ignore = "needs tshark"]
fn the_dissector_flags_a_newer_layout_and_leaves_foreign_packets_alone() {
    let user = User::with_poletap_installed();
    let numbers = |file: String, filter| user.fields(&file, filter, &["frame.number"]);
    assert_eq!(numbers(user.altered(EXPORT, b"poletap/1", b"poletap/2"), "poletap.newer"), ["1"]);
    assert_eq!(numbers(user.altered(EXPORT, b"poletap/1", b"another/1"), "poletap"), ["2", "3"]);
    let overlong_tag = user.altered(EXPORT, b"\0\x3cpoletap/1", b"\xff\xfc");
    assert_eq!(numbers(overlong_tag, "poletap || _ws.lua.error"), ["2", "3"]);
}

#[test]
#[ignore = "needs tshark"]
fn the_interface_is_listed_until_it_is_uninstalled() {
    let user = User::with_poletap_installed();
    let listed = || user.run("tshark", &["-D"]).iter().any(|line| line.contains(". poletap"));
    assert!(listed());
    user.poletap(&["wireshark", "uninstall"]);
    assert!(!listed());
}

#[test]
fn the_installed_copy_can_install_over_itself() {
    let user = User::with_poletap_installed();
    let copy = user.path(".local/lib/wireshark/extcap/poletap");
    let dissector = user.path(".local/lib/wireshark/plugins/poletap.lua");
    fs::write(&dissector, "-- an older one").unwrap();
    user.run(&copy, &["wireshark", "install"]);
    assert_eq!(fs::read(dissector).unwrap(), include_bytes!("../dissectors/poletap.lua"));
    let answer = user.run(&copy, &["--extcap-interface", "poletap", "--extcap-dlts"]);
    assert!(answer[0].starts_with("dlt {number=252}"), "{answer:?}");
}

#[test]
fn installing_does_not_hide_settings_in_the_old_folder() {
    let user = User::new();
    fs::create_dir(user.path(".wireshark")).unwrap();
    user.poletap(&["wireshark", "install"]);
    assert!(user.path(".wireshark/extcap/poletap").exists() && !user.path(".config").exists());
}
