//! Logs of both sides, in which entry number N is N tenths of a second after 10:15:30.

use super::{Log, escaped, halves, named, pasted, rows};
use crate::support::{REPLY, dots, hex, spell};

/// One transfer.
#[derive(Clone, Copy)]
struct Entry<'a> {
    number: usize,
    time: &'a str,
    is_host: bool,
    /// How many bytes its sender had sent before.
    offset: usize,
    bytes: &'a [u8],
}

type Writer = fn(Entry) -> String;

const ELTIMA_HEADER: &str =
    "#;Time;Function;Direction;Status;Data;Data (chars);Data length;Req. length;Port;Comments;\n";

/// Each log's name, its format, its first lines, and how it writes an entry.
const WRITERS: &[(&str, &str, &str, Writer)] = &[
    ("socat -x", "socat", "", |it| format!("{} {}\n", socat(it), hex(it.bytes, " "))),
    ("socat -x -v", "socat", "", |it| socat(it) + &it.block() + "--\n"),
    ("jpnevulator", "jpnevulator", "", jpnevulator),
    ("interceptty", "interceptty", "", interceptty),
    ("nicedump", "interceptty", "", nicedump),
    ("slsnif", "slsnif", "", slsnif),
    ("pyserial", "pyserial", "", pyserial),
    ("ser2net", "ser2net", "", ser2net),
    ("Portmon", "portmon", "", portmon),
    ("Eltima dump", "eltima", "", eltima_dump),
    ("Eltima table", "eltima-table", ELTIMA_HEADER, eltima_table),
    ("HHD requests", "hhd", "", hhd_request),
    ("HHD packets", "hhd", "", hhd_packet),
    ("Docklight hex", "docklight", "", docklight_hex),
    ("Docklight ASCII", "docklight", "", docklight_ascii),
    ("Saleae hex", "saleae", "name,type,start_time,duration,\"data\"\n", saleae_hex),
    ("Saleae ASCII", "saleae", "Time [s],Value,Parity Error,Framing Error,Name\n", saleae_ascii),
    ("sigrok", "sigrok", "", |it| sigrok(it, |byte| format!("{byte:02X}"))),
    ("sigrok ASCII", "sigrok", "", |it| sigrok(it, sigrok_character)),
    ("strace", "strace", "openat(AT_FDCWD, \"/dev/ttyS0\", O_RDWR) = 3\n", strace),
    ("follow raw", "follow", "Follow: tcp,raw\nNode 0: a:1\nNode 1: b:2\n", follow_raw),
    ("follow window", "follow", "", follow_window),
];

pub fn monitors(writes: &[Vec<u8>]) -> Vec<Log> {
    let log = |&(name, format, header, write): &(_, _, &str, Writer)| {
        let (mut text, mut sent) = (header.to_owned(), 0);
        for (number, bytes) in writes.iter().map(Vec::as_slice).chain([REPLY]).enumerate() {
            let time = &format!("10:15:{}.{}00", 30 + number / 10, number % 10);
            let is_host = number < writes.len();
            text += &write(Entry { number, time, is_host, offset: if is_host { sent } else { 0 }, bytes });
            sent += bytes.len();
        }
        Log { name, format, text }
    };
    WRITERS.iter().map(log).collect()
}

impl Entry<'_> {
    fn side(self, host: &'static str, device: &'static str) -> &'static str {
        if self.is_host { host } else { device }
    }

    fn block(self) -> String {
        rows(self.bytes, 16, |_, row| format!(" {:50}{}", hex(row, " "), dots(row)))
    }

    fn lines(self, line: impl Fn(u8) -> String) -> String {
        spell(self.bytes, "", |byte| line(byte) + "\n")
    }
}

fn socat(it @ Entry { time, offset, bytes, .. }: Entry) -> String {
    let (arrow, length) = (it.side(">", "<"), bytes.len());
    let last = offset + length - 1;
    format!("{arrow} 2026/03/14 {time}000  length={length} from={offset} to={last}\n")
}

fn jpnevulator(it: Entry) -> String {
    let port = it.side("/dev/ttyS0", "/dev/ttyS1");
    format!("2026-03-14 {}: {port}\n{}", it.time, pasted::jpnevulator(it.bytes))
}

fn interceptty(it: Entry) -> String {
    it.lines(|byte| format!("{}0x{byte:02x} ({})", it.side("< ", "> \t"), dots(&[byte])))
}

fn nicedump(it: Entry) -> String {
    let arrow = it.side("<", ">");
    rows(it.bytes, 10, |_, row| format!("{arrow}  {:29} | {}", hex(row, " "), dots(row)))
}

fn slsnif(it: Entry) -> String {
    let items = spell(it.bytes, " ", |byte| format!("{} ({byte:03})", named(byte)));
    format!("\n\n{} --> {items}", it.side("Host  ", "Device"))
}

fn pyserial(it: Entry) -> String {
    let start = format!("{:06}.000 {}", it.number, it.side("TX", "RX"));
    rows(it.bytes, 16, |at, row| format!("{start}   {at:04X}  {}  {}", halves(row), dots(row)))
}

fn ser2net(it: Entry) -> String {
    let start = format!("2026/03/14 {} {}", it.time, it.side("tcp ", "term"));
    rows(it.bytes, 8, |_, row| format!("{start} {:24} |{}|", hex(row, " "), dots(row)))
}

fn portmon(it @ Entry { number, time, bytes, .. }: Entry) -> String {
    let request = it.side("IRP_MJ_WRITE", "IRP_MJ_READ");
    let data = format!("Length {}: {} ", bytes.len(), hex(bytes, " "));
    format!("{number}\t{time}\tPOS Till.exe\t{request}\tSerial0\tSUCCESS\t{data}\t\n")
}

fn eltima_dump(it: Entry) -> String {
    format!("[14/03/2026 {}] {} data (COM3) \n{}", it.time, it.side("Written", "Read"), it.block())
}

fn eltima_table(it @ Entry { number, time, bytes, .. }: Entry) -> String {
    let request = it.side("IRP_MJ_WRITE", "IRP_MJ_READ");
    let data = format!("{} ;\"{}\";{}", hex(bytes, " "), dots(bytes), bytes.len());
    let row = |way| format!("{number};14/03/2026 {time};{request};{way};;{data};;COM3;;\n");
    row("DOWN") + &row("UP")
}

fn hhd_request(it: Entry) -> String {
    let label = it.side("Pedido", "Resposta");
    format!("{label}: 14.03.2026 {}64 (+0.1000 seconds)\n\n{}\n", it.time, it.block())
}

fn hhd_packet(it @ Entry { number, time, bytes, .. }: Entry) -> String {
    let kind = it.side("Write Request (DOWN)", "Read Request (UP)");
    let heading = format!("{number:06}: {kind}, 2026-03-14 {time} +0.1 (1. Device: (COM3))");
    format!("{heading}\nBuffer size: {:#x} bytes\n{}\n", bytes.len(), it.block())
}

fn docklight_hex(it: Entry) -> String {
    let wrapped = rows(it.bytes, 40, |_, row| hex(row, " "));
    format!("3/14/2026 {} [{}] - {wrapped}", it.time, it.side("TX", "RX"))
}

fn docklight_ascii(it: Entry) -> String {
    let text = spell(it.bytes, "", named);
    format!("14-Mar-26 {} [{}] - {text}\n", it.time, it.side("TX", "RX"))
}

fn saleae_hex(it: Entry) -> String {
    let start = format!("\"{}\",\"data\",{}e-1", it.side("TX", "RX"), it.number);
    it.lines(|byte| format!("{start},0.001,0x{byte:02X}"))
}

fn saleae_ascii(it: Entry) -> String {
    let value = |byte| match byte {
        b',' => "COMMA".into(),
        b'\r' => "\\r".into(),
        b' ' => "' '".into(),
        b'!'..=b'~' => char::from(byte).into(),
        _ => format!("'{byte}'"),
    };
    it.lines(|byte| format!("{}.0,{},,,{}", it.number, value(byte), it.side("TX", "RX")))
}

fn sigrok(it: Entry, value: fn(u8) -> String) -> String {
    it.lines(|byte| format!("{}: {}", it.side("uart-1", "uart-2"), value(byte)))
}

fn sigrok_character(byte: u8) -> String {
    if matches!(byte, b' '..=b'~') { char::from(byte).into() } else { format!("[{byte:02X}]") }
}

fn strace(it @ Entry { time, bytes, .. }: Entry) -> String {
    let (call, string, length) = (it.side("write", "read"), spell(bytes, "", escaped), bytes.len());
    format!("{time} {call}(3, \"{string}\", {length}) = {length}\n")
}

fn follow_raw(it: Entry) -> String {
    format!("{}{}\n", it.side("", "\t"), hex(it.bytes, ""))
}

fn follow_window(it: Entry) -> String {
    let indent = it.side("", "    ");
    rows(it.bytes, 16, |at, row| format!("{indent}{:08X}  {}   {}", it.offset + at, halves(row), dots(row)))
}
