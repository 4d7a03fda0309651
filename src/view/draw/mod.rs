//! Lays out the view, and draws its top and bottom lines.

mod displays;
mod findings;
mod frames;
mod paint;
mod sheet;

use std::io;

use bytesize::ByteSize;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use self::paint::Paint;
use super::app::{Anchor, App, Origin};
use super::keys::HINTS;
use crate::diagnose::Severity;
use crate::output::{Look, counted, printable, style};

/// Below this height the findings give way to the frames, and then the displays do.
const HEIGHT_FOR_FINDINGS: u16 = 16;
const HEIGHT_FOR_DISPLAYS: u16 = 10;

pub fn draw(frame: &mut ratatui::Frame<'_>, app: &mut App, look: Look) -> io::Result<()> {
    let height = app.displays_height;
    let wanted = draw_with(frame, app, look, height)?;
    if wanted != height {
        // The screen at the selected frame has another size.
        app.displays_height = wanted;
        frame.buffer_mut().reset();
        draw_with(frame, app, look, wanted)?;
    }
    Ok(())
}

/// Gives the displays so many lines, and returns how many they want.
fn draw_with(frame: &mut ratatui::Frame<'_>, app: &mut App, look: Look, displays_height: u16) -> io::Result<u16> {
    let (area, paint) = (frame.area(), Paint(look));
    let alert = alert(app, paint);
    let [top, displays, body, message, bottom] = Layout::vertical([
        Length(1),
        Length(if area.height >= HEIGHT_FOR_DISPLAYS { displays_height } else { 0 }),
        Fill(1),
        Length(alert.is_some().into()),
        Length(1),
    ])
    .areas(area);
    let findings_height = if area.height >= HEIGHT_FOR_FINDINGS { findings::height(app, area.height) } else { 0 };
    let [frames, findings] = Layout::vertical([Fill(1), Length(findings_height)]).areas(body);

    let moment = app.settle(frames.height.saturating_sub(frames::HEADING).into())?;
    let buffer = frame.buffer_mut();
    title(app, paint, top, buffer);
    displays::draw(app, &moment, paint, displays, buffer);
    if app.sheet.is_some() {
        sheet::draw(app, paint, body, buffer);
    } else {
        frames::draw(&app.viewport, paint, frames, buffer);
        findings::draw(app, paint, findings, buffer);
    }
    alert.render(message, buffer);
    match app.notice {
        Some(notice) => Line::from(paint.span(style::BOLD, format!(" {notice}"))),
        None => hints(app, paint, bottom.width),
    }
    .render(bottom, buffer);
    Ok(displays::height(&moment))
}

fn title(app: &App, paint: Paint, area: Rect, buffer: &mut Buffer) {
    let (Origin::Capture(name) | Origin::Tap(name)) = &app.origin;
    let activity = match (&app.origin, app.anchor) {
        _ if !app.is_growing() => "",
        (Origin::Capture(_), _) => "reading… ",
        (Origin::Tap(_), Anchor::Following) => "live: ",
        (Origin::Tap(_), _) => "End follows the line: ",
    };
    let (frames, size) = (counted(app.status.frames, "frame"), ByteSize(app.status.bytes));
    let amount = Line::from(format!(" {activity}{frames}, {} ", size.display().si()));
    let [left, right] = Layout::horizontal([Fill(1), Length(amount.width() as u16)]).areas(area);
    buffer.set_style(area, paint::REVERSED);
    Line::from(vec![paint.span(style::BOLD, " poletap  "), printable(name).into()]).render(left, buffer);
    amount.render(right, buffer);
}

/// What must stay in sight after its line has scrolled away.
fn alert(app: &App, paint: Paint) -> Option<Line<'static>> {
    let (severity, text) = match (&app.failure, &app.status.warning) {
        (Some(failure), _) => (Severity::Error, format!("{failure:#}")),
        (None, warning) => (Severity::Warning, warning.clone()?),
    };
    let label = paint.span(style::of_severity(severity), format!(" {severity}: "));
    Some(Line::from(vec![label, printable(text).into()]))
}

/// As many keys as fit.
fn hints(app: &App, paint: Paint, width: u16) -> Line<'static> {
    let hints: &[_] = if app.sheet.is_some() { &[("Esc", "close"), ("↑↓", "scroll")] } else { &HINTS };
    let mut line = Line::default();
    for (keys, meaning) in hints {
        let hint = [paint.span(style::BOLD, format!(" {keys}")), Span::from(format!(" {meaning} "))];
        if line.width() + hint[0].width() + hint[1].width() > usize::from(width) + 1 {
            break;
        }
        line.extend(hint);
    }
    line
}
