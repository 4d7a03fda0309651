//! The sheets: what does not fit beside the frames.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;

use super::findings::{explained, of_entry, verdict};
use super::frames::remark_label;
use super::paint::{Paint, prose};
use crate::decode::Frame;
use crate::diagnose::Finding;
use crate::dissector::hex;
use crate::output::{clock, counted, style};
use crate::view::action::Sheet;
use crate::view::app::App;
use crate::view::entry::Subject;
use crate::view::keys::HELP;

pub fn draw(app: &mut App, paint: Paint, area: Rect, buffer: &mut Buffer) {
    let Some((sheet, scroll)) = app.sheet else { return };
    let inner = paint.heading("").inner(area).inner(Margin::new(1, 0));
    let (title, lines) = match sheet {
        Sheet::Frame => ("The selected frame", selected(app, paint, inner.width)),
        Sheet::Findings => ("All findings", findings(app, paint, inner.width)),
        Sheet::Keys => ("Keys", table(HELP, paint, inner.width)),
    };
    let hidden = lines.len().saturating_sub(inner.height.into());
    let scroll = scroll.min(hidden);
    app.sheet = Some((sheet, scroll));

    let more = if scroll < hidden { ", more below" } else { "" };
    paint.heading(&format!("{title}{more}")).render(area, buffer);
    Text::from_iter(lines.into_iter().skip(scroll)).render(inner, buffer);
}

fn selected(app: &App, paint: Paint, width: u16) -> Vec<Line<'static>> {
    let Some(entry) = app.viewport.entry() else { return vec!["None.".into()] };
    let mut lines = match &entry.subject {
        Subject::Frame(frame, bytes) => table(fields(&frame.with_bytes(bytes)), paint, width),
        Subject::Remark(topic, _, text) => prose(remark_label(*topic, paint), 2, text, width),
    };
    lines.push(Line::default());
    lines.extend(of_entry(entry, &app.status.findings, paint, width));
    lines
}

fn fields(frame: &Frame<'_, '_>) -> [(&'static str, String); 5] {
    let time = frame.time.map(|time| format!(", {}", clock(time))).unwrap_or_default();
    let (side, route) = (frame.direction.name(), frame.route.name());
    [
        ("at", format!("offset {}{time}, from the {side}, route {route}", frame.offset)),
        ("kind", format!("{} in {}, operation {}", frame.kind, frame.set.name(), frame.op())),
        ("mnemonic", frame.mnemonic().to_string()),
        ("meaning", frame.summary().to_string()),
        ("bytes", hex(frame.bytes).to_string()),
    ]
}

fn findings(app: &App, paint: Paint, width: u16) -> Vec<Line<'static>> {
    let mut lines = verdict(app, width);
    for finding in &app.status.findings {
        let Finding { code, severity, count, offset, message, fix, caused_by, .. } = finding;
        let cause = caused_by.map(|cause| format!(", because of {cause}")).unwrap_or_default();
        let message = format!("{message} (offset {offset}, {}{cause})", counted(*count, "time"));
        lines.extend((!lines.is_empty()).then(Line::default));
        lines.extend(explained(*severity, *code, &message, fix, paint, width));
    }
    lines.extend(lines.is_empty().then(|| "None so far.".into()));
    lines
}

/// Names, each with a text that wraps beside it.
fn table<const N: usize>(rows: [(&str, impl AsRef<str>); N], paint: Paint, width: u16) -> Vec<Line<'static>> {
    let indent = 2 + rows.iter().map(|(name, _)| name.chars().count()).max().unwrap_or_default();
    let lines = rows.iter().flat_map(|(name, text)| {
        prose(paint.span(style::BOLD, format!("{name:indent$}")), indent, text.as_ref(), width)
    });
    lines.collect()
}
