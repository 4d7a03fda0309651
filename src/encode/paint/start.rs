//! Takes a display from any state to a blank screen that text overwrites.

use super::{Draft, Pages};
use crate::dissector::{Effect, Mode, Op, Param, Route, Rows, TextStyle, Value};
use crate::encode::Phrasebook;
use crate::encode::phrasebook::{number, state};

pub fn afresh<'d>(draft: &mut Draft<'d>, book: &Phrasebook<'d>, pages: &Pages<'d>) {
    let say = |draft: &mut Draft<'d>, op, operands: &[(Param, Value)]| draft.say(book, book.say_plainly(op, operands));
    let rows = |rows| (Param::Rows, Value::Rows(rows));

    say(draft, Op::Select, &[(Param::Device, Value::Route(Route::Display))]);
    // String mode ignores even a reset.
    if book.pole.mode.obeyed().any(|command| command.string_mode) {
        say(draft, Op::Clear, &[]);
    }
    // On some models a reset would leave the page that the user has named.
    let pole = book.pole;
    let keeps_page = pole.mode.rules.reset_page.zip(pole.page).is_none_or(|(after, before)| after == before);
    let is_reset = keeps_page && say(draft, Op::Reset, &[]).is_some();

    if !is_reset || draft.screen().plain_mode() != Some(Mode::Overwrite) {
        say(draft, Op::Mode, &[(Param::Mode, Value::Mode(Mode::Overwrite))]);
        say(draft, Op::RowEffect, &[rows(Rows::Both), (Param::Effect, Value::Effect(Effect::Overwrite))]);
    }
    // Units of one model differ in how these start.
    say(draft, Op::Enable, &[state(true)]);
    say(draft, Op::Cursor, &[state(false)]);
    if is_reset {
        draft.is_stale = false;
    } else {
        for op in [Op::Flash, Op::Reverse, Op::UseGlyphs] {
            say(draft, op, &[state(false)]);
        }
        say(draft, Op::StyleText, &[(Param::Style, Value::Style(TextStyle::Plain))]);
        say(draft, Op::Blink, &[number(Param::Interval, 0)]);
        say(draft, Op::Brightness, &[number(Param::Percent, 100)]);
        for row in [Rows::Top, Rows::Bottom] {
            say(draft, Op::BlinkRow, &[rows(row), state(false)]);
        }
        draft.blank(book);
    }
    draft.page = pages.stated().filter(|_| is_reset);
    (draft.national, draft.brightness, draft.glyphs) = (None, draft.picture().brightness, Vec::new());
}
