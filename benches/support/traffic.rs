//! Made-up sales, as each command set would send them.

use fastrand::Rng;

const SIZE: usize = 1 << 20;
const ITEMS: [&str; 6] = ["Coffee", "Whole milk 1L", "Bananas", "Rye bread", "Cheddar 200g", "Soap"];

/// For each set: what comes before the top row, between the rows, and after the bottom row.
pub const REPAINTS: [(&str, [&[u8]; 3]); 13] = [
    ("escpos", [b"\x0c\x1f$\x01\x01", b"\x1f$\x01\x02", b""]),
    ("cd5220", [b"\x1bQA", b"\r\x1bQB", b"\r"]),
    ("escpos-cd5220", [b"\x1fC\0\x0c\x1bl\x01\x01", b"\x1bl\x01\x02", b""]),
    ("emax", [b"\x0c\x1b[H", b"\x1bl\x01\x02", b""]),
    ("utc-s", [b"\x1f\x10\0", b"\x10\x14", b""]),
    ("utc-e", [b"\x1buA", b"\r\x1buB", b"\r"]),
    ("aedex", [b"!#1", b"\r!#2", b"\r"]),
    ("adm788", [b"\x0e", b"\x0f", b""]),
    ("dsp800", [b"\x04\x01C1X\x17", b"\x04\x01PE\x17", b""]),
    ("pos7300", [b"\x1bFA", b"\r\x1bFB", b"\r"]),
    ("ld220", [b"\x1bU", b"\x1bD", b""]),
    ("ba63", [b"\x1b[2J\x1b[1;1H", b"\x1b[2;1H", b""]),
    ("logic", [b"\x11\x10\0", b"\x10\x14", b""]),
];

fn priced(random: &mut Rng, width: usize) -> Vec<u8> {
    let price = format!("{}.{:02}", random.u8(..30), random.u8(..100));
    format!("{:1$}{price}", ITEMS[random.usize(..ITEMS.len())], width - price.len()).into()
}

fn sale(random: &mut Rng, [before, between, after]: [&[u8]; 3]) -> Vec<u8> {
    (0..random.u8(2..14))
        .flat_map(|_| [before, &priced(random, 20), between, &priced(random, 20), after].concat())
        .collect()
}

fn receipt(random: &mut Rng) -> Vec<u8> {
    let mut bytes = b"\x1b=\x01\x1b@\x1ba\x01".to_vec();
    if random.u8(..5) == 0 {
        bytes.extend(b"\x1dv0\0\x30\0\x40\0");
        bytes.extend((0..48 * 64).map(|_| random.u8(..)));
    }
    bytes.extend(b"\x1b!\x30CORNER MARKET\n\x1b!\0\x1ba\0");
    bytes.extend((0..random.u8(2..20)).flat_map(|_| [priced(random, 42), vec![b'\n']].concat()));
    bytes.extend(b"\x1bd\x03\x1dVB\0\x1b=\x02");
    bytes
}

fn repeated(mut transaction: impl FnMut(&mut Rng) -> Vec<u8>) -> Vec<u8> {
    let (mut random, mut bytes) = (Rng::with_seed(3), Vec::new());
    while bytes.len() < SIZE {
        bytes.extend(transaction(&mut random));
    }
    bytes
}

pub fn sales(repaint: [&[u8]; 3]) -> Vec<u8> {
    repeated(|random| sale(random, repaint))
}

pub fn escpos() -> Vec<u8> {
    sales(REPAINTS[0].1)
}

/// A fifth of the receipts have a logo.
pub fn escpos_with_receipts() -> Vec<u8> {
    repeated(|random| [sale(random, REPAINTS[0].1), receipt(random)].concat())
}

pub fn noise() -> Vec<u8> {
    repeated(|random| vec![random.u8(..)])
}
