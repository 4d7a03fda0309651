//! Maps the times of a capture to ours.

use std::time::{Duration, Instant};

#[derive(Default)]
pub struct Schedule {
    /// When we sent the first bytes, and the capture's time of the latest event.
    marks: Option<(Instant, Duration)>,
    /// How long after the first bytes the latest event was due.
    due: Duration,
}

impl Schedule {
    /// A step back in the capture's time, as at midnight, is no pause.
    pub fn pause_before(&mut self, time: Duration) -> Duration {
        let (start, latest) = self.marks.get_or_insert_with(|| (Instant::now(), time));
        self.due = self.due.saturating_add(time.saturating_sub(*latest));
        *latest = time;
        self.due.saturating_sub(start.elapsed())
    }

    /// The pause before a change of the line, which is never cut short to catch up: a display needs it to change
    /// its own rate. There is none before the first bytes.
    pub fn whole_pause_before(&mut self, time: Duration) -> Duration {
        let Some((start, _)) = self.marks else { return Duration::ZERO };
        self.due = self.due.max(start.elapsed());
        self.pause_before(time)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: Duration = Duration::from_secs(3600);

    #[test]
    fn pauses_add_up_across_midnight_and_never_overflow() {
        let mut clock = Schedule::default();
        for seconds in [86_390, 86_399, 1, 4] {
            clock.pause_before(Duration::from_secs(seconds));
        }
        assert_eq!(clock.due, Duration::from_secs(12));
        clock.pause_before(Duration::MAX);
        assert_eq!(clock.due, Duration::MAX);
    }

    #[test]
    fn a_change_of_the_line_has_its_pause_only_after_the_first_bytes() {
        let mut clock = Schedule::default();
        assert_eq!(clock.whole_pause_before(HOUR), Duration::ZERO);
        assert_eq!(clock.pause_before(2 * HOUR), Duration::ZERO);
        assert!(clock.whole_pause_before(4 * HOUR) > HOUR);
    }
}
