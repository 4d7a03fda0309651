//! Follows the code page and national set of the display, and those of the printer.

use super::{Frame, Stage};
use crate::charset::{Charset, CodePage};
use crate::dissector::{Command, Fit, Found, Op, Route, Value};

#[derive(Clone)]
pub(super) struct Charsets {
    display: Charset,
    printer: Charset,
    /// What a reset returns the display to.
    stored: Charset,
    /// The display's charset from before a macro definition, during one.
    before_macro: Option<Charset>,
}

impl Charsets {
    /// Some models have a `reset_page`, which a reset selects whatever the page at power-on.
    pub fn new(power_on_page: Option<CodePage>, reset_page: Option<CodePage>) -> Self {
        let with = |page: Option<CodePage>| Charset::from(page.unwrap_or_default());
        Self {
            display: with(power_on_page.or(reset_page)),
            printer: Charset::default(),
            stored: with(reset_page.or(power_on_page)),
            before_macro: None,
        }
    }

    pub fn on(&self, route: Route) -> Charset {
        if route == Route::Printer { self.printer } else { self.display }
    }

    /// Whether a reset on `route` would change nothing.
    pub fn are_as_after_reset(&self, route: Route) -> bool {
        let display_is_reset = self.display == self.stored && self.before_macro.is_none();
        (display_is_reset || !route.reaches_display())
            && (self.printer == Charset::default() || !route.reaches_printer())
    }

    pub fn stage(&self) -> Stage {
        if self.before_macro.is_some() { Stage::Macro } else { Stage::Live }
    }

    /// Takes in `frame`, which is the whole `command`.
    pub fn follow(&mut self, frame: &Frame<'_, '_>, command: &Command) {
        if frame.route.reaches_display() {
            self.follow_display(command, frame.bytes);
        }
        // The printer numbers its pages in its own way, also when both are selected.
        if frame.route.reaches_printer()
            && let Found::Command(command, Fit::Whole(_)) = frame.set.grammar(Route::Printer).find(frame.bytes, None)
        {
            self.printer = changed(self.printer, Charset::default(), command, frame.bytes);
        }
    }

    fn follow_display(&mut self, command: &Command, bytes: &[u8]) {
        if command.op == Op::DefineMacro && self.before_macro.is_none() {
            self.before_macro = Some(self.display);
        } else if matches!(command.op, Op::DefineMacro | Op::RunMacro | Op::Reset | Op::SelfTest | Op::SwitchSet) {
            self.display = self.before_macro.take().unwrap_or(self.display);
        }
        self.display = changed(self.display, self.stored, command, bytes);
        if command.stored {
            self.stored = changed(self.stored, self.stored, command, bytes);
        }
    }
}

fn changed(now: Charset, after_reset: Charset, command: &Command, bytes: &[u8]) -> Charset {
    if matches!(command.op, Op::Reset | Op::SelfTest | Op::SwitchSet) {
        return after_reset;
    }
    let chosen = command.operand(bytes, |value| match value {
        Value::Page(page) => Some(Charset { page, ..now }),
        Value::National(national) => Some(Charset { national, ..now }),
        Value::Locale(charset) => Some(charset),
        _ => None,
    });
    chosen.unwrap_or(now)
}
