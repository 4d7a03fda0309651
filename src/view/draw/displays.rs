//! The emulated displays, with the set and the route beside them.

use anstyle::AnsiColor;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::style::Modifier;
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;

use super::paint::{Paint, prose};
use crate::output::picture::{BOX_WIDTH, frame_lines};
use crate::output::{Look, printable, style};
use crate::screen::{COLUMNS, Picture, Position, ROWS};
use crate::view::app::App;
use crate::view::timeline::Moment;

/// A title, and a screen in its frame.
pub const HEIGHT: u16 = 1 + ROWS as u16 + 2;
const PHOSPHOR: anstyle::Style = AnsiColor::Cyan.on_default().bold();

pub fn draw(app: &App, moment: &Moment, paint: Paint, area: Rect, buffer: &mut Buffer) {
    let width = BOX_WIDTH as u16 + 2;
    let [first, second, side] =
        Layout::horizontal([Length(width), Length(if moment.shown.is_some() { width } else { 0 }), Fill(1)])
            .areas(area);
    match moment.shown.as_ref().zip(app.timeline.mode()) {
        Some((shown, mode)) => {
            screen("The host means", &moment.meant, paint, first, buffer);
            screen(&format!("In {} mode", mode.name()), shown, paint, second, buffer);
        }
        None => screen("The display shows", &moment.meant, paint, first, buffer),
    }
    Text::from(facts(app, moment, paint, side.width)).render(side, buffer);
}

fn screen(title: &str, picture: &Picture, paint: Paint, area: Rect, buffer: &mut Buffer) {
    let area = area.inner(Margin::new(1, 0));
    let lines = [printable(title)].into_iter().chain(frame_lines(picture, Look::default()));
    Text::from_iter(lines).render(area, buffer);
    for at in (0..ROWS * COLUMNS).map(Position::of_cell) {
        let cell = &picture.visible_cells(at.row)[at.column];
        let mut style = paint.style(PHOSPHOR);
        style.add_modifier.set(Modifier::REVERSED, cell.reverse);
        style.add_modifier.set(Modifier::SLOW_BLINK, cell.flashing);
        style.add_modifier.set(Modifier::UNDERLINED, picture.cursor == Some(at));
        let place = Rect::new(area.x + 1 + at.column as u16, area.y + 2 + at.row as u16, 1, 1);
        buffer.set_style(place.intersection(area), style);
    }
}

fn facts(app: &App, moment: &Moment, paint: Paint, width: u16) -> Vec<Line<'static>> {
    let fact = |name, value| Line::from(vec![paint.span(style::FAINT, name), value]);
    let route = moment.frame.map(|frame| frame.route).unwrap_or_default();
    let mut lines = vec![
        Line::default(),
        fact("set    ", paint.span(style::BOLD, printable(set(app, moment)))),
        fact("route  ", paint.span(style::of_route(route), route.name())),
    ];
    let remarks = match moment.caught_up {
        Some(percent) => format!("rough until replayed: {percent}%"),
        None => moment.shown.as_ref().unwrap_or(&moment.meant).remarks().join("; "),
    };
    lines.extend(prose("".into(), 0, &remarks, width));
    lines
}

/// The set that the selected frame is read in. Text without commands names none.
fn set(app: &App, moment: &Moment) -> String {
    let (sets, current) = (&app.status.sets, moment.frame.map(|frame| frame.set.name()));
    match current {
        _ if sets.is_empty() => "none detected".to_owned(),
        Some(current) if !sets.contains(&current) => current.to_owned(),
        _ => sets.join(" or "),
    }
}
