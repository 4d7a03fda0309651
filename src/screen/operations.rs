//! What each operation does to the screen.

use std::time::Duration;

use super::picture::LAMPS;
use super::regions::Window;
use super::writing::{named_rows, text_of};
use super::{Cell, Cells, Glyphs, Light, Meant, Motion, Panel, Pen, Position, Screen};
use crate::decode::{Frame, Stage};
use crate::dissector::{
    AfterClearRow, AfterStringMode, CommandSet, Effect, MAX_ROWS, Mark, Mode, OffScreen, Op, Param, State, TextStyle,
    Value,
};

/// An argument that counts from 1, as an index.
fn index(frame: &Frame<'_, '_>, param: Param) -> Option<usize> {
    (frame.number(param)? as usize).checked_sub(1)
}

fn window(frame: &Frame<'_, '_>, top: Param, bottom: Param, screen: Window) -> Option<Window> {
    let [left, right, top, bottom] = [Param::Left, Param::Right, top, bottom].map(|param| index(frame, param));
    let window = Window { left: left?, right: right?, top: top?, bottom: bottom? };
    let is_upright = window.left <= window.right && window.top <= window.bottom;
    (is_upright && window.right <= screen.right && window.bottom <= screen.bottom).then_some(window)
}

impl Screen {
    /// `None` means that an argument is missing or impossible, and nothing was done.
    #[inline(always)]
    pub(super) fn perform(&mut self, frame: &Frame<'_, '_>, meant: Meant<'_>) -> Option<()> {
        match frame.op() {
            Op::Text => self.write_text(frame, meant),
            Op::WriteRow | Op::Marquee | Op::MarqueeOnce | Op::SaveText => self.write_string(frame, meant)?,
            op if op.moves_cursor() => self.move_cursor(frame)?,
            op => self.perform_other(op, frame)?,
        }
        Some(())
    }

    #[inline(never)]
    fn perform_other(&mut self, op: Op, frame: &Frame<'_, '_>) -> Option<()> {
        let state = || frame.operand(Value::try_as_state);
        let rows = || named_rows(frame);
        let number = |param| Some(frame.number(param)? as usize);
        match op {
            Op::MarkedCharacter | Op::Character => {
                let code = frame.number(Param::Code)? as u8;
                let cell = self.cell(code, frame.charset.character(code), frame);
                self.panel.write(Cell { mark: frame.operand(Value::try_as_mark), ..cell });
            }
            Op::Backspace => {
                self.panel.left();
                self.panel.clear_cells(self.panel.cursor_cell()..=self.panel.cursor_cell());
            }
            Op::SelectRow => self.panel.select_row(rows()?.start),

            Op::Clear => {
                self.leave_string_mode();
                self.panel.clear_screen();
            }
            Op::ClearRow => self.clear_cursor_row(),
            Op::Erase => self.panel.erase(),
            Op::EraseRowEnd => self.panel.clear(self.cursor().row, self.cursor().column..=self.panel.screen().right),
            Op::ClearCells => {
                self.panel.clear_cells(number(Param::Cell)?..=number(Param::LastCell)?);
                self.panel.move_to(self.picture().position(number(Param::Cell)?));
            }
            Op::ClearToEnd => self.panel.clear_cells(self.panel.cursor_cell()..=usize::MAX),
            Op::Reset => {
                self.reset(frame.set);
                self.glyphs = Glyphs::new();
            }
            Op::SelfTest => {
                self.reset(frame.set);
                let seconds = Duration::from_secs(self.panel.rules.deaf_seconds.into());
                self.deaf_until = frame.time.map(|time| time.saturating_add(seconds));
            }
            // The set that follows brings its own power-on state.
            Op::SwitchSet => {
                self.reset(frame.set);
                self.set = None;
            }

            Op::Mode => {
                let mode = frame.operand(Value::try_as_mode)?;
                self.panel.modes = [mode; MAX_ROWS];
                let bottom_left = Position { row: self.panel.screen().bottom, column: 0 };
                self.panel.move_to(if mode == Mode::BottomEntry { bottom_left } else { self.cursor() });
                self.panel.enter_scroll_window();
            }
            Op::RowEffect => {
                let effect = frame.operand(Value::try_as_effect)?;
                rows()?.for_each(|row| self.set_effect(row, effect));
            }
            Op::Window | Op::ScrollWindow | Op::CancelWindow => self.set_window(frame)?,

            Op::Cursor => self.pen.cursor = state()?,
            Op::Reverse => self.pen.reverse = state()?,
            Op::Flash => self.pen.flash = state()?,
            Op::StyleText => match frame.operand(Value::try_as_style)? {
                TextStyle::Plain => (self.pen.flash, self.pen.reverse) = (State::Off, State::Off),
                TextStyle::Flashing => self.pen.flash = State::On,
                TextStyle::Reverse => self.pen.reverse = State::On,
            },
            Op::UseGlyphs => self.pen.glyphs = Some(state()?),
            Op::DefineGlyphs | Op::DeleteGlyph | Op::DeleteGlyphs => {
                self.glyphs.change(frame)?;
                if frame.command?.stored {
                    self.memory.glyphs.change(frame)?;
                }
            }
            Op::SaveGlyphs => self.memory.glyphs = self.glyphs.clone(),
            Op::LoadGlyphs => self.glyphs = self.memory.glyphs.clone(),

            Op::SetClock | Op::ShowClock => self.show_clock(frame),
            Op::DefineMacro | Op::RunMacro | Op::SaveScreen | Op::ShowSaved | Op::RunDemo => self.use_memory(frame)?,
            _ => self.change_light(frame)?,
        }
        Some(())
    }

    fn move_cursor(&mut self, frame: &Frame<'_, '_>) -> Option<()> {
        let (area, panel) = (self.panel.area(), &mut self.panel);
        // Where a place beyond the screen counts as the nearest, so does 0.
        let place = |param| index(frame, param).or((panel.rules.off_screen == OffScreen::Nearest).then_some(0));
        let cell = || Some(panel.picture.position(frame.number(Param::Cell)? as usize));
        let target = match frame.op() {
            Op::Home => area.home(),
            Op::RowEnd => Position { column: area.right, ..panel.cursor() },
            Op::BottomRight => Position { row: area.bottom, column: area.right },
            Op::MoveTo => Position { row: place(Param::Row)?, column: place(Param::Column)? },
            Op::MoveToCell => cell()?,
            _ => panel.cursor(),
        };
        if frame.set.power_on.mode == Mode::Shift && *panel.modes.get(target.row)? != Mode::Overwrite {
            return Some(());
        }
        match frame.op() {
            Op::CursorLeft => panel.left(),
            Op::CursorRight => panel.right(),
            Op::CursorUp => panel.up(),
            Op::CursorDown => panel.down(),
            Op::RowStart => panel.return_carriage(),
            _ => panel.move_to(target)?,
        }
        Some(())
    }

    pub(super) fn leave_string_mode(&mut self) {
        if let Some(previous) = self.string_mode.take() {
            let goes_back = self.panel.rules.after_string_mode == AfterStringMode::Previous;
            self.panel.modes = [if goes_back { previous } else { Mode::Overwrite }; MAX_ROWS];
        }
    }

    fn clear_cursor_row(&mut self) {
        self.leave_string_mode();
        let (area, row) = (self.panel.area(), self.cursor().row);
        self.panel.clear(row, area.left..=area.right);
        let goes_home = self.panel.rules.after_clear_row == AfterClearRow::Home;
        self.panel.move_to(if goes_home { area.home() } else { Position { row, column: area.left } });
    }

    fn reset(&mut self, set: &CommandSet) {
        self.panel.reset(set.power_on.mode, set.rules);
        self.pen = Pen { cursor: set.power_on.cursor, ..Pen::default() };
        (self.string_mode, self.clock, self.memory.macro_panel) = (None, (0, 0), None);
    }

    fn set_effect(&mut self, row: usize, effect: Effect) {
        if effect == Effect::Clear {
            self.panel.clear_row(row);
            if self.cursor().row == row {
                self.panel.move_to_column(0);
            }
        }
        self.panel.modes[row] = match effect {
            Effect::Overwrite => Mode::Overwrite,
            Effect::Vertical => Mode::Vertical,
            Effect::Shift | Effect::Rotate | Effect::Blink | Effect::Clear => Mode::Shift,
        };
        let row = &mut self.panel.picture.rows[row];
        (row.blinking, row.motion) = (effect == Effect::Blink, (effect == Effect::Rotate).then_some(Motion::Rotating));
    }

    fn set_window(&mut self, frame: &Frame<'_, '_>) -> Option<()> {
        let (screen, panel) = (self.panel.screen(), &mut self.panel);
        panel.has_had_windows = true;
        match (frame.op(), index(frame, Param::Window)) {
            (Op::ScrollWindow, _) => panel.scroll_window = Some(window(frame, Param::Row, Param::Row, screen)?),
            (Op::CancelWindow, None) => panel.scroll_window = None,
            (Op::CancelWindow, Some(slot)) => *panel.windows.get_mut(slot)? = None,
            (_, slot) => {
                let (slot, new) = (slot?, window(frame, Param::Top, Param::Bottom, screen)?);
                let mut others = panel.windows.iter().enumerate().filter(|&(other, _)| other != slot);
                if others.any(|(_, other)| other.is_some_and(|other| other.overlaps(new))) {
                    return None;
                }
                *panel.windows.get_mut(slot)? = Some(new);
            }
        }
        panel.enter_scroll_window();
        Some(())
    }

    fn show_clock(&mut self, frame: &Frame<'_, '_>) {
        self.clock = frame.number(Param::Hour).zip(frame.number(Param::Minute)).unwrap_or(self.clock);
        let Window { bottom, right, .. } = self.panel.screen();
        let time = format!("{:>1$}", format!("{:02}:{:02}", self.clock.0, self.clock.1), right + 1);
        self.panel.fill_row(bottom, &mut time.bytes().map(|code| Cell { code, character: code.into(), ..Cell::BLANK }));
        self.panel.picture.rows[bottom].motion = Some(Motion::Clock);
    }

    fn use_memory(&mut self, frame: &Frame<'_, '_>) -> Option<()> {
        let (panel, memory) = (&mut self.panel, &mut self.memory);
        match (frame.op(), frame.stage) {
            (Op::DefineMacro, Stage::Live) => memory.macro_panel.insert(Box::new(panel.clone())).clear_screen(),
            (Op::DefineMacro, Stage::Macro) => {}
            (Op::RunMacro, Stage::Macro) => memory.macro_panel = None,
            (Op::RunMacro, Stage::Live) => {
                panel.clone_from(memory.macro_panel.as_ref()?);
                (panel.written, panel.touched) = (Cells::ALL, Cells::ALL);
            }
            (Op::SaveScreen, _) => *memory.layer(frame.number(Param::Layer)?)? = Some(panel.picture.clone().into()),
            (Op::ShowSaved, _) => {
                let saved = memory.layer(frame.number(Param::Layers)?)?.as_ref()?;
                for (row, saved) in saved.rows.iter().enumerate().take(panel.rules.rows) {
                    panel.fill_row(row, &mut saved.cells.iter().copied());
                }
            }
            _ => {
                for (row, cells) in memory.demo_text.iter().enumerate().take(panel.rules.rows) {
                    panel.fill_row(row, &mut cells.iter().copied());
                    let text = if cells.is_empty() {
                        "(the display's own demo)".to_owned()
                    } else {
                        text_of(cells.iter().copied())
                    };
                    panel.picture.rows[row].motion = Some(Motion::Marquee(text));
                }
            }
        }
        Some(())
    }

    /// The operations that change how the contents show, but not the contents.
    fn change_light(&mut self, frame: &Frame<'_, '_>) -> Option<()> {
        let Panel { picture, rules, .. } = &mut self.panel;
        let is_on = || Some(frame.operand(Value::try_as_state)?.is_on());
        match frame.op() {
            Op::Brightness => picture.brightness = frame.number(Param::Percent)?,
            Op::Blink => {
                picture.light = match frame.number(Param::Interval)? {
                    0 => Light::Steady,
                    0xFF => Light::Dark,
                    steps => Light::Blinking(steps.saturating_mul(rules.blink_step)),
                };
            }
            Op::Enable => picture.light = if is_on()? { Light::Steady } else { Light::Dark },
            Op::BlinkRow => {
                let blinking = is_on()?;
                picture.rows[named_rows(frame)?].iter_mut().for_each(|row| row.blinking = blinking);
            }
            Op::Roll => picture.rows.iter_mut().for_each(|row| row.motion = Some(Motion::Rolling)),
            Op::Point => {
                picture.rows[0].cells.iter_mut().nth_back(index(frame, Param::Place)?)?.mark = Some(Mark::Point)
            }
            Op::Annunciator => match index(frame, Param::Marker) {
                Some(column) => *picture.annunciators[..rules.columns].get_mut(column)? = is_on()?,
                None => picture.annunciators[..rules.columns].fill(is_on()?),
            },
            Op::Lamps => {
                for (param, value) in frame.command?.operands(frame.bytes) {
                    for (lamp, is_lit) in LAMPS.iter().zip(&mut picture.lamps) {
                        match value {
                            Value::Lamp(only) => *is_lit = *lamp == only,
                            Value::State(state) if <&str>::from(param).parse() == Ok(*lamp) => *is_lit = state.is_on(),
                            _ => {}
                        }
                    }
                }
            }
            _ => {}
        }
        Some(())
    }
}
