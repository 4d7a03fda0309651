//! Recovers state that the host set up before the capture began.

use super::cut::Horizon;
use super::syntax::Syntax;
use crate::dissector::{Attention, Found, Op, Route, is_control};

/// How many lines must start with the same two symbols for them to count as an attention code.
const LEAST_HEADED_LINES: usize = 3;
/// Symbols that shop text seldom starts with.
const CODE_SYMBOLS: &[u8] = b"!\"#$%&'@[\\]^_`{|}~";

/// An attention code that was changed earlier shows as the head of every line.
pub(super) fn with_likely_attention<'d>(syntax: Syntax<'d>, window: &[u8]) -> Syntax<'d> {
    let Some(usual) = syntax.attention().filter(|code| !is_control(code[0])) else { return syntax };
    if window.windows(2).any(|pair| pair == usual) {
        return syntax;
    }
    let lines =
        || window.split(|&byte| byte == b'\r').map(|line| &line[line.iter().take_while(|&&b| b == 0).count()..]);
    let is_code = |code: &Attention| code[0] != code[1] && code.iter().all(|byte| CODE_SYMBOLS.contains(byte));
    let heads_lines = |changed: &Syntax<'_>| {
        lines().filter(|line| matches!(changed.find(line), Found::Command(..))).count() >= LEAST_HEADED_LINES
    };
    let code = lines().skip(1).take(2).filter_map(|line| line.first_chunk().copied()).find(is_code);
    code.map(|code| syntax.with_attention(code)).filter(heads_lines).unwrap_or(syntax)
}

/// The printer was already selected if the capture opens with a receipt that a selector then ends.
pub(super) fn inside_receipt<'d>(syntax: Syntax<'d>, opening: &[u8]) -> Option<Syntax<'d>> {
    let sets = std::iter::once(syntax.set).chain(syntax.dissectors.sets());
    let ends = sets.filter_map(|set| Some((set, set.selector_inside(opening, Route::Printer)?.start)));
    let (set, end) = ends.min_by_key(|&(_, end)| end)?;
    let display = syntax.in_set(set);

    let (mut rest, mut prints) = (&opening[..end], false);
    while !rest.is_empty() {
        let cut = display.cut(rest, Horizon::End)?;
        let shows = cut.whole_command().filter(|command| cut.fault.is_none() && !command.is_line_end());
        let length = match (shows, syntax.dissectors.receipt_command(rest)) {
            // Both devices have these.
            (Some(command), _) if matches!(command.op, Op::Reset | Op::CodePage | Op::NationalSet) => cut.length,
            // Only a capture that starts inside an image has single control bytes that mean nothing.
            (Some(_), _) if cut.length > 1 || rest.len() == end => return None,
            (None, Some((command, length))) => {
                prints |= !command.is_line_end();
                length
            }
            _ => cut.length,
        };
        rest = rest.get(length..).unwrap_or_default();
    }
    prints.then(|| display.on_route(Route::Printer))
}
