//! Logs of the host's bytes alone.

use super::{Log, escaped, halves, named, rows};
use crate::support::{dots, hex, spell};

type Writer = fn(&[u8]) -> String;

const WRITERS: &[(&str, &str, Writer)] = &[
    ("xxd", "dump", |it| xxd(it, 16)),
    ("xxd -c 32", "dump", |it| xxd(it, 32)),
    ("hexdump -C", "dump", canonical),
    ("hexdump", "dump", |it| squeezed(it, |at| format!("{at:07x}"), hex_words)),
    ("od -x", "dump", |it| od(it, hex_words)),
    ("od", "dump", |it| od(it, |row| words(row, |word| format!(" {word:06o}")))),
    ("od -tx1", "dump", |it| od(it, |row| format!(" {}", hex(row, " ")))),
    ("od -b", "dump", |it| od(it, |row| spell(row, "", |byte| format!(" {byte:03o}")))),
    ("od -c", "dump", |it| od(it, |row| spell(row, "", od_character))),
    ("certutil", "dump", certutil),
    ("Format-Hex", "dump", format_hex),
    ("xxd -p", "hex", |it| rows(it, 30, |_, row| hex(row, ""))),
    ("spaces", "hex", |it| rows(it, 16, |_, row| hex(row, " "))),
    ("tabs", "hex", |it| rows(it, 7, |_, row| hex(row, "\t"))),
    ("jpnevulator --ascii", "hex", jpnevulator),
    ("colons", "hex", |it| hex(it, ":")),
    ("dashes", "hex", |it| hex(it, "-")),
    ("0x", "hex", prefixed),
    ("xxd -i", "source", |it| format!("char a[] = {{\n{}}};\nint a_len = 1;\n", prefixed(it))),
    ("list", "source", |it| format!("{it:?}")),
    ("repr", "source", |it| rows(it, 50, |_, row| format!("b'{}'", spell(row, "", escaped)))),
    ("decimal", "decimal", |it| rows(it, 16, |_, row| spell(row, " ", |byte| format!("{byte:03}")))),
    ("marks", "marked", |it| rows(it, 16, |_, row| format!("TX: {}", hex(row, " ")))),
    ("braces", "notation", |it| spell(it, "", braced)),
    ("names", "notation", |it| spell(it, "", named)),
];

pub fn pasted(bytes: &[u8]) -> Vec<Log> {
    WRITERS.iter().map(|&(name, format, write)| Log { name, format, text: write(bytes) }).collect()
}

pub fn jpnevulator(bytes: &[u8]) -> String {
    rows(bytes, 16, |_, row| format!("{:47}\t{}", hex(row, " "), dots(row)))
}

fn xxd(bytes: &[u8], width: usize) -> String {
    rows(bytes, width, |at, row| {
        let groups: Vec<_> = row.chunks(2).map(|group| hex(group, "")).collect();
        format!("{at:08x}: {:1$} {2}", groups.join(" "), width * 5 / 2, dots(row))
    })
}

fn canonical(bytes: &[u8]) -> String {
    squeezed(bytes, |at| format!("{at:08x}"), |row| format!("  {}  |{}|", halves(row), dots(row)))
}

fn od(bytes: &[u8], cells: Writer) -> String {
    squeezed(bytes, |at| format!("{at:07o}"), cells)
}

fn certutil(bytes: &[u8]) -> String {
    rows(bytes, 16, |at, row| format!("{at:04x}\t{}   {}", halves(row), dots(row)))
}

fn format_hex(bytes: &[u8]) -> String {
    let ruler = hex(&Vec::from_iter(0..16), " ");
    format!("\n   Label: C:\\a.bin\n\n{ruler:>64}\n")
        + &rows(bytes, 16, |at, row| format!("{at:016X} {:47} {}", hex(row, " "), dots(row)))
}

fn prefixed(bytes: &[u8]) -> String {
    rows(bytes, 12, |_, row| spell(row, " ", |byte| format!("0x{byte:02x},")))
}

/// Rows of 16 with `*` for repeats, and the length at the end, as od and hexdump write them.
fn squeezed(bytes: &[u8], offset: fn(usize) -> String, cells: Writer) -> String {
    let mut text = String::new();
    let mut previous = None;
    for (index, row) in bytes.chunks(16).enumerate() {
        if previous.replace(row) != Some(row) {
            text += &format!("{}{}\n", offset(16 * index), cells(row));
        } else if !text.ends_with("\n*\n") {
            text += "*\n";
        }
    }
    text + &offset(bytes.len()) + "\n"
}

fn words(row: &[u8], write: fn(u16) -> String) -> String {
    let word = |pair: &[u8]| u16::from_le_bytes([pair[0], pair.get(1).copied().unwrap_or(0)]);
    row.chunks(2).map(|pair| write(word(pair))).collect()
}

fn hex_words(row: &[u8]) -> String {
    words(row, |word| format!(" {word:04x}"))
}

fn od_character(byte: u8) -> String {
    match byte {
        0 => "  \\0".into(),
        b'\n' => "  \\n".into(),
        b' '..=b'~' => format!("   {}", char::from(byte)),
        _ => format!(" {byte:03o}"),
    }
}

fn braced(byte: u8) -> String {
    if matches!(byte, b' '..=b'z') { char::from(byte).into() } else { format!("{{{byte:02X}}}") }
}
