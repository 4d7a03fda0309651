//! The findings of the whole capture, beside the words of those on the selected frame.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;

use super::frames::sign;
use super::paint::{Paint, prose};
use crate::diagnose::{Code, Finding, Severity};
use crate::output::style;
use crate::view::app::App;
use crate::view::entry::Entry;

/// Room for a sign, the longest code as a consequence, and a short count.
const LIST_WIDTH: u16 = 31;
const HEIGHTS: std::ops::RangeInclusive<u16> = 3..=12;

/// Its share of a terminal with so many `rows`.
pub fn height(app: &App, rows: u16) -> u16 {
    let wanted = if app.status.findings.is_empty() { 0 } else { rows / 4 };
    wanted.clamp(*HEIGHTS.start(), *HEIGHTS.end())
}

pub fn draw(app: &App, paint: Paint, area: Rect, buffer: &mut Buffer) {
    let heading = match app.given_mode {
        Some(mode) => paint.heading(&format!("Findings in {} mode", mode.name())),
        None => paint.heading("Findings"),
    };
    let inner = heading.inner(area);
    heading.render(area, buffer);

    let findings = &app.status.findings;
    let rows: Vec<_> = findings.iter().map(|finding| row(finding, app.viewport.entry(), paint)).collect();
    let list_width = rows.iter().map(Line::width).max().map_or(0, |width| width as u16);
    let [list, words] = Layout::horizontal([Length(list_width.min(LIST_WIDTH)), Fill(1)]).areas(inner);
    clipped(rows, "  … f lists all", paint, list).render(list, buffer);

    let words = words.inner(Margin::new(1, 0));
    match app.viewport.entry().filter(|entry| !entry.marks.is_empty()) {
        Some(entry) => clipped(of_entry(entry, findings, paint, words.width), "… Enter shows all", paint, words),
        None => clipped(overview(app, paint, words.width), "… f shows all", paint, words),
    }
    .render(words, buffer);
}

fn clipped(mut lines: Vec<Line<'static>>, more: &'static str, paint: Paint, area: Rect) -> Text<'static> {
    if lines.len() > area.height.into() {
        lines.truncate(area.height.saturating_sub(1).into());
        lines.push(paint.span(style::FAINT, more).into());
    }
    lines.into()
}

fn row(finding: &Finding, selected: Option<&Entry>, paint: Paint) -> Line<'static> {
    let is_here = selected.is_some_and(|entry| entry.marks.iter().any(|(mark, _)| mark.code == finding.code));
    let indent = if finding.caused_by.is_some() { "  " } else { " " };
    Line::from(vec![
        sign(Some(finding.severity), paint),
        paint.span(if is_here { style::BOLD } else { style::PLAIN }, format!("{indent}{}", finding.code)),
        paint.span(style::FAINT, format!(" ×{} ", finding.count)),
    ])
}

fn overview(app: &App, paint: Paint, width: u16) -> Vec<Line<'static>> {
    let mut lines = verdict(app, width);
    match app.status.findings.first() {
        // The verdict says what the message would.
        Some(worst) if !lines.is_empty() && worst.severity > Severity::Note => {
            lines.extend(remedy(&worst.fix, paint, width));
        }
        Some(Finding { code, severity, message, fix, .. }) => {
            lines.extend(explained(*severity, *code, message, fix, paint, width));
        }
        None if lines.is_empty() => lines.push("None so far.".into()),
        None => {}
    }
    lines
}

pub fn verdict(app: &App, width: u16) -> Vec<Line<'static>> {
    let lines = app.status.verdict.iter().flat_map(|verdict| prose("".into(), 0, verdict, width));
    lines.map(|line| line.style(ratatui::style::Modifier::BOLD)).collect()
}

/// The findings on `entry`, the worst first.
pub fn of_entry(entry: &Entry, findings: &[Finding], paint: Paint, width: u16) -> Vec<Line<'static>> {
    let mut marks: Vec<_> = entry.marks.iter().collect();
    marks.sort_by_key(|(mark, _)| (std::cmp::Reverse(mark.severity), mark.code as usize));
    let lines = marks.into_iter().flat_map(|(mark, words)| {
        let first = findings.iter().find(|finding| finding.code == mark.code);
        let (message, fix) = match (words.split_once('\n'), first) {
            (Some((message, fix)), _) => (message.to_owned(), fix),
            (None, Some(first)) => {
                (format!("like that at offset {}, where {}", first.offset, first.message), &*first.fix)
            }
            (None, None) => Default::default(),
        };
        explained(mark.severity, mark.code, &message, fix, paint, width)
    });
    lines.collect()
}

pub fn explained(
    severity: Severity,
    code: Code,
    message: &str,
    fix: &str,
    paint: Paint,
    width: u16,
) -> Vec<Line<'static>> {
    let label = paint.span(style::of_severity(severity), format!("{severity}[{code}]: "));
    let mut lines = prose(label, 0, message, width);
    lines.extend(remedy(fix, paint, width));
    lines
}

fn remedy(fix: &str, paint: Paint, width: u16) -> Vec<Line<'static>> {
    prose(paint.span(style::BOLD, "fix: "), "fix: ".len(), fix, width)
}
