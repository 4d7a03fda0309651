//! Bytes that have been written, and an emulated display that has taken them.

use crate::charset::NationalSet;
use crate::decode::Decoder;
use crate::dissector::{Op, Param};
use crate::encode::phrasebook::{named, number};
use crate::encode::{Caveat, Phrasebook, Pole, Utterance};
use crate::screen::{Glyph, Picture, Position, Screen};
use crate::wire::Chunk;

/// It is cheap to copy, so that a way of writing can be tried and dropped.
#[derive(Clone)]
pub struct Draft<'d> {
    bytes: Vec<u8>,
    decoder: Decoder<'d>,
    screen: Screen,
    /// The real display may show what the emulated one does not.
    pub is_stale: bool,
    /// What the display is known to read text through. The page is an index into [`Pages`](super::Pages).
    pub page: Option<usize>,
    pub national: Option<NationalSet>,
    /// The brightness that was last asked for, which the display may have only nearly.
    pub brightness: u32,
    /// The codes that have been given a glyph.
    pub glyphs: Vec<(u8, Glyph)>,
    /// About the commands since someone last emptied this.
    pub doubts: Vec<Caveat>,
    /// Where the latest text went.
    pub written: Option<Position>,
}

impl<'d> Draft<'d> {
    pub fn new(pole: Pole<'d>) -> Self {
        let screen = Screen::new(pole.dissectors);
        Self {
            bytes: Vec::new(),
            decoder: pole.decoder(),
            is_stale: true,
            page: None,
            national: None,
            brightness: screen.picture().brightness,
            glyphs: Vec::new(),
            doubts: Vec::new(),
            written: None,
            screen,
        }
    }

    pub fn take_bytes(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.bytes)
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes);
        self.decoder.push(Chunk::host(bytes), |frame| self.screen.apply(frame));
    }

    /// `None` means that there was nothing to say.
    pub fn say(&mut self, book: &Phrasebook<'d>, utterance: Option<Utterance<'d>>) -> Option<()> {
        let Utterance { command, bytes } = utterance?;
        self.doubts.extend(book.doubt_about(command));
        self.write(&bytes);
        Some(())
    }

    /// The display once the line has fallen silent.
    pub fn screen(&mut self) -> &Screen {
        self.decoder.flush(|frame| self.screen.apply(frame));
        &self.screen
    }

    pub fn picture(&mut self) -> &Picture {
        self.screen().picture()
    }

    /// Whether the display holds back the last bytes, as a command may start with them.
    pub fn is_waiting(&mut self) -> bool {
        self.screen();
        self.decoder.has_backlog()
    }

    /// Keeps what `act` writes only if it succeeds, and says whether it did.
    pub fn attempt(&mut self, act: impl FnOnce(&mut Self) -> Option<()>) -> bool {
        let mut trial = self.clone();
        act(&mut trial).map(|()| *self = trial).is_some()
    }

    /// Says the first of `ways` after which `holds`, unless it does already. Says whether it does in the end.
    pub fn achieve(
        &mut self,
        book: &Phrasebook<'d>,
        holds: impl Fn(&Picture) -> bool,
        ways: &[&dyn Fn() -> Option<Utterance<'d>>],
    ) -> bool {
        holds(self.picture())
            || ways.iter().filter_map(|way| way()).any(|utterance| {
                self.attempt(|draft| draft.say(book, Some(utterance)).filter(|()| holds(draft.picture())))
            })
    }

    /// Blanks the screen. If no one command can, every cell has to be written.
    pub fn blank(&mut self, book: &Phrasebook<'d>) {
        let all = [number(Param::Cell, 0), number(Param::LastCell, book.pole.mode.rules.cell_count() - 1)];
        let mut ways = [Op::Clear, Op::Erase, Op::ClearCells].into_iter().filter_map(|op| book.say_plainly(op, &all));
        self.is_stale = !ways.any(|way| {
            self.attempt(|draft| draft.say(book, Some(way)).filter(|()| draft.picture().rows_in_use() == 0))
        });
    }

    /// Moves the cursor: with one command if there is one, and otherwise step by step.
    pub fn go_to(&mut self, book: &Phrasebook<'d>, at: Position) -> Option<()> {
        let is_there = |draft: &mut Self| (draft.screen().cursor() == at).then_some(());
        if let Some(leap) = book.move_to(at) {
            self.say(book, Some(leap));
            return is_there(self);
        }
        let walk = |draft: &mut Self, start: Option<Utterance<'d>>| {
            draft.say(book, start)?;
            for _ in draft.screen().cursor().row..at.row {
                draft.say(book, book.say(Op::CursorDown, &[]))?;
            }
            for _ in 0..at.column {
                draft.say(book, book.say(Op::CursorRight, &[]))?;
            }
            is_there(draft)
        };
        let row = named(at.row).and_then(|row| book.say(Op::SelectRow, &[row]));
        let starts = [row, book.say(Op::Home, &[]), book.say(Op::RowStart, &[])];
        starts.into_iter().any(|start| self.attempt(|draft| walk(draft, start))).then_some(())
    }
}
