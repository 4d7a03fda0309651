//! `string-mode`: after `ESC Q A` or `ESC Q B`, a CD5220 takes little else.

use crate::decode::Frame;
use crate::diagnose::{Advice, Code, Findings, Severity};
use crate::dissector::Op;

/// `frame` was ignored. Drivers repeat their settings in string mode all the time, and to no harm.
pub(super) fn report(frame: &Frame<'_, '_>, findings: &mut Findings) {
    let is_text = matches!(frame.op(), Op::Text | Op::MarkedCharacter) && !frame.bytes.trim_ascii().is_empty();
    findings.raise(if is_text { Severity::Error } else { Severity::Note }, Code::StringMode, frame, || {
        let what = if is_text { format!("the text {}", frame.summary()) } else { frame.mnemonic().to_string() };
        let message = format!("{what} is ignored: after a row string, the display takes only ESC Q, CLR and CAN");
        Advice::new(
            message,
            "write both rows as strings (1B 51 41 … 0D and 1B 51 42 … 0D), or leave string mode first with 0C",
        )
    });
}
