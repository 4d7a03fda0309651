//! Parts of the screen.

use super::picture::Position;
use crate::dissector::MAX_ROWS;

/// A rectangle of cells that the cursor stays in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Window {
    pub left: usize,
    pub right: usize,
    pub top: usize,
    pub bottom: usize,
}

impl Window {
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

/// Some of the cells, a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cells([u32; MAX_ROWS]);

impl Cells {
    pub const ALL: Self = Self([u32::MAX; _]);

    pub fn add(&mut self, other: Self) {
        self.0 = std::array::from_fn(|row| self.0[row] | other.0[row]);
    }

    pub fn meets(self, other: Self) -> bool {
        self.0.iter().zip(other.0).any(|(own, other)| own & other != 0)
    }

    /// Adds `count` cells of one row, from `at` on.
    #[inline]
    pub(super) fn add_run(&mut self, at: Position, count: usize) {
        self.0[at.row] |= ((1 << count) - 1) << at.column;
    }
}
