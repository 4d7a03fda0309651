//! What a scene has for the display as a whole: brightness, blinking, the cursor and the lamps.

use super::Draft;
use crate::dissector::{Lamp, Op, Param, Value};
use crate::encode::phrasebook::{number, state};
use crate::encode::{Caveat, Caveats, Feature, Phrasebook, Scene};
use crate::screen::{LAMPS, Light};

/// The blink interval that darkens the screen.
const DARK: u32 = 0xFF;

pub fn set<'d>(draft: &mut Draft<'d>, book: &Phrasebook<'d>, scene: &Scene, caveats: &mut Caveats) {
    let has_cursor = scene.cursor.is_some();
    let cursor = || book.say(Op::Cursor, &[state(has_cursor)]);
    let outcomes = [
        (Feature::Brightness, brightness(draft, book, scene.brightness)),
        (Feature::Blinking, light(draft, book, scene.light)),
        (Feature::Cursor, draft.achieve(book, |it| it.cursor.is_some() == has_cursor, &[&cursor])),
        (Feature::Annunciators, annunciators(draft, book, &scene.annunciators)),
        (Feature::Lamps, lamps(draft, book, scene.lamps)),
    ];
    for (feature, _) in outcomes.into_iter().filter(|&(_, is_done)| !is_done) {
        caveats.add(Caveat::Lacks(feature));
    }
}

/// A scene with no brightness at all has blank rows already.
fn brightness<'d>(draft: &mut Draft<'d>, book: &Phrasebook<'d>, percent: u32) -> bool {
    percent == 0
        || std::mem::replace(&mut draft.brightness, percent) == percent
        || draft.say(book, book.brightness(percent)).is_some()
}

fn light<'d>(draft: &mut Draft<'d>, book: &Phrasebook<'d>, wanted: Light) -> bool {
    let step = book.pole.mode.rules.blink_step.max(1);
    let (steps, nearest) = match wanted {
        Light::Steady => (0, wanted),
        Light::Dark => (DARK, wanted),
        Light::Blinking(period) => {
            let steps = (period.saturating_add(step / 2) / step).clamp(1, DARK - 1);
            (steps, Light::Blinking(steps.saturating_mul(step)))
        }
    };
    let blink = || book.say(Op::Blink, &[(Param::Interval, Value::Number(steps))]);
    let enable = || book.say(Op::Enable, &[state(wanted != Light::Dark)]);
    draft.achieve(book, |it| it.light == nearest, &[&blink, &enable]) || wanted == Light::Dark
}

fn annunciators<'d>(draft: &mut Draft<'d>, book: &Phrasebook<'d>, wanted: &[bool]) -> bool {
    let mut are_right = true;
    for (column, &is_lit) in wanted.iter().enumerate() {
        let switch = || book.say(Op::Annunciator, &[state(is_lit), number(Param::Marker, column + 1)]);
        are_right &= draft.achieve(book, |it| it.annunciators[column] == is_lit, &[&switch]);
    }
    are_right
}

fn lamps<'d>(draft: &mut Draft<'d>, book: &Phrasebook<'d>, wanted: [bool; LAMPS.len()]) -> bool {
    let lamp = LAMPS.into_iter().zip(wanted).find(|&(_, is_lit)| is_lit).map_or(Lamp::None, |(lamp, _)| lamp);
    let one = || book.lamp(lamp);
    let each = || book.lamps(wanted);
    // A command for some of the lamps leaves the others as they are.
    draft.achieve(book, |it| it.lamps == wanted, &[&one, &each])
        || (draft.say(book, book.lamp(Lamp::None)).is_some() && draft.achieve(book, |it| it.lamps == wanted, &[&each]))
}
