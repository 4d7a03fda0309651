//! A command set, with a grammar for each place that its bytes may be routed to.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::Deserialize;

use super::{Attention, Command, Fit, Found, Grammar, Mode, Op, Param, Route, State, Value};

/// A set's place in its [`Dissectors`](super::Dissectors): the lower, the more common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SetId(u8);

impl SetId {
    pub(super) fn new(index: usize) -> Self {
        Self(index as u8)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// How a display in some set starts.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PowerOn {
    pub mode: Mode,
    pub cursor: State,
}

/// One of the languages that displays speak, such as `escpos`.
#[derive(Debug)]
pub struct CommandSet {
    pub(crate) id: SetId,
    pub(crate) name: Box<str>,
    pub(crate) title: Box<str>,
    /// Its other names in the settings of POS programs.
    pub(crate) also_called: Option<Box<str>>,
    pub(crate) power_on: PowerOn,
    pub(crate) attention: Option<Attention>,
    /// The sets that it takes in whole.
    pub(crate) parents: Vec<SetId>,
    pub(crate) commands: Vec<Arc<Command>>,
    pub(super) printer_commands: Arc<[Arc<Command>]>,
    /// Most runs need only a few of these.
    pub(super) grammars: [OnceLock<Grammar>; 3],
}

impl CommandSet {
    /// The name that options and JSON use, such as `escpos`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name that manuals use, such as `ESC/POS`.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// What may be sent while `route` is selected.
    pub(crate) fn grammar(&self, route: Route) -> &Grammar {
        let [display, printer, both] = &self.grammars;
        let over_printer = |commands: &[_]| layered(self.printer_commands.to_vec(), commands);
        match route {
            Route::Display => display.get_or_init(|| Grammar::new(&self.commands, self.attention)),
            Route::Printer => printer.get_or_init(|| {
                let selectors: Vec<_> = self.commands.iter().filter(|c| c.op == Op::Select).cloned().collect();
                Grammar::new(&over_printer(&selectors), None)
            }),
            Route::Both | Route::None => {
                both.get_or_init(|| Grammar::new(&over_printer(&self.commands), self.attention))
            }
        }
    }

    /// Whether it joins two other sets, and so explains whatever either does.
    pub(crate) fn is_combined(&self) -> bool {
        self.parents.len() > 1
    }

    pub(crate) fn has(&self, command: &Command) -> bool {
        self.commands.iter().any(|own| own.id == command.id)
    }

    /// The prefix of its routing command.
    pub(crate) fn selector(&self) -> Option<&[u8]> {
        self.commands.iter().find(|command| command.op == Op::Select).map(|command| &command.shape.prefix[..])
    }

    /// The route that `bytes` select, if they start with a valid routing command, and that command's length.
    pub(crate) fn selection(&self, bytes: &[u8]) -> Option<(Route, usize)> {
        match self.grammar(Route::Printer).find(bytes, None) {
            Found::Command(command, Fit::Whole(length)) if command.op == Op::Select => {
                let is_valid = command.worst_argument(bytes).is_none();
                Some((command.operand(bytes, Value::try_as_route).filter(|_| is_valid)?, length))
            }
            _ => None,
        }
    }

    /// Where `data` happens to hold a routing command that would leave `route`.
    pub(crate) fn selector_inside(&self, data: &[u8], route: Route) -> Option<Range<usize>> {
        let selectors = self.commands.iter().filter(|command| command.op == Op::Select);
        let first_of = |selector: &Arc<Command>| {
            memchr::memmem::find_iter(data, &selector.shape.prefix).find_map(|start| {
                let (selected, length) = self.selection(&data[start..])?;
                (selected != route).then_some(start..start + length)
            })
        };
        selectors.filter_map(first_of).min_by_key(|found| found.start)
    }

    /// What a display in this set takes `bytes` for, which another set reads as `command`.
    pub(crate) fn reading_of<'d>(&'d self, command: &'d Command, bytes: &[u8]) -> Option<&'d Command> {
        if self.has(command) {
            return Some(command);
        }
        let own = match self.grammar(Route::Display).find(bytes, None) {
            Found::Command(own, Fit::Whole(length)) if length == bytes.len() => own,
            Found::Prefix(own) => own?,
            _ => return None,
        };
        own.worst_argument(bytes).is_none().then_some(own)
    }

    /// The bytes of the first command that does `op` with `operands`, sparing those that wear the EEPROM.
    pub(crate) fn encode(&self, op: Op, operands: &[(Param, Value)]) -> Option<Vec<u8>> {
        let able = self.commands.iter().filter(|command| command.op == op && command.doubt.is_none());
        let encoded = able.filter_map(|command| Some((command.stored, command.encode(operands, &[])?)));
        encoded.min_by_key(|(stored, bytes)| (*stored, bytes.len())).map(|(_, bytes)| bytes)
    }
}

/// Lays `upper` over `lower`. A command hides those with its prefix, and longer ones unless it is picky.
pub(super) fn layered(mut lower: Vec<Arc<Command>>, upper: &[Arc<Command>]) -> Vec<Arc<Command>> {
    let hides = |upper: &Command, lower: &Command| {
        let is_picky = || upper.shape.arguments().any(|(_, argument)| argument.strict);
        lower.shape.prefix == upper.shape.prefix || (lower.shape.prefix.starts_with(&upper.shape.prefix) && !is_picky())
    };
    lower.retain(|lower| !upper.iter().any(|upper| hides(upper, lower)));
    lower.extend(upper.iter().cloned());
    lower
}
