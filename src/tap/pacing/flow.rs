//! How a device says that it is busy.

use std::time::Duration;

use anyhow::ensure;
use tokio::time::Instant;

use crate::tap::end::End;
use crate::tap::handshake::Inputs;
use crate::tap::remark::Remark;

const XON: u8 = 0x11;
const XOFF: u8 = 0x13;
/// How long a device may be busy without a warning. A printer behind it takes a moment to cut the paper.
const PATIENCE: Duration = Duration::from_secs(3);

/// Which signal of the device to wait for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Flow {
    /// DSR and CTS, each once it has been seen raised
    #[default]
    Auto,
    /// Never wait
    None,
    /// Wait while DSR is down
    Dsr,
    /// Wait while CTS is down
    Cts,
    /// Wait from an XOFF to the next XON
    #[value(aliases = ["xonxoff", "xon"])]
    XonXoff,
}

impl Flow {
    /// Fails if this needs a line, and the `inputs` of `end` show that it has none.
    pub fn check(self, end: &End, inputs: Option<Inputs>) -> anyhow::Result<()> {
        let can_work = inputs.is_some() || !matches!(self, Self::Dsr | Self::Cts);
        ensure!(can_work, "{end} has no handshake lines to wait for; leave out --flow, or give --flow xon-xoff");
        Ok(())
    }
}

/// How a device shows that it is busy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
enum Sign {
    #[strum(to_string = "DSR is down")]
    Dsr,
    #[strum(to_string = "CTS is down")]
    Cts,
    #[strum(to_string = "it sent XOFF")]
    Xoff,
}

/// Tells from a device's lines and replies whether it takes bytes.
pub struct Gate {
    flow: Flow,
    /// When the XOFF came that is still in force.
    xoff: Option<Instant>,
    has_warned: bool,
}

impl Gate {
    pub fn new(flow: Flow) -> Self {
        Self { flow, xoff: None, has_warned: false }
    }

    /// No bytes mean that the device has hung up, and will never send its XON.
    pub fn hear(&mut self, reply: &[u8]) {
        if self.flow == Flow::XonXoff {
            match reply.iter().rfind(|byte| [XON, XOFF].contains(byte)) {
                Some(&XOFF) => _ = self.xoff.get_or_insert_with(Instant::now),
                None if !reply.is_empty() => {}
                _ => self.xoff = None,
            }
        }
    }

    pub fn is_shut(&self, inputs: Option<Inputs>) -> bool {
        self.busy(inputs).is_some()
    }

    /// Warns once of a device that stays busy, and tells when that is over.
    pub fn remark(&mut self, inputs: Option<Inputs>) -> Option<Remark> {
        match self.busy(inputs) {
            Some((sign, since)) if since.elapsed() >= PATIENCE && !self.has_warned => {
                self.has_warned = true;
                Some(Remark::Warning(format!(
                    "the display stays busy ({sign}); check its power, its cable and the paper of a printer behind \
                     it, or give --flow none to send regardless"
                )))
            }
            Some(_) => None,
            None => std::mem::take(&mut self.has_warned).then(|| Remark::Note("the display is ready again".into())),
        }
    }

    fn busy(&self, inputs: Option<Inputs>) -> Option<(Sign, Instant)> {
        if let Some(since) = self.xoff {
            return Some((Sign::Xoff, since));
        }
        let Inputs { levels, ever, since } = inputs?;
        let counts = |flow, was_raised| self.flow == flow || (self.flow == Flow::Auto && was_raised);
        if counts(Flow::Dsr, ever.ready) && !levels.ready {
            Some((Sign::Dsr, since))
        } else {
            (counts(Flow::Cts, ever.clear) && !levels.clear).then_some((Sign::Cts, since))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tap::handshake::Levels;

    const DOWN: Levels = Levels { ready: false, clear: false };
    const DSR_UP: Levels = Levels { ready: true, clear: false };
    const CTS_UP: Levels = Levels { ready: false, clear: true };

    fn after(samples: &[Levels]) -> Option<Inputs> {
        let mut inputs = Inputs::new(samples[0]);
        samples.iter().for_each(|&levels| _ = inputs.update(levels));
        Some(inputs)
    }

    #[test]
    fn a_line_counts_once_it_has_been_raised_or_when_it_is_named() {
        for (flow, samples, sign) in [
            (Flow::Auto, &[DOWN][..], None),
            (Flow::Auto, &[DOWN, DSR_UP], None),
            (Flow::Auto, &[DOWN, DSR_UP, DOWN], Some(Sign::Dsr)),
            (Flow::Auto, &[Levels::RAISED, DSR_UP], Some(Sign::Cts)),
            (Flow::Dsr, &[DOWN], Some(Sign::Dsr)),
            (Flow::Dsr, &[Levels::RAISED, DSR_UP], None),
            (Flow::Cts, &[DSR_UP], Some(Sign::Cts)),
            (Flow::Cts, &[Levels::RAISED, CTS_UP], None),
            (Flow::None, &[Levels::RAISED, DOWN], None),
            (Flow::XonXoff, &[Levels::RAISED, DOWN], None),
        ] {
            assert_eq!(Gate::new(flow).busy(after(samples)).map(|(sign, _)| sign), sign, "{flow:?} {samples:?}");
        }
    }

    #[test]
    fn the_last_of_xon_and_xoff_holds_but_only_if_asked_for() {
        let (mut asked, mut unasked) = (Gate::new(Flow::XonXoff), Gate::new(Flow::Auto));
        for (reply, is_shut) in [("\x11\x13", true), ("\x12", true), ("\x13\x11a", false), ("\x13", true), ("", false)]
        {
            asked.hear(reply.as_bytes());
            unasked.hear(reply.as_bytes());
            assert_eq!((asked.is_shut(None), unasked.is_shut(None)), (is_shut, false), "{reply:?}");
        }
    }

    #[tokio::test(start_paused = true)]
    async fn a_display_that_stays_busy_is_reported_once() {
        let (mut gate, busy) = (Gate::new(Flow::Auto), after(&[DSR_UP, DOWN]));
        assert_eq!(gate.remark(busy), None);
        tokio::time::advance(PATIENCE).await;
        assert!(matches!(gate.remark(busy), Some(Remark::Warning(text)) if text.contains("DSR is down")));
        assert_eq!(gate.remark(busy), None);
        assert!(matches!(gate.remark(after(&[DSR_UP])), Some(Remark::Note(_))));
        assert_eq!(gate.remark(after(&[DSR_UP])), None);
    }
}
