//! Rows that move by themselves: marquees, the clock, and rows that blink or rotate.

use super::{Draft, Letter, Pages, letters};
use crate::dissector::{Effect, Op, Param, Value};
use crate::encode::phrasebook::{named, state};
use crate::encode::{Caveat, Caveats, Feature, Phrasebook, Scene, SceneRow, Utterance};
use crate::screen::{Motion, Part, Picture};

/// The most characters of a marquee whose command has no limit of its own.
const MAX_MARQUEE: usize = 250;

/// Whether the row's motion puts its cells there, so that they are not to be written.
pub fn fills(row: &SceneRow) -> bool {
    matches!(row.motion, Some(Motion::Marquee(_) | Motion::MarqueeOnce(_) | Motion::Clock))
}

/// Gives `row` the nearest motion that the display has, or names what it lacks.
pub fn adapt(row: &mut SceneRow, index: usize, book: &Phrasebook<'_>) -> Result<(), Feature> {
    let can = |op| book.string(op, index, &[]).is_some();
    let can_rotate = || effect(book, index, Effect::Rotate).is_some();
    let columns = book.pole.mode.rules.columns;
    row.motion = Some(match row.motion.take() {
        None => return Ok(()),
        Some(once @ Motion::MarqueeOnce(_)) if can(Op::MarqueeOnce) => once,
        Some(Motion::Marquee(text) | Motion::MarqueeOnce(text)) if can(Op::Marquee) => Motion::Marquee(text),
        Some(Motion::Marquee(_) | Motion::MarqueeOnce(_) | Motion::Rotating) if can_rotate() => Motion::Rotating,
        Some(Motion::Rotating) if can(Op::Marquee) => Motion::Marquee(row.text()),
        Some(Motion::Clock) if book.has(Op::SetClock) && index + 1 == book.pole.mode.rules.rows => Motion::Clock,
        Some(Motion::Clock) => return Err(Feature::Clock),
        Some(Motion::Rolling) => return Err(Feature::Rolling),
        Some(_) => {
            row.cells.truncate(columns);
            return Err(Feature::Marquee);
        }
    });
    Ok(())
}

/// Sets the rows going. It comes after all else, as some marquees end at the next command.
pub fn set<'d>(
    draft: &mut Draft<'d>,
    book: &Phrasebook<'d>,
    pages: &Pages<'d>,
    scene: &Scene,
    lines: &[Vec<Letter>],
    caveats: &mut Caveats,
) {
    let rows = || scene.rows.iter().zip(lines).enumerate();
    for (index, (row, line)) in rows() {
        if !set_effects(draft, book, index, row) {
            caveats.add(Caveat::Lacks(Feature::Blinking));
        }
        if row.motion == Some(Motion::Clock) && !set_clock(draft, book, index, &row.text()) {
            caveats.add(Caveat::Lacks(Feature::Clock));
        }
        if row.marquee().is_some() {
            letters::prepare_start(line, draft, book, pages);
        }
    }
    for (index, (row, line)) in rows().filter(|(_, (row, _))| row.marquee().is_some()) {
        let op = if matches!(row.motion, Some(Motion::MarqueeOnce(_))) { Op::MarqueeOnce } else { Op::Marquee };
        if !set_marquee(draft, book, op, index, line, caveats) {
            caveats.add(Caveat::Unwritable);
        }
    }
}

fn effect<'d>(book: &Phrasebook<'d>, row: usize, effect: Effect) -> Option<Utterance<'d>> {
    book.say(Op::RowEffect, &[named(row)?, (Param::Effect, Value::Effect(effect))])
}

fn motion_of(picture: &Picture, row: usize) -> Option<&Motion> {
    picture.rows.get(row)?.motion.as_ref()
}

fn set_effects<'d>(draft: &mut Draft<'d>, book: &Phrasebook<'d>, index: usize, row: &SceneRow) -> bool {
    let rotates = row.motion == Some(Motion::Rotating);
    // A row has one effect at a time.
    let (wanted, blinks) = match (rotates, row.blinking) {
        (true, _) => (Effect::Rotate, false),
        (false, true) => (Effect::Blink, true),
        (false, false) => (Effect::Overwrite, false),
    };
    let holds = |picture: &Picture| {
        picture.rows.get(index).is_some_and(|row| row.blinking) == blinks
            && (motion_of(picture, index) == Some(&Motion::Rotating)) == rotates
    };
    let blink = || book.say(Op::BlinkRow, &[named(index)?, state(blinks)]);
    draft.achieve(book, holds, &[&blink, &|| effect(book, index, wanted)]) && blinks == row.blinking
}

fn set_clock<'d>(draft: &mut Draft<'d>, book: &Phrasebook<'d>, row: usize, text: &str) -> bool {
    let start = || {
        let (hour, minute) = text.trim().split_once(':')?;
        let [hour, minute] = [hour, minute].map(|digits| digits.parse().ok().map(Value::Number));
        book.say(Op::SetClock, &[(Param::Hour, hour?), (Param::Minute, minute?)])
    };
    let runs = |picture: &Picture| {
        motion_of(picture, row) == Some(&Motion::Clock)
            && picture.rows[row].cells.iter().map(|cell| cell.character).collect::<String>().trim() == text.trim()
    };
    draft.achieve(book, runs, &[&start])
}

fn set_marquee<'d>(
    draft: &mut Draft<'d>,
    book: &Phrasebook<'d>,
    op: Op,
    row: usize,
    line: &[Letter],
    caveats: &mut Caveats,
) -> bool {
    let room = book.commands(op).map(|command| command.limit.unwrap_or(MAX_MARQUEE)).max().unwrap_or(0);
    let mut line = line;
    if line.len() > room {
        line = &line[..room - usize::from(line[room].cell.part == Part::Right)];
        caveats.add(Caveat::CutOff);
    }
    let codes: Vec<u8> = line.iter().map(|letter| letter.cell.code).collect();
    let text = line.iter().filter(|it| it.cell.part != Part::Right).map(|it| it.cell.character).collect();
    let wanted = if op == Op::MarqueeOnce { Motion::MarqueeOnce(text) } else { Motion::Marquee(text) };
    draft.achieve(book, |picture| motion_of(picture, row) == Some(&wanted), &[&|| book.string(op, row, &codes)])
}
