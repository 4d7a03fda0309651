//! The line settings to try, and the sign that names each.

use super::TEXTS;
use super::hazards::{self, Hazards};
use crate::dissector::{Command, Dissectors, Model, Op};
use crate::uart::{Link, Port};
use crate::wire::{CharacterFormat, Parity};

/// With parity, only so many of the most usual rates are tried.
const RATES_WITH_PARITY: usize = 3;
/// The most spaces that a sign is padded with. They shift what another rate makes of it.
const MAX_PADDING: usize = 8;

pub struct Sweep {
    /// The commonest first.
    pub ports: Vec<Port>,
    hazards: Hazards,
}

fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    items.into_iter().fold(Vec::new(), |mut kept, item| {
        kept.extend((!kept.contains(&item)).then_some(item));
        kept
    })
}

impl Sweep {
    /// For the model of `dissectors`.
    pub fn new(dissectors: &Dissectors) -> Self {
        let usual = Port::default();
        let rates = Link::usual_mismatches(usual).map(|link| link.sender.baud);
        let mut rare: Vec<u32> = Model::real().flat_map(|model| model.setup().rates).collect();
        rare.sort_by(|a, b| b.cmp(a));
        let plain = distinct([usual.baud].into_iter().chain(rates).chain(rare).map(|baud| Port { baud, ..usual }));
        let receivers: Vec<Port> = plain.iter().flat_map(|&port| port.in_other_formats().chain([port])).collect();

        let of_sets = dissectors.modes().map(|mode| Port { baud: mode.line.baud, format: mode.line.format });
        let has_parity = |port: &Port| port.format.parity != Parity::None;
        let with_parity = plain[..RATES_WITH_PARITY].iter().flat_map(|port| port.in_other_formats());
        let with_parity =
            with_parity.filter(|port| has_parity(port) && (port.format.data_bits == 8 || port.baud == usual.baud));
        let likely = of_sets.chain(plain.iter().copied()).chain(with_parity);

        let setup = dissectors.model().setup();
        let ports = if setup.rates.is_empty() {
            distinct(likely)
        } else {
            let has_format = |port: &Port| setup.formats.is_empty() || setup.formats.contains(&port.format.to_string());
            distinct(
                likely
                    .chain(receivers.iter().copied())
                    .filter(|port| setup.rates.contains(&port.baud) && has_format(port)),
            )
        };
        Self { ports, hazards: Hazards::new(dissectors, &receivers, is_unwanted) }
    }

    /// What the sign for `port` reads.
    pub fn name(port: Port) -> String {
        let is_usual = port.format == CharacterFormat::default();
        if is_usual { port.baud.to_string() } else { format!("{} {}", port.baud, port.format) }
    }

    /// The setting that a user's `answer` names. A price display shows only the digits of a name.
    pub fn named(&self, answer: &str) -> Option<Port> {
        let essence = |text: &str| text.to_uppercase().replace('O', "0").replace(|it: char| !it.is_alphanumeric(), "");
        let answer = essence(answer);
        let spelt = |port: &&Port| {
            [Self::name(**port), format!("{}{}", port.baud, port.format)].iter().any(|it| essence(it) == answer)
        };
        let in_digits = |port: &&Port| Self::name(**port).replace(|it: char| !it.is_ascii_digit(), "") == answer;
        self.ports.iter().find(spelt).or_else(|| self.ports.iter().find(in_digits)).copied()
    }

    /// The bytes that show the name of `port` in every mode, to be sent next. `None` means that some display at
    /// another setting might take any such bytes for a command that lasts.
    pub fn sign(&mut self, port: Port) -> Option<Vec<u8>> {
        let text = TEXTS.sign.concat().replace('@', &Self::name(port));
        let mut signs = (0..=MAX_PADDING).map(|padding| format!("{:padding$}{text}", "").into_bytes());
        signs.find(|sign| self.hazards.admit(sign, port))
    }
}

/// A display that records a macro or tests itself would not show the sign that is meant for it.
fn is_unwanted(command: &Command) -> bool {
    hazards::lasts(command) || matches!(command.op, Op::DefineMacro | Op::SelfTest)
}
