//! Puts into words what a picture has besides its characters.

use super::picture::{Cell, LAMPS, Light, Motion, Picture, Row};
use crate::dissector::{CellKind, Lamp, Mark};

impl Picture {
    /// In words, all that [`Picture::rows`] cannot show.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        match self.light {
            Light::Steady => {}
            Light::Blinking(period) => remarks.push(format!("blinks every {period} ms")),
            Light::Dark => remarks.push("switched off".to_owned()),
        }
        if self.brightness != 100 {
            remarks.push(format!("brightness {}%", self.brightness));
        }
        for (index, row) in self.rows.iter().enumerate().filter(|_| self.kind == CellKind::Characters) {
            remarks.extend(row.remarks().map(|remark| format!("{}: {remark}", self.row_name(index))));
        }
        remarks.extend(self.lit_lamps().map(|lamp| format!("lamp: {lamp}")));
        remarks.extend(columns(self.annunciators.into_iter()).map(|columns| format!("annunciator at {columns}")));
        remarks.extend(self.cursor.map(|at| format!("cursor at column {}, row {}", at.column + 1, at.row + 1)));
        remarks
    }

    pub(crate) fn lit_lamps(&self) -> impl Iterator<Item = Lamp> {
        LAMPS.into_iter().zip(self.lamps).filter_map(|(lamp, is_lit)| is_lit.then_some(lamp))
    }

    /// As in "top row".
    pub(crate) fn row_name(&self, row: usize) -> String {
        match row {
            0 => "top row".to_owned(),
            _ if row + 1 == self.rows.len() => "bottom row".to_owned(),
            _ => format!("row {}", row + 1),
        }
    }
}

impl Row {
    fn remarks(&self) -> impl Iterator<Item = String> {
        let motion = self.motion.as_ref().map(|motion| match motion {
            Motion::Marquee(text) => format!("scrolls \"{text}\""),
            Motion::MarqueeOnce(text) => format!("scrolls \"{text}\" once"),
            Motion::Clock => "the clock runs".to_owned(),
            Motion::Rotating => "rotates".to_owned(),
            Motion::Rolling => "rolls".to_owned(),
        });
        let cells_with =
            |what: &str, has: fn(&Cell) -> bool| Some(format!("{what} at {}", columns(self.cells.iter().map(has))?));
        let features = [
            self.blinking.then(|| "blinks".to_owned()),
            motion,
            cells_with("reverse", |cell| cell.reverse),
            cells_with("flashing", |cell| cell.flashing),
            cells_with("point", |cell| matches!(cell.mark, Some(Mark::Point | Mark::Semicolon))),
            cells_with("comma", |cell| matches!(cell.mark, Some(Mark::Comma | Mark::Semicolon))),
            cells_with("user-defined glyph", |cell| cell.glyph.is_some()),
        ];
        features.into_iter().flatten()
    }
}

/// The chosen columns as in `columns 1-3, 7`, if there are any.
fn columns(chosen: impl Iterator<Item = bool>) -> Option<String> {
    let numbers: Vec<usize> = (1..).zip(chosen).filter_map(|(number, is_chosen)| is_chosen.then_some(number)).collect();
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    let noun = if numbers.len() == 1 { "column" } else { "columns" };
    (!numbers.is_empty()).then(|| format!("{noun} {}", runs.collect::<Vec<_>>().join(", ")))
}
