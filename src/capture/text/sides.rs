//! Logs that name each wire only by a label of the user's choosing.

use super::scan;
use crate::capture::collector::{Collector, Rank};
use crate::wire::Direction;

const HOST_WORDS: &[&str] = &[
    "tx",
    "host",
    "pc",
    "pos",
    "till",
    "dte",
    "master",
    "request",
    "pedido",
    "anfrage",
    "requ",
    "solicitud",
    "petici",
    "richiesta",
    "Запрос",
];
const DEVICE_WORDS: &[&str] = &[
    "rx",
    "device",
    "display",
    "vfd",
    "pole",
    "dce",
    "slave",
    "answer",
    "respo",
    "respu",
    "antwort",
    "réponse",
    "risposta",
    "Ответ",
];

/// Takes two labels for the two sides of one line, and any more for lines of their own.
#[derive(Default)]
pub struct Sides {
    pair: Vec<(String, Direction)>,
}

impl Sides {
    /// Whether the label alone says which side it is.
    pub fn is_known(label: &str) -> bool {
        named_side(label).is_some()
    }

    /// The side that the label alone names.
    pub fn named(label: &str) -> Option<Direction> {
        named_side(label)
    }

    /// Who sends on the wire called `label`. Enters that wire's conversation.
    pub fn direction(&mut self, label: &str, collector: &mut Collector) -> Direction {
        let known = self.pair.iter().find(|(known, _)| known == label).map(|&(_, side)| side);
        let side = known.or_else(|| self.add(label, collector));
        let name = if side.is_some() { &self.pair[0].0 } else { label };
        collector.enter(if name.is_empty() { "the port" } else { name }, Rank::Serial);
        side.unwrap_or(Direction::Host)
    }

    fn add(&mut self, label: &str, collector: &mut Collector) -> Option<Direction> {
        let side = match (&self.pair[..], named_side(label)) {
            ([], named) => named.unwrap_or(Direction::Host),
            ([(_, taken)], Some(named)) if named != *taken => named,
            ([(first, taken)], None) => {
                let (host, device) = match taken {
                    Direction::Host => (first.as_str(), label),
                    Direction::Device => (label, first.as_str()),
                };
                collector.note(&format!(
                    "`{host:.40}` is taken for the host and `{device:.40}` for the device; \
                     --swap-directions turns them round"
                ));
                taken.opposite()
            }
            _ => return None,
        };
        self.pair.push((label.to_owned(), side));
        Some(side)
    }
}

fn named_side(label: &str) -> Option<Direction> {
    label.split(|c: char| !c.is_alphabetic()).find_map(|word| {
        let host = scan::starts_with_any(word, HOST_WORDS).then_some(Direction::Host);
        host.or_else(|| scan::starts_with_any(word, DEVICE_WORDS).then_some(Direction::Device))
    })
}
