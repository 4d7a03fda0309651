//! The state that decides how bytes are framed: the set, the route, and any command still under way.

use super::cut::{Cut, WhatFollows};
use super::learnt::Learnt;
use super::scan::Stops;
use super::{Kind, Options, Selectors};
use crate::dissector::{
    Attention, Command, CommandSet, Dissectors, Found, Grammar, Op, Param, Route, SetId, Station, Value, Viewpoint,
    is_control,
};

/// What it takes for a single byte to route traffic away from the display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LoneSelector {
    /// Nothing: the set is known.
    Counts,
    /// A receipt after it, since the set is a guess and the byte may be anything.
    NeedsReceipt,
}

/// What is still to come of a command that spans several frames.
#[derive(Clone, Copy, Debug)]
pub(super) struct Remainder<'d> {
    pub owner: &'d Command,
    pub data_left: u64,
    parts_left: u64,
}

impl<'d> Remainder<'d> {
    pub fn next_part(&self) -> Option<&'d Command> {
        self.owner.then.as_ref().filter(|_| self.data_left == 0).map(|(_, part)| &**part)
    }
}

/// It is cheap to copy, so that detection can try each set on a copy.
#[derive(Clone, Copy, Debug)]
pub(super) struct Syntax<'d> {
    pub dissectors: &'d Dissectors,
    pub set: &'d CommandSet,
    pub route: Route,
    pub grammar: &'d Grammar,
    pub remainder: Option<Remainder<'d>>,
    pub viewpoint: Viewpoint,
    pub lone_selector: LoneSelector,
    pub learnt: Learnt,
    pub station: Station,
    pub selectors: Selectors,
    /// It outlasts a visit to the other half of UTC.
    changed_attention: Option<(SetId, Attention)>,
}

/// Within one decoder, which never changes its tables, viewpoint or options.
impl PartialEq for Syntax<'_> {
    fn eq(&self, other: &Self) -> bool {
        let state = |it: &Self| (it.set.id, it.route, it.station, it.changed_attention, it.remainder.is_some());
        state(self) == state(other) && self.learnt == other.learnt
    }
}

impl<'d> Syntax<'d> {
    pub fn new(dissectors: &'d Dissectors, options: &Options<'d>) -> Self {
        let known = options.set.or(options.expected);
        let set = known.unwrap_or(dissectors.most_common());
        let is_sure = options.set.is_some() || set.commands.iter().any(|command| command.is_weak_selector());
        Self {
            dissectors,
            set,
            route: Route::Display,
            grammar: set.grammar_from(options.viewpoint, Route::Display),
            remainder: None,
            viewpoint: options.viewpoint,
            lone_selector: if is_sure { LoneSelector::Counts } else { LoneSelector::NeedsReceipt },
            learnt: Learnt::default(),
            station: Station::default(),
            selectors: options.selectors,
            changed_attention: None,
        }
    }

    /// The same state in another set. A route outlasts the change only if the new set could undo it.
    pub fn in_set(self, set: &'d CommandSet) -> Self {
        let route = if self.route == Route::Display || set.selector() == self.set.selector() {
            self.route
        } else {
            Route::Display
        };
        let learnt = if set.id == self.set.id { self.learnt } else { Learnt::default() };
        Self { set, learnt, ..self }.on_route(route)
    }

    pub fn on_route(self, route: Route) -> Self {
        Self { route, grammar: self.set.grammar_from(self.viewpoint, route), ..self }
    }

    pub fn with_attention(self, code: Attention) -> Self {
        Self { changed_attention: Some((self.set.id, code)), ..self }
    }

    /// With `length` bytes of `owner`'s data still to come.
    pub fn inside_data(self, owner: &'d Command, length: usize) -> Self {
        Self { remainder: Some(Remainder { owner, data_left: length as u64, parts_left: 0 }), ..self }
    }

    /// The attention code in force.
    pub fn attention(&self) -> Option<Attention> {
        match self.changed_attention {
            _ if self.route == Route::Printer => None,
            Some((set, code)) if set == self.set.id => Some(code),
            _ => self.set.attention,
        }
    }

    pub fn find(&self, input: &[u8]) -> Found<'d> {
        self.grammar.find(input, self.attention())
    }

    /// The same, knowing what `follows` the input.
    pub fn find_before(&self, input: &[u8], follows: WhatFollows) -> Found<'d> {
        if follows == WhatFollows::More {
            self.find(input)
        } else {
            self.grammar.find_at_the_end(input, self.attention())
        }
    }

    /// What ends a run of text, unless the state is too intricate to say so.
    pub fn stops(&self) -> Option<Stops> {
        let watches_for_selectors = self.selectors == Selectors::Anywhere && self.route != Route::Display;
        if self.remainder.is_some() || watches_for_selectors || self.grammar.printable_prefixes().any(|it| it.len() < 2)
        {
            return None;
        }
        // Another set's attention code in the text is a reason to weigh the sets again.
        let codes = self.dissectors.sets().iter().filter_map(|set| set.attention).chain(self.attention());
        let pairs = self
            .grammar
            .printable_prefixes()
            .map(|prefix| [prefix[0], prefix[1]])
            .chain(codes.filter(|code| !is_control(code[0])));
        let is_for_parser = self.set.has_few_characters() && self.route != Route::Printer;
        Stops::new(|byte| self.grammar.is_no_character(byte) && !is_for_parser, pairs)
    }

    /// Whether `text` would hold a command in a set that starts its commands with printable bytes.
    pub fn hides_command(&self, text: &[u8]) -> bool {
        let codes = self.dissectors.sets().iter().filter_map(|set| set.attention);
        codes.filter(|code| !is_control(code[0])).any(|code| text.windows(2).any(|pair| pair == code))
    }

    /// Moves past the frame `cut`, which has these `bytes`.
    pub fn advance(&mut self, cut: &Cut<'d>, bytes: &[u8]) {
        self.remainder =
            self.remainder_after(cut, bytes).filter(|remainder| remainder.data_left > 0 || remainder.parts_left > 0);
        let Some(command) = cut.whole_command() else { return };
        let byte = |param| command.number(bytes, param).map(|number| number as u8);
        let changed = match command.op {
            Op::Select => command.operand(bytes, Value::try_as_route).map(|route| self.on_route(route)),
            Op::SwitchSet | Op::EnterSet if self.route.reaches_display() => {
                command.operand(bytes, Value::try_as_set).map(|id| self.in_set(self.dissectors.by_id(id)))
            }
            Op::Attention => byte(Param::First).zip(byte(Param::Second)).map(|code| self.with_attention(code.into())),
            Op::Station => command.operand(bytes, Value::try_as_station).map(|station| Self { station, ..*self }),
            Op::Reset if self.route.reaches_printer() => Some(Self { station: Station::default(), ..*self }),
            _ => None,
        };
        *self = changed.unwrap_or(*self);
    }

    fn remainder_after(&self, cut: &Cut<'d>, bytes: &[u8]) -> Option<Remainder<'d>> {
        if cut.kind == Kind::Data {
            let remainder = self.remainder.filter(|_| cut.fault.is_none())?;
            return Some(Remainder { data_left: remainder.data_left - cut.length as u64, ..remainder });
        }
        let command = cut.whole_command()?;
        let count = |formula: Option<_>| formula.map_or(0, |formula| command.shape.count(formula, bytes));
        let data_left = count(command.stream.as_ref());
        Some(match self.remainder.filter(|remainder| remainder.next_part().is_some_and(|part| part.id == command.id)) {
            Some(remainder) => Remainder { data_left, parts_left: remainder.parts_left - 1, ..remainder },
            None => Remainder {
                owner: command,
                data_left,
                parts_left: count(command.then.as_ref().map(|(times, _)| times)),
            },
        })
    }
}
