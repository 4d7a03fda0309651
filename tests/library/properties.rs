//! What holds for any input, tried on seeded noise.

use std::time::Duration;

use fastrand::Rng;
use poletap::{Chunk, Decoder, Diagnosis, Direction, Event, Frame, Options, Screen, Selectors};

use crate::{GENERIC, capture, decode};

/// Pieces of real traffic between bytes that are likely to start or steer a command.
fn noise(random: &mut Rng, length: usize) -> Vec<u8> {
    const LIKELY: &[u8] =
        b"\0\0\x01\x01\x02\x02\x03\x04\x05\n\r\x0c\x10\x17\x1b\x1b\x1b\x1c\x1d\x1f\x1f==!!##$&(:?018ABQSWdkquv\xc3\xff";
    let sources = [
        "pythonescpos-escpos-passthrough",
        "lcdproc059-aedex-sale",
        "bklang-utc-e-sale",
        "composite-logic-passthrough",
        "bkeinn-dsp800-sale",
        "kosma-ba63-vf60",
        "ncr5976-1c-ncr",
        "efuture-cd7110-led8",
        "floreant-escpos",
        "wdsdk-pos7300-sale",
    ]
    .map(capture);
    let mut bytes = Vec::new();
    while bytes.len() < length {
        let count = random.usize(1..40);
        match random.u8(..8) {
            0 => bytes.extend((0..count).map(|_| random.u8(..))),
            1 => bytes.extend(std::iter::repeat_n(LIKELY[random.usize(..LIKELY.len())], count * 8)),
            2..5 => bytes.extend((0..count).map(|_| LIKELY[random.usize(..LIKELY.len())])),
            _ => {
                let source = &sources[random.usize(..sources.len())];
                bytes.extend(source.iter().skip(random.usize(..source.len().min(300))).take(count * 2));
            }
        }
    }
    bytes
}

fn every_way_to_decode() -> impl Iterator<Item = Options<'static>> {
    let fixed =
        GENERIC.sets().iter().flat_map(|set| [Options::default().set(set), Options::default().as_display_in(set)]);
    let all = [Options::default(); 8].into_iter().chain(fixed);
    all.flat_map(|options| [options, options.selectors(Selectors::Anywhere)])
}

fn describe(frame: &Frame) -> (u64, Vec<u8>, String) {
    let words =
        format!("{} {} {} {} {}", frame.set().name(), frame.route(), frame.kind(), frame.mnemonic(), frame.summary());
    (frame.offset(), frame.bytes().to_vec(), words)
}

#[test]
fn frames_add_up_to_the_input_and_hold_no_control_characters() {
    let mut random = Rng::with_seed(1);
    for options in every_way_to_decode() {
        let input = noise(&mut random, 4000);
        let mut joined = Vec::new();
        for (offset, bytes, words) in decode(&GENERIC, options, &input, describe) {
            assert_eq!(offset, joined.len() as u64);
            assert!(!bytes.is_empty() && !words.contains(char::is_control), "{words:?}");
            joined.extend(bytes);
        }
        assert_eq!(joined, input);
    }
}

#[test]
fn any_chunking_gives_the_same_frames() {
    let mut random = Rng::with_seed(2);
    for (options, most) in every_way_to_decode().zip([1, 7, 700].into_iter().cycle()) {
        let input = noise(&mut random, 2600);
        let whole = decode(&GENERIC, options, &input, describe);
        let (mut decoder, mut frames, mut rest) = (Decoder::new(&GENERIC, options), Vec::new(), &input[..]);
        while let Some(chunk) =
            rest.split_off(..random.usize(1..=most).min(rest.len())).filter(|chunk| !chunk.is_empty())
        {
            decoder.push(Chunk::host(chunk), |frame| frames.push(describe(frame)));
        }
        decoder.finish(|frame| frames.push(describe(frame)));
        assert_eq!(frames.iter().zip(&whole).find(|(a, b)| a != b), None, "in chunks of up to {most}");
    }
}

/// Bytes that come singly are left to the parser, but for those that detection has held back.
#[test]
fn the_machine_frames_each_driver_as_the_parser_does() {
    let folder = std::fs::read_dir(format!("{}/captures", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some_and(|it| it == "bin"));
    let mut all = Vec::new();
    for path in paths {
        let mut input = std::fs::read(&path).unwrap();
        input = input.repeat(3000 / input.len() + 1);
        all.extend(&input[..1000]);
        let whole = decode(&GENERIC, Options::default(), &input, describe);
        assert!(whole == byte_by_byte(&input), "{}", path.display());
    }
    assert!(decode(&GENERIC, Options::default(), &all, describe) == byte_by_byte(&all));
}

fn byte_by_byte(input: &[u8]) -> Vec<(u64, Vec<u8>, String)> {
    let (mut decoder, mut frames) = (Decoder::new(&GENERIC, Options::default()), Vec::new());
    input.chunks(1).for_each(|byte| decoder.push(Chunk::host(byte), |frame| frames.push(describe(frame))));
    decoder.finish(|frame| frames.push(describe(frame)));
    frames
}

#[test]
fn both_sides_stay_whole_through_flushes_and_gaps() {
    let mut random = Rng::with_seed(3);
    for (index, options) in every_way_to_decode().enumerate() {
        let mode = GENERIC.sets().get(index % 24);
        let (mut decoder, mut diagnosis) = (Decoder::new(&GENERIC, options), Diagnosis::new(&GENERIC, options, mode));
        let (mut screen, mut sent, mut framed) = (Screen::new(&GENERIC), [vec![], vec![]], [vec![], vec![]]);
        let mut take = |frame: &Frame| {
            screen.apply(frame);
            framed[frame.direction() as usize].extend_from_slice(frame.bytes());
        };
        for bytes in noise(&mut random, 600).chunks(random.usize(1..50)) {
            let direction = if random.u8(..5) == 0 { Direction::Device } else { Direction::Host };
            sent[direction as usize].extend_from_slice(bytes);
            let data = Event::Data(Chunk::new(direction, Some(Duration::from_millis(random.u64(..9999))), bytes));
            let pause = [Event::Idle, Event::Gap(Direction::Host)].get(random.usize(..40)).copied();
            for event in [data].into_iter().chain(pause) {
                decoder.event(event, &mut take);
                diagnosis.event(event);
            }
        }
        decoder.finish(&mut take);
        assert_eq!(framed, sent);
        let widths: Vec<_> = screen.picture().all_rows().iter().map(|row| row.chars().count()).collect();
        assert!(matches!(widths[..], [20, 20] | [8..=16]), "{widths:?}");
        for finding in diagnosis.finish().findings() {
            let words = format!("{}{}", finding.message, finding.fix.replace('\n', ""));
            assert!(!finding.fix.is_empty() && !words.contains(char::is_control), "{finding:?}");
        }
    }
}

#[test]
fn decoding_allocates_nothing() {
    let input = noise(&mut Rng::with_seed(6), 40_000);
    let count_frames = |mut decoder: Decoder| {
        let mut frames = 0;
        let allocations = allocation_counter::measure(|| {
            for (second, bytes) in (0..).zip(input.chunks(61)) {
                let direction = if second % 9 == 0 { Direction::Device } else { Direction::Host };
                decoder.push(Chunk::new(direction, Some(Duration::from_secs(second)), bytes), |_| frames += 1);
            }
            decoder.finish(|_| frames += 1);
        });
        (frames, allocations.count_total)
    };
    // Each dispatch table is built the first time that any decoder needs it.
    count_frames(Decoder::new(&GENERIC, Options::default()));
    let (frames, allocations) = count_frames(Decoder::new(&GENERIC, Options::default()));
    assert!(frames > 2000, "only {frames} frames");
    assert_eq!(allocations, 0);
}
