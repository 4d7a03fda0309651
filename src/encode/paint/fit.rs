//! Cuts a scene down to the display's size and to what its commands can do.

use super::{amount, motion};
use crate::dissector::{CellKind, Op, Rules};
use crate::encode::scene::plain;
use crate::encode::{Caveat, Caveats, Feature, Phrasebook, Scene, SceneRow};
use crate::screen::{Cell, Light, Motion};

pub fn fitted(scene: &Scene, book: &Phrasebook<'_>, caveats: &mut Caveats) -> Scene {
    let (mut scene, rules) = (scene.clone(), book.pole.mode.rules);
    resize(&mut scene, rules, caveats);
    let mut lacks = |feature| caveats.add(Caveat::Lacks(feature));

    // What cannot blink as a whole may blink in its parts.
    let blinks_by_row = matches!(scene.light, Light::Blinking(_)) && !book.has(Op::Blink);
    if blinks_by_row {
        scene.light = Light::Steady;
    }
    let has_styles = book.has(Op::StyleText);
    for (index, row) in scene.rows.iter_mut().enumerate() {
        row.blinking |= blinks_by_row;
        if row.blinking && !book.has(Op::BlinkRow) && !book.has(Op::RowEffect) {
            row.blinking = false;
            row.cells.iter_mut().filter(|cell| !cell.is_blank()).for_each(|cell| cell.flashing = true);
        }
        for cell in &mut row.cells {
            if !has_styles && !book.has(Op::Flash) && std::mem::take(&mut cell.flashing) {
                lacks(Feature::Blinking);
            }
            if !has_styles && !book.has(Op::Reverse) && std::mem::take(&mut cell.reverse) {
                lacks(Feature::Reverse);
            }
            if cell.glyph.is_some() && !book.has(Op::DefineGlyphs) {
                *cell = Cell { character: cell.as_char(), glyph: None, ..*cell };
                lacks(Feature::Glyphs);
            }
        }
        if let Err(feature) = motion::adapt(row, index, book) {
            row.motion = None;
            lacks(feature);
        }
    }

    // To place the cursor would end such a marquee.
    let is_fleeting = scene.rows.iter().any(|row| matches!(row.motion, Some(Motion::Marquee(_))))
        && book.commands(Op::Marquee).any(|command| command.fleeting);
    if scene.cursor.take_if(|_| is_fleeting || !book.has(Op::Cursor)).is_some() {
        lacks(Feature::Cursor);
    }
    scene
}

fn resize(scene: &mut Scene, rules: Rules, caveats: &mut Caveats) {
    if rules.cells == CellKind::Digits {
        let rows: Vec<String> = scene.rows.iter().map(SceneRow::text).collect();
        scene.rows = vec![SceneRow::still(&amount::among(&rows, rules.columns, caveats))];
    } else if scene.kind == CellKind::Digits {
        let amount = scene.rows.iter().map(SceneRow::text).collect::<String>();
        scene.rows = vec![SceneRow::still(&format!("{:>1$}", amount.trim(), rules.columns))];
    }
    // The last rows stay, as that is where the total is.
    if scene.rows.iter().skip(rules.rows).any(|row| !row.is_blank()) {
        scene.rows.retain(|row| !row.is_blank());
        if scene.rows.drain(..scene.rows.len().saturating_sub(rules.rows)).count() > 0 {
            caveats.add(Caveat::RowsLeftOut);
        }
        scene.cursor = None;
    }
    scene.rows.resize_with(rules.rows, SceneRow::default);
    for row in &mut scene.rows {
        row.cells.resize(row.cells.len().max(rules.columns), plain(' '));
    }
    let is_same_kind = std::mem::replace(&mut scene.kind, rules.cells) == rules.cells;
    scene.cursor = scene.cursor.filter(|at| is_same_kind && at.row < rules.rows && at.column < rules.columns);
}
