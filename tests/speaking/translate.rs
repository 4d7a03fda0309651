//! `poletap translate` and `poletap tap --translate`.

use std::io::Write;
use std::process::{Child, Command, Stdio};

use crate::cable::{Cable, read_through};
use crate::{poletap, printed, refusal, run, shown};

#[test]
fn a_sale_with_a_receipt_arrives_whole_in_another_set() {
    let folder = tempfile::tempdir().unwrap();
    let [sale, receipt] = ["sale", "receipt"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    printed(&["translate", "captures/pythonescpos-escpos-passthrough.bin", "--mode=logic", "-o", &sale]);
    printed(&["split", &sale, "--set=logic", "--printer", &receipt]);
    assert_eq!(shown(&std::fs::read(sale).unwrap(), "logic"), ["CASH           10.00", "CHANGE          1.41"]);
    assert_eq!(
        std::fs::read(receipt).unwrap(),
        include_bytes!("../../captures/pythonescpos-escpos-passthrough.printer.bin")
    );
}

#[test]
fn what_is_lost_is_said_once() {
    let (_, messages) =
        run(&mut poletap(&["translate", "--hex", "02 42 37 1B 3D 01 41 0A 42 0A 1B 3D 02 02 42 37", "--mode=aedex"]));
    assert_eq!(
        messages,
        "note: the host's STX B is not passed on\n\
         warning: receipts are lost, as the display in AEDEX mode passes nothing on; give the printer a port of its own\n"
    );
}

#[test]
fn the_host_may_be_written_for_another_model_or_page() {
    let rows =
        |hex, option| shown(&run(&mut poletap(&["translate", "--hex", hex, option, "--mode=cd5220"])).0, "cd5220");
    assert_eq!(rows("1B 74 02 9F", "--host-model=samsung-20l203")[0], "Я");
    assert_eq!(rows("1B 74 02 DF", "--host-code-page=1251")[0], "Я");
}

#[test]
fn a_mistake_in_the_options_shows_before_a_port_or_a_file_is_touched() {
    let tap = |options: &[&str]| refusal(&[&["tap", "--host", "/no/such/port", "--device", "none"], options].concat());
    assert!(tap(&["--translate"]).contains("--mode"));
    assert!(tap(&["--translate", "--mode=logic", "--model=ba66"]).contains("error: --mode: a ba66 has no logic mode"));
    assert!(tap(&["--host-code-page=850"]).contains("need --translate"));
    let capture = "captures/wrong-mode.bin";
    assert!(refusal(&["translate", capture, "--mode=escpos", "-o", capture]).contains("is the input"));
}

/// Ends with the test, however that ends.
struct Tap(Child);

impl Drop for Tap {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn the_tap_translates_passes_replies_and_repaints_a_new_display() {
    let (till, pole) = (Cable::new(), Cable::new());
    let mut command = Command::new(env!("CARGO_BIN_EXE_poletap"));
    command.args(["tap", "--host", &till.end, "--device", &pole.end, "--mode=logic", "--translate"]);
    let _tap = Tap(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
    let (mut host, mut display) = (till.plug_in(), pole.plug_in());

    host.write_all(b"\x1b@\x1bQACoffee\r\x1bQBTotal 3.50\r").unwrap();
    assert_eq!(shown(&read_through(&mut display, b"3.50"), "logic"), ["Coffee", "Total 3.50"]);
    display.write_all(b"\x16").unwrap();
    assert_eq!(read_through(&mut host, b"\x16"), b"\x16");

    drop(display);
    assert_eq!(shown(&read_through(&mut pole.plug_in(), b"3.50"), "logic"), ["Coffee", "Total 3.50"]);
}
