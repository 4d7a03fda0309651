//! What each operation does to the screen.

use super::panel::Window;
use super::{COLUMNS, Cell, Cells, Glyphs, Light, Motion, Panel, Pen, Position, ROWS, Screen};
use crate::charset::Charset;
use crate::decode::{Frame, Stage};
use crate::dissector::{AfterClearRow, AfterStringMode, CommandSet, Effect, Mark, Mode, Op, Param, State, Value};

/// An argument that counts from 1, as an index.
fn index(frame: &Frame<'_, '_>, param: Param) -> Option<usize> {
    (frame.number(param)? as usize).checked_sub(1)
}

fn window(frame: &Frame<'_, '_>, top: Param, bottom: Param) -> Option<Window> {
    let [left, right, top, bottom] = [Param::Left, Param::Right, top, bottom].map(|param| index(frame, param));
    let window = Window { left: left?, right: right?, top: top?, bottom: bottom? };
    let is_upright = window.left <= window.right && window.top <= window.bottom;
    (is_upright && window.right < COLUMNS && window.bottom < ROWS).then_some(window)
}

impl Screen {
    /// `None` means that an argument is missing or impossible, and nothing was done.
    pub(super) fn perform(&mut self, frame: &Frame<'_, '_>) -> Option<()> {
        let op = frame.op();
        if op.moves_cursor() {
            return self.move_cursor(frame);
        }
        let state = || frame.operand(Value::try_as_state);
        let rows = || Some(frame.operand(Value::try_as_rows)?.indices());
        let number = |param| Some(frame.number(param)? as usize);
        match op {
            Op::Text => self.write_text(frame),
            Op::MarkedCharacter => {
                let code = frame.number(Param::Code)? as u8;
                let cell = self.cell(code, frame.charset.character(code), frame.set);
                self.panel.write(Cell { mark: frame.operand(Value::try_as_mark), ..cell });
            }
            Op::Backspace => {
                self.panel.left();
                self.panel.clear_cells(self.cursor().cell()..=self.cursor().cell());
            }
            Op::SelectRow => self.panel.select_row(*rows()?.start()),
            Op::WriteRow | Op::Marquee | Op::MarqueeOnce | Op::SaveText => self.write_string(frame)?,

            Op::Clear => {
                self.leave_string_mode();
                self.panel.clear_screen();
            }
            Op::ClearRow => self.clear_cursor_row(frame.set),
            Op::ClearCells => {
                self.panel.clear_cells(number(Param::Cell)?..=number(Param::LastCell)?);
                self.panel.move_to(Position::of_cell(number(Param::Cell)?));
            }
            Op::ClearToEnd => self.panel.clear_cells(self.cursor().cell()..=ROWS * COLUMNS),
            Op::Reset => {
                self.reset(frame.set);
                self.glyphs = Glyphs::new();
            }
            Op::SelfTest => self.reset(frame.set),
            // The set that follows brings its own power-on state.
            Op::SwitchSet => {
                self.reset(frame.set);
                self.set = None;
            }

            Op::Mode => {
                self.panel.modes = [frame.operand(Value::try_as_mode)?; ROWS];
                self.panel.move_to(self.cursor());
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
            Op::UseGlyphs => self.pen.glyphs = Some(state()?),
            Op::DefineGlyphs => self.glyphs.define(frame, self.rules.glyph_top)?,
            Op::DeleteGlyph => self.glyphs.delete(frame.number(Param::Code)? as u8),
            Op::DeleteGlyphs => self.glyphs = Glyphs::new(),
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
        let row = if frame.op() == Op::MoveTo { index(frame, Param::Row)? } else { panel.cursor().row };
        if frame.set.power_on.mode == Mode::Shift && *panel.modes.get(row)? != Mode::Overwrite {
            return None;
        }
        match frame.op() {
            Op::CursorLeft => panel.left(),
            Op::CursorRight => panel.right(),
            Op::CursorUp => panel.up(),
            Op::CursorDown => panel.down(),
            Op::Home => panel.move_to(area.home()),
            Op::RowStart => panel.move_to_column(area.left),
            Op::RowEnd => panel.move_to_column(area.right),
            Op::BottomRight => panel.move_to(Position { row: area.bottom, column: area.right }),
            Op::MoveTo => panel.move_to(Position { row, column: index(frame, Param::Column)? }),
            _ => panel.move_to(Position::of_cell(frame.number(Param::Cell)? as usize)),
        }
        Some(())
    }

    fn cell(&self, code: u8, character: char, set: &CommandSet) -> Cell {
        let needs_no_switch = || !set.commands.iter().any(|command| command.op == Op::UseGlyphs);
        let glyph = self.glyphs.get(code).filter(|_| self.pen.glyphs.map_or_else(needs_no_switch, State::is_on));
        Cell { code, character, glyph, mark: None, reverse: self.pen.reverse.is_on(), flashing: self.pen.flash.is_on() }
    }

    fn write_text(&mut self, frame: &Frame<'_, '_>) {
        for (code, character) in frame.charset.decode(frame.bytes).map(|(bytes, character)| (bytes[0], character)) {
            self.panel.write(self.cell(code, character, frame.set));
        }
    }

    fn write_string(&mut self, frame: &Frame<'_, '_>) -> Option<()> {
        let (command, rows) = (frame.command?, frame.operand(Value::try_as_rows)?.indices());
        let characters = frame
            .charset
            .decode(frame.text_bytes()?)
            .map(|(bytes, character)| (bytes[0], character))
            .take(command.limit.unwrap_or(usize::MAX));
        // The parts of a Logic Controls marquee show as one; other control bytes are dropped.
        let shown = characters.filter_map(|(code, character)| match code {
            0x1C => Some(Cell::BLANK),
            0x00..0x20 => None,
            _ => Some(self.cell(code, character, frame.set)),
        });
        let cells: Vec<Cell> = shown.collect();
        let text = || cells.iter().map(Cell::as_char).collect();
        let mut rest = cells.iter().copied();
        for row in rows {
            if command.op == Op::SaveText {
                self.memory.demo_text[row] = cells.clone();
                continue;
            }
            self.panel.fill_row(row, &mut rest);
            self.panel.move_to(Position { row, column: 0 });
            self.fleeting[row] = command.fleeting;
            self.panel.picture.rows[row].motion = match command.op {
                Op::Marquee if !cells.is_empty() => Some(Motion::Marquee(text())),
                Op::MarqueeOnce if !cells.is_empty() => Some(Motion::MarqueeOnce(text())),
                _ => None,
            };
        }
        if command.string_mode {
            self.string_mode.get_or_insert(self.panel.mode());
        }
        Some(())
    }

    fn leave_string_mode(&mut self) {
        if let Some(previous) = self.string_mode.take() {
            let goes_back = self.rules.after_string_mode == AfterStringMode::Previous;
            self.panel.modes = [if goes_back { previous } else { Mode::Overwrite }; ROWS];
        }
    }

    fn clear_cursor_row(&mut self, set: &CommandSet) {
        self.leave_string_mode();
        let (area, row) = (self.panel.area(), self.cursor().row);
        self.panel.clear(row, area.left..=area.right);
        let goes_home = self.rules.after_clear_row == AfterClearRow::Home && set.name().starts_with("escpos");
        self.panel.move_to(if goes_home { area.home() } else { Position { row, column: area.left } });
    }

    fn reset(&mut self, set: &CommandSet) {
        self.panel = Panel::new(set.power_on.mode, self.rules);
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
        let panel = &mut self.panel;
        match (frame.op(), index(frame, Param::Window)) {
            (Op::ScrollWindow, _) => panel.scroll_window = Some(window(frame, Param::Row, Param::Row)?),
            (Op::CancelWindow, None) => panel.scroll_window = None,
            (Op::CancelWindow, Some(slot)) => *panel.windows.get_mut(slot)? = None,
            (_, slot) => {
                let (slot, new) = (slot?, window(frame, Param::Top, Param::Bottom)?);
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
        let time = format!("{:>COLUMNS$}", format!("{:02}:{:02}", self.clock.0, self.clock.1));
        let cells = Charset::default().decode(time.as_bytes()).map(|(bytes, character)| (bytes[0], character));
        self.panel.fill_row(ROWS - 1, &mut cells.map(|(code, character)| Cell { code, character, ..Cell::BLANK }));
        self.panel.picture.rows[ROWS - 1].motion = Some(Motion::Clock);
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
            (Op::SaveScreen, _) => {
                *memory.layer(frame.number(Param::Layer)?)? = Some(panel.picture.rows.clone().into())
            }
            (Op::ShowSaved, _) => {
                let saved = memory.layer(frame.number(Param::Layers)?)?.as_ref()?;
                saved.iter().enumerate().for_each(|(row, saved)| panel.fill_row(row, &mut saved.cells.into_iter()));
            }
            _ => {
                for (row, cells) in memory.demo_text.iter().enumerate() {
                    panel.fill_row(row, &mut cells.iter().copied());
                    let text = if cells.is_empty() {
                        "(the display's own demo)".to_owned()
                    } else {
                        cells.iter().map(Cell::as_char).collect()
                    };
                    panel.picture.rows[row].motion = Some(Motion::Marquee(text));
                }
            }
        }
        Some(())
    }

    /// The operations that change how the contents show, but not the contents.
    fn change_light(&mut self, frame: &Frame<'_, '_>) -> Option<()> {
        let picture = &mut self.panel.picture;
        let is_on = || Some(frame.operand(Value::try_as_state)?.is_on());
        match frame.op() {
            Op::Brightness => picture.brightness = frame.number(Param::Percent)?,
            Op::Blink => {
                picture.light = match frame.number(Param::Interval)? {
                    0 => Light::Steady,
                    0xFF => Light::Dark,
                    steps => Light::Blinking(steps.saturating_mul(self.rules.blink_step)),
                };
            }
            Op::Enable => picture.light = if is_on()? { Light::Steady } else { Light::Dark },
            Op::BlinkRow => {
                let blinking = is_on()?;
                picture.rows[frame.operand(Value::try_as_rows)?.indices()]
                    .iter_mut()
                    .for_each(|row| row.blinking = blinking);
            }
            Op::Roll => picture.rows.iter_mut().for_each(|row| row.motion = Some(Motion::Rolling)),
            Op::Point => {
                picture.rows[0].cells.iter_mut().nth_back(index(frame, Param::Place)?)?.mark = Some(Mark::Point)
            }
            Op::Annunciator => match index(frame, Param::Marker) {
                Some(column) => *picture.annunciators.get_mut(column)? = is_on()?,
                None => picture.annunciators.fill(is_on()?),
            },
            _ => {}
        }
        Some(())
    }
}
