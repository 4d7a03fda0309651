//! `poletap show`.

use crate::cable::Cable;
use crate::{json, poletap, printed, refusal, run, shown};

fn hex(args: &[&str]) -> String {
    printed(&[&["show", "--format=hex"], args].concat()).trim_end().to_owned()
}

#[test]
fn every_format_reads_back_as_the_same_bytes_whatever_the_text() {
    let show =
        |format| run(&mut poletap(&["show", "é \\u0 */ \"}]); 0x1B", "C:\\", "--mode=logic", "--format", format])).0;
    let raw = show("raw");
    assert_eq!(shown(&raw, "logic"), ["é \\u0 */ \"}]); 0x1B", "C:\\"]);
    for format in ["hex", "json", "c", "csharp", "java", "python", "js", "vb"] {
        let source = show(format);
        let (frames, _) = run(poletap(&["decode", "--format=json", "--set=logic"]).write_stdin(source.clone()));
        let frames = String::from_utf8(frames).unwrap();
        let frames = frames.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
        let read: String = frames.filter_map(|frame| Some(frame["hex"].as_str()?.to_owned())).collect();
        assert_eq!(read, raw.iter().map(|byte| format!("{byte:02x}")).collect::<String>(), "{format}");
        assert!(format == "json" || (source.is_ascii() && !source.contains(&b'\\')), "{format}");
    }
}

#[test]
fn java_casts_its_high_bytes_and_visual_basic_ends_without_a_comma() {
    let source = |format| printed(&["show", "é", "--mode=adm788", "--format", format]);
    assert!(source("java").ends_with("    (byte) 0x82 // \"e\"\n};\n"));
    assert!(source("vb").ends_with("    &H82 ' \"e\"\n}\n"));
}

#[test]
fn without_a_model_it_says_where_the_bytes_differ() {
    let notes = |model| json(&["show", "Чай", "--mode=escpos", "--model", model])["notes"].to_string();
    assert!(notes("generic").contains("samsung-20l203") && !notes("generic").contains("vd220"));
    assert_eq!(notes("samsung-20l203"), "[]");
}

#[test]
fn without_rows_it_gives_only_what_is_asked() {
    assert_eq!(hex(&["--mode=escpos", "--brightness=55", "--cursor=on"]), "1F 58 02 1F 43 01");
    assert_eq!(hex(&["--mode=led8", "--lamp=change"]), "1B 73 34");
    assert!(refusal(&["show", "--mode=aedex", "--brightness=50"]).contains("has no command for the brightness"));
}

#[test]
fn a_models_settings_are_spelt_as_in_its_manual() {
    assert_eq!(hex(&["--model=vd220", "--store-baud=19200"]), "02 42 37");
    assert_eq!(hex(&["--model=pos7300", "--switch-to=cd5220"]), "02 05 43 37 03");
    assert_eq!(hex(&["--model=pos7300", "--store-line=7E1"]), "02 05 50 31 03 02 05 4C 37 03");
    assert_eq!(hex(&["--model=pos7300", "--store-page=cp737"]), "02 05 55 08 03");
    assert_eq!(json(&["show", "--model=vd220", "--store-page=1251"])["stored"], true);
}

#[test]
fn what_cannot_be_done_is_refused_with_the_reason() {
    let cases: [(&[&str], &str); 9] = [
        (&["Tea", "--mode=epson"], "Did you mean `escpos`?"),
        (&["Tea", "--mode=logic", "--model=ba66"], "a ba66 has no logic mode"),
        (&["Tea", "and", "cake", "--mode=logic"], "has 2 rows, not 3"),
        (&["Tea", "--mode=logic", "--scroll=2"], "names a row that is not given"),
        (&["Tea", "--mode=logic", "--to", "/no/such/port"], "/no/such/port"),
        (&["--mode=logic"], "give the rows"),
        (&["--store-baud=38400"], "there is a command on pos7300"),
        (&["--store-baud=38400", "--model=vd220"], "has only the rates 300, 600"),
        (&["--store-baud=4800", "--model=samsung-20l203"], "with its jumpers"),
    ];
    for (args, reason) in cases {
        let message = refusal(&[&["show"], args].concat());
        assert!(message.contains(reason), "{args:?}: {message}");
    }
}

#[test]
fn it_sends_the_bytes_that_it_prints() {
    let (end, display) = Cable::new().record();
    let (bytes, _) = run(&mut poletap(&["show", "-3.50", "Refund", "--mode=noritake", "--format=raw", "--to", &end]));
    assert_eq!((display.join().unwrap(), shown(&bytes, "noritake")), (bytes, vec!["-3.50".into(), "Refund".into()]));
}
