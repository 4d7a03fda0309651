//! `poletap probe`.

use crate::cable::Cable;
use crate::{json, poletap, refusal, run, shown};

fn said(command: &mut assert_cmd::Command) -> String {
    String::from_utf8(run(command).0).unwrap()
}

#[test]
fn what_was_seen_names_the_mode_or_none() {
    assert_eq!(json(&["probe", "--seen", "dsp 800"])["likeliest"], serde_json::json!(["dsp800"]));
    assert_eq!(json(&["probe", "--seen", "Welcome"])["likeliest"], serde_json::json!([]));
}

#[test]
fn it_asks_again_after_a_slip_and_leaves_the_answer_on_the_display() {
    let (end, display) = Cable::new().record();
    let said = said(poletap(&["probe", "--to", &end, "--pages"]).write_stdin("what?\n#3\n#5\n"));
    assert!(said.contains("The display is in Logic Controls mode"), "{said}");
    assert!(said.ends_with(&format!("--device {end} --code-page cp850 --mode logic --translate\n")), "{said}");
    assert_eq!(shown(&display.join().unwrap(), "logic"), ["Logic Controls", ""]);
}

#[test]
fn a_mistake_in_the_options_shows_before_anything_is_sent() {
    assert!(refusal(&["probe", "--to", "/no/such/port"]).contains("/no/such/port"));
    assert!(refusal(&["probe", "--pages"]).contains("needs --mode"));
}

#[cfg(target_os = "linux")]
mod on_a_serial_port {
    use nix::pty::openpty;

    use super::*;
    use crate::cable::read_through;

    /// What the probe says for these `answers`, and the far end of its line.
    fn probe(model: &str, answers: &str) -> (String, std::fs::File) {
        let pty = openpty(None, None).unwrap();
        let port = nix::unistd::ttyname(&pty.slave).unwrap();
        let args = ["probe", "--pause=0", "--model", model, "--to", port.to_str().unwrap()];
        (said(poletap(&args).write_stdin(answers)), pty.master.into())
    }

    #[test]
    fn it_names_each_rate_and_ends_with_the_line_for_the_tap() {
        let (said, mut display) = probe("ld220", "19200\nemax\n");
        assert!(said.ends_with("--device-baud 19200 --model ld220 --mode emax --translate\n"), "{said}");
        for name in ["9600", "19200"] {
            assert_eq!(shown(&read_through(&mut display, format!("\r{name}      \r").as_bytes()), "emax")[0], name);
        }
    }

    #[test]
    fn if_nothing_shows_it_goes_on_to_the_wiring() {
        let (said, _) = probe("ld220", "\n");
        assert!(["null-modem", "1B 3D 02", "LD220: DB9", "12 V"].iter().all(|words| said.contains(words)), "{said}");
    }
}
