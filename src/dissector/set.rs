//! A command set, with a grammar for each place that its bytes may be routed to.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::Deserialize;

use super::{Attention, Command, Fit, Found, Grammar, Op, PowerOn, Route, Rules, Value, is_control};
use crate::wire::CharacterFormat;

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

words! {
    /// What a control byte is that starts no command.
    #[derive(Default)]
    enum ControlBytes { #[default] Dropped, Characters }
}

/// Whose reading of the bytes is wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Viewpoint {
    /// Every command of the set counts, and one that is cut short ends where the next begins.
    #[default]
    Host,
    /// Only the model's commands count, and one that is cut short swallows the start of the next.
    Display,
}

/// The settings that a set's displays usually have, written as in `9600 8N1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct UsualLine {
    pub baud: u32,
    pub format: CharacterFormat,
}

impl Default for UsualLine {
    fn default() -> Self {
        Self { baud: 9600, format: CharacterFormat::default() }
    }
}

impl TryFrom<String> for UsualLine {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let parsed = |(baud, format): (&str, &str)| {
            Some(Self { baud: baud.parse().ok().filter(|&baud| baud > 0)?, format: format.parse().ok()? })
        };
        text.split_once(' ').and_then(parsed).ok_or("expected a baud rate and a format, as in `9600 8N1`")
    }
}

impl fmt::Display for UsualLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.baud, self.format)
    }
}

/// Some commands, by their ids.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct CommandIds(Vec<bool>);

impl CommandIds {
    pub fn of<'a>(commands: impl Iterator<Item = &'a Arc<Command>>) -> Self {
        let mut is_member = Vec::new();
        for index in commands.map(|command| usize::from(command.id)) {
            is_member.resize(is_member.len().max(index + 1), false);
            is_member[index] = true;
        }
        Self(is_member)
    }

    fn contains(&self, command: &Command) -> bool {
        self.0.get(usize::from(command.id)) == Some(&true)
    }
}

/// One of the languages that displays speak, such as `escpos`.
#[derive(Debug)]
pub struct CommandSet {
    pub(crate) id: SetId,
    pub(crate) name: Box<str>,
    pub(crate) title: Box<str>,
    /// Its other names in the settings of POS programs.
    pub(crate) also_called: Option<Box<str>>,
    /// Whether the model can be in it.
    pub(crate) is_on_model: bool,
    pub(crate) power_on: PowerOn,
    pub(crate) rules: Rules,
    pub(crate) line: UsualLine,
    pub(crate) control_bytes: ControlBytes,
    /// All that it can show, if that is not every character.
    pub(super) characters: Option<Box<[bool; 256]>>,
    pub(crate) attention: Option<Attention>,
    /// The sets that it takes in whole.
    pub(crate) parents: Vec<SetId>,
    pub(crate) commands: Vec<Arc<Command>>,
    pub(super) ids: CommandIds,
    /// Those that the model's manual lists.
    pub(super) obeyed_ids: CommandIds,
    pub(super) printer_commands: Arc<[Arc<Command>]>,
    /// By viewpoint and route. Most runs need only a few of these.
    pub(super) grammars: [[OnceLock<Grammar>; 3]; 2],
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
        self.grammar_from(Viewpoint::Host, route)
    }

    pub(crate) fn grammar_from(&self, viewpoint: Viewpoint, route: Route) -> &Grammar {
        let is_narrowed = viewpoint == Viewpoint::Display && self.is_narrowed();
        let [display, printer, both] = &self.grammars[usize::from(is_narrowed)];
        let known = || self.commands.iter().filter(move |command| !is_narrowed || self.obeys(command)).cloned();
        let over_printer = |commands: Vec<_>| layered(self.printer_commands.to_vec(), &commands);
        match route {
            Route::Display => {
                display.get_or_init(|| Grammar::new(known().collect(), self.attention, self.control_bytes))
            }
            Route::Printer => printer.get_or_init(|| {
                let selectors = known().filter(|command| command.op == Op::Select);
                Grammar::new(over_printer(selectors.collect()), None, ControlBytes::Dropped)
            }),
            Route::Both | Route::None => {
                both.get_or_init(|| Grammar::new(over_printer(known().collect()), self.attention, self.control_bytes))
            }
        }
    }

    /// Whether the model has it, but not all of its commands.
    pub(crate) fn is_narrowed(&self) -> bool {
        self.is_on_model && self.ids != self.obeyed_ids
    }

    /// Whether it joins two other sets, and so explains whatever either does.
    pub(crate) fn is_combined(&self) -> bool {
        self.parents.len() > 1
    }

    pub(crate) fn has(&self, command: &Command) -> bool {
        self.ids.contains(command)
    }

    /// Whether the model acts on `command` in this set. Told that it is in a set that it lacks, it takes all.
    pub(crate) fn obeys(&self, command: &Command) -> bool {
        if self.is_on_model { self.obeyed_ids.contains(command) } else { self.has(command) }
    }

    /// The commands that the model acts on in this set.
    pub(crate) fn obeyed(&self) -> impl Iterator<Item = &Command> {
        self.commands.iter().map(Arc::as_ref).filter(|command| self.obeys(command))
    }

    /// Whether `byte` is a character that a host could mean to show.
    pub(crate) fn has_character(&self, byte: u8) -> bool {
        self.characters.as_ref().map_or(!is_control(byte), |characters| characters[usize::from(byte)])
    }

    /// Whether `byte` takes a cell, or a point, when it comes as text.
    pub(crate) fn shows(&self, byte: u8) -> bool {
        self.has_character(byte) || (is_control(byte) && self.control_bytes == ControlBytes::Characters)
    }

    pub(crate) fn has_few_characters(&self) -> bool {
        self.characters.is_some()
    }

    /// Whether text may hold bytes for which [`Self::has_character`] does not hold.
    pub(crate) fn is_picky_about_text(&self) -> bool {
        self.has_few_characters() || self.control_bytes == ControlBytes::Characters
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

    /// What this set takes `bytes` for, which another set reads as `command`.
    pub(crate) fn reading_of<'d>(
        &'d self,
        viewpoint: Viewpoint,
        command: &'d Command,
        bytes: &[u8],
    ) -> Option<&'d Command> {
        if self.obeys(command) || (viewpoint == Viewpoint::Host && self.has(command)) {
            return Some(command);
        }
        let own = match self.grammar_from(viewpoint, Route::Display).find_at_the_end(bytes, None) {
            Found::Command(own, Fit::Whole(length)) if length == bytes.len() => own,
            _ => return None,
        };
        let text = own
            .shape
            .has_text()
            .then(|| &bytes[own.shape.head_length(bytes)..bytes.len() - own.shape.terminator.len()]);
        let shows_text = text.unwrap_or_default().iter().all(|&byte| self.has_character(byte) || is_control(byte));
        (own.is_in_range(bytes) && shows_text).then_some(own)
    }

    /// Whether the model, in this set, does with `bytes` what another set means by `command`, or nearly so.
    pub(crate) fn understands(&self, command: &Command, bytes: &[u8]) -> bool {
        let family = |op| match op {
            Op::Reset => Op::Clear,
            Op::Backspace => Op::CursorLeft,
            other => other,
        };
        self.reading_of(Viewpoint::Display, command, bytes).is_some_and(|own| family(own.op) == family(command.op))
    }
}

/// Lays `upper` over `lower`. A command hides those with its prefix, and longer ones unless it is picky.
pub(super) fn layered(mut lower: Vec<Arc<Command>>, upper: &[Arc<Command>]) -> Vec<Arc<Command>> {
    let hides = |upper: &Command, lower: &Command| {
        let is_picky = || upper.shape.arguments().any(|argument| argument.strict);
        let (long, short) = (&lower.shape.prefix, &upper.shape.prefix);
        long.iter().take(short.len()).eq(short) && (long.len() == short.len() || !is_picky())
    };
    lower.retain(|lower| !upper.iter().any(|upper| hides(upper, lower)));
    lower.extend(upper.iter().cloned());
    lower
}
