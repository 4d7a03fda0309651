//! The commands that poletap may send unasked, and the choice among those that do the same.

use std::cell::OnceCell;

use super::{Caveat, Pole};
use crate::dissector::{Command, GlyphTop, Lamp, Model, Op, Packing, Param, Rows, State, Value};
use crate::screen::{Glyph, LAMPS, Position};

/// A command with its arguments filled in.
#[derive(Clone, Debug)]
pub struct Utterance<'d> {
    pub command: &'d Command,
    pub bytes: Vec<u8>,
}

/// Why a command may fail on the display at hand. The least is best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Risk {
    is_dialect: bool,
    models_without_it: usize,
}

impl Risk {
    fn of(command: &Command, pole: Pole<'_>) -> Self {
        Self { is_dialect: command.dialect.is_some(), models_without_it: models_without(command, pole).count() }
    }
}

/// The models that `pole` may be, and whose manuals do not list `command`.
fn models_without(command: &Command, pole: Pole<'_>) -> impl Iterator<Item = Model> {
    pole.possible_models().filter(move |model| !model.lists(pole.mode.name(), &command.mnemonic))
}

pub struct Phrasebook<'d> {
    pub pole: Pole<'d>,
    /// None is stored or in doubt.
    commands: Vec<(Risk, &'d Command)>,
    /// The move to each cell.
    moves: Vec<OnceCell<Option<Utterance<'d>>>>,
}

pub(super) fn number(param: Param, number: usize) -> (Param, Value) {
    (param, Value::Number(number as u32))
}

pub(super) fn state(is_on: bool) -> (Param, Value) {
    (Param::State, Value::State(if is_on { State::On } else { State::Off }))
}

/// The operand that names `row`. No command names a third or a fourth.
pub(super) fn named(row: usize) -> Option<(Param, Value)> {
    [Rows::Top, Rows::Bottom].get(row).map(|&rows| (Param::Rows, Value::Rows(rows)))
}

impl<'d> Phrasebook<'d> {
    pub fn new(pole: Pole<'d>) -> Self {
        let harmless = pole.mode.obeyed().filter(|command| !command.stored && command.doubt.is_none());
        let commands = harmless.map(|command| (Risk::of(command, pole), command)).collect();
        Self { pole, commands, moves: vec![OnceCell::new(); pole.mode.rules.cell_count()] }
    }

    pub(super) fn commands(&self, op: Op) -> impl Iterator<Item = &'d Command> {
        self.commands.iter().map(|&(_, command)| command).filter(move |command| command.op == op)
    }

    pub(super) fn has(&self, op: Op) -> bool {
        self.commands(op).next().is_some()
    }

    /// Whether only one maker's displays have `command`, and the one at hand may be another's.
    pub(super) fn is_dialect(&self, command: &Command) -> bool {
        command.dialect.is_some() && !self.pole.is_of_known_model()
    }

    /// Why the display at hand may show a part of `command` as text, if it may.
    pub fn doubt_about(&self, command: &Command) -> Option<Caveat> {
        let mnemonic = || command.mnemonic.clone();
        if let Some(maker) = command.dialect.clone().filter(|_| self.is_dialect(command)) {
            return Some(Caveat::Dialect { mnemonic: mnemonic(), maker });
        }
        command.shape.body.as_ref()?;
        let models: Vec<Model> = models_without(command, self.pole).collect();
        (!models.is_empty()).then(|| Caveat::Unlisted { mnemonic: mnemonic(), models })
    }

    pub(super) fn say(&self, op: Op, operands: &[(Param, Value)]) -> Option<Utterance<'d>> {
        self.best(|command| (command.op == op).then(|| command.encode(operands, &[]))?)
    }

    /// The same, but never in one maker's dialect.
    pub(super) fn say_plainly(&self, op: Op, operands: &[(Param, Value)]) -> Option<Utterance<'d>> {
        self.say(op, operands).filter(|said| !self.is_dialect(said.command))
    }

    /// A command that takes all of `text` for `row`.
    pub(super) fn string(&self, op: Op, row: usize, text: &[u8]) -> Option<Utterance<'d>> {
        let operands = [named(row)?];
        let takes_it = |command: &Command| command.op == op && command.limit.is_none_or(|limit| text.len() <= limit);
        self.best(|command| takes_it(command).then(|| command.encode(&operands, text))?)
    }

    pub(super) fn move_to(&self, at: Position) -> Option<Utterance<'d>> {
        let cell = at.row * self.pole.mode.rules.columns + at.column;
        let operands =
            [number(Param::Column, at.column + 1), number(Param::Row, at.row + 1), number(Param::Cell, cell)];
        let moves = |command: &Command| matches!(command.op, Op::MoveTo | Op::MoveToCell);
        let spell = || self.best(|command| moves(command).then(|| command.encode(&operands, &[]))?);
        self.moves.get(cell)?.get_or_init(spell).clone()
    }

    /// The nearest brightness that leaves it lit. Of two, the brighter.
    pub fn brightness(&self, percent: u32) -> Option<Utterance<'d>> {
        let mut levels: Vec<u32> = (1..=100).rev().filter(|_| self.has(Op::Brightness)).collect();
        levels.sort_by_key(|level| level.abs_diff(percent));
        levels.into_iter().find_map(|level| self.say(Op::Brightness, &[(Param::Percent, Value::Number(level))]))
    }

    pub fn cursor(&self, state: State) -> Option<Utterance<'d>> {
        self.say(Op::Cursor, &[(Param::State, Value::State(state))])
    }

    /// Lights `lamp` and no other.
    pub fn lamp(&self, lamp: Lamp) -> Option<Utterance<'d>> {
        self.naming_a_lamp(&[(Param::Lamp, Value::Lamp(lamp))])
    }

    /// Switches each of [`LAMPS`] that has a switch of its own.
    pub(super) fn lamps(&self, are_lit: [bool; LAMPS.len()]) -> Option<Utterance<'d>> {
        let switches = [Param::Price, Param::Total, Param::Paid, Param::Change].into_iter().zip(are_lit);
        self.naming_a_lamp(&switches.map(|(param, is_lit)| (param, state(is_lit).1)).collect::<Vec<_>>())
    }

    fn naming_a_lamp(&self, operands: &[(Param, Value)]) -> Option<Utterance<'d>> {
        self.best(|command| {
            let bytes = (command.op == Op::Lamps).then(|| command.encode(operands, &[]))??;
            let says_no_more = command.operands(&bytes).all(|operand| operands.contains(&operand));
            says_no_more.then_some(bytes)
        })
    }

    pub(super) fn define(&self, code: u8, glyph: Glyph) -> Option<Utterance<'d>> {
        let operands = [(Param::Code, code), (Param::LastCode, code), (Param::Count, 1), (Param::Height, 1)]
            .map(|(param, value)| number(param, value.into()));
        self.best(|command| {
            let packing = command.operand(&[], Value::try_as_packing)?;
            command.encode(&operands, &pack(glyph, packing, self.pole.mode.rules.glyph_top))
        })
    }

    /// The safest command that can be spelt, and of those the shortest.
    fn best(&self, spell: impl Fn(&Command) -> Option<Vec<u8>>) -> Option<Utterance<'d>> {
        let spelt = self.commands.iter().filter_map(|&(risk, command)| {
            spell(command).filter(|bytes| self.pole.carries(bytes)).map(|bytes| (risk, Utterance { command, bytes }))
        });
        spelt.min_by_key(|(risk, said)| (*risk, said.bytes.len())).map(|(_, said)| said)
    }
}

fn pack(glyph: Glyph, packing: Packing, top: GlyphTop) -> Vec<u8> {
    let mut data = [0; Glyph::WIDTH];
    for dot in 0..Glyph::WIDTH * Glyph::HEIGHT {
        let (column, row) = (dot % Glyph::WIDTH, dot / Glyph::WIDTH);
        let (byte, bit) = match (packing, top) {
            (Packing::RowsHighBitFirst, _) => (dot / 8, 7 - dot % 8),
            (Packing::RowsLowBitFirst, _) => (dot / 8, dot % 8),
            (_, GlyphTop::High) => (column, Glyph::HEIGHT - 1 - row),
            (_, GlyphTop::Low) => (column, row),
        };
        data[byte] |= u8::from(glyph.is_lit(column, row)) << bit;
    }
    let width = (packing == Packing::SizedColumns).then_some(Glyph::WIDTH as u8);
    width.into_iter().chain(data).collect()
}
