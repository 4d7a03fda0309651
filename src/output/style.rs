//! How output looks on a terminal.

use std::fmt::{self, Display};

use anstyle::{AnsiColor, Style};

use crate::diagnose::Severity;
use crate::dissector::Route;

pub(crate) const PLAIN: Style = Style::new();
pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const TROUBLE: Style = AnsiColor::Red.on_default().bold();
pub(crate) const HEALTHY: Style = AnsiColor::Green.on_default().bold();
pub(crate) const DEVICE: Style = AnsiColor::Cyan.on_default();

pub(crate) fn of_route(route: Route) -> Style {
    match route {
        Route::Display => AnsiColor::Green.on_default(),
        Route::Printer => AnsiColor::Magenta.on_default(),
        Route::Both => AnsiColor::Blue.on_default(),
        Route::None => AnsiColor::Yellow.on_default(),
    }
}

pub(crate) fn of_severity(severity: Severity) -> Style {
    match severity {
        Severity::Error => TROUBLE,
        Severity::Warning => AnsiColor::Yellow.on_default().bold(),
        Severity::Note => AnsiColor::Cyan.on_default().bold(),
    }
}

/// Whether to use colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Colour {
    /// No escape sequences at all.
    #[default]
    Off,
    /// ANSI colours.
    On,
}

/// What is known about where the output goes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Look {
    /// Lines wrap to fit, if there is a width.
    pub width: Option<usize>,
    /// Whether to use colour.
    pub colour: Colour,
}

impl Look {
    /// The width that prose is wrapped to when there is no terminal, or a very wide one.
    const PROSE_WIDTH: usize = 100;

    pub(crate) fn style(self, style: Style) -> Style {
        if self.colour == Colour::On { style } else { PLAIN }
    }

    pub(crate) fn paint(self, style: Style, text: impl Display) -> impl Display {
        let style = self.style(style);
        fmt::from_fn(move |f| write!(f, "{style}{text}{style:#}"))
    }

    pub(crate) fn prose_width(self) -> usize {
        self.width.map_or(Self::PROSE_WIDTH, |width| width.min(Self::PROSE_WIDTH))
    }
}

/// Breaks `text` into lines of at most `width` cells, at a space where there is one. Spaces are kept.
pub(crate) fn wrap(mut text: &str, width: usize) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut cells = 0;
        let overflow = text.char_indices().find(|&(at, character)| {
            cells += unicode_width::UnicodeWidthChar::width(character).unwrap_or(0);
            cells > width && at > 0
        });
        let end = match overflow {
            None => text.len(),
            Some((at, _)) => text[..at].rfind(' ').filter(|&space| space > 0).map_or(at, |space| space + 1),
        };
        let (line, rest) = text.split_at(end);
        text = rest;
        (!line.is_empty()).then_some(line)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_loses_nothing_and_counts_cells() {
        assert_eq!(wrap("one two  three", 8).collect::<Vec<_>>(), ["one two ", " three"]);
        assert_eq!(wrap("abcdefg", 3).collect::<Vec<_>>(), ["abc", "def", "g"]);
        assert_eq!(wrap("茶茶茶", 4).collect::<Vec<_>>(), ["茶茶", "茶"]);
    }
}
