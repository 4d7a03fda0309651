//! What real drivers send: the main workload.

use std::fs;

/// The name and the bytes of each driver's capture in captures/.
pub fn captures() -> Vec<(String, Vec<u8>)> {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/captures")).unwrap();
    let mut captures: Vec<_> = folder
        .filter_map(|entry| {
            let path = entry.unwrap().path();
            let name = path.file_name()?.to_str()?.strip_suffix(".bin")?;
            let is_a_drivers = name != "wrong-mode" && !name.ends_with(".printer");
            is_a_drivers.then(|| (name.to_owned(), fs::read(&path).unwrap()))
        })
        .collect();
    captures.sort();
    captures
}

/// `capture` again and again, to at least `size`.
pub fn repeated(capture: &[u8], size: usize) -> Vec<u8> {
    capture.repeat(size.div_ceil(capture.len()))
}
