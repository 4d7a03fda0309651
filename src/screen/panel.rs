//! The cells and the cursor: writing, moving, and what happens at the edges.

use std::ops::RangeInclusive;

use super::picture::{Cell, Motion, Part, Picture, Position};
use super::regions::{Cells, Window};
use super::stamp::Stamp;
use crate::dissector::{
    CellKind, HorizontalEdge, LastCellScrolls, LastRowFeed, MAX_COLUMNS, MAX_ROWS, Mark, Mode, OffScreen, RowEnd, Rules,
};

pub(super) const MAX_WINDOWS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Toward {
    Back,
    Forward,
}

#[derive(Clone, Debug)]
pub(super) struct Panel {
    pub picture: Picture,
    /// Only the ld220 gives its rows different modes.
    pub modes: [Mode; MAX_ROWS],
    pub windows: [Option<Window>; MAX_WINDOWS],
    /// CD5220's window, which counts only in horizontal scroll.
    pub scroll_window: Option<Window>,
    /// Most hosts never set a window, and so need no search for one.
    pub has_had_windows: bool,
    /// The cells that got text, and those that got anything, since someone last emptied these.
    pub written: Cells,
    pub touched: Cells,
    cursor: Position,
    /// The cursor's cell is written, and the scroll that makes room waits for the next character.
    is_overdue: bool,
    /// In shift mode, the other row goes on where it stopped.
    parked: [(usize, bool); MAX_ROWS],
    /// On a price display: the amount has ended, and the next digit starts another.
    awaits_amount: bool,
    pub rules: Rules,
}

impl Panel {
    pub fn new(mode: Mode, rules: Rules) -> Self {
        Self {
            picture: Picture::blank(&rules),
            modes: [mode; MAX_ROWS],
            windows: [None; MAX_WINDOWS],
            scroll_window: None,
            has_had_windows: false,
            written: Cells::default(),
            touched: Cells::ALL,
            cursor: Position::default(),
            is_overdue: false,
            parked: [(0, false); MAX_ROWS],
            awaits_amount: true,
            rules,
        }
    }

    /// The same as a new one, but without building a new picture.
    pub fn reset(&mut self, mode: Mode, rules: Rules) {
        if self.rules != rules {
            return *self = Self::new(mode, rules);
        }
        self.picture.reset();
        (self.modes, self.windows, self.scroll_window, self.has_had_windows) = ([mode; _], [None; _], None, false);
        (self.written, self.touched, self.parked) = (Cells::default(), Cells::ALL, [(0, false); _]);
        (self.cursor, self.is_overdue, self.awaits_amount) = (Position::default(), false, true);
    }

    pub fn cursor(&self) -> Position {
        self.cursor
    }

    pub fn mode(&self) -> Mode {
        self.modes[self.cursor.row]
    }

    pub fn screen(&self) -> Window {
        Window { left: 0, right: self.rules.columns - 1, top: 0, bottom: self.rules.rows - 1 }
    }

    /// The window that the cursor is in, or the whole screen.
    #[inline(always)]
    pub fn area(&self) -> Window {
        if !self.has_had_windows {
            return self.screen();
        }
        self.active_windows().find(|window| window.contains(self.cursor)).unwrap_or(self.screen())
    }

    fn active_windows(&self) -> impl Iterator<Item = Window> {
        let scroll_window = self.scroll_window.filter(|_| self.mode() == Mode::Horizontal);
        self.windows.iter().flatten().copied().chain(scroll_window)
    }

    /// Horizontal scrolling starts at the left end of its window.
    pub fn enter_scroll_window(&mut self) {
        let is_outside = self.has_had_windows && self.mode() == Mode::Horizontal && self.area() == self.screen();
        if let Some(window) = is_outside.then(|| self.active_windows().next()).flatten() {
            self.move_to(window.home());
        }
    }

    /// `None` means that the screen has no such place, and the cursor has stayed.
    pub fn move_to(&mut self, position: Position) -> Option<()> {
        let screen = self.screen();
        let nearest = Position { row: position.row.min(screen.bottom), column: position.column.min(screen.right) };
        (nearest == position || self.rules.off_screen == OffScreen::Nearest).then(|| {
            (self.cursor, self.is_overdue, self.awaits_amount) = (nearest, false, false);
        })
    }

    /// CR: goes to the start of the row, or ends the amount.
    pub fn return_carriage(&mut self) {
        self.move_to_column(self.area().left);
        self.awaits_amount = true;
    }

    pub fn move_to_column(&mut self, column: usize) {
        self.move_to(Position { column, ..self.cursor });
    }

    pub fn select_row(&mut self, row: usize) {
        self.parked[self.cursor.row] = (self.cursor.column, self.is_overdue);
        let (column, is_overdue) = if self.modes[row] == Mode::Shift { self.parked[row] } else { (0, false) };
        (self.cursor, self.is_overdue) = (Position { row, column }, is_overdue);
    }

    pub fn write(&mut self, cell: Cell) {
        if self.rules.cells == CellKind::Digits {
            return self.write_digit(cell);
        }
        let area = self.area();
        if cell.part == Part::Left && self.cursor.column == area.right && area.left < area.right && !self.is_overdue {
            self.write(Cell::BLANK);
        }
        if self.is_overdue {
            match self.mode() {
                Mode::Horizontal | Mode::Shift => self.shift_row(area, Toward::Back),
                Mode::Overwrite | Mode::Vertical | Mode::BottomEntry => self.right(),
                Mode::Stick => {}
            }
        }
        self.put(self.cursor, cell);
        let waits = match self.mode() {
            Mode::Horizontal | Mode::Shift | Mode::Stick => true,
            Mode::Vertical | Mode::BottomEntry => {
                self.cursor.row == area.bottom && self.rules.last_cell_scrolls == LastCellScrolls::OnNext
            }
            Mode::Overwrite => false,
        };
        if self.cursor.column < area.right {
            self.move_to_column(self.cursor.column + 1);
        } else if waits {
            self.is_overdue = true;
        } else {
            self.right();
        }
    }

    /// An amount comes in from the right, unless the cursor was put somewhere. A point takes no cell.
    fn write_digit(&mut self, cell: Cell) {
        let area = self.screen();
        if self.awaits_amount {
            self.clear_row(0);
            self.move_to_column(area.right);
        }
        let Position { row, column } = self.cursor;
        if cell.character == '.' {
            let column = if self.is_overdue { column } else { column.saturating_sub(1) };
            let at = Position { row, column };
            if !self.picture.cell(at).is_blank() && self.picture.cell(at).mark.is_none() {
                return self.put(at, Cell { mark: Some(Mark::Point), ..*self.picture.cell(at) });
            }
        }
        if self.is_overdue {
            self.shift_row(area, Toward::Back);
        }
        self.put(
            self.cursor,
            if cell.character == '.' { Cell { mark: Some(Mark::Point), ..Cell::BLANK } } else { cell },
        );
        self.cursor.column = area.right.min(column + 1);
        self.is_overdue = column == area.right;
    }

    /// Writes a cell for each of `codes`: all that fit before the edge at once, and the one at the edge by its rules.
    #[inline]
    pub fn write_all(&mut self, mut codes: &[u8], stamp: &Stamp<impl Fn(u8) -> char>) {
        while let [first, rest @ ..] = codes {
            let is_plain = !self.is_overdue && self.rules.cells == CellKind::Characters;
            let count = if is_plain { codes.len().min(self.area().right - self.cursor.column) } else { 0 };
            if count == 0 {
                self.write(stamp.cell(*first));
                codes = rest;
                continue;
            }
            let (fitting, later) = codes.split_at(count);
            stamp.press(self.cells_to_write(self.cursor, count), fitting);
            (self.cursor.column, codes) = (self.cursor.column + count, later);
        }
    }

    #[inline]
    fn put(&mut self, at: Position, cell: Cell) {
        self.cells_to_write(at, 1)[0] = cell;
    }

    /// To write in a row stops whatever moved in it.
    #[inline(always)]
    fn cells_to_write(&mut self, at: Position, count: usize) -> &mut [Cell] {
        if matches!(self.picture.rows[at.row].motion, Some(Motion::Marquee(_) | Motion::MarqueeOnce(_) | Motion::Clock))
        {
            self.clear_row(at.row);
        }
        self.written.add_run(at, count);
        self.touched.add_run(at, count);
        &mut self.picture.rows[at.row].cells[at.column..][..count]
    }

    pub fn left(&mut self) {
        self.sideways(Toward::Back);
    }

    pub fn right(&mut self) {
        self.sideways(Toward::Forward);
    }

    pub fn up(&mut self) {
        self.vertically(Toward::Back, self.mode());
    }

    pub fn down(&mut self) {
        let always_scrolls = self.rules.last_row_feed == LastRowFeed::Scroll;
        self.vertically(Toward::Forward, if always_scrolls { Mode::Vertical } else { self.mode() });
    }

    fn sideways(&mut self, way: Toward) {
        let (area, column) = (self.area(), self.cursor.column);
        match (way, self.mode()) {
            (Toward::Back, _) if column > area.left => self.move_to_column(column - 1),
            (Toward::Forward, _) if column < area.right => self.move_to_column(column + 1),
            (_, Mode::Stick) => {}
            (_, Mode::Horizontal | Mode::Shift) if self.rules.horizontal_edge == HorizontalEdge::Stay => {}
            (_, Mode::Horizontal | Mode::Shift) => {
                self.shift_row(area, if way == Toward::Back { Toward::Forward } else { Toward::Back });
                self.is_overdue = false;
            }
            _ if self.rules.row_end == RowEnd::SameRow => self.move_to_column(area.left),
            (_, Mode::Overwrite | Mode::Vertical | Mode::BottomEntry) => {
                self.vertically(way, self.mode());
                self.move_to_column(if way == Toward::Back { area.right } else { area.left });
            }
        }
    }

    fn vertically(&mut self, way: Toward, mode: Mode) {
        let area = self.area();
        let (near, far) = if way == Toward::Back { (area.top, area.bottom) } else { (area.bottom, area.top) };
        let next = |row: usize| if way == Toward::Back { row - 1 } else { row + 1 };
        let row = match mode {
            _ if self.cursor.row != near => next(self.cursor.row),
            Mode::Overwrite => far,
            Mode::Horizontal | Mode::Shift | Mode::Stick => return,
            Mode::Vertical | Mode::BottomEntry => {
                let mut row = far;
                while row != near {
                    for column in area.left..=area.right {
                        self.put(Position { row, column }, *self.picture.cell(Position { row: next(row), column }));
                    }
                    row = next(row);
                }
                self.clear(near, area.left..=area.right);
                near
            }
        };
        self.move_to(Position { row, ..self.cursor });
    }

    /// Moves the cursor's row by one cell, and blanks the cell that this frees.
    fn shift_row(&mut self, area: Window, way: Toward) {
        let row = self.cursor.row;
        let cells = &mut self.picture.rows[row].cells[area.left..=area.right];
        let freed = match way {
            Toward::Back => {
                cells.rotate_left(1);
                area.right
            }
            Toward::Forward => {
                cells.rotate_right(1);
                area.left
            }
        };
        self.clear(row, freed..=freed);
    }

    pub fn clear(&mut self, row: usize, columns: RangeInclusive<usize>) {
        self.picture.rows[row].motion.take_if(|motion| !matches!(motion, Motion::Rotating));
        self.touched
            .add_run(Position { row, column: *columns.start() }, (columns.end() + 1).saturating_sub(*columns.start()));
        // A copy is several times as quick as `fill`, which stores field by field.
        static BLANKS: [Cell; MAX_COLUMNS] = [Cell::BLANK; _];
        self.picture.rows[row].cells[columns.clone()].copy_from_slice(&BLANKS[columns]);
    }

    pub fn clear_row(&mut self, row: usize) {
        self.clear(row, 0..=self.screen().right);
        self.parked[row] = (0, false);
    }

    /// Blanks a run of cells, counted from 0 along the rows.
    pub fn clear_cells(&mut self, cells: RangeInclusive<usize>) {
        let columns = self.rules.columns;
        for row in 0..self.rules.rows {
            let start = row * columns;
            if *cells.start() < start + columns && *cells.end() >= start {
                self.clear(row, cells.start().saturating_sub(start)..=(cells.end() - start).min(columns - 1));
            }
        }
    }

    /// The number of the cursor's cell.
    pub fn cursor_cell(&self) -> usize {
        self.cursor.row * self.rules.columns + self.cursor.column
    }

    pub fn erase(&mut self) {
        (0..self.rules.rows).for_each(|row| self.clear_row(row));
    }

    pub fn clear_screen(&mut self) {
        self.erase();
        self.move_to(Position::default());
        self.enter_scroll_window();
        self.awaits_amount = true;
    }

    /// Replaces a whole row with as many of `cells` as fit.
    pub fn fill_row(&mut self, row: usize, cells: &mut impl Iterator<Item = Cell>) {
        self.clear_row(row);
        if self.rules.cells == CellKind::Digits {
            self.awaits_amount = true;
            return cells.for_each(|cell| self.write_digit(cell));
        }
        let places = self.cells_to_write(Position { row, column: 0 }, self.rules.columns);
        places.iter_mut().zip(cells).for_each(|(place, cell)| *place = cell);
    }

    /// The same with a cell for each of `codes`, from which it takes those that fit.
    #[inline]
    pub fn stamp_row(&mut self, row: usize, codes: &mut &[u8], stamp: &Stamp<impl Fn(u8) -> char>) {
        if self.rules.cells == CellKind::Digits {
            return self.fill_row(row, &mut std::mem::take(codes).iter().map(|&code| stamp.cell(code)));
        }
        self.clear_row(row);
        stamp.press(self.cells_to_write(Position { row, column: 0 }, self.rules.columns), codes);
        *codes = codes.get(self.rules.columns..).unwrap_or_default();
    }
}
