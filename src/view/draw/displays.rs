//! The emulated displays, with the set and the route beside them.

use anstyle::AnsiColor;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::style::Modifier;
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;

use super::paint::{Paint, prose};
use crate::output::picture::{LEAST_ROOM, box_width, cell_width, frame_lines};
use crate::output::{Look, printable, style};
use crate::screen::Picture;
use crate::view::app::App;
use crate::view::timeline::Moment;

const PHOSPHOR: anstyle::Style = AnsiColor::Cyan.on_default().bold();

/// A title, and the taller screen in its frame; and room for the facts.
pub fn height(moment: &Moment) -> u16 {
    let rows = moment.shown.iter().chain([&moment.meant]).map(|picture| picture.rows.len());
    rows.fold(2, usize::max) as u16 + 3
}

pub fn draw(app: &App, moment: &Moment, paint: Paint, area: Rect, buffer: &mut Buffer) {
    let width = |picture| box_width(picture).max(LEAST_ROOM) as u16 + 2;
    let widths = [Length(width(&moment.meant)), Length(moment.shown.as_ref().map_or(0, width)), Fill(1)];
    let [first, second, side] = Layout::horizontal(widths).areas(area);
    match &moment.shown {
        Some(shown) => {
            let title =
                app.timeline.mode().map_or("The display shows".to_owned(), |mode| format!("In {} mode", mode.name()));
            screen("The host means", &moment.meant, paint, first, buffer);
            screen(&title, shown, paint, second, buffer);
        }
        None => screen("The display shows", &moment.meant, paint, first, buffer),
    }
    Text::from(facts(app, moment, paint, side.width)).render(side, buffer);
}

fn screen(title: &str, picture: &Picture, paint: Paint, area: Rect, buffer: &mut Buffer) {
    let area = area.inner(Margin::new(1, 0));
    let lines = [printable(title)].into_iter().chain(frame_lines(picture, Look::default()));
    Text::from_iter(lines).render(area, buffer);
    let width = cell_width(picture) as u16;
    for at in picture.positions() {
        let cell = &picture.visible_cells(at.row)[at.column];
        let mut style = paint.style(PHOSPHOR);
        style.add_modifier.set(Modifier::REVERSED, cell.reverse);
        style.add_modifier.set(Modifier::SLOW_BLINK, cell.flashing);
        style.add_modifier.set(Modifier::UNDERLINED, picture.cursor == Some(at));
        let place = Rect::new(area.x + 1 + at.column as u16 * width, area.y + 2 + at.row as u16, width, 1);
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
