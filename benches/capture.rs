//! Throughput of the capture readers, in bytes of log.

use std::fmt::Write;
use std::hint::black_box;
use std::io::Read;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use etherparse::PacketBuilder;
use flate2::Compression;
use flate2::read::GzEncoder;
use poletap::{Event, capture};

const WRITES: usize = 40_000;

/// What a till writes to show one item.
fn writes() -> Vec<Vec<u8>> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut row = || {
        let item = rng.choice(["Coffee", "Whole milk 1L", "Rye bread", "Total"]).unwrap();
        format!("{item:14}{:3}.{:02}", rng.u8(..30), rng.u8(..100))
    };
    (0..WRITES).map(|_| format!("\x0c\x1f$\x01\x01{}\x1f$\x01\x02{}", row(), row()).into()).collect()
}

fn hex(bytes: &[u8], separator: &str) -> String {
    bytes.iter().fold(String::new(), |mut text, byte| {
        write!(text, "{byte:02x}{separator}").unwrap();
        text
    })
}

fn dump(bytes: &[u8]) -> Vec<u8> {
    let rows = bytes.chunks(16).enumerate().map(|(index, row)| {
        let text: String = row.iter().map(|&it| if it < b' ' { '.' } else { it.into() }).collect();
        format!("{:08x}  {:49} |{text}|\n", 16 * index, hex(row, " "))
    });
    rows.collect::<String>().into()
}

fn log(writes: &[Vec<u8>], entry: fn(&[u8]) -> String) -> Vec<u8> {
    writes.iter().flat_map(|write| entry(write).into_bytes()).collect()
}

fn socat(bytes: &[u8]) -> String {
    format!("> 2026/03/14 10:15:30.197964  length={} from=0 to=0\n {}\n", bytes.len(), hex(bytes, " "))
}

fn portmon(bytes: &[u8]) -> String {
    let request = "9\t0.00011399\tpos.exe\tIRP_MJ_WRITE\tSerial0\tSUCCESS";
    format!("{request}\tLength {}: {}\t\r\n", bytes.len(), hex(bytes, " "))
}

fn strace(bytes: &[u8]) -> String {
    let length = bytes.len();
    format!("10:15:30.197964 write(3</dev/ttyS0>, \"{}\", {length}) = {length}\n", bytes.escape_ascii())
}

fn marked(bytes: &[u8]) -> String {
    format!("2026-03-14 10:15:30.197 DEBUG TX: {}\n", hex(bytes, " "))
}

fn python(bytes: &[u8]) -> String {
    format!("b'{}'\n", bytes.escape_ascii())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    GzEncoder::new(bytes, Compression::default()).read_to_end(&mut packed).unwrap();
    packed
}

fn tcp(writes: &[Vec<u8>]) -> Vec<u8> {
    let mut file = [0xa1b2_c3d4, 0x0004_0002, 0, 0, 0xffff, 1].map(u32::to_le_bytes).concat();
    let mut sequence = 0;
    for write in writes {
        let packet = PacketBuilder::ethernet2([2; 6], [4; 6])
            .ipv4([10, 0, 0, 2], [10, 0, 0, 9], 64)
            .tcp(50_000, 4001, sequence, 512);
        let length = packet.size(write.len()) as u32;
        file.extend([0, 0, length, length].map(u32::to_le_bytes).concat());
        packet.write(&mut file, write).unwrap();
        sequence += write.len() as u32;
    }
    file
}

/// How many bytes of traffic the capture holds.
fn read(capture: &[u8]) -> usize {
    let mut total = 0;
    let count = |event: Event<'_>| {
        if let Event::Data(chunk) = event {
            total += black_box(chunk.bytes).len();
        }
        Ok(())
    };
    capture::read(capture, &capture::Options::default(), count).unwrap();
    total
}

fn readers(criterion: &mut Criterion) {
    let writes = writes();
    let traffic = writes.concat();
    let captures = [
        ("raw", traffic.clone()),
        ("hex on one line", hex(&traffic, "").into()),
        ("dump", dump(&traffic)),
        ("socat", log(&writes, socat)),
        ("portmon", log(&writes, portmon)),
        ("strace", log(&writes, strace)),
        ("marked", log(&writes, marked)),
        ("source", log(&writes, python)),
        ("pcap", tcp(&writes)),
        ("gzipped pcap", gzip(&tcp(&writes))),
    ];
    let mut group = criterion.benchmark_group("capture");
    for (name, capture) in &captures {
        assert_eq!(read(capture), traffic.len(), "{name}");
        group.throughput(Throughput::Bytes(capture.len() as u64));
        group.bench_function(*name, |bencher| bencher.iter(|| read(black_box(capture))));
    }

    // No reader of a text can be faster than finding its line ends.
    let (_, text) = &captures[2];
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("baseline: memchr over the dump's lines", |bencher| {
        bencher.iter(|| memchr::memchr_iter(b'\n', black_box(text)).map(black_box).sum::<usize>());
    });
    group.finish();
}

criterion_group!(benches, readers);
criterion_main!(benches);
