//! Throughput of the decoder and of all that follows it, beside vte on the same bytes.

mod support;

use std::hint::black_box;
use std::io;
use std::sync::LazyLock;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use poletap::internal::{FrameFormat, FrameWriter, Look, translate_capture};
use poletap::{Chunk, Decoder, Diagnosis, Dissectors, Event, Frame, Model, Options, Report, Screen};

use self::support::baseline::{self, CHUNK};
use self::support::{drivers, traffic};

/// Each driver's capture is repeated to this size, so that the start counts for little.
const DRIVER_BYTES: usize = 1 << 18;
/// Translation is much slower than the rest.
const TRANSLATED_BYTES: usize = 1 << 14;

static DISSECTORS: LazyLock<Dissectors> = LazyLock::new(|| Dissectors::built_in(Model::Generic));

fn measure<T>(criterion: &mut Criterion, group: &str, name: &str, input: &[u8], work: impl Fn(&[u8]) -> T) {
    let mut group = criterion.benchmark_group(group);
    group.throughput(Throughput::Bytes(input.len() as u64));
    group.bench_function(name, |bencher| bencher.iter(|| work(black_box(input))));
}

fn decode(options: Options<'static>, input: &[u8], mut sink: impl FnMut(&Frame)) {
    let mut decoder = Decoder::new(&DISSECTORS, options);
    input.chunks(CHUNK).for_each(|bytes| decoder.push(Chunk::host(bytes), &mut sink));
    decoder.finish(sink);
}

fn count_frames(options: Options<'static>, input: &[u8]) -> u64 {
    let mut frames = 0;
    decode(options, input, |_| frames += 1);
    frames
}

fn play(input: &[u8]) -> Screen {
    let mut screen = Screen::new(&DISSECTORS);
    decode(Options::default(), input, |frame| screen.apply(frame));
    screen
}

fn diagnose(input: &[u8]) -> Report {
    let mut diagnosis = Diagnosis::new(&DISSECTORS, Options::default(), None);
    input.chunks(CHUNK).for_each(|bytes| diagnosis.event(Event::Data(Chunk::host(bytes))));
    diagnosis.finish()
}

fn write(format: FrameFormat, input: &[u8]) {
    let mut writer = FrameWriter::new(io::sink(), format, Look::default()).unwrap();
    decode(Options::default(), input, |frame| writer.frame(frame, &[]));
    writer.flush().unwrap();
}

/// One round is every driver's capture, each as a line of its own.
fn measure_drivers<T>(criterion: &mut Criterion, name: &str, size: usize, work: impl Fn(&[u8]) -> T) {
    let inputs: Vec<_> = drivers::captures().iter().map(|(_, capture)| drivers::repeated(capture, size)).collect();
    let mut group = criterion.benchmark_group("drivers");
    group.sample_size(10).throughput(Throughput::Bytes(inputs.iter().map(|input| input.len() as u64).sum()));
    let round = || inputs.iter().for_each(|input| drop(black_box(work(black_box(input)))));
    group.bench_function(name, |bencher| bencher.iter(round));
}

fn real_drivers(criterion: &mut Criterion) {
    measure_drivers(criterion, "vte", DRIVER_BYTES, baseline::count_in_memory);
    measure_drivers(criterion, "framing", DRIVER_BYTES, |input| count_frames(Options::default(), input));
    measure_drivers(criterion, "screen", DRIVER_BYTES, play);
    measure_drivers(criterion, "diagnosis", DRIVER_BYTES, diagnose);
    for (name, format) in [("table", FrameFormat::Table), ("json", FrameFormat::Json), ("pcap", FrameFormat::Pcap)] {
        measure_drivers(criterion, name, DRIVER_BYTES, |input| write(format, input));
    }
    // One set that moves its cursor, and one that takes only strings.
    for mode in ["logic", "aedex"].map(|mode| DISSECTORS.set(mode).unwrap()) {
        let name = format!("translation to {}", mode.name());
        measure_drivers(criterion, &name, TRANSLATED_BYTES, |input| translate_capture(&DISSECTORS, input, mode));
    }
}

/// The best case and the worst.
fn made_up(criterion: &mut Criterion) {
    let detect = |input: &[u8]| count_frames(Options::default(), input);
    let (sales, receipts, noise) = (traffic::escpos(), traffic::escpos_with_receipts(), traffic::noise());
    for (group, input) in [("sales", &sales), ("receipts", &receipts), ("noise", &noise)] {
        measure(criterion, group, "vte", input, baseline::count_in_memory);
        measure(criterion, group, "framing", input, detect);
        measure(criterion, group, "diagnosis", input, diagnose);
    }
    measure(criterion, "sales", "one decision", &sales[..256], detect);
    for (name, repaint) in traffic::REPAINTS {
        let options = Options::default().set(DISSECTORS.set(name).unwrap());
        measure(criterion, "given set", name, &traffic::sales(repaint), |input| count_frames(options, input));
    }
}

criterion_group!(benches, real_drivers, made_up);
criterion_main!(benches);
