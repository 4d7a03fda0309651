//! What the emulator does not act on: in string mode, in a self-test, or because the screen cannot.

use crate::decode::Frame;
use crate::diagnose::fix::{Bench, Edit, Fix};
use crate::diagnose::{Advice, Code, Findings, Severity, captured};
use crate::dissector::{Dissectors, Op};
use crate::encode::Setting;
use crate::screen::Outcome;

#[derive(Default)]
pub(super) struct Ignored {
    /// Where a self-test has just begun that makes the display deaf, if the capture has no times to tell for how long.
    untimed_test: Option<Edit>,
}

impl Ignored {
    /// `outcome` is what became of `frame`.
    #[inline(always)]
    pub fn check<'d>(
        &mut self,
        frame: &Frame<'_, 'd>,
        outcome: Outcome,
        dissectors: &'d Dissectors,
        findings: &mut Findings,
    ) {
        let seconds = frame.set.rules.deaf_seconds;
        match outcome {
            Outcome::Obeyed if seconds == 0 => {}
            Outcome::Passed => {}
            Outcome::IgnoredInStringMode => in_string_mode(frame, Bench::at(frame, dissectors), findings),
            Outcome::Refused if matches!(frame.op(), Op::Window | Op::ScrollWindow) => {
                findings.error(Code::BadParameter, frame, || {
                    let (mnemonic, meaning) = (frame.mnemonic(), frame.meaning());
                    let message = words!("{mnemonic} is ignored: the {meaning} overlaps another, or leaves the screen");
                    Advice::new(message, "cancel the other window first, or keep the two apart")
                });
            }
            Outcome::Refused => {}
            Outcome::Obeyed | Outcome::IgnoredInSelfTest => {
                let test = (frame.op() == Op::SelfTest && frame.time.is_none()).then(|| Edit::instead_of(frame));
                let (severity, earlier) = match (outcome, std::mem::replace(&mut self.untimed_test, test)) {
                    (Outcome::IgnoredInSelfTest, _) => (Severity::Error, None),
                    (_, Some(earlier)) => (Severity::Warning, Some(earlier)),
                    _ => return,
                };
                findings.raise(severity, Code::DuringSelfTest, frame, || {
                    let fix = words!("leave the self-test out, or wait {seconds} s after it");
                    let fix =
                        earlier.map_or(fix.clone().into(), |test| Bench::at(frame, dissectors).leaving_out(test, fix));
                    Advice::new(
                        words!("for {seconds} s after a self-test the display ignores all that it is sent"),
                        fix,
                    )
                });
            }
        }
    }
}

/// Drivers repeat their settings in string mode all the time, and to no harm.
fn in_string_mode(frame: &Frame<'_, '_>, bench: Bench<'_>, findings: &mut Findings) {
    let is_text = matches!(frame.op(), Op::Text | Op::MarkedCharacter) && !frame.bytes.trim_ascii().is_empty();
    findings.raise(if is_text { Severity::Error } else { Severity::Note }, Code::StringMode, frame, || {
        let what = if is_text { words!("the text ", captured(frame.summary())) } else { captured(frame.mnemonic()) };
        let leaving = bench.try_setting(Edit::before(frame.offset), Setting::Blank);
        let leaving = leaving.map(|fix| fix.after(words!(", or leave string mode first with ")));
        let fix = leaving.into_iter().fold(Fix::from("write both rows as strings"), Fix::and);
        Advice::new(words!(what, " is ignored: after a row string, the display takes only ESC Q, CLR and CAN"), fix)
    });
}
