//! Throughput of the decoder and of all that follows it, beside two baselines on the same bytes.

mod support;

use std::hint::black_box;
use std::io;
use std::sync::LazyLock;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use poletap::internal::{FrameFormat, FrameWriter, Look, translate_capture};
use poletap::{Chunk, Decoder, Diagnosis, Dissectors, Event, Frame, Model, Options, Screen};

use self::support::baseline::{self, CHUNK};
use self::support::traffic;

/// Each capture is repeated to this size, so that the start counts for little.
const TRANSLATED_BYTES: usize = 1 << 16;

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

fn baselines(criterion: &mut Criterion) {
    for (name, input) in [("display", traffic::escpos()), ("receipts", traffic::escpos_with_receipts())] {
        measure(criterion, "vte", name, &input, baseline::count_in_memory);
        measure(criterion, "memchr", name, &input, |input| memchr::memchr3_iter(0x0C, 0x1B, 0x1F, input).count());
    }
}

fn framing(criterion: &mut Criterion) {
    for (name, repaint) in traffic::REPAINTS {
        let options = Options::default().set(DISSECTORS.set(name).unwrap());
        measure(criterion, "framing", name, &traffic::sales(repaint), |input| count_frames(options, input));
    }
}

fn routing_and_detection(criterion: &mut Criterion) {
    let detect = |input: &[u8]| count_frames(Options::default(), input);
    measure(criterion, "routing", "receipts", &traffic::escpos_with_receipts(), detect);
    measure(criterion, "detection", "one decision", &traffic::escpos()[..256], detect);
    measure(criterion, "detection", "settled", &traffic::escpos(), detect);
    measure(criterion, "detection", "noise", &traffic::noise(), detect);
}

fn screen_and_diagnosis(criterion: &mut Criterion) {
    measure(criterion, "screen", "display", &traffic::escpos(), |input| {
        let mut screen = Screen::new(&DISSECTORS);
        decode(Options::default(), input, |frame| screen.apply(frame));
        screen
    });
    for (name, input) in [("display", traffic::escpos()), ("noise", traffic::noise())] {
        measure(criterion, "diagnosis", name, &input, |input| {
            let mut diagnosis = Diagnosis::new(&DISSECTORS, Options::default(), None);
            input.chunks(CHUNK).for_each(|bytes| diagnosis.event(Event::Data(Chunk::host(bytes))));
            diagnosis.finish()
        });
    }
}

fn output(criterion: &mut Criterion) {
    for (name, format) in [("table", FrameFormat::Table), ("json", FrameFormat::Json), ("pcap", FrameFormat::Pcap)] {
        measure(criterion, "output", name, &traffic::escpos(), |input| {
            let mut writer = FrameWriter::new(io::sink(), format, Look::default()).unwrap();
            decode(Options::default(), input, |frame| writer.frame(frame, &[]));
            writer.flush().unwrap();
        });
    }
}

/// The drivers in captures/, into a set that moves its cursor and one that takes only strings.
fn translation(criterion: &mut Criterion) {
    let captures: [(&str, &[u8]); 4] = [
        ("cd5220", include_bytes!("../captures/odoo8-cd5220-sale.bin")),
        ("accents", include_bytes!("../captures/odoodriver-escpos-sale.bin")),
        ("glyphs", include_bytes!("../captures/lcdprocgit-escpos-glyphs.bin")),
        ("receipts", include_bytes!("../captures/pythonescpos-escpos-passthrough.bin")),
    ];
    for (name, capture) in captures {
        let input = capture.repeat(TRANSLATED_BYTES.div_ceil(capture.len()));
        for mode in ["logic", "aedex"].map(|mode| DISSECTORS.set(mode).unwrap()) {
            let name = format!("{name} to {}", mode.name());
            measure(criterion, "translation", &name, &input, |input| translate_capture(&DISSECTORS, input, mode));
        }
    }
}

criterion_group!(benches, baselines, framing, routing_and_detection, screen_and_diagnosis, translation, output);
criterion_main!(benches);
