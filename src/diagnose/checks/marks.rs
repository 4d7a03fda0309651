//! Which telling characters a text has. Most has none, and one pass says so for every check.

#[derive(Clone, Copy)]
pub(super) struct Marks(u8);

/// The characters of each mark, in the order of their bits.
const CHARACTERS: [&[u8]; 7] = [b"?", b"#$@[\\]^`{|}~", b"\\<[{^#&%$(", b"\"'<>&[^@%", b"S", b"x", b"+"];

static OF_BYTE: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0x80;
    while byte < table.len() {
        table[byte] = Marks::HIGH.0;
        byte += 1;
    }
    let mut mark = 0;
    while mark < CHARACTERS.len() {
        let mut index = 0;
        while index < CHARACTERS[mark].len() {
            table[CHARACTERS[mark][index] as usize] |= 1 << mark;
            index += 1;
        }
        mark += 1;
    }
    table
};

impl Marks {
    pub const QUESTION: Self = Self(1);
    /// A symbol that a national set may replace.
    pub const NATIONAL: Self = Self(1 << 1);
    /// What a programming language spells a byte with.
    pub const ESCAPE: Self = Self(1 << 2);
    /// What data and markup have.
    pub const MARKUP: Self = Self(1 << 3);
    /// The middle of "ESC".
    pub const CAPITAL_S: Self = Self(1 << 4);
    /// The end of "0x".
    pub const SMALL_X: Self = Self(1 << 5);
    pub const PLUS: Self = Self(1 << 6);
    /// A byte from 80 up.
    pub const HIGH: Self = Self(0x80);

    #[inline]
    pub fn of(text: &[u8]) -> Self {
        Self(text.iter().fold(0, |marks, &byte| marks | OF_BYTE[usize::from(byte)]))
    }

    pub fn has(self, mark: Self) -> bool {
        self.0 & mark.0 != 0
    }
}
