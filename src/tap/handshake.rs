//! The handshake lines, and how they cross the tap.

use tokio::time::Instant;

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

/// What is known of a port's DSR and CTS.
#[derive(Clone, Copy, Debug)]
pub struct Inputs {
    pub levels: Levels,
    /// Which have been up at any time, and so have a wire.
    pub ever: Levels,
    /// When they last changed.
    pub since: Instant,
}

impl Inputs {
    pub fn new(levels: Levels) -> Self {
        Self { levels, ever: levels, since: Instant::now() }
    }

    /// Takes a new sample, and says whether it differs.
    pub fn update(&mut self, levels: Levels) -> bool {
        let differs = levels != self.levels;
        if differs {
            let ever = Levels { ready: self.ever.ready || levels.ready, clear: self.ever.clear || levels.clear };
            *self = Self { ever, ..Self::new(levels) };
        }
        differs
    }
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

    pub fn seen(&self) -> Option<Levels> {
        self.seen
    }

    /// Reports the lines that have changed.
    pub fn sense(&mut self, levels: Option<Levels>, mut report: impl FnMut(LineEvent<'static>)) {
        let before = std::mem::replace(&mut self.seen, levels);
        let Some(now) = levels else { return };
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

    /// What the other side is shown. A side that has no lines, or is away, counts as ready, so that nobody waits
    /// for it.
    pub fn passed_on(&self) -> Levels {
        self.seen.unwrap_or(Levels::RAISED)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BUSY: Levels = Levels { ready: false, clear: true };
    const FULL: Levels = Levels { ready: true, clear: false };

    /// What is reported, and what the other side sees.
    fn cross(watch: &mut Watch, inputs: Option<Levels>) -> (String, Levels) {
        let mut events = Vec::new();
        watch.sense(inputs, |event| events.push(event.to_string()));
        (events.join(", "), watch.passed_on())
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
        assert_eq!(cross(&mut watch, Some(BUSY)), ("DSR dropped, CTS raised".into(), BUSY));
    }
}
