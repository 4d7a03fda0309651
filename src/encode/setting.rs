//! The bytes that change one thing about a display.

use crate::charset::{NationalSet, Page};
use crate::dissector::{Command, CommandSet, Mode, Op, Param, Route, SetId, State, Value};
use crate::screen::Position;
use crate::wire::{CharacterFormat, Parity};

/// One thing that a display can be told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    /// Go over to this command set.
    Mode(SetId),
    Baud(u32),
    Format(CharacterFormat),
    /// Until the next reset, if it can be done without storing.
    Page(Page),
    /// From now on, and after every reset.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `show` is asked to store a page"))]
    StoredPage(Page),
    National(NationalSet),
    Cursor(State),
    /// Text goes round the screen, and never scrolls it.
    Overwrite,
    Route(Route),
    Place(Position),
    /// A blank screen, with the cursor at its start.
    Blank,
}

/// The bytes of a setting.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Spelling {
    pub bytes: Vec<u8>,
    /// Whether they write to EEPROM, and so are to be sent once.
    pub is_stored: bool,
}

impl Setting {
    /// How to tell it to the model in `mode`, in the form that its manual prints. `None` means that there is no way.
    pub fn spell(self, mode: &CommandSet) -> Option<Spelling> {
        let one = |op, param, value| spell(mode, op, &[(param, value)], |_| true);
        let number = |param, number: usize| (param, Value::Number(number as u32));
        match self {
            // A set-up command works in any mode, and so also where the mode is not known.
            Self::Mode(set) => spell(mode, Op::SwitchSet, &[(Param::Set, Value::Set(set))], Command::is_setup)
                .or_else(|| one(Op::SwitchSet, Param::Set, Value::Set(set))),
            Self::Baud(baud) => one(Op::Baud, Param::Baud, Value::Number(baud)),
            Self::Format(format) => spell_format(mode, format),
            Self::Page(page) => one(Op::CodePage, Param::Page, Value::Page(page)),
            Self::StoredPage(page) => spell(mode, Op::CodePage, &[(Param::Page, Value::Page(page))], |it| it.stored),
            Self::National(national) => one(Op::NationalSet, Param::National, Value::National(national)),
            Self::Cursor(state) => one(Op::Cursor, Param::State, Value::State(state)),
            Self::Overwrite => one(Op::Mode, Param::Mode, Value::Mode(Mode::Overwrite)),
            Self::Route(route) => one(Op::Select, Param::Device, Value::Route(route)),
            Self::Place(Position { row, column }) => {
                let by_row = [number(Param::Column, column + 1), number(Param::Row, row + 1)];
                let by_cell =
                    || spell(mode, Op::MoveToCell, &[number(Param::Cell, row * mode.rules.columns + column)], |_| true);
                spell(mode, Op::MoveTo, &by_row, |_| true).or_else(by_cell)
            }
            Self::Blank => {
                let bare = |op| spell(mode, op, &[], |command| command.dialect.is_none());
                let all_cells = [number(Param::Cell, 0), number(Param::LastCell, mode.rules.cell_count() - 1)];
                bare(Op::Clear)
                    .or_else(|| Some(bare(Op::Erase)?.then(bare(Op::Home)?)))
                    .or_else(|| spell(mode, Op::ClearCells, &all_cells, |_| true))
                    .or_else(|| bare(Op::Reset))
            }
        }
    }
}

impl Spelling {
    fn of(command: &Command, bytes: Vec<u8>) -> Self {
        Self { bytes, is_stored: command.stored }
    }

    /// These bytes, and then those of `next`.
    pub fn then(self, next: Self) -> Self {
        Self { bytes: [self.bytes, next.bytes].concat(), is_stored: self.is_stored || next.is_stored }
    }
}

/// Of the commands that would do, it spares those that wear the EEPROM, and then those that only one maker has.
fn spell(
    mode: &CommandSet,
    op: Op,
    operands: &[(Param, Value)],
    is_wanted: impl Fn(&Command) -> bool,
) -> Option<Spelling> {
    let able = mode.obeyed().filter(|command| command.op == op && command.doubt.is_none() && is_wanted(command));
    let encoded = able.filter_map(|command| Some((command, command.encode(operands, &[])?)));
    let best = encoded.min_by_key(|(command, bytes)| (command.stored, command.dialect.is_some(), bytes.len()));
    best.map(|(command, bytes)| Spelling::of(command, bytes))
}

/// The parity comes first, as on a POS7300 it sets the data bits too.
fn spell_format(mode: &CommandSet, format: CharacterFormat) -> Option<Spelling> {
    let parity = match format.parity {
        Parity::None => "none",
        Parity::Even => "even",
        Parity::Odd => "odd",
        Parity::Mark | Parity::Space => return None,
    };
    let saying = |word: &str| {
        mode.obeyed().filter(|command| command.op == Op::LineFormat).find_map(|command| {
            let &(byte, _) = command.shape.arguments().next()?.labels.iter().find(|(_, label)| label.word() == word)?;
            Some(Spelling::of(command, [&command.shape.prefix[..], &[byte], &command.shape.terminator].concat()))
        })
    };
    Some(saying(parity)?.then(saying(&format.data_bits.to_string())?)).filter(|_| format.stop_bits == 1)
}

/// The pages that a command selects on the model in `mode`, each once: first those that need no storing.
pub(crate) fn selectable_pages(mode: &CommandSet) -> Vec<Page> {
    let mut commands: Vec<_> = mode.obeyed().filter(|command| command.op == Op::CodePage).collect();
    commands.sort_by_key(|command| (command.stored, command.dialect.is_some()));
    let labels = commands.into_iter().flat_map(|command| {
        let sent = command.shape.arguments().flat_map(|argument| &argument.labels).map(|(_, label)| label);
        sent.chain(command.implied.iter().map(|(_, label)| label))
    });
    let mut pages = Vec::new();
    for page in labels.filter_map(|label| label.value.try_as_page()) {
        if !pages.contains(&page) {
            pages.push(page);
        }
    }
    pages
}
