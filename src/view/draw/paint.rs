//! The styles of the text output, for ratatui.

use std::borrow::Cow;

use anstyle::Effects;
use ratatui::style::{Color, Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders};

use crate::output::style::{self, wrap};
use crate::output::{Colour, Look, printable};

pub const REVERSED: Style = Style::new().add_modifier(Modifier::REVERSED);

/// The ANSI colours in their order. The console of Windows 7 shows one that is given by number as black.
#[rustfmt::skip]
const NAMED: [Color; 16] = {
    use Color::*;
    [
        Black, Red, Green, Yellow, Blue, Magenta, Cyan, Gray,
        DarkGray, LightRed, LightGreen, LightYellow, LightBlue, LightMagenta, LightCyan, White,
    ]
};

/// Without colour, bold and reverse remain: the selection depends on them.
#[derive(Clone, Copy)]
pub struct Paint(pub Look);

impl Paint {
    pub fn style(self, style: anstyle::Style) -> Style {
        let mut painted = Style::new();
        painted.add_modifier.set(Modifier::BOLD, style.get_effects().contains(Effects::BOLD));
        painted.add_modifier.set(Modifier::DIM, style.get_effects().contains(Effects::DIMMED));
        match (self.0.colour, style.get_fg_color()) {
            (Colour::On, Some(anstyle::Color::Ansi(colour))) => painted.fg(NAMED[colour as usize]),
            _ => painted,
        }
    }

    pub fn span(self, style: anstyle::Style, text: impl Into<Cow<'static, str>>) -> Span<'static> {
        Span::styled(text, self.style(style))
    }

    /// A rule with `title` in it.
    pub fn heading(self, title: &str) -> Block<'static> {
        let title = Line::from(vec!["─".into(), Span::styled(format!(" {title} "), Style::reset().bold())]);
        Block::new().borders(Borders::TOP).border_style(self.style(style::FAINT)).title(title)
    }
}

/// Wraps `text` to `width`, with `lead` before its first line and `indent` before the others.
pub fn prose(lead: Span<'static>, indent: usize, text: &str, width: u16) -> Vec<Line<'static>> {
    let width = usize::from(width);
    let text: Vec<String> = text.lines().map(printable).collect();
    let first = text.first().map_or("", String::as_str);
    let opening = wrap(first, width.saturating_sub(lead.width())).next().unwrap_or_default();
    let rest = [&first[opening.len()..]].into_iter().chain(text.iter().skip(1).map(String::as_str));
    let rest = rest.flat_map(|line| wrap(line, width.saturating_sub(indent)));

    let mut lines = vec![Line::from(vec![lead, opening.to_owned().into()])];
    lines.extend(rest.map(|line| Line::from(format!("{:indent$}{line}", ""))));
    lines
}
