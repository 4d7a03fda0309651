//! Makes traffic of what the code did, and says how it was understood.

use std::mem;

use super::machine::{Effect, Step};
use super::value::Cell;
use crate::capture::Error;
use crate::capture::collector::{Collector, Rank};
use crate::wire::Direction;

const LETTERS: &str = "the bytes of characters beyond ASCII depend on the encoding that the program uses, which this \
                       code does not name; they are read as UTF-8, though .NET's SerialPort sends `?` by default";

/// Where the traffic is in some code. Of these, it is the first that the code has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Basis {
    Writes,
    /// Commands that are handed to a function that is not known to send them.
    Calls,
    /// Commands that are printed, as by a script whose output goes to the port.
    Prints,
    /// Arrays and commands that stand there, and are never sent.
    Commands,
    Text,
}

impl Basis {
    fn of(effect: &Effect) -> Option<(Self, &[Cell])> {
        let has_controls = |cells: &[Cell]| cells.iter().any(Cell::is_control);
        match effect {
            Effect::Write { cells, .. } => Some((Self::Writes, cells)),
            Effect::Call { cells, .. } if has_controls(cells) => Some((Self::Calls, cells)),
            Effect::Print(cells) if has_controls(cells) => Some((Self::Prints, cells)),
            Effect::Literal { cells, is_binary, .. } if *is_binary || has_controls(cells) => {
                Some((Self::Commands, cells))
            }
            Effect::Literal { cells, .. } => Some((Self::Text, cells)),
            _ => None,
        }
    }

    /// How much one such statement says for the text being code.
    fn weight(self) -> usize {
        match self {
            Self::Writes => 4,
            Self::Calls | Self::Prints | Self::Commands => 1,
            Self::Text => 0,
        }
    }

    fn explanation(self) -> &'static str {
        match self {
            Self::Writes => "the bytes are those that the code writes, in its order",
            Self::Calls => {
                "the code has no write that poletap knows, so the commands that it hands to functions are read"
            }
            Self::Prints => "the code writes to no port, so the commands that it prints are read",
            Self::Commands | Self::Text => "the code writes nothing, so its arrays and strings are read in their order",
        }
    }
}

#[derive(Default)]
pub struct Report {
    /// The weight of the statements that gave traffic, and of those with bytes in them that made no sense.
    understood: usize,
    garbled: usize,
    has_bytes: bool,
    has_unknowns: bool,
}

impl Report {
    pub fn give(&mut self, steps: &[Step], collector: &mut Collector) {
        let basis = steps.iter().filter_map(|step| Some(Basis::of(&step.effect)?.0)).min();
        if let Some(basis) = basis {
            collector.note(basis.explanation());
        }
        let ports = Ports::of(steps);
        for &Step { line, ref effect } in steps {
            let own = Basis::of(effect);
            let mut warn = |words: &str| collector.warning(&format!("line {line}: {words}"));
            match (effect, own) {
                (Effect::Literal { name: None, .. }, Some((Basis::Text, cells))) if basis == Some(Basis::Commands) => {
                    self.send(Direction::Host, cells, line, collector);
                }
                (_, Some((own, cells))) if Some(own) == basis => {
                    self.understood += own.weight();
                    ports.enter(effect, collector);
                    self.send(direction(effect), cells, line, collector);
                }
                (Effect::Call { port, name, .. }, _) if own.is_some() || ports.has(port) => {
                    warn(&format!("what `{name:.40}` does is not known, so any bytes that it sends are missing"));
                    ports.enter(effect, collector);
                    collector.interruption();
                }
                (Effect::Literal { name: Some(name), .. }, _) if basis == Some(Basis::Commands) => {
                    warn(&format!("`{name:.40}` is plain text and never written, so it is left out"));
                }
                (Effect::Literal { name: Some(name), .. }, Some((Basis::Commands, _))) => {
                    collector.note(&format!("line {line}: `{name:.40}` is never written, so it is left out"));
                }
                (Effect::Literal { .. }, Some((Basis::Commands, _))) => {
                    warn("these bytes are never written, so they are left out")
                }
                (Effect::Skipped, _) => {
                    self.garbled += 1;
                    warn("this statement is not understood, so any bytes that it sends are missing");
                    collector.interruption();
                }
                (Effect::Unsure, _) => self.garbled += Basis::Writes.weight(),
                (Effect::Warning(words), _) => warn(words),
                (Effect::Note(words), _) => collector.note(words),
                (Effect::Exhausted, _) => {
                    self.understood += 1;
                    collector
                        .fail(Error::Code { reason: "it builds more than poletap works out; paste a smaller part" });
                }
                _ => {}
            }
        }
    }

    pub fn finish(&self, collector: &mut Collector) {
        let reason = match (self.has_bytes, self.has_unknowns) {
            (true, _) => return,
            (false, true) => "none of the values is given; put them in place of the names",
            (false, false) => "no bytes were found in it; paste the lines that write to the port",
        };
        collector.fail(Error::Code { reason });
    }

    /// Whether the text is code, and not a log or traffic with a quotation mark in it.
    pub fn is_convincing(&self) -> bool {
        self.understood > self.garbled
    }

    fn send(&mut self, from: Direction, cells: &[Cell], line: u64, collector: &mut Collector) {
        let mut bytes = Vec::with_capacity(cells.len());
        for cell in cells {
            match cell {
                Cell::Byte(byte) => bytes.push(*byte),
                Cell::Letter(letter) => {
                    collector.warning(LETTERS);
                    bytes.extend(letter.encode_utf8(&mut [0; 4]).as_bytes());
                }
                Cell::Unknown(name) => {
                    collector.data(from, None, &mem::take(&mut bytes));
                    collector.warning(&format!(
                        "line {line}: the value of `{name:.40}` is not known, so its bytes are missing; put an example in its place"
                    ));
                    collector.interruption();
                }
            }
        }
        collector.data(from, None, &bytes);
        self.has_bytes |= cells.iter().any(Cell::is_known);
        self.has_unknowns |= !cells.iter().all(Cell::is_known);
    }
}

/// Wireshark's Follow Stream names its C arrays after who sent them.
fn direction(effect: &Effect) -> Direction {
    match effect {
        Effect::Literal { name: Some(name), .. } if name.starts_with("peer1_") => Direction::Device,
        _ => Direction::Host,
    }
}

/// What the code writes to. A sketch has a port for the display, and another for its own messages.
struct Ports<'a>(Vec<&'a str>);

impl<'a> Ports<'a> {
    fn of(steps: &'a [Step]) -> Self {
        let written = steps.iter().filter_map(|step| match &step.effect {
            Effect::Write { port, .. } => port.as_deref(),
            _ => None,
        });
        let mut names: Vec<_> = written.collect();
        names.sort_unstable();
        names.dedup();
        Self(names)
    }

    fn has(&self, port: &Option<String>) -> bool {
        port.as_deref().is_some_and(|port| self.0.binary_search(&port).is_ok())
    }

    fn enter(&self, effect: &Effect, collector: &mut Collector) {
        if let (Effect::Write { port, .. } | Effect::Call { port, .. }, [first, _, ..]) = (effect, &self.0[..]) {
            collector.warning("the code writes to several things, of which only one is read as the display");
            collector.enter(port.as_deref().unwrap_or(first), Rank::Serial);
        }
    }
}
