//! Carries the handshake lines across the tap.

use crate::wire::{Direction, LineEvent, Signal};

/// The two lines that one side drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Levels {
    /// Its DTR, which reaches the other side as DSR.
    pub ready: bool,
    /// Its RTS, which reaches the other side as CTS.
    pub clear: bool,
}

impl Levels {
    pub const RAISED: Self = Self { ready: true, clear: true };
}

/// The handshake lines of a port. The defaults are those of a port that has none.
pub trait Handshake {
    /// What arrives on DSR and CTS.
    fn sense(&mut self) -> Option<Levels> {
        None
    }

    /// Sets DTR and RTS.
    fn drive(&mut self, _levels: Levels) {}
}

/// The lines of one side, as they were last seen.
pub struct Watch {
    side: Direction,
    seen: Option<Levels>,
}

impl Watch {
    pub fn new(side: Direction) -> Self {
        Self { side, seen: None }
    }

    pub fn has_lines(&self) -> bool {
        self.seen.is_some()
    }

    /// Looks at the lines and reports those that changed.
    pub fn sense(&mut self, port: &mut impl Handshake, mut report: impl FnMut(LineEvent<'static>)) {
        let before = std::mem::replace(&mut self.seen, port.sense());
        let Some(now) = self.seen else { return };
        let (ready, clear) = match self.side {
            Direction::Host => (Signal::Dtr, Signal::Rts),
            Direction::Device => (Signal::Dsr, Signal::Cts),
        };
        for (signal, level, level_before) in [
            (ready, now.ready, before.map(|levels| levels.ready)),
            (clear, now.clear, before.map(|levels| levels.clear)),
        ] {
            if level_before != Some(level) {
                report(if level { LineEvent::Raised(signal) } else { LineEvent::Dropped(signal) });
            }
        }
    }

    /// Shows the lines to the other side. A side that has none, or is away, counts as ready, so
    /// that nobody waits for it.
    pub fn pass_on(&self, other: &mut impl Handshake) {
        other.drive(self.seen.unwrap_or(Levels::RAISED));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BUSY: Levels = Levels { ready: false, clear: true };
    const FULL: Levels = Levels { ready: true, clear: false };

    #[derive(Default)]
    struct Pins {
        inputs: Option<Levels>,
        outputs: Option<Levels>,
    }

    impl Handshake for Pins {
        fn sense(&mut self) -> Option<Levels> {
            self.inputs
        }

        fn drive(&mut self, levels: Levels) {
            self.outputs = Some(levels);
        }
    }

    /// What is reported, and what the other side sees.
    fn cross(watch: &mut Watch, inputs: Option<Levels>) -> (String, Levels) {
        let (mut events, mut other) = (Vec::new(), Pins::default());
        watch.sense(&mut Pins { inputs, outputs: None }, |event| events.push(event.to_string()));
        watch.pass_on(&mut other);
        (events.join(", "), other.outputs.unwrap())
    }

    #[test]
    fn a_busy_device_holds_up_the_host_and_only_changes_are_reported() {
        let mut watch = Watch::new(Direction::Device);
        for (levels, events) in [
            (Levels::RAISED, "DSR raised, CTS raised"),
            (Levels::RAISED, ""),
            (BUSY, "DSR dropped"),
            (FULL, "DSR raised, CTS dropped"),
        ] {
            assert_eq!(cross(&mut watch, Some(levels)), (events.into(), levels));
        }
    }

    #[test]
    fn the_lines_of_the_host_go_by_its_own_names() {
        let crossed = cross(&mut Watch::new(Direction::Host), Some(BUSY));
        assert_eq!(crossed, ("DTR dropped, RTS raised".into(), BUSY));
    }

    #[test]
    fn a_device_that_is_unplugged_while_busy_lets_the_host_go_on() {
        let mut watch = Watch::new(Direction::Device);
        cross(&mut watch, Some(BUSY));
        assert_eq!(cross(&mut watch, None), (String::new(), Levels::RAISED));
        assert!(!watch.has_lines());
        assert_eq!(cross(&mut watch, Some(BUSY)), ("DSR dropped, CTS raised".into(), BUSY));
    }
}
