use serde_json::json;

use crate::{assert_lines, hex, json, printed};

#[test]
fn detect_shows_its_evidence_and_admits_a_tie() {
    assert_lines(
        &printed(&["detect", "captures/lcdprocgit-logic-sale.bin"]),
        r#"
The host speaks logic (confidence 0.98). The bytes fit utc-s as well, but that does not matter: the
screens are the same.

┌──────────────────────────────────────────────────────────────────────────────────────┐
│ set             explains   such as                       lacks                       │
╞══════════════════════════════════════════════════════════════════════════════════════╡
│ logic           13 of 13   DLE, EOT, DC1, DC3, DC4, US                               │
│ utc-s           13 of 13   DLE, EOT, DC1, DC3, DC4, US                               │
│ pos7300          7 of 13   DLE                           EOT, DC1, DC3, DC4, US      │
│ iee              3 of 13   DC1, DC3, DC4                 DLE, EOT, US                │
│ noritake         2 of 13   DC1, DC4                      DLE, EOT, DC3, US           │
│ adm788           1 of 13   US                            DLE, EOT, DC1, DC3, DC4     │
│ escpos           0 of 13                                 DLE, EOT, DC1, DC3, DC4, US │
│ cd5220           0 of 13                                 DLE, EOT, DC1, DC3, DC4, US │
│ ba63             0 of 13                                 DLE, EOT, DC1, DC3, DC4, US │
│ utc-e            0 of 13                                 DLE, EOT, DC1, DC3, DC4, US │
│ aedex            0 of 13                                 DLE, EOT, DC1, DC3, DC4, US │
│ dsp800           0 of 13                                 DLE, EOT, DC1, DC3, DC4, US │
│ led8             0 of 13                                 DLE, EOT, DC1, DC3, DC4, US │
│ emax             0 of 13                                 DLE, EOT, DC1, DC3, DC4, US │
│ ld220            0 of 13                                 DLE, EOT, DC1, DC3, DC4, US │
│ ncr              0 of 13                                 DLE, EOT, DC1, DC3, DC4, US │
│ escpos-cd5220    0 of 13                                 DLE, EOT, DC1, DC3, DC4, US │
└──────────────────────────────────────────────────────────────────────────────────────┘
"#,
    );
}

#[test]
fn detect_names_the_set_of_each_driver() {
    let cases = [
        ("batzlerg-cd5220-window", "cd5220"),
        ("bkeinn-dsp800-sale", "dsp800"),
        ("bklang-utc-e-sale", "utc-e"),
        ("lcdproc059-aedex-sale", "aedex"),
        ("odoo8-cd5220-sale", "escpos-cd5220"),
        ("rogue-utc-s-sale", "utc-s"),
        ("wdsdk-adm788-sale", "adm788"),
        ("wdsdk-pos7300-sale", "pos7300"),
    ];
    for (name, set) in cases {
        let detection = json(&["detect", &format!("captures/{name}.bin")]);
        assert_eq!(
            [&detection["set"], &detection["tied"], &detection["changes"]],
            [&json!(set), &json!([]), &json!([])],
            "{name}"
        );
    }
}

#[test]
fn detect_admits_ignorance() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..2000).map(|_| random.u8(..)).collect();
    for bytes in [&b"Thank you\r\nCome again\r\n"[..], &noise] {
        let detection = json(&["detect", "--hex", &hex(bytes)]);
        assert_eq!([&detection["set"], &detection["confidence"]], [&json!(null), &json!(0.0)]);
    }
}

#[test]
fn detect_lists_a_change_of_set() {
    let bytes = [b"\x0c\x1f$\x01\x01Tea".repeat(4), b"\x04\x01C1X\x17Tea".repeat(9)].concat();
    let detection = json(&["detect", "--hex", &hex(&bytes)]);
    assert_eq!(detection["changes"], json!([{"offset": 32, "from": "escpos", "to": "dsp800"}]));
    assert_eq!(detection["set"], "dsp800");
}

#[test]
fn stats() {
    let args = ["stats", "--commands", "--hex", "0C 48 69 0C 07 1B 3D 01 78 0A"];
    assert_lines(
        &printed(&args),
        r#"
10 bytes in 7 frames, 1 faulty.

┌─────────────────────────────┐
│ traffic      frames   bytes │
╞═════════════════════════════╡
│ to display        4       5 │
│ to printer        3       5 │
│ as command        4       6 │
│ as text           2       3 │
│ as unknown        1       1 │
└─────────────────────────────┘
┌─────────────────────────────────────┐
│ command   op       route     frames │
╞═════════════════════════════════════╡
│ CLR       clear    display        2 │
│ ESC =     select   printer        1 │
│ LF        feed     printer        1 │
└─────────────────────────────────────┘
"#,
    );
    let stats = json(&args);
    assert_eq!([&stats["bytes"], &stats["frames"], &stats["routes"]["printer"]["bytes"]], [10, 7, 5]);
}

#[test]
fn sets_lists_the_sets_and_their_commands() {
    assert_eq!(json(&["sets"])["sets"].as_array().unwrap().len(), 17);
    assert!(printed(&["sets", "--dissector", "dissectors/examples/ncr-7454.toml"]).contains("NCR 7454"));
    assert!(printed(&["sets", "printer"]).contains("raster image"));
    let commands = json(&["sets", "escpos", "--model", "pos7300"]);
    let brightness = commands["commands"].as_array().unwrap().iter().find(|command| command["mnemonic"] == "US X");
    let expected = json!({
        "bytes": "1F 58 level",
        "mnemonic": "US X",
        "op": "brightness",
        "summary": "brightness <percent>%",
        "args": {"percent": "01 = 40, 02 = 60, 03 = 70, 04 = 100, or the same as digits"},
    });
    assert_eq!(brightness, Some(&expected));
}
