//! `--record`.

use std::fs;
use std::path::PathBuf;

use crate::rig::*;

#[test]
fn a_recording_holds_both_sides_and_the_settings() {
    let (host, device, folder) = (Cable::new(), Cable::new(), Folder::new());
    let record = folder.path("shop.pcapng");
    let mut tap = Running::tap(&host.port, &device.port, &["--record", &record]);
    assert_carried(&noise(50_000), &host.far, &device.far);
    assert_carried(&noise(300), &device.far, &host.far);
    tap.assert_idle();
    tap.stop();
    let recorded = Recorded::in_file(&record);
    assert!(recorded.host == noise(50_000) && recorded.device == noise(300));
    assert_eq!(recorded.line_events, ["port set to 9600 baud", "port set to 8N1"]);
    assert_eq!(recorded.warnings, [""; 0]);
}

#[test]
fn a_recording_reaches_the_file_unasked_and_may_be_cut_anywhere() {
    let (host, device, folder) = (Cable::new(), Cable::new(), Folder::new());
    let (record, cut) = (folder.path("shop.pcapng"), folder.path("cut.pcapng"));
    let tap = Running::tap(&host.port, &device.port, &["--record", &record]);
    assert_carried(LINE, &host.far, &device.far);
    eventually("the first read", || Recorded::in_file(&record).host == LINE);
    let first = fs::read(&record).unwrap().len();
    assert_carried(b"\x1f", &host.far, &device.far);
    eventually("the second read", || Recorded::in_file(&record).host.ends_with(b"\x1f"));
    drop(tap);

    let whole = fs::read(&record).unwrap();
    for length in first + 1..whole.len() {
        fs::write(&cut, &whole[..length]).unwrap();
        let recorded = Recorded::in_file(&cut);
        assert_eq!((&recorded.host[..], recorded.warnings.len()), (LINE, 1), "cut at {length}");
    }
}

#[test]
fn a_recording_is_replaced_only_by_force() {
    let folder = Folder::new();
    let record = folder.path("shop.pcapng");
    fs::write(&record, "yesterday").unwrap();
    let args = ["tap", "--host", "listen:0", "--device", "none", "--record", &record];
    assert_fails(&args, "replace it with --force");
    assert_eq!(fs::read(&record).unwrap(), b"yesterday");

    Running::tap("listen:0", "none", &["--record", &record, "--force"]).stop();
    assert!(fs::read(&record).unwrap().starts_with(b"\n\r\r\n"));
}

/// Records 100 lines in files of 1 kB.
fn rotate(folder: &Folder, options: &[&str]) -> Vec<u8> {
    let (host, device, record) = (Cable::new(), Cable::new(), folder.path("shop.pcapng"));
    let options = [&["--record", &record, "--rotate", "1kB"], options].concat();
    let mut tap = Running::tap(&host.port, &device.port, &options);
    let sent = noise(2400);
    sent.chunks(24).for_each(|line| assert_carried(line, &host.far, &device.far));
    tap.stop();
    sent
}

fn joined(folder: &Folder) -> Vec<u8> {
    folder.files().iter().flat_map(|file| Recorded::in_file(file).host).collect()
}

#[test]
fn rotated_files_open_on_their_own_and_add_up() {
    let folder = Folder::new();
    assert_eq!(rotate(&folder, &[]), joined(&folder));
    let files = folder.files();
    assert!(files.len() > 10 && files[0].ends_with("shop-00001.pcapng"), "{files:?}");
    assert!(files.iter().all(|file| fs::metadata(file).unwrap().len() < 1200));
}

#[test]
fn rotation_keeps_the_newest_files_and_does_not_mix_two_runs() {
    let folder = Folder::new();
    let sent = rotate(&folder, &["--keep", "3"]);
    assert_eq!(folder.files().len(), 3);
    assert!(joined(&folder).len() > 200 && sent.ends_with(&joined(&folder)));

    let record = folder.path("shop.pcapng");
    let options = ["--record", &record, "--rotate", "1MB"];
    let args = [&["tap", "--host", "listen:0", "--device", "none"], &options[..]].concat();
    assert_fails(&args, "--force");
    let bystander = folder.path("shop-2.pcapng");
    fs::write(&bystander, "").unwrap();
    Running::tap("listen:0", "none", &[&options[..], &["--force"]].concat()).stop();
    assert_eq!(folder.files(), [folder.path("shop-00001.pcapng"), bystander].map(PathBuf::from));
}
