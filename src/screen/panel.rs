//! The cells and the cursor: writing, moving, and what happens at the edges.

use std::ops::RangeInclusive;

use super::picture::{COLUMNS, Cell, Motion, Picture, Position, ROWS};
use crate::dissector::{Behaviour, HorizontalEdge, LastCellScrolls, Mode};

pub(super) const MAX_WINDOWS: usize = 4;

/// A rectangle of cells that the cursor stays in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Window {
    pub left: usize,
    pub right: usize,
    pub top: usize,
    pub bottom: usize,
}

impl Window {
    const SCREEN: Self = Self { left: 0, right: COLUMNS - 1, top: 0, bottom: ROWS - 1 };

    pub fn home(self) -> Position {
        Position { row: self.top, column: self.left }
    }

    pub fn contains(self, at: Position) -> bool {
        (self.left..=self.right).contains(&at.column) && (self.top..=self.bottom).contains(&at.row)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.left <= other.right && other.left <= self.right && self.top <= other.bottom && other.top <= self.bottom
    }
}

/// Some of the forty cells, a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cells(u64);

impl Cells {
    pub const ALL: Self = Self(u64::MAX);

    pub fn add(&mut self, other: Self) {
        self.0 |= other.0;
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    fn one(at: Position) -> Self {
        Self(1 << at.cell())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Toward {
    Back,
    Forward,
}

#[derive(Clone, Debug)]
pub(super) struct Panel {
    pub picture: Picture,
    /// Only the ld220 gives its rows different modes.
    pub modes: [Mode; ROWS],
    pub windows: [Option<Window>; MAX_WINDOWS],
    /// CD5220's window, which counts only in horizontal scroll.
    pub scroll_window: Option<Window>,
    /// The cells that got text, and those that got anything, since someone last emptied these.
    pub written: Cells,
    pub touched: Cells,
    cursor: Position,
    /// The cursor's cell is written, and the scroll that makes room waits for the next character.
    is_overdue: bool,
    /// In shift mode, the other row goes on where it stopped.
    parked: [(usize, bool); ROWS],
    rules: Behaviour,
}

impl Panel {
    pub fn new(mode: Mode, rules: Behaviour) -> Self {
        Self {
            picture: Picture::default(),
            modes: [mode; ROWS],
            windows: [None; MAX_WINDOWS],
            scroll_window: None,
            written: Cells::default(),
            touched: Cells::ALL,
            cursor: Position::default(),
            is_overdue: false,
            parked: [(0, false); ROWS],
            rules,
        }
    }

    pub fn cursor(&self) -> Position {
        self.cursor
    }

    pub fn mode(&self) -> Mode {
        self.modes[self.cursor.row]
    }

    /// The window that the cursor is in, or the whole screen.
    pub fn area(&self) -> Window {
        self.active_windows().find(|window| window.contains(self.cursor)).unwrap_or(Window::SCREEN)
    }

    fn active_windows(&self) -> impl Iterator<Item = Window> {
        let scroll_window = self.scroll_window.filter(|_| self.mode() == Mode::Horizontal);
        self.windows.iter().flatten().copied().chain(scroll_window)
    }

    /// Horizontal scrolling starts at the left end of its window.
    pub fn enter_scroll_window(&mut self) {
        let is_outside = self.mode() == Mode::Horizontal && self.area() == Window::SCREEN;
        let first = self.active_windows().next();
        if let Some(window) = first.filter(|_| is_outside) {
            self.move_to(window.home());
        }
    }

    pub fn move_to(&mut self, position: Position) {
        if position.row < ROWS && position.column < COLUMNS {
            (self.cursor, self.is_overdue) = (position, false);
        }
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
        let area = self.area();
        if self.is_overdue {
            match self.mode() {
                Mode::Horizontal | Mode::Shift => self.shift_row(area, Toward::Back),
                Mode::Overwrite | Mode::Vertical => self.right(),
            }
        }
        self.put(self.cursor, cell);
        let waits = match self.mode() {
            Mode::Horizontal | Mode::Shift => true,
            Mode::Vertical => self.cursor.row == area.bottom && self.rules.last_cell_scrolls == LastCellScrolls::OnNext,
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

    /// Writes one cell. That stops whatever moved in its row.
    pub fn put(&mut self, at: Position, cell: Cell) {
        if matches!(self.picture.rows[at.row].motion, Some(Motion::Marquee(_) | Motion::MarqueeOnce(_) | Motion::Clock))
        {
            self.clear_row(at.row);
        }
        self.picture.rows[at.row].cells[at.column] = cell;
        self.written.add(Cells::one(at));
        self.touched.add(Cells::one(at));
    }

    pub fn left(&mut self) {
        self.sideways(Toward::Back);
    }

    pub fn right(&mut self) {
        self.sideways(Toward::Forward);
    }

    pub fn up(&mut self) {
        self.vertically(Toward::Back);
    }

    pub fn down(&mut self) {
        self.vertically(Toward::Forward);
    }

    fn sideways(&mut self, way: Toward) {
        let (area, column) = (self.area(), self.cursor.column);
        match (way, self.mode()) {
            (Toward::Back, _) if column > area.left => self.move_to_column(column - 1),
            (Toward::Forward, _) if column < area.right => self.move_to_column(column + 1),
            (_, Mode::Horizontal | Mode::Shift) if self.rules.horizontal_edge == HorizontalEdge::Stay => {}
            (_, Mode::Horizontal | Mode::Shift) => {
                self.shift_row(area, if way == Toward::Back { Toward::Forward } else { Toward::Back });
                self.is_overdue = false;
            }
            (_, Mode::Overwrite | Mode::Vertical) => {
                self.vertically(way);
                self.move_to_column(if way == Toward::Back { area.right } else { area.left });
            }
        }
    }

    fn vertically(&mut self, way: Toward) {
        let area = self.area();
        let (near, far) = if way == Toward::Back { (area.top, area.bottom) } else { (area.bottom, area.top) };
        let row = match self.mode() {
            _ if self.cursor.row != near => near,
            Mode::Overwrite => far,
            Mode::Horizontal | Mode::Shift => return,
            Mode::Vertical => {
                for column in area.left..=area.right {
                    let moved = *self.picture.cell(Position { row: near, column });
                    self.put(Position { row: far, column }, moved);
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
        for column in columns {
            self.picture.rows[row].cells[column] = Cell::BLANK;
            self.touched.add(Cells::one(Position { row, column }));
        }
    }

    pub fn clear_row(&mut self, row: usize) {
        self.clear(row, 0..=COLUMNS - 1);
        self.parked[row] = (0, false);
    }

    /// Blanks a run of the cells 0 to 39.
    pub fn clear_cells(&mut self, cells: RangeInclusive<usize>) {
        for at in cells.take_while(|&cell| cell < ROWS * COLUMNS).map(Position::of_cell) {
            self.clear(at.row, at.column..=at.column);
        }
    }

    pub fn clear_screen(&mut self) {
        (0..ROWS).for_each(|row| self.clear_row(row));
        self.move_to(Position::default());
        self.enter_scroll_window();
    }

    /// Replaces a whole row with as many of `cells` as fit.
    pub fn fill_row(&mut self, row: usize, cells: &mut impl Iterator<Item = Cell>) {
        self.clear_row(row);
        for column in 0..COLUMNS {
            self.put(Position { row, column }, cells.next().unwrap_or(Cell::BLANK));
        }
    }
}
