//! Follows the code page and national set of the display, and those of the printer.

use super::{Frame, Stage};
use crate::charset::{Charset, CodePage, NationalSet, Page};
use crate::dissector::{Command, CommandSet, Fit, Found, Op, Route, Value};

/// What has been chosen for one device.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Choice {
    /// Without one, the page is the command set's own.
    page: Option<Page>,
    national: NationalSet,
}

#[derive(Clone)]
pub(super) struct Charsets {
    display: Choice,
    printer: Choice,
    /// What a reset returns the display to.
    stored: Choice,
    /// The display's choice from before a macro definition, during one.
    before_macro: Option<Choice>,
}

impl Charsets {
    /// Some models have a `reset_page`, which a reset selects whatever the page at power-on.
    pub fn new(power_on_page: Option<CodePage>, reset_page: Option<CodePage>) -> Self {
        let with = |page: Option<CodePage>| Choice { page: page.map(Page::from), ..Choice::default() };
        Self {
            display: with(power_on_page.or(reset_page)),
            printer: Choice::default(),
            stored: with(reset_page.or(power_on_page)),
            before_macro: None,
        }
    }

    pub fn on(&self, route: Route, set: &CommandSet) -> Charset {
        let (choice, own_page) =
            if route == Route::Printer { (self.printer, None) } else { (self.display, set.power_on.page) };
        Charset { page: choice.page.unwrap_or(own_page.unwrap_or_default().into()), national: choice.national }
    }

    /// Whether a reset on `route` would change nothing.
    pub fn are_as_after_reset(&self, route: Route) -> bool {
        let display_is_reset = self.display == self.stored && self.before_macro.is_none();
        (display_is_reset || !route.reaches_display())
            && (self.printer == Choice::default() || !route.reaches_printer())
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
            self.printer = changed(self.printer, Choice::default(), command, frame.bytes);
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

fn changed(now: Choice, after_reset: Choice, command: &Command, bytes: &[u8]) -> Choice {
    if matches!(command.op, Op::Reset | Op::SelfTest | Op::SwitchSet) {
        return after_reset;
    }
    let chosen = command.operand(bytes, |value| match value {
        Value::Page(page) => Some(Choice { page: Some(page), ..now }),
        Value::National(national) => Some(Choice { national, ..now }),
        Value::Locale(Charset { page, national }) => Some(Choice { page: Some(page), national }),
        _ => None,
    });
    chosen.unwrap_or(now)
}
