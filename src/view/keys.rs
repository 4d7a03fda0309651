//! What the keys do.

use ratatui_crossterm::crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers};

use super::action::{Action, Sheet};
use super::timeline::Way::{Back, Forward};

/// For the bottom line, the most needed first.
pub const HINTS: [(&str, &str); 9] = [
    ("q", "quit"),
    ("?", "keys"),
    ("↑↓", "frame"),
    ("←→", "screen"),
    ("n N", "finding"),
    ("r", "route"),
    ("m", "mode"),
    ("Enter", "more"),
    ("f", "all findings"),
];

pub const HELP: [(&str, &str); 12] = [
    ("↑ ↓  k j", "the previous or next frame"),
    ("PgUp PgDn", "a page of frames"),
    ("Home End  g G", "the first or last frame; at the end, follow new traffic"),
    ("← →  h l", "the previous or next screen that a customer saw"),
    ("n N", "the next or previous frame with a finding"),
    ("Tab Shift-Tab", "the next or previous kind of finding, where it first occurs"),
    ("r", "list all frames, the display's, or the printer's"),
    ("m M", "show a display in the next or previous mode"),
    ("Enter", "the selected frame and its findings in full"),
    ("f", "all findings with their fixes"),
    ("Esc", "close this sheet"),
    ("q  Ctrl-C", "quit, which stops a tap"),
];

pub fn action(event: &Event) -> Option<Action> {
    // Windows reports the release of a key too.
    let key = event.as_key_event().filter(|key| key.kind != KeyEventKind::Release)?;
    // AltGr, which some keyboards need for a character, comes as Ctrl with Alt.
    if key.modifiers - KeyModifiers::SHIFT == KeyModifiers::CONTROL {
        return matches!(key.code, KeyCode::Char('c' | 'C')).then_some(Action::Quit);
    }
    Some(match key.code {
        KeyCode::Down | KeyCode::Char('j') => Action::Entry(Forward),
        KeyCode::Up | KeyCode::Char('k') => Action::Entry(Back),
        KeyCode::PageDown | KeyCode::Char(' ') => Action::Page(Forward),
        KeyCode::PageUp => Action::Page(Back),
        KeyCode::End | KeyCode::Char('G') => Action::End(Forward),
        KeyCode::Home | KeyCode::Char('g') => Action::End(Back),
        KeyCode::Right | KeyCode::Char('l') => Action::Screen(Forward),
        KeyCode::Left | KeyCode::Char('h') => Action::Screen(Back),
        KeyCode::Char('n') => Action::Finding(Forward),
        KeyCode::Char('N' | 'p') => Action::Finding(Back),
        KeyCode::Tab => Action::KindOfFinding(Forward),
        KeyCode::BackTab => Action::KindOfFinding(Back),
        KeyCode::Char('m') => Action::Mode(Forward),
        KeyCode::Char('M') => Action::Mode(Back),
        KeyCode::Char('r') => Action::Route,
        KeyCode::Enter => Action::Toggle(Sheet::Frame),
        KeyCode::Char('f') => Action::Toggle(Sheet::Findings),
        KeyCode::Char('?') | KeyCode::F(1) => Action::Toggle(Sheet::Keys),
        KeyCode::Esc => Action::Escape,
        KeyCode::Char('q' | 'Q') => Action::Close,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use ratatui_crossterm::crossterm::event::KeyEvent;

    use super::*;

    #[test]
    fn a_release_is_no_press() {
        let of = |kind| action(&Event::Key(KeyEvent::new_with_kind(KeyCode::Down, KeyModifiers::NONE, kind)));
        assert_eq!(of(KeyEventKind::Press), Some(Action::Entry(Forward)));
        assert_eq!(of(KeyEventKind::Repeat), Some(Action::Entry(Forward)));
        assert_eq!(of(KeyEventKind::Release), None);
    }
}
