//! Follows the code page and national set of the display, and those of the printer.

use super::Stage;
use super::cut::Cut;
use super::syntax::Syntax;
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

    #[inline]
    pub fn on(&self, route: Route, set: &CommandSet) -> Charset {
        let (choice, own_page) =
            if route == Route::Printer { (self.printer, None) } else { (self.display, set.power_on.page) };
        Charset { page: choice.page.unwrap_or(own_page.unwrap_or_default().into()), national: choice.national }
    }

    pub fn assume(&mut self, Charset { page, national }: Charset) {
        self.display = Choice { page: Some(page), national };
    }

    pub fn stage(&self) -> Stage {
        if self.before_macro.is_some() { Stage::Macro } else { Stage::Live }
    }

    #[inline(always)]
    pub fn apply(&mut self, change: &CharsetChange) {
        match (change.on_macro, self.before_macro) {
            (OnMacro::StartsOrEnds, None) => self.before_macro = Some(self.display),
            (OnMacro::StartsOrEnds | OnMacro::Ends, Some(before)) => (self.display, self.before_macro) = (before, None),
            _ => {}
        }
        self.display = change.display.of(self.display, self.stored);
        self.stored = change.stored.of(self.stored, self.stored);
        self.printer = change.printer.of(self.printer, Choice::default());
    }
}

/// What one frame does to the [`Charsets`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct CharsetChange {
    display: Change,
    stored: Change,
    printer: Change,
    on_macro: OnMacro,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Nothing,
    Reset,
    Page(Page),
    National(NationalSet),
    Both(Charset),
}

/// What a command does to the definition of a macro.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnMacro {
    Nothing,
    StartsOrEnds,
    Ends,
}

impl CharsetChange {
    const NONE: Self = Self {
        display: Change::Nothing,
        stored: Change::Nothing,
        printer: Change::Nothing,
        on_macro: OnMacro::Nothing,
    };

    /// By the frame `cut`, which has these `bytes`.
    pub fn by(syntax: &Syntax<'_>, cut: &Cut<'_>, bytes: &[u8]) -> Option<Self> {
        let (mut change, command) = (Self::NONE, cut.whole_command()?);
        if syntax.route.reaches_display() {
            change.display = Change::by(command, bytes);
            change.stored = if command.stored { change.display } else { Change::Nothing };
            change.on_macro = match command.op {
                Op::DefineMacro => OnMacro::StartsOrEnds,
                Op::RunMacro | Op::Reset | Op::SelfTest | Op::SwitchSet => OnMacro::Ends,
                _ => OnMacro::Nothing,
            };
        }
        // The printer numbers its pages in its own way, also when both are selected.
        if syntax.route == Route::Printer {
            change.printer = Change::by(command, bytes);
        } else if syntax.route == Route::Both
            && let Found::Command(command, Fit::Whole(_)) = syntax.set.grammar(Route::Printer).find(bytes, None)
        {
            change.printer = Change::by(command, bytes);
        }
        (change != Self::NONE).then_some(change)
    }

    /// Whether a second one undoes it.
    pub fn is_toggle(&self) -> bool {
        self.on_macro == OnMacro::StartsOrEnds
    }
}

impl Change {
    fn by(command: &Command, bytes: &[u8]) -> Self {
        let chosen = |value| match value {
            Value::Page(page) => Some(Self::Page(page)),
            Value::National(national) => Some(Self::National(national)),
            Value::Locale(charset) => Some(Self::Both(charset)),
            _ => None,
        };
        match command.op {
            Op::Reset | Op::SelfTest | Op::SwitchSet => Self::Reset,
            Op::CodePage | Op::NationalSet | Op::Locale => command.operand(bytes, chosen).unwrap_or(Self::Nothing),
            _ => Self::Nothing,
        }
    }

    #[inline(always)]
    fn of(self, now: Choice, after_reset: Choice) -> Choice {
        match self {
            Self::Nothing => now,
            Self::Reset => after_reset,
            Self::Page(page) => Choice { page: Some(page), ..now },
            Self::National(national) => Choice { national, ..now },
            Self::Both(Charset { page, national }) => Choice { page: Some(page), national },
        }
    }
}
