//! Prints the frames of a capture in any format, then the final screen.
//!
//! ```text
//! cargo run --example annotate captures/bkeinn-dsp800-sale.bin
//! ```

use std::error::Error;
use std::fs::File;

use poletap::{Decoder, Dissectors, Frame, Model, Options, Screen, capture};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: annotate FILE")?;
    let dissectors = Dissectors::built_in(Model::Generic);
    let mut decoder = Decoder::new(&dissectors, Options::default());
    let mut screen = Screen::new(&dissectors);
    let mut show = |frame: &Frame| {
        println!("{:6} {:7} {}", frame.offset(), frame.route(), frame.summary());
        screen.apply(frame);
    };

    capture::read(File::open(path)?, &capture::Options::default(), |event| {
        decoder.event(event, &mut show);
        Ok(())
    })?;
    decoder.finish(&mut show);

    for row in screen.picture().rows() {
        println!("|{row}|");
    }
    Ok(())
}
