//! Whether bytes may leave a mark on a display that takes them at another rate, in any mode.

use strum::IntoEnumIterator;

use crate::dissector::{Command, Dissectors, Model, Op};
use crate::uart::{Link, Pacing, Polarity, Port, Resync};

/// Every display that might be at the other end of the line.
pub struct Hazards {
    /// How each unwanted command starts, in order.
    prefixes: Vec<Vec<u8>>,
    listeners: Vec<Listener>,
}

/// One way in which a display may receive.
struct Listener {
    port: Port,
    pacing: Pacing,
    resync: Resync,
    /// The last bytes that it got: if it keeps damaged characters, and if it drops them.
    tails: [Vec<u8>; 2],
}

/// Whether `command` does what switching off may not undo: it stores, switches sets, or starts a firmware update.
pub fn lasts(command: &Command) -> bool {
    command.stored
        || (command.is_setup() && command.op == Op::Setting)
        || matches!(command.op, Op::SwitchSet | Op::EnterSet | Op::Baud | Op::LineFormat | Op::Attention)
}

impl Hazards {
    /// Watches at each of `ports` for the `unwanted` commands of every model, and of the user's `own` sets.
    pub fn new(own: &Dissectors, ports: &[Port], unwanted: fn(&Command) -> bool) -> Self {
        let sets = own.sets().iter().chain(Model::real().flat_map(|model| Dissectors::shared(model).sets()));
        let commands = sets.flat_map(|set| &set.commands).filter(|command| unwanted(command));
        let mut prefixes: Vec<_> = commands.map(|command| command.shape.prefix.clone()).collect();
        prefixes.sort();
        prefixes.dedup();
        let ways = || Pacing::iter().flat_map(|pacing| Resync::iter().map(move |resync| (pacing, resync)));
        let listener = |port, (pacing, resync)| Listener { port, pacing, resync, tails: Default::default() };
        Self {
            prefixes,
            listeners: ports.iter().flat_map(|&port| ways().map(move |way| listener(port, way))).collect(),
        }
    }

    /// Says whether `bytes` are harmless after all that has been admitted. If so, they count as sent.
    pub fn admit(&mut self, bytes: &[u8], sender: Port) -> bool {
        let kept = self.prefixes.iter().map(Vec::len).max().unwrap_or(0);
        let tails = self.listeners.iter().map(|listener| {
            let heard = listener.hear(bytes, sender);
            let is_harmless = !heard.iter().any(|bytes| self.are_in(bytes));
            is_harmless.then(|| heard.map(|bytes| bytes[bytes.len().saturating_sub(kept)..].to_vec()))
        });
        let Some(tails) = tails.collect::<Option<Vec<_>>>() else { return false };
        self.listeners.iter_mut().zip(tails).for_each(|(listener, tails)| listener.tails = tails);
        true
    }

    /// Whether such a command starts anywhere in `bytes`, whatever its arguments.
    fn are_in(&self, bytes: &[u8]) -> bool {
        (0..bytes.len()).map(|at| &bytes[at..]).any(|rest| {
            let first = self.prefixes.partition_point(|prefix| prefix[0] < rest[0]);
            self.prefixes[first..].iter().take_while(|prefix| prefix[0] == rest[0]).any(|it| rest.starts_with(it))
        })
    }
}

impl Listener {
    /// Its tails, with what it makes of `bytes`.
    fn hear(&self, bytes: &[u8], sender: Port) -> [Vec<u8>; 2] {
        let link = Link { sender, receiver: self.port, polarity: Polarity::Normal };
        let [mut all, mut sound] = self.tails.clone();
        for received in link.carry(bytes, self.pacing, self.resync) {
            all.push(received.byte);
            sound.extend(received.flaw.is_none().then_some(received.byte));
        }
        [all, sound]
    }
}
