//! Works out how a dump is written.
//!
//! A dump does not say which program wrote it, and the same digits mean different things in each.
//! The first rows are read in every way, and their offsets and text show which is right.

use super::cells::{Cells, Row, Style};
use crate::capture::text::row::Offset;
use crate::capture::text::{LogLine, scan};

/// How many rows the layout is worked out from.
const SAMPLE_ROWS: usize = 48;

/// An offset and what follows it.
type Sample<'a> = (Offset<'a>, &'a str);

pub struct Layout {
    pub style: Style,
    pub has_text: bool,
    /// The radix of the offsets.
    pub radix: u32,
    /// How many digits an offset has at least.
    pub offset_digits: usize,
    /// Whether another radix fits the offsets equally well.
    pub is_radix_unsure: bool,
    /// Whether the text column fits the bytes of a group in either order.
    pub is_order_unsure: bool,
    /// Whether the text is a dump, and not just lines that start with a number.
    pub is_convincing: bool,
}

/// The program that a dump's first offset points to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Program {
    Xxd,
    /// Or hexdump without `-C`.
    Od,
    OdWithHexOffsets,
    Other,
}

impl Layout {
    pub fn of(head: &[LogLine]) -> Self {
        let rows = head.iter().filter(|line| line.ends).filter_map(|it| Offset::split(it.text()));
        let mut sample: Vec<_> = rows.take(SAMPLE_ROWS).collect();
        // A title can start with a year, or with a word such as Cafe.
        let middle = sample.get(sample.len() / 2);
        let start = sample.iter().find(|(offset, _)| offset.value(16) == Some(0)).or(middle);
        let width = start.map_or(0, |(offset, _)| offset.digits.len());
        sample.retain(|(offset, _)| offset.digits.len() >= width);
        let (digits, has_colon, cells) =
            sample.first().map_or(("", false, ""), |(it, cells)| (it.digits, it.has_colon, *cells));
        let cell_width = scan::word(cells).0.len();
        let program = match (digits.len(), has_colon) {
            (7 | 8, true) => Program::Xxd,
            (7, false) => Program::Od,
            (6, false) => Program::OdWithHexOffsets,
            _ => Program::Other,
        };

        let fit = |style, radix| Agreement::of(style, radix, program == Program::Xxd, &sample);
        let fits = styles(program, cell_width)
            .iter()
            .flat_map(|&style| radixes(program, style).iter().map(move |&radix| (style, radix, fit(style, radix))));
        // `max_by_key` keeps the last of equals.
        let best = fits.rev().max_by_key(|(.., fit)| fit.score());
        let (style, radix, best) = best.unwrap_or((Style::Hex, 16, Agreement::default()));

        let ties = |style, radix| fit(style, radix).score() == best.score();
        let starts_at_zero = scan::number(digits, 16) == Some(0) && cell_width != digits.len();
        let has_text = program == Program::Xxd || best.mirrored > 0;
        Self {
            style,
            has_text,
            radix,
            offset_digits: digits.len(),
            is_radix_unsure: program == Program::Od
                && radixes(program, style).iter().filter(|&it| ties(style, *it)).count() > 1,
            is_order_unsure: program == Program::Xxd
                && cell_width > 4
                && ties(Style::Hex, radix)
                && ties(Style::HexWords, radix),
            is_convincing: best.rows > 0 && (best.joined * 2 >= best.rows || has_text || starts_at_zero),
        }
    }
}

/// The radixes that a program's offsets may have, the usual one first.
fn radixes(program: Program, style: Style) -> &'static [u32] {
    match (program, style) {
        // hexdump has no style of single hex bytes without a text column.
        (Program::Od, Style::Hex | Style::DecimalBytes) => &[8, 10],
        (Program::Od, Style::HexWords) | (Program::Xxd | Program::OdWithHexOffsets | Program::Other, _) => &[16, 8, 10],
        (Program::Od, _) => &[8, 16, 10],
    }
}

/// The styles that a program has, the usual ones first.
fn styles(program: Program, cell_width: usize) -> &'static [Style] {
    use Style::{Bits, Characters, DecimalBytes, Hex, HexWords, OctalBytes, OctalWords};
    match program {
        Program::Xxd => &[Bits, Hex, HexWords],
        Program::Other => &[Hex, HexWords],
        Program::Od | Program::OdWithHexOffsets if cell_width > 3 => &[OctalWords, HexWords, Hex],
        Program::Od | Program::OdWithHexOffsets => &[OctalBytes, Characters, DecimalBytes, Hex],
    }
}

/// How well one way of reading explains the first rows.
#[derive(Clone, Copy, Default)]
struct Agreement {
    rows: usize,
    /// Rows that start where the row before ends.
    joined: usize,
    /// Rows that start a whole number of rows further on, as they do after a `*`.
    aligned: usize,
    /// Rows whose text column agrees.
    mirrored: usize,
    /// Rows that end in just the text that xxd would show, punctuation and all.
    shown: usize,
}

impl Agreement {
    fn of(style: Style, radix: u32, has_text: bool, sample: &[Sample]) -> Self {
        let mut cells = Cells::new(style, has_text);
        let (mut row, mut fit) = (Row::default(), Self::default());
        let mut previous: Option<u64> = None;
        for (index, &(offset, text)) in sample.iter().enumerate() {
            let position = offset.value(radix);
            let distance = position.zip(previous).and_then(|(at, from)| at.checked_sub(from));
            if let Some(distance @ 1..) = distance {
                // Only the last row can be shorter than it looks.
                let is_end = text.is_empty() && index + 1 == sample.len() && row.may_have(distance);
                let is_aligned = is_end || distance.is_multiple_of(row.bytes.len() as u64);
                fit.joined += usize::from(is_aligned && row.may_have(distance));
                fit.aligned += usize::from(is_aligned);
            }
            previous = position.filter(|_| cells.parse(text, &mut row).is_some());
            let column: String =
                row.bytes.iter().map(|&it| if matches!(it, b' '..=b'~') { it.into() } else { '.' }).collect();
            fit.shown +=
                usize::from(has_text && previous.is_some() && text.ends_with(&format!(" {}", column.trim_end())));
            fit.rows += usize::from(previous.is_some() && !text.is_empty());
        }
        Self { mirrored: cells.rows.mirrored(), ..fit }
    }

    fn score(self) -> usize {
        2 * (self.rows + self.joined + self.mirrored) + self.aligned + self.shown
    }
}
