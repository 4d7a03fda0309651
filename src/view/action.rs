//! What the user can ask of the view, whichever key asks it.

use super::timeline::Way;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Entry(Way),
    Page(Way),
    End(Way),
    Screen(Way),
    Finding(Way),
    KindOfFinding(Way),
    Mode(Way),
    Route,
    Toggle(Sheet),
    /// Closes the sheet, and no more: an arrow key on a slow line may come as an Esc.
    Escape,
    /// Closes the sheet if one is open, or else the view.
    Close,
    Quit,
}

/// Text that is laid over the frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sheet {
    Frame,
    Findings,
    Keys,
}
