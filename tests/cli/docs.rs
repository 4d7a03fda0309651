//! Keeps the manual true.

use std::fs;

use crate::{json, printed};

fn page(path: &str) -> String {
    fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn every_console_block_shows_real_output() {
    let mut checked = 0;
    for path in ["README.md", "docs/commands.md", "docs/dissectors.md", "docs/json.md"] {
        for block in page(path).split("```console\n$ ").skip(1) {
            let (command, expected) = block.split_once("```").unwrap().0.split_once('\n').unwrap();
            let args = command.strip_prefix("cargo run --release -- ").or(command.strip_prefix("poletap ")).unwrap();
            let actual = printed(&args.split(' ').collect::<Vec<_>>());
            assert!(actual == expected, "{path}: `{command}` prints:\n{actual}");
            checked += 1;
        }
    }
    assert!(checked >= 5, "only {checked} blocks");
}

#[test]
fn the_worked_example_is_the_file_that_ships() {
    assert!(page("docs/dissectors.md").contains(&page("dissectors/examples/ncr-7454.toml")));
}

#[test]
fn every_finding_and_operation_is_documented() {
    use strum::IntoEnumIterator;
    let (findings, dissectors) = (page("docs/findings.md"), page("docs/dissectors.md"));
    for code in poletap::Code::iter() {
        assert!(findings.contains(&format!("| `{code}` |")), "{code}");
    }
    for op in poletap::Op::iter() {
        assert!(dissectors.contains(&format!("`{op}`")), "{op}");
    }
    for set in json(&["sets"])["sets"].as_array().unwrap() {
        assert!(page("docs/command-sets.md").contains(&format!("| `{}` |", set["name"].as_str().unwrap())), "{set}");
    }
}

#[test]
fn every_command_has_an_example_a_man_page_and_completions() {
    let help = printed(&["--help"]);
    let listed = help.split_once("Commands:\n").unwrap().1.split_once("\n\n").unwrap().0;
    let names =
        listed.lines().filter(|line| !line.starts_with("   ")).map(|line| line.split_whitespace().next().unwrap());
    let folder = tempfile::tempdir().unwrap();
    printed(&["man", "--into", folder.path().to_str().unwrap()]);
    let completions = printed(&["completions", "powershell"]);
    for name in names.filter(|&name| name != "help") {
        assert!(printed(&[name, "--help"]).contains("Example:"), "{name}");
        assert!(folder.path().join(format!("poletap-{name}.1")).exists(), "{name}");
        assert!(completions.contains(&format!("poletap;{name}")), "{name}");
        assert!(page("docs/commands.md").contains(&format!("`{name}")), "{name}");
    }
    assert!(printed(&["man"]).contains(".TH poletap 1"));
}
