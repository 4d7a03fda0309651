//! Writes traffic as each program would have logged it.

use crate::support::{REPLY, dots, hex, spell};

/// A log, and the format that it should be recognised as.
pub struct Log {
    pub name: &'static str,
    pub format: &'static str,
    pub text: String,
}

fn logs<const N: usize>(all: [(&'static str, &'static str, String); N]) -> Vec<Log> {
    all.into_iter().map(|(name, format, text)| Log { name, format, text }).collect()
}

fn rows(bytes: &[u8], width: usize, row: impl Fn(usize, &[u8]) -> String) -> String {
    bytes.chunks(width).enumerate().map(|(index, bytes)| row(index * width, bytes) + "\n").collect()
}

/// Rows of 16 with `*` for repeats, and the length at the end, as od and hexdump write them.
fn squeezed(bytes: &[u8], offset: fn(usize) -> String, cells: impl Fn(&[u8]) -> String) -> String {
    let mut text = String::new();
    let mut previous = None;
    for (index, row) in bytes.chunks(16).enumerate() {
        if previous.replace(row) != Some(row) {
            text += &format!("{}{}\n", offset(16 * index), cells(row));
        } else if !text.ends_with("*\n") {
            text += "*\n";
        }
    }
    text + &offset(bytes.len()) + "\n"
}

fn words(row: &[u8], write: fn(u16) -> String) -> String {
    let word = |pair: &[u8]| u16::from_le_bytes([pair[0], pair.get(1).copied().unwrap_or(0)]);
    row.chunks(2).map(|pair| write(word(pair))).collect()
}

/// Sixteen bytes with two spaces in the middle, padded to their full width.
fn halves(row: &[u8]) -> String {
    let halves: Vec<_> = row.chunks(8).map(|half| hex(half, " ")).collect();
    format!("{:48}", halves.join("  "))
}

fn with_text(row: &[u8]) -> String {
    format!("{:50}{}", hex(row, " "), dots(row))
}

/// A byte inside a Python or C string.
pub fn escaped(byte: u8) -> String {
    match byte {
        b'\\' | b'\'' | b'"' => format!("\\{}", char::from(byte)),
        b'\r' => "\\r".into(),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\\x{byte:02x}"),
    }
}

fn od_character(byte: u8) -> String {
    match byte {
        0 => "  \\0".into(),
        b'\n' => "  \\n".into(),
        b' '..=b'~' => format!("   {}", char::from(byte)),
        _ => format!(" {byte:03o}"),
    }
}

fn named(byte: u8) -> String {
    const NAMES: &str = "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI DLE DC1 DC2 DC3 \
                         DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US";
    NAMES.split(' ').nth(byte.into()).map_or(char::from(byte).into(), |name| format!("<{name}>"))
}

/// Logs of the host's bytes alone.
pub fn pasted(bytes: &[u8]) -> Vec<Log> {
    let (hex7, octal7) = (|at| format!("{at:07x}"), |at| format!("{at:07o}"));
    let xxd = |row: &[u8]| row.chunks(2).map(|it| hex(it, "")).collect::<Vec<_>>().join(" ");
    let c = |byte| format!("0x{byte:02x}");
    let braced = |byte| {
        if matches!(byte, b' '..=b'z') {
            char::from(byte).into()
        } else {
            format!("{{{byte:02X}}}")
        }
    };
    let ruler = hex(&Vec::from_iter(0..16), " ");
    logs([
        ("xxd", "dump", rows(bytes, 16, |at, it| format!("{at:08x}: {:41}{}", xxd(it), dots(it)))),
        (
            "xxd -c 32",
            "dump",
            rows(bytes, 32, |at, it| format!("{at:08x}: {:81}{}", xxd(it), dots(it))),
        ),
        (
            "hexdump -C",
            "dump",
            squeezed(
                bytes,
                |at| format!("{at:08x}"),
                |it| format!("  {}  |{}|", halves(it), dots(it)),
            ),
        ),
        ("hexdump", "dump", squeezed(bytes, hex7, |it| words(it, |word| format!(" {word:04x}")))),
        ("od -x", "dump", squeezed(bytes, octal7, |it| words(it, |word| format!(" {word:04x}")))),
        ("od", "dump", squeezed(bytes, octal7, |it| words(it, |word| format!(" {word:06o}")))),
        ("od -tx1", "dump", squeezed(bytes, octal7, |it| format!(" {}", hex(it, " ")))),
        (
            "od -b",
            "dump",
            squeezed(bytes, octal7, |it| spell(it, "", |byte| format!(" {byte:03o}"))),
        ),
        ("od -c", "dump", squeezed(bytes, octal7, |it| spell(it, "", od_character))),
        (
            "certutil",
            "dump",
            rows(bytes, 16, |at, it| format!("{at:04x}\t{}   {}", halves(it), dots(it))),
        ),
        (
            "Format-Hex",
            "dump",
            format!("\n   Label: C:\\a.bin\n\n                 {ruler}\n")
                + &rows(bytes, 16, |at, it| format!("{at:016X} {:47} {}", hex(it, " "), dots(it))),
        ),
        ("xxd -p", "hex", rows(bytes, 30, |_, it| hex(it, ""))),
        ("spaces", "hex", rows(bytes, 16, |_, it| hex(it, " "))),
        ("tabs", "hex", rows(bytes, 7, |_, it| hex(it, "\t"))),
        (
            "jpnevulator --ascii",
            "hex",
            rows(bytes, 16, |_, it| format!("{:47}\t{}", hex(it, " "), dots(it))),
        ),
        ("colons", "hex", hex(bytes, ":")),
        ("dashes", "hex", hex(bytes, "-")),
        ("0x", "hex", rows(bytes, 12, |_, it| spell(it, ", ", c) + ",")),
        (
            "xxd -i",
            "array",
            format!(
                "unsigned char a[] = {{\n{}}};\nunsigned int a_len = 1;\n",
                rows(bytes, 12, |_, it| format!("  {},", spell(it, ", ", c)))
            ),
        ),
        ("list", "array", format!("{bytes:?}")),
        ("repr", "string", rows(bytes, 50, |_, it| format!("b'{}'", spell(it, "", escaped)))),
        ("braces", "notation", spell(bytes, "", braced)),
        ("names", "notation", spell(bytes, "", named)),
    ])
}

/// Logs of both sides. `entry` gets a stamp's seconds, the words for the sender, and its bytes.
fn both(
    writes: &[Vec<u8>],
    sides: [&str; 2],
    entry: impl Fn(usize, &str, &[u8]) -> String,
) -> String {
    let from_host = writes.iter().map(|write| (sides[0], write.as_slice()));
    let all = from_host.chain([(sides[1], REPLY)]).enumerate();
    all.map(|(index, (side, bytes))| entry(index, side, bytes)).collect()
}

/// Logs of both sides, in which entry number N is N tenths of a second after 10:15:30.
pub fn monitors(writes: &[Vec<u8>]) -> Vec<Log> {
    let time = |index: usize| format!("10:15:{}.{}00", 30 + index / 10, index % 10);
    let each =
        |bytes: &[u8], line: &dyn Fn(u8) -> String| spell(bytes, "", |byte| line(byte) + "\n");
    let block = |bytes: &[u8]| rows(bytes, 16, |_, row| format!(" {}", with_text(row)));
    let socat = |n, side: &str, it: &[u8]| {
        format!("{side} 2026/03/14 {}000  length={} from=0 to=0\n", time(n), it.len())
    };
    let saleae = |byte| match byte {
        b',' => "COMMA".into(),
        b'\r' => "\\r".into(),
        b'!'..=b'~' => char::from(byte).into(),
        b' ' => "' '".into(),
        _ => format!("'{byte}'"),
    };
    logs([
        ("socat -x", "socat", both(writes, [">", "<"], |n, side, it| format!("{} {}\n", socat(n, side, it), hex(it, " ")))),
        ("socat -x -v", "socat", both(writes, [">", "<"], |n, side, it| socat(n, side, it) + &block(it) + "--\n")),
        ("jpnevulator", "jpnevulator", both(writes, ["/dev/ttyS0", "/dev/ttyS1"], |n, side, it| {
            format!("2026-03-14 {}: {side}\n", time(n)) + &rows(it, 16, |_, it| format!("{:47}\t{}", hex(it, " "), dots(it)))
        })),
        ("interceptty", "interceptty", both(writes, ["< ", "> \t"], |_, side, it| each(it, &|byte| format!("{side}0x{byte:02x} ({})", dots(&[byte]))))),
        ("nicedump", "interceptty", both(writes, ["<", ">"], |_, side, it| rows(it, 10, |_, it| format!("{side}  {:29} | {}", hex(it, " "), dots(it))))),
        ("slsnif", "slsnif", both(writes, ["Host  ", "Device"], |_, side, it| format!("\n\n{side} --> {}", spell(it, " ", |byte| format!("{} ({byte:03})", named(byte)))))),
        ("pyserial", "pyserial", both(writes, ["TX", "RX"], |n, side, it| rows(it, 16, |at, it| format!("{n:06}.000 {side}   {at:04X}  {}  {}", halves(it), dots(it))))),
        ("ser2net", "ser2net", both(writes, ["tcp ", "term"], |n, side, it| rows(it, 8, |_, it| format!("2026/03/14 {} {side} {:24} |{}|", time(n), hex(it, " "), dots(it))))),
        ("Portmon", "portmon", both(writes, ["WRITE", "READ"], |n, side, it| {
            format!("{n}\t{}\tPOS Till.exe\tIRP_MJ_{side}\tSerial0\tSUCCESS\tLength {}: {} \t\n", time(n), it.len(), hex(it, " "))
        })),
        ("Eltima dump", "eltima", both(writes, ["Written", "Read"], |n, side, it| format!("[14/03/2026 {}] {side} data (COM3) \n", time(n)) + &block(it))),
        ("Eltima table", "eltima-table", "#;Time;Function;Direction;Status;Data;Data (chars);Data length;Req. length;Port;Comments;\n".to_owned()
            + &both(writes, ["WRITE", "READ"], |n, side, it| {
                let row = |way| format!("{n};14/03/2026 {};IRP_MJ_{side};{way};;{} ;\"{}\";{};;COM3;;\n", time(n), hex(it, " "), dots(it), it.len());
                row("DOWN") + &row("UP")
            })),
        ("HHD requests", "hhd", both(writes, ["Pedido", "Resposta"], |n, side, it| format!("{side}: 14.03.2026 {}64 (+0.1000 seconds)\n\n{}\n", time(n), block(it)))),
        ("HHD packets", "hhd", both(writes, ["Write Request (DOWN)", "Read Request (UP)"], |n, side, it| {
            format!("{n:06}: {side}, 2026-03-14 {} +0.1 (1. Device: (COM3))\nBuffer size: {:#x} bytes\n{}\n", time(n), it.len(), block(it))
        })),
        ("Docklight hex", "docklight", both(writes, ["TX", "RX"], |n, side, it| format!("3/14/2026 {} [{side}] - {}", time(n), rows(it, 40, |_, it| hex(it, " "))))),
        ("Docklight ASCII", "docklight", both(writes, ["TX", "RX"], |n, side, it| format!("14-Mar-26 {} [{side}] - {}\n", time(n), spell(it, "", named)))),
        ("Saleae hex", "saleae", "name,type,start_time,duration,\"data\"\n".to_owned()
            + &both(writes, ["TX", "RX"], |n, side, it| each(it, &|byte| format!("\"{side}\",\"data\",{n}e-1,0.001,0x{byte:02X}")))),
        ("Saleae ASCII", "saleae", "Time [s],Value,Parity Error,Framing Error,Name\n".to_owned()
            + &both(writes, ["TX", "RX"], |n, side, it| each(it, &|byte| format!("{n}.0,{},,,{side}", saleae(byte))))),
        ("sigrok", "sigrok", both(writes, ["uart-1", "uart-2"], |_, side, it| each(it, &|byte| format!("{side}: {byte:02X}")))),
        ("sigrok ASCII", "sigrok", both(writes, ["uart-1", "uart-2"], |_, side, it| each(it, &|byte| match byte {
            b' '..=b'~' => format!("{side}: {}", char::from(byte)),
            _ => format!("{side}: [{byte:02X}]"),
        }))),
        ("strace", "strace", "openat(AT_FDCWD, \"/dev/ttyS0\", O_RDWR) = 3\n".to_owned()
            + &both(writes, ["write", "read"], |n, side, it| format!("{} {side}(3, \"{}\", {2}) = {2}\n", time(n), spell(it, "", escaped), it.len()))),
        ("follow raw", "follow", "Follow: tcp,raw\nNode 0: a:1\nNode 1: b:2\n".to_owned() + &both(writes, ["", "\t"], |_, side, it| format!("{side}{}\n", hex(it, "")))),
        ("follow window", "follow", rows(&writes.concat(), 16, |at, it| format!("{at:08X}  {}   {}", halves(it), dots(it)))
            + &format!("    00000000  {}   {}\n", halves(REPLY), dots(REPLY))),
    ])
}
