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

fn command_names() -> Vec<String> {
    let help = printed(&["--help"]);
    let listed = help.split_once("Commands:\n").unwrap().1.split_once("\n\n").unwrap().0;
    let names =
        listed.lines().filter(|line| !line.starts_with("   ")).map(|line| line.split_whitespace().next().unwrap());
    names.filter(|&name| name != "help").map(String::from).collect()
}

/// Whether cmd.exe, PowerShell and sh all hand on the same arguments. PowerShell takes a pipe's bytes for text.
fn suits_every_shell(command: &str) -> bool {
    let is_bare = |it: char| it.is_ascii_alphanumeric() || " -_./:=+".contains(it);
    let parts: Vec<_> = command.split('"').collect();
    let (mut bare, mut quoted) = (parts.iter().step_by(2), parts.iter().skip(1).step_by(2));
    parts.len() % 2 == 1
        && bare.all(|part| part.chars().all(is_bare))
        && quoted.all(|part| !part.is_empty() && !part.contains(['$', '`', '%', '!', '\\']))
}

#[test]
fn every_example_suits_every_shell() {
    for wrong in ["--hex '1B 40'", "--hex 1B,40", r#"show "$5""#, r"decode ..\a.bin", "show Tea > a.bin", r#"show """#]
    {
        assert!(!suits_every_shell(wrong), "{wrong}");
    }
    let names = command_names();
    let helps = names.iter().map(|name| printed(&[name, "--help"])).chain([printed(&["--help"])]);
    let pages = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap();
    let pages = pages.filter_map(|entry| fs::read_to_string(entry.unwrap().path()).ok()).chain([page("README.md")]);
    let mut checked = 0;
    for text in helps.chain(pages) {
        let spans = text.split(['\n', '`']).map(|span| span.trim_start_matches(['$', ' ']));
        for example in spans.filter_map(|span| span.strip_prefix("poletap ")) {
            let name = example.split(' ').next().unwrap();
            // Completions and man pages are for one shell by their nature.
            if names.iter().any(|it| it == name) && !["completions", "man"].contains(&name) {
                assert!(suits_every_shell(example), "poletap {example}");
                checked += 1;
            }
        }
    }
    assert!(checked > 60, "only {checked} examples");
}

#[test]
fn every_command_has_an_example_a_man_page_and_completions() {
    let folder = tempfile::tempdir().unwrap();
    printed(&["man", "--into", folder.path().to_str().unwrap()]);
    let completions = printed(&["completions", "powershell"]);
    for name in &command_names() {
        assert!(printed(&[name, "--help"]).contains("Example:"), "{name}");
        assert!(folder.path().join(format!("poletap-{name}.1")).exists(), "{name}");
        assert!(completions.contains(&format!("poletap;{name}")), "{name}");
        assert!(page("docs/commands.md").contains(&format!("`{name}")), "{name}");
    }
    assert!(printed(&["man"]).contains(".TH poletap 1"));
}
